//! Turns an automaton into an expression, by taking out one state after another (Brzozowski and
//! McCluskey 1963). The state that adds the least goes first.

use std::collections::{BTreeMap, BTreeSet};

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::automaton::Edges;
use crate::base::collections::grouped;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;

const MOST_ELEMENTS: usize = 50_000;
const FEW_RANGES: usize = 8;

/// The expression would be past a limit.
pub(in super::super) struct TooLarge;

/// The steps that are left for one expression.
pub(super) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(steps).ok_or(TooLarge)?;
        Ok(())
    }
}

/// An expression, with the number of its elements and its depth.
#[derive(Clone)]
struct Piece {
    expr: Expr,
    size: usize,
    depth: usize,
}

/// By state, what leads on to which other; and the states that lead to it.
struct Graph {
    out: Vec<BTreeMap<usize, Piece>>,
    sources: Vec<BTreeSet<usize>>,
}

/// The texts that lead from the first state to one that accepts, if there are any.
pub(super) fn expression(
    edges: &[Edges],
    accepts: &[bool],
    span: Span,
    budget: &mut Budget,
) -> Result<Option<Expr>, TooLarge> {
    let (entry, exit) = (edges.len(), edges.len() + 1);
    let mut graph =
        Graph { out: vec![BTreeMap::new(); exit + 1], sources: vec![BTreeSet::new(); exit + 1] };
    let leaf = |shape| Piece { expr: Expr { shape, span }, size: 1, depth: 0 };
    let class =
        |set: Set| Piece { size: 1 + set.ranges().len() / FEW_RANGES, ..leaf(Shape::Chars(set)) };
    let mut shared = BTreeMap::new();
    graph.add(entry, 0, leaf(Shape::EMPTY));
    for (state, edges) in edges.iter().enumerate() {
        for (target, ranges) in
            grouped(edges.iter().map(|edge| (edge.2, characters::range(edge.0, edge.1))).collect())
        {
            let mut set = Set::new(ranges.iter().flat_map(Set::iter).copied());
            // Many states differ in a few letters and share the rest of Unicode, which gets a state of its own.
            if let Some(rest) = set
                .ranges()
                .get(set.ranges().partition_point(|it| it.start().is_ascii())..)
                .filter(|it| it.len() > FEW_RANGES)
            {
                let rest = Set::new(rest.iter().copied());
                let between =
                    *shared.entry((rest.ranges().to_vec(), target)).or_insert_with(|| {
                        graph.out.push(BTreeMap::new());
                        graph.sources.push(BTreeSet::new());
                        graph.add(graph.out.len() - 1, target, class(rest.clone()));
                        graph.out.len() - 1
                    });
                graph.add(state, between, leaf(Shape::EMPTY));
                set.difference(&rest);
            }
            if !set.ranges().is_empty() {
                graph.add(state, target, class(set));
            }
        }
        if accepts[state] {
            graph.add(state, exit, leaf(Shape::EMPTY));
        }
    }
    let (mut left, mut growth) = (Vec::from_iter((0..entry).chain(exit + 1..graph.out.len())), 0);
    while let Some((cost, index)) = left.iter().map(|&state| graph.cost(state)).zip(0..).min() {
        budget.spend(left.len())?;
        growth += cost;
        if growth > MOST_ELEMENTS {
            return Err(TooLarge);
        }
        graph.remove(left.remove(index), budget)?;
    }
    Ok(graph.out[entry].remove(&exit).map(|piece| piece.expr))
}

impl Graph {
    fn add(&mut self, from: usize, to: usize, piece: Piece) {
        let piece = match self.out[from].remove(&to) {
            Some(other) => other.or(piece),
            None => piece,
        };
        self.out[from].insert(to, piece);
        self.sources[to].extend((from != to).then_some(from));
    }

    /// How many elements are copied when a state is taken out.
    fn cost(&self, state: usize) -> usize {
        let own = self.out[state].get(&state).map_or(0, |piece| piece.size);
        let (ins, outs) = (self.sources[state].len(), self.out[state].len() - usize::from(own > 0));
        let before: usize =
            self.sources[state].iter().map(|&from| self.out[from][&state].size).sum();
        let after = self.out[state].values().map(|piece| piece.size).sum::<usize>() - own;
        before * outs.saturating_sub(1)
            + after * ins.saturating_sub(1)
            + own * (ins * outs).saturating_sub(1)
    }

    fn remove(&mut self, state: usize, budget: &mut Budget) -> Result<(), TooLarge> {
        let mut out = std::mem::take(&mut self.out[state]);
        let own = out.remove(&state).map(|piece| piece.repeated("Many"));
        out.keys().for_each(|&to| _ = self.sources[to].remove(&state));
        for from in std::mem::take(&mut self.sources[state]) {
            let Some(before) = self.out[from].remove(&state) else { continue };
            let before = own.iter().cloned().fold(before, Piece::then);
            for (&to, after) in &out {
                let piece = before.clone().then(after.clone());
                budget.spend(piece.size)?;
                if piece.depth + 2 >= MAX_NESTING {
                    return Err(TooLarge);
                }
                self.add(from, to, piece);
            }
        }
        Ok(())
    }
}

impl Piece {
    fn repeated(self, head: &'static str) -> Self {
        let span = self.expr.span;
        Self {
            expr: Expr { shape: Shape::Repeat(head, self.expr.into()), span },
            size: self.size + 1,
            depth: self.depth + 2,
        }
    }

    fn then(self, next: Self) -> Self {
        let (span, size, depth) =
            (self.expr.span, self.size + next.size, self.depth.max(next.depth));
        let parts =
            |expr: Expr| if let Shape::Sequence(parts) = expr.shape { parts } else { vec![expr] };
        let parts = [self.expr, next.expr].into_iter().flat_map(parts).collect();
        Self { expr: Expr::joined(Shape::Sequence, parts, span), size, depth }
    }

    fn or(self, other: Self) -> Self {
        match (self, other) {
            (empty, other) | (other, empty) if empty.expr.is_empty() => other.repeated("Opt"),
            (one, other) => {
                let (span, size) = (one.expr.span, one.size + other.size);
                let depth =
                    |it: &Self| it.depth + usize::from(!matches!(it.expr.shape, Shape::Choice(_)));
                let depth = depth(&one).max(depth(&other));
                let arms = [one.expr, other.expr].into_iter().flat_map(Expr::into_arms).collect();
                Self { expr: Expr { shape: Shape::Choice(arms), span }, size, depth }
            }
        }
    }
}
