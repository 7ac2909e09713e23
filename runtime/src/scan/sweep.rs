//! Fills blocks of tokens from what the [lanes](crate::program::dfa::lanes) found, where that pays.
//!
//! A lane is believed from the moment that a token really ends where it restarted, until it is lost
//! or over. The quick scanner finds the tokens in between, so both give the same tokens.

use core::ops::Range;

use super::Input;
use crate::base::{Rare, Span};
use crate::image::{ModeId, TokenId};
use crate::program::dfa::Dfa;
use crate::program::dfa::lanes::{Edge, Findings, LANE, WINDOW};

/// Without keywords, lanes pay only where a token and its trivia take fewer bytes than this.
const DENSE: usize = 3;

/// Lanes pay only for runs of this many tokens.
const SHORT_RUN: usize = 16;

/// One window on the text, and what the lanes found in it.
#[derive(Default)]
pub(super) struct Sweep {
    window: Range<usize>,
    findings: Rare<Findings>,
    /// Whether the last tokens were dense.
    is_dense: bool,
    /// Whether the mode `main` was last left so soon that lanes would mostly scan other modes' text.
    left_main_soon: bool,
}

impl Sweep {
    /// As [`Dfa::fill`].
    #[inline(always)]
    pub fn fill(
        &mut self,
        dfa: &Dfa,
        mode: ModeId,
        input: &Input<'_>,
        start: usize,
        kinds: &mut [TokenId],
        spans: &mut [Span],
    ) -> (usize, usize) {
        let (text, whole) = (input.text.as_bytes(), input.whole);
        let pays = mode == ModeId(0) && !self.left_main_soon && (dfa.has_keywords || self.is_dense);
        let (mut count, mut at) = (0, start);
        loop {
            let mut until = kinds.len();
            if pays && (self.window.contains(&at) || self.advance(dfa, text, at)) {
                (count, at) = self.copy(at, count, kinds, spans);
                until = until.min(count + 1);
            }
            let (found, end) =
                dfa.fill(mode, text, whole, at, &mut kinds[count..until], &mut spans[count..]);
            (count, at) = (count + found, end);
            if count < until || count == kinds.len() {
                self.is_dense = at - start < count * DENSE;
                self.left_main_soon &= mode != ModeId(0) || count < SHORT_RUN;
                return (count, at);
            }
        }
    }

    /// Notes that `mode` is left after a run of `count` tokens.
    pub fn leave(&mut self, mode: ModeId, count: usize) {
        if mode == ModeId(0) {
            self.left_main_soon = count < SHORT_RUN;
        }
    }

    /// Moves the window to `at`, unless too little text is left or the lanes are not built yet.
    fn advance(&mut self, dfa: &Dfa, text: &[u8], at: usize) -> bool {
        let Some(window) = text[at..].first_chunk() else { return false };
        let Some(lanes) = dfa.lanes(text.len() - at) else { return false };
        lanes.scan(window, self.findings.get_or_insert_with(Findings::new));
        self.window = at..at + WINDOW;
        true
    }

    /// Appends the tokens from `at` that its lane vouches for, after the first `count`.
    #[inline(never)]
    fn copy(
        &self,
        at: usize,
        count: usize,
        kinds: &mut [TokenId],
        spans: &mut [Span],
    ) -> (usize, usize) {
        let (lane, offset) = ((at - self.window.start) / LANE, (at - self.window.start) % LANE);
        let (base, offset) = ((at - offset) as u32, offset as u32);
        let tokens = self.findings.as_ref().map_or(&[][..], |findings| findings.tokens(lane));
        let passed = tokens.partition_point(|[_, end]| end.offset() <= offset);
        let (before, tokens) = tokens.split_at(passed);
        // A lane restarts at its first byte and at each token's edges. Restarts between two pieces
        // of trivia leave no trace.
        let restarted = offset == 0
            || before.last().is_some_and(|[_, end]| end.offset() == offset && !end.is_lost())
            || tokens.first().is_some_and(|[start, _]| start.offset() == offset);
        if !restarted {
            return (count, at);
        }
        let tokens = until_lost(&tokens[..tokens.len().min(kinds.len() - count)]);
        // Apart, these two loops become vector instructions.
        for (kind, [_, end]) in kinds[count..].iter_mut().zip(tokens) {
            *kind = end.token();
        }
        for (span, [start, end]) in spans[count..].iter_mut().zip(tokens) {
            *span = Span { start: base + start.offset(), end: base + end.offset() };
        }
        (count + tokens.len(), tokens.last().map_or(at, |[_, end]| (base + end.offset()) as usize))
    }
}

fn until_lost(tokens: &[[Edge; 2]]) -> &[[Edge; 2]] {
    const GROUP: usize = 16;
    let mut count = 0;
    while let Some(group) = tokens[count..].first_chunk::<GROUP>() {
        if group.as_flattened().iter().fold(false, |lost, edge| lost | edge.is_lost()) {
            break;
        }
        count += GROUP;
    }
    while tokens.get(count).is_some_and(|[_, end]| !end.is_lost()) {
        count += 1;
    }
    &tokens[..count]
}
