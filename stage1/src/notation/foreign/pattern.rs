//! Writes an expression over characters as a token's pattern.

use std::collections::{HashMap, HashSet};

use super::characters::{self, Set};
use super::expression::{Expr, Shape};
use super::{Read, Reader, id, item, lit};
use crate::ast::Term;
use crate::diagnostic::catalogue::foreign as catalogue;

/// How tightly a piece of a regex binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Atom,
}

/// The text of an expression that matches just one.
pub(super) fn fixed_text(expr: &Expr) -> Option<String> {
    match &expr.shape {
        Shape::Text(text) => Some(text.clone()),
        Shape::Chars(set) => characters::only(set).map(String::from),
        Shape::Sequence(parts) => parts.iter().map(fixed_text).collect(),
        _ => None,
    }
}

/// The same, or with `ignore_case` the text of an expression that matches just one in both cases.
pub(super) fn caseless_text(expr: &Expr, ignore_case: bool) -> Option<String> {
    match &expr.shape {
        Shape::Sequence(parts) => {
            parts.iter().map(|part| caseless_text(part, ignore_case)).collect()
        }
        Shape::Chars(set) if ignore_case => {
            let last = set.iter().last()?.end().to_string();
            (characters::fold(&characters::set_of(&last)) == *set).then_some(last)
        }
        _ => fixed_text(expr)
            .filter(|text| !ignore_case || text.to_lowercase() == text.to_uppercase()),
    }
}

/// A literal if it can be, and else a regex in which names refer to fragments.
pub(super) fn pattern(expr: &Expr, ignore_case: bool) -> Read<Term> {
    match fixed_text(expr) {
        Some(text) => Ok(lit(text, expr.span)),
        None => regex(expr, ignore_case),
    }
}

pub(super) fn regex(expr: &Expr, ignore_case: bool) -> Read<Term> {
    Ok(Term::new_leaf("Regex", piece(expr, Binding::Choice, ignore_case)?, expr.span))
}

fn piece(expr: &Expr, needed: Binding, ignore_case: bool) -> Read<String> {
    let class = |set: &Set| match ignore_case {
        true => characters::regex(&characters::fold(set)),
        false => characters::regex(set),
    };
    let pieces = |needed| {
        expr.parts().iter().map(|part| piece(part, needed, ignore_case)).collect::<Read<Vec<_>>>()
    };
    if let Some(set) = expr.as_set(&HashMap::new()).filter(|set| !set.ranges().is_empty()) {
        return Ok(class(&set));
    }
    let (text, binding) = match &expr.shape {
        Shape::Name(name) => (format!("(?&{name})"), Binding::Atom),
        Shape::Chars(_) => return Err(catalogue::empty_set(expr.span).into()),
        Shape::Text(text) => {
            let classes = text.chars().map(|c| class(&characters::range(c.into(), c.into())));
            (classes.collect(), Binding::Sequence)
        }
        Shape::Sequence(parts) => {
            let mut pieces = pieces(Binding::Sequence)?;
            // `a { a }` is the only way that Coco/R can say `a+`.
            for at in 1..parts.len() {
                let once = pieces[at].strip_suffix('*').filter(|&once| once == pieces[at - 1]);
                if let (Some(once), Shape::Repeat(..)) = (once, &parts[at].shape) {
                    pieces[at] = format!("{once}+");
                    pieces[at - 1].clear();
                }
            }
            (pieces.concat(), Binding::Sequence)
        }
        Shape::Choice(_) => (pieces(Binding::Choice)?.join("|"), Binding::Choice),
        Shape::Repeat(head, _) => {
            let mark = match *head {
                "Opt" => "?",
                "Some" => "+",
                _ => "*",
            };
            (pieces(Binding::Atom)?.concat() + mark, Binding::Sequence)
        }
        Shape::Count(times, _) => {
            (format!("{}{{{times}}}", pieces(Binding::Atom)?.concat()), Binding::Sequence)
        }
        Shape::Except(_) => return Err(catalogue::exception(expr.span).into()),
        Shape::Lazy(_) => return Err(catalogue::shortest_match(expr.span).into()),
        Shape::Adjacent => (String::new(), Binding::Sequence),
        Shape::End => return Err(catalogue::no_characters_in_token(expr.span).into()),
        Shape::Before(_) => return Err(catalogue::inner_context(expr.span).into()),
    };
    Ok(if binding < needed { format!("({text})") } else { text })
}

/// The tokens that had to be declared as several, with the names of their parts.
#[derive(Default)]
pub(super) struct Splits {
    parts: HashMap<String, Vec<String>>,
    /// Those that could be empty, and are left out instead.
    pub optional: HashSet<String>,
}

impl Splits {
    /// Lets every part of a token stand where `body` names it.
    pub fn apply(&self, reader: &mut Reader<'_>, body: &mut Expr) -> Read<()> {
        body.rewrite(&mut |leaf| {
            let Shape::Name(name) = &leaf.shape else { return Ok(None) };
            let names = self.parts.get(name).map_or(std::slice::from_ref(name), Vec::as_slice);
            if names.is_empty() {
                return if self.optional.contains(name) {
                    Ok(Some(Shape::EMPTY))
                } else {
                    Err(catalogue::empty_set(leaf.span).into())
                };
            }
            reader.count(names.len() - 1, leaf.span)?;
            let arm = |name: &String| Expr { shape: Shape::Name(name.clone()), span: leaf.span };
            let choice = Expr::joined(Shape::Choice, names.iter().map(arm).collect(), leaf.span);
            Ok(Some(if self.optional.contains(name) {
                Shape::Repeat("Opt", choice.into())
            } else {
                choice.shape
            }))
        })
    }

    /// Declares `name` as a `Token` or a `Skip`. A pattern of ours has one context, so each
    /// alternative with a context of its own becomes one more token, which messages call `name`.
    pub fn declare(
        &mut self,
        reader: &mut Reader<'_>,
        (head, name): (&str, &Term),
        expr: Expr,
        ignore_case: bool,
    ) -> Read<Vec<Term>> {
        let span = expr.span;
        let (bound, free): (Vec<_>, Vec<_>) =
            expr.into_arms().into_iter().partition(|arm| matches!(arm.shape, Shape::Before(_)));
        let mut patterns = Vec::new();
        if !free.is_empty() {
            patterns.push(pattern(&Expr::joined(Shape::Choice, free, span), ignore_case)?);
        }
        for arm in &bound {
            let [token, context] = arm.parts() else { continue };
            let operands = vec![regex(token, ignore_case)?, regex(context, ignore_case)?];
            patterns.push(Term::new_list("Before", operands, arm.span));
        }
        Ok(self.declare_each(reader, (head, name), patterns))
    }

    pub fn declare_each(
        &mut self,
        reader: &mut Reader<'_>,
        (head, name): (&str, &Term),
        patterns: Vec<Term>,
    ) -> Vec<Term> {
        let (first, mut items, mut names) =
            (name.leaf("Id").unwrap_or_default(), Vec::new(), Vec::new());
        for pattern in patterns {
            let own = if names.is_empty() { first.into() } else { reader.names.fresh(first) };
            items.push(item(head, [id(&own, name.span), pattern]));
            if !names.is_empty() {
                items.push(item("Name", [id(&own, name.span), lit(first, name.span)]));
            }
            names.push(own);
        }
        if names.len() != 1 {
            self.parts.insert(first.into(), names);
        }
        items
    }
}
