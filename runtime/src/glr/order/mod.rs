//! Finds the first of several derivations, in the grammar's order.
//!
//! A *path* is a way through a rule's body: at each step the rank of the thread that it took among
//! those that it could, and the derivation of the child that it matched there. Paths compare as those
//! lists do. An item keeps only its first path for each way to go on, since nothing later can reorder
//! two that go on alike:
//!
//! ```text
//! s : ( a | b ) "x" | ( b | a ) "y" ;      a : "1" ;      b : "1" ;
//!
//! threads at the start    0: a then "x"     1: b then "x"     2: b then "y"     3: a then "y"
//! paths after `1`         to "x": 0 beats 1                   to "y": 2 beats 3
//! ```
//!
//! In a rule that *climbs*, a path through an operator counts as going on from the derivation of its
//! left operand, as the next round of a loop would. That is the order of ANTLR's rewritten rules.
//!
//! A path of a construct that the machine has open begins in the middle. To compare it with one that
//! begins elsewhere, the recogniser must first read again what lies between.

mod compare;

use core::cmp::Ordering;
use core::ops::{Index, IndexMut};

use super::Base;
use super::forest::{Before, Child, EdgeId, Forest, ItemId, Link, VertexId, arenas};
use crate::base::platform::{FxHashMap, FxHashSet, prelude::*};
use crate::image::ListId;
use crate::image::general::Symbol;
use compare::Task;

arenas!(Order: PathId => paths: Path);

/// The last step of a path. A path to a nonterminal's end is a *derivation*.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub before: PathId,
    /// The step matches the left operand in a rule that climbs.
    is_round: bool,
    length: u32,
    pub step: Move,
    rank: u32,
    /// How many of its tokens are among [`Forest::seconds`].
    seconds: u32,
    /// The threads that can follow.
    pub list: ListId,
    /// Where it stands.
    pub vertex: VertexId,
    /// It has matched nothing since the place where its construct began.
    is_empty: bool,
    /// The cyclic nonterminals that it holds over its whole span.
    cycles: u64,
    /// Where it parted from a path that it has beaten.
    pub contested: VertexId,
    /// The next that its item or edge keeps.
    sibling: PathId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Begin,
    /// It is where the machine has come to.
    Resume,
    Guard,
    /// An edge that consumes nothing, and is no decision.
    Pass(EdgeId),
    /// With the child's derivation, unless that is a token.
    Match(EdgeId, PathId),
    /// With the machine's choice.
    End(Option<u16>),
}

/// An item, or the edge of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Item(ItemId),
    Edge(EdgeId),
}

pub(super) enum Need {
    /// The tokens since the frame with this many above it.
    Past(u32),
    /// The reductions that [shortcuts](super::chains) have left out.
    Chains,
    /// Some items may be [dominated](super::dominance).
    Pruning,
    Steps,
}

#[derive(Default)]
pub(super) struct Order {
    paths: Vec<Path>,
    /// By item and by edge, the first path that it keeps; none until it has been worked out.
    of_items: Vec<Option<PathId>>,
    of_edges: Vec<Option<PathId>>,
    compared: FxHashMap<(PathId, PathId), Ordering>,
    tasks: Vec<Task>,
    /// The steps of two paths since they parted, from the last to the first.
    unfolded: [Vec<PathId>; 2],
    /// Paths count as equal if it takes the tokens since this frame, or a lower one, to compare them.
    pub lenient_from: Option<u32>,
}

impl Order {
    pub fn clear(&mut self) {
        self.paths.clear();
        self.of_items.clear();
        self.of_edges.clear();
        self.compared.clear();
    }

    fn kept(&mut self, node: Node) -> &mut Option<PathId> {
        match node {
            Node::Item(item) => &mut self.of_items[item.0 as usize],
            Node::Edge(edge) => &mut self.of_edges[edge.0 as usize],
        }
    }

    /// The paths that a node keeps, once it has been [evaluated](Self::evaluate).
    pub fn paths_of(&mut self, node: Node) -> Vec<PathId> {
        let first = self.kept(node).and_then(PathId::some);
        core::iter::successors(first, |&path| self[path].sibling.some()).collect()
    }

    /// The first of some paths that begin at one place, marked as contested if there are others.
    pub fn first(&mut self, forest: &mut Forest, paths: &[PathId]) -> Result<Option<PathId>, Need> {
        let Some((&(mut best), others)) = paths.split_first() else { return Ok(None) };
        for &other in others {
            best = self.contest(forest, best, other)?;
        }
        Ok(Some(best))
    }

    /// Works out the paths of a node whose step is over, and of all that it is made of.
    pub fn evaluate(
        &mut self,
        forest: &mut Forest,
        base: &Base<'_>,
        goal: Node,
    ) -> Result<(), Need> {
        self.of_items.resize(forest.items.len(), None);
        self.of_edges.resize(forest.edges.len(), None);
        let place = |forest: &Forest, node| match node {
            Node::Item(item) => forest[forest[item].vertex].place,
            Node::Edge(edge) => forest[forest[edge].to].place,
        };
        let (mut pending, mut nodes) = (vec![(goal, false)], Vec::new());
        let (mut open, mut circular) = (FxHashSet::default(), FxHashSet::default());
        while let Some((node, is_leaving)) = pending.pop() {
            forest.steps += 1;
            if is_leaving {
                open.remove(&node);
                nodes.push((place(forest, node), node));
            } else if self.kept(node).is_none() {
                *self.kept(node) = Some(PathId::NONE);
                open.insert(node);
                pending.push((node, true));
                parts(forest, node, |part| pending.push((part, false)));
            } else if open.contains(&node) {
                circular.insert(place(forest, node));
            }
        }
        nodes.sort_by_key(|entry| entry.0);
        for alike in nodes.chunk_by(|one, next| one.0 == next.0) {
            let mut is_changing = true;
            while core::mem::take(&mut is_changing) {
                for &(place, node) in alike {
                    is_changing |= self.update(forest, base, node)? && circular.contains(&place);
                }
            }
        }
        Ok(())
    }

    /// Offers a node every path that its parts give it, and says whether others must hear of one.
    fn update(&mut self, forest: &mut Forest, base: &Base<'_>, node: Node) -> Result<bool, Need> {
        let mut offers = Vec::new();
        match node {
            Node::Item(item) if forest.links_of(item).next().is_none() => {
                offers.push(self.root(
                    Move::Resume,
                    forest.threads_of(base, item),
                    forest[item].vertex,
                ));
            }
            Node::Item(item) => {
                for link in forest.links_of(item) {
                    for before in self.starts(base, link.before, forest[link.edge].from) {
                        self.cross(forest, base, before, link, &mut offers);
                    }
                }
            }
            Node::Edge(edge) => {
                let Child::Nonterminal(nonterminal, _) = forest[edge].child else {
                    return Ok(false);
                };
                let own = base.general.nonterminals[nonterminal.index()].cycle;
                for ending in forest.endings_of(edge) {
                    if let Before::Shortcut = ending.before {
                        return Err(Need::Chains);
                    }
                    for before in self.starts(base, ending.before, ending.vertex) {
                        let ends = self.threads(forest, base, before, Symbol::End(ending.end));
                        if let Some(&(before, rank, _)) =
                            ends.first().filter(|_| self[before].cycles & own == 0)
                        {
                            let (step, cycles) =
                                (Move::End(ending.choice), self[before].cycles | own);
                            offers.push(self.add(Path {
                                step,
                                rank,
                                list: ListId(0),
                                cycles,
                                ..self.after(before)
                            }));
                        }
                    }
                }
            }
        }
        let mut is_changed = false;
        for offer in offers {
            is_changed |= self.offer(forest, node, offer)?;
        }
        Ok(is_changed)
    }

    /// The paths that a link or an ending at `vertex` continues.
    fn starts(&mut self, base: &Base<'_>, before: Before, vertex: VertexId) -> Vec<PathId> {
        match before {
            Before::Item(item) => self.paths_of(Node::Item(item)),
            Before::Begin(it) => {
                vec![self.root(Move::Begin, base.general.nonterminals[it.index()].threads, vertex)]
            }
            Before::Shortcut => Vec::new(),
        }
    }

    /// Adds to `offers` the paths that go on from `before` over a link's edge.
    fn cross(
        &mut self,
        forest: &Forest,
        base: &Base<'_>,
        before: PathId,
        Link { edge, before: origin, .. }: Link,
        offers: &mut Vec<PathId>,
    ) {
        let is_round = matches!((origin, forest[edge].child), (Before::Begin(own), Child::Nonterminal(called, _))
            if own == called && base.general.nonterminals[own.index()].climbs);
        let (from, vertex) = (forest[edge].from, forest[edge].to);
        let (symbol, children) = match forest[edge].child {
            Child::Token(token, _) => (Symbol::Token(token), vec![PathId::NONE]),
            Child::Nonterminal(nonterminal, _) => {
                (Symbol::Nonterminal(nonterminal), self.paths_of(Node::Edge(edge)))
            }
            Child::Pass | Child::Member { .. } => {
                return offers.push(self.add(Path {
                    step: Move::Pass(edge),
                    vertex,
                    ..self.after(before)
                }));
            }
        };
        let is_second = matches!(forest[edge].child, Child::Token(_, number) if forest.seconds.binary_search(&number).is_ok());
        let is_empty = forest[from].place == forest[vertex].place;
        for (before, rank, thread) in self.threads(forest, base, before, symbol) {
            let (thread, old) = (base.general.threads[thread as usize], self.after(before));
            for &child in &children {
                let inside =
                    child.some().filter(|_| old.is_empty).map_or(0, |child| self[child].cycles);
                offers.push(self.add(Path {
                    step: Move::Match(edge, child),
                    is_round,
                    seconds: old.seconds
                        + child.some().map_or(is_second.into(), |child| self[child].seconds),
                    length: if is_round { self[child].length + 1 } else { old.length },
                    rank,
                    list: if is_empty { thread.after_empty } else { thread.after },
                    vertex,
                    is_empty: is_empty && old.is_empty,
                    cycles: inside | if is_empty { old.cycles } else { 0 },
                    ..old
                }));
            }
        }
    }

    /// The threads for `symbol` that can follow a path, in order. Each comes with its rank, and with
    /// the path up to it, which may pass guards.
    fn threads(
        &mut self,
        forest: &Forest,
        base: &Base<'_>,
        path: PathId,
        symbol: Symbol,
    ) -> Vec<(PathId, u32, u32)> {
        let failing = &base.general.states[forest[self[path].vertex].state.index()].failing;
        let (mut found, mut pending, mut seen) = (Vec::new(), Vec::new(), Vec::new());
        let mut next = Some((path, 0));
        while let Some((path, from)) = next.take().or_else(|| pending.pop()) {
            for (rank, &id) in
                (0..).zip(&base.general.lists[self[path].list.index()]).skip(from as usize)
            {
                let thread = base.general.threads[id as usize];
                if thread.symbol == symbol {
                    found.push((path, rank, id));
                } else if let Symbol::Guard(guard) = thread.symbol
                    && !failing.contains(&guard)
                    && !seen.contains(&id)
                {
                    seen.push(id);
                    pending.push((path, rank + 1));
                    let passed = Path {
                        step: Move::Guard,
                        rank,
                        list: thread.after_empty,
                        ..self.after(path)
                    };
                    next = Some((self.add(passed), 0));
                    break;
                }
            }
        }
        found
    }

    fn root(&mut self, step: Move, list: ListId, vertex: VertexId) -> PathId {
        let (before, contested, sibling) = (PathId::NONE, VertexId::NONE, PathId::NONE);
        let is_empty = step == Move::Begin;
        self.add(Path {
            before,
            is_round: false,
            length: 0,
            step,
            rank: 0,
            seconds: 0,
            list,
            vertex,
            is_empty,
            cycles: 0,
            contested,
            sibling,
        })
    }

    /// A path that is one step longer, and otherwise the same.
    fn after(&self, before: PathId) -> Path {
        let length = self[before].length + 1;
        Path {
            before,
            is_round: false,
            length,
            contested: VertexId::NONE,
            sibling: PathId::NONE,
            ..self[before]
        }
    }

    fn add(&mut self, path: Path) -> PathId {
        self.paths.push(path);
        PathId(self.paths.len() as u32 - 1)
    }

    /// Keeps a path unless the node has an earlier one that goes on alike. Says whether the nodes that
    /// are made of it must hear of that.
    fn offer(&mut self, forest: &mut Forest, node: Node, new: PathId) -> Result<bool, Need> {
        let key = |path: &Path| (path.list, path.cycles);
        let (mut previous, mut next) = (None, self.kept(node).and_then(PathId::some));
        // A path takes four times the room of a link.
        forest.steps += 4;
        while let Some(other) = next.filter(|&other| key(&self[other]) != key(&self[new])) {
            (previous, next) = (next, self[other].sibling.some());
            forest.steps += 1;
        }
        if forest.is_exhausted() {
            return Err(Need::Steps);
        }
        if let Some(old) = next {
            if self[old].step == Move::Resume || self.contest(forest, old, new)? == old {
                return Ok(false);
            }
            self[new].sibling = self[old].sibling;
        }
        match previous {
            Some(previous) => self[previous].sibling = new,
            None => *self.kept(node) = Some(new),
        }
        // A lenient order is not transitive, so paths could displace each other for ever.
        Ok(next.is_none() || self.lenient_from.is_none())
    }
}

/// Visits what a node is made of.
fn parts(forest: &Forest, node: Node, mut visit: impl FnMut(Node)) {
    let item = |before| if let Before::Item(item) = before { Some(Node::Item(item)) } else { None };
    match node {
        Node::Item(own) => forest.links_of(own).for_each(|link| {
            let child = matches!(forest[link.edge].child, Child::Nonterminal(..))
                .then_some(Node::Edge(link.edge));
            item(link.before).into_iter().chain(child).for_each(&mut visit);
        }),
        Node::Edge(edge) => {
            forest.endings_of(edge).filter_map(|ending| item(ending.before)).for_each(visit)
        }
    }
}
