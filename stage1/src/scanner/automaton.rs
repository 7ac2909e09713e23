//! A deterministic automaton over letters, whose states are sets of positions.
//!
//! States are numbered breadth first from the starts, and each can reach an accepting one.

use std::rc::Rc;

use xebnf::image::PatternId;

use super::alphabet::{Alphabet, Letter};
use super::positions::{Leaf, Position, Positions};
use crate::base::collections::Map;
use crate::base::limits::scanner::{self as limits, LimitExceeded};

/// An index of [`Automaton::states`].
pub(super) type StateIndex = u32;

#[derive(Debug)]
pub(super) struct Automaton {
    pub states: Vec<State>,
    /// One for each set of positions that it was asked to start from.
    pub starts: Vec<StateIndex>,
}

#[derive(Debug, Default)]
pub(super) struct State {
    /// Sorted and disjoint.
    pub moves: Vec<Move>,
    /// Sorted.
    pub accepts: Vec<PatternId>,
}

/// The letters `first..=last` lead to `target`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub first: Letter,
    pub last: Letter,
    pub target: StateIndex,
}

impl State {
    pub fn target(&self, letter: Letter) -> Option<StateIndex> {
        let found = self.moves.get(self.moves.partition_point(|step| step.last < letter))?;
        (found.first <= letter).then_some(found.target)
    }

    /// Adds a move on letters after all those so far.
    pub fn push(&mut self, step: Move) {
        match self.moves.last_mut() {
            Some(last) if last.target == step.target && last.last + 1 == step.first => {
                last.last = step.last;
            }
            _ => self.moves.push(step),
        }
    }
}

/// The positions of each state.
#[derive(Default)]
pub(super) struct Subsets {
    pub sets: Vec<Rc<[Position]>>,
    indices: Map<Rc<[Position]>, StateIndex>,
}

impl Subsets {
    fn intern(&mut self, set: &[Position]) -> Result<StateIndex, LimitExceeded> {
        if let Some(&index) = self.indices.get(set) {
            return Ok(index);
        }
        if self.sets.len() == limits::UNMINIMISED_STATES {
            return Err(LimitExceeded::States);
        }
        let (set, index) = (Rc::<[Position]>::from(set), self.sets.len() as StateIndex);
        self.sets.push(set.clone());
        self.indices.insert(set, index);
        Ok(index)
    }

    /// Finds every state that `starts` lead to. After a failure, `sets` shows what was growing.
    pub fn explore(
        &mut self,
        starts: &[Vec<Position>],
        positions: &mut Positions,
        alphabet: &Alphabet,
    ) -> Result<Automaton, LimitExceeded> {
        let starts = starts.iter().map(|start| self.intern(start)).collect::<Result<_, _>>()?;
        let mut states = Vec::new();
        // For each letter, the state's positions that match it.
        let mut matching = vec![Vec::new(); alphabet.len];
        while let Some(set) = self.sets.get(states.len()).cloned() {
            let (mut state, mut letters, mut stops) = (State::default(), Vec::new(), false);
            for &position in set.iter() {
                match positions.leaves[position as usize] {
                    Leaf::Class(class) => {
                        positions.budget.spend(4 + alphabet.letters(class).len())?;
                        for &letter in alphabet.letters(class) {
                            let matching = &mut matching[letter as usize];
                            if matching.is_empty() {
                                letters.push(letter);
                            }
                            matching.push(position);
                        }
                    }
                    Leaf::End(pattern) => state.accepts.push(pattern),
                    Leaf::Stop(pattern) => {
                        state.accepts.push(pattern);
                        stops = true;
                    }
                }
            }
            state.accepts.sort();
            letters.sort();
            let mut previous: Option<(&Vec<Position>, StateIndex)> = None;
            for &letter in letters.iter().filter(|_| !stops) {
                let matched = &matching[letter as usize];
                let target = match previous {
                    Some((same, target)) if same == matched => target,
                    _ => self.intern(&positions.follow(matched)?)?,
                };
                previous = Some((matched, target));
                state.push(Move { first: letter, last: letter, target });
            }
            for letter in letters {
                matching[letter as usize].clear();
            }
            states.push(state);
        }
        Ok(Automaton { states, starts })
    }
}
