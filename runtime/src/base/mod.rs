//! Spans, lines and columns, stacks that are cheap to copy, arrays that are cheap to edit, and what depends on the target.

mod lines;
pub(crate) mod platform;
mod rare;
mod stacks;
mod tail;

use core::ops::Range;

pub use lines::{ColumnUnit, LineIndex};
pub(crate) use lines::{Marks, Place, Position, locate_in};
pub(crate) use rare::Rare;
pub(crate) use stacks::{StackId, Stacks};
pub(crate) use tail::{Cut, Movable, Tail, make_room, partition_point, trim};

pub(crate) const BOM: &str = "\u{feff}";

pub(crate) fn is_line_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether it is a letter, a digit or `_`.
pub(crate) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Whether it has only white space and byte-order marks.
pub(crate) fn is_blank(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() || BOM.starts_with(c))
}

/// The bytes of a token. The limit on a text's size keeps them within 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline(always)]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline(always)]
    pub fn empty(at: u32) -> Self {
        Self { start: at, end: at }
    }

    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
