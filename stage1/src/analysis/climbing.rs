//! Finds the tokens on which an operand of a rule that climbs must go on.
//!
//! In `a + b * c`, the operand `b` may end and leave `* c` to the rule outside it. That tree is never the
//! first, since the operand could have gone on. So it need not end before a token that can only begin
//! one of its own operators. Any other token is left to the order of trees: in `a BETWEEN b AND c`,
//! `b` must end although it could go on.

use xebnf::image::RuleId;

use super::Analysed;
use crate::base::collections::{Map, grouped};
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;

/// By instance of a rule that climbs, the tokens that can follow it only as one of its own operators.
pub fn owned_tokens(Analysed { grammar, sets, .. }: Analysed<'_>) -> Map<RuleId, TokenSet> {
    let climbing = grammar.rule_ids().filter(|&rule| grammar[rule].climbs);
    let families = grouped(climbing.map(|rule| (&grammar[rule].name, rule)).collect());
    let left_operands = |rule: RuleId| -> Vec<ExprId> {
        let tails = grammar[rule].alternatives.iter().filter(|one| {
            grammar
                .left_recursive_tail(rule, one)
                .is_some_and(|tail| !tail.iter().all(|&it| sets.nullable(it)))
        });
        tails.map(|one| grammar[one.body].shape.parts()[0]).collect()
    };
    let questions = families.into_iter().map(|(_, rules)| {
        let operands = rules.iter().flat_map(|&rule| left_operands(rule)).collect();
        (rules, operands)
    });
    let (questions, mut owned) = (Vec::from_iter(questions), Map::default());
    for ((rules, all), foreign) in questions.iter().zip(sets.follow_apart(grammar, &questions)) {
        for &rule in rules {
            // The copies of one operator in all instances are written at one place.
            let places =
                Vec::from_iter(left_operands(rule).into_iter().map(|own| grammar[own].span));
            let (mut own, mut others) = (TokenSet::default(), foreign.clone());
            for &operand in all {
                let tokens =
                    if places.contains(&grammar[operand].span) { &mut own } else { &mut others };
                tokens.add(sets.follow_at(operand.index()));
            }
            owned.insert(rule, own.difference(&others));
        }
    }
    owned
}
