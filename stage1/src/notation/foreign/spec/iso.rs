//! Turns a tree of `grammars/iso.ebnf` into a specification's rules.

use std::collections::{HashMap, HashSet};

use xebnf::{Node, Tree};

use super::super::expression::{Dialect, Expr, Shape};
use super::super::{Read, Reader, all, parts};
use super::literals::Literals;
use super::{Role, Rules};
use crate::ast::Term;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign as catalogue;
use crate::notation::Notation;

struct Iso {
    literals: Literals,
    /// The rules' names, as [`spelling`] gives them.
    defined: HashSet<String>,
    /// The same, by their letters alone.
    by_letters: HashMap<String, String>,
    /// The special sequences inside bodies, by their words, with their tokens.
    specials: HashMap<String, String>,
    externs: Vec<(String, Span)>,
}

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let mut tree = reader.parse(Notation::Iso, reader.text)?;
    let joined = join_words(&tree);
    if let Some(text) = &joined {
        tree = reader.parse(Notation::Iso, text)?;
    }
    reader.accept(Notation::Iso, &tree)?;
    let nodes: Vec<_> = all(tree.root(), "rule").map(parts).collect();
    // Either every rule has a terminator, or none has.
    if let (Some(open), true) =
        (nodes.iter().find(|n| n.len() < 4), nodes.iter().any(|n| n.len() == 4))
    {
        let end = open[2].span().end;
        return Err(
            catalogue::missing_terminator(reader.place(end..end), reader.span(open[0])).into()
        );
    }
    let defined = Vec::from_iter(nodes.iter().map(|rule| spelling(reader.written(rule[0]))));
    let mut iso = Iso {
        by_letters: defined.iter().map(|name| (name.replace(' ', ""), name.clone())).collect(),
        literals: Literals::of(reader, &tree),
        defined: defined.into_iter().collect(),
        specials: HashMap::new(),
        externs: Vec::new(),
    };
    let mut rules = Rules::default();
    let prose = |span| Expr { shape: Shape::Sequence(Vec::new()), span };
    for rule in nodes {
        let name = reader.names.ours(&spelling(reader.written(rule[0])));
        let span = reader.span(rule[0]);
        let mut words = rule[2].leaves().filter(|leaf| !leaf.is_trivia());
        let is_prose = match (words.next(), words.next()) {
            (Some(only), None) => matches!(only.name(), "SPECIAL" | "SPACED"),
            (None, _) => super::w3c::has_prose(reader, rule[1], rule.get(3).copied()),
            _ => false,
        };
        match is_prose {
            true => rules.add_as(Role::Extern, name, span, prose(span)),
            false => rules.add(name, span, reader.expression(&mut iso, rule[2], 0)?),
        }
    }
    for (name, span) in iso.externs {
        rules.add_as(Role::Extern, name, span, prose(span));
    }
    rules.describe(reader, false)
}

/// A name with one blank between its words.
fn spelling(written: &str) -> String {
    written.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// If a rule's name has several words, the text with `_` for each gap between two words.
///
/// The standard allows such names, and can since it wants commas; Wirth wants neither.
fn join_words(tree: &Tree<'_>) -> Option<String> {
    let mut text = tree.text().as_bytes().to_vec();
    let (mut has_such_name, mut begins_rule, mut word_end) = (false, true, None);
    for leaf in tree.leaves().filter(|leaf| leaf.name() != "SPACE" && !leaf.span().is_empty()) {
        let is_word = matches!(leaf.name(), "NAME" | "HEAD" | "NUMBER");
        let is_head = leaf.name() == "HEAD";
        if let Some(end) = word_end.filter(|_| is_word && (begins_rule || !is_head)) {
            text[end..leaf.span().start].fill(b'_');
            has_such_name |= is_head;
        }
        let goes_on = leaf.name() == "NAME" || leaf.name() == "NUMBER" && word_end.is_some();
        word_end = (goes_on && !leaf.text().ends_with('>')).then(|| leaf.span().end);
        if !is_word && !leaf.is_trivia() {
            begins_rule = matches!(leaf.text(), ";" | ".");
        }
    }
    String::from_utf8(text).ok().filter(|_| has_such_name)
}

impl Dialect for Iso {
    fn literal(&self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        self.literals.codes(reader, token)
    }

    fn leaf(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Shape> {
        let (text, span) = (spelling(reader.written(node)), reader.span(node));
        if node.name() != "NAME" {
            let words: String = text.trim_matches(['?', ' ']).chars().take(40).collect();
            let name = self.specials.entry(text).or_insert_with(|| {
                let name = reader.names.fresh(&words.to_uppercase());
                self.externs.push((name.clone(), span));
                name
            });
            return Ok(Shape::Name(name.clone()));
        }
        // Blanks in a name do not count.
        let known =
            self.by_letters.get(&text.replace(' ', "")).filter(|_| !self.defined.contains(&text));
        let text = known.cloned().unwrap_or(text);
        // `letter-vowel` is one name, unless only its halves are defined.
        Ok(match text.split_once('-').filter(|_| !self.defined.contains(&text)) {
            Some((left, right)) if [left, right].iter().all(|n| self.defined.contains(*n)) => {
                let name = |name| Expr { shape: Shape::Name(reader.names.ours(name)), span };
                Shape::Except([left, right].map(name).into())
            }
            _ => Shape::Name(reader.names.ours(&text)),
        })
    }
}
