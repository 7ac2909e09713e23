//! Finds the rules that lead back to themselves in a way that no engine, or not `ll`, can follow.
//!
//! Rules that lead to each other are one fault, shown by a shortest cycle.

use xebnf::image::RuleId;

use super::Facts;
use crate::base::graph;
use crate::grammar::{ExprId, Needs, Shape, Vertex};

pub(super) struct Cycle {
    /// All the rules that lead to each other.
    pub rules: Vec<RuleId>,
    /// The names that make up one cycle: each is written in the rule that the one before names.
    pub uses: Vec<ExprId>,
}

impl Facts<'_> {
    /// The rules that have no finite text by their own fault.
    pub(super) fn endless(self) -> Vec<Cycle> {
        if self.grammar.rule_ids().all(|rule| self.is_finite(self.grammar.vertex_of(rule))) {
            return Vec::new();
        }
        let mut edges = self.edges(|vertex| match self.grammar.needs(vertex) {
            Needs::All(mut parts) | Needs::Any(mut parts) if !self.is_finite(vertex) => {
                parts.retain(|&part| !self.is_finite(part));
                parts
            }
            _ => Vec::new(),
        });
        // Mends one component after the other, to see which come right once those below them are.
        let (users, mut waiting) = self.grammar.dependencies();
        let mut mended = vec![false; users.len()];
        let mut work: Vec<_> = (0..users.len()).filter(|&vertex| self.is_finite(vertex)).collect();
        for component in graph::components(&edges) {
            while let Some(vertex) = work.pop() {
                if std::mem::replace(&mut mended[vertex], true) {
                    continue;
                }
                for user in users[vertex].iter().map(|&user| user as usize) {
                    waiting[user] = waiting[user].saturating_sub(1);
                    work.extend((waiting[user] == 0).then_some(user));
                }
            }
            for vertex in component.into_iter().map(|vertex| vertex as usize) {
                if mended[vertex] {
                    edges[vertex].clear();
                } else {
                    work.push(vertex);
                }
            }
        }
        self.cycles(&edges)
    }

    /// The rules that can derive themselves alone, and are not endless.
    pub(super) fn cyclic(self) -> Vec<Cycle> {
        self.cycles(&self.edges(|vertex| {
            let mut solid = match self.grammar.needs(vertex) {
                _ if !self.is_finite(vertex) => return Vec::new(),
                Needs::All(parts) => parts,
                _ => Vec::new(),
            };
            solid.retain(|&part| !self.sets.nullable_at(part));
            match solid.len() {
                0 => self.grammar.below(vertex),
                1 => solid,
                _ => Vec::new(),
            }
        }))
    }

    /// The rules that can begin with themselves, other than by direct left recursion.
    pub(super) fn left_recursive(self) -> Vec<Cycle> {
        let mut edges = self.edges(|vertex| self.sets.corners(self.grammar, vertex));
        for rule in self.grammar.rule_ids() {
            for alternative in &self.grammar[rule].alternatives {
                if self.grammar.left_recursive_tail(rule, alternative).is_some() {
                    edges[self.grammar.unlabelled(alternative.body).index()].remove(0);
                }
            }
        }
        self.cycles(&edges)
    }

    pub(super) fn is_finite(self, vertex: Vertex) -> bool {
        self.shortest.at(vertex).is_some()
    }

    pub(super) fn edges(self, successors: impl Fn(Vertex) -> Vec<Vertex>) -> Vec<Vec<u32>> {
        let each = |vertex| successors(vertex).into_iter().map(|next| next as u32).collect();
        (0..self.grammar.vertex_count()).map(each).collect()
    }

    fn cycles(self, edges: &[Vec<u32>]) -> Vec<Cycle> {
        let names_rule = |&expr: &ExprId| {
            matches!(self.grammar.exprs.get(expr.index()).map(|e| &e.shape), Some(Shape::Rule(_)))
        };
        let each = |(members, cycle): (Vec<u32>, Vec<u32>)| Cycle {
            rules: members.iter().filter_map(|&v| self.grammar.rule_at(v as usize)).collect(),
            uses: cycle.into_iter().map(ExprId).filter(names_rule).collect(),
        };
        graph::cycles(edges).into_iter().map(each).collect()
    }
}
