//! The border to tokens that Rust code recognises.

use core::cell::RefCell;

use crate::image::{Kind, TokenId};
use crate::token::Token;

/// Recognises a grammar's `%extern` tokens.
///
/// It is asked at the start of every token and every piece of trivia, and competes with the
/// grammar's own patterns: the longer match wins, and at equal length the recogniser's does.
///
/// ```
/// # use xebnf::{Kind, Lookahead, Recognizer};
/// /// Strings such as `5:hello`, which begin with their length.
/// struct Counted(Kind);
///
/// impl Recognizer for Counted {
///     fn recognize(&self, at: &Lookahead<'_>) -> Option<(Kind, usize)> {
///         let digits = at.rest().find(|c: char| !c.is_ascii_digit())?;
///         let count: usize = at.rest()[..digits].parse().ok()?;
///         at.rest()[digits..].strip_prefix(':')?.get(..count)?;
///         Some((self.0, digits + 1 + count))
///     }
/// }
/// ```
pub trait Recognizer {
    /// The kind and the length in bytes of the token that starts here, if one does.
    ///
    /// It may be asked about one place several times, and about places that recovery only tries,
    /// so state changes belong in [`taken`](Self::taken). An empty token counts only where the
    /// parser can take it, and then comes before any other; to move on, it must change that state.
    /// An answer whose kind is no token's, or whose length ends at no character, counts as `None`.
    fn recognize(&self, at: &Lookahead<'_>) -> Option<(Kind, usize)>;

    /// Hears of each token that the parser has taken, its own and the grammar's.
    fn taken(&mut self, token: Token<'_>) {
        let _ = token;
    }
}

/// What a [`Recognizer`] sees.
pub struct Lookahead<'a> {
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) tokens: usize,
    pub(super) can_shift: RefCell<&'a mut dyn FnMut(TokenId) -> bool>,
    pub(super) wants_more: core::cell::Cell<bool>,
}

impl<'a> Lookahead<'a> {
    /// The text. Of a stream it is a window, which holds all from [`offset`](Self::offset) that has
    /// been read.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Where in [`text`](Self::text) the token would start.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The text from [`offset`](Self::offset) on.
    pub fn rest(&self) -> &'a str {
        self.text.get(self.offset..).unwrap_or("")
    }

    /// Whether the parser would consume a token of this kind next.
    pub fn can_take(&self, kind: Kind) -> bool {
        kind.index() < self.tokens && self.can_shift.borrow_mut()(TokenId::new(kind.index()))
    }

    /// Says that the answer could change if the text went on. A stream then reads more and asks
    /// again; with a whole text it does nothing.
    pub fn want_more(&self) {
        self.wants_more.set(true);
    }
}

impl core::fmt::Debug for Lookahead<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Lookahead").field("offset", &self.offset).finish_non_exhaustive()
    }
}
