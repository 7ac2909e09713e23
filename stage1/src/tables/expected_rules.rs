//! Chooses the rules by which messages name what could come.
//!
//! Takes each state's outermost rules. A start rule or one that can be empty says nothing to a
//! reader ("expected a chunk"), so the rules that it begins with stand in for it. The nearest rules
//! that have a `%name` are offered too.

use xebnf::image::{RuleId, State};

use crate::analysis::Analysed;
use crate::base::collections::Map;
use crate::base::collections::Set;

/// Keeps a long chain of rules from being walked once for each of them.
const MOST_VERTICES: usize = 200;

pub(super) fn refine(analysed: Analysed<'_>, states: &mut [State]) {
    let mut known = Map::default();
    for state in states {
        for rule in std::mem::take(&mut state.expected_rules) {
            state
                .expected_rules
                .extend(&*known.entry(rule).or_insert_with(|| stand_ins(analysed, rule)));
        }
        state.expected_rules.sort();
        state.expected_rules.dedup();
    }
}

fn stand_ins(Analysed { grammar, sets, .. }: Analysed<'_>, outermost: RuleId) -> Vec<RuleId> {
    let is_vague = |rule: RuleId| {
        sets.rule_nullable(rule) || rule == grammar.starts[0].0 && sets.rule_follow(rule).len() == 1
    };
    let (mut rules, mut seen) = (Vec::new(), Set::default());
    // Each vertex, and whether a rule above it is offered already.
    let mut pending = vec![(grammar.vertex_of(outermost), false)];
    while let Some((vertex, mut is_covered)) = pending.pop().filter(|_| seen.len() < MOST_VERTICES)
    {
        if sets.first_at(vertex).len() < 2 || !seen.insert(vertex) {
            continue;
        }
        if let Some(rule) = grammar.rule_at(vertex) {
            if grammar[rule].display.is_some() {
                rules.push(rule);
                continue;
            }
            if !is_covered && !is_vague(rule) {
                rules.push(rule);
                is_covered = true;
            }
        }
        pending.extend(sets.corners(grammar, vertex).into_iter().map(|part| (part, is_covered)));
    }
    rules
}
