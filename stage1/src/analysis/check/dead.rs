//! Reports the rules and the parts of rules that settled conflicts leave without a match.
//!
//! Each engine finds its own [`Losses`]. What has lost here has lost for certain, but an engine
//! may overlook some.

use xebnf::image::RuleId;

use crate::analysis::sets::Sets;
use crate::diagnostic::catalogue::rules as catalogue;
use crate::diagnostic::{Code, Fault};
use crate::grammar::{ExprId, Grammar, Needs, Shape};

pub(crate) struct Losses {
    /// By expression, whether it never matches.
    pub dead: Vec<bool>,
    /// By expression, whether it is an option or a loop that only ever matches nothing.
    pub idle: Vec<bool>,
    /// By rule, whether the parser ever begins it. If not, the fault lies with those that name it.
    pub begun: Vec<bool>,
}

impl Losses {
    pub fn none(grammar: &Grammar) -> Self {
        let exprs = vec![false; grammar.exprs.len()];
        Self { dead: exprs.clone(), idle: exprs, begun: vec![true; grammar.rules.len()] }
    }

    pub fn faults(mut self, grammar: &Grammar, sets: &Sets) -> Vec<Fault> {
        // Parts come before what they are part of.
        for expr in grammar.expr_ids().filter(|&expr| !grammar[expr].shape.parts().is_empty()) {
            // A member that can be empty is left out of its group, with no match of its own.
            let is_group = matches!(grammar[expr].shape, Shape::AnyOrder { .. });
            let is_dead =
                |&part: &usize| self.dead[part] && !(is_group && sets.nullable(ExprId::new(part)));
            self.dead[expr.index()] |= match grammar.needs(expr.index()) {
                Needs::All(parts) => parts.iter().any(is_dead),
                Needs::Any(parts) => parts.iter().all(is_dead),
                Needs::Token => false,
            };
        }
        let is_dead = |rule: RuleId| {
            let mut alternatives = grammar[rule].alternatives.iter();
            self.begun[rule.index()] && alternatives.all(|one| self.dead[one.body.index()])
        };
        let dead_rules: Vec<_> = grammar.rule_ids().map(is_dead).collect();
        // A part that names a dead rule only echoes it.
        let mut echoes = vec![false; grammar.exprs.len()];
        for (index, expr) in grammar.exprs.iter().enumerate() {
            echoes[index] = match expr.shape {
                Shape::Rule(named) => named != expr.rule && dead_rules[named.index()],
                ref shape => shape.parts().iter().any(|part| echoes[part.index()]),
            };
        }

        let is_displaced = displaced(grammar, &dead_rules);
        let mut found = Vec::new();
        for rule in grammar.rule_ids().filter(|rule| self.begun[rule.index()]) {
            let bodies = grammar[rule].alternatives.iter().map(|one| one.body);
            if dead_rules[rule.index()] && is_displaced[rule.index()] {
                continue;
            } else if dead_rules[rule.index()] {
                let is_echo = bodies.clone().all(|body| echoes[body.index()]);
                found.push((rule, is_echo, catalogue::dead_rule(grammar, rule)));
                continue;
            }
            for part in self.outermost(grammar, bodies.collect()) {
                if !named(grammar, part)
                    .is_some_and(|it| dead_rules[it.index()] && is_displaced[it.index()])
                {
                    found.push((rule, echoes[part.index()], catalogue::dead_part(grammar, part)));
                }
            }
        }
        let has_cause = found.iter().any(|(_, is_echo, _)| !is_echo);
        found.retain(|&(rule, is_echo, _)| {
            !(is_echo && has_cause || grammar.allows(Code::NeverMatches, &[rule]))
        });
        found.into_iter().map(|(.., fault)| fault).collect()
    }

    fn outermost(&self, grammar: &Grammar, mut pending: Vec<ExprId>) -> Vec<ExprId> {
        let mut found = Vec::new();
        while let Some(expr) = pending.pop() {
            if self.dead[expr.index()] || self.idle[expr.index()] {
                found.push(expr);
            } else {
                let mut parts = grammar[expr].shape.parts();
                // A count repeats one part.
                parts.dedup();
                // The arms of `%any` are not written, so none of them can be removed.
                if matches!(grammar[expr].shape, Shape::Choice(_)) {
                    parts.retain(|&arm| grammar[arm].span != grammar[expr].span);
                }
                pending.extend(parts);
            }
        }
        found
    }
}

fn named(grammar: &Grammar, expr: ExprId) -> Option<RuleId> {
    if let Shape::Rule(rule) = grammar[expr].shape { Some(rule) } else { None }
}

/// By rule, whether it only ever stands as an arm beside a live rule that `%allow reduce-reduce`
/// names. The author has then chosen between the two, and the winner takes all of the loser's texts.
fn displaced(grammar: &Grammar, dead_rules: &[bool]) -> Vec<bool> {
    let mut other_uses = vec![0_usize; grammar.rules.len()];
    grammar
        .expr_ids()
        .filter_map(|expr| named(grammar, expr))
        .for_each(|it| other_uses[it.index()] += 1);
    grammar.starts.iter().for_each(|start| other_uses[start.0.index()] += 1);
    for vertex in 0..grammar.vertex_count() {
        if matches!(
            grammar.exprs.get(vertex).map(|expr| &expr.shape),
            None | Some(Shape::Choice(_))
        ) {
            let arms = grammar
                .below(vertex)
                .into_iter()
                .filter_map(|arm| named(grammar, ExprId::new(arm)));
            let wins = |rule: RuleId| {
                !dead_rules[rule.index()] && grammar.allows_by_name(Code::ReduceReduce, rule)
            };
            if arms.clone().any(wins) {
                arms.for_each(|rule| other_uses[rule.index()] -= 1);
            }
        }
    }
    other_uses.into_iter().map(|count| count == 0).collect()
}
