//! Scans a block of tokens ahead, and runs the machine over it.
//!
//! Scanning ahead assumes that the parser shifts each longest match. Where it does not, because the
//! token is soft or wrong, the rest of the block is put aside. The next is no longer than what this one
//! shifted, and then they double, so the waste stays in proportion to the work.

use super::Stop;
use super::ahead::Scanned;
use super::state::State;
use crate::base::platform::prelude::*;
use crate::engine::{Outcome, Snapshot};
use crate::image::TokenId;
use crate::scan::{Cursor, TokenSource};

pub(super) const LARGEST_BLOCK: usize = 1024;
pub(super) const SMALLEST_BLOCK: usize = 4;

impl State<'_, '_> {
    /// Scans and shifts up to `size` tokens, and says whether all went well.
    #[inline]
    pub fn shift_block(&mut self, size: usize, snapshot: &mut Snapshot) -> Result<bool, Stop> {
        let (cursor, first) = (self.cursor, self.tokens.len());
        // With a known bound, the allocations check for no overflow.
        let size = size.min(LARGEST_BLOCK).min(self.lexer.input.text.len() - cursor.offset + 1);
        self.reserve(size);
        let ends = self.lexer.fill(&mut self.cursor, &mut self.tokens, size);
        let is_full = self.tokens.len() == first + size;
        if ends && !self.lexer.has_broken_down() {
            self.tokens.kinds.push(TokenId::EOF);
        }
        loop {
            let Self { lexer, tokens, compacted, splits, machine, .. } = self;
            let block = &mut Scanned {
                lexer,
                tokens,
                compacted,
                splits,
                start: (first, &cursor),
                decided: 0,
            };
            let outcome = machine.shift_block(block, snapshot);
            let decided = block.decided;
            // The machine may have undone a part of the block, and pushed other frames.
            splits.iter_mut().for_each(|splits| splits.recogniser.forget_frames(snapshot.floor()));
            if outcome == Outcome::Accepted {
                tokens.kinds.truncate(tokens.spans.len());
                return Err(Stop::Accepted);
            }
            // Tokens that a split has chosen hold only for the reading that was being followed.
            if machine.shifted < decided {
                self.tokens.resize(self.tokens.spans.len().min(machine.shifted + 1));
                self.tokens.kinds[machine.shifted..].fill(TokenId::INVALID);
            }
            if self.machine.shifted >= self.tokens.spans.len() || !self.mend(first, &cursor) {
                break;
            }
        }
        let (shifted, scanned) = (self.machine.shifted, self.tokens.spans.len());
        self.tokens.kinds.truncate(scanned);
        if shifted == scanned {
            return Ok(is_full);
        }
        if self.lexer.is_stateless()
            && shifted > first
            && self.tokens.kinds[shifted] != TokenId::INVALID
        {
            self.lexer.cache.keep(&self.tokens, shifted - 1);
        }
        self.tokens.resize(shifted);
        self.cursor = self.lexer.cursor_after(&self.tokens, (first, cursor));
        Ok(false)
    }

    /// Replaces the soft token at which a block has stalled, or inserts a token before it, if that
    /// leaves the rest of the block as it is. The block begins with the token `first`, at `cursor`.
    #[inline(never)]
    fn mend(&mut self, first: usize, cursor: &Cursor) -> bool {
        let index = self.machine.shifted;
        let next = self.lexer.terminal(&self.tokens, index, (first, cursor));
        let Some(next) = next.filter(|next| next.token != TokenId::INVALID) else { return false };
        let is_soft = self.program.image.token(next.token).soft
            && matches!(self.lexer.source, TokenSource::Scanner);
        if !is_soft && self.program.image.insertions_before(next).next().is_none() {
            return false;
        }
        let (span, last) =
            (self.tokens.spans[index], index.checked_sub(1).filter(|&last| last >= first));
        let before = last.map_or(0, |last| self.tokens.spans[last].end as usize).max(cursor.offset);
        let last = last.map(|last| self.tokens.kinds[last]);
        let mut at = self.speculate();
        let here = at.here();
        let can_shift = &mut |it| at.prober.can_shift(&here, it);
        if is_soft {
            let other = at.lexer.substitute((before, next, span), can_shift);
            return other.map(|other| self.tokens.kinds[index] = other).is_some();
        }
        let inserted = at.lexer.insertion_in_block(next, last, cursor, can_shift);
        inserted.map(|token| self.tokens.insert(index, token)).is_some()
    }

    /// Makes room for a block. Doubling would waste up to half of the memory, so the arrays grow to
    /// what the text so far suggests for the whole.
    fn reserve(&mut self, size: usize) {
        #[inline]
        fn grow<T>(items: &mut Vec<T>, room: usize, (done, all): (usize, usize)) {
            let len = items.len();
            if items.capacity() == 0 {
                *items = Vec::with_capacity(room);
            } else if items.capacity() - len < room {
                let share_done = (done + 1) as f64 / (all + 1) as f64;
                let expected = (len as f64 / share_done * 1.1) as usize;
                // A guess from a short beginning is not trusted. The step towards it stays well
                // short of it, or the last step would copy nearly all.
                let goal =
                    if expected > len * 16 { (expected / 8).min(len * 16) } else { expected };
                items.reserve_exact(goal.saturating_sub(len).max(len / 8) + room);
            }
        }
        let bytes = (self.cursor.offset, self.lexer.input.text.len());
        grow(&mut self.tokens.kinds, size, bytes);
        grow(&mut self.tokens.spans, size, bytes);
        let nodes = &mut self.machine.nodes;
        grow(nodes, if nodes.is_empty() { size / 4 + 4 } else { size }, bytes);
    }
}
