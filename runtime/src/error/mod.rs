//! What is wrong with a text, as data. `report/` finds the words.

#[cfg(feature = "draw")]
mod draw;
mod parts;

use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

pub use parts::{Note, TextEdit};

use crate::base::Place;
use crate::base::platform::prelude::*;
use crate::image::Kind;
use crate::program::Parser;

/// A mistake in a text, or a limit that it passed.
///
/// It prints as one plain line.
///
/// ```
/// fn report(tree: &xebnf::Tree<'_>) {
///     for error in tree.errors() {
///         let expected = Vec::from_iter(error.expected());
///         eprintln!("line {}: {:?} is none of {expected:?}", error.line(), error.found());
///     }
/// }
/// ```
#[derive(Clone)]
pub struct Error(pub(crate) Box<Details>);

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is wrong.
    Syntax,
    /// The text ends too soon, between two tokens or inside an unfinished one.
    Incomplete,
    /// The text is larger, or nested deeper, than the options allow.
    Limit,
    /// The parser cannot run as it was called, as without a recogniser that it needs.
    Usage,
    /// A stream could not be read, or is not UTF-8.
    Io,
    /// It was made by the caller's own code: by an action, or as by
    /// [`Node::error`](crate::Node::error).
    Custom,
}

#[derive(Clone)]
pub(crate) struct Details {
    kind: ErrorKind,
    place: Place,
    message: String,
    pub found: Option<String>,
    /// Names the kinds.
    pub parser: Option<Parser>,
    pub expected: Vec<Kind>,
    pub inserted: Vec<Kind>,
    /// The skipped texts one after another, and where each ends.
    pub skipped: (String, Vec<usize>),
    pub opener: Option<Place>,
    /// The length of the message without its notes.
    headline: usize,
    notes: Vec<Note>,
    pub edits: Option<Vec<TextEdit>>,
    pub cause: Option<Arc<dyn core::error::Error + Send + Sync>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, place: Place, message: String) -> Self {
        Self(Box::new(Details {
            kind,
            place,
            headline: message.len(),
            message,
            found: None,
            parser: None,
            expected: Vec::new(),
            inserted: Vec::new(),
            skipped: Default::default(),
            opener: None,
            notes: Vec::new(),
            edits: None,
            cause: None,
        }))
    }

    /// An action's error, which is at `place` unless it has a place of its own.
    #[cold]
    pub(crate) fn of_action(
        cause: Box<dyn core::error::Error + Send + Sync>,
        place: impl FnOnce() -> Place,
    ) -> Self {
        cause.downcast().map_or_else(
            |cause| {
                let mut error = Self::new(ErrorKind::Custom, place(), cause.to_string());
                error.0.cause = Some(cause.into());
                error
            },
            |error| *error,
        )
    }

    pub(crate) fn place(&self) -> Place {
        self.0.place.clone()
    }

    pub(crate) fn add_note(&mut self, note: Note) {
        self.0.message = format!("{}; {}", self.0.message, note.text);
        self.0.notes.push(note);
    }

    /// Takes back the opener, and the note on it.
    pub(crate) fn forget_opener(&mut self) {
        let Some(opener) = self.0.opener.take() else { return };
        self.0.message.truncate(self.0.headline);
        let notes = core::mem::take(&mut self.0.notes).into_iter();
        notes
            .filter(|note| note.span.as_ref() != Some(&opener.span))
            .for_each(|note| self.add_note(note));
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes of the token found, or the empty range at the end of the text. Of a string or a
    /// comment that is left unclosed, the opener's.
    pub fn span(&self) -> Range<usize> {
        self.0.place.span.clone()
    }

    /// The line where it starts, from 1.
    pub fn line(&self) -> usize {
        self.0.place.line
    }

    /// The column where it starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.0.place.column
    }

    /// What is wrong and what might mend it, in one line without the place. The wording is for
    /// people and may change.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The first part of the [`message`](Self::message), which says what is wrong.
    pub fn headline(&self) -> &str {
        &self.0.message[..self.0.headline]
    }

    /// The other parts of the [`message`](Self::message).
    pub fn notes(&self) -> &[Note] {
        &self.0.notes
    }

    /// The repair, as edits in the order of the text. They overlap neither each other nor those of other
    /// errors. It is `None` if there was no repair, or it involves a token without a fixed spelling.
    pub fn edits(&self) -> Option<&[TextEdit]> {
        self.0.edits.as_deref()
    }

    /// The text of the token found; `None` at the end of the text.
    pub fn found(&self) -> Option<&str> {
        self.0.found.as_deref()
    }

    /// The names of exactly the tokens that could have come.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.names(&self.0.expected)
    }

    /// The kinds of [`expected`](Self::expected).
    pub fn expected_kinds(&self) -> &[Kind] {
        &self.0.expected
    }

    /// The names of the tokens that recovery inserted.
    pub fn inserted(&self) -> impl Iterator<Item = &str> {
        self.names(&self.0.inserted)
    }

    /// The kinds of [`inserted`](Self::inserted).
    pub fn inserted_kinds(&self) -> &[Kind] {
        &self.0.inserted
    }

    /// The texts of the tokens that recovery skipped.
    pub fn skipped(&self) -> impl Iterator<Item = &str> {
        let (texts, ends) = &self.0.skipped;
        ends.iter().scan(0, |start, &end| Some(&texts[core::mem::replace(start, end)..end]))
    }

    /// The bytes of the bracket or keyword that opens what is left unclosed here.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.0.opener.as_ref().map(|place| place.span.clone())
    }

    /// What an action or a stream's reader failed with, if that is an `E`.
    pub fn cause<E: core::error::Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_deref()?.downcast_ref()
    }

    fn names<'a>(&'a self, kinds: &'a [Kind]) -> impl Iterator<Item = &'a str> {
        kinds.iter().filter_map(|&kind| Some(self.0.parser.as_ref()?.kind_name(kind)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Error");
        fields.field("kind", &self.kind()).field("span", &self.span()).field("line", &self.line());
        fields
            .field("column", &self.column())
            .field("message", &self.message())
            .finish_non_exhaustive()
    }
}

impl core::error::Error for Error {
    /// What an action or a stream's reader failed with.
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}

/// Every error of a text: at least one. It prints a line for each.
#[derive(Clone, Debug)]
pub struct ParseErrors {
    pub(crate) errors: Vec<Error>,
    pub(crate) more: bool,
}

impl ParseErrors {
    /// For xebnf's tools, whose own errors are made by [`Node::error`](crate::Node::error).
    #[doc(hidden)]
    pub fn from_list(errors: Vec<Error>, more: bool) -> Option<Self> {
        (!errors.is_empty()).then_some(Self { errors, more })
    }

    /// The errors, in the order of the text.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Whether there were more errors than the options let a parse record.
    pub fn more_errors(&self) -> bool {
        self.more
    }

    /// Whether the first error is that the text ends too soon.
    pub fn is_incomplete(&self) -> bool {
        self.errors[0].kind() == ErrorKind::Incomplete
    }
}

impl From<Error> for ParseErrors {
    fn from(error: Error) -> Self {
        Self { errors: vec![error], more: false }
    }
}

impl IntoIterator for ParseErrors {
    type Item = Error;
    type IntoIter = alloc::vec::IntoIter<Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.errors.into_iter()
    }
}

impl<'a> IntoIterator for &'a ParseErrors {
    type Item = &'a Error;
    type IntoIter = core::slice::Iter<'a, Error>;

    fn into_iter(self) -> Self::IntoIter {
        self.errors.iter()
    }
}

impl fmt::Display for ParseErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.errors.iter().map(Error::to_string).collect();
        f.write_str(&lines.join("\n"))?;
        if self.more { f.write_str("\nand more errors") } else { Ok(()) }
    }
}

impl core::error::Error for ParseErrors {
    /// What an action or a stream's reader failed with.
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.errors.iter().find_map(Error::source)
    }
}

/// Whether a terminal would act on the character, or show nothing for it.
pub(crate) fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}
