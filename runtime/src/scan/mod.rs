//! Turns text into tokens.
//!
//! [`quick`] finds the tokens that the automaton alone decides, which in most grammars is nearly
//! all; where they are short and many, [`sweep`] takes them from the lanes instead. The rest is left
//! to [`exact`], which knows backing up, contexts and delimiters. The [`Lexer`] puts modes, soft
//! tokens, layout and the user's recogniser on top, and [`block`] fills a block of tokens with it.

mod block;
mod broken;
mod cache;
mod delimited;
mod exact;
mod input;
mod joined;
mod layout;
mod lexer;
mod modes;
mod near_matches;
mod quick;
mod recognizer;
mod resume;
mod spacing;
mod stream;
mod sweep;
mod tokens;
mod trivia;
mod window;

pub(crate) use broken::{Beginning, QUOTES};
pub(crate) use input::{Input, Reading};
pub(crate) use layout::Indentations;
pub(crate) use lexer::{Cursor, Flaw, Lexeme, Lexer, TokenSource};
pub(crate) use modes::ModeLog;
pub(crate) use near_matches::Condition;
pub use recognizer::{Lookahead, Recognizer};
pub(crate) use stream::{Breakdown, Reader, Stream};
pub use tokens::Tokens;
pub use trivia::Trivia;

use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::image::TokenId;

/// The tokens of a text, without trivia, in parallel arrays.
#[derive(Clone, Debug, Default)]
pub(crate) struct TokenList {
    pub kinds: Vec<TokenId>,
    pub spans: Vec<Span>,
}

impl TokenList {
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn push(&mut self, token: TokenId, span: Span) {
        self.kinds.push(token);
        self.spans.push(span);
    }

    /// Adds a token without text, which sits at the end of the one before.
    pub fn insert(&mut self, index: usize, token: TokenId) {
        let end = index.checked_sub(1).map_or(0, |last| self.spans[last].end);
        self.kinds.insert(index, token);
        self.spans.insert(index, Span::empty(end));
    }

    #[inline]
    pub fn resize(&mut self, len: usize) {
        self.kinds.resize(len, TokenId::EOF);
        self.spans.resize(len, Span::default());
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.kinds.truncate(len);
        self.spans.truncate(len);
    }

    /// Where the last token ends.
    pub fn end(&self) -> u32 {
        self.spans.last().map_or(0, |span| span.end)
    }
}
