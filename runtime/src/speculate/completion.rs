//! Finds the shortest completion: the fewest tokens that lead from a stack to the end of a sentence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Fuel, Probe, Prober};
use crate::engine::Outcome;
use crate::image::{ActionId, CompletionId, Exit};

/// An exit that the completion shifts, and the members that its group had seen.
type Leg = (Exit, u64);

impl Prober<'_> {
    /// The tokens of a leg.
    pub fn completions(&self, (exit, seen): Leg) -> impl Iterator<Item = CompletionId> {
        let group = exit.group.map(|group| &self.program.image.tables.groups[group.index()]);
        let missing = group.into_iter().flat_map(move |group| {
            let members = group.members.iter().enumerate();
            members
                .filter(move |(index, _)| (group.required & !seen) >> index & 1 == 1)
                .filter_map(|(_, completion)| *completion)
        });
        exit.completion.into_iter().chain(missing)
    }

    /// The exits that end all constructs with the fewest tokens, by Dijkstra's algorithm. Under LL
    /// each state has just one.
    pub fn shortest_completion(&mut self, mut from: Probe, budget: Fuel) -> Option<Vec<Leg>> {
        from.rivals.clear();
        let (program, since) = (self.program, self.scratch.burnt);
        let start = (Exit { completion: None, group: None, action: ActionId::REJECT }, 0);
        // Each entry: the one before, the leg from it, and the probe after it unless that is the end.
        let mut reached = vec![(0, start, Some(from))];
        let mut queue = BinaryHeap::from([(Reverse(0_u64), 0)]);
        let mut visited = FxHashSet::default();
        while let Some((Reverse(length), index)) =
            queue.pop().filter(|_| self.scratch.burnt - since < budget)
        {
            let Some(probe) = reached[index].2.take() else {
                let path = std::iter::successors(Some(index), |&index| Some(reached[index].0));
                let mut legs: Vec<_> =
                    path.take_while(|&index| index > 0).map(|index| reached[index].1).collect();
                legs.reverse();
                return Some(legs);
            };
            if !visited.insert(probe.clone()) {
                continue;
            }
            let seen = self.mask(&probe).unwrap_or(0);
            for &exit in &program.state(probe.address).exits {
                let mut moved = probe.clone();
                let Ok(outcome) = self.exit(&mut moved, exit.action) else { continue };
                let longer = self
                    .completions((exit, seen))
                    .map(|completion| program.completion_length(completion))
                    .fold(length, u64::saturating_add);
                queue.push((Reverse(longer), reached.len()));
                reached.push((index, (exit, seen), (outcome == Outcome::Shifted).then_some(moved)));
            }
        }
        None
    }
}
