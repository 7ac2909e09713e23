//! Picks the quickest sure way to find a field's children at run time.
//!
//! Positions come from the pattern of the node's kind, which is over its children as the engine makes
//! them. The runtime checks a child's kind before it trusts a position, so a child that may be inside
//! a hidden node can have one too.

use xebnf::image::{Image, LabelId, LabelStep, NodeKindId, NodeRole};
use xebnf::typed::support::Route;

use super::fields::Arity;

/// The runtime passes the children before a position one by one.
const MOST_PASSED: u8 = 8;

/// The children that a field is to have.
pub(super) struct Wanted<'a> {
    pub label: Option<LabelId>,
    /// Sorted.
    pub kinds: &'a [u32],
    pub arity: Arity,
    /// No other child of the node has one of those kinds.
    pub is_known_by_kind: bool,
}

pub(super) fn route(image: &Image, owner: NodeKindId, wanted: &Wanted<'_>) -> Route {
    let label = wanted.label.map(|label| label.0);
    let pattern = Pattern { image, steps: &image.nodes[owner.index()].labelling };
    let by_position = || match pattern.position(wanted) {
        Some(position) if pattern.has_only_tokens(position) => Some(Route::Token(position, label)),
        Some(position @ (0 | 1)) => Some(Route::At(position, label)),
        _ if pattern.is_last(wanted) => Some(Route::Last(label)),
        position => Some(Route::At(position?, label)),
    };
    let is_one = wanted.arity == Arity::One && !pattern.steps.is_empty();
    let by_position = is_one.then(by_position).flatten();
    let by_kind = || match wanted.is_known_by_kind {
        true if wanted.kinds[0] as usize >= image.tokens.len() => Some(Route::NodeKind),
        true => Some(Route::Kind),
        false => Some(Route::After(pattern.prefix(wanted)?, label)),
    };
    by_position.or_else(by_kind).unwrap_or(Route::Label(label))
}

struct Pattern<'a> {
    image: &'a Image,
    steps: &'a [LabelStep],
}

impl Pattern<'_> {
    /// The position at which every match has the field's child.
    fn position(&self, wanted: &Wanted<'_>) -> Option<u8> {
        let mut steps = self.closure(vec![0]);
        (0..=MOST_PASSED).find(|_| {
            let is_found = self.all_give_it(&steps, wanted);
            steps = self.onward(&steps);
            is_found
        })
    }

    /// Whether the children up to this position are always tokens.
    fn has_only_tokens(&self, position: u8) -> bool {
        let is_token = |&step: &u32| match self.steps[step as usize] {
            LabelStep::Child { kinds, .. } => self.image.sets[kinds.index()]
                .iter()
                .all(|&it| (it as usize) < self.image.tokens.len()),
            _ => false,
        };
        let by_position =
            std::iter::successors(Some(self.closure(vec![0])), |it| Some(self.onward(it)));
        by_position.take(usize::from(position) + 1).all(|steps| steps.iter().all(is_token))
    }

    /// How many children come before the field's first, if all later ones of its kinds are its own.
    fn prefix(&self, wanted: &Wanted<'_>) -> Option<u8> {
        let mut steps = self.steps.first().map(|_| self.closure(vec![0]))?;
        let any_gives_it =
            |steps: &[u32]| steps.iter().any(|&step| self.all_give_it(&[step], wanted));
        let count = (0..=MOST_PASSED).find(|_| {
            let is_found = any_gives_it(&steps);
            if !is_found {
                steps = self.onward(&steps);
            }
            is_found
        })?;
        let reached = self.reached(steps, |step| match &self.steps[step as usize] {
            LabelStep::Child { next, .. } => std::slice::from_ref(next),
            LabelStep::Fork(arms) => arms,
            LabelStep::End => &[],
        });
        // A hidden node may hold anything, under any label.
        let is_foreign = |kind: &u32| {
            let node = (*kind as usize).checked_sub(self.image.tokens.len());
            wanted.kinds.binary_search(kind).is_ok()
                || node.is_some_and(|node| self.image.nodes[node].role == NodeRole::Hidden)
        };
        let is_harmless = |step: &LabelStep| match *step {
            LabelStep::Child { kinds, label, .. } => {
                let kinds = &self.image.sets[kinds.index()];
                let is_wanted = |kind: &u32| wanted.kinds.binary_search(kind).is_ok();
                kinds
                    .iter()
                    .all(|kind| !is_foreign(kind) || label == wanted.label && is_wanted(kind))
            }
            _ => true,
        };
        self.steps.iter().zip(reached).all(|(step, is)| !is || is_harmless(step)).then_some(count)
    }

    fn is_last(&self, wanted: &Wanted<'_>) -> bool {
        let mut forks = vec![Vec::new(); self.steps.len()];
        for (fork, step) in (0..).zip(self.steps) {
            if let LabelStep::Fork(arms) = step {
                arms.iter().for_each(|&arm| forks[arm as usize].push(fork));
            }
        }
        let all = 0..self.steps.len() as u32;
        let ends = all.clone().filter(|&step| self.steps[step as usize] == LabelStep::End);
        let can_end = self.reached(ends.collect(), |step| &forks[step as usize]);
        let is_last = |step: &u32| self.next(*step).is_some_and(|next| can_end[next as usize]);
        self.all_give_it(&all.filter(is_last).collect::<Vec<_>>(), wanted)
    }

    /// Whether each of these steps matches the field's child, or a hidden node with that inside.
    fn all_give_it(&self, steps: &[u32], wanted: &Wanted<'_>) -> bool {
        let gives_it = |&step: &u32| match self.steps[step as usize] {
            LabelStep::Child { kinds, label, .. } => {
                let is_wanted = |kind| wanted.kinds.binary_search(kind).is_ok();
                label == wanted.label && self.image.sets[kinds.index()].iter().any(is_wanted)
            }
            _ => false,
        };
        !steps.is_empty() && steps.iter().all(gives_it)
    }

    /// The steps that can match the child after one that these match.
    fn onward(&self, steps: &[u32]) -> Vec<u32> {
        self.closure(steps.iter().filter_map(|&step| self.next(step)).collect())
    }

    fn next(&self, step: u32) -> Option<u32> {
        if let LabelStep::Child { next, .. } = self.steps[step as usize] {
            Some(next)
        } else {
            None
        }
    }

    /// The steps that forks lead to from these.
    fn closure(&self, from: Vec<u32>) -> Vec<u32> {
        let arms = |step: u32| match &self.steps[step as usize] {
            LabelStep::Fork(arms) => &arms[..],
            _ => &[],
        };
        let reached = (0..).zip(self.reached(from, arms));
        reached.filter(|&(step, is)| is && arms(step).is_empty()).map(|found| found.0).collect()
    }

    fn reached<'s>(&self, mut pending: Vec<u32>, onward: impl Fn(u32) -> &'s [u32]) -> Vec<bool> {
        let mut reached = vec![false; self.steps.len()];
        while let Some(step) = pending.pop() {
            if !std::mem::replace(&mut reached[step as usize], true) {
                pending.extend(onward(step));
            }
        }
        reached
    }
}
