//! The quick way to label children: a pattern made deterministic, by the subset construction.
//!
//! A state is the set of steps that could match the next child. If all of them that do match it
//! have one label, that is its label, whichever path the matcher would prefer in the end.

use crate::base::platform::{FxHashMap, FxHashSet, prelude::*};
use crate::image::{LabelId, LabelStep};

/// How many steps the construction may look at. The states that it has not reached by then have
/// no answers.
const FUEL: usize = 1 << 18;

/// A state of an [`Automaton`], as the offset of its row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LabelState(u16);

impl LabelState {
    pub const START: Self = Self(0);
}

pub(crate) struct Automaton {
    /// For each kind, its column. Kinds that the same steps match share one.
    columns: Vec<u16>,
    transitions: Vec<Transition>,
    /// Rows of labels by the next child's column, each followed by the label for a last child.
    by_next: Vec<Option<Option<LabelId>>>,
    width: usize,
}

#[derive(Clone, Copy)]
enum Transition {
    Decided(LabelState, Option<LabelId>),
    /// The next child decides, in the row of `by_next` at this offset.
    ByNext(LabelState, u16),
    Unknown,
}

impl Automaton {
    /// `sets` are the image's, and `kinds` is how many kinds it has.
    #[cold]
    pub fn new(sets: &[Vec<u32>], kinds: usize, steps: &[LabelStep]) -> Self {
        let mut builder = Builder { sets, steps, fuel: FUEL };
        let (columns, samples) = builder.columns(kinds);
        let width = samples.len();
        let mut this = Self { columns, transitions: Vec::new(), by_next: Vec::new(), width };
        let mut states = vec![builder.closure(vec![0])];
        let mut rows = FxHashMap::from_iter([(states[0].clone(), 0)]);
        while let Some(state) = states.get(this.transitions.len() / width).cloned()
            && builder.fuel > 0
        {
            for &kind in &samples {
                let matches = builder.matches(&state, kind);
                let target = builder.closure(matches.iter().map(|found| found.1).collect());
                let row = *rows.entry(target).or_insert_with_key(|target| {
                    states.push(target.clone());
                    (states.len() - 1) * width
                });
                let transition = this.transition(&mut builder, &matches, &samples, row);
                this.transitions.push(transition.unwrap_or(Transition::Unknown));
            }
        }
        this
    }

    fn transition(
        &mut self,
        builder: &mut Builder<'_>,
        matches: &[Found],
        samples: &[u32],
        row: usize,
    ) -> Option<Transition> {
        let target = LabelState(row.try_into().ok()?);
        if let Some(label) = agreed(matches.iter()) {
            return Some(Transition::Decided(target, label));
        }
        let offset = self.by_next.len().try_into().ok().filter(|_| !matches.is_empty())?;
        let onward: Vec<_> = matches.iter().map(|found| builder.closure(vec![found.1])).collect();
        for next in samples.iter().copied().map(Some).chain([None]) {
            let goes_on = |(found, state): (_, &Vec<u32>)| {
                let ends =
                    || state.iter().any(|&step| builder.steps[step as usize] == LabelStep::End);
                next.map_or_else(ends, |kind| builder.matching(state, kind).next().is_some())
                    .then_some(found)
            };
            self.by_next.push(agreed(matches.iter().zip(&onward).filter_map(goes_on)));
            builder.burn(onward.iter().map(Vec::len).sum())?;
        }
        Some(Transition::ByNext(target, offset))
    }

    /// Moves `state` past a child of this kind and gives its label, or `None` if only the matcher
    /// can tell. `next` gives the kind of the child after it, if there is one.
    #[inline(always)]
    pub fn step(
        &self,
        state: &mut LabelState,
        kind: u32,
        next: impl FnOnce() -> Option<u32>,
    ) -> Option<Option<LabelId>> {
        let column = |kind: u32| self.columns.get(kind as usize).copied().map(usize::from);
        match *self.transitions.get(usize::from(state.0) + column(kind)?)? {
            Transition::Decided(target, label) => {
                *state = target;
                Some(label)
            }
            Transition::ByNext(target, row) => {
                *state = target;
                *self.by_next.get(usize::from(row) + next().map_or(Some(self.width), column)?)?
            }
            Transition::Unknown => None,
        }
    }
}

/// The label of a step that matches a child, and the step after it.
type Found = (Option<LabelId>, u32);

/// The label that all of these have, if there are any.
fn agreed<'a>(mut matches: impl Iterator<Item = &'a Found>) -> Option<Option<LabelId>> {
    let label = matches.next()?.0;
    matches.all(|other| other.0 == label).then_some(label)
}

struct Builder<'a> {
    sets: &'a [Vec<u32>],
    steps: &'a [LabelStep],
    fuel: usize,
}

impl Builder<'_> {
    fn burn(&mut self, fuel: usize) -> Option<()> {
        self.fuel = self.fuel.saturating_sub(fuel + 1);
        (self.fuel > 0).then_some(())
    }

    /// The column of each kind, and a kind of each column. Without fuel, no kind has a column.
    fn columns(&mut self, kinds: usize) -> (Vec<u16>, Vec<u32>) {
        let (mut parts, mut count) = (vec![0; kinds], 0);
        for step in self.steps {
            let LabelStep::Child { kinds: set, .. } = step else { continue };
            let (set, mut split) = (&self.sets[set.index()], FxHashMap::default());
            if self.burn(set.len() * 4).is_none() {
                return (Vec::new(), vec![0]);
            }
            for &kind in set {
                count += 1;
                parts[kind as usize] = *split.entry(parts[kind as usize]).or_insert(count);
            }
        }
        // The fuel keeps the number of parts within 16 bits.
        let (mut samples, mut columns) = (Vec::new(), FxHashMap::default());
        let column = |(kind, part): (u32, u32)| {
            *columns.entry(part).or_insert_with(|| {
                samples.push(kind);
                (samples.len() - 1) as u16
            })
        };
        ((0..).zip(parts).map(column).collect(), samples)
    }

    /// The steps that forks lead to from these, sorted.
    fn closure(&mut self, mut pending: Vec<u32>) -> Vec<u32> {
        let (mut seen, mut reached) = (FxHashSet::default(), Vec::new());
        while let Some(step) = pending.pop() {
            match &self.steps[step as usize] {
                _ if !seen.insert(step) => {}
                LabelStep::Fork(arms) => pending.extend(arms),
                _ => reached.push(step),
            }
        }
        self.burn(seen.len());
        reached.sort_unstable();
        reached
    }

    fn matching(&self, state: &[u32], kind: u32) -> impl Iterator<Item = Found> {
        state.iter().filter_map(move |&step| match self.steps[step as usize] {
            LabelStep::Child { kinds, label, next } => {
                self.sets[kinds.index()].binary_search(&kind).is_ok().then_some((label, next))
            }
            _ => None,
        })
    }

    /// Without fuel, nothing matches, and the transition is unknown.
    fn matches(&mut self, state: &[u32], kind: u32) -> Vec<Found> {
        self.burn(state.len()).map_or(Vec::new(), |()| self.matching(state, kind).collect())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::Matcher;
    use super::*;
    use crate::image::SetId;

    const KINDS: u32 = 4;

    fn pattern(random: &mut Rng) -> Vec<LabelStep> {
        let len = random.u32(2..10);
        let step = |_| match random.u8(..8) {
            0 => LabelStep::End,
            1..4 => LabelStep::Fork(vec![random.u32(..len), random.u32(..len)]),
            _ => LabelStep::Child {
                kinds: SetId(random.u32(1..1 << KINDS)),
                label: random.bool().then(|| LabelId(random.u16(..2))),
                next: random.u32(..len),
            },
        };
        (0..len).map(step).collect()
    }

    #[test]
    fn every_answer_is_the_matchers() {
        let set = |bits: u32| (0..KINDS).filter(|kind| bits >> kind & 1 == 1).collect();
        let sets: Vec<_> = (0..1 << KINDS).map(set).collect();
        let (random, mut answers, mut by_next) = (&mut Rng::with_seed(1), 0, 0);
        for _ in 0..3000 {
            let steps = pattern(random);
            let automaton = Automaton::new(&sets, KINDS as usize, &steps);
            for _ in 0..20 {
                let children: Vec<_> = (0..random.u8(..7)).map(|_| random.u32(..KINDS)).collect();
                let mut state = LabelState::START;
                let answer = |(index, &kind)| {
                    let mut asked = 0;
                    let next = || {
                        asked = 1;
                        children.get(index + 1_usize).copied()
                    };
                    automaton.step(&mut state, kind, next).inspect(|_| by_next += asked)
                };
                let dfa: Vec<_> = children.iter().enumerate().map_while(answer).collect();
                let general = Matcher::default().label(&sets, &steps, &children).to_vec();
                assert_eq!(dfa, general[..dfa.len()], "{children:?} in {steps:?}");
                answers += dfa.len();
            }
        }
        assert!(
            answers > 20_000 && by_next > 300,
            "{answers} answers, {by_next} by the next child"
        );
    }

    #[test]
    fn a_pattern_with_exponentially_many_states_is_cut_short() {
        let child = |set, next| LabelStep::Child { kinds: SetId(set), label: None, next };
        let mut steps = vec![LabelStep::Fork(vec![1, 2]), child(0, 0), child(1, 3)];
        steps.extend((4..44).map(|next| child(0, next)).chain([LabelStep::End]));
        let automaton = Automaton::new(&[vec![0, 1], vec![1]], 2, &steps);
        assert!(automaton.transitions.len() < FUEL);
        assert_eq!(automaton.step(&mut { LabelState::START }, 1, || None), Some(None));
    }
}
