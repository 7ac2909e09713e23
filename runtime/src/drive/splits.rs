//! Decides a split with the lexer, and has the machine follow the winning reading.
//!
//! If all readings fail, the machine follows one of them up to the error, and recovery goes on from
//! there as under any engine. It is one that the best repair leaves alive.

use core::ops::Range;

use super::past::History;
use super::reader::Reader;
use super::state::State;
use super::{Driver, Stop};
use crate::actions::{Split, Step};
use crate::base::platform::prelude::*;
use crate::engine::Halt;
use crate::engine::interpret::Next;
use crate::glr::{Base, Failure, Recogniser, Verdict};
use crate::image::{Terminal, TokenId};
use crate::program::Program;
use crate::program::decisions::{Bound, Loan, Route};
use crate::recover::{self, Edit, Recovery};
use crate::report::Limit;
use crate::scan::Lexeme;

/// All splits of a text together get this many steps, and more for each byte that is read.
pub(super) const STEPS: usize = 30_000_000;
pub(super) const STEPS_PER_BYTE: usize = 1_000;
/// Past this many tokens of a split that fails, any of its readings is followed.
const MOST_TRIED: usize = 256;

/// What a parse keeps from one split to the next.
pub(super) struct Splits<'a> {
    pub recogniser: Recogniser,
    pub loan: Loan<'a>,
    pub past: History,
    pub steps: usize,
    pub ambiguities: Vec<Range<u32>>,
    pub failed: Option<FailedSplit>,
    /// No token past this offset is read.
    pub horizon: usize,
    /// The tokens from the cursor on of which the user's recogniser has already been told.
    told: Vec<Lexeme>,
}

/// The part of a split's reading that the machine has yet to follow.
pub(super) struct Remainder {
    tokens: alloc::vec::IntoIter<Option<Lexeme>>,
    /// How many of them the user's recogniser has been told of.
    told: usize,
    has_failed: bool,
}

/// A split of which no reading could take some token.
pub(super) struct FailedSplit {
    /// That token's number, and what the readings could have taken.
    pub token: u64,
    pub expected: Vec<TokenId>,
}

impl<'a> Splits<'a> {
    #[cold]
    pub fn new(program: &'a Program) -> Box<Self> {
        let (recogniser, past, ambiguities, told) = Default::default();
        Box::new(Self {
            recogniser,
            loan: program.decisions.lend(),
            past,
            steps: 0,
            ambiguities,
            failed: None,
            horizon: usize::MAX,
            told,
        })
    }

    /// Forgets what it knows of the tokens from the one with this index on, and all but so many ambiguities.
    pub fn go_back(&mut self, token: usize, ambiguities: usize) {
        self.ambiguities.truncate(ambiguities);
        while self.ambiguities.pop_if(|tokens| tokens.end as usize > token).is_some() {}
        self.failed = None;
    }

    /// The steps that are left for splits once `read` bytes of the text have been read.
    #[inline]
    pub fn steps_left(&self, read: usize) -> usize {
        read.saturating_mul(STEPS_PER_BYTE).saturating_add(STEPS).saturating_sub(self.steps)
    }
}

/// The tokens between two bounds of a split at the token `next`.
pub(super) fn tokens_of(bounds: [Bound; 2], base: &Base<'_>, next: usize) -> Range<u32> {
    let [start, end] = bounds.map(|bound| match bound {
        Bound::Token(offset) => (next as u32).saturating_add_signed(offset),
        Bound::Frame(above) => base.frame(above).map_or(0, |frame| frame.token),
    });
    start..end
}

impl State<'_, '_> {
    /// Keeps later splits from reading the tokens so far again.
    pub(super) fn seal_past(&mut self) {
        self.splits().past.repaired_until = self.next_number();
    }

    /// Follows the readings from the cursor on.
    fn recognise(&mut self, edits: &[Edit]) -> Result<Verdict<Option<Lexeme>>, Stop> {
        let next = self.tokens_so_far();
        let Self { program, lexer, machine, cursor, tokens, compacted, splits, .. } = self;
        let splits = &mut **splits.get_or_insert_with(|| Splits::new(program));
        let (base, left) = (
            Base::of(machine).ok_or(Halt::Broken)?,
            splits.steps_left(lexer.input.base + cursor.offset),
        );
        let Splits { recogniser, horizon, told, past, .. } = splits;
        let reader = &mut Reader {
            base,
            lexer,
            cursor: *cursor,
            edits,
            horizon: *horizon,
            told,
            past: (past, tokens, compacted),
        };
        let verdict =
            recogniser.recognise(&base, reader, (left, STEPS_PER_BYTE)).map_err(|failure| {
                match failure {
                    Failure::Steps(rule) => Stop::Limit(Limit::Readings(rule)),
                    Failure::PastNotAtHand(rule) => Stop::Limit(Limit::Past(rule)),
                    Failure::NextNotAtHand => Halt::Broken.into(),
                }
            })?;
        let (Verdict::Decided(route) | Verdict::Rejected(route)) = &verdict;
        if edits.is_empty() {
            splits
                .ambiguities
                .extend(route.ambiguities.iter().map(|&bounds| tokens_of(bounds, &base, next)));
        }
        splits.steps += recogniser.steps();
        Ok(verdict)
    }

    /// Notes that all readings of the last split have failed after so many tokens. A parse that is run
    /// again has reported that already, and needs no expected set.
    fn note_failure(&mut self, passed: usize, is_run_again: bool) {
        let token = self.compacted.token_number(self.tokens_so_far() + passed);
        let Some((base, splits)) = Base::of(&self.machine).zip(self.splits.as_mut()) else {
            return;
        };
        let Splits { recogniser, steps, failed, .. } = &mut **splits;
        let before = recogniser.steps();
        let candidates = self.program.image.tokens_that_come().take_while(|_| !is_run_again);
        let expected = recogniser.expected(&base, candidates);
        *steps += recogniser.steps() - before;
        *failed = Some(FailedSplit { token, expected });
    }
}

impl Driver<'_, '_> {
    /// Shifts the tokens of a split, of which some reading takes the first.
    pub(super) fn split(&mut self) -> Result<(), Stop> {
        let verdict = self.state.recognise(&[])?;
        let has_failed = matches!(verdict, Verdict::Rejected(_));
        let is_run_again = self.trouble.as_ref().is_some_and(|trouble| trouble.goal.is_some());
        let Route { tokens, choices, stacks, .. } = match verdict {
            Verdict::Decided(route) => route,
            Verdict::Rejected(route) => {
                self.state.note_failure(route.tokens.len(), is_run_again);
                self.mendable(&route).unwrap_or(route)
            }
        };
        let (first, last) = tokens
            .first()
            .copied()
            .flatten()
            .zip(tokens.last().copied().flatten())
            .ok_or(Halt::Broken)?;
        if self.traces {
            let base = self.state.lexer.input.base;
            let split = Split { end: base + last.end, tokens: tokens.len(), stacks };
            self.listeners.step(&Step::of_split(self.state.program, base + first.start(), split));
        }
        self.state.machine.forget_choices();
        self.state.machine.follow(&choices);
        let told = core::mem::take(&mut self.state.splits().told).len();
        self.shift_reading(Remainder { tokens: tokens.into_iter(), told, has_failed })
    }

    /// Shifts a reading's tokens. A parse that is run again stops at its goal, and keeps the rest: to
    /// decide the split anew from there may take all of its tokens once more.
    pub(super) fn shift_reading(&mut self, mut rest: Remainder) -> Result<(), Stop> {
        let goal = self.trouble.as_ref().and_then(|trouble| trouble.goal);
        let most = goal.unwrap_or(usize::MAX) - self.state.tokens_so_far();
        for lexeme in rest.tokens.by_ref().flatten().take(most) {
            self.shift_untold(&lexeme)?;
            match rest.told.checked_sub(1) {
                Some(told) => rest.told = told,
                None => self.state.lexer.report_shifted(&lexeme),
            }
            if self.state.machine.stack().len() > self.settings.nesting_limit {
                return Err(Stop::Limit(Limit::Nesting(self.settings.nesting_limit as u32)));
            }
        }
        // The reading that was followed is no winner, so reading its tokens again may not find it.
        if rest.has_failed {
            self.state.seal_past();
        }
        if rest.tokens.len() > 0 {
            self.trouble().0.interrupted = Some(rest);
        }
        Ok(())
    }

    /// A reading of the tokens of `failed` that goes on once the error after them is repaired.
    fn mendable(&mut self, failed: &Route<Option<Lexeme>>) -> Option<Route<Option<Lexeme>>> {
        self.begin_recovery();
        self.trail.iter_mut().for_each(|trail| trail.note_failed_split(self.state.tokens.len()));
        let is_wanted =
            self.settings.recovery == Recovery::Repair && self.state.splits().horizon == usize::MAX;
        let (trouble, state) = self.trouble();
        let (mut at, passed) = (state.speculate(), failed.tokens.iter().flatten());
        if !is_wanted || failed.tokens.len() > MOST_TRIED {
            return None;
        }
        let after = at.lexer.take(passed.clone().next_back()?);
        let found = at.lexer.peek(after, &mut |_| true);
        trouble.budget.reach(at.lexer.input.base + found.start());
        let (since, fuel) = (at.burnt(), trouble.budget.left_for_repair());
        let has_passed =
            passed.clone().all(|lexeme| at.burnt() - since < fuel / 4 && at.pass(lexeme));
        trouble.budget.charge_repair(at.burnt() - since);
        if !has_passed {
            return None;
        }
        let expected = at.expected();
        let repair = recover::repair(at, expected, Vec::new(), &mut trouble.budget)?;
        let edits: Vec<_> =
            passed.map(|lexeme| Edit::Keep(lexeme.token)).chain(repair.edits).collect();
        let (Verdict::Decided(mut route) | Verdict::Rejected(mut route)) =
            state.recognise(&edits).ok()?;
        route.tokens.truncate(failed.tokens.len());
        (route.tokens.len() == failed.tokens.len()).then_some(route)
    }

    /// Tells the machine how to shift `next`, which the first of recovery's `edits` gives it. Gives the
    /// number of tokens that this has decided, if it took a split.
    pub(super) fn decide_edit(&mut self, next: Terminal, edits: &[Edit]) -> Result<usize, Stop> {
        if self.state.program.image.general.is_none() {
            return Ok(0);
        }
        let mut at = self.state.speculate();
        let Err(Halt::Split(_)) = at.prober.run(&mut at.here(), Next::Token, next) else {
            return Ok(0);
        };
        let (Verdict::Decided(route) | Verdict::Rejected(route)) = self.state.recognise(edits)?;
        self.state.machine.forget_choices();
        self.state.machine.follow(&route.choices);
        Ok(route.tokens.len())
    }

    /// Has `insert` shift each of `tokens`, and decides each split among them once.
    pub(super) fn insert_each(
        &mut self,
        tokens: &[TokenId],
        insert: fn(&mut Self, TokenId) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (edits, mut decided) = (Vec::from_iter(tokens.iter().copied().map(Edit::Insert)), 0);
        for (index, &token) in tokens.iter().enumerate() {
            if index >= decided {
                decided = index + self.decide_edit(token.into(), &edits[index..])?;
            }
            insert(self, token)?;
        }
        Ok(())
    }
}
