//! The tokens of the grammar that a scanner is for, which may be none.

use super::super::{id, visit_mut};
use super::{Outcome, Rule};
use crate::ast::{END, Term};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;

#[derive(Default)]
pub(super) struct Symbols {
    /// Declared or not, with their first places.
    pub names: Map<String, Span>,
    pub literals: Map<String, Span>,
    /// By its spelling, each token that the grammar has taken an alias for.
    pub aliases: Map<String, String>,
    rules: Set<String>,
    /// What the scanner's code has before each token's name.
    prefix: String,
}

impl Symbols {
    pub fn of(items: &[Term], scanner: &[Rule]) -> Self {
        let mut symbols = Self::default();
        for item in items {
            let name = item
                .items()
                .first()
                .and_then(|name| name.leaf("Id"))
                .unwrap_or_default()
                .to_owned();
            match (item.head().unwrap_or_default(), item.items()) {
                ("Rule", [_, body, ..]) => {
                    symbols.rules.insert(name);
                    symbols.add_uses(body);
                }
                ("Token", [token, spelling]) => {
                    symbols.aliases.extend(spelling.leaf("Lit").map(|text| (text.into(), name)));
                    symbols.add_uses(token);
                }
                _ => {}
            }
        }
        symbols.names.retain(|name, _| !symbols.rules.contains(name) && name != END);
        let mut prefixes = Map::<_, usize>::from_iter([("", 0)]);
        for rule in scanner {
            let Outcome::Named(name) = &rule.outcome else { continue };
            let ends = [0].into_iter().chain(name.match_indices('_').map(|(at, _)| at + 1));
            for end in ends.filter(|&end| symbols.names.contains_key(&name[end..])) {
                *prefixes.entry(&name[..end]).or_default() += 1;
            }
        }
        symbols.prefix = prefixes
            .into_iter()
            .rev()
            .max_by_key(|entry| entry.1)
            .map_or("", |entry| entry.0)
            .into();
        symbols
    }

    fn add_uses(&mut self, body: &Term) {
        match (body.head().unwrap_or_default(), body.items()) {
            ("Id", [name]) => {
                _ = self.names.entry(name.text().unwrap_or_default().into()).or_insert(body.span)
            }
            ("Lit", [text]) => {
                _ = self.literals.entry(text.text().unwrap_or_default().into()).or_insert(body.span)
            }
            ("Label", [_, inside]) | ("Prec" | "Kind", [inside, _]) => self.add_uses(inside),
            (_, parts) => parts.iter().for_each(|part| self.add_uses(part)),
        }
    }

    /// The token that the code means by a name. One that the grammar does not use must not look like a variable.
    pub fn named<'n>(&self, written: &'n str) -> Option<&'n str> {
        let name = written.strip_prefix(&self.prefix).unwrap_or(written);
        let is_token = self.names.contains_key(name)
            || name.contains(char::is_uppercase) && !self.rules.contains(name);
        is_token.then_some(name)
    }

    /// A name for the token that the grammar has in quotes.
    pub fn quoted(&self, text: &str) -> String {
        match self.aliases.get(text) {
            Some(name) => name.clone(),
            None if text.len() > 1
                && super::super::names::is_valid(text)
                && !self.rules.contains(text) =>
            {
                text.into()
            }
            None => xebnf::image::quoted(text),
        }
    }

    /// Takes the grammar's own idea of each of `tokens` out of its `items`, and has its rules call them by name.
    pub fn hand_over(&self, items: &mut Vec<Term>, tokens: &Set<String>) {
        let is_ours = |name: &Term| name.leaf("Id").is_some_and(|name| tokens.contains(name));
        items.retain(|item| {
            !((item.is("Token") || item.is("Extern")) && item.items().first().is_some_and(is_ours))
        });
        for declaration in items.iter_mut().filter(|item| !item.is("Token") && !item.is("Name")) {
            visit_mut(declaration.items_mut(), &mut |term| {
                if let Some(name) = term
                    .leaf("Lit")
                    .map(|text| self.quoted(text))
                    .filter(|name| tokens.contains(name))
                {
                    *term = id(name, term.span);
                }
            });
        }
    }
}
