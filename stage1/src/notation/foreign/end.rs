//! Takes the end of the text out of rules, which other notations may name as a token.
//!
//! Our start rules always run to the end, so where nothing can follow, its name can be left out.
//! Anywhere else it is our `EOF`, unless the grammar has given that name another meaning.

use std::collections::{HashMap, HashSet};

use super::{Reader, id, item};
use crate::ast::{END, Term, Value};
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign::Passed;

/// `ends` are the names of the end, which no item declares.
pub(super) fn settle(reader: &mut Reader<'_>, items: &mut Vec<Term>, ends: &HashSet<String>) {
    if ends.is_empty() {
        return;
    }
    let followed = followed_rules(items);
    let mut defined =
        items.iter().filter(|item| ["Rule", "Token", "Extern"].iter().any(|&it| item.is(it)));
    let is_taken = defined.any(|item| item.items()[0].leaf("Id") == Some(END));
    let mut never = Set::default();
    for rule in items.iter_mut().filter(|item| item.is("Rule")) {
        let [name, body] = rule.items_mut() else { continue };
        let is_last = name.leaf("Id").is_some_and(|name| !followed.contains(name));
        remove(body, is_last, ends, &mut |name| match is_taken {
            true => {
                reader.pass_over(Passed::End, name.span);
                never.insert(name.leaf("Id").unwrap_or_default().to_owned());
            }
            false => *name = id(END, name.span),
        });
    }
    items.extend(never.into_iter().map(|name| item("Never", [id(name, Span::default())])));
}

/// Which items of a body are parts of it, and whether nothing in the body comes after them.
fn parts(body: &Term) -> impl Iterator<Item = (usize, bool)> + use<> {
    let count = body.items().len();
    let (parts, first_last) = match body.head().unwrap_or_default() {
        "Id" | "Lit" | "Not" | "AnyToken" | "Adjacent" => (0..0, 0),
        "Label" => (1..2, 0),
        "Prec" | "Kind" | "Operator" | "Opt" => (0..1, 0),
        "Alt" => (0..count, 0),
        "Seq" => (0..count, count.saturating_sub(1)),
        _ => (0..1, 1),
    };
    parts.map(move |at| (at, at >= first_last))
}

/// The rules after which something may come.
fn followed_rules(items: &[Term]) -> HashSet<String> {
    let (mut work, mut at_end_of) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for rule in items.iter().filter(|item| item.is("Rule")) {
        let mut open = vec![(&rule.items()[1], true)];
        while let Some((body, is_last)) = open.pop() {
            match body.leaf("Id") {
                Some(used) if is_last => {
                    at_end_of.entry(rule.items()[0].leaf("Id")).or_default().push(used);
                }
                Some(used) => work.push(used),
                None => open.extend(parts(body).map(|(at, l)| (&body.items()[at], is_last && l))),
            }
        }
    }
    let mut followed = HashSet::new();
    while let Some(rule) = work.pop() {
        work.extend(at_end_of.remove(&Some(rule)).unwrap_or_default());
        followed.insert(rule.to_owned());
    }
    followed
}

/// `left` gets each name of the end that has to stay.
fn remove(body: &mut Term, is_last: bool, ends: &HashSet<String>, left: &mut dyn FnMut(&mut Term)) {
    if body.leaf("Id").is_some_and(|name| ends.contains(name)) {
        match is_last {
            true => body.value = Value::List("Seq".into(), Vec::new()),
            false => left(body),
        }
        return;
    }
    for (at, last) in parts(body) {
        remove(&mut body.items_mut()[at], is_last && last, ends, left);
    }
    if let Value::List(head, elements) = &mut body.value
        && matches!(&**head, "Seq" | "Opt")
        && elements.pop_if(|last| last.is("Seq") && last.items().is_empty()).is_some()
    {
        *body = Term::joined("Seq", std::mem::take(elements), body.span);
    }
}
