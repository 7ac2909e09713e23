//! Takes a parse back to earlier tokens, so that recovery can try edits there.
//!
//! A correct text keeps nothing for that. The parse returns to where the last repair ended, or to the
//! start, and is run again from there. So all errors together read the text once more.

use super::state::State;
use super::{Driver, LARGEST_BLOCK, Stop};
use crate::base::platform::prelude::*;
use crate::engine::{Machine, Snapshot};
use crate::image::Start;
use crate::recover::{self, Detour, Suspect};
use crate::scan::{Cursor, Lexeme, TokenList};

/// Where a parse has stood.
pub(super) struct Checkpoint {
    /// The index of the next token.
    pub token: usize,
    machine: Snapshot,
    cursor: Cursor,
    missing: usize,
    dropped: TokenList,
}

impl State<'_, '_> {
    /// None, if the stack is too deep.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let (token, machine, missing) =
            (self.tokens_so_far(), self.machine.mark()?, self.missing.len());
        Some(Checkpoint {
            token,
            machine,
            cursor: self.cursor,
            missing,
            dropped: self.dropped.clone(),
        })
    }

    /// The one before the first token.
    pub fn first_checkpoint(&self, start: usize) -> Option<Checkpoint> {
        let Start { state, mode, .. } = self.program.image.starts[start];
        let machine = Machine::new(self.program, state, 0).mark()?;
        let cursor = Cursor::first(self.program, &self.lexer.input.text, mode);
        Some(Checkpoint { token: 0, machine, cursor, missing: 0, dropped: TokenList::default() })
    }
}

impl Driver<'_, '_> {
    pub(super) fn suspects(&mut self, found: &Lexeme) -> Vec<Suspect> {
        let (trouble, State { lexer, machine, tokens, dropped, .. }) = self.trouble();
        let may_go_back =
            dropped.len() == 0 && machine.mark().is_some() && trouble.budget.pay_for_suspects();
        let Some(barrier) = trouble.barrier.as_ref().filter(|_| may_go_back) else {
            return Vec::new();
        };
        let mut suspects = recover::suspects(lexer, machine, (tokens, barrier.token), found);
        suspects.retain(|suspect| suspect.is_likely || !trouble.budget.is_low());
        suspects
    }

    /// Visits the suspects, and comes back to the error. Gives their detours, and where those begin.
    pub(super) fn explore(
        &mut self,
        suspects: &[Suspect],
    ) -> Result<(Vec<Detour>, Vec<Checkpoint>), Stop> {
        let (mut detours, mut checkpoints, end) =
            (Vec::new(), Vec::new(), self.state.tokens_so_far());
        if let Some(barrier) =
            self.trouble().0.barrier.take_if(|_| suspects.iter().any(|it| it.token < end))
        {
            self.go_back(&barrier);
        }
        for alike in suspects.chunk_by(|one, next| one.token == next.token) {
            self.run_to(alike[0].token)?;
            let (trouble, state) = self.trouble();
            let Some(checkpoint) = state.checkpoint().filter(|it| it.token == alike[0].token)
            else {
                continue;
            };
            checkpoints.push(checkpoint);
            let tokens = core::mem::take(&mut state.tokens);
            let mut at = state.speculate();
            at.last = tokens.spans.last().copied();
            let (since, most) = (at.burnt(), trouble.budget.left_for_repair() / 4);
            for &suspect in alike {
                if at.burnt() - since < most {
                    detours.extend(recover::detours(&mut at, &tokens, suspect));
                }
            }
            trouble.budget.charge_repair(at.burnt() - since);
            state.tokens = tokens;
        }
        self.run_to(end)?;
        Ok((detours, checkpoints))
    }

    pub(super) fn go_back(&mut self, checkpoint: &Checkpoint) {
        let (trouble, state) = self.trouble();
        state.machine.go_back(&checkpoint.machine);
        state.tokens.resize(state.machine.shifted);
        state.missing.truncate(checkpoint.missing);
        state.dropped.clone_from(&checkpoint.dropped);
        state.move_to(checkpoint.cursor);
        state.scratch.iter_mut().for_each(|scratch| scratch.forget_stack());
        state.splits.iter_mut().for_each(|splits| splits.go_back(checkpoint.token));
        trouble.errors.go_back(state.machine.shifted);
    }

    /// Parses on up to the token with this index, or an error before it.
    fn run_to(&mut self, token: usize) -> Result<(), Stop> {
        self.trouble().0.goal = Some(token);
        let mut pace = Ok(());
        while pace.is_ok() && self.state.tokens_so_far() < token {
            // Each token of a block may have one inserted before it.
            let most = LARGEST_BLOCK.min((token - self.state.tokens_so_far()) / 2);
            self.block = self.block.map(|size| size.min(most)).filter(|&size| size > 0);
            pace = self.advance().map(|_| ());
        }
        self.trouble().0.goal = None;
        pace.or_else(|stop| if matches!(stop, Stop::GaveUp) { Ok(()) } else { Err(stop) })
    }
}
