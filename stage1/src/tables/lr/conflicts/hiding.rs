//! Finds whether hiding some rules would put a decision off, since they would be written in place.

use xebnf::image::{NonterminalId, RuleId};

use crate::analysis::Nonterminal;
use crate::base::collections::Set;
use crate::grammar::{Grammar, Shape};
use crate::tables::lr::Lr;

/// Hiding more would change the tree too much to be good advice.
const MOST: usize = 3;

/// The rules of the nonterminals that end at a conflict, or none unless all could be written in place.
pub(super) fn rules(lr: &Lr<'_>, ended: impl Iterator<Item = NonterminalId>) -> Vec<RuleId> {
    let grammar = lr.analysed.grammar;
    let rule = |nonterminal| match lr.items.wired.nonterminal(nonterminal) {
        Nonterminal::Rule(rule) => Some(rule),
        _ => None,
    };
    let mut rules: Vec<_> = ended.map(rule).collect::<Option<_>>().unwrap_or_default();
    rules.sort();
    rules.dedup();
    let can_hide = |&id: &RuleId| {
        let rule = &grammar[id];
        let is_marked = rule.alternatives.iter().any(|one| {
            one.precedence.is_some() || one.kind.is_some_and(|kind| grammar[kind].name != rule.name)
        });
        !(rule.hidden || rule.opaque || is_marked || recurs(grammar, id, &rules))
    };
    if rules.len() <= MOST && rules.iter().all(can_hide) { rules } else { Vec::new() }
}

/// Whether a rule leads back to itself through rules that are hidden, or would be.
fn recurs(grammar: &Grammar, rule: RuleId, hidden_too: &[RuleId]) -> bool {
    let (mut pending, mut seen) = (vec![grammar.vertex_of(rule)], Set::default());
    while let Some(vertex) = pending.pop() {
        match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(&Shape::Rule(used)) if used == rule => return true,
            Some(Shape::Rule(used)) if !grammar[*used].hidden && !hidden_too.contains(used) => {}
            _ => {
                pending.extend(grammar.below(vertex).into_iter().filter(|&part| seen.insert(part)))
            }
        }
    }
    false
}
