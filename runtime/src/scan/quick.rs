//! The scanner's hot loop.
//!
//! It never backs up and remembers no earlier match: where the automaton stops in a state that
//! does not decide the token, it gives up, and the token is scanned again by [`super::exact`].

use crate::base::Span;
use crate::image::{ModeId, TokenId};
use crate::program::dfa::{Dfa, ROW, Transition};

impl Dfa {
    /// The verdict on the token at `start`, and its end. More text may follow unless `whole`.
    #[inline]
    pub(super) fn one(
        &self,
        mode: ModeId,
        text: &[u8],
        whole: bool,
        start: usize,
    ) -> (Transition, usize) {
        match text.get(start).map(|&byte| self.row(self.starts[mode.index()])[usize::from(byte)]) {
            Some(state) if state.is_state() => self.finish(state, text, whole, start + 1),
            Some(verdict) => (verdict, start + 1),
            None => (Transition::GIVE_UP, start),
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
        kinds: &mut [TokenId],
        spans: &mut [Span],
    ) -> (usize, usize) {
        let (first, blank) = (self.row(self.starts[mode.index()]), self.blanks[mode.index()]);
        let (room, mut count, from) = (kinds.len(), 0, at);
        let spans = &mut spans[..room];
        let transition_at = |at: usize| text.get(at).map(|&byte| first[usize::from(byte)]);
        while count < room {
            let Some(mut transition) = transition_at(at) else { break };
            if transition == blank {
                at += 1;
                let mut next = transition_at(at);
                if next == Some(blank) {
                    // Indentation is most of many texts.
                    while text.get(at..at + 8) == Some(b"        ") {
                        at += 8;
                    }
                    (next, at) = run(first, blank, text, at);
                }
                let Some(next) = next else {
                    // More of the same may follow.
                    let last_end = spans[..count].last().map_or(from, |span| span.end as usize);
                    return (count, if whole { at } else { last_end });
                };
                transition = next;
            }
            let mut end = at + 1;
            if transition.is_state() {
                (transition, end) = self.finish(transition, text, whole, end);
            }
            if transition.is_token() {
                (kinds[count], spans[count]) = (transition.token(), Span::new(at, end));
                count += 1;
            } else if !transition.is_plain() {
                break;
            }
            at = end;
        }
        (count, at)
    }

    /// Follows the automaton from the state after a token's first byte, which stands before `at`.
    #[inline(always)]
    fn finish(
        &self,
        mut state: Transition,
        text: &[u8],
        whole: bool,
        mut at: usize,
    ) -> (Transition, usize) {
        loop {
            let next;
            (next, at) = if state.loops() {
                run(self.row(state), state, text, at)
            } else {
                (text.get(at).map(|&byte| self.next(state, byte)), at)
            };
            let Some(next) = next else {
                return (if whole { self.row(state)[ROW - 1] } else { Transition::GIVE_UP }, at);
            };
            state = next;
            if state.is_before_byte() {
                return (state, at);
            }
            at += 1;
            if !state.is_state() {
                return (state, at);
            }
        }
    }
}

/// The first transition from `at` that does not lead to `state`, unless the text ends, and its offset.
#[inline(always)]
fn run(
    row: &[Transition],
    state: Transition,
    text: &[u8],
    mut at: usize,
) -> (Option<Transition>, usize) {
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
