//! The deterministic automaton of one program, less the texts of some others.

use xebnf::image::recursive::{Matcher, OutOfSteps, Threads};

use super::super::characters;
use super::super::expression::Expr;
use super::super::{Read, Reader, start};
use super::eliminate::{self, Budget, TooLarge};
use super::program::Program;
use crate::base::collections::{Map, Numbering, Set, distinct};
use crate::base::source::Span;

const MOST_STATES: usize = 4_000;
const MOST_STEPS: usize = 20_000_000;

/// What may hold of the texts that lead to a state.
#[derive(Clone, Copy)]
pub(in super::super) enum Mark {
    Accepts,
    /// It accepts only if nothing follows.
    AcceptsAtEnd,
    /// A rule is inside itself, and the automaton does not go on.
    Recurs,
    /// It accepts, but only before the end of a context.
    AcceptsUnchecked,
}

/// By [`Mark`].
type Marks = [bool; 4];

/// Sorted and inclusive ranges of code points, each with its target.
pub(super) type Edges = Vec<(u32, u32, usize)>;

/// It begins in its first state.
pub(in super::super) struct Automaton {
    /// With their marks.
    states: Vec<(Edges, Marks)>,
    span: Span,
}

impl Automaton {
    /// None if it would be too large. Without `keeps_empty`, the empty text is taken out.
    pub fn of(
        reader: &mut Reader<'_>,
        programs: &[&Program],
        keeps_empty: bool,
    ) -> Read<Option<Self>> {
        // A rule that begins with itself would use up all the steps before its first character.
        if programs.iter().any(|program| program.first().is_none()) {
            return Ok(None);
        }
        let matchers = programs
            .iter()
            .map(|program| Matcher::new(&program.instructions, MOST_STEPS / programs.len()));
        let mut matchers = Vec::from_iter(matchers);
        let states = explore(&mut matchers, keeps_empty).ok();
        let (left, span) =
            (matchers.iter().map(|it| it.steps_left).sum::<usize>(), programs[0].span);
        reader.work(MOST_STEPS - left, span)?;
        Ok(states.map(|states| Self { states, span }))
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.states.iter().any(|state| state.1[mark as usize])
    }

    /// The texts that lead to a state with this mark, if there are any.
    pub fn texts(
        &self,
        reader: &mut Reader<'_>,
        mark: Mark,
    ) -> Read<Result<Option<Expr>, TooLarge>> {
        let mut budget = Budget(MOST_STEPS);
        let texts = self.minimal(mark, &mut budget).and_then(|(edges, accepts)| {
            eliminate::expression(&edges, &accepts, self.span, &mut budget)
        });
        reader.work(MOST_STEPS - budget.0, self.span).map(|()| texts)
    }

    /// By state, whether it leads to one with this mark.
    fn live(&self, mark: Mark) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (state, (edges, _)) in (0..).zip(&self.states) {
            edges.iter().for_each(|edge| sources[edge.2].push(state));
        }
        let marked = (0..sources.len()).filter(|&at| self.states[at].1[mark as usize]);
        let mut is_live = vec![false; sources.len()];
        start::reached(&sources, marked.collect()).into_iter().for_each(|at| is_live[at] = true);
        is_live
    }

    /// Merges the states that no text tells apart (Moore 1956). None is left that leads to no mark.
    fn minimal(
        &self,
        mark: Mark,
        budget: &mut Budget,
    ) -> Result<(Vec<Edges>, Vec<bool>), TooLarge> {
        let is_live = self.live(mark);
        let size: usize = self.states.iter().map(|state| 1 + state.0.len()).sum();
        let (mut blocks, mut count) = (vec![0; self.states.len()], 1);
        loop {
            budget.spend(size)?;
            let mut distinct = Set::default();
            let block = |(edges, marks): &(Edges, Marks)| {
                let mut merged = Edges::new();
                for &(first, last, target) in edges.iter().filter(|edge| is_live[edge.2]) {
                    add_edge(&mut merged, (first, last, blocks[target]));
                }
                distinct.add((merged, marks[mark as usize])) as usize
            };
            let finer = Vec::from_iter(self.states.iter().map(block));
            if std::mem::replace(&mut count, distinct.len()) == distinct.len() {
                return Ok(distinct.into_iter().unzip());
            }
            blocks = finer;
        }
    }
}

fn explore(
    matchers: &mut [Matcher<'_>],
    keeps_empty: bool,
) -> Result<Vec<(Edges, Marks)>, OutOfSteps> {
    let start: Vec<Threads> =
        matchers.iter_mut().map(|it| it.start(0)).collect::<Result<_, _>>()?;
    let (mut found, mut states) = (Set::from_iter([(start, keeps_empty)]), Vec::new());
    while let Some((now, counts)) = found.get_index(states.len()).cloned() {
        if found.len() > MOST_STATES {
            return Err(OutOfSteps);
        }
        let accepts = now[0].accepts && !now[1..].iter().any(|threads| threads.accepts);
        let at_end = !accepts && matchers[0].step(&now[0], None)?.accepts;
        let recurs = matchers.iter().zip(&now).any(|(matcher, threads)| matcher.recurs(threads));
        let ranges =
            matchers.iter().zip(&now).flat_map(|(matcher, threads)| matcher.ranges(threads));
        let cuts = distinct(
            ranges.filter(|_| !recurs).flat_map(|(first, last)| [first, last + 1]).collect(),
        );
        let (mut edges, mut targets) = (Edges::new(), Map::default());
        for ends in cuts.windows(2) {
            let Some(c) =
                characters::range(ends[0], ends[1] - 1).iter().next().map(|it| it.start())
            else {
                continue;
            };
            let takers = Vec::from_iter(
                matchers.iter().zip(&now).flat_map(|(matcher, threads)| matcher.takers(threads, c)),
            );
            matchers[0].steps_left =
                matchers[0].steps_left.checked_sub(1 + takers.len() / 4).ok_or(OutOfSteps)?;
            if !targets.contains_key(&takers) {
                let next = matchers
                    .iter_mut()
                    .zip(&now)
                    .map(|(matcher, threads)| matcher.step(threads, Some(c)));
                let next: Vec<_> = next.collect::<Result<_, _>>()?;
                let is_alive = next[0].accepts || !next[0].is_over();
                targets.insert(takers.clone(), is_alive.then(|| found.add((next, true)) as usize));
            }
            if let Some(target) = targets[&takers] {
                add_edge(&mut edges, (ends[0], ends[1] - 1, target));
            }
        }
        states.push((
            edges,
            [accepts && counts, at_end && counts, recurs, accepts && !now[0].is_checked],
        ));
    }
    Ok(states)
}

fn add_edge(edges: &mut Edges, (first, last, target): (u32, u32, usize)) {
    match edges.last_mut() {
        Some(before) if (before.1 + 1, before.2) == (first, target) => before.1 = last,
        _ => edges.push((first, last, target)),
    }
}
