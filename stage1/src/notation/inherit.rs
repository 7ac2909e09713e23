//! Lays a file's items over those that it inherits.
//!
//! An item takes the place of the one that it replaces, so that the first rule stays the start
//! and patterns keep their order. Only inherited items are replaced: a name that one file defines
//! twice stays twice, for `resolve` to report.

use crate::ast::{Term, Value};
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::source::FileId;

pub(super) const PRECEDENCE: [&str; 4] = ["Left", "Right", "NonAssoc", "Precedence"];

/// What no two items may share.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A rule or a token.
    Name(String),
    /// A head, and the symbol that the item is about, if it is about one.
    About(&'static str, Option<(bool, String)>),
    /// A token's membership of a mode.
    Member(String, (bool, String)),
}

/// Whether it is a name, and its text.
pub(super) fn symbol(term: &Term) -> Option<(bool, String)> {
    Some((term.is("Id"), term.leaf(term.head()?)?.to_owned()))
}

/// The key of an item that defines one thing.
fn key(item: &Term, mode: &str) -> Option<Key> {
    let subject = item.items().first().and_then(symbol);
    let is_action =
        |term: &Term| matches!(term.head(), Some("Push" | "Pop" | "Switch" | "Chain" | "More"));
    let has_body = item.items().get(1).is_some_and(|second| !is_action(second));
    Some(match (item.head()?, subject) {
        ("Rule" | "Token" | "Skip" | "Also", Some((true, name))) if has_body => Key::Name(name),
        ("Token" | "Skip", Some(subject)) => Key::Member(mode.into(), subject),
        ("InsertAfter" | "InsertBefore", Some((true, name))) => Key::Name(name),
        ("Fragment", subject) => Key::About("Fragment", subject),
        ("Name", subject) => Key::About("Name", subject),
        ("Start", _) => Key::About("Start", None),
        ("Engine", _) => Key::About("Engine", None),
        ("Layout", _) => Key::About("Layout", None),
        _ => return None,
    })
}

/// The key of one of the symbols that an item lists.
fn listed_key(head: &str, term: &Term) -> Option<Key> {
    match head {
        "Extern" | "Never" => Some(Key::Name(term.leaf("Id")?.into())),
        _ if PRECEDENCE.contains(&head) => Some(Key::About("Precedence", symbol(term))),
        _ => None,
    }
}

fn mode_name(item: &Term) -> Option<String> {
    item.items().first().filter(|_| item.is("Mode"))?.leaf("Id").map(str::to_owned)
}

fn collect_keys(items: &[Term], mode: &str, keys: &mut Set<Key>) {
    for item in items {
        keys.extend(key(item, mode));
        let head = item.head().unwrap_or_default();
        keys.extend(item.items().iter().filter_map(|term| listed_key(head, term)));
        if let Some(mode) = mode_name(item) {
            collect_keys(item.items(), &mode, keys);
        }
    }
}

/// Each rule, token and fragment among `items`, with the term that defines it.
fn definitions(items: &[Term]) -> Vec<(Key, &Term)> {
    let mut found = Vec::new();
    for item in items {
        match key(item, "").filter(|_| !item.is("Also")) {
            Some(key @ (Key::Name(_) | Key::About("Fragment", _))) => found.push((key, item)),
            _ if item.is("Mode") => found.extend(definitions(item.items())),
            _ => {}
        }
    }
    found
}

/// The inherited definitions that `own` would drop: each name, with the old and the new definition.
/// One that is repeated word for word, or kept by `%super`, is not dropped.
pub(crate) fn replacements<'t>(
    inherited: &'t [Term],
    own: &'t [Term],
) -> Vec<(&'t str, &'t Term, &'t Term)> {
    fn has_part_from(term: &Term, file: FileId) -> bool {
        term.span.file == file || term.items().iter().any(|part| has_part_from(part, file))
    }
    let old: Map<_, _> = definitions(inherited).into_iter().collect();
    let externs = own.iter().filter(|item| item.is("Extern")).flat_map(Term::items);
    let externs = externs.filter_map(|name| Some((listed_key("Extern", name)?, name)));
    let replacement = |(key, new): (Key, &'t Term)| {
        let old = *old.get(&key)?;
        let name = old.items().first()?.leaf("Id")?;
        (!new.is_like(old) && !has_part_from(new, old.span.file)).then_some((name, old, new))
    };
    definitions(own).into_iter().chain(externs).filter_map(replacement).collect()
}

/// The inherited items, with `own` replacing or following them.
pub(crate) fn overlay(inherited: Vec<Term>, own: Vec<Term>) -> Vec<Term> {
    if inherited.is_empty() {
        return own;
    }
    let mut replaced = Set::default();
    collect_keys(&own, "main", &mut replaced);
    merge(inherited, own, "main", &replaced)
}

fn merge(inherited: Vec<Term>, own: Vec<Term>, mode: &str, replaced: &Set<Key>) -> Vec<Term> {
    let (mut places, mut modes) = (Map::default(), Map::default());
    for (index, item) in own.iter().enumerate().rev() {
        // A rule in a token's place could become the first rule, and so the start.
        places.extend(key(item, mode).map(|key| ((key, item.is("Rule")), index)));
        modes.extend(mode_name(item).map(|name| (name, index)));
    }
    let mut own: Vec<_> = own.into_iter().map(Some).collect();
    let mut merged = Vec::new();
    for mut item in inherited {
        if let Some(key) = key(&item, mode).filter(|key| replaced.contains(key)) {
            merged.extend(places.get(&(key, item.is("Rule"))).and_then(|&at| own[at].take()));
            continue;
        }
        let inner = mode_name(&item);
        if let Value::List(head, terms) = &mut item.value {
            if let Some(inner) = inner {
                let more = modes.get(&inner).and_then(|&at| own[at].take());
                let mut more = more.map_or_else(Vec::new, |more| more.items()[1..].to_vec());
                // A token that is defined anew outside any mode stays in its own.
                let defined = terms.iter().filter_map(|term| key(term, &inner));
                for key in defined.filter(|key| matches!(key, Key::Name(_))) {
                    more.extend(places.get(&(key, false)).and_then(|&at| own[at].take()));
                }
                *terms = merge(std::mem::take(terms), more, &inner, replaced);
            } else if !terms.is_empty() {
                terms.retain(|term| !listed_key(head, term).is_some_and(|k| replaced.contains(&k)));
                if terms.is_empty() {
                    continue;
                }
            }
        }
        merged.push(item);
    }
    merged.extend(own.into_iter().flatten());
    merged
}
