//! Keeps the tokens that a split may have to read again, to put two readings in order.
//!
//! A tree has them all. A parse for actions forgets its tokens, so their kinds and gaps are kept here.

use alloc::collections::VecDeque;
use core::cell::Cell;

use crate::engine::Compacted;
use crate::glr::Past;
use crate::image::Terminal;
use crate::report::Limit;
use crate::scan::{Cursor, Lexer, TokenList};

/// Tokens are known by their numbers, which compaction does not change.
#[derive(Default)]
pub(super) struct History {
    /// The last of the tokens that have been forgotten.
    forgotten: VecDeque<Terminal>,
    /// Recovery has been at work before this token.
    pub repaired_until: u64,
    /// The index of the earliest token that a split has asked about, for a document.
    pub earliest: Cell<Option<usize>>,
}

/// The tokens from `first` on.
fn terminals<'s>(
    lexer: &'s Lexer<'_, '_>,
    tokens: &'s TokenList,
    first: usize,
) -> impl Iterator<Item = Terminal> + 's {
    (first..tokens.len()).filter_map(|index| lexer.terminal(tokens, index, (0, &Cursor::default())))
}

impl History {
    /// Notes that a decision depends on the tokens from the one at `index` on.
    #[inline]
    pub fn ask_about(&self, index: usize) {
        self.earliest.set(Some(self.earliest.get().map_or(index, |known| known.min(index))));
    }

    /// The index from which the tokens in the arrays are all that came, with no error among them.
    #[inline]
    pub fn sound_from(&self, compacted: &Compacted) -> usize {
        let floor = compacted.floors()[0];
        floor + self.repaired_until.saturating_sub(compacted.token_number(floor)) as usize
    }

    /// Takes note of the tokens that have come since the last compaction. A stream keeps only so many.
    pub fn add(&mut self, lexer: &Lexer<'_, '_>, tokens: &TokenList, compacted: &Compacted) {
        self.forgotten.extend(terminals(lexer, tokens, compacted.floors()[0]));
        if lexer.stream.is_some() {
            self.forgotten.drain(..self.forgotten.len().saturating_sub(Limit::MOST_PAST));
        }
    }

    /// The tokens from the one at `index` on.
    pub fn since(
        &self,
        index: usize,
        lexer: &Lexer<'_, '_>,
        tokens: &TokenList,
        compacted: &Compacted,
    ) -> Past {
        self.ask_about(index);
        let (floor, number) = (compacted.floors()[0], compacted.token_number(index));
        let older = compacted.token_number(floor).saturating_sub(number) as usize;
        match self.forgotten.len().checked_sub(older) {
            _ if number < self.repaired_until => Past::Repaired,
            None => Past::NotAtHand,
            Some(first) => {
                let newer = terminals(lexer, tokens, index.max(floor));
                Past::Tokens(self.forgotten.range(first..).copied().chain(newer).collect())
            }
        }
    }
}
