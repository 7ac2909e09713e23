//! Parses up to an offset, and finds the tokens that could come there.

use super::rewind::Checkpoint;
use super::{Driver, Stop};
use crate::base::platform::prelude::*;
use crate::image::TokenId;
use crate::scan::{Input, Lexeme};

/// Where the parse must stand to take any token that could come at an offset.
pub(super) struct Base {
    /// There is none under a stack that is too deep to copy.
    pub checkpoint: Option<Checkpoint>,
    /// The tokens from there to the offset. A split that is open may go another way for each next token.
    pub kept: Vec<TokenId>,
}

/// A token that could come, after the one that `%insert` would put before it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub inserted: Option<TokenId>,
    pub token: TokenId,
}

impl Driver<'_, '_> {
    /// The tokens that could come after those that end by `offset`.
    pub fn expected_at(&mut self, offset: usize) -> Vec<TokenId> {
        let needs_base = !self.state.program.image.insertions.is_empty();
        match self.go_to(offset, needs_base) {
            Ok(base) => self.candidates(&base, offset).iter().map(|it| it.token).collect(),
            Err(_) => self.state.expected().tokens().collect(),
        }
    }

    /// Parses the tokens that end by `offset`. To go back before an open split costs a checkpoint for each step.
    pub(super) fn go_to(&mut self, offset: usize, may_go_back: bool) -> Result<Base, Stop> {
        let is_general = self.state.program.image.general.is_some();
        if is_general {
            self.state.splits().horizon = offset;
        }
        let mut before_step = None;
        while !is_beyond(&self.state.speculate().peek(), offset, &self.state.lexer.input) {
            before_step = (is_general && may_go_back).then(|| self.state.checkpoint()).flatten();
            self.step()?;
        }
        let here = self.state.tokens_so_far();
        let is_split = self.state.failed_split().is_some();
        let checkpoint = if is_split { before_step } else { self.state.checkpoint() };
        let first = checkpoint.as_ref().map_or(here, |checkpoint| checkpoint.token);
        let kept = self.state.tokens.kinds.get(first..).unwrap_or_default().to_vec();
        Ok(Base { checkpoint, kept })
    }

    /// What could come at `offset`, where the parse stands, in the order of the tokens. It may go back to `base`.
    pub(super) fn candidates(&mut self, base: &Base, offset: usize) -> Vec<Candidate> {
        let (image, cursor, expected) =
            (&self.state.program.image, self.state.cursor, self.state.expected());
        let inserts = expected.tokens().any(|token| image.is_inserted_on_demand(token));
        base.checkpoint.iter().filter(|_| inserts).for_each(|it| self.state.stand_at(it));
        let mut at = self.state.speculate();
        let mut here = at.here();
        let inserts =
            inserts && base.kept.iter().all(|&token| at.prober.shift(&mut here, token).is_ok());
        let mut inserted_before = |token| {
            let next = at.lexer.terminal_at(&cursor, token, offset);
            let can_shift = &mut |token| at.prober.can_shift(&here, token);
            let inserted = at.lexer.insertion_in_block(next, None, &cursor, can_shift)?;
            let mut after = here.clone();
            at.prober.shift(&mut after, inserted).ok()?;
            at.prober.can_shift(&after, next).then_some(inserted)
        };
        let candidate = |token| {
            let inserted = inserts.then(|| inserted_before(token)).flatten();
            (inserted.is_some() || expected.stage(token).is_some())
                .then_some(Candidate { inserted, token })
        };
        image.tokens_that_come().filter_map(candidate).collect()
    }
}

/// Whether a token is no part of the text before `offset`.
pub(super) fn is_beyond(next: &Lexeme, offset: usize, input: &Input<'_>) -> bool {
    next.end > offset || next.start() >= offset || next.start() == input.text.len()
}
