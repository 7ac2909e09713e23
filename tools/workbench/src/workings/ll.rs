//! LL's productions and its table, in the form that textbooks give them.
//!
//! The loop that stands for a rule's left recursion is a rule of its own here, `e'`.

use std::slice;
use xebnf_compiler::internals::view::Phraser;

use rustc_hash::FxHashSet;
use xebnf::image::{NodeKindId, RuleId};

use super::{Action, Production, State};
use xebnf_compiler::internals::Sets;
use xebnf_compiler::internals::TokenSet;
use xebnf_compiler::internals::grammar::{ExprId, Grammar, Shape};

/// The elements of an alternative, and its node.
type Arm<'g> = (&'g [ExprId], Option<NodeKindId>);

/// A rule's alternatives that begin it, and the rests of those that go on with it.
fn arms(grammar: &Grammar, rule: RuleId) -> [Vec<Arm<'_>>; 2] {
    let [mut heads, mut tails] = [Vec::new(), Vec::new()];
    for alternative in &grammar[rule].alternatives {
        match grammar.left_recursive_tail(rule, alternative) {
            Some(tail) => tails.push((tail, alternative.kind)),
            None => heads.push((slice::from_ref(&alternative.body), alternative.kind)),
        }
    }
    [heads, tails]
}

pub(super) fn productions(phraser: Phraser<'_>) -> Vec<Production> {
    let (grammar, mut productions) = (phraser.grammar, Vec::new());
    for rule in grammar.rule_ids() {
        let ([heads, tails], name) = (arms(grammar, rule), &grammar[rule].name);
        let repeat = if tails.is_empty() { String::new() } else { format!(" {name}'*") };
        for (arms, prime, after) in [(heads, "", &*repeat), (tails, "'", "")] {
            productions.extend(arms.into_iter().map(|(elements, kind)| {
                let body = phraser.phrase(elements, &[]);
                let is_loose =
                    matches!(grammar[elements[0]].shape, Shape::Choice(_)) && !after.is_empty();
                Production {
                    rule: format!("{name}{prime}"),
                    body: if is_loose { format!("( {body} ){after}") } else { body + after },
                    kind: kind.map(|kind| grammar[kind].name.clone()),
                }
            }));
        }
    }
    productions
}

/// What to do next, and the tokens on which it can be meant.
type Prediction = (Action, TokenSet);

pub(super) fn decisions(phraser: Phraser<'_>, sets: &Sets) -> Vec<State> {
    let grammar = phraser.grammar;
    let (mut rows, mut number) = (Vec::new(), 0);
    let does = |does: &str| Action { does: does.into(), ..Action::default() };
    for rule in grammar.rule_ids() {
        let ([heads, tails], name) = (arms(grammar, rule), &grammar[rule].name);
        let mut predicted = |arms: Vec<Arm<'_>>, follow: &TokenSet| {
            let numbered = arms.into_iter().map(|(elements, _)| {
                number += 1;
                (Action { production: Some(number), ..does("predict") }, elements)
            });
            predictions(sets, numbered.collect(), follow)
        };
        let has_tails = !tails.is_empty();
        rows.push(row(grammar, name.clone(), predicted(heads, sets.rule_follow(rule))));
        if has_tails {
            let mut predictions = predicted(tails, &TokenSet::default());
            let taken =
                predictions.iter().fold(sets.rule_follow(rule).clone(), |rest, prediction| {
                    rest.difference(&prediction.1)
                });
            predictions.push((does("leave"), taken));
            rows.push(row(grammar, format!("{name}'"), predictions));
        }
        let mut pending: Vec<_> = grammar[rule].alternatives.iter().rev().map(|a| a.body).collect();
        let mut seen = FxHashSet::default();
        while let Some(expr) = pending.pop() {
            let (parts, follow) = (grammar[expr].shape.parts(), sets.follow_at(expr.index()));
            pending.extend(parts.iter().rev().filter(|&&part| seen.insert(part)));
            let numbered = |word| {
                let arms = (1..)
                    .zip(&parts)
                    .map(|(n, part)| (does(&format!("{word} {n}")), slice::from_ref(part)));
                arms.collect::<Vec<_>>()
            };
            let leave = (does("leave"), follow.clone());
            let predictions = match grammar[expr].shape {
                Shape::Choice(_) => predictions(sets, numbered("arm"), follow),
                // Whether a token is a member's or ends the group also depends on the members seen.
                Shape::AnyOrder { .. } => {
                    let members = predictions(sets, numbered("member"), &TokenSet::default());
                    [members, vec![(leave.0, follow.difference(sets.first(expr)))]].concat()
                }
                Shape::Optional { body, .. } | Shape::Loop { body, .. } => {
                    vec![(does("enter"), sets.first(body).clone()), leave]
                }
                Shape::List { item, separator, .. } => {
                    vec![(does("enter"), sets.first_of_sequence(&[separator, item])), leave]
                }
                _ => continue,
            };
            rows.push(row(
                grammar,
                format!("{name} : {}", phraser.phrase(&[expr], &[])),
                predictions,
            ));
        }
    }
    rows
}

/// Each arm on the tokens that start it, and then each that can be empty on those that `follow`.
fn predictions(sets: &Sets, arms: Vec<(Action, &[ExprId])>, follow: &TokenSet) -> Vec<Prediction> {
    let started =
        arms.iter().map(|(action, elements)| (action.clone(), sets.first_of_sequence(elements)));
    let empty = arms.iter().filter(|arm| arm.1.iter().all(|&element| sets.nullable(element)));
    let passed = empty.map(|(action, elements)| {
        (action.clone(), follow.difference(&sets.first_of_sequence(elements)))
    });
    started.chain(passed).collect()
}

/// The earliest prediction that wants a token gets it.
fn row(grammar: &Grammar, name: String, predictions: Vec<Prediction>) -> State {
    let (mut actions, mut taken) = (Vec::new(), TokenSet::default());
    for (action, tokens) in predictions {
        actions.extend(tokens.iter().map(|token| Action {
            on: grammar[token].info.name.clone(),
            lost_to: (!taken.insert(token)).then_some("conflict"),
            ..action.clone()
        }));
    }
    State { name, actions, ..State::default() }
}
