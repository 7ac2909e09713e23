//! Reads regexes into trees, with fragments and the library's patterns filled in.
//!
//! Whatever no deterministic automaton can do is reported here. Each fault is reported once,
//! however often its fragment is used, and a tree that comes out is within the limits.

use std::ops::Range;
use std::rc::Rc;

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind, RepetitionRange};

use super::regex::{Classes, Regex, Shape};
use super::syntax::{self, Flags};
use crate::ast::library;
use crate::ast::{Form, Word};
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::limits::scanner as limits;
use crate::base::source::Span;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::{tokens as catalogue, traps};
use crate::diagnostic::{Code, Fault};
use crate::grammar::lexicon::Fragment;

/// The arms of a regex that have the same anchors: `^a|b|c` has two branches.
#[derive(Clone)]
pub(super) struct Branch {
    pub regex: Rc<Regex>,
    pub line_start: bool,
    pub line_end: bool,
}

impl From<Rc<Regex>> for Branch {
    fn from(regex: Rc<Regex>) -> Self {
        Self { regex, line_start: false, line_end: false }
    }
}

/// A fragment as read under some flags.
#[derive(Clone)]
struct Piece {
    body: Rc<Regex>,
    text: Rc<str>,
    /// How deep its own nesting goes.
    height: u32,
}

#[derive(Default)]
pub(super) struct Reader<'a> {
    pub classes: Classes,
    pub faults: Vec<Fault>,
    /// Each arm of a choice keeps its own position, as in a textbook.
    pub keeps_arms: bool,
    suggester: Suggester,
    reported: Set<(Code, Span)>,
    fragments: Map<&'a str, &'a Fragment>,
    declared: &'a [Fragment],
    /// `None` has a fault.
    pieces: Map<(String, Flags), Option<Piece>>,
    /// The fragments being read, outermost first.
    open: Vec<String>,
    depth: u32,
    deepest: u32,
    /// A limit is reported once, since all that uses the culprit passes it too.
    outgrown: bool,
}

impl<'a> Reader<'a> {
    /// Reads all `fragments`, so that an unused one is checked too.
    pub fn new(fragments: &'a [Fragment]) -> Self {
        let mut reader = Self { declared: fragments, ..Self::default() };
        for fragment in fragments {
            let name = &fragment.name;
            match reader.fragments.get(&*name.text) {
                Some(first) => {
                    let fault = catalogue::duplicate(&name.text, name.span, first.name.span);
                    reader.report(fault);
                }
                None => _ = reader.fragments.insert(&name.text, fragment),
            }
        }
        for fragment in fragments {
            reader.named(&fragment.name);
        }
        reader
    }

    pub fn is_fragment(&self, name: &str) -> bool {
        self.fragments.contains_key(name)
    }

    pub fn report(&mut self, fault: Fault) {
        if self.reported.insert((fault.code, fault.places[0].0)) {
            self.faults.push(fault);
        }
    }

    pub fn fail<T>(&mut self, fault: Fault) -> Option<T> {
        self.report(fault);
        None
    }

    fn checked<T>(&mut self, result: Result<T, Box<Fault>>) -> Option<T> {
        result.map_err(|fault| self.report(*fault)).ok()
    }

    pub fn outgrow<T>(&mut self, fault: Fault) -> Option<T> {
        if std::mem::replace(&mut self.outgrown, true) { None } else { self.fail(fault) }
    }

    /// Reads a regex that may begin with `^` and end with `$`.
    pub fn anchored(&mut self, regex: &Word) -> Option<Vec<Branch>> {
        let mut tree = self.checked(syntax::parse(regex))?;
        let arms = syntax::arms(&mut tree);
        let last = arms.len() - 1;
        let line_start = syntax::take_anchor(&mut arms[0], AssertionKind::StartLine);
        let line_end = syntax::take_anchor(&mut arms[last], AssertionKind::EndLine);
        let arms = self.parts(arms, regex, &mut Flags::default())?;
        let mut groups = [(false, false), (false, true), (true, false), (true, true)]
            .map(|anchors| (anchors, Vec::new()));
        for (index, arm) in arms.into_iter().enumerate() {
            let anchors =
                2 * usize::from(line_start && index == 0) + usize::from(line_end && index == last);
            groups[anchors].1.push(arm);
        }
        let groups = groups.into_iter().filter(|group| !group.1.is_empty());
        let branches = groups.map(|((line_start, line_end), arms)| {
            let regex = match &arms[..] {
                [only] => only.clone(),
                _ => {
                    let range = arms[0].range.start..arms[arms.len() - 1].range.end;
                    Regex::new(self.choice(arms), range)
                }
            };
            Branch { regex, line_start, line_end }
        });
        Some(branches.collect())
    }

    /// Reads a regex that has no anchors.
    pub fn plain(&mut self, regex: &Word, mut flags: Flags) -> Option<Rc<Regex>> {
        let tree = self.checked(syntax::parse(regex))?;
        self.node(&tree, regex, &mut flags)
    }

    /// The fragment or library pattern called `name`.
    pub fn named(&mut self, name: &Word) -> Option<Rc<Regex>> {
        Some(self.piece(&name.text, name.span, Flags::default())?.body)
    }

    fn piece(&mut self, name: &str, span: Span, flags: Flags) -> Option<Piece> {
        if let Some(first) = self.open.iter().position(|open| open == name) {
            return self.fail(catalogue::cycle(&self.open[first..], span));
        }
        if !self.is_fragment(name) && library::pattern(name).is_none() {
            let library = library::PATTERNS.map(|(name, _)| name);
            let nearest = self.suggester.nearest(
                name,
                self.declared.iter().map(|fragment| &*fragment.name.text).chain(library),
            );
            return self.fail(catalogue::undefined(name, span, nearest, &library));
        }
        let key = (name.to_owned(), flags);
        if let Some(piece) = self.pieces.get(&key).cloned() {
            self.reach(self.depth + piece.as_ref()?.height, span)?;
            return piece;
        }
        self.open.push(name.to_owned());
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let piece = self.definition(name, span, flags).map(|(body, text)| Piece {
            body,
            text,
            height: self.deepest - self.depth,
        });
        self.deepest = self.deepest.max(outer);
        self.open.pop();
        self.pieces.insert(key, piece.clone());
        piece
    }

    fn definition(&mut self, name: &str, span: Span, flags: Flags) -> Option<(Rc<Regex>, Rc<str>)> {
        let regex = match self.fragments.get(name).map(|fragment| &fragment.pattern) {
            None => Word { text: library::pattern(name)?.to_owned(), span },
            Some(pattern) => match (&pattern.form, &pattern.context) {
                (Form::Regex(regex), None) => regex.clone(),
                (Form::Literal(text), None) => {
                    Word { text: regex_syntax::escape(text), span: pattern.span }
                }
                (Form::Named(other), None) => {
                    let piece = self.nested(other.span, |reader| {
                        reader.piece(&other.text, other.span, flags)
                    })?;
                    return Some((piece.body, piece.text));
                }
                _ => return self.fail(catalogue::irregular_fragment(pattern.span)),
            },
        };
        Some((self.plain(&regex, flags)?, regex.text.into()))
    }

    fn reach(&mut self, depth: u32, span: Span) -> Option<()> {
        self.deepest = self.deepest.max(depth);
        if depth > limits::NESTING { self.outgrow(catalogue::too_deep(span)) } else { Some(()) }
    }

    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.reach(self.depth + 1, span)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Reads on after a fault, to find the others.
    fn parts(&mut self, parts: &[Ast], regex: &Word, flags: &mut Flags) -> Option<Vec<Rc<Regex>>> {
        let read: Vec<_> = parts.iter().filter_map(|part| self.node(part, regex, flags)).collect();
        (read.len() == parts.len()).then_some(read)
    }

    fn node(&mut self, tree: &Ast, regex: &Word, flags: &mut Flags) -> Option<Rc<Regex>> {
        let range = syntax::range(tree.span());
        let span = regex.place(range.clone());
        let shape = match tree {
            Ast::Empty(_) => Shape::Sequence(Vec::new()),
            Ast::Flags(written) => {
                flags.set(&written.flags);
                Shape::Sequence(Vec::new())
            }
            Ast::Assertion(assertion) => {
                return self.fail(catalogue::assertion(&assertion.kind, &regex.text[range], span));
            }
            Ast::Concat(sequence) => Shape::Sequence(self.parts(&sequence.asts, regex, flags)?),
            Ast::Alternation(choice) => {
                let arms = self.parts(&choice.asts, regex, flags)?;
                self.choice(arms)
            }
            Ast::Repetition(repeat) => self.nested(span, |r| r.repeat(repeat, regex, flags))?,
            Ast::Group(group) => match syntax::reference(&regex.text[range.clone()]) {
                Some(name) => {
                    let piece = self.nested(span, |r| r.piece(name, span, flags.inherited()))?;
                    Shape::Fragment { body: piece.body, text: piece.text }
                }
                None => {
                    let mut inner = *flags;
                    group.flags().inspect(|written| inner.set(written));
                    return self.nested(span, |r| r.node(&group.ast, regex, &mut inner));
                }
            },
            leaf => {
                self.check_class(regex, range.clone());
                let ranges = self.checked(syntax::characters(leaf, regex, *flags))?;
                Shape::Class(self.classes.intern(ranges))
            }
        };
        let node = Regex::new(shape, range);
        if node.size > limits::ELEMENTS {
            self.outgrow(catalogue::too_large(span))
        } else {
            Some(node)
        }
    }

    fn choice(&mut self, arms: Vec<Rc<Regex>>) -> Shape {
        if self.keeps_arms { Shape::Choice(arms) } else { self.classes.choice(arms) }
    }

    /// Warns of a `(?&name)` in the class at `range`, where it is just so many characters.
    fn check_class(&mut self, regex: &Word, range: Range<usize>) {
        let class = &regex.text[range.clone()];
        for (at, _) in class.match_indices('(').filter(|&(at, _)| !class[..at].ends_with('\\')) {
            if let Some(name) = syntax::reference(&class[at..])
                && (self.is_fragment(name) || library::pattern(name).is_some())
            {
                let start = range.start + at;
                let span = regex.place(start..start + "(?&)".len() + name.len());
                self.report(traps::reference_in_class(name, span));
            }
        }
    }

    fn repeat(
        &mut self,
        repeat: &ast::Repetition,
        regex: &Word,
        flags: &mut Flags,
    ) -> Option<Shape> {
        let body = self.node(&repeat.ast, regex, flags);
        let operator = regex.place(syntax::range(&repeat.op.span));
        if repeat.greedy == flags.lazy {
            return self.fail(catalogue::lazy(operator));
        }
        let (min, max) = match repeat.op.kind {
            RepetitionKind::ZeroOrOne => (0, Some(1)),
            RepetitionKind::ZeroOrMore => (0, None),
            RepetitionKind::OneOrMore => (1, None),
            RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
            RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
            RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
        };
        if max.unwrap_or(min) > limits::COUNT {
            return self.fail(catalogue::count_too_large(operator));
        }
        Some(Shape::Repeat { body: body?, min, max })
    }
}
