//! Has a lexer go on at another place of its text, and tells how far it has read since.
//!
//! The quick scanner reads at most one byte past a token. Whatever reads further is in the exact scanner,
//! which keeps the furthest offset.

use super::{Cursor, Indentations, Lexer};
use crate::base::is_line_break;

/// The character after a match may decide it.
const LOOKAHEAD: usize = 4;

impl Lexer<'_, '_> {
    /// Lends the stacks that the cursors of an earlier parse name, or takes them back.
    pub fn swap_indentations(&mut self, indentations: &mut Indentations) {
        self.levels.swap_stacks(indentations);
    }

    /// Forgets all that has been read. With `is_first`, the cursor is before the first token.
    pub fn resume_at(&mut self, cursor: Cursor, is_first: bool) {
        (self.exact, self.cache) = Default::default();
        if is_first {
            self.log.forget(cursor);
        }
    }

    /// An offset from which on no byte has been read for the tokens up to `cursor`, or for any that was
    /// looked at. It is beyond the text if the end was seen.
    pub fn reach(&self, cursor: Cursor) -> usize {
        let mut reach = self.exact.furthest.max(cursor.offset);
        // A line's indentation is measured whatever tokens it holds.
        if self.program.image.scanner.layout.is_some() {
            let text = &self.input.text;
            let rest = (reach..text.len()).find_map(|start| text.get(start..)).unwrap_or_default();
            let is_blank = |c: char| c.is_whitespace() && !u8::try_from(c).is_ok_and(is_line_break);
            reach = reach.max(text.len() - rest.trim_start_matches(is_blank).len());
        }
        reach + LOOKAHEAD
    }

    /// Whether a lexer that has read nothing would find the same tokens from `cursor` on.
    pub fn is_resumable(&self, cursor: Cursor) -> bool {
        !self.exact.shares_steps_at(cursor.offset)
    }

    /// Whether recursive tokens have come near their limit of steps, which depends on the whole text.
    pub fn is_strained(&self) -> bool {
        self.exact.is_strained()
    }
}
