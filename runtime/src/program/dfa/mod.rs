//! The scanner's automaton as a dense table, with a [`Transition`] for each state and byte.

mod expand;
pub(crate) mod lanes;

use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use lanes::Lanes;

use crate::base::platform::{OnceLock, prelude::*};
use crate::image::{PatternId, TokenId};

/// A row has a transition for each byte, and then one for the end of the text.
pub(crate) const ROW: usize = 257;

/// The demand for lanes, in bytes, at which they are built.
const DEMAND: usize = 32 * 1024;

pub(crate) struct Dfa {
    transitions: Vec<Transition>,
    /// Every state that has a row.
    states: Vec<Transition>,
    /// For each mode, the state before a token's first byte.
    pub starts: Vec<Transition>,
    /// For each mode, the state of white space, if any run of its first bytes is plain trivia.
    pub blanks: Vec<Transition>,
    /// Whether a letter can lengthen a literal, as where keywords are names too.
    pub has_keywords: bool,
    /// Built once the demand for them reaches [`DEMAND`].
    lanes: OnceLock<Lanes>,
    /// Until then, the bytes that were left in a text each time that lanes were wanted.
    demand: AtomicUsize,
}

impl Dfa {
    /// The lanes for a text that has so many bytes `left`. Building them can take ten million
    /// instructions, so a parser's first short texts go without.
    pub fn lanes(&self, left: usize) -> Option<&Lanes> {
        self.lanes.get().or_else(|| {
            let is_due = left >= DEMAND || self.demand.fetch_add(left, Relaxed) >= DEMAND;
            is_due.then(|| self.lanes.get_or_init(|| Lanes::new(self)))
        })
    }

    #[inline(always)]
    pub fn row(&self, state: Transition) -> &[Transition] {
        &self.transitions[state.0 as usize..state.0 as usize + ROW]
    }

    #[inline(always)]
    pub fn next(&self, state: Transition, byte: u8) -> Transition {
        self.transitions[state.0 as usize + usize::from(byte)]
    }
}

/// Where a byte leads: to a state, as the offset of its row, or to a verdict on the token. The high
/// bits tell which, so that the scanner's loop needs one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Transition(u32);

/// The rows of states that loop on some bytes are at odd offsets.
const LOOPS: u32 = 1;
/// The token has ended. The low bits are its id.
const DONE: u32 = 1 << 31;
const UNKNOWN: u32 = DONE | 1 << 30;
/// The token changes the mode, and the low bits are its pattern's id.
const CHANGES_MODE: u32 = 1 << 29;
const TRIVIA: u32 = 1 << 28;
/// The byte that gave this verdict does not belong to the token.
const BEFORE: u32 = 1 << 27;
const PATTERN: u32 = BEFORE - 1;

impl Transition {
    /// The table cannot decide the token, and the exact scanner must.
    pub const GIVE_UP: Self = Self(UNKNOWN);
    /// A verdict that no row holds.
    const NOWHERE: Self = Self(DONE);

    fn to_state(row: usize, loops: bool) -> Self {
        Self(row as u32 | (u32::from(loops) * LOOPS))
    }

    fn to_token(token: TokenId, is_trivia: bool) -> Self {
        Self(DONE | (u32::from(is_trivia) * TRIVIA) | u32::from(token.0))
    }

    fn to_mode_change(pattern: PatternId) -> Self {
        if pattern.0 <= PATTERN { Self(DONE | CHANGES_MODE | pattern.0) } else { Self::GIVE_UP }
    }

    /// The same verdict, given by a byte that is not part of the token.
    fn before_byte(self) -> Self {
        Self(self.0 | BEFORE)
    }

    #[inline(always)]
    pub fn is_state(self) -> bool {
        self.0 < DONE
    }

    /// Whether a state leads to itself on some byte.
    #[inline(always)]
    pub fn loops(self) -> bool {
        self.0 & LOOPS != 0
    }

    #[inline(always)]
    pub fn is_before_byte(self) -> bool {
        self.0 & BEFORE != 0
    }

    /// Whether it is a verdict on a token or trivia that leaves the mode as it is.
    #[inline(always)]
    pub fn is_plain(self) -> bool {
        self.0 & (UNKNOWN | CHANGES_MODE) == DONE
    }

    /// Whether it is a plain verdict, and not on trivia.
    #[inline(always)]
    pub fn is_token(self) -> bool {
        (DONE..DONE | TRIVIA).contains(&self.0)
    }

    /// Whether it is a plain verdict on trivia.
    #[inline(always)]
    pub fn is_trivia(self) -> bool {
        self.0 & TRIVIA != 0
    }

    /// The token of a plain verdict.
    #[inline(always)]
    pub fn token(self) -> TokenId {
        TokenId(self.0 as u16)
    }

    /// The pattern of a verdict that changes the mode.
    #[inline]
    pub fn mode_change(self) -> Option<PatternId> {
        (self.0 & (UNKNOWN | CHANGES_MODE) == DONE | CHANGES_MODE)
            .then_some(PatternId(self.0 & PATTERN))
    }
}
