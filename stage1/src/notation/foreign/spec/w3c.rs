//! Turns a tree of `grammars/w3c.ebnf` into a specification's rules.

use std::collections::{HashMap, HashSet};

use xebnf::{Node, Token, Tree};

use super::super::characters::{self, inside};
use super::super::expression::{Dialect, Shape};
use super::super::{Read, Reader, all, parts};
use super::literals::Literals;
use super::{Role, Rules, iso, options};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::notation::Notation;

/// What authors write in a comment to say that a body is empty.
const EMPTY_WORDS: &str = "empty nothing epsilon ε none null nil void blank lambda intentionally deliberately left the an is \
                           string sequence rule production here no text at all";

/// The name for `$`.
pub(super) const END: &str = "END_OF_TEXT";

struct W3c<'t> {
    literals: Literals,
    /// The names that both a phrase and a token have, with the token's new name.
    twins: HashMap<&'t str, String>,
    is_in_tokens: bool,
}

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let text = without_numbers(&reader.parse(Notation::W3c, reader.text)?);
    let tree = reader.parse(Notation::W3c, &text)?;
    if is_wirths(&tree, || {
        reader.parse(Notation::Iso, reader.text).is_ok_and(|t| t.errors().is_empty())
    }) {
        return iso::read(reader);
    }
    let mut text = text.clone();
    for _ in 0..=MAX_NESTING {
        let Some(marked) = options::marked(&reader.parse(Notation::W3c, &text)?) else { break };
        text = marked;
    }
    let tree = reader.parse(Notation::W3c, &text)?;
    reader.accept(Notation::W3c, &tree)?;
    reader.guesses.extend(
        options::first(&text).map(|at| catalogue::guessed_option(reader.place(at..at + 1))),
    );
    let mut definitions = HashSet::new();
    let mut rule = None;
    for leaf in tree.leaves() {
        let span = reader.place(leaf.span());
        let option: String = leaf.text().split_whitespace().take(5).collect();
        match (leaf.name(), &*option) {
            ("HEAD", _) => rule = Some(span),
            (_, "/*ws:definition*/") => definitions.extend(rule),
            ("INSTRUCTION", _) => reader.pass_over(Passed::Code, span),
            ("PREFERENCE" | "VARIANT", _) | (_, "/*ws:explicit*/") => {
                reader.pass_over(Passed::Lexical, span);
            }
            _ => {}
        }
    }
    let mut heads = tree.leaves().filter(|leaf| matches!(leaf.name(), "HEAD" | "MARKER"));
    let phrases: HashSet<_> =
        heads.by_ref().take_while(|leaf| leaf.name() == "HEAD").map(|leaf| leaf.text()).collect();
    let twins = heads.map(|leaf| leaf.text()).filter(|name| phrases.contains(name));
    let twins = twins.map(|name| (name, reader.names.fresh(&format!("{name}_token")))).collect();
    let mut dialect = W3c { literals: Literals::of(reader, &tree), twins, is_in_tokens: false };
    let (mut rules, mut section) = (Rules::default(), Role::Phrase);
    for node in tree.root().children() {
        let Some(choice) = all(node, "choice").next() else {
            section = if node.name() == "MARKER" { Role::Lexical } else { section };
            dialect.is_in_tokens = section == Role::Lexical;
            continue;
        };
        let (children, body) = (parts(node), reader.expression(&mut dialect, choice, 0)?);
        let (head, span) = (children[0], reader.span(children[0]));
        if children[1].text() == "?" {
            return Err(catalogue::shortest_match(reader.span(children[1])).into());
        }
        let role = match choice.text() {
            _ if node.name() == "pass" || definitions.contains(&span) => Role::Skipped,
            "$" => Role::End,
            "" if has_prose(reader, children[1], all(node, r#"";""#).next()) => Role::Extern,
            _ => section,
        };
        let name = match node.name() {
            "pass" => reader.names.fresh("PASS"),
            _ => dialect.name(reader, head),
        };
        rules.add_as(role, name, span, body);
    }
    rules.describe(reader, true)
}

/// Whether a comment stands in an empty body, before its terminator or else on its first line, and says more
/// than that the body is empty.
pub(super) fn has_prose(reader: &Reader<'_>, definer: Node<'_>, end: Option<Node<'_>>) -> bool {
    let rest = &reader.text[definer.span().end..end.map_or(reader.text.len(), |e| e.span().start)];
    let rest = if end.is_some() { rest.trim_start() } else { rest.trim_start_matches([' ', '\t']) };
    let line = rest.lines().next().unwrap_or_default().to_lowercase();
    let mut words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let says_empty = words.all(|word| EMPTY_WORDS.split(' ').any(|known| known == word));
    let says_empty = says_empty
        && (line.contains(char::is_alphabetic) || line.contains("*)") || line.contains("*/"));
    ["/*", "(*", "//", "#", "[http"].iter().any(|opener| rest.starts_with(opener)) && !says_empty
}

fn words<'t>(tree: &'t Tree<'_>) -> Vec<Token<'t>> {
    tree.leaves().filter(|leaf| !leaf.is_trivia() && !leaf.span().is_empty()).collect()
}

/// The text with blanks for the rules' numbers.
///
/// `[01]` may also be the class that ends the rule before, so it is a number only where the first
/// rule has one, or where it begins the rule's own line.
fn without_numbers(tree: &Tree<'_>) -> String {
    let (words, original) = (words(tree), tree.text());
    let is_numbered = words.first().is_some_and(|first| first.name() == "CLASS");
    let mut text = original.to_owned();
    for (at, pair) in words.windows(2).enumerate() {
        let [number, head] = pair else { continue };
        let digits = inside(number.text());
        if (number.name(), head.name()) != ("CLASS", "HEAD")
            || !digits.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.')
        {
            continue;
        }
        let before = at.checked_sub(1).map(|before| words[before]);
        let breaks = |from: usize, to| original[from..to].contains('\n');
        let begins_line = before.is_none_or(|word| breaks(word.span().end, number.span().start));
        let is_beside = !breaks(number.span().end, head.span().start);
        let is_numeric = is_numbered && digits.starts_with(|c: char| c.is_ascii_digit());
        if at == 0 || begins_line && is_beside || is_numeric && (begins_line || is_beside) {
            text.replace_range(number.span(), &" ".repeat(number.span().len()));
        }
    }
    text
}

/// Whether the file only borrows `::=`, and has Wirth's options in brackets or his terminators.
fn is_wirths(tree: &Tree<'_>, reads_as_such: impl Fn() -> bool) -> bool {
    let words = words(tree);
    let of_kind = |kind| words.iter().filter(move |word| word.name() == kind).map(Token::text);
    let rules: HashSet<_> = of_kind("HEAD").collect();
    let is_option = |class: &str| {
        let text = inside(class);
        let quotes = |quote| text.matches(quote).count();
        let has_literal = !text.starts_with('^') && quotes('"').max(quotes('\'')) > 1;
        let is_spaced = text.starts_with(' ') && text.ends_with(' ') && !text.trim().is_empty();
        has_literal
            || is_spaced
            || text.split([' ', ',', '|']).any(|n| n.len() > 1 && rules.contains(n))
    };
    let ends = words.split(|word| word.name() == "HEAD").filter_map(<[_]>::last);
    let has_terminators = ends.map(Token::text).all(|last| last == ".");
    let is_class = |class: &str| !is_option(class) && class.contains(['-', '^', '#']);
    let is_w3c = of_kind("MARKER").next().is_some() || of_kind("CLASS").any(is_class);
    // Its options must not pass for classes just because it has a mistake elsewhere.
    if of_kind("CLASS").any(is_option) {
        return !is_w3c || reads_as_such();
    }
    let fails = !tree.errors().is_empty() && of_kind("CLASS").next().is_none();
    (fails || has_terminators && rules.len() > 1) && reads_as_such()
}

impl W3c<'_> {
    /// A name that a phrase and a token share means the token among tokens, and before a mark such as `^token`.
    fn name(&self, reader: &mut Reader<'_>, node: Node<'_>) -> String {
        let means_token = self.is_in_tokens || reader.text[node.span().end..].starts_with('^');
        self.twins
            .get(node.text())
            .filter(|_| means_token)
            .cloned()
            .unwrap_or_else(|| reader.names.ours(node.text()))
    }
}

impl Dialect for W3c<'_> {
    fn literal(&self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        self.literals.codes(reader, token)
    }

    fn leaf(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Shape> {
        Ok(match (node.name(), node.text()) {
            ("NAME", _) => Shape::Name(self.name(reader, node)),
            ("CLASS", _) => Shape::Chars(self.literals.class(reader, node)?),
            (_, "$") => Shape::Name(END.into()),
            _ => Shape::Chars(characters::any()),
        })
    }
}
