//! Ends a parse that cannot go on, so that its tree still holds the whole text.

use super::{Driver, LARGEST_BLOCK, SMALLEST_BLOCK, Stop, place_dropped};
use crate::error::Limit;
use crate::image::TokenId;
use crate::scan::Outside;

impl Driver<'_, '_> {
    /// Records why the parse stopped, unless that is done.
    pub fn report_stop(&mut self, stop: Stop) {
        match stop {
            Stop::Accepted | Stop::GaveUp | Stop::Failed => {}
            Stop::Limit(limit) => self.report_limit(limit),
            Stop::Breakdown => {
                if let Some(breakdown) = self.lexer.breakdown() {
                    self.report_breakdown(breakdown);
                }
            }
        }
    }

    /// After a parse that stopped short: closes the open constructs, and makes the rest of the text
    /// one error node.
    pub(super) fn wind_up(&mut self, stop: Stop) {
        self.report_stop(stop);
        (self.recoverer.fell_short, self.machine.may_abandon) = (true, true);
        if matches!(stop, Stop::Limit(Limit::Text(_))) {
            return;
        }
        // Only a damaged image stops between taking a token and storing it.
        while self.tokens.len() < self.machine.taken {
            self.tokens.push(TokenId::INVALID, [self.tokens.end(); 2]);
        }
        self.close_constructs();
        self.lexer.outside = Outside::None;
        loop {
            self.drop_blocks(matches!(stop, Stop::GaveUp));
            let lexeme = self.lexer.peek(self.cursor, &mut |_| true);
            match stop {
                _ if lexeme.token == TokenId::EOF => break,
                _ if lexeme.start() == lexeme.end => self.cursor = self.lexer.drop(&lexeme),
                Stop::GaveUp => self.skip(&lexeme),
                _ => self.drop_token(&lexeme),
            }
        }
        if self.dropped.len() > 0 {
            place_dropped(&mut self.machine, &mut self.tokens, &mut self.dropped);
        }
    }

    /// Drops blocks of tokens while nothing but their text decides them.
    fn drop_blocks(&mut self, is_noted: bool) {
        let mut size = SMALLEST_BLOCK;
        while self.lexer.is_stateless() && !self.traces && !self.lexer.retraces(&self.cursor) {
            let first = self.dropped.len();
            self.lexer.fill(&mut self.cursor, &mut self.dropped, size);
            if is_noted {
                let (text, spans) = (&self.lexer.input.text, &self.dropped.spans[first..]);
                let texts =
                    spans.iter().map(|&[start, end]| text.get(start as usize..end as usize));
                self.errors.note_skipped(texts.map(Option::unwrap_or_default));
            }
            if self.dropped.len() < first + size {
                break;
            }
            size = LARGEST_BLOCK.min(size * 2);
        }
    }
}
