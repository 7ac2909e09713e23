//! A token with its text, as the user's code sees it.

use core::fmt;
use core::ops::Range;

use crate::base::platform::prelude::*;
use crate::base::{Place, is_blank, locate_in};
use crate::error::{Error, ErrorKind};
use crate::image::{Kind, TokenId};
use crate::program::Program;

/// A token or a piece of trivia, with its text.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    origin: &'a dyn Origin,
    /// Its own text if `is_cut`; otherwise as much of the whole as is at hand. Cutting is put off,
    /// since many never ask.
    text: &'a str,
    start: usize,
    end: usize,
    token: TokenId,
    is_cut: bool,
    role: Role,
    /// Its place among the tokens of its origin, if that is a tree.
    index: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Plain,
    Trivia,
    Missing,
}

/// What a token came from, which knows its name and its line.
pub(crate) trait Origin: Sync {
    fn program(&self) -> &Program;

    /// The place of a span. `text` is the whole text, unless the origin has that itself.
    fn place(&self, text: &str, span: Range<usize>) -> Place;

    /// The text of a token that does not have it at hand.
    fn text(&self, _span: Range<usize>) -> &str {
        ""
    }
}

impl Origin for Program {
    fn program(&self) -> &Program {
        self
    }

    fn place(&self, text: &str, span: Range<usize>) -> Place {
        locate_in(text, span)
    }
}

impl<'a> Token<'a> {
    /// The token at `span` of the whole `text`.
    #[inline]
    pub(crate) fn new(
        origin: &'a dyn Origin,
        token: TokenId,
        text: &'a str,
        Range { start, end }: Range<usize>,
    ) -> Self {
        Self { origin, text, start, end, token, is_cut: false, role: Role::Plain, index: 0 }
    }

    /// The token at an absolute `span`, given only its own text.
    #[inline]
    pub(crate) fn cut(
        origin: &'a dyn Origin,
        token: TokenId,
        text: &'a str,
        span: Range<usize>,
    ) -> Self {
        Self { is_cut: true, ..Self::new(origin, token, text, span) }
    }

    #[inline]
    pub(crate) fn missing(self, is_missing: bool) -> Self {
        Self { role: if is_missing { Role::Missing } else { self.role }, ..self }
    }

    #[inline]
    pub(crate) fn numbered(self, index: u32) -> Self {
        Self { index, ..self }
    }

    /// Its place among the tokens of `tree`, if it is one of those.
    pub(crate) fn index_in(&self, tree: &dyn Origin) -> Option<u32> {
        (core::ptr::addr_eq(self.origin, tree) && !self.is_trivia()).then_some(self.index)
    }

    /// What tells it from all others. Tokens without text may share their kind and their start.
    pub(crate) fn identity(&self) -> (*const (), u32, TokenId, usize) {
        (core::ptr::from_ref(self.origin).cast(), self.index, self.token, self.start)
    }

    #[inline]
    pub(crate) fn id(&self) -> TokenId {
        self.token
    }

    pub(crate) fn place(&self) -> Place {
        self.origin.place(self.text, self.span())
    }

    #[inline]
    pub(crate) fn trivia(self, is_trivia: bool) -> Self {
        Self { role: if is_trivia { Role::Trivia } else { self.role }, ..self }
    }

    /// What it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        Kind::of_token(self.token)
    }

    /// The name of its kind: a token's name, or a literal in double quotes.
    pub fn name(&self) -> &'a str {
        &self.origin.program().image.token(self.token).name
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.start..self.end
    }

    /// Its text.
    #[inline]
    pub fn text(&self) -> &'a str {
        let at_hand = if self.is_cut { Some(self.text) } else { self.text.get(self.span()) };
        at_hand.unwrap_or_else(|| self.origin.text(self.span()))
    }

    /// Whether the parser passes over it, as over white space and comments.
    pub fn is_trivia(&self) -> bool {
        self.role == Role::Trivia
    }

    /// Whether it is trivia with more than white space in it.
    pub fn is_comment(&self) -> bool {
        self.is_trivia() && !is_blank(self.text())
    }

    /// Whether recovery inserted it. Its text is then empty.
    pub fn is_missing(&self) -> bool {
        self.role == Role::Missing
    }

    /// The line and the column where it starts. For each of the tokens from
    /// [`Parser::tokens`](crate::Parser::tokens), a [`LineIndex`](crate::LineIndex) is quicker.
    pub fn position(&self) -> (usize, usize) {
        let place = self.place();
        (place.line, place.column)
    }

    /// An error of the caller's own at this token, which prints and is drawn like the parser's.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Custom, self.place(), message.to_string())
    }
}

impl fmt::Debug for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?} {:?}", self.name(), self.span(), self.text())
    }
}
