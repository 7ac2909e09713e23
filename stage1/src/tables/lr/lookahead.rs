//! Finds the tokens that can follow each slot's nonterminal (DeRemer and Pennello 1982).
//!
//! Their relation `reads` is already in each item's first set. `includes` and `lookback` are here
//! one graph, in which a slot leads to those whose lookaheads it inherits.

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
        let mut inherits = vec![Vec::new(); count];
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
                    if items[after].nullable {
                        inherits[callee].push(here + caller as u32);
                    }
                }
            }
        }
        graph::close_sets(&inherits, &mut sets);
        Self { offsets, sets }
    }

    pub fn at(&self, state: StateId, slot: usize) -> &TokenSet {
        &self.sets[self.index(state, slot)]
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
