//! Shifts, inserts and skips single tokens, on the interpreter.

use super::state::{State, place_dropped};
use super::{Driver, Stop};
use crate::actions::Step;
use crate::base::Span;
use crate::engine::interpret::Next;
use crate::engine::{Halt, Outcome};
use crate::image::{Op, Terminal, TokenId, TokenRole};
use crate::report::Limit;
use crate::scan::{Lexeme, TokenSource};

impl Driver<'_, '_> {
    /// Shifts the next token, or recovers from it.
    pub(super) fn step(&mut self) -> Result<(), Stop> {
        let mut at = self.state.speculate();
        let (lexeme, here) = (at.peek(), at.here());
        let tried = at.prober.with_copy(&here, |prober, probe| {
            prober.run(probe, Next::Token, lexeme.terminal()).map(|_| probe.depth())
        });
        let splits = matches!(tried, Err(Halt::Split(_))) && at.can_shift(lexeme.terminal());
        let is_glr = self.state.program.image.general.is_some();
        match tried {
            Ok(depth) if depth > self.settings.nesting_limit => {
                Err(Stop::Limit(Limit::Nesting(self.settings.nesting_limit as u32)))
            }
            Ok(_) if self.stands_still(&lexeme) => Err(Stop::Limit(Limit::EmptyTokens)),
            Ok(_) => self.shift(&lexeme),
            Err(_) if splits && self.stands_still(&lexeme) => Err(Stop::Limit(Limit::EmptyTokens)),
            Err(_) if splits => self.split(),
            Err(Halt::Rejected | Halt::Split(_)) => self.recover(&lexeme),
            // Where going round is all that is left, no reading takes the token. That takes a cyclic
            // rule, or hidden left recursion whose way out a guard has shut.
            Err(Halt::Cycle) if is_glr => self.recover(&lexeme),
            Err(halt) => Err(halt.into()),
        }
    }

    /// Whether a recogniser has given too many empty tokens in a row. It may rightly give one for
    /// each open construct.
    fn stands_still(&mut self, next: &Lexeme) -> bool {
        let is_own = self.state.program.image.token(next.token).role == TokenRole::Extern
            && matches!(self.state.lexer.source, TokenSource::Recognizer(_));
        let is_empty = is_own && next.end == next.start();
        self.empty_tokens = if is_empty { self.empty_tokens + 1 } else { 0 };
        self.empty_tokens > Limit::MOST_EMPTY_TOKENS
    }

    /// Runs the actions that need no lookahead, and says whether there were any.
    pub(super) fn reduce_by_default(&mut self) -> Result<bool, Stop> {
        let State { program, lexer, machine, cursor, .. } = &mut self.state;
        let offset = lexer.input.base + cursor.offset;
        Ok(machine.reduce_by_default(|machine, state, ops| {
            if self.traces {
                self.listeners.step(&Step::action(
                    program,
                    None,
                    offset,
                    machine.stack().len(),
                    state,
                    ops,
                ));
            }
        })?)
    }

    /// Shifts a token that can come.
    pub(super) fn shift(&mut self, lexeme: &Lexeme) -> Result<(), Stop> {
        self.shift_untold(lexeme).map(|()| self.state.lexer.report_shifted(lexeme))
    }

    /// The same, but the user's recogniser does not hear of it.
    pub(super) fn shift_untold(&mut self, lexeme: &Lexeme) -> Result<(), Stop> {
        self.feed(lexeme.terminal(), lexeme.start())?;
        let state = &mut self.state;
        state.tokens.push(lexeme.token, state.lexer.stored_span(lexeme, state.tokens.end()));
        let cursor = state.lexer.take(lexeme);
        state.move_to(cursor);
        Ok(())
    }

    /// Shifts a token that is not in the text, and adds it to the last error.
    pub(super) fn insert(&mut self, token: TokenId) -> Result<(), Stop> {
        self.trace_edit("insert", token, self.state.cursor.offset);
        self.feed(token.into(), self.state.cursor.offset)?;
        let state = &mut self.state;
        state.missing.push(state.tokens.len() as u32);
        state.tokens.push(token, Span::empty(state.tokens.end()));
        let (before, cursor) = (state.cursor, state.lexer.insert(state.cursor, token));
        state.move_to(cursor);
        let (trouble, state) = self.trouble();
        trouble.errors.note_inserted(state.scene(), token, before);
        Ok(())
    }

    /// Passes a token without shifting it, and adds it to the last error.
    pub(super) fn skip(&mut self, lexeme: &Lexeme) {
        self.trace_edit("skip", lexeme.token, lexeme.start());
        let (trouble, state) = self.trouble();
        let text = state.lexer.input.text.get(lexeme.start()..lexeme.end).unwrap_or_default();
        trouble.errors.note_skipped(core::iter::once(text));
        state.drop_token(lexeme);
    }

    pub(super) fn trace_edit(&mut self, verb: &'static str, token: TokenId, offset: usize) {
        if self.traces {
            let offset = self.state.lexer.input.base + offset;
            self.listeners.step(&Step::edit(verb, self.state.program, token, offset));
        }
    }

    fn feed(&mut self, token: Terminal, offset: usize) -> Result<(), Stop> {
        let State { program, lexer, machine, tokens, missing, dropped, .. } = &mut self.state;
        let (offset, mut next) = (lexer.input.base + offset, Some(token.token));
        let outcome = machine.shift(token, |machine, state, ops| {
            let opens = |op: &Op| matches!(op, Op::Shift | Op::Call(_) | Op::Begin | Op::Accept);
            if dropped.len() > 0 && ops.iter().any(opens) {
                place_dropped(machine, tokens, dropped);
            }
            if self.traces {
                let depth = machine.stack().len();
                self.listeners.step(&Step::action(program, next, offset, depth, state, ops));
                next = next.filter(|_| !ops.contains(&Op::Shift));
            }
        });
        // A damaged image can fail after its shift, and nodes must not end past the last token.
        if outcome.is_err() && machine.shifted > tokens.len() {
            missing.push(tokens.len() as u32);
            tokens.push(token.token, Span::empty(tokens.end()));
        }
        match outcome? {
            Outcome::Shifted => Ok(()),
            Outcome::Accepted => Err(Stop::Accepted),
        }
    }
}
