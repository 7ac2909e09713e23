//! Finds the faults of rules that hold whichever engine runs them.

use xebnf::image::RuleId;

use super::Facts;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::base::graph;
use crate::base::limits::MAX_ELEMENTS;
use crate::diagnostic::catalogue::rules as catalogue;
use crate::diagnostic::{Fault, Severity};
use crate::grammar::{ExprId, Grammar, Mark, Needs, Shape, Vertex};

pub(crate) fn rules(grammar: &Grammar, sets: &Sets, shortest: &Shortest, faults: &mut Vec<Fault>) {
    let facts = Facts { grammar, sets, shortest };
    faults.extend(facts.endless().iter().map(|cycle| catalogue::endless(grammar, &cycle.uses)));
    let cycles = facts.cyclic();
    let severity = if grammar.is_like_yacc() { Severity::Warning } else { Severity::Error };
    faults.extend(
        cycles.iter().map(|cycle| Fault { severity, ..catalogue::cyclic(grammar, &cycle.uses) }),
    );
    faults.extend(facts.too_many_empty_nodes());
    for expr in grammar.expr_ids() {
        let warnings = facts.around_empty(expr).into_iter();
        faults.extend(warnings.filter(|fault| !grammar.allows(fault.code, &[grammar[expr].rule])));
    }
}

impl Facts<'_> {
    /// The warnings for an option or a loop around what can be empty.
    fn around_empty(self, expr: ExprId) -> Vec<Fault> {
        let (grammar, span) = (self.grammar, self.grammar[expr].span);
        let empty = |part| self.sets.nullable(part);
        match grammar[expr].shape {
            Shape::Optional { body, most: 1 } if empty(body) => {
                vec![catalogue::needless_option(grammar, span, body)]
            }
            Shape::Optional { body, .. } | Shape::Loop { body, .. } if empty(body) => {
                vec![catalogue::empty_repeat(grammar, span, body)]
            }
            Shape::List { item, separator, .. } if empty(item) && empty(separator) => {
                vec![catalogue::empty_repeat(grammar, span, item)]
            }
            Shape::List { item, trailing: true, .. } if empty(item) => {
                vec![catalogue::needless_last_separator(grammar, span, item)]
            }
            Shape::AnyOrder { ref members, .. } => members
                .iter()
                .filter(|member| member.mark != Mark::Once && empty(member.body))
                .map(|member| {
                    catalogue::empty_repeat(grammar, grammar[member.body].span, member.body)
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Empty rules that double at each level would fill the memory without reading a token.
    fn too_many_empty_nodes(self) -> Option<Fault> {
        let edges = self.edges(|vertex| self.empty_parts(vertex));
        let mut nodes = vec![0_u64; edges.len()];
        let mut excess = None;
        graph::each_component(&edges, |component| {
            let vertex = component[0] as usize;
            let inside: u64 = edges[vertex].iter().map(|&part| nodes[part as usize]).sum();
            let count = inside + u64::from(self.grammar.rule_at(vertex).is_some());
            if count > MAX_ELEMENTS {
                excess.get_or_insert(vertex);
            } else {
                nodes[vertex] = count;
            }
        });
        let rule = &self.grammar[self.grammar.owner(excess?)];
        Some(catalogue::too_many_empty_nodes(&rule.name, MAX_ELEMENTS, rule.span))
    }

    /// What is entered when `vertex` matches the empty text.
    fn empty_parts(self, vertex: Vertex) -> Vec<Vertex> {
        let shape = self.grammar.exprs.get(vertex).map(|expr| &expr.shape);
        if !self.sets.nullable_at(vertex) || matches!(shape, Some(Shape::AnyOrder { .. })) {
            return Vec::new();
        }
        match self.grammar.needs(vertex) {
            Needs::Token => Vec::new(),
            Needs::All(parts) => parts,
            Needs::Any(arms) => {
                Vec::from_iter(arms.into_iter().find(|&a| self.sets.nullable_at(a)))
            }
        }
    }
}

/// The rules that can derive just themselves.
pub(crate) fn cyclic_rules(grammar: &Grammar, sets: &Sets, shortest: &Shortest) -> Vec<RuleId> {
    Facts { grammar, sets, shortest }.cyclic().into_iter().flat_map(|cycle| cycle.rules).collect()
}
