//! Moves all stacks past one token: every reduction that the token allows, and then every shift.
//!
//! A nonterminal that matches nothing can bring an item to a vertex whose edges are already there,
//! and an edge to one whose items are. So each pair is joined by whichever of the two comes later.

use super::Base;
use super::forest::{
    Before, Child, Edge, EdgeId, Ending, EndingId, Forest, Item, ItemId, Link, LinkId, Place,
    VertexId,
};
use crate::base::platform::prelude::*;
use crate::image::general::{Act, Move, Reduction, Source};
use crate::image::{GeneralStateId, MovesId, NonterminalId, Terminal, TokenId, TransitionId};

/// The work on one token.
pub(super) struct Step<'f, 'b> {
    pub forest: &'f mut Forest,
    pub base: &'f Base<'b>,
    pub next: Terminal,
    pub place: Place,
    /// The vertices from this one on are the step's own.
    pub first_vertex: u32,
}

impl Forest {
    /// Makes the reductions of `heads`, which are at one place, before `next`.
    pub fn reduce<'f, 'b>(
        &'f mut self,
        base: &'f Base<'b>,
        heads: &[VertexId],
        next: Terminal,
    ) -> Step<'f, 'b> {
        self.step += 1;
        self.shifts.clear();
        self.pending.clear();
        let place = heads.first().map_or(0, |&head| self[head].place);
        let first_vertex = self.vertices.len() as u32;
        let mut step = Step { forest: self, base, next, place, first_vertex };
        for &head in heads {
            let moves = step.moves_in(step.forest[head].state);
            let mut next = step.forest[head].items.some();
            while let Some(item) = next {
                step.forest.pending.push((item, moves));
                next = step.forest[item].next.some();
            }
        }
        while let Some((item, moves)) =
            step.forest.pending.pop().filter(|_| !step.forest.is_exhausted())
        {
            step.visit(item, moves);
        }
        step
    }
}

impl<'b> Step<'_, 'b> {
    /// Whether some stack takes the token.
    pub fn is_taken(&self) -> bool {
        !self.forest.shifts.is_empty()
    }

    /// The vertex that accepts the text, if one does, and its choice.
    pub fn accepted(&self) -> Option<(VertexId, Option<u16>)> {
        let mut shifts = self.forest.shifts.iter();
        shifts.find(|shift| shift.1.act == Act::Accept).map(|&(vertex, one)| (vertex, one.choice))
    }

    /// Shifts the token, whose number is `number`, and adds what that leads to to the `heads` at `place`.
    pub fn shift(mut self, number: u32, place: Place, heads: &mut Vec<VertexId>) {
        for index in 0..self.forest.shifts.len() {
            let (from, Move { act: Act::Shift(transition), choice, .. }) =
                self.forest.shifts[index]
            else {
                continue;
            };
            let state = self.base.general.transitions[transition.index()].target;
            self.forest.steps += heads.len() / 8;
            let known = heads.iter().copied().find(|&head| self.forest[head].state == state);
            let to = known.unwrap_or_else(|| self.forest.add_vertex(state, place));
            self.connect(from, to, transition, Child::Token(self.next.token, number), choice);
            if known.is_none() && self.forest[to].items != ItemId::NONE {
                heads.push(to);
            }
        }
    }

    pub fn moves_in(&self, state: GeneralStateId) -> Option<MovesId> {
        let (general, token) = (self.base.general, self.next.token);
        let row = general.row(state);
        match row.entries.binary_search_by_key(&token, |entry| entry.0) {
            Ok(index) => Some(row.entries[index].1),
            Err(_) => row
                .usual
                .filter(|usual| self.base.program.image.set_contains(usual.0, token.0.into()))
                .map(|usual| usual.1),
        }
    }

    pub fn moves(&self, id: Option<MovesId>) -> impl Iterator<Item = Move> + use<'b> {
        let (all, gap) =
            (id.map_or(&[][..], |id| &self.base.general.moves[id.index()]), self.next.gap);
        all.iter().copied().filter(move |one| one.gaps >> gap as u8 & 1 == 1)
    }

    fn visit(&mut self, id: ItemId, moves: Option<MovesId>) {
        let Item { vertex, slot, mask, .. } = self.forest[id];
        self.forest.steps += 1;
        if moves.is_none() {
            return;
        }
        if self.forest[vertex].seen != self.forest.step {
            self.enter(vertex, moves);
        }
        self.forest[id].done = self.forest.step;
        let mut next = self.forest[vertex].edges.some();
        while let Some(edge) = next {
            self.advance(edge, id);
            next = self.forest[edge].next.some();
        }
        for one in self.moves(moves) {
            let reduction = match one.act {
                Act::Reduce(reduction) => Some(reduction),
                Act::Member { group, member, otherwise, .. } => {
                    let recurring = self.base.program.image.tables.groups[group.index()].recurring;
                    otherwise.filter(|_| (mask & !recurring) >> member & 1 == 1)
                }
                _ => None,
            };
            if let Some(reduction) = reduction.filter(|reduction| reduction.slot == Some(slot)) {
                self.end(vertex, Before::Item(id), reduction, one.choice);
            }
        }
    }

    /// Makes the moves that are the same for all of a vertex's items.
    fn enter(&mut self, vertex: VertexId, moves: Option<MovesId>) {
        (self.forest[vertex].seen, self.forest[vertex].edges) = (self.forest.step, EdgeId::NONE);
        for one in self.moves(moves) {
            self.forest.steps += 1;
            match one.act {
                Act::Shift(_) if self.next.token <= TokenId::INVALID => {}
                Act::Accept if self.next.token != TokenId::EOF => {}
                Act::Shift(_) | Act::Accept => self.forest.shifts.push((vertex, one)),
                Act::Pass(transition) => self.go(vertex, transition, Child::Pass, one.choice),
                Act::Member { transition, group, member, .. } => {
                    let recurs = self.base.program.image.tables.groups[group.index()].recurring
                        >> member
                        & 1
                        == 1;
                    self.go(vertex, transition, Child::Member { member, recurs }, one.choice);
                }
                Act::Reduce(reduction @ Reduction { slot: None, nonterminal, .. }) => {
                    self.end(vertex, Before::Begin(nonterminal), reduction, one.choice);
                }
                Act::Reduce(_) => {}
            }
        }
    }

    /// Ends a nonterminal at `vertex`, if it may end.
    fn end(&mut self, vertex: VertexId, before: Before, reduction: Reduction, choice: Option<u16>) {
        let forest = &*self.forest;
        let info = self.base.general.nonterminals[reduction.nonterminal.index()];
        let origin = match before {
            Before::Begin(_) | Before::Shortcut => vertex,
            Before::Item(item) => {
                let groups = &self.base.program.image.tables.groups;
                let lacks_members = info
                    .group
                    .is_some_and(|it| groups[it.index()].required & !forest[item].mask != 0);
                let Some(origin) = forest[item].origin.some().filter(|_| !lacks_members) else {
                    return;
                };
                origin
            }
        };
        if info.is_member && forest[origin].place == self.place {
            return;
        }
        let (origin, nonterminal, before) = match self.shortcut(origin, reduction.nonterminal) {
            Some((origin, nonterminal)) => (origin, nonterminal, Before::Shortcut),
            None => (origin, reduction.nonterminal, before),
        };
        self.add_ending((origin, vertex), before, Reduction { nonterminal, ..reduction }, choice);
    }

    /// A nonterminal's first match from one origin makes an edge, and the others are added to that.
    #[inline(always)]
    pub fn add_ending(
        &mut self,
        (origin, vertex): (VertexId, VertexId),
        before: Before,
        Reduction { nonterminal, end, .. }: Reduction,
        choice: Option<u16>,
    ) {
        let forest = &mut *self.forest;
        forest.read(self.base, origin);
        if forest[origin].seen != forest.step {
            (forest[origin].seen, forest[origin].edges) = (forest.step, EdgeId::NONE);
        }
        let id = EndingId(forest.endings.len() as u32);
        forest.endings.push(Ending { before, vertex, end, choice, next: EndingId::NONE });
        forest.steps += 1;
        let mut edges =
            core::iter::successors(forest[origin].edges.some(), |&edge| forest[edge].next.some());
        let first = edges.find_map(|edge| match forest[edge].child {
            Child::Nonterminal(own, first) if own == nonterminal => Some(first),
            _ => None,
        });
        if first.is_some() || forest.busiest.is_none() {
            forest.busiest = Some(nonterminal);
        }
        if let Some(first) = first {
            forest[id].next = core::mem::replace(&mut forest[first].next, id);
            return;
        }
        if let Some(transition) = self.goto(origin, nonterminal) {
            self.go(origin, transition, Child::Nonterminal(nonterminal, id), None);
        }
    }

    #[inline]
    pub fn goto(&self, from: VertexId, nonterminal: NonterminalId) -> Option<TransitionId> {
        let gotos = &self.base.general.states[self.forest[from].state.index()].gotos;
        gotos.binary_search_by_key(&nonterminal, |goto| goto.0).ok().map(|goto| gotos[goto].1)
    }

    /// Adds an edge to a vertex of this step.
    fn go(&mut self, from: VertexId, transition: TransitionId, child: Child, choice: Option<u16>) {
        let state = self.base.general.transitions[transition.index()].target;
        if self.forest.by_state[state.index()].0 != self.forest.step {
            let vertex = self.forest.add_vertex(state, self.place);
            self.forest[vertex].moves = self.moves_in(state);
            self.forest.by_state[state.index()] = (self.forest.step, vertex);
        }
        let to = self.forest.by_state[state.index()].1;
        self.connect(from, to, transition, child, choice);
    }

    fn connect(
        &mut self,
        from: VertexId,
        to: VertexId,
        transition: TransitionId,
        child: Child,
        choice: Option<u16>,
    ) {
        let (edge, next) = (EdgeId(self.forest.edges.len() as u32), self.forest[from].edges);
        self.forest.edges.push(Edge { from, to, transition, child, choice, next });
        self.forest[from].edges = edge;
        let mut has_slots = false;
        for (slot, &source) in (0..).zip(&self.base.general.transitions[transition.index()].sources)
        {
            match source {
                Source::Begin(nonterminal) => {
                    self.link(edge, slot, Before::Begin(nonterminal), (from, 0))
                }
                Source::Slot(_) => has_slots = true,
            }
        }
        // An item that is yet to be visited will find the edge. None is left when a token is shifted.
        let is_visited = self.forest[from].place != self.place || matches!(child, Child::Token(..));
        let mut next = self.forest[from].items.some().filter(|_| has_slots);
        while let Some(item) = next {
            if is_visited || self.forest[item].done == self.forest.step {
                self.advance(edge, item);
            }
            next = self.forest[item].next.some();
        }
    }

    fn advance(&mut self, edge: EdgeId, item: ItemId) {
        let Item { slot, origin, mask, .. } = self.forest[item];
        let sources = &self.base.general.transitions[self.forest[edge].transition.index()].sources;
        self.forest.steps += 1;
        if let Some(target) = sources.iter().position(|&source| source == Source::Slot(slot)) {
            self.link(edge, target as u32, Before::Item(item), (origin, mask));
        }
    }

    /// Brings a construct over an edge, into a slot of the edge's target.
    fn link(
        &mut self,
        edge: EdgeId,
        slot: u32,
        before: Before,
        (origin, mut mask): (VertexId, u64),
    ) {
        let Edge { to, child, .. } = self.forest[edge];
        if let Child::Member { member, recurs } = child {
            if mask >> member & 1 == 1 && !recurs {
                return;
            }
            mask |= 1 << member;
        }
        let forest = &mut *self.forest;
        forest.steps += 1;
        match forest[to].arrival.some() {
            None => forest[to].arrival = edge,
            Some(first) if first != edge => forest[to].is_tangled = Some(true),
            Some(_) => {}
        }
        let ((item, is_new), link) =
            (forest.item(to, slot, origin, mask), LinkId(forest.links.len() as u32));
        forest.links.push(Link { before, edge, next: LinkId::NONE });
        if !is_new {
            let first = forest[item].links;
            forest[link].next = core::mem::replace(&mut forest[first].next, link);
            return;
        }
        forest[item].links = link;
        if !matches!(child, Child::Token(..)) {
            forest.pending.push((item, forest[to].moves));
        }
    }
}
