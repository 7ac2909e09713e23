//! The stacks of all readings as one graph, with every way in which each came about.
//!
//! A *vertex* is a state at a place in the text, and an *edge* a symbol between two of them, as in
//! Tomita's graph-structured stack (1985). A body with loops has no fixed length, so each vertex also
//! has *items*, as in Earley's algorithm: an open construct, with the vertex where it began. A *link*
//! says by which edge an item was reached.
//!
//! ```text
//! s : "a" t? u? ;      t : "b" ;      u : "b" ;                   after `a b`
//!
//! (0) ── "a" ──▶ (1) ── t ──▶ (2)      item: s from (0), linked by t to the item of (1)
//!                 └──── u ──▶ (3)      item: s from (0), linked by u to the same
//! ```
//!
//! The machine's frames become vertices only when a reading comes down to them.

use core::ops::{Index, IndexMut};

use super::Base;
use super::questions::Questions;
use super::shortcuts::Shortcuts;
use crate::base::platform::{FxHashMap, prelude::*};
use crate::image::general::Move;
use crate::image::{GeneralStateId, ListId, MovesId, NonterminalId, TokenId, TransitionId};
use crate::program::Address;
use crate::program::decisions::Question;

/// A vertex with more items than this is *crowded*. It is searched through a map, and may be pruned.
pub(super) const FEW_ITEMS: u32 = 8;

/// Defines an index into a field of `$owner`. Its `NONE` ends lists, which an `Option` would make
/// half as large again.
macro_rules! arenas {
    ($owner:ty: $($id:ident => $field:ident: $entry:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) struct $id(pub u32);

        impl $id {
            pub const NONE: Self = Self(u32::MAX);

            #[inline]
            pub fn some(self) -> Option<Self> {
                (self != Self::NONE).then_some(self)
            }
        }

        impl Index<$id> for $owner {
            type Output = $entry;

            #[inline]
            fn index(&self, id: $id) -> &$entry {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for $owner {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$field[id.0 as usize]
            }
        }
    )*};
}
pub(super) use arenas;

arenas!(Forest:
    VertexId => vertices: Vertex,
    EdgeId => edges: Edge,
    ItemId => items: Item,
    LinkId => links: Link,
    EndingId => endings: Ending
);

/// Numbers the places between tokens, rising along each reading. The machine's frames are at 0.
pub(super) type Place = u32;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub state: GeneralStateId,
    pub place: Place,
    pub root: Root,
    pub items: ItemId,
    /// Its first item, even if that has been dropped. It is older than every link from the vertex.
    pub oldest: ItemId,
    /// How many items it has had, and how many of those are in the map of crowds.
    count: u32,
    listed: u32,
    /// A bit for the slot of each item that an edge has brought, modulo 64. An item whose bit is clear is
    /// new, and needs no search.
    slots: u64,
    /// The first edge that brought it an item.
    pub arrival: EdgeId,
    /// Whether several stacks lead to it, once that is known.
    pub is_tangled: Option<bool>,
    /// The edges that leave it in the step `seen`.
    pub edges: EdgeId,
    pub seen: u32,
    /// If a reduction has made it, its moves for the token of that step.
    pub moves: Option<MovesId>,
}

/// What a vertex is to the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Root {
    No,
    /// Its present state.
    Top,
    /// Its frame with this many above it. Until that is read, the vertex has no state and no items.
    Frame {
        above: u32,
        is_read: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: VertexId,
    pub to: VertexId,
    pub transition: TransitionId,
    pub child: Child,
    /// What the machine must choose to make it.
    pub choice: Option<u16>,
    pub next: EdgeId,
}

#[derive(Clone, Copy)]
pub(super) enum Child {
    /// Its kind, and its number in the recogniser's list.
    Token(TokenId, u32),
    /// With the ways in which it matched.
    Nonterminal(NonterminalId, EndingId),
    /// Nothing is consumed.
    Pass,
    /// The same, before this member of an any-order group. Items that have seen it pass only if it recurs.
    Member { member: u8, recurs: bool },
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub vertex: VertexId,
    pub slot: u32,
    /// None for the construct around the start rule.
    pub origin: VertexId,
    /// The members of an any-order group that have been seen.
    pub mask: u64,
    /// None for an item that the machine has open. Following each item's first link never loops.
    pub links: LinkId,
    pub next: ItemId,
    /// The last step in which it has done its moves.
    pub done: u32,
}

/// What tells items apart: the vertex, the slot, the origin and the mask.
type ItemKey = (VertexId, u32, VertexId, u64);

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub before: Before,
    pub edge: EdgeId,
    pub next: LinkId,
}

/// What an edge or a reduction continues.
#[derive(Clone, Copy)]
pub(super) enum Before {
    Item(ItemId),
    Begin(NonterminalId),
    /// Reductions that are [not in the forest](super::chains).
    Shortcut,
}

/// One way in which a nonterminal matched. Following each edge's first ending never loops.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub before: Before,
    pub vertex: VertexId,
    pub end: u32,
    pub choice: Option<u16>,
    pub next: EndingId,
}

/// How the work on a split is kept small. A split that needs another method is begun anew with it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Method {
    #[default]
    Shortcuts,
    /// A derivation was needed that [shortcuts](super::chains) leave out.
    Plain,
    /// [Dominated](super::dominance) items are dropped. When that happens depends on the steps so far, and
    /// shows in the tree of a text with errors. So it can't go with shortcuts, whose steps depend on earlier splits.
    Pruning,
    /// Pruning has needed tokens that a stream no longer has.
    NoPruning,
}

#[derive(Default)]
pub(super) struct Forest {
    pub method: Method,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    pub endings: Vec<Ending>,
    /// The sorted numbers of the tokens that were shifted in place of a longer match. Of two readings,
    /// the one with fewer of them comes first.
    pub seconds: Vec<u32>,
    /// By how many frames are above it, the vertex that a frame has had. It may be of an earlier split.
    frames: Vec<VertexId>,
    crowds: FxHashMap<ItemKey, ItemId>,
    /// Whether edges have brought some vertex more than [`FEW_ITEMS`].
    pub has_crowds: bool,
    pub questions: Questions,
    /// The work so far, and the most that there may be.
    pub steps: usize,
    pub most_steps: usize,
    /// How many of the steps have read the machine's stack or followed a chain down it. Those depend on
    /// the shortcuts that earlier splits have left.
    pub stack_steps: usize,
    /// The search for [dominated](super::dominance) items waits until there have been so many steps.
    pub prunes_from: usize,
    /// The last nonterminal that matched in a second way, or else the first that matched. An error
    /// about a limit names it.
    pub busiest: Option<NonterminalId>,

    /// Counts the calls of [`Self::reduce`]. It goes on from split to split, so `by_state` needs no clearing.
    pub step: u32,
    /// By state: the last step in which it had a vertex, and that vertex.
    pub by_state: Vec<(u32, VertexId)>,
    pub pending: Vec<(ItemId, Option<MovesId>)>,
    pub shifts: Vec<(VertexId, Move)>,
    /// The shortcuts are kept from split to split.
    pub shortcuts: Shortcuts,
}

impl Forest {
    /// Ids have 32 bits, and this many entries take about 3 GiB.
    const MOST_ENTRIES: usize = 100_000_000;

    /// Starts anew from the machine's state or, given the frames `above` it, from one of its frames.
    pub fn begin(&mut self, base: &Base<'_>, above: Option<u32>) -> VertexId {
        self.vertices.clear();
        self.edges.clear();
        self.items.clear();
        self.links.clear();
        self.endings.clear();
        self.seconds.clear();
        self.crowds.clear();
        self.has_crowds = false;
        self.prunes_from = self.steps;
        if self.step > u32::MAX / 2 {
            (self.step, self.by_state) = (0, Vec::new());
        }
        self.by_state.resize(base.general.states.len(), (0, VertexId::NONE));
        let vertex = match above {
            Some(above) => self.frame(base, above),
            None => self.add_vertex(GeneralStateId(0), 0),
        };
        match above {
            Some(_) => self.read(base, vertex),
            None => {
                self[vertex].root = Root::Top;
                self.import(base, vertex, base.address, 0);
            }
        }
        self[vertex].place = 1;
        vertex
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        let entries = self.vertices.len()
            + self.edges.len()
            + self.items.len()
            + self.links.len()
            + self.endings.len();
        self.steps > self.most_steps || entries > Self::MOST_ENTRIES
    }

    pub fn add_vertex(&mut self, state: GeneralStateId, place: Place) -> VertexId {
        let (items, arrival, edges) = (ItemId::NONE, EdgeId::NONE, EdgeId::NONE);
        self.vertices.push(Vertex {
            state,
            place,
            root: Root::No,
            items,
            oldest: items,
            count: 0,
            listed: 0,
            slots: 0,
            arrival,
            is_tangled: None,
            edges,
            seen: 0,
            moves: None,
        });
        VertexId(self.vertices.len() as u32 - 1)
    }

    pub fn items_of(&self, vertex: VertexId) -> impl Iterator<Item = ItemId> {
        core::iter::successors(self[vertex].items.some(), |&item| self[item].next.some())
    }

    /// Sets the count of steps to none, and its limit to `most_steps`.
    pub fn reset_steps(&mut self, most_steps: usize) {
        (self.steps, self.stack_steps, self.most_steps) = (0, 0, most_steps);
    }

    /// The steps that depend on this split alone.
    pub fn own_steps(&self) -> usize {
        self.steps - self.stack_steps
    }

    pub fn is_crowded(&self, vertex: VertexId) -> bool {
        self[vertex].count > FEW_ITEMS
    }

    /// Keeps these items of a vertex from going on. Its step is over, so nothing will be looked up in
    /// `crowds` for it, and that and its count stay as they are.
    pub fn drop_items(&mut self, vertex: VertexId, dropped: &[ItemId]) {
        let kept = Vec::from_iter(self.items_of(vertex).filter(|item| !dropped.contains(item)));
        self[vertex].items = ItemId::NONE;
        for &item in kept.iter().rev() {
            self[item].next = core::mem::replace(&mut self[vertex].items, item);
        }
    }

    pub fn links_of(&self, item: ItemId) -> impl Iterator<Item = Link> {
        let link = |id: LinkId| id.some().map(|id| self[id]);
        core::iter::successors(link(self[item].links), move |last| link(last.next))
    }

    /// The ways in which an edge's nonterminal matched. Other edges have none.
    pub fn endings_of(&self, edge: EdgeId) -> impl Iterator<Item = Ending> {
        let ending = |id: EndingId| id.some().map(|id| self[id]);
        let first =
            if let Child::Nonterminal(_, first) = self[edge].child { ending(first) } else { None };
        core::iter::successors(first, move |last| ending(last.next))
    }

    /// The ways in which an item that the machine has open can go on.
    pub fn threads_of(&self, base: &Base<'_>, item: ItemId) -> ListId {
        let Item { vertex, slot, .. } = self[item];
        base.general.states[self[vertex].state.index()].kernel[slot as usize].threads
    }

    /// Finds or adds an item, and says whether it is new.
    #[inline]
    pub fn item(
        &mut self,
        vertex: VertexId,
        slot: u32,
        origin: VertexId,
        mask: u64,
    ) -> (ItemId, bool) {
        let bit = 1 << (slot % u64::BITS);
        if self[vertex].slots & bit != 0
            && let Some(known) = self.find_item((vertex, slot, origin, mask))
        {
            return (known, false);
        }
        self[vertex].slots |= bit;
        self.has_crowds |= self[vertex].count >= FEW_ITEMS;
        (self.add_item(vertex, slot, origin, mask), true)
    }

    fn find_item(&mut self, wanted @ (vertex, ..): ItemKey) -> Option<ItemId> {
        let key = |item: &Item| (item.vertex, item.slot, item.origin, item.mask);
        if !self.is_crowded(vertex) {
            return self.items_of(vertex).find(|&other| key(&self[other]) == wanted);
        }
        let Vertex { items: mut id, count, listed, .. } = self[vertex];
        for _ in listed..count {
            let item = self[id];
            self.crowds.insert(key(&item), id);
            id = item.next;
        }
        self[vertex].listed = count;
        self.crowds.get(&wanted).copied()
    }

    #[inline]
    fn add_item(&mut self, vertex: VertexId, slot: u32, origin: VertexId, mask: u64) -> ItemId {
        let (id, own) = (ItemId(self.items.len() as u32), &mut self[vertex]);
        let next = core::mem::replace(&mut own.items, id);
        if own.count == 0 {
            own.oldest = id;
        }
        own.count += 1;
        self.items.push(Item { vertex, slot, origin, mask, links: LinkId::NONE, next, done: 0 });
        id
    }

    /// Gives the vertex of a frame its state and its items, unless it has them.
    #[inline]
    pub fn read(&mut self, base: &Base<'_>, vertex: VertexId) {
        if let Root::Frame { above, is_read: false } = self[vertex].root
            && let Some(frame) = base.frame(above)
        {
            self[vertex].root = Root::Frame { above, is_read: true };
            self.import(base, vertex, frame.address, above + 1);
        }
    }

    /// Adds the items of a state that stands on the stack less its `skipped` top frames. No edge
    /// leads to such a vertex, so it gets no others.
    fn import(&mut self, base: &Base<'_>, vertex: VertexId, address: Address, skipped: u32) {
        let (state, dropped) =
            base.general.machine_states[base.program.cells.state(address).index()];
        self[vertex].state = state;
        for (index, slot) in (0..).zip(&base.general.states[state.index()].kernel) {
            let Some(above) = slot.depth.checked_sub(dropped.saturating_add(1)) else { continue };
            let (mut above, mut mask) = (above.saturating_add(skipped), 0);
            if slot.has_mask {
                self.questions.ask(Question::Frame(above));
                mask = base.frame(above).and_then(|frame| frame.mask()).unwrap_or(0);
                above = above.saturating_add(1);
            }
            let origin = self.frame(base, above);
            (self.steps, self.stack_steps) = (self.steps + 1, self.stack_steps + 1);
            self.add_item(vertex, index, origin, mask);
        }
    }

    /// The vertex of the construct's frame that is at this place in the stack, or is linked to there.
    pub fn frame(&mut self, base: &Base<'_>, mut above: u32) -> VertexId {
        if let Some(vertex) = self.known_frame(above) {
            return vertex;
        }
        self.questions.ask(Question::Frame(above));
        if let Some(target) = base.frame(above).and_then(|frame| base.target(frame)) {
            above = target;
            if let Some(vertex) = self.known_frame(above) {
                return vertex;
            }
            self.questions.ask(Question::Frame(above));
        }
        if !base.frame(above).is_some_and(|frame| frame.is_construct()) {
            return VertexId::NONE;
        }
        let vertex = self.add_vertex(GeneralStateId(0), 0);
        self[vertex].root = Root::Frame { above, is_read: false };
        if self.frames.len() <= above as usize {
            self.frames.resize(above as usize + 1, VertexId::NONE);
        }
        self.frames[above as usize] = vertex;
        vertex
    }

    #[inline]
    fn known_frame(&self, above: u32) -> Option<VertexId> {
        let id = *self.frames.get(above as usize)?;
        let root = self.vertices.get(id.0 as usize)?.root;
        matches!(root, Root::Frame { above: own, .. } if own == above).then_some(id)
    }

    /// Whether several stacks lead to a vertex whose step is over.
    pub fn is_tangled(&mut self, vertex: VertexId) -> bool {
        let below = |forest: &Self, vertex: VertexId| {
            forest[vertex].arrival.some().map(|edge| forest[edge].from)
        };
        let known = core::iter::successors(Some(vertex), |&it| below(self, it))
            .find_map(|it| self[it].is_tangled);
        let (is_tangled, mut next) = (known.unwrap_or(false), Some(vertex));
        while let Some(vertex) = next.filter(|&it| self[it].is_tangled.is_none()) {
            self[vertex].is_tangled = Some(is_tangled);
            next = below(self, vertex);
        }
        is_tangled
    }
}
