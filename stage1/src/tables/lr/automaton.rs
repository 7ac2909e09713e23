//! Builds the LR(0) automaton over the items.
//!
//! The stack has a frame for each place where an open nonterminal began, not one for each symbol, so a
//! loop's length is not nesting. Each item of a state therefore has a frame depth, which says which frame
//! is its own. For plain BNF the frame depths follow from the items, and the states are yacc's.
//!
//! A nonterminal such as `s : "a"+ s | "b"` could have begun at any number of places, and a state can
//! tell only a few apart. `lr` drops the newest. `glr` parts such a state in two, and follows both.

use std::ops::Range;

use xebnf::image::{NonterminalId, TokenId};

use super::MAX_STATES;
use super::items::{ItemId, Items, Reduction, Symbol};
use crate::base::code::Code;
use crate::base::collections::{Numbering, Set, distinct};
use crate::base::token_set::TokenSet;
use crate::tables::{LimitExceeded, PositionId};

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

/// What a core is made from.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Kernel {
    slots: Vec<Slot>,
    /// Of a variant: the guards that fail, and the terminals for which they do.
    variant: Option<(Vec<PositionId>, TokenSet)>,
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
    /// The terminals that it can shift, directly or after a marker, or pass or accept on.
    pub shifts: TokenSet,
    /// The terminals on which it does not pass to another state, if there are others.
    pub admits: Option<TokenSet>,
    /// The terminals on which it makes no reduction, since an operand goes on with them.
    pub withheld: Option<TokenSet>,
    /// The terminals of each [`Symbol::Pass`].
    pub passes: Vec<TokenSet>,
    /// Of a variant, the guards that fail.
    pub failing: Vec<PositionId>,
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
        let start = |&item| {
            StateId(kernels.add(Kernel { slots: vec![Slot { item, depth: 1 }], variant: None }))
        };
        let starts = items.goals.iter().map(start).collect();
        let mut this = Self { cores: Vec::new(), states: Vec::new(), starts };
        let mut called_by = vec![0; items.entries.len()];
        let (mut moves, mut closures) = (0, 0_usize);
        while let Some(kernel) = kernels.get_index(this.cores.len()) {
            let index = this.cores.len();
            let (kernel, mut targets) = (kernel.clone(), Vec::new());
            let core = Core::part(items, &kernel, copies, &mut kernels, &mut targets)
                .unwrap_or_else(|| {
                    let mut close = |admits| {
                        closures += 1;
                        Core::close(items, &kernel, admits, |nonterminal| {
                            std::mem::replace(&mut called_by[nonterminal.index()], closures)
                                != closures
                        })
                    };
                    let mut core = close(kernel.variant.as_ref().map(|variant| variant.1.clone()));
                    let variants = core.variants(items);
                    if !variants.is_empty() {
                        core = close(core.admits);
                    }
                    targets = core.branch(items, copies, &mut kernels);
                    for variant in variants {
                        let (terminals, slots) = (variant.1.clone(), kernel.slots.clone());
                        targets
                            .push(StateId(kernels.add(Kernel { slots, variant: Some(variant) })));
                        core.add_pass(terminals, 0..core.kernel as u32);
                    }
                    core
                });
            moves += core.sources.len();
            LimitExceeded::if_cancelled(items.analysed.grammar)?;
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

    pub fn admits(&self, terminal: TokenId) -> bool {
        self.admits.as_ref().is_none_or(|admitted| admitted.contains(terminal))
    }

    /// Each terminal with a transition that it causes, a marker's or a pass too.
    pub fn shifters(&self, items: &Items<'_>) -> Vec<(TokenId, usize)> {
        let mut shifters = Vec::with_capacity(self.transitions.len());
        for (index, transition) in self.transitions.iter().enumerate() {
            let admitted = |terminal: TokenId| self.admits(terminal).then_some((terminal, index));
            match (transition.symbol, items.marker(transition.symbol)) {
                (Symbol::Token(token), _) => {
                    shifters.extend(items.terminals.of_token(token).filter_map(admitted))
                }
                (Symbol::Pass(pass), _) => {
                    shifters.extend(self.passes[pass as usize].iter().map(|it| (it, index)))
                }
                (_, Some(marker)) => {
                    shifters.extend(items.marked_terminals(marker).iter().filter_map(admitted))
                }
                _ => {}
            }
        }
        shifters
    }

    /// The terminals on which it accepts the text.
    pub fn ends(&self, items: &Items<'_>) -> impl Iterator<Item = TokenId> {
        let accepts = self.slots.iter().any(|slot| items[slot.item].accepts);
        items.terminals.of_token(TokenId::EOF).filter(move |&end| accepts && self.admits(end))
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

    /// If a kernel has an item more than `copies` times, a core that only passes: to the oldest of
    /// those with all the rest, and to the newest. It adds their states to `targets`.
    fn part(
        items: &Items<'_>,
        kernel: &Kernel,
        copies: usize,
        kernels: &mut Set<Kernel>,
        targets: &mut Vec<StateId>,
    ) -> Option<Self> {
        let slots = &kernel.slots;
        let is_newest = |&slot: &u32| {
            slots
                .get(slot as usize + copies)
                .is_some_and(|older| older.item == slots[slot as usize].item)
        };
        (0..slots.len() as u32).find(is_newest)?;
        let (newest, oldest): (Vec<_>, Vec<_>) = (0..slots.len() as u32).partition(is_newest);
        let mut core = Self {
            slots: slots.clone(),
            kernel: slots.len(),
            admits: Some(TokenSet::default()),
            ..Self::default()
        };
        for sources in [oldest, newest] {
            let mut part = Kernel {
                slots: sources.iter().map(|&source| slots[source as usize]).collect(),
                variant: None,
            };
            close_gaps(&mut part.slots, &mut Vec::new());
            targets.push(StateId(kernels.add(part)));
            core.add_pass(items.terminals.all.clone(), sources);
        }
        Some(core)
    }

    fn add_pass(&mut self, terminals: TokenSet, sources: impl IntoIterator<Item = u32>) {
        let (symbol, start) = (Symbol::Pass(self.passes.len() as u32), self.sources.len() as u32);
        self.sources.extend(sources);
        self.transitions.push(Transition { symbol, sources: start..self.sources.len() as u32 });
        self.shifts.add(&terminals);
        self.passes.push(terminals);
    }

    /// Each set of its guards that fail together, with the terminals that it then no longer admits.
    fn variants(&mut self, items: &Items<'_>) -> Vec<(Vec<PositionId>, TokenSet)> {
        let guards = self
            .slots
            .iter()
            .flat_map(|slot| &items[slot.item].guards)
            .filter(|_| self.admits.is_none());
        let variants = items.classes(&distinct(guards.copied().collect()));
        for (_, terminals) in &variants {
            self.admits =
                Some(self.admits.as_ref().unwrap_or(&items.terminals.all).difference(terminals));
        }
        variants
    }

    fn close(
        items: &Items<'_>,
        Kernel { slots: kernel, variant }: &Kernel,
        admits: Option<TokenSet>,
        mut is_new: impl FnMut(NonterminalId) -> bool,
    ) -> Self {
        let failing = variant.as_ref().map_or(Vec::new(), |variant| variant.0.clone());
        let mut slots: Vec<_> = kernel
            .iter()
            .map(|&slot| Slot { item: items.variant(slot.item, &failing), ..slot })
            .collect();
        let mut done = 0;
        while let Some(slot) = slots.get(done) {
            for &(symbol, _) in &items[slot.item].edges {
                let Symbol::Nonterminal(nonterminal) = symbol else { break };
                if is_new(nonterminal) && items.can_begin(nonterminal, admits.as_ref()) {
                    slots.push(Slot {
                        item: items.variant(items.entries[nonterminal.index()], &failing),
                        depth: 0,
                    });
                }
            }
            done += 1;
        }
        slots[kernel.len()..].sort_by_key(|slot| items[slot.item].nonterminal);
        let mut core = Self { slots, kernel: kernel.len(), failing, admits, ..Self::default() };
        for (index, slot) in core.slots.iter().enumerate() {
            core.reductions
                .extend(items[slot.item].reductions.iter().map(|&reduction| (index, reduction)));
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
        kernels: &mut Set<Kernel>,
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
        moves.retain(|one| match one.0 {
            Symbol::Token(token) => {
                items.terminals.of_token(token).any(|terminal| self.admits(terminal))
            }
            Symbol::Nonterminal(nonterminal) => items.can_begin(nonterminal, self.admits.as_ref()),
            _ => true,
        });
        moves.sort();
        let (mut targets, mut kernel, mut depths) = (Vec::new(), Kernel::default(), Vec::new());
        for moves in moves.chunk_by(|one, next| one.0 == next.0) {
            let start = self.sources.len() as u32;
            kernel.slots.clear();
            for alike in moves.chunk_by(|one, next| one.1.item == next.1.item) {
                let is_crowded =
                    alike.len() > copies && !items.keeps_all_beginnings(alike[0].1.item);
                let (newest, kept) =
                    alike.split_at(if is_crowded { alike.len() - copies } else { 0 });
                self.crowded
                    .extend(newest.first().and_then(|dropped| items[dropped.1.item].nonterminal));
                for &(_, slot, source) in kept {
                    kernel.slots.push(slot);
                    self.sources.push(source);
                }
            }
            close_gaps(&mut kernel.slots, &mut depths);
            targets.push(StateId(kernels.add_borrowed(&kernel)));
            self.transitions
                .push(Transition { symbol: moves[0].0, sources: start..self.sources.len() as u32 });
        }
        self.shifts = self
            .shifters(items)
            .into_iter()
            .map(|shifter| shifter.0)
            .chain(self.ends(items))
            .collect();
        targets
    }
}

/// Numbers the slots' frames from 1, without a gap. `depths` is room for the work.
fn close_gaps(slots: &mut [Slot], depths: &mut Vec<u32>) {
    depths.clear();
    depths.extend(slots.iter().map(|slot| slot.depth));
    depths.sort_unstable();
    depths.dedup();
    slots
        .iter_mut()
        .for_each(|slot| slot.depth = depths.partition_point(|&depth| depth <= slot.depth) as u32);
}

impl Items<'_> {
    /// Whether a nonterminal can begin where guards admit only some terminals.
    fn can_begin(&self, nonterminal: NonterminalId, admits: Option<&TokenSet>) -> bool {
        let entry = &self[self.entries[nonterminal.index()]];
        admits.is_none_or(|admitted| entry.nullable || entry.first.intersects(admitted))
    }

    /// With `%allow reduce-reduce` the longer match wins, and then the newest beginnings are not needed.
    fn keeps_all_beginnings(&self, item: ItemId) -> bool {
        let (grammar, nonterminal) = (self.analysed.grammar, self[item].nonterminal);
        let rule =
            nonterminal.map(|nonterminal| grammar.rule_of(self.wired.nonterminal(nonterminal)));
        self.is_glr && !grammar.allows(Code::ReduceReduce, rule.as_slice())
    }
}
