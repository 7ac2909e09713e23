//! The lexer's part in a stream: it widens the window, slides it, and knows what its edge leaves
//! undecided.

use core::ops::Range;

use super::sweep::Sweep;
use super::{Breakdown, Cursor, Lexer};
use crate::base::platform::prelude::*;
use crate::base::{BOM, is_line_break};
use crate::image::{Gap, TokenId, TokenRole};

impl Lexer<'_, '_> {
    /// Reads more, since the text so far does not decide what comes at `cursor`.
    pub fn refill(&mut self, cursor: &mut Cursor) {
        let (scanner, input) = (&self.program.image.scanner, &mut self.input);
        let Some(stream) = &mut *self.stream else { return input.whole = true };
        if input.size() > 0 {
            let state = scanner.start(cursor.modes.top, &input.text, cursor.offset);
            stream.extend(input, cursor.offset, (scanner, state));
            self.sweep = Sweep::default();
            return self.exact.forget();
        }
        // The first cursor depends on a byte-order mark and on the first line's indentation.
        let mut seen = 0;
        while !input.whole && seen == input.text.len() {
            stream.read(input);
            let new = input.text[seen..].trim_start_matches(BOM);
            if new.is_empty() || scanner.layout.is_some() && is_indentation(new) {
                seen = input.text.len();
            }
        }
        *cursor = Cursor::first(self.program, &input.text, cursor.modes.top);
    }

    /// As [`Input::slide`](super::Input::slide).
    pub fn slide(&mut self, cursor: &mut Cursor, cut: usize, needed: Vec<Range<usize>>) {
        self.input.slide(cut, needed);
        (self.exact, self.sweep, self.cache) = Default::default();
        cursor.offset -= cut;
    }

    pub fn has_broken_down(&self) -> bool {
        self.stream.as_ref().is_some_and(|stream| stream.breakdown.is_some())
    }

    /// Why the stream ended early.
    pub fn breakdown(&mut self) -> Option<Breakdown> {
        let breakdown = &mut self.stream.as_mut()?.breakdown;
        breakdown.as_mut().map(|breakdown| core::mem::replace(breakdown, Breakdown::NotUtf8))
    }

    /// Whether a piece of trivia begins a line whose indentation may go on past the window.
    #[inline]
    pub(super) fn awaits_indentation(&self, piece: Range<usize>) -> bool {
        let text = &*self.input.text;
        !self.input.whole
            && text.get(piece.clone()).is_some_and(|piece| piece.bytes().any(is_line_break))
            && is_indentation(&text[piece.end..])
    }

    /// The token that ends the line at the undecided piece at `at`, however that goes on. A prompt
    /// must not wait for the next line to learn of it.
    pub(super) fn line_end_anyway(&self, mut at: Cursor) -> Option<TokenId> {
        let (image, text) = (&self.program.image, &*self.input.text);
        let scanner = &image.scanner;
        let end = || {
            scanner.goes_on(
                scanner.start(at.modes.top, text, at.offset),
                &text.as_bytes()[at.offset..],
            )
        };
        let is_trivia = |end: crate::image::ScanStateId| {
            let accepts = scanner.states[end.index()].accepts.iter();
            let mut tokens = accepts.map(|pattern| scanner.patterns[pattern.index()].token);
            tokens.all(|token| image.token(token).role == TokenRole::Trivia)
        };
        let newline = scanner.layout.as_ref().map(|layout| layout.newline);
        at.behind.line_end.or(newline)?;
        end().filter(|&end| is_trivia(end) && scanner.stays_blank(end))?;
        let inserted = at.behind.line_end.filter(|_| self.gap(at.offset..text.len()) == Gap::Line);
        inserted.or_else(|| newline.filter(|_| !at.lines.pass(text, at.offset, text.len())))
    }
}

fn is_indentation(text: &str) -> bool {
    text.chars().all(|c| c.is_whitespace() && c != '\n' && c != '\r')
}
