//! Shortest texts in the form that recovery reads: for an expression, and from a step to the end of
//! its unit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::{Way, WayId};

use super::{Step, StepId, Steps, Store};
use crate::analysis::Analysed;
use crate::base::collections::Numbering;
use crate::grammar::{ExprId, Needs, Shape, Vertex};

pub(crate) struct Ways<'g> {
    analysed: Analysed<'g>,
    /// Those that have been stored; the inner `None` is the empty text.
    of_vertices: Vec<Option<Option<WayId>>>,
    of_steps: Vec<Option<Option<WayId>>>,
    remainders: Vec<Option<Remainder>>,
}

/// The shortest way from a step to an end.
#[derive(Clone, Copy)]
pub(crate) struct Remainder {
    pub length: u32,
    pub end: StepId,
    /// What is matched first, if anything, and the step after that.
    first: Option<(Option<Vertex>, StepId)>,
}

impl<'g> Ways<'g> {
    /// `onward` gives the step after one of the engine's own, or none if that is an end.
    pub fn new<X>(
        analysed: Analysed<'g>,
        steps: &Steps<'g, X>,
        onward: impl Fn(&X) -> Option<StepId>,
    ) -> Self {
        let mut before = vec![Vec::new(); steps.len()];
        let mut remainders = vec![None; steps.len()];
        let mut ready = Vec::new();
        for step in (0..steps.len()).map(StepId::new) {
            let mut edge = |matched, next: StepId| before[next.index()].push((matched, step));
            match &steps[step] {
                &Step::Token { expr, next, .. } => edge(Some(expr.index()), next),
                &Step::Call { unit, next, .. } => {
                    edge(Some(analysed.grammar.vertex_of_unit(unit)), next)
                }
                Step::Fork { arms, exit } => exit
                    .iter()
                    .chain(arms.iter().map(|arm| &arm.1))
                    .for_each(|&next| edge(None, next)),
                Step::Own(own) => match onward(own) {
                    Some(next) => edge(None, next),
                    None => ready.push((0, step, step, None)),
                },
            }
        }
        // Dijkstra's algorithm, backwards. Of equal ways, that to the earliest end is taken.
        let mut queue: BinaryHeap<_> = ready.into_iter().map(Reverse).collect();
        while let Some(Reverse((length, end, step, first))) = queue.pop() {
            if remainders[step.index()].is_some() {
                continue;
            }
            remainders[step.index()] = Some(Remainder { length, end, first });
            for &(matched, earlier) in
                before[step.index()].iter().filter(|edge| remainders[edge.1.index()].is_none())
            {
                let cost = matched.map_or(0, |vertex| {
                    analysed.shortest.at(vertex).map_or(u32::MAX, |text| text.cost())
                });
                queue.push(Reverse((
                    length.saturating_add(cost),
                    end,
                    earlier,
                    Some((matched, step)),
                )));
            }
        }
        Self {
            analysed,
            of_vertices: vec![None; analysed.grammar.vertex_count()],
            of_steps: vec![None; steps.len()],
            remainders,
        }
    }

    pub fn remainder(&self, step: StepId) -> Option<Remainder> {
        self.remainders[step.index()]
    }

    pub fn of_step(&mut self, store: &mut Store, mut step: StepId) -> Option<WayId> {
        let mut path = Vec::new();
        while let (None, Some((matched, next))) =
            (self.of_steps[step.index()], self.remainder(step).and_then(|rest| rest.first))
        {
            path.push((step, matched));
            step = next;
        }
        let mut way = self.of_steps[step.index()].flatten();
        for (step, matched) in path.into_iter().rev() {
            let first = matched.and_then(|vertex| self.of_vertex(store, vertex));
            way = join(store, first, way);
            self.of_steps[step.index()] = Some(way);
        }
        way
    }

    pub fn of_expr(&mut self, store: &mut Store, expr: ExprId) -> Option<WayId> {
        self.of_vertex(store, expr.index())
    }

    fn of_vertex(&mut self, store: &mut Store, goal: Vertex) -> Option<WayId> {
        let Analysed { grammar, shortest, .. } = self.analysed;
        let mut pending = vec![goal];
        while let Some(&vertex) = pending.last() {
            if self.of_vertices[vertex].is_some() {
                pending.pop();
                continue;
            }
            let parts = match grammar.needs(vertex) {
                Needs::Token => Vec::new(),
                Needs::All(parts) => parts,
                Needs::Any(parts) => {
                    parts.get(shortest.best_at(vertex)).copied().into_iter().collect()
                }
            };
            let waiting = pending.len();
            pending.extend(parts.iter().filter(|&&part| self.of_vertices[part].is_none()));
            if pending.len() == waiting {
                self.of_vertices[vertex] =
                    Some(match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
                        Some(&Shape::Token(token)) => {
                            Some(WayId(store.ways.add(Way::Token(token))))
                        }
                        _ => parts.iter().rfold(None, |way, &part| {
                            join(store, self.of_vertices[part].flatten(), way)
                        }),
                    });
            }
        }
        self.of_vertices[goal].flatten()
    }
}

fn join(store: &mut Store, first: Option<WayId>, second: Option<WayId>) -> Option<WayId> {
    match (first, second) {
        (Some(first), Some(second)) => Some(WayId(store.ways.add(Way::Both(first, second)))),
        _ => first.or(second),
    }
}
