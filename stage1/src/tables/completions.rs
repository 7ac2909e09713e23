//! Shortest texts in the form that recovery reads: for an expression, and from a position to the end of
//! its nonterminal.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::{Completion, CompletionId};

use super::{Position, PositionId, Positions, Store};
use crate::analysis::Analysed;
use crate::base::collections::Numbering;
use crate::grammar::{ExprId, Needs, Shape, Vertex};

pub(crate) struct Completions<'g> {
    analysed: Analysed<'g>,
    /// Those that have been stored; the inner `None` is the empty text.
    of_vertices: Vec<Option<Option<CompletionId>>>,
    of_positions: Vec<Option<Option<CompletionId>>>,
    remainders: Vec<Option<Remainder>>,
}

/// The shortest way from a position to an end.
#[derive(Clone, Copy)]
pub(crate) struct Remainder {
    pub length: u32,
    pub end: PositionId,
    /// What is matched first, if anything, and the position after that.
    first: Option<(Option<Vertex>, PositionId)>,
}

impl<'g> Completions<'g> {
    /// `onward` gives the position after one of the engine's own, or none if that is an end.
    pub fn new<X>(
        analysed: Analysed<'g>,
        positions: &Positions<'g, X>,
        onward: impl Fn(&X) -> Option<PositionId>,
    ) -> Self {
        let mut before = vec![Vec::new(); positions.len()];
        let mut remainders = vec![None; positions.len()];
        let mut ready = Vec::new();
        for position in (0..positions.len()).map(PositionId::new) {
            let mut edge =
                |matched, next: PositionId| before[next.index()].push((matched, position));
            match &positions[position] {
                &Position::Token { expr, next, .. } => edge(Some(expr.index()), next),
                &Position::Call { nonterminal, next, .. } => {
                    edge(Some(analysed.grammar.vertex_of_nonterminal(nonterminal)), next)
                }
                Position::Fork { arms, exit } => {
                    let guard = positions.guard(position).map(ExprId::index);
                    exit.iter()
                        .chain(arms.iter().map(|arm| &arm.1))
                        .for_each(|&next| edge(guard, next))
                }
                Position::Own(own) => match onward(own) {
                    Some(next) => edge(None, next),
                    None => ready.push((0, position, position, None)),
                },
            }
        }
        // Dijkstra's algorithm, backwards. Of equal ways, that to the earliest end is taken.
        let mut queue: BinaryHeap<_> = ready.into_iter().map(Reverse).collect();
        while let Some(Reverse((length, end, position, first))) = queue.pop() {
            if remainders[position.index()].is_some() {
                continue;
            }
            remainders[position.index()] = Some(Remainder { length, end, first });
            for &(matched, earlier) in
                before[position.index()].iter().filter(|edge| remainders[edge.1.index()].is_none())
            {
                let cost = matched.map_or(0, |vertex| {
                    analysed.shortest.at(vertex).map_or(u32::MAX, |text| text.cost())
                });
                queue.push(Reverse((
                    length.saturating_add(cost),
                    end,
                    earlier,
                    Some((matched, position)),
                )));
            }
        }
        Self {
            analysed,
            of_vertices: vec![None; analysed.grammar.vertex_count()],
            of_positions: vec![None; positions.len()],
            remainders,
        }
    }

    pub fn remainder(&self, position: PositionId) -> Option<Remainder> {
        self.remainders[position.index()]
    }

    pub fn of_position(
        &mut self,
        store: &mut Store,
        mut position: PositionId,
    ) -> Option<CompletionId> {
        let mut path = Vec::new();
        while let (None, Some((matched, next))) = (
            self.of_positions[position.index()],
            self.remainder(position).and_then(|rest| rest.first),
        ) {
            path.push((position, matched));
            position = next;
        }
        let mut completion = self.of_positions[position.index()].flatten();
        for (position, matched) in path.into_iter().rev() {
            let first = matched.and_then(|vertex| self.of_vertex(store, vertex));
            completion = join(store, first, completion);
            self.of_positions[position.index()] = Some(completion);
        }
        completion
    }

    pub fn of_expr(&mut self, store: &mut Store, expr: ExprId) -> Option<CompletionId> {
        self.of_vertex(store, expr.index())
    }

    fn of_vertex(&mut self, store: &mut Store, goal: Vertex) -> Option<CompletionId> {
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
                            Some(CompletionId(store.completions.add(Completion::Token(token))))
                        }
                        _ => parts.iter().rfold(None, |completion, &part| {
                            join(store, self.of_vertices[part].flatten(), completion)
                        }),
                    });
            }
        }
        self.of_vertices[goal].flatten()
    }
}

fn join(
    store: &mut Store,
    first: Option<CompletionId>,
    second: Option<CompletionId>,
) -> Option<CompletionId> {
    match (first, second) {
        (Some(first), Some(second)) => {
            Some(CompletionId(store.completions.add(Completion::Both(first, second))))
        }
        _ => first.or(second),
    }
}
