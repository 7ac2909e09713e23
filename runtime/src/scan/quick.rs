//! The scanner's hot loop.
//!
//! It never backs up and remembers no earlier match: where the automaton stops in a state that
//! does not settle the token, it gives up, and the token is scanned again by [`super::exact`].

use std::sync::OnceLock;

use super::lanes::Lanes;
use crate::image::ModeId;

/// A step is a state to go on in, or a verdict. A state is the offset of its row.
pub(super) mod step {
    /// The rows of states that loop on some bytes are at odd offsets.
    pub const LOOPS: u32 = 1;
    /// The token has ended. The low bits are its id.
    pub const DONE: u32 = 1 << 31;
    /// The byte that gave this verdict does not belong to the token.
    pub const BEFORE: u32 = 1 << 27;
    pub const TRIVIA: u32 = 1 << 28;
    /// The token changes the mode, and the low bits are its pattern's id.
    pub const ACTS: u32 = 1 << 29;
    pub const GIVE_UP: u32 = DONE | 1 << 30;
    pub const PATTERN: u32 = BEFORE - 1;

    /// Whether a step is a plain verdict, and not on trivia.
    #[inline]
    pub fn is_token(step: u32) -> bool {
        (DONE..DONE | TRIVIA).contains(&step)
    }

    /// The pattern of a verdict that changes the mode.
    #[inline]
    pub fn pattern(verdict: u32) -> Option<crate::image::PatternId> {
        (verdict & (GIVE_UP | ACTS) == DONE | ACTS)
            .then_some(crate::image::PatternId(verdict & PATTERN))
    }

    /// Whether a verdict names a token or trivia that leaves the mode as it is.
    #[inline]
    pub fn is_plain(verdict: u32) -> bool {
        verdict & (GIVE_UP | ACTS) == DONE
    }
}
use step::*;

/// A row has a step for each byte, and then one for the end of the text.
pub(super) const ROW: usize = 257;

/// The automaton, laid out for speed by [`super::expand`].
pub(crate) struct Quick {
    pub(super) steps: Vec<u32>,
    /// The offset of every row.
    pub(super) rows: Vec<u32>,
    /// The row for each mode's first bytes.
    pub(super) modes: Vec<u32>,
    /// For each mode, the state of white space, if any run of its first bytes is plain trivia.
    pub(super) blanks: Vec<u32>,
    /// Whether a letter can lengthen a literal, as where keywords are names too.
    pub(super) has_keywords: bool,
    /// Built when a text first needs it.
    pub(super) lanes: OnceLock<Lanes>,
}

impl Quick {
    pub(super) fn lanes(&self) -> &Lanes {
        self.lanes.get_or_init(|| Lanes::new(self))
    }

    #[inline(always)]
    pub(super) fn row(&self, state: u32) -> &[u32] {
        &self.steps[state as usize..state as usize + ROW]
    }

    /// The verdict on the token at `start`, and its end. More text may follow unless `whole`.
    #[inline]
    pub(super) fn one(&self, mode: ModeId, text: &[u8], whole: bool, start: usize) -> (u32, usize) {
        match text.get(start).map(|&byte| self.row(self.modes[mode.index()])[usize::from(byte)]) {
            Some(verdict @ DONE..) => (verdict, start + 1),
            Some(state) => self.finish(state, text, whole, start + 1),
            None => (GIVE_UP, start),
        }
    }

    /// Scans tokens from `at` until the arrays are full or one needs more care. Returns how many it
    /// found and where it stopped.
    #[inline(never)]
    pub fn fill(
        &self,
        mode: ModeId,
        text: &[u8],
        whole: bool,
        mut at: usize,
        kinds: &mut [u16],
        spans: &mut [[u32; 2]],
    ) -> (usize, usize) {
        let (first, blank) = (self.row(self.modes[mode.index()]), self.blanks[mode.index()]);
        let (room, mut count, from) = (kinds.len(), 0, at);
        let spans = &mut spans[..room];
        let step_at = |at: usize| text.get(at).map(|&byte| first[usize::from(byte)]);
        while count < room {
            let Some(mut step) = step_at(at) else { break };
            if step == blank {
                at += 1;
                let mut next = step_at(at);
                if next == Some(blank) {
                    // Indentation is most of many texts.
                    while text.get(at..at + 8) == Some(b"        ") {
                        at += 8;
                    }
                    (next, at) = run(first, blank, text, at);
                }
                let Some(next) = next else {
                    // More of the same may follow.
                    let last_end = spans[..count].last().map_or(from, |span| span[1] as usize);
                    return (count, if whole { at } else { last_end });
                };
                step = next;
            }
            let mut end = at + 1;
            if step < DONE {
                (step, end) = self.finish(step, text, whole, end);
            }
            if is_token(step) {
                (kinds[count], spans[count]) = (step as u16, [at as u32, end as u32]);
                count += 1;
            } else if !is_plain(step) {
                break;
            }
            at = end;
        }
        (count, at)
    }

    /// Follows the automaton from the state after a token's first byte, which stands before `at`.
    #[inline(always)]
    fn finish(&self, mut state: u32, text: &[u8], whole: bool, mut at: usize) -> (u32, usize) {
        loop {
            let next;
            (next, at) = if state & LOOPS != 0 {
                run(self.row(state), state, text, at)
            } else {
                (text.get(at).map(|&byte| self.steps[state as usize + usize::from(byte)]), at)
            };
            let Some(next) = next else {
                return (if whole { self.row(state)[ROW - 1] } else { GIVE_UP }, at);
            };
            state = next;
            if state & BEFORE != 0 {
                return (state, at);
            }
            at += 1;
            if state >= DONE {
                return (state, at);
            }
        }
    }
}

/// The first step from `at` that does not lead to `state`, unless the text ends, and its offset.
#[inline(always)]
fn run(row: &[u32], state: u32, text: &[u8], mut at: usize) -> (Option<u32>, usize) {
    while let Some(chunk) = text.get(at..at + 8) {
        for (offset, &byte) in chunk.iter().enumerate() {
            if row[usize::from(byte)] != state {
                return (Some(row[usize::from(byte)]), at + offset);
            }
        }
        at += 8;
    }
    loop {
        let next = text.get(at).map(|&byte| row[usize::from(byte)]);
        if next != Some(state) {
            return (next, at);
        }
        at += 1;
    }
}
