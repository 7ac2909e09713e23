//! Records an error, and goes on by a [repair](super::repairs) or by `resync`.

use core::ops::Range;

use super::rewind::Checkpoint;
use super::splits::Remainder;
use super::state::State;
use super::{Driver, Stop};
use crate::base::platform::prelude::*;
use crate::engine::Halt;
use crate::image::{Engine, StateId, TokenId, TokenRole};
use crate::recover::{
    Advice, Budget, Constructs, Exhausted, Guides, Recovery, Sections, Stall, TOKENS_TO_RECOVER,
};
use crate::report::{Errors, Report};
use crate::scan::Lexeme;
use crate::speculate::ExpectedSet;

/// The errors of a parse, and what recovery remembers from one to the next.
pub(super) struct Trouble {
    pub errors: Errors,
    /// An error before the tree has this many tokens joins the last one.
    pub suppressed_until: usize,
    /// So does one before this absolute offset, up to which an edit further back was to mend the text.
    pub mended_until: usize,
    /// The earliest place to which a repair may go back.
    pub barrier: Option<Checkpoint>,
    /// While the parse is run again: the index of the token at which it stops.
    pub goal: Option<usize>,
    /// The rest of a reading, if that token stands inside a split.
    pub interrupted: Option<Remainder>,
    pub constructs: Constructs,
    sections: Sections,
    stall: Stall,
    pub budget: Budget,
}

impl Trouble {
    #[cold]
    pub fn new(recovery: Recovery, barrier: Option<Checkpoint>) -> Box<Self> {
        let (errors, constructs, sections, stall) = Default::default();
        let budget = Budget::new(recovery);
        Box::new(Self {
            errors,
            suppressed_until: 0,
            mended_until: 0,
            barrier,
            goal: None,
            interrupted: None,
            constructs,
            sections,
            stall,
            budget,
        })
    }
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Self {
        Self::GaveUp
    }
}

impl<'a, 't> Driver<'a, 't> {
    pub(super) fn trouble(&mut self) -> (&mut Trouble, &mut State<'a, 't>) {
        let Self { trouble, state, settings, may_go_back, .. } = self;
        let new = || {
            Trouble::new(
                settings.recovery,
                may_go_back.then(|| state.first_checkpoint(settings.start)).flatten(),
            )
        };
        (trouble.get_or_insert_with(new), state)
    }

    /// Shifts the errors out.
    #[inline(always)]
    pub(super) fn report(&mut self) -> Report {
        match self.trouble.take() {
            Some(trouble) => trouble.errors.finish(),
            None => Report::default(),
        }
    }

    /// Records the error at `found`, and edits the tokens until the parse can go on.
    pub(super) fn recover(&mut self, found: &Lexeme) -> Result<(), Stop> {
        if self.trouble().0.goal.is_some() {
            return Err(Stop::GaveUp);
        }
        self.begin_recovery();
        let recovered = self.edit(found);
        if self.state.program.image.general.is_some() {
            self.state.seal_past();
        }
        self.trouble().0.barrier = self.may_go_back.then(|| self.state.checkpoint()).flatten();
        self.trail.iter_mut().for_each(|trail| trail.note_repair());
        recovered
    }

    /// Forgets the shortcuts of earlier probes, so that the fuel which recovery burns does not depend on
    /// where blocks have ended. Only a deep stack needs them.
    pub(super) fn begin_recovery(&mut self) {
        let is_shallow = !self.state.machine.is_deep();
        self.state.scratch.iter_mut().filter(|_| is_shallow).for_each(|it| it.forget_stack());
        self.trail.iter_mut().for_each(|trail| trail.note_trouble(is_shallow));
    }

    fn edit(&mut self, found: &Lexeme) -> Result<(), Stop> {
        let (recovery, error_limit) = (self.settings.recovery, self.settings.error_limit);
        let (trouble, state) = self.trouble();
        state.machine.may_abandon = true;
        let (offset, depth) = (state.lexer.input.base + found.start(), state.machine.stack().len());
        let is_new =
            state.tokens_so_far() >= trouble.suppressed_until && offset >= trouble.mended_until;
        trouble.barrier.take_if(|_| offset < trouble.mended_until);
        trouble.budget.reach(offset);
        let may_repair = recovery == Recovery::Repair && trouble.budget.left_for_repair() > 0;
        let is_wanted = is_new && !trouble.errors.is_full() || may_repair;
        let since = state.speculate().burnt();
        let expected = if is_wanted { state.expected() } else { ExpectedSet::default() };
        let burnt = state.speculate().burnt() - since;
        trouble.budget.charge_repair(burnt);
        if is_new && may_repair {
            trouble.budget.charge_message();
        }
        match is_new {
            true => trouble.errors.report(state.scene(), found, &expected, error_limit),
            false => trouble.errors.join_last(),
        }
        let input = &state.lexer.input;
        if recovery == Recovery::None {
            return Err(Stop::GaveUp);
        }
        if state.failed_split().is_some() {
            let tokens = state.program.image.tokens.len();
            match may_repair {
                true => trouble.budget.charge_repaired_split(tokens),
                false => trouble.budget.charge_resynced_split(tokens, input)?,
            }
        }
        if !may_repair {
            trouble.budget.charge_error(burnt, is_wanted, input)?;
        }

        let is_ll = state.program.image.engine == Engine::Ll;
        let mut suppressed =
            if is_ll || recovery == Recovery::Repair { TOKENS_TO_RECOVER } else { 1 };
        if trouble.stall.note(offset, depth) && found.start() == found.end {
            if found.token == TokenId::EOF {
                return Err(Stop::GaveUp);
            }
            self.delete(*found);
            suppressed = 1;
        } else if may_repair && self.repair(found, expected)? {
            return Ok(());
        } else if recovery == Recovery::Repair
            && found.token == TokenId::EOF
            && self.resync_by_guides(false).is_ok()
        {
            suppressed = 1;
        } else if recovery == Recovery::Repair && !may_repair && self.is_stray(found)? {
            self.delete(*found);
            suppressed = 1;
        } else if is_ll {
            self.trouble().0.errors.fall_short();
            self.resync(None, true)?;
        } else {
            self.resync_by_guides(true)?;
        }
        self.suppress_errors(suppressed);
        Ok(())
    }

    /// Has an error join the last one until `count` tokens are shifted. That is at least one, since
    /// edits can change what the scanner finds.
    pub(super) fn suppress_errors(&mut self, count: usize) {
        let (trouble, state) = self.trouble();
        trouble.suppressed_until = state.tokens_so_far() + count;
    }

    /// Whether the token after `found` can come in its place. It is all that a repair without fuel can try.
    fn is_stray(&mut self, found: &Lexeme) -> Result<bool, Stop> {
        let (trouble, state) = self.trouble();
        let mut at = state.speculate();
        let (since, whole) = (at.burnt(), at.whole(*found));
        at.cursor = at.lexer.drop(&whole);
        let next = at.peek();
        let is_stray = found.start() < found.end && at.can_shift(next.terminal());
        trouble.budget.charge_resync(at.burnt() - since, &at.lexer.input)?;
        Ok(is_stray)
    }

    fn resync_by_guides(&mut self, may_delete: bool) -> Result<(), Stop> {
        let (trouble, state) = self.trouble();
        trouble.budget.charge_guides(&state.lexer.input)?;
        let guides = Guides::new(&state.speculate());
        self.resync(Some(guides), may_delete)
    }

    /// Follows the advice of the `guides` or, without those, of the open constructs.
    fn resync(&mut self, mut guides: Option<Guides>, may_delete: bool) -> Result<(), Stop> {
        let (mut start, has_guides) = (None, guides.is_some());
        loop {
            let (trouble, state) = self.trouble();
            let mut at = state.speculate();
            let (since, next) = (at.burnt(), at.peek());
            let start = *start.get_or_insert(next.start());
            let advice = match &mut guides {
                Some(guides) => {
                    let deadline = trouble.budget.resync_deadline(&at);
                    guides.advise(&mut at, &mut trouble.sections, next.terminal(), deadline)
                }
                None => trouble.constructs.advise(&mut at, next.terminal()),
            };
            trouble.budget.charge_resync(at.burnt() - since, &at.lexer.input)?;
            match advice {
                Advice::Delete if next.token == TokenId::EOF || !may_delete => {
                    return Err(Stop::GaveUp);
                }
                Advice::Delete => {
                    trouble.budget.charge_drop(next.token, &at.lexer.input)?;
                    self.delete(next);
                }
                Advice::Resume(depth, state) => return self.unwind(depth, state),
                Advice::Insert(tokens) => {
                    let removed = start..self.state.cursor.offset.max(start);
                    self.insert_each(tokens, Self::supply)?;
                    if has_guides && next.token == TokenId::EOF {
                        self.state.cursor = self.state.lexer.end_layout(self.state.cursor);
                    }
                    self.suggest(removed);
                    return Ok(());
                }
            }
        }
    }

    /// Inserts a token, unless the layout has it ready, as it has `NEWLINE` once a bracket is closed.
    fn supply(&mut self, token: TokenId) -> Result<(), Stop> {
        let is_layout = self.state.program.image.token(token).role == TokenRole::Layout;
        match is_layout.then(|| self.state.speculate().peek()).filter(|next| next.token == token) {
            Some(next) => self.shift(&next),
            None => self.insert(token),
        }
    }

    /// Leaves the rules above `depth`, which still yield their nodes.
    fn unwind(&mut self, depth: usize, target: StateId) -> Result<(), Stop> {
        let (trouble, State { program, machine, lexer, .. }) = self.trouble();
        while machine.stack().len() > depth {
            let exit = program.state(machine.address).exits.first().ok_or(Halt::Broken)?;
            machine.exit(exit.action)?;
            trouble.budget.charge_resync(0, &lexer.input)?;
        }
        machine.resume(target);
        Ok(())
    }

    /// Skips a token for the last error.
    pub(super) fn delete(&mut self, lexeme: Lexeme) {
        let (trouble, state) = self.trouble();
        trouble
            .errors
            .note_dropped(state.program.spellings()[lexeme.token.index()], state.tokens_so_far());
        let whole = state.speculate().whole(lexeme);
        trouble.errors.note_deleted(state.scene(), &whole);
        self.skip(&whole);
    }

    pub(super) fn suggest(&mut self, removed: Range<usize>) {
        let (trouble, state) = self.trouble();
        trouble.errors.suggest(state.scene(), removed);
    }
}
