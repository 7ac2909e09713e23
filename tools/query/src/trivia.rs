//! Tells from its bytes that a gap between two tokens holds no trivia of some kinds.
//!
//! Trivia is scanned again whenever it is asked for, and most gaps are only white space.

use xebnf::Kind;
use xebnf::image::Scanner;

/// The bytes with which the scanner can begin a token of some kinds.
#[derive(Clone, Debug)]
pub(crate) struct FirstBytes([bool; 256]);

impl FirstBytes {
    pub fn new(scanner: &Scanner, is_wanted: impl Fn(Kind) -> bool) -> Self {
        let mut sources = vec![Vec::new(); scanner.states.len()];
        let mut pending = Vec::new();
        for (number, state) in scanner.states.iter().enumerate() {
            state.edges.iter().for_each(|edge| sources[edge.target.index()].push(number));
            let mut patterns =
                state.accepts.iter().filter_map(|it| scanner.patterns.get(it.index()));
            if patterns.any(|pattern| is_wanted(Kind::from_raw(pattern.token.0.into()))) {
                pending.push(number);
            }
        }
        let mut leads_there = vec![false; sources.len()];
        while let Some(state) = pending.pop() {
            leads_there[state] = true;
            pending.append(&mut sources[state]);
        }
        let mut bytes = [false; 256];
        for start in scanner.modes.iter().flat_map(|mode| [mode.start, mode.line_start]) {
            // A token that calls itself may be tried before a byte is read.
            let state = &scanner.states[start.index()];
            let is_tried_at_once = leads_there[start.index()] && !state.accepts.is_empty();
            for (byte, is_first) in (0..=u8::MAX).zip(&mut bytes) {
                *is_first |=
                    is_tried_at_once || state.next(byte).is_some_and(|it| leads_there[it.index()]);
            }
        }
        Self(bytes)
    }

    #[inline]
    pub fn occur_in(&self, gap: &[u8]) -> bool {
        gap.iter().any(|&byte| self.0[usize::from(byte)])
    }
}
