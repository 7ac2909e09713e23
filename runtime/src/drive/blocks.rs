//! Scans a block of tokens ahead, and runs the machine over it.
//!
//! Scanning ahead assumes that the parser shifts each longest match. Where it does not, because the
//! token is soft or wrong, the rest of the block is put aside. Blocks start small after that and
//! double, so the waste stays in proportion to the work.

use super::Stop;
use super::state::State;
use crate::engine::{Outcome, Snapshot};
use crate::image::TokenId;
use crate::scan::TokenSource;

pub(super) const LARGEST_BLOCK: usize = 1024;
pub(super) const SMALLEST_BLOCK: usize = 4;

impl State<'_, '_> {
    /// Scans and shifts up to `size` tokens, and says whether all went well.
    #[inline]
    pub fn shift_block(&mut self, size: usize, snapshot: &mut Snapshot) -> Result<bool, Stop> {
        let (cursor, first) = (self.cursor, self.tokens.len());
        let size = size.min(self.lexer.input.text.len() - cursor.offset + 1);
        self.reserve(size);
        let ends = self.lexer.fill(&mut self.cursor, &mut self.tokens, size);
        let scanned = self.tokens.len();
        if ends && !self.lexer.has_broken_down() {
            self.tokens.kinds.push(TokenId::EOF);
        }
        let mut outcome = self.machine.shift_block(&self.tokens.kinds, snapshot);
        while self.machine.shifted < scanned && self.give_way(first, cursor.offset) {
            outcome = self.machine.shift_block(&self.tokens.kinds, snapshot);
        }
        self.tokens.kinds.truncate(scanned);
        if outcome == Outcome::Accepted {
            return Err(Stop::Accepted);
        }
        if self.machine.shifted == scanned {
            return Ok(scanned == first + size);
        }
        self.cursor = cursor;
        if self.lexer.is_stateless() && self.machine.shifted > first {
            self.lexer.cache.keep(&self.tokens, self.machine.shifted - 1);
            self.tokens.resize(self.machine.shifted);
            self.cursor.offset = self.tokens.end() as usize;
            return Ok(false);
        }
        // Only scanning again gives the cursor, and it knows nothing of tokens that gave way.
        let shifted = self.tokens.kinds[first..self.machine.shifted].to_vec();
        self.tokens.resize(first);
        self.lexer.log.reached(cursor);
        self.lexer.fill(&mut self.cursor, &mut self.tokens, shifted.len());
        self.tokens.kinds.truncate(first);
        self.tokens.kinds.extend(shifted);
        Ok(false)
    }

    /// Replaces the soft token at which a block has stalled, if that leaves the rest of the block
    /// as it is. The block begins with the token `first`, after `offset`.
    #[inline(never)]
    fn give_way(&mut self, first: usize, offset: usize) -> bool {
        let index = self.machine.shifted;
        let (token, span) = (self.tokens.kinds[index], self.tokens.spans[index]);
        if !self.program.image.token(token).soft
            || !matches!(self.lexer.source, TokenSource::Scanner)
        {
            return false;
        }
        let before = if index > first { self.tokens.spans[index - 1].end as usize } else { offset };
        let mut at = self.speculate();
        let here = at.here();
        let other =
            at.lexer.substitute((before, token, span), &mut |it| at.prober.can_shift(&here, it));
        other.map(|other| self.tokens.kinds[index] = other).is_some()
    }

    /// Makes room for a block. Doubling would waste up to half of the memory, so the arrays grow to
    /// what the text so far suggests for the whole.
    fn reserve(&mut self, size: usize) {
        #[inline]
        fn grow<T>(items: &mut Vec<T>, room: usize, share_done: f64) {
            let len = items.len();
            if items.capacity() == 0 {
                *items = Vec::with_capacity(room);
            } else if items.capacity() - len < room {
                let expected = (len as f64 / share_done * 1.1) as usize;
                // A guess from a short beginning is not trusted. The step towards it stays well
                // short of it, or the last step would copy nearly all.
                let goal =
                    if expected > len * 16 { (expected / 8).min(len * 16) } else { expected };
                items.reserve_exact(goal.saturating_sub(len).max(len / 8) + room);
            }
        }
        let share_done = (self.cursor.offset + 1) as f64 / (self.lexer.input.text.len() + 1) as f64;
        grow(&mut self.tokens.kinds, size, share_done);
        grow(&mut self.tokens.spans, size, share_done);
        let nodes = &mut self.machine.nodes;
        grow(nodes, if nodes.is_empty() { size / 4 + 4 } else { size }, share_done);
    }
}
