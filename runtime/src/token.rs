//! Tokens by themselves, and the scanner without a parser.

use std::fmt;
use std::ops::Range;

use crate::error::Place;
use crate::image::{ModeId, TokenId};
use crate::lines::locate_in;
use crate::parser::Loaded;
use crate::scan::{Cursor, Input, Lexer, Outside};
use crate::{Error, ErrorKind, Kind};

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
    is_trivia: bool,
    is_missing: bool,
}

/// What a token came from, which knows its name and its line.
pub(crate) trait Origin: Sync {
    fn loaded(&self) -> &Loaded;

    /// The place of a span. `text` is the whole text, unless the origin has that itself.
    fn place(&self, text: &str, span: Range<usize>) -> Place;

    /// The text of a token that does not have it at hand.
    fn text(&self, _span: Range<usize>) -> &str {
        ""
    }
}

impl Origin for Loaded {
    fn loaded(&self) -> &Loaded {
        self
    }

    fn place(&self, text: &str, span: Range<usize>) -> Place {
        locate_in(text, span)
    }
}

/// The input of a parse that is under way.
pub(crate) struct Reading<'a> {
    pub loaded: &'a Loaded,
    pub input: &'a Input<'a>,
}

impl Origin for Reading<'_> {
    fn loaded(&self) -> &Loaded {
        self.loaded
    }

    fn place(&self, _: &str, span: Range<usize>) -> Place {
        self.input.locate(span)
    }

    fn text(&self, span: Range<usize>) -> &str {
        self.input.get(span)
    }
}

impl Reading<'_> {
    /// The token at an absolute span.
    #[inline(always)]
    pub fn token(&self, token: TokenId, span: Range<usize>) -> Token<'_> {
        Token::new(self, token, if self.input.base == 0 { &self.input.text } else { "" }, span)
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
        Self { origin, text, start, end, token, is_cut: false, is_trivia: false, is_missing: false }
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
        Self { is_missing, ..self }
    }

    #[inline]
    pub(crate) fn id(&self) -> TokenId {
        self.token
    }

    pub(crate) fn place(&self) -> Place {
        self.origin.place(self.text, self.span())
    }

    pub(crate) fn into_trivia(self) -> Self {
        Self { is_trivia: true, ..self }
    }

    /// What it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        Kind::of_token(self.token)
    }

    /// The name of its kind: a token's name, or a literal in double quotes.
    pub fn name(&self) -> &'a str {
        &self.origin.loaded().image.token(self.token).name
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
        self.is_trivia
    }

    /// Whether recovery inserted it. Its text is then empty.
    pub fn is_missing(&self) -> bool {
        self.is_missing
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

/// The tokens and the trivia of a text, from [`Parser::tokens`](crate::Parser::tokens).
pub struct Tokens<'a> {
    loaded: &'a Loaded,
    text: &'a str,
    lexer: Lexer<'a, 'a>,
    cursor: Cursor,
}

impl<'a> Tokens<'a> {
    pub(crate) fn new(loaded: &'a Loaded, mode: ModeId, text: &'a str) -> Self {
        let lexer = Lexer::new(loaded, Input::whole(text.into()), Outside::None, mode);
        let mut cursor = Cursor::first(loaded, text, mode);
        cursor.offset = 0;
        Self { loaded, text, lexer, cursor }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let start = self.cursor.offset;
        let (token, is_trivia) = self.lexer.next_leaf(&mut self.cursor)?;
        Some(Token {
            is_trivia,
            ..Token::new(self.loaded, token, self.text, start..self.cursor.offset)
        })
    }
}

impl std::iter::FusedIterator for Tokens<'_> {}

impl fmt::Debug for Tokens<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tokens").field("offset", &self.cursor.offset).finish_non_exhaustive()
    }
}
