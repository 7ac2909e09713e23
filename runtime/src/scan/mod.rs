//! Turns text into tokens.
//!
//! [`quick`] finds the tokens that the automaton alone decides, which in most grammars is nearly
//! all; where they are short and many, [`sweep`] takes them from [`lanes`] instead. The rest is left
//! to [`exact`], which knows backing up, contexts and delimiters. The [`Lexer`] puts modes, soft
//! tokens, layout and the user's recogniser on top.

mod block;
mod broken;
mod delimited;
mod exact;
mod expand;
mod input;
mod lanes;
mod layout;
mod lexer;
mod modes;
mod quick;
mod recognizer;
mod rivals;
mod spare;
mod stacks;
mod stream;
mod sweep;
mod trivia;
mod window;

pub(crate) use broken::{Beginning, QUOTES};
pub(crate) use input::Input;
pub(crate) use layout::Bracket;
pub(crate) use lexer::{Cursor, Flaw, Lexeme, Lexer, Outside};
pub(crate) use modes::ModeLog;
pub(crate) use quick::Quick;
pub use recognizer::{Lookahead, Recognizer};
pub(crate) use rivals::Condition;
pub(crate) use stream::{Breakdown, Stream};
pub use trivia::Trivia;

/// The tokens of a text, without trivia, in parallel arrays.
#[derive(Clone, Debug, Default)]
pub(crate) struct TokenList {
    pub kinds: Vec<u16>,
    /// The start and the end of each.
    pub spans: Vec<[u32; 2]>,
}

impl TokenList {
    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn push(&mut self, token: crate::image::TokenId, span: [u32; 2]) {
        self.kinds.push(token.0);
        self.spans.push(span);
    }

    pub fn resize(&mut self, len: usize) {
        self.kinds.resize(len, 0);
        self.spans.resize(len, [0; 2]);
    }

    /// Where the last token ends.
    pub fn end(&self) -> u32 {
        self.spans.last().map_or(0, |span| span[1])
    }
}

pub(crate) const BOM: &str = "\u{feff}";

fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
