//! Finds each name in one file of a grammar, and says what it stands for.
//!
//! In our own notations they come from the file's repaired tree, which also has the rules with syntax
//! errors and those that another file replaces. In the others they come from the description.

use std::ops::Range;
use std::path::Path;

use xebnf::{Node, Tree};
use xebnf_compiler::Description;
use xebnf_compiler::internals::ast::Definition;
use xebnf_compiler::internals::source::Span;
use xebnf_workbench::symbols::Symbols;

use crate::files::key;
use crate::syntax::is_word;

#[derive(Clone, Debug)]
pub(super) struct Mention {
    /// A literal is in double quotes.
    pub name: String,
    pub space: Space,
    pub span: Range<usize>,
    /// What it defines, and the whole declaration.
    pub defines: Option<(Sort, Range<usize>)>,
}

/// Two mentions of a name mean the same only within one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    /// Rules and tokens.
    Symbol,
    Literal,
    Kind,
    Fragment,
    Mode,
    /// In the rule that starts at this offset.
    Parameter(usize),
    Label(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Rule,
    Token,
    /// Its space says what it is.
    Other,
}

impl Mention {
    pub fn is_like(&self, other: &Self) -> bool {
        (self.space, &self.name) == (other.space, &other.name)
    }

    pub fn is_local(&self) -> bool {
        matches!(self.space, Space::Parameter(_) | Space::Label(_))
    }
}

/// In the order of the text.
pub(super) fn of_tree(tree: &Tree<'_>) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for item in tree.root().children() {
        let parameters = item.children().filter(|child| child.name() == "parameters");
        let parameters =
            Vec::from_iter(parameters.flat_map(|list| list.children()).map(|it| it.text()));
        for parent in item.descendants() {
            let words = Vec::from_iter(parent.children().filter(|child| child.is_token()));
            let keyword = Vec::from_iter(
                (2..words.len().saturating_sub(2)).filter(|&at| words[at].text() == "in"),
            );
            for (index, &word) in words.iter().enumerate().filter(|(_, word)| !word.is_missing()) {
                let site = Word { item, parent, words: &words, index, keywords: &keyword };
                let (name, span) = (word.text().into(), word.span());
                match word.name() {
                    "REGEX" => mentions.extend(fragments(word)),
                    "LITERAL" if site.names_a_token() => {
                        let name = format!("\"{}\"", &word.text()[1..span.len() - 1]);
                        mentions.push(Mention { name, space: Space::Literal, span, defines: None });
                    }
                    kind if kind == "NAME" || is_word(word.text()) => {
                        let Some((space, sort)) = site.role(&parameters) else { continue };
                        let whole = if sort == Some(Sort::Rule) && index > 0 {
                            span.clone()
                        } else {
                            parent.span()
                        };
                        mentions.push(Mention {
                            name,
                            space,
                            span,
                            defines: sort.map(|sort| (sort, whole)),
                        });
                    }
                    _ => {}
                }
            }
        }
    }
    mentions.sort_by_key(|mention| mention.span.start);
    mentions
}

/// One of the tokens that are children of `parent`, in a top-level `item`.
struct Word<'a> {
    item: Node<'a>,
    parent: Node<'a>,
    words: &'a [Node<'a>],
    index: usize,
    /// The places of `in` between two other words.
    keywords: &'a [usize],
}

impl Word<'_> {
    fn names_a_token(&self) -> bool {
        match self.parent.name() {
            "extends" | "between" | "nested" | "fenced" => false,
            "display" => self.index == 1,
            _ => true,
        }
    }

    /// Nothing for a word of the notation itself. It is given the `parameters` of its rule.
    fn role(&self, parameters: &[&str]) -> Option<(Space, Option<Sort>)> {
        let Self { item, parent, words, index, keywords } = *self;
        let (text, rule) = (words[index].text(), item.span().start);
        let next = words[index].next_token().map_or("", |next| next.name());
        let has_pattern = || parent.children().any(|child| child.name() == "pattern");
        let is_alone = words.iter().filter(|word| is_word(word.text())).count() == 1;
        Some(match (parent.name(), index) {
            ("rule", 0) => (Space::Symbol, Some(Sort::Rule)),
            // After an error, the tree may not show what the next token does.
            _ if next == "\":\"" => (Space::Symbol, Some(Sort::Rule)),
            _ if next == "\"=\"" => (Space::Label(rule), Some(Sort::Other)),
            ("parameters", _) => (Space::Parameter(rule), Some(Sort::Other)),
            ("kind", _) if item.first_token().is_some_and(|name| name.text() != text) => {
                (Space::Kind, Some(Sort::Other))
            }
            ("token" | "skip", _) if has_pattern() => (Space::Symbol, Some(Sort::Token)),
            ("extern", _) | ("insert", 1) | ("layout", 1..=3) => (Space::Symbol, Some(Sort::Token)),
            ("fragment", _) => (Space::Fragment, Some(Sort::Other)),
            ("pattern", _) => (Space::Fragment, None),
            ("mode", _) => (Space::Mode, Some(Sort::Other)),
            ("action", 3) => (Space::Mode, None),
            ("start", _) if keywords.contains(&(index - 1)) => (Space::Mode, None),
            ("start", _) if keywords.contains(&index) => return None,
            ("greedy" | "split", _) if keywords.first() == Some(&index) => return None,
            ("allow", _) if keywords.first().is_none_or(|&keyword| index <= keyword) => {
                return None;
            }
            ("skip", _) if is_alone && text == "none" => return None,
            ("soft", _) if is_alone && text == "all" => return None,
            (
                "action" | "between" | "context" | "engine" | "fenced" | "layout" | "nested"
                | "unknown",
                _,
            )
            | ("insert", 2) => return None,
            _ if parameters.contains(&text) => (Space::Parameter(rule), None),
            _ => (Space::Symbol, None),
        })
    }
}

/// Each `(?&name)` of a regex.
fn fragments(regex: Node<'_>) -> impl Iterator<Item = Mention> {
    let text = regex.text();
    text.match_indices("(?&").filter_map(move |(at, opener)| {
        let is_escaped =
            text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let rest = &text[at + opener.len()..];
        let (name, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_.".contains(c))?);
        let start = regex.span().start + at + opener.len();
        (!is_escaped && !name.is_empty() && after.starts_with(')')).then(|| Mention {
            name: name.into(),
            space: Space::Fragment,
            span: start..start + name.len(),
            defines: None,
        })
    })
}

/// The rules and tokens that stand in the file `path` of a description, by the names that they have there.
pub(super) fn of_description(description: &Description, path: &Path) -> Vec<Mention> {
    let (mut mentions, mut is_own) = (Vec::new(), std::collections::HashMap::new());
    let mut given = |span: Span| {
        let source = description.sources().get(span.file);
        let text = source.text.get(span.start as usize..span.end as usize)?;
        let bytes = source.given_offset(span.start)..source.given_offset(span.end);
        is_own
            .entry(span.file)
            .or_insert_with(|| key(&source.path) == path)
            .then_some((text, bytes))
    };
    for symbol in Symbols::of(description.ast()).all {
        let defined = symbol.defined.map(|defined| {
            let sort = if matches!(defined.definition, Definition::Rule(_)) {
                Sort::Rule
            } else {
                Sort::Token
            };
            (defined.name.span, Some((sort, defined.item.span)))
        });
        for (span, defines) in
            defined.into_iter().chain(symbol.uses.iter().map(|used| (used.1, None)))
        {
            // What a reader has made up has the span of what it was made for.
            let is_written = |text: &str| {
                !text.contains(['\n', '(', '|', '*', '+', '?'])
                    && text.contains(char::is_alphabetic)
            };
            let Some((name, span)) = given(span).filter(|(text, _)| is_written(text)) else {
                continue;
            };
            let defines = defines.map(|(sort, whole)| {
                let whole = given(whole).map_or(span.clone(), |(_, whole)| whole);
                (sort, whole.start.min(span.start)..whole.end.max(span.end))
            });
            let space = if name.starts_with(['"', '\'']) { Space::Literal } else { Space::Symbol };
            mentions.push(Mention { name: name.into(), space, span, defines });
        }
    }
    mentions.sort_by_key(|mention| (mention.span.start, mention.defines.is_none()));
    mentions.dedup_by_key(|mention| mention.span.start);
    mentions
}
