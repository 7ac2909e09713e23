//! Merges the states that no text tells apart.
//!
//! This is Hopcroft's refinement, taking all letters at once: a block is split by the set of
//! letters on which each of its states leads into the splitter. The result is numbered breadth
//! first from the starts, so it depends on the language alone.

use super::automaton::{Automaton, Move, State, StateIndex};
use crate::base::collections::Map;

/// States by what they have in common. The groups' order has no bearing on the result.
type Groups = Map<Vec<usize>, Vec<usize>>;

/// Blocks of states. Those of one block stand together in `members`.
struct Partition {
    members: Vec<usize>,
    /// For each state, where it is in `members`.
    slot: Vec<usize>,
    block: Vec<usize>,
    bounds: Vec<(usize, usize)>,
    /// The blocks that have yet to serve as splitters.
    pending: Vec<usize>,
}

impl Partition {
    fn by_accepts(states: &[State]) -> Self {
        let mut groups = Groups::default();
        for (index, state) in states.iter().enumerate() {
            let accepts = state.accepts.iter().map(|pattern| pattern.index());
            groups.entry(accepts.collect()).or_default().push(index);
        }
        let (mut members, mut bounds) = (Vec::new(), Vec::new());
        let (mut slot, mut block) = (vec![0; states.len()], vec![0; states.len()]);
        for group in groups.into_values() {
            for &state in &group {
                (slot[state], block[state]) = (members.len(), bounds.len());
                members.push(state);
            }
            bounds.push((members.len() - group.len(), members.len()));
        }
        // There is no dead state whose block could be the one left out.
        Self { members, slot, block, pending: (0..bounds.len()).collect(), bounds }
    }

    /// Parts `states`, which are of one block, from the rest of it. The smaller half is the new block.
    fn split(&mut self, states: &[usize]) {
        let old = self.block[states[0]];
        let (start, end) = self.bounds[old];
        let middle = start + states.len();
        if middle == end {
            return;
        }
        for (slot, &state) in (start..).zip(states) {
            let displaced = self.members[slot];
            self.members.swap(slot, self.slot[state]);
            self.slot.swap(state, displaced);
        }
        let (front, back) = ((start, middle), (middle, end));
        let (small, large) =
            if middle - start <= end - middle { (front, back) } else { (back, front) };
        for &state in &self.members[small.0..small.1] {
            self.block[state] = self.bounds.len();
        }
        self.bounds[old] = large;
        self.pending.push(self.bounds.len());
        self.bounds.push(small);
    }

    fn is_alone(&self, state: usize) -> bool {
        let (start, end) = self.bounds[self.block[state]];
        end - start == 1
    }
}

pub(super) fn minimise(automaton: &Automaton) -> Automaton {
    let partition = refine(&automaton.states);
    let mut numbers = vec![None; partition.bounds.len()];
    let mut representatives = Vec::new();
    let mut number = |state: StateIndex, representatives: &mut Vec<usize>| {
        *numbers[partition.block[state as usize]].get_or_insert_with(|| {
            representatives.push(state as usize);
            (representatives.len() - 1) as StateIndex
        })
    };
    let starts =
        automaton.starts.iter().map(|&start| number(start, &mut representatives)).collect();
    let mut states = Vec::new();
    while let Some(&old) = representatives.get(states.len()) {
        let old = &automaton.states[old];
        let mut state = State { moves: Vec::new(), accepts: old.accepts.clone() };
        for step in &old.moves {
            state.push(Move { target: number(step.target, &mut representatives), ..*step });
        }
        states.push(state);
    }
    Automaton { states, starts }
}

fn refine(states: &[State]) -> Partition {
    let mut incoming = vec![Vec::new(); states.len()];
    for (source, state) in states.iter().enumerate() {
        for step in &state.moves {
            incoming[step.target as usize].push((source, step.first, step.last));
        }
    }
    let mut partition = Partition::by_accepts(states);
    while let Some(splitter) = partition.pending.pop() {
        let (start, end) = partition.bounds[splitter];
        let moves = partition.members[start..end].iter().flat_map(|&state| &incoming[state]);
        let mut moves: Vec<_> = moves.filter(|step| !partition.is_alone(step.0)).copied().collect();
        moves.sort();
        let mut groups = Groups::default();
        for moves in moves.chunk_by(|a, b| a.0 == b.0) {
            let runs = moves.chunk_by(|a, b| a.2 + 1 == b.1);
            let letters = runs.flat_map(|run| [run[0].1, run[run.len() - 1].2]);
            let source = moves[0].0;
            let mut key = vec![partition.block[source]];
            key.extend(letters.map(|letter| letter as usize));
            groups.entry(key).or_default().push(source);
        }
        for group in groups.into_values() {
            partition.split(&group);
        }
    }
    partition
}
