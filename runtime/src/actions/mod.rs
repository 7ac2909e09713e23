//! Runs the caller's code during a parse, with no tree built.
//!
//! The engine writes tokens and nodes as it does for a tree. After each block they are replayed, in
//! order, to a [`Sink`], and then forgotten. So a parse into a tree pays nothing for actions.

mod arguments;
mod goal;
mod listener;
mod pending;
mod reducer;
mod replay;
mod source;
mod stored;
mod trace;

use core::fmt;
use core::ops::Range;

pub(crate) use arguments::Untyped;
pub use arguments::{Argument, Arguments};
pub use goal::Goal;
pub(crate) use goal::Goals;
pub use listener::{Detail, Listener};
pub(crate) use listener::{Hearing, Listeners, Tracer};
pub(crate) use reducer::Reduction;
pub use reducer::{Ended, Operand, Operands, Reduce};
pub(crate) use replay::{Batch, Replay, Replayed};
pub use source::Source;
pub(crate) use source::{Origin, checked_tokens, decode};
pub(crate) use stored::replay_tree;
pub use trace::{Split, Step};

use crate::base::Place;
use crate::base::platform::prelude::*;
use crate::engine::{Kept, Record, Time};
use crate::error::{Error, ErrorKind};
use crate::image::Kind;
use crate::image::TokenId;
use crate::token::Token;

/// What an action returns. `?` takes any error, and `.into()` a string.
///
/// An error ends the parse, and becomes an [`Error`] at the token or the node that the action was
/// called for. One that is an [`Error`] already, as from [`Token::error`], keeps its own place.
pub type ActionResult<T = ()> = Result<T, Box<dyn core::error::Error + Send + Sync>>;

/// A node, as an action sees it.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    batch: &'a Batch<'a>,
    /// Its span and its time are worked out from this only for those who ask.
    record: Record,
}

impl<'a> Match<'a> {
    /// What it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        Kind::from_raw(self.batch.token_kinds + self.record.kind.0)
    }

    /// The name of its kind.
    pub fn name(&self) -> &'a str {
        self.kind().name(&self.batch.reading.program.image)
    }

    /// The bytes from its first token to its last so far. Without a token, it sits at the end of
    /// the token before.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        let Record { first_token, end_token, .. } = self.record;
        let end = end_token.checked_sub(1).map_or(0, |last| self.batch.span(last as usize).end);
        if first_token < end_token {
            self.batch.span(first_token as usize).start..end
        } else {
            end..end
        }
    }

    /// The time when it began.
    #[inline]
    fn since(&self) -> Time {
        self.batch.compacted.time(self.record.first_token as usize, self.record.first_node as usize)
    }

    fn place(&self) -> Place {
        self.batch.reading.input.locate(self.span())
    }

    /// The line and the column where it starts.
    pub fn position(&self) -> (usize, usize) {
        let place = self.place();
        (place.line, place.column)
    }

    /// An error of the caller's own at this node, which prints and is drawn like the parser's.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Custom, self.place(), message.to_string())
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())
    }
}

/// What only LL announces. `depth` counts the frames on the stack.
#[derive(Clone, Copy)]
pub(crate) enum Notice<'a> {
    Enter(Match<'a>),
    Hold,
    Unwind,
}

/// Takes the events of a parse. Skipped tokens and their `ERROR` nodes are not among them.
pub(crate) trait Sink {
    /// Without this, it reads the tokens that it needs where the engine left them.
    const HEARS_TOKENS: bool = true;

    fn token(&mut self, token: Token<'_>, now: Time) -> ActionResult;

    /// A node ends. Unless it is `shown`, a tree would give its children to its parent.
    fn node(&mut self, node: Match<'_>, shown: bool, now: Time) -> ActionResult;

    /// `at` is an empty match at the present place.
    fn notice(&mut self, _notice: Notice<'_>, _depth: usize, _at: Match<'_>) -> ActionResult {
        Ok(())
    }

    fn error(&mut self, _error: &Error) -> ActionResult {
        Ok(())
    }

    /// How many children of unfinished nodes it has.
    fn holds(&self) -> usize {
        0
    }

    /// Adds the spans of the tokens that it will still ask for.
    fn held(&self, _spans: &mut Vec<Range<usize>>) {}

    /// Says which tokens and nodes must not be forgotten. It may lower each floor, which is at
    /// what was kept the last time, and adds what it needs above.
    fn pin(&self, tokens: &mut Kept, nodes: &mut Kept) {
        (tokens.floor, nodes.floor) = (0, 0);
    }

    /// All that were not kept are forgotten.
    fn renumber(&mut self, _tokens: &mut Kept, _nodes: &mut Kept) {}
}

/// For a parse whose only listeners are attached ones.
impl Sink for () {
    const HEARS_TOKENS: bool = false;

    fn token(&mut self, _: Token<'_>, _: Time) -> ActionResult {
        Ok(())
    }

    fn node(&mut self, _: Match<'_>, _: bool, _: Time) -> ActionResult {
        Ok(())
    }
}

/// A token that waits for its parent, without its text.
#[derive(Clone, Copy)]
struct Held {
    start: usize,
    len: u32,
    token: TokenId,
    is_missing: bool,
}

impl Held {
    #[inline]
    fn of(token: Token<'_>) -> Self {
        let (span, is_missing) = (token.span(), token.is_missing());
        Self { start: span.start, len: span.len() as u32, token: token.id(), is_missing }
    }

    #[inline]
    fn span(self) -> Range<usize> {
        self.start..self.start + self.len as usize
    }

    #[inline]
    fn token<'a>(self, beside: &Match<'a>) -> Token<'a> {
        beside.batch.reading.token(self.token, self.span()).missing(self.is_missing)
    }
}
