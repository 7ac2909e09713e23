//! The general way to label children: a search for the most preferred path through the pattern.

use crate::base::platform::prelude::*;
use crate::image::{LabelId, LabelStep};

/// Backtracks, but tries each step at most once at each child, so the work is linear in their number.
#[derive(Default)]
pub(super) struct Matcher {
    /// A bit for each child and step.
    tried: Vec<u64>,
    /// Steps still to try, each with the number of children matched before it.
    choices: Vec<(u32, usize)>,
    /// The steps that matched the children, on the present path and on the one that got furthest.
    path: Vec<u32>,
    furthest: Vec<u32>,
    labels: Vec<Option<LabelId>>,
}

impl Matcher {
    /// A label for each of `kinds`. The children of a broken node may not fit the pattern: it then
    /// goes as far as they do, and on from the next step that fits.
    pub fn label(
        &mut self,
        sets: &[Vec<u32>],
        steps: &[LabelStep],
        kinds: &[u32],
    ) -> &[Option<LabelId>] {
        self.tried.clear();
        self.tried.resize(((kinds.len() + 1) * steps.len()).div_ceil(64), 0);
        self.labels.clear();
        let mut start = 0;
        loop {
            let done = self.labels.len();
            self.search(sets, steps, kinds, start, done);
            let label = |step: &u32| {
                if let LabelStep::Child { label, .. } = steps[*step as usize] {
                    label
                } else {
                    None
                }
            };
            self.labels.extend(self.furthest.iter().map(label));
            let last = self.furthest.last().copied().unwrap_or(start) as usize;
            loop {
                let Some(&kind) = kinds.get(self.labels.len()) else { return &self.labels };
                let fits = |&step: &usize| matches!(steps[step], LabelStep::Child { kinds, .. } if sets[kinds.index()].binary_search(&kind).is_ok());
                if let Some(step) = (last + 1..steps.len()).chain(0..=last).find(fits) {
                    start = step as u32;
                    break;
                }
                self.labels.push(None);
            }
        }
    }

    /// Leaves in `furthest` the steps for the children from `first` on.
    fn search(
        &mut self,
        sets: &[Vec<u32>],
        steps: &[LabelStep],
        kinds: &[u32],
        start: u32,
        first: usize,
    ) {
        self.path.clear();
        self.furthest.clear();
        self.choices.clear();
        self.choices.push((start, first));
        // How much of `path` is also in `furthest`.
        let mut common = 0;
        while let Some((step, child)) = self.choices.pop() {
            let bit = child * steps.len() + step as usize;
            if self.tried[bit / 64] >> (bit % 64) & 1 == 1 {
                continue;
            }
            self.tried[bit / 64] |= 1 << (bit % 64);
            self.path.truncate(child - first);
            common = common.min(self.path.len());
            let complete = match &steps[step as usize] {
                LabelStep::End => child == kinds.len(),
                LabelStep::Fork(arms) => {
                    self.choices.extend(arms.iter().rev().map(|&arm| (arm, child)));
                    false
                }
                LabelStep::Child { kinds: set, next, .. } => {
                    if kinds
                        .get(child)
                        .is_some_and(|kind| sets[set.index()].binary_search(kind).is_ok())
                    {
                        self.path.push(step);
                        self.choices.push((*next, child + 1));
                    }
                    false
                }
            };
            if complete || self.path.len() > self.furthest.len() {
                self.furthest.truncate(common);
                self.furthest.extend_from_slice(&self.path[common..]);
                common = self.path.len();
            }
            if complete {
                return;
            }
        }
    }
}
