//! The protocol's positions, which count from 0 and in the unit that the client has chosen.

use std::ops::Range;

use lsp_types::Position;
use xebnf::{ColumnUnit, LineIndex};

const BOM: &str = "\u{feff}";

pub(crate) struct Lines<'t> {
    pub text: &'t str,
    index: LineIndex<'t>,
    /// The columns of a byte-order mark. A client that sends one counts it, and the index does not.
    mark: usize,
}

impl<'t> Lines<'t> {
    pub fn new(text: &'t str, unit: ColumnUnit) -> Self {
        let width = if unit == ColumnUnit::Utf8 { BOM.len() } else { 1 };
        let mark = if text.starts_with(BOM) { width } else { 0 };
        Self { text, index: LineIndex::with_unit(text, unit), mark }
    }

    pub fn position(&self, offset: usize) -> Position {
        let (line, column) = self.index.position(offset);
        let mark = if line == 1 && offset > 0 { self.mark } else { 0 };
        Position::new(line as u32 - 1, (column - 1 + mark) as u32)
    }

    pub fn range(&self, span: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position beyond its line is that line's end, and one beyond the last line is the text's.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let mark = if line == 0 { self.mark } else { 0 };
        let Some(column) = (character as usize).checked_sub(mark) else { return 0 };
        self.index.offset(line as usize + 1, column + 1).unwrap_or(self.text.len())
    }

    pub fn span(&self, range: lsp_types::Range) -> Range<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.offset(position));
        start.min(end)..start.max(end)
    }
}
