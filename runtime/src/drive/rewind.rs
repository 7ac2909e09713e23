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
#[derive(Clone, Default)]
pub(super) struct Checkpoint {
    /// The index of the next token.
    pub token: usize,
    pub machine: Snapshot,
    pub cursor: Cursor,
    pub ambiguities: usize,
    repaired_until: u64,
    missing: usize,
    dropped: TokenList,
}

impl State<'_, '_> {
    /// Where the parse stands, unless the stack is too deep to copy.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let (token, machine, missing) =
            (self.tokens_so_far(), self.machine.mark()?, self.missing.len());
        let (ambiguities, repaired_until) = self
            .splits
            .as_ref()
            .map_or((0, 0), |it| (it.ambiguities.len(), it.past.repaired_until));
        Some(Checkpoint {
            ambiguities,
            repaired_until,
            token,
            machine,
            cursor: self.cursor,
            missing,
            dropped: self.dropped.clone(),
        })
    }

    /// The checkpoint before the first token.
    pub fn first_checkpoint(&self, start: usize) -> Option<Checkpoint> {
        let Start { state, mode, .. } = self.program.image.starts[start];
        let machine = Machine::new(self.program, self.program.cells.address(state), 0).mark()?;
        let cursor = Cursor::first(self.program, &self.lexer.input.text, mode);
        Some(Checkpoint { machine, cursor, ..Checkpoint::default() })
    }

    /// Puts the machine and the cursor where they were. The tokens and nodes up to there must be in place.
    pub fn stand_at(&mut self, checkpoint: &Checkpoint) {
        self.machine.go_back(&checkpoint.machine);
        self.tokens.resize(self.machine.shifted);
        self.dropped.clone_from(&checkpoint.dropped);
        self.move_to(checkpoint.cursor);
        self.scratch.iter_mut().for_each(|scratch| scratch.forget_stack());
        self.splits.iter_mut().for_each(|splits| splits.recogniser.forget_frames(0));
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
            let start = match &mut *self.trail {
                Some(trail) => trail.nearest(barrier, suspects[0].token)?,
                None => barrier,
            };
            self.go_back(&start);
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
        self.trouble().0.interrupted = None;
        Ok((detours, checkpoints))
    }

    pub(super) fn go_back(&mut self, checkpoint: &Checkpoint) {
        let (trouble, state) = self.trouble();
        state.stand_at(checkpoint);
        state.missing.truncate(checkpoint.missing);
        if let Some(splits) = &mut *state.splits {
            splits.go_back(checkpoint.token, checkpoint.ambiguities);
            splits.past.repaired_until = checkpoint.repaired_until;
        }
        trouble.errors.go_back(state.machine.shifted);
        self.trail.iter_mut().for_each(|trail| trail.go_back(checkpoint.token));
    }

    /// Parses on up to the token with this index, or an error before it.
    fn run_to(&mut self, token: usize) -> Result<(), Stop> {
        self.trouble().0.goal = Some(token);
        let mut pace =
            self.trouble().0.interrupted.take().map_or(Ok(()), |rest| self.shift_reading(rest));
        while pace.is_ok() && self.state.tokens_so_far() < token {
            // Each token of a block may have one inserted before it.
            let most = LARGEST_BLOCK.min((token - self.state.tokens_so_far()) / 2);
            self.block = self.block.map(|size| size.min(most)).filter(|&size| size > 0);
            pace = self.advance().map(|_| ());
        }
        self.trouble().0.goal = None;
        self.begin_recovery();
        pace.or_else(|stop| if matches!(stop, Stop::GaveUp) { Ok(()) } else { Err(stop) })
    }
}
