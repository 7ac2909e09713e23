//! Reads the notations of other tools and of specifications.
//!
//! Each reader takes the untyped tree of its grammar in `grammars/`. Only trees without errors are
//! read, so each node has the children that its rule gives it.

pub(super) mod antlr;
mod characters;
pub(super) mod coco;
mod end;
mod entries;
mod expression;
pub(super) mod lex;
pub mod names;
mod pattern;
mod regular;
pub(super) mod spec;
mod start;
pub(super) mod yacc;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use xebnf::{ErrorKind, Node, Tree};

use super::Notation;
use super::decode::decode;
use super::loader::{Loader, PendingLint, Provider};
use crate::ast::{Ast, Symbol, Term};
use crate::base::limits::MAX_ELEMENTS;
use crate::base::source::{FileId, Sources, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::diagnostic::catalogue::{reading, written};
use names::Names;

/// A fault after which reading can't go on.
type Read<T> = Result<T, Box<Fault>>;

/// Turns a file into a description's items.
pub(super) type ReadFile = fn(&mut Reader<'_>) -> Read<Vec<Term>>;

/// The beginning of the names that stand in for Coco/R's `ANY`. No name that can be written has a blank.
pub(crate) const ANY: &str = "ANY ";
/// Counts elements against the limit on a grammar's size.
pub(crate) type Charge<'c> = &'c mut dyn FnMut(usize, Span) -> Read<()>;
/// Says what each `ANY` of a draft stands for. That takes a later pass, so the caller supplies it.
pub(crate) type ExpandAny = fn(&Ast, Charge<'_>) -> Read<HashMap<String, Vec<Symbol>>>;

pub(super) fn read(
    loader: &mut Loader<'_>,
    read_file: ReadFile,
    text: &str,
    file: FileId,
) -> Read<Vec<Term>> {
    let mut reader = Reader {
        text,
        file,
        names: Names::default(),
        faults: &mut loader.faults,
        expand_any: loader.expand_any,
        doubts: &mut loader.doubts,
        guesses: &mut loader.guesses,
        elements: &mut loader.elements,
        work: 0,
        inherited: &mut loader.inherited,
        sources: &mut loader.sources,
        provider: loader.provider,
        passed: BTreeMap::new(),
    };
    let items = read_file(&mut reader)?;
    reader.doubts.extend(reader.passed.into_iter().map(|(what, (span, count))| PendingLint {
        fault: catalogue::ignored(
            what,
            first_line(&reader.sources.get(span.file).text, span),
            count,
        ),
        rule: String::new(),
        once: false,
    }));
    Ok(items)
}

fn first_line(text: &str, span: Span) -> Span {
    let line = text[span.start as usize..span.end as usize].lines().next().unwrap_or_default();
    Span { end: span.start + line.len() as u32, ..span }
}

/// What all readers work with.
pub(super) struct Reader<'a> {
    /// The file as written. A tree may be of a copy in which single bytes were replaced.
    text: &'a str,
    file: FileId,
    names: Names,
    faults: &'a mut Vec<Fault>,
    expand_any: ExpandAny,
    doubts: &'a mut Vec<PendingLint>,
    /// What the notation leaves open, and how it is read.
    guesses: &'a mut Vec<Fault>,
    elements: &'a mut u64,
    /// The steps spent on patterns that have not yet been counted as elements.
    work: usize,
    sources: &'a mut Sources,
    provider: Provider<'a>,
    /// The items of the files read so far, whose tokens a scanner replaces.
    inherited: &'a mut Vec<Term>,
    /// Where each kind of thing that is passed over first stands, and how often.
    passed: BTreeMap<Passed, (Span, usize)>,
}

impl<'a> Reader<'a> {
    /// The tree of `text`, errors and all.
    fn parse<'t>(&self, notation: Notation, text: &'t str) -> Read<Tree<'t>> {
        let parser = notation
            .parser()
            .ok_or_else(|| reading::no_snapshot(self.place(0..0), notation.facts().name))?;
        Ok(parser.parse(text))
    }

    /// The first of `readings` that has no syntax error, or else the first. Each is the file's text
    /// with single bytes replaced.
    fn first_without_error(&self, notation: Notation, readings: Vec<String>) -> Read<String> {
        for reading in readings.iter().filter(|_| readings.len() > 1) {
            if self.parse(notation, reading)?.errors().is_empty() {
                return Ok(reading.clone());
            }
        }
        Ok(readings.into_iter().next().unwrap_or_default())
    }

    /// Fails at the first error of `tree`, whose later ones are mostly echoes, and else takes note
    /// of its names.
    fn accept(&mut self, notation: Notation, tree: &Tree<'_>) -> Read<()> {
        if let Some(error) = tree.errors().first() {
            let span = self.place(error.span());
            let first = error.found().and_then(|found| found.chars().next());
            return Err(Box::new(match (error.kind(), first) {
                (ErrorKind::Limit, _) => reading::too_deep(span),
                (_, Some(quote)) if written::CURLY_QUOTES.contains(&quote) => {
                    written::curly_quote(span, quote)
                }
                _ => {
                    let opener = error.opener().map(|opener| self.place(opener));
                    catalogue::syntax(error.message(), span, opener, notation.facts().outline)
                }
            }));
        }
        let text = self.sources.get(self.file).text.clone();
        let names = tree.leaves().filter(|leaf| matches!(leaf.name(), "NAME" | "HEAD" | "TYPED"));
        self.names = Names::new(names.map(|name| &text[name.span()]));
        Ok(())
    }

    fn place(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    fn span(&self, node: Node<'_>) -> Span {
        self.place(node.span())
    }

    fn written(&self, node: Node<'_>) -> &'a str {
        &self.text[node.span()]
    }

    fn pass_over(&mut self, what: Passed, span: Span) {
        let (first, count) = self.passed.entry(what).or_insert((span, 0));
        (*first, *count) = (span.min(*first), *count + 1);
    }

    /// Warns, unless the grammar turns out to allow it.
    fn doubt(&mut self, fault: Fault) {
        self.doubts.push(PendingLint { fault, rule: String::new(), once: false });
    }

    /// Keeps what one word can stand for, such as `ANY`, within the limit on a grammar's size.
    fn count(&mut self, more: usize, span: Span) -> Read<()> {
        *self.elements += more as u64;
        if *self.elements > MAX_ELEMENTS {
            return Err(reading::too_many_elements(span).into());
        }
        Ok(())
    }

    /// Keeps the work on patterns within the same limit.
    fn work(&mut self, steps: usize, span: Span) -> Read<()> {
        const STEPS_PER_ELEMENT: usize = 64;
        let all = self.work + steps;
        self.work = all % STEPS_PER_ELEMENT;
        self.count(all / STEPS_PER_ELEMENT, span)
    }

    /// Adds the file that is named at `span`, from the folder of the file that names it.
    fn open_beside(&mut self, name: &str, span: Span) -> Read<FileId> {
        let path = self.sources.get(span.file).path.with_file_name(name);
        self.sources.requested.push(path.clone());
        let bytes =
            (self.provider)(&path).map_err(|error| reading::unreadable(span, &path, &error))?;
        decode(self.sources, &path, &bytes)
    }
}

/// Visits each of `terms` and then all that is in it.
fn visit_mut(terms: &mut [Term], visit: &mut impl FnMut(&mut Term)) {
    for term in terms {
        visit(term);
        visit_mut(term.items_mut(), visit);
    }
}

fn parts(node: Node<'_>) -> Vec<Node<'_>> {
    node.children().collect()
}

/// The children of one kind.
fn all<'t>(node: Node<'t>, kind: &'static str) -> impl Iterator<Item = Node<'t>> {
    node.children().filter(move |child| child.name() == kind)
}

fn id(name: impl Into<String>, span: Span) -> Term {
    Term::new_leaf("Id", name, span)
}

fn lit(text: impl Into<String>, span: Span) -> Term {
    Term::new_leaf("Lit", text, span)
}

/// A declaration, at the place of its first operand.
fn item<const N: usize>(head: &str, operands: [Term; N]) -> Term {
    let span = operands.first().map(|first| first.span).unwrap_or_default();
    Term::new_list(head, operands.into(), span)
}
