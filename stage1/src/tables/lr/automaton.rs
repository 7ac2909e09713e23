//! Builds the LR(0) automaton over the items.
//!
//! The stack has a frame for each place where an open nonterminal began, not one for each symbol, so a
//! loop's length is not nesting. Each item of a state therefore has a frame depth, which says which frame
//! is its own. For plain BNF the frame depths follow from the items, and the states are yacc's.

use std::ops::Range;

use xebnf::image::{NonterminalId, TokenId};

use super::MAX_STATES;
use super::items::{ItemId, Items, Reduction, Symbol};
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::tables::LimitExceeded;

/// The most items that the transitions may move, all together.
const MAX_MOVES: usize = 40_000_000;

xebnf_util::index_type! {
    /// An entry of [`Automaton::states`]. The image numbers its states anew.
    pub(super) StateId(u32)
}

/// An item as a state holds it. At frame depth 0 it would begin here; at frame depth 1 its frame is the top one,
/// at 2 the one below, and so on without a gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot {
    pub item: ItemId,
    pub depth: u32,
}

/// What is the same in all states that differ only in their lookaheads.
#[derive(Debug, Default)]
pub(super) struct Core {
    /// The kernel, then the first item of each nonterminal that has a transition, in their order.
    pub slots: Vec<Slot>,
    pub kernel: usize,
    /// Sorted by symbol.
    pub transitions: Vec<Transition>,
    sources: Vec<u32>,
    /// The tokens that it can shift, directly or after a marker, or accept on.
    pub shifts: TokenSet,
    /// Each with its slot, in the order in which they win.
    pub reductions: Vec<(usize, Reduction)>,
    /// Nonterminals that could have begun at more places than its transitions tell apart.
    pub crowded: Vec<NonterminalId>,
}

#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub symbol: Symbol,
    sources: Range<u32>,
}

#[derive(Clone, Debug)]
pub(super) struct State {
    /// An index of [`Automaton::cores`], and of the state that has the core under LALR.
    pub core: usize,
    /// One for each of the core's transitions.
    pub targets: Vec<StateId>,
}

pub(super) struct Automaton {
    pub cores: Vec<Core>,
    pub states: Vec<State>,
    pub starts: Vec<StateId>,
}

impl Automaton {
    /// No state holds an item more than `copies` times.
    pub fn of(items: &Items<'_>, copies: usize) -> Result<Self, LimitExceeded> {
        let mut kernels = Set::default();
        let start = |&item| StateId(kernels.add(vec![Slot { item, depth: 1 }]));
        let starts = items.goals.iter().map(start).collect();
        let mut this = Self { cores: Vec::new(), states: Vec::new(), starts };
        let mut called_by = vec![usize::MAX; items.entries.len()];
        let mut moves = 0;
        while let Some(kernel) = kernels.get_index(this.cores.len()) {
            let index = this.cores.len();
            let mut core = Core::close(items, kernel, |nonterminal| {
                std::mem::replace(&mut called_by[nonterminal.index()], index) != index
            });
            let targets = core.branch(items, copies, &mut kernels);
            moves += core.sources.len();
            if kernels.len() > MAX_STATES {
                return Err(LimitExceeded::States(MAX_STATES));
            }
            if moves > MAX_MOVES {
                return Err(LimitExceeded::Items(MAX_MOVES));
            }
            this.cores.push(core);
            this.states.push(State { core: index, targets });
        }
        Ok(this)
    }

    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self.states[state.index()].core]
    }

    pub fn target(&self, state: StateId, transition: usize) -> StateId {
        self.states[state.index()].targets[transition]
    }

    /// For each slot that has a transition's symbol next: its index, and the item after the symbol.
    pub fn moves(
        &self,
        state: StateId,
        transition: usize,
    ) -> impl Iterator<Item = (usize, ItemId)> {
        let after = &self.core(self.target(state, transition)).slots;
        self.core(state)
            .sources(transition)
            .iter()
            .zip(after)
            .map(|(&source, slot)| (source as usize, slot.item))
    }

    /// The states that the starts lead to by the transitions that are `open`, nearest first.
    pub fn reachable(&self, mut open: impl FnMut(StateId, usize) -> bool) -> Vec<StateId> {
        let mut seen = vec![false; self.states.len()];
        let mut is_new = |state: &StateId| !std::mem::replace(&mut seen[state.index()], true);
        let mut found: Vec<_> = self.starts.iter().copied().filter(&mut is_new).collect();
        let mut done = 0;
        while let Some(&state) = found.get(done) {
            for (transition, target) in self.states[state.index()].targets.iter().enumerate() {
                if open(state, transition) && is_new(target) {
                    found.push(*target);
                }
            }
            done += 1;
        }
        found
    }
}

impl Core {
    /// The slot from which each slot of a transition's target comes.
    pub fn sources(&self, transition: usize) -> &[u32] {
        let Range { start, end } = self.transitions[transition].sources;
        &self.sources[start as usize..end as usize]
    }

    pub fn transition(&self, symbol: Symbol) -> Option<usize> {
        self.transitions.binary_search_by_key(&symbol, |transition| transition.symbol).ok()
    }

    /// Each token with a transition that it causes, a marker's too.
    pub fn shifters(&self, items: &Items<'_>) -> Vec<(TokenId, usize)> {
        let mut shifters = Vec::with_capacity(self.transitions.len());
        for (index, transition) in self.transitions.iter().enumerate() {
            if let Symbol::Token(token) = transition.symbol {
                shifters.push((token, index));
            } else if let Some(marker) = items.marker(transition.symbol) {
                shifters.extend(items.marked_tokens(marker).iter().map(|token| (token, index)));
            }
        }
        shifters
    }

    /// The production that it reduces, if it does nothing else.
    pub fn only_reduction(&self) -> Option<Reduction> {
        match self.reductions[..] {
            [(_, reduction)] if self.transitions.is_empty() && self.shifts.is_empty() => {
                Some(reduction)
            }
            _ => None,
        }
    }

    fn close(
        items: &Items<'_>,
        kernel: &[Slot],
        mut is_new: impl FnMut(NonterminalId) -> bool,
    ) -> Self {
        let mut slots = kernel.to_vec();
        let mut done = 0;
        while let Some(slot) = slots.get(done) {
            for &(symbol, _) in &items[slot.item].edges {
                let Symbol::Nonterminal(nonterminal) = symbol else { break };
                if is_new(nonterminal) {
                    slots.push(Slot { item: items.entries[nonterminal.index()], depth: 0 });
                }
            }
            done += 1;
        }
        slots[kernel.len()..].sort_by_key(|slot| items[slot.item].nonterminal);
        let mut core = Self { slots, kernel: kernel.len(), ..Self::default() };
        for (index, slot) in core.slots.iter().enumerate() {
            core.reductions
                .extend(items[slot.item].reductions.iter().map(|&reduction| (index, reduction)));
            if items[slot.item].accepts {
                core.shifts.insert(TokenId::EOF);
            }
        }
        core.reductions.sort_by_key(|&(slot, reduction)| {
            (items.rank(reduction), reduction.production, !core.slots[slot].depth)
        });
        core
    }

    /// Finds the transitions, and returns their targets.
    fn branch(
        &mut self,
        items: &Items<'_>,
        copies: usize,
        kernels: &mut Set<Vec<Slot>>,
    ) -> Vec<StateId> {
        let mut moves = Vec::new();
        for (source, slot) in self.slots.iter().enumerate() {
            let edges = items[slot.item].edges.iter();
            moves.extend(
                edges.map(|&(symbol, item)| {
                    (symbol, Slot { item, depth: slot.depth }, source as u32)
                }),
            );
        }
        moves.sort();
        let (mut targets, mut kernel, mut depths) = (Vec::new(), Vec::new(), Vec::new());
        for moves in moves.chunk_by(|one, next| one.0 == next.0) {
            let start = self.sources.len() as u32;
            kernel.clear();
            for alike in moves.chunk_by(|one, next| one.1.item == next.1.item) {
                let (newest, kept) = alike.split_at(alike.len().saturating_sub(copies));
                self.crowded
                    .extend(newest.first().and_then(|dropped| items[dropped.1.item].nonterminal));
                for &(_, slot, source) in kept {
                    kernel.push(slot);
                    self.sources.push(source);
                }
            }
            if let [only] = &mut kernel[..] {
                only.depth = 1;
            } else {
                depths.clear();
                depths.extend(kernel.iter().map(|slot| slot.depth));
                depths.sort_unstable();
                depths.dedup();
                kernel.iter_mut().for_each(|slot| {
                    slot.depth = depths.partition_point(|&depth| depth <= slot.depth) as u32
                });
            }
            targets.push(StateId(kernels.add_borrowed(&kernel)));
            self.transitions
                .push(Transition { symbol: moves[0].0, sources: start..self.sources.len() as u32 });
        }
        for (token, _) in self.shifters(items) {
            self.shifts.insert(token);
        }
        targets
    }
}
