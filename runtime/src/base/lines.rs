//! Lines and columns.

use core::ops::Range;

use super::{BOM, partition_point};
use crate::base::platform::prelude::*;

/// A position is known at each multiple of this offset, so a long line costs no more than a short.
const STRIDE: usize = 2048;

/// Gives the line and the column of an offset, and the other way round.
///
/// Both count from 1. Columns count characters, or [another unit](Self::with_unit), and a byte-order
/// mark takes none. `\n`, `\r\n` and `\r` each end a line.
///
/// ```
/// assert_eq!(xebnf::LineIndex::new("a\r\né b").position(6), (2, 3));
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex<'t> {
    text: &'t str,
    marks: Marks,
}

/// What the columns of a [`LineIndex`] count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnUnit {
    /// Rust's `char`s, as in the positions of nodes and errors.
    #[default]
    Character,
    /// Bytes.
    Utf8,
    /// Code units of UTF-16, as in JavaScript, and by default in the Language Server Protocol.
    Utf16,
}

impl ColumnUnit {
    /// A character counts in full at its first byte, except in UTF-8.
    fn count(self, bytes: &[u8]) -> usize {
        let characters = || count(bytes, |byte| byte & 0xc0 != 0x80);
        match self {
            Self::Character => characters(),
            Self::Utf8 => bytes.len(),
            Self::Utf16 => characters() + count(bytes, |byte| byte >= 0xf0),
        }
    }
}

impl<'t> LineIndex<'t> {
    /// Indexes `text`.
    pub fn new(text: &'t str) -> Self {
        Self::with_unit(text, ColumnUnit::Character)
    }

    /// Indexes `text`, for columns in this unit.
    ///
    /// ```
    /// let index = xebnf::LineIndex::with_unit("a\n😀b", xebnf::ColumnUnit::Utf16);
    /// assert_eq!((index.position(6), index.offset(2, 3)), ((2, 3), Some(6)));
    /// ```
    pub fn with_unit(text: &'t str, unit: ColumnUnit) -> Self {
        let mut marks = Marks::starting_at(Position { unit, ..Position::default() });
        marks.cover(text, text.len());
        Self { text, marks }
    }

    /// The offset at a line and a column, or `None` if there is no such line or the column is 0.
    ///
    /// A column beyond the line gives the line's end, before its line break. One inside a character
    /// gives that character's start.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let boundary =
            |offset| (0..=offset).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        // The answer is the last offset that is not past the position.
        let is_reached = |at: Position| (at.line, at.column) <= (line, column);
        let start = STRIDE * self.marks.later.partition_point(|&mark| is_reached(mark));
        let steps = partition_point(STRIDE.min(self.text.len() - start) as u32, |step| {
            is_reached(self.marks.known(self.text, boundary(start + step as usize + 1)))
        });
        let offset = boundary(start + steps as usize);
        (column > 0 && self.position(offset).0 == line).then_some(offset)
    }

    /// The line and the column at `offset`, or at the end if that is beyond it.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let Position { line, column, .. } =
            self.marks.known(self.text, offset.min(self.text.len()));
        (line, column)
    }
}

/// A span with the line and the column of its start.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
}

/// The place of a span in a text that has no index.
pub(crate) fn locate_in(text: &str, span: Range<usize>) -> Place {
    let before = &text.as_bytes()[..span.start.min(text.len())];
    let Position { line, column, .. } = Position::default().past(before);
    Place { span, line, column }
}

/// Narrow sums let the compiler count many bytes at once, which a stream's speed depends on.
fn count(bytes: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().fold(0, |sum, &byte| sum + u8::from(wanted(byte)));
    bytes.chunks(224).map(in_chunk).map(usize::from).sum()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
    /// The byte before, or none at the start of the whole text.
    after: Option<u8>,
    unit: ColumnUnit,
}

impl Default for Position {
    fn default() -> Self {
        Self { line: 1, column: 1, after: None, unit: ColumnUnit::Character }
    }
}

impl Position {
    pub fn past(self, bytes: &[u8]) -> Self {
        let Self { mut line, mut column, after, unit } = self;
        let mut rest = if after.is_none() {
            bytes.strip_prefix(BOM.as_bytes()).unwrap_or(bytes)
        } else {
            bytes
        };
        let is_break = |byte| (byte == b'\n') | (byte == b'\r');
        let breaks = count(rest, is_break);
        if breaks > 0 {
            let pairs = match count(rest, |byte| byte == b'\r') {
                0 => 0,
                _ => rest.windows(2).filter(|pair| pair == b"\r\n").count(),
            };
            line += breaks - pairs - usize::from(after == Some(b'\r') && rest[0] == b'\n');
            (column, rest) = (1, rest.rsplit(|&byte| is_break(byte)).next().unwrap_or(rest));
        }
        column += unit.count(rest);
        Self { line, column, after: bytes.last().copied().or(after), unit }
    }
}

/// The positions at each stride of a text, as far as they have been asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks {
    start: Position,
    later: Vec<Position>,
}

impl Marks {
    pub fn of(text: &str) -> Self {
        let mut marks = Self::default();
        marks.cover(text, text.len());
        marks
    }

    /// For a window on a text.
    pub fn starting_at(start: Position) -> Self {
        Self { start, later: Vec::new() }
    }

    pub fn position(&mut self, text: &str, offset: usize) -> Position {
        self.cover(text, offset);
        self.known(text, offset)
    }

    fn cover(&mut self, text: &str, offset: usize) {
        for stride in self.later.len()..offset / STRIDE {
            let before = self.later.last().unwrap_or(&self.start);
            self.later.push(before.past(&text.as_bytes()[stride * STRIDE..][..STRIDE]));
        }
    }

    /// The position at an offset that is covered.
    pub fn known(&self, text: &str, offset: usize) -> Position {
        let before = (offset / STRIDE).checked_sub(1).map_or(self.start, |index| self.later[index]);
        before.past(&text.as_bytes()[offset - offset % STRIDE..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_break_may_straddle_a_stride() {
        let text = format!("\u{feff}{}\r\né\r\r\nx", "a".repeat(STRIDE - 4));
        let index = LineIndex::new(&text);
        assert_eq!(index.position(3), (1, 1));
        assert_eq!(index.position(STRIDE - 1), (1, STRIDE - 3));
        assert_eq!(index.position(STRIDE + 3), (2, 2));
        assert_eq!(index.position(usize::MAX), (4, 2));
    }
}
