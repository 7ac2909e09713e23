//! Shortest texts that lead to a place, or that begin with a token, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::TokenId;

use super::{Shortest, Text};
use crate::analysis::sets::Sets;
use crate::base::collections::Set;
use crate::grammar::{Grammar, Needs, Shape, Vertex};

impl Shortest {
    /// A shortest text from a start rule up to where `vertex` begins.
    pub fn prefix_to(&self, grammar: &Grammar, vertex: Vertex) -> Option<&Text> {
        self.prefixes.get_or_init(|| self.all_prefixes(grammar))[vertex].as_ref()
    }

    fn all_prefixes(&self, grammar: &Grammar) -> Vec<Option<Text>> {
        let mut prefixes = vec![None; grammar.vertex_count()];
        let starts = grammar.starts.iter().map(|&(rule, _)| grammar.vertex_of(rule));
        let mut heap: BinaryHeap<_> = starts.map(|at| Reverse((Text::default(), at))).collect();
        while let Some(Reverse((prefix, vertex))) = heap.pop() {
            if prefixes[vertex].is_some() {
                continue;
            }
            for (part, lead) in self.leads(grammar, vertex) {
                heap.push(Reverse((prefix.then(&lead), part)));
            }
            prefixes[vertex] = Some(prefix);
        }
        prefixes
    }

    /// The vertices directly below `vertex`, each with a shortest text before it in `vertex`.
    /// Those that come after something endless are left out.
    pub fn leads(&self, grammar: &Grammar, vertex: Vertex) -> Vec<(Vertex, Text)> {
        let shape = grammar.exprs.get(vertex).map(|expr| &expr.shape);
        let in_order = matches!(shape, Some(Shape::Sequence(_) | Shape::List { .. }));
        let mut lead = Some(Text::default());
        let each = |part| {
            let before = lead.clone()?;
            if in_order {
                lead = self.at(part).map(|text| before.then(text));
            }
            Some((part, before))
        };
        grammar.below(vertex).into_iter().map_while(each).collect()
    }

    /// A shortest text of `vertex` that begins with `token`. Each step is taken from `budget`.
    pub fn starting_with(
        &self,
        grammar: &Grammar,
        sets: &Sets,
        (vertex, token): (Vertex, TokenId),
        budget: &mut usize,
    ) -> Option<Text> {
        let mut seen = Set::default();
        let mut heap = BinaryHeap::from([Reverse((Text::default(), vertex))]);
        while let Some(Reverse((rest, vertex))) = heap.pop() {
            if !sets.first_at(vertex).contains(token) || !seen.insert(vertex) {
                continue;
            }
            let needed = match grammar.needs(vertex) {
                Needs::Token => return Some(self.at(vertex)?.then(&rest)),
                Needs::All(parts) => parts,
                Needs::Any(_) => Vec::new(),
            };
            for corner in sets.corners(grammar, vertex) {
                *budget = budget.checked_sub(1)?;
                if !sets.first_at(corner).contains(token) {
                    continue;
                }
                *budget = budget.saturating_sub(needed.len());
                // What stands before a corner can be empty, so the order of the others is right.
                let mut others = needed.clone();
                if let Some(place) = others.iter().position(|&other| other == corner) {
                    others.remove(place);
                }
                if let Some(after) = self.joined(others) {
                    heap.push(Reverse((after.then(&rest), corner)));
                }
            }
        }
        None
    }
}
