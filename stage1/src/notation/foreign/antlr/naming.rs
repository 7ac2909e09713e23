//! Settles what the tokens in ANTLR's parser rules are called.

use super::super::{Reader, id, visit_mut};
use crate::ast::{END, Term};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;

/// Puts names for the literals that lexer rules define. Gives the other literals, and the names of
/// the tokens that rules use.
pub(super) fn name_tokens(
    rules: &mut [Term],
    aliases: &Map<String, String>,
    ignore_case: bool,
) -> (Vec<Term>, Map<String, Span>) {
    let (mut literals, mut used, mut others) = (Map::default(), Map::default(), Set::default());
    visit_mut(rules, &mut |term| {
        // A kind or a label may look like a token. Its place is noted here, before the visit gets to it.
        match (term.head(), term.items()) {
            (Some("Kind"), [_, name]) | (Some("Label"), [name, _]) => _ = others.insert(name.span),
            _ => {}
        }
        if let Some(text) = term.leaf("Lit") {
            match aliases.get(text) {
                Some(name) => *term = id(name, term.span),
                None => {
                    _ = literals
                        .entry(if ignore_case { text.to_lowercase() } else { text.into() })
                        .or_insert_with(|| term.clone())
                }
            }
        }
        if let Some(name) =
            term.leaf("Id").filter(|name| name.starts_with(char::is_uppercase) && *name != END)
            && !others.contains(&term.span)
        {
            used.entry(name.to_owned()).or_insert(term.span);
        }
    });
    (literals.into_values().collect(), used)
}

/// Gives a number to each token that has the name of a `# Label`, since kinds and tokens must differ.
pub(super) fn make_room_for_kinds(reader: &mut Reader<'_>, items: &mut [Term]) {
    let (mut kinds, mut kept, mut renamed) = (Set::default(), Set::default(), Map::default());
    visit_mut(items, &mut |term| {
        if let (true, [_, name]) = (term.is("Kind"), term.items()) {
            kinds.extend(
                name.leaf("Id")
                    .filter(|name| name.starts_with(char::is_uppercase))
                    .map(str::to_owned),
            );
            kept.insert(name.span);
        }
    });
    let mut is_kept = false;
    visit_mut(items, &mut |term| {
        let is_other = std::mem::replace(
            &mut is_kept,
            ["Label", "Fragment", "Mode", "Push", "Switch"].iter().any(|&it| term.is(it)),
        );
        if let Some(name) = term
            .leaf("Id")
            .filter(|name| kinds.contains(*name) && !is_other && !kept.contains(&term.span))
        {
            *term = id(
                &*renamed.entry(name.to_owned()).or_insert_with(|| reader.names.fresh(name)),
                term.span,
            );
        }
    });
}
