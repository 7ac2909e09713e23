//! What stands between tokens, for guards and `%insert`.

use super::TokenId;
use crate::base::is_line_break;
use crate::base::platform::prelude::*;

/// The trivia before a token. Each guard that holds for one also holds for the lesser ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Gap {
    #[default]
    None,
    Space,
    /// It holds a line break.
    Line,
}

impl Gap {
    pub const ALL: [Self; 3] = [Self::None, Self::Space, Self::Line];

    #[inline]
    pub(crate) fn of(trivia: &[u8]) -> Self {
        match trivia {
            [] => Self::None,
            _ if trivia.iter().any(|&byte| is_line_break(byte)) => Self::Line,
            _ => Self::Space,
        }
    }
}

/// All that an engine can see of the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    pub token: TokenId,
    pub gap: Gap,
}

impl From<TokenId> for Terminal {
    /// With the gap that guards like best.
    fn from(token: TokenId) -> Self {
        Self { token, gap: Gap::None }
    }
}

/// One `%insert`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    pub token: TokenId,
    /// It comes at the end of a line whose last token is one of `neighbours`. Otherwise it comes
    /// before one of them, where the parser can't take that.
    pub ends_line: bool,
    /// Sorted.
    pub neighbours: Vec<TokenId>,
    /// `%newline`: the first token of any line counts as a neighbour.
    pub newline: bool,
    /// It is in no conflict and follows no guard. So if it can be shifted after the reductions that were
    /// made for a token which then failed, those are the ones that it would have caused.
    pub is_unopposed: bool,
}

/// The most `%insert`s in a grammar.
pub const MAX_INSERTIONS: usize = 16;
