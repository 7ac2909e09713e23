//! Declares the tokens and fragments of a specification.

use std::collections::HashMap;

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::super::pattern::{self, Splits};
use super::super::regular::Program;
use super::super::{Read, Reader, entries, id, item};
use super::{Role, Rules, w3c};
use crate::ast::Term;
use crate::base::collections::distinct;
use crate::base::graph;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::{foreign as catalogue, names};

#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// A token is made of it.
    is_fragment: bool,
    in_phrase: bool,
    /// It matches only white space.
    pub is_blank: bool,
    is_nullable: bool,
    /// No regex can say it: it nests, or names the end of the text or a rule with a context.
    is_irregular: bool,
    has_context: bool,
}

/// `sets` are the rules that match single characters. The facts are by rule.
pub(super) fn declare(
    reader: &mut Reader<'_>,
    rules: &mut Rules,
    sets: &HashMap<String, Set>,
) -> Read<(Vec<Term>, Splits, Vec<Facts>)> {
    let facts = study(reader, rules)?;
    let (mut pieces, mut items, mut splits) = (Vec::new(), Vec::new(), Splits::default());
    for (rule, own) in rules.list.iter().zip(&facts) {
        // With no arm left, the pattern's own fault says why.
        let mut body = rule.body.clone().possible().unwrap_or_else(|| rule.body.clone());
        let name = id(&rule.name, rule.span);
        if own.is_fragment && !own.is_irregular && !own.has_context {
            pieces.push(item("Fragment", [name.clone(), pattern::pattern(&body, false)?]));
            if pattern::fixed_text(&body).is_none() {
                body.shape = Shape::Name(rule.name.clone());
            }
        }
        let head = match rule.role {
            Role::Extern => {
                items.push(item("Extern", [name]));
                continue;
            }
            Role::Lexical if own.in_phrase => "Token",
            // No phrase uses these. An irregular one, such as REx's `EOF ::= $`, would only take text from others.
            Role::Lexical if own.is_fragment || own.is_irregular => continue,
            // As a token that no rule uses, white space would be an error wherever it stands.
            Role::Lexical if own.is_blank => "Skip",
            Role::Lexical => "Token",
            Role::Skipped => "Skip",
            Role::Phrase | Role::End => continue,
        };
        let mut is_nullable = own.is_nullable;
        if let (Shape::Repeat(mark @ "Many", inside), "Skip") = (&mut body.shape, head) {
            (*mark, is_nullable) = (
                "Some",
                inside.is_nullable(&|name| {
                    rules.places.get(name).is_some_and(|&at| facts[at].is_nullable)
                }),
            );
        }
        if own.is_irregular || is_nullable {
            let patterns = irregular(reader, rules, body, sets)?;
            splits.optional.extend(is_nullable.then(|| rule.name.clone()));
            items.extend(splits.declare_each(reader, (head, &name), patterns));
        } else {
            items.extend(splits.declare(reader, (head, &name), body, false)?);
        }
    }
    pieces.extend(items);
    Ok((pieces, splits, facts))
}

/// The patterns of a token that is irregular or can be empty.
fn irregular(
    reader: &mut Reader<'_>,
    rules: &Rules,
    body: Expr,
    sets: &HashMap<String, Set>,
) -> Read<Vec<Term>> {
    let definitions = |name: &str| Some((&rules.list[*rules.places.get(name)?].body, false));
    let (span, mut patterns) = (body.span, Vec::new());
    let (bound, free): (Vec<_>, Vec<_>) =
        body.into_arms().into_iter().partition(|arm| matches!(arm.shape, Shape::Before(_)));
    let free = (!free.is_empty()).then(|| Expr::joined(Shape::Choice, free, span));
    let bound = bound.iter().map(|arm| (&arm.parts()[0], arm.parts().get(1)));
    for (token, context) in free.iter().map(|token| (token, None)).chain(bound) {
        let program = Program::of(reader, (token, false), &|name| definitions(name))?;
        for regex in entries::irregular(reader, &program)? {
            patterns.push(match context {
                None => regex,
                Some(context) if regex.is("Regex") => with_context(regex, context, sets)?,
                Some(context) => return Err(catalogue::inner_context(context.span).into()),
            });
        }
    }
    Ok(patterns)
}

/// A context that is a set of characters or the end becomes a `NotBefore` of all other characters.
fn with_context(regex: Term, context: &Expr, sets: &HashMap<String, Set>) -> Read<Term> {
    let (ends, others): (Vec<_>, Vec<_>) =
        context.clone().into_arms().into_iter().partition(|arm| matches!(arm.shape, Shape::End));
    match (Expr { shape: Shape::Choice(others), span: context.span })
        .as_set(sets)
        .filter(|_| !ends.is_empty())
    {
        Some(mut set) => {
            set.negate();
            Ok(item(
                "NotBefore",
                [
                    regex,
                    pattern::regex(&Expr { shape: Shape::Chars(set), span: context.span }, false)?,
                ],
            ))
        }
        None => Ok(item("Before", [regex, pattern::regex(context, false)?])),
    }
}

/// Checks the names in tokens, and puts the end of the text for those that mean it.
fn study(reader: &mut Reader<'_>, rules: &mut Rules) -> Read<Vec<Facts>> {
    let (uses, roles) = (rules.uses(), Vec::from_iter(rules.list.iter().map(|rule| rule.role)));
    let (order, mut suggester, mut facts) =
        (graph::components(&uses), Suggester::default(), vec![Facts::default(); uses.len()]);
    let mut pending = Vec::from_iter(
        (0..uses.len()).filter(|&at| matches!(roles[at], Role::Lexical | Role::Skipped)),
    );
    let known = distinct(rules.places.keys().cloned().collect());
    let mut is_read = vec![false; uses.len()];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_read[at], true) {
            continue;
        }
        let Rules { list, places } = &mut *rules;
        list[at].body.rewrite(&mut |leaf| {
            let Shape::Name(name) = &leaf.shape else { return Ok(None) };
            match places.get(name).map(|&used| (used, roles[used])) {
                Some((used, Role::Phrase | Role::Lexical | Role::Skipped)) => {
                    facts[used].is_fragment = true;
                    pending.push(used);
                }
                Some((_, Role::Extern)) => {
                    reader.faults.push(catalogue::no_characters_in_token(leaf.span))
                }
                None if name != w3c::END => {
                    reader.faults.push(names::undefined(
                        name,
                        leaf.span,
                        suggester.nearest(name, known.iter().map(String::as_str)),
                    ));
                }
                _ => return Ok(Some(Shape::End)),
            }
            Ok(None)
        })?;
    }
    for (used, _) in uses.iter().zip(&roles).filter(|(_, role)| **role == Role::Phrase) {
        used.iter().for_each(|&used| facts[used as usize].in_phrase = true);
    }
    for component in &order {
        let recurs = component.len() > 1 || uses[component[0] as usize].contains(&component[0]);
        for at in component.iter().map(|&at| at as usize) {
            facts[at] = learn(&rules.list[at].body, facts[at], recurs, |name| {
                rules.places.get(name).map(|&used| facts[used]).unwrap_or_default()
            });
        }
    }
    Ok(facts)
}

fn learn(body: &Expr, known: Facts, recurs: bool, named: impl Fn(&str) -> Facts) -> Facts {
    let is_blank = |leaf: &&Expr| match &leaf.shape {
        Shape::Name(name) => named(name).is_blank,
        Shape::Text(text) => text.trim().is_empty(),
        Shape::Chars(set) => {
            let mut rest = set.clone();
            rest.difference(&characters::set_of(" \t\n\x0b\x0c\r\u{85}\u{a0}\u{2028}\u{2029}"));
            rest.ranges().is_empty()
        }
        _ => true,
    };
    let is_irregular = |expr: &Expr| match &expr.shape {
        Shape::Name(name) => named(name).is_irregular || named(name).has_context,
        shape => matches!(shape, Shape::End),
    };
    let leaves = body.leaves();
    Facts {
        is_blank: leaves.iter().any(|leaf| !leaf.is_empty()) && leaves.iter().all(is_blank),
        is_nullable: body.is_nullable(&|name| named(name).is_nullable),
        is_irregular: recurs || body.descendants().any(is_irregular),
        has_context: body.descendants().any(|expr| matches!(expr.shape, Shape::Before(_))),
        ..known
    }
}
