//! A text that is edited, and its tree.
//!
//! The parse leaves a waypoint every hundred tokens or so ([`waypoints`]). After an edit it resumes at one
//! of those, and stops at another ([`reparse`]). `tree/splice.rs` puts the result into the tree.

mod completion;
mod reparse;
mod waypoints;

use core::fmt;
use core::ops::Range;

pub use completion::Completion;
use reparse::Reparse;
use waypoints::Waypoints;

use crate::base::platform::prelude::*;
use crate::drive::{Driver, Interruption, Settings};
use crate::program::Parser;
use crate::report::Report;
use crate::scan::{Indentations, Input, TokenSource};
use crate::tree::{Contents, Parts, Replaced, Tree};

/// Tokens from one waypoint to the next. They then take about a tenth of the tree's memory.
const SPACING: usize = 128;

/// A text that is edited, with a [`Tree`] that is always that of a fresh parse.
///
/// An edit parses only the text near it again, and the text near each error.
///
/// ```
/// use xebnf::{Document, EditError, Parser};
///
/// fn type_at(parser: &Parser, text: &str, cursor: usize) -> Result<(), EditError> {
///     let mut document = Document::new(parser, text);
///     document.edit(cursor..cursor, "x")?;
///     for range in document.changed_ranges() {
///         println!("{:?} has changed", document.tree().covering_node(range.clone()));
///     }
///     Ok(())
/// }
/// ```
#[derive(Clone)]
pub struct Document {
    tree: Tree<'static>,
    settings: Settings,
    spacing: usize,
    /// None after a parse that has left no waypoints.
    memory: Option<Memory>,
    changed: Vec<Range<usize>>,
}

/// What it takes to resume the parse.
#[derive(Clone, Default)]
struct Memory {
    waypoints: Waypoints,
    indentations: Indentations,
    /// Edits only add stacks of modes and of indentations. Past this many, the text is parsed afresh.
    most_stacks: usize,
}

/// The range of an edit is not a part of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditError {
    range: Range<usize>,
    len: usize,
}

impl Document {
    /// Parses `text` with the default choices. [`Options::document`](crate::Options::document) has others.
    ///
    /// A document has no recogniser, so a grammar with `%extern` tokens gives a tree with only that error.
    pub fn new(parser: &Parser, text: impl Into<String>) -> Self {
        Self::with(parser, Settings::default(), text.into())
    }

    pub(crate) fn with(parser: &Parser, settings: Settings, text: String) -> Self {
        let contents = Contents::unparsed(parser.program());
        let tree = Tree::new(parser.clone(), text.into(), contents, None);
        let mut this = Self { tree, settings, spacing: SPACING, memory: None, changed: Vec::new() };
        this.parse_afresh();
        this
    }

    /// The same document with a waypoint every so many `tokens`, so that tests can do with short texts.
    #[doc(hidden)]
    #[must_use]
    pub fn with_spacing(mut self, tokens: usize) -> Self {
        self.spacing = tokens.clamp(1, SPACING);
        self.parse_afresh();
        self
    }

    /// The text as it stands.
    pub fn text(&self) -> &str {
        self.tree.text()
    }

    /// The tree of the text as it stands, with its errors.
    pub fn tree(&self) -> &Tree<'static> {
        &self.tree
    }

    /// The tree, for when there will be no more edits.
    pub fn into_tree(self) -> Tree<'static> {
        self.tree
    }

    /// The bytes of the text in which the last edit has changed the tree, sorted and apart. They hold the
    /// replacement. Each token outside them has the kind, the text and the kinds of ancestors that it had.
    /// Before the first edit it is the whole text.
    pub fn changed_ranges(&self) -> &[Range<usize>] {
        &self.changed
    }

    /// Replaces the bytes at `range`, and brings the tree up to date.
    ///
    /// # Errors
    ///
    /// If the range ends before it starts, reaches beyond the text, or divides a character. Nothing is
    /// changed then. Mistakes in the new text are in the tree, as ever.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Result<(), EditError> {
        if self.text().get(range.clone()).is_none() {
            return Err(EditError { range, len: self.text().len() });
        }
        self.tree.replace_text(range.clone(), replacement);
        let edit = Replaced { new_end: range.start + replacement.len(), old: range };
        let stacks = self.stacks();
        self.memory.take_if(|memory| stacks > memory.most_stacks);
        match self.reparse(edit) {
            Some(Ok(())) => {}
            Some(Err(Interruption::Unsure)) => self.parse_without_waypoints(),
            Some(Err(Interruption::Earlier(_))) | None => self.parse_afresh(),
        }
        Ok(())
    }

    fn stacks(&self) -> usize {
        self.tree.mode_log().stack_count()
            + self.memory.as_ref().map_or(0, |it| it.indentations.count())
    }

    /// Parses the stale stretches again. It gives `None` if the document has no waypoints.
    fn reparse(&mut self, edit: Replaced) -> Option<Result<(), Interruption>> {
        let (tree, memory, edit) = (self.tree.parts(), self.memory.as_mut()?, Some(edit));
        let Self { settings, spacing, .. } = *self;
        let mut reparse = Reparse { tree, memory, settings, spacing, edit, changed: Vec::new() };
        let outcome = reparse.perform();
        self.changed = joined(reparse.changed);
        Some(outcome)
    }

    fn parse_afresh(&mut self) {
        let Parts { parser, contents, report, text } = self.tree.parts();
        (*contents, *report) = (Contents::unparsed(parser.program()), Report::default());
        let all = Replaced { old: 0..0, new_end: text.len() };
        self.memory = Some(Memory::default());
        if !matches!(self.reparse(all), Some(Ok(()))) {
            return self.parse_without_waypoints();
        }
        let most = 2 * self.stacks() + 1024 + self.text().len() / 256;
        self.memory.iter_mut().for_each(|memory| memory.most_stacks = most);
    }

    fn parse_without_waypoints(&mut self) {
        let (parser, text) = (self.tree.parser().clone(), self.tree.take_text());
        self.changed = Vec::from_iter(Some(0..text.len()));
        let input = Input::whole(text);
        self.tree = Driver::new(&parser, self.settings, input, TokenSource::Scanner).make_tree();
        self.memory = None;
    }
}

/// Sorts ranges, and makes one of those that touch.
fn joined(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    ranges
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("tree", &self.tree).finish_non_exhaustive()
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { range, len } = self;
        match range {
            _ if range.start > range.end => write!(f, "the range {range:?} ends before it starts"),
            _ if range.end > *len => {
                write!(f, "the range {range:?} reaches beyond the text, which has {len} bytes")
            }
            _ => write!(f, "the range {range:?} divides a character: offsets count bytes of UTF-8"),
        }
    }
}

impl core::error::Error for EditError {}
