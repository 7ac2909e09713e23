//! Finds the shortest completion: the fewest tokens that lead from a stack to the end of a sentence.

use alloc::collections::BinaryHeap;
use core::cmp::Reverse;

use super::{FUEL_TO_REMEMBER, Fuel, Probe, Prober};
use crate::base::platform::{FxHashSet, prelude::*};
use crate::engine::Outcome;
use crate::image::{ActionId, Completion, CompletionId, Exit, TokenId};

/// The search settles its way for this many frames at a time, so that its memory does not grow with the stack.
const FRAMES_AT_A_TIME: usize = 64;

/// The end of one construct, on the way to the end of the sentence.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    pub exit: Exit,
    /// The members that its group had seen.
    seen: u64,
    /// The first token of the node that it ends, if the machine has that open.
    pub closes: Option<u32>,
}

impl Prober<'_> {
    /// The tokens of a leg.
    pub fn completions(&self, Leg { exit, seen, .. }: Leg) -> impl Iterator<Item = CompletionId> {
        let group = exit.group.map(|group| &self.program.image.tables.groups[group.index()]);
        let missing = group.into_iter().flat_map(move |group| {
            let members = group.members.iter().enumerate();
            members
                .filter(move |(index, _)| (group.required & !seen) >> index & 1 == 1)
                .filter_map(|(_, completion)| *completion)
        });
        exit.completion.into_iter().chain(missing)
    }

    /// A leg's tokens, up to the first that never comes. Says whether those are all.
    pub fn spell(&mut self, leg: Leg, tokens: &mut Vec<TokenId>, most: usize) -> bool {
        let mut completions: Vec<_> = self.completions(leg).collect();
        completions.reverse();
        while let Some(completion) = completions.pop() {
            self.scratch.burnt += 1;
            match self.program.image.tables.completions[completion.index()] {
                _ if tokens.len() >= most => return false,
                Completion::Both(first, second) => completions.extend([second, first]),
                Completion::Token(_) if self.program.completion_length(completion) > 1 => {
                    return false;
                }
                Completion::Token(token) => tokens.push(token),
            }
        }
        true
    }

    /// The next legs of a shortest completion, by Dijkstra's algorithm. Under LL each state has just one
    /// exit. It moves `from` past them, and leaves none there at the end, or if the burnt fuel reaches
    /// `deadline` first.
    pub fn next_legs(&mut self, from: &mut Option<Probe>, deadline: Fuel) -> Option<Vec<Leg>> {
        let (program, mut start) = (self.program, from.take()?);
        start.rivals.clear();
        let depth = start.depth();
        let exit = Exit { completion: None, group: None, action: ActionId::REJECT };
        // Each entry: the one before, the leg from it, and the probe after it unless that is the end.
        let mut reached = vec![(0, Leg { exit, seen: 0, closes: None }, Some(start))];
        let mut queue = BinaryHeap::from([(Reverse(0_u64), 0)]);
        let mut visited = FxHashSet::default();
        while let Some((Reverse(length), index)) =
            queue.pop().filter(|_| self.scratch.burnt < deadline)
        {
            *from = reached[index].2.take();
            let Some(probe) = from.take_if(|probe| probe.depth() + FRAMES_AT_A_TIME > depth) else {
                let path = core::iter::successors(Some(index), |&index| Some(reached[index].0));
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
                let Ok((outcome, closes)) = self.exit(&mut moved, exit.action) else { continue };
                let leg = Leg { exit, seen, closes };
                let lengths =
                    self.completions(leg).map(|completion| program.completion_length(completion));
                queue.push((Reverse(lengths.fold(length, u64::saturating_add)), reached.len()));
                reached.push((index, leg, (outcome == Outcome::Shifted).then_some(moved)));
                self.scratch.burnt += FUEL_TO_REMEMBER;
            }
        }
        None
    }
}
