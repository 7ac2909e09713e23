//! Says where white space may stand in a specification, which seldom says so itself.

use std::collections::HashMap;

use super::super::characters::Set;
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader};
use super::lexical::Facts;
use super::{Role, Rules};

/// Whether a rule of white space alone is a part of some sequence, as XML's `S` is. The grammar then
/// means white space to stand nowhere else.
pub(super) fn is_explicit(rules: &Rules, facts: &[Facts]) -> bool {
    let names_blank = |element: &Expr| {
        let inner = if let Shape::Repeat(_, body) = &element.shape { body } else { element };
        matches!(&inner.shape, Shape::Name(name) if rules.places.get(name).is_some_and(|&at| facts[at].is_blank))
    };
    let mut exprs = rules.list.iter().flat_map(|rule| rule.body.descendants());
    exprs.any(
        |expr| matches!(&expr.shape, Shape::Sequence(elements) if elements.iter().any(names_blank)),
    )
}

/// Lets no white space stand inside the phrases that are made of characters: of classes, of the rules in
/// `sets`, and of literals that are no words. It takes one class to make a rule such.
pub(super) fn tighten(
    reader: &mut Reader<'_>,
    rules: &mut Rules,
    sets: &HashMap<String, Set>,
) -> Read<()> {
    let phrases = rules.list.iter().filter(|rule| rule.role == Role::Phrase);
    let sets: HashMap<_, _> =
        phrases.filter_map(|rule| Some((rule.name.clone(), sets.get(&rule.name)?))).collect();
    let is_class = |leaf: &&Expr| match &leaf.shape {
        Shape::Name(name) => {
            sets.get(name).is_some_and(|set| set.iter().map(|range| range.len()).sum::<usize>() > 1)
        }
        shape => matches!(shape, Shape::Chars(_)),
    };
    let is_character = |leaf: &&Expr| match &leaf.shape {
        Shape::Name(name) => sets.contains_key(name),
        Shape::Text(text) => text.chars().count() == 1 || !text.chars().all(char::is_alphabetic),
        _ => true,
    };
    for rule in rules
        .list
        .iter_mut()
        .filter(|rule| rule.role == Role::Phrase && !sets.contains_key(&rule.name))
    {
        let leaves = rule.body.leaves();
        if leaves.iter().any(is_class) && leaves.iter().all(is_character) {
            let arms = rule.body.clone().into_arms().into_iter().map(|arm| tight(reader, &arm));
            rule.body = Expr::joined(Shape::Choice, arms.collect::<Read<_>>()?, rule.body.span);
        }
    }
    Ok(())
}

fn is_nullable(expr: &Expr) -> bool {
    expr.is_nullable(&|_| false)
}

/// `expr` with a guard before each token but the first.
fn tight(reader: &mut Reader<'_>, expr: &Expr) -> Read<Expr> {
    Ok(match present(reader, expr)? {
        Some(some) if is_nullable(expr) => {
            Expr { shape: Shape::Repeat("Opt", some.into()), span: expr.span }
        }
        some => some.unwrap_or_else(|| expr.clone()),
    })
}

/// The same without the empty text, if anything is left.
fn present(reader: &mut Reader<'_>, expr: &Expr) -> Read<Option<Expr>> {
    let (span, mut arms) = (expr.span, Vec::new());
    let then = |first: Expr, rest: Vec<Expr>| {
        Expr::joined(Shape::Sequence, [vec![first], rest].concat(), span)
    };
    match &expr.shape {
        Shape::Choice(written) => {
            for arm in written {
                arms.extend(present(reader, arm)?);
            }
        }
        Shape::Sequence(parts) => {
            let leading = parts
                .iter()
                .position(|part| !is_nullable(part))
                .map_or(parts.len(), |solid| solid + 1);
            for at in 0..leading {
                let rest = parts[at + 1..]
                    .iter()
                    .map(|part| guarded(reader, part))
                    .collect::<Read<_>>()?;
                arms.extend(present(reader, &parts[at])?.map(|first| then(first, rest)));
            }
        }
        Shape::Repeat("Opt", body) => return present(reader, body),
        Shape::Repeat(_, body) => {
            let more = Expr { shape: Shape::Repeat("Many", guarded(reader, body)?.into()), span };
            arms.extend(present(reader, body)?.map(|first| then(first, vec![more])));
        }
        _ => arms.push(expr.clone()),
    }
    Ok((!arms.is_empty()).then(|| Expr::joined(Shape::Choice, arms, span)))
}

/// `expr` with a guard before each token.
fn guarded(reader: &mut Reader<'_>, expr: &Expr) -> Read<Expr> {
    let mut copy = expr.clone();
    copy.rewrite(&mut |leaf| {
        let guard = Expr { shape: Shape::Adjacent, span: leaf.span };
        reader
            .count(2, leaf.span)
            .map(|()| (!leaf.is_empty()).then(|| Shape::Sequence(vec![guard, leaf.clone()])))
    })?;
    Ok(copy)
}
