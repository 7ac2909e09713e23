//! The text of a regex: its syntax tree, its anchors, and places in it.
//!
//! `regex-syntax` does the parsing. This module adds `(?&name)` to its syntax, and takes the line
//! anchors off the ends.

use std::ops::Range;

use regex_syntax::ast::{self, AssertionKind, Ast, ErrorKind};
use regex_syntax::hir::{self, HirKind};

use super::regex::Ranges;
use crate::ast::Word;
use crate::base::limits::scanner as limits;
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::tokens as catalogue;

const REFERENCE: &str = "(?&";

pub(super) fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Word {
    /// Where `range` of the text was written. If the text is not what stands there, because another
    /// notation was translated to it, that is the whole.
    pub(super) fn place(&self, range: Range<usize>) -> Span {
        let width = self.span.end.saturating_sub(self.span.start) as usize;
        let start = match width.checked_sub(self.text.len()) {
            Some(0) => self.span.start,
            Some(2) => self.span.start + 1,
            _ => return self.span,
        };
        Span { start: start + range.start as u32, end: start + range.end as u32, ..self.span }
    }
}

/// The name in the `(?&name)` that `text` starts with.
pub(super) fn reference(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(REFERENCE)?;
    let length = rest.find(|c: char| c.is_ascii() && !c.is_alphanumeric() && !"_.-".contains(c))?;
    (length > 0 && rest[length..].starts_with(')')).then(|| &rest[..length])
}

/// Parses a regex. A `(?&name)` comes out as a group, which [`reference`] knows by its text.
pub(super) fn parse(regex: &Word) -> Result<Ast, Box<Fault>> {
    let text = &regex.text;
    if limits::is_too_long(text) {
        return Err(catalogue::too_large(regex.span).into());
    }
    let starts = text.match_indices(REFERENCE).map(|(start, _)| start);
    let mut references: Vec<_> = starts.filter(|&at| reference(&text[at..]).is_some()).collect();
    let tree = parse_disguised(regex, &references)?;
    if references.is_empty() {
        return Ok(tree);
    }
    // In a class or after a backslash, the same characters are no reference.
    let (Ok(groups) | Err(groups)) = ast::visit(&tree, GroupStarts(Vec::new()));
    let supposed = references.len();
    references.retain(|start| groups.binary_search(start).is_ok());
    if references.len() == supposed { Ok(tree) } else { parse_disguised(regex, &references) }
}

/// Writes each reference as `(?:name)`, which keeps every offset.
fn parse_disguised(regex: &Word, references: &[usize]) -> Result<Ast, Box<Fault>> {
    let mut text = regex.text.clone();
    for &start in references {
        text.replace_range(start..start + REFERENCE.len(), "(?:");
    }
    // The parser also counts the sequence and the choice in each group.
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(4 * limits::NESTING).build();
    parser.parse(&text).map_err(|error| {
        let range = range(error.span());
        let span = regex.place(range.clone());
        Box::new(match error.kind() {
            ErrorKind::NestLimitExceeded(_) => catalogue::too_deep(span),
            ErrorKind::DecimalInvalid => catalogue::count_too_large(span),
            ErrorKind::FlagUnrecognized if &text[range] == "&" => catalogue::bad_reference(span),
            kind => catalogue::regex_syntax(kind, span),
        })
    })
}

struct GroupStarts(Vec<usize>);

impl ast::Visitor for GroupStarts {
    type Output = Vec<usize>;
    type Err = Vec<usize>;

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Self::Err> {
        if let Ast::Group(group) = tree {
            self.0.push(group.span.start.offset);
        }
        Ok(())
    }

    fn finish(self) -> Result<Self::Output, Self::Err> {
        Ok(self.0)
    }
}

/// The arms of a choice, or else the tree alone.
pub(super) fn arms(tree: &mut Ast) -> &mut [Ast] {
    match tree {
        Ast::Alternation(choice) => &mut choice.asts,
        other => std::slice::from_mut(other),
    }
}

/// Removes a `^` from the start of `arm` or a `$` from its end, and says whether there was one.
pub(super) fn take_anchor(arm: &mut Ast, kind: AssertionKind) -> bool {
    let parts = match arm {
        Ast::Concat(sequence) => &mut sequence.asts[..],
        other => std::slice::from_mut(other),
    };
    let mut parts = parts.iter_mut().filter(|part| !matches!(part, Ast::Flags(_)));
    let end = if kind == AssertionKind::StartLine { parts.next() } else { parts.next_back() };
    let anchor = end.filter(|end| matches!(end, Ast::Assertion(found) if found.kind == kind));
    anchor.map(|anchor| *anchor = Ast::empty(*anchor.span())).is_some()
}

/// The flags in force at a point of a regex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    ignore_case: bool,
    dot_all: bool,
    crlf: bool,
    ascii: bool,
    pub lazy: bool,
}

impl Flags {
    pub fn set(&mut self, written: &ast::Flags) {
        let state = |flag, old| written.flag_state(flag).unwrap_or(old);
        self.ignore_case = state(ast::Flag::CaseInsensitive, self.ignore_case);
        self.dot_all = state(ast::Flag::DotMatchesNewLine, self.dot_all);
        self.crlf = state(ast::Flag::CRLF, self.crlf);
        self.ascii = !state(ast::Flag::Unicode, !self.ascii);
        self.lazy = state(ast::Flag::SwapGreed, self.lazy);
    }

    /// The flags that reach into a fragment.
    pub fn inherited(self) -> Self {
        Self { ascii: false, lazy: false, ..self }
    }
}

/// The characters that a literal, a dot or a class matches. Each is translated alone, since
/// translating a whole regex would merge positions: `a|b` becomes `[ab]`.
pub(super) fn characters(leaf: &Ast, regex: &Word, flags: Flags) -> Result<Ranges, Box<Fault>> {
    if let Ast::Literal(literal) = leaf
        && !(flags.ignore_case || flags.ascii)
    {
        return Ok(vec![(literal.c, literal.c)]);
    }
    let translated = hir::translate::TranslatorBuilder::new()
        .case_insensitive(flags.ignore_case)
        .dot_matches_new_line(flags.dot_all)
        .crlf(flags.crlf)
        .unicode(!flags.ascii)
        .build()
        .translate("", leaf)
        .map_err(|error| {
            catalogue::regex_meaning(error.kind(), regex.place(range(error.span())))
        })?;
    let ranges: Ranges = match translated.kind() {
        HirKind::Literal(hir::Literal(bytes)) => {
            String::from_utf8_lossy(bytes).chars().map(|c| (c, c)).collect()
        }
        HirKind::Class(hir::Class::Unicode(class)) => {
            class.iter().map(|range| (range.start(), range.end())).collect()
        }
        HirKind::Class(hir::Class::Bytes(class)) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
        _ => Vec::new(),
    };
    if ranges.is_empty() {
        return Err(catalogue::empty_class(regex.place(range(leaf.span()))).into());
    }
    Ok(ranges)
}
