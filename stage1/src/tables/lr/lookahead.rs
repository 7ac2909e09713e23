//! Finds the terminals that can follow each slot's nonterminal (DeRemer and Pennello 1982).
//!
//! Their relation `reads` is already in each item's first set. `includes` and `lookback` are here
//! one graph, in which a slot leads to those whose lookaheads it inherits.

use std::borrow::Cow;

use super::automaton::{Automaton, StateId};
use super::items::Items;
use crate::base::graph;
use crate::base::token_set::TokenSet;

pub(super) struct Lookaheads {
    /// Where each state's slots begin in `sets`.
    offsets: Vec<u32>,
    sets: Vec<TokenSet>,
}

impl Lookaheads {
    pub fn of(items: &Items<'_>, automaton: &Automaton) -> Self {
        let mut offsets = Vec::with_capacity(automaton.states.len());
        let mut count = 0;
        for state in &automaton.states {
            offsets.push(count as u32);
            count += automaton.cores[state.core].slots.len();
        }
        let mut sets = vec![TokenSet::default(); count];
        let (mut inherits, mut guarded) = (vec![Vec::new(); count], Vec::new());
        for state in automaton.reachable(|_, _| true) {
            let (core, here) = (automaton.core(state), offsets[state.index()]);
            for (transition, target) in automaton.states[state.index()].targets.iter().enumerate() {
                let there = offsets[target.index()] as usize;
                for (slot, source) in core.sources(transition).iter().enumerate() {
                    inherits[there + slot].push(here + source);
                }
            }
            for (transition, callee) in
                (here as usize + core.kernel..).take(core.slots.len() - core.kernel).enumerate()
            {
                for (caller, after) in automaton.moves(state, transition) {
                    sets[callee].add(&items[after].first);
                    match &items[after].ends_before {
                        Some(allowed) => guarded.push((callee, here as usize + caller, allowed)),
                        None => inherits[callee]
                            .extend(items[after].nullable.then_some(here + caller as u32)),
                    }
                }
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            graph::close_sets(&inherits, &mut sets);
            for &(callee, caller, allowed) in &guarded {
                let passed = sets[caller].intersection(allowed);
                has_grown |= sets[callee].add(&passed);
            }
        }
        Self { offsets, sets }
    }

    pub fn at(&self, state: StateId, slot: usize) -> &TokenSet {
        &self.sets[self.index(state, slot)]
    }

    /// The terminals on which a state would make one of its reductions.
    pub fn wanted(&self, automaton: &Automaton, state: StateId, nth: usize) -> Cow<'_, TokenSet> {
        let core = automaton.core(state);
        let following = self.at(state, core.reductions[nth].0);
        let admitted = core.admits.as_ref().map_or(Cow::Borrowed(following), |admitted| {
            Cow::Owned(following.intersection(admitted))
        });
        match &core.withheld {
            Some(withheld) => Cow::Owned(admitted.difference(withheld)),
            None => admitted,
        }
    }

    /// The number of a slot among those of all states.
    pub fn index(&self, state: StateId, slot: usize) -> usize {
        self.offsets[state.index()] as usize + slot
    }

    /// How many slots all states have.
    pub fn len(&self) -> usize {
        self.sets.len()
    }
}
