//! Goes on after an error.
//!
//! Budgets count the engine's steps and never time, so the errors are the same on every run. They
//! grow with the text, so recovery as a whole stays linear.

mod guides;
mod race;
mod repair;
mod resync;
mod search;

use rustc_hash::FxHashSet;

use crate::drive::{Driver, Stop};
use crate::engine::{Frame, Survey};
use crate::image::{Engine, TokenId};
use crate::scan::{Beginning, Flaw, Lexeme, Outside, QUOTES};

/// How many tokens must be taken after an error before the parser counts as back on its way.
const TOKENS_TO_SETTLE: usize = 3;

/// What a parse does at an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Makes the fewest insertions and deletions that let the parse go on, and falls back to
    /// [`Resync`](Self::Resync) where the search finds none.
    #[default]
    Repair,
    /// Drops tokens until an open construct can go on with one. Quicker, and coarser.
    Resync,
    /// Stops. The rest of the text becomes one `ERROR` node.
    None,
}

/// What recovery remembers from one error to the next.
#[derive(Default)]
pub(crate) struct Recoverer {
    /// Some error was left without edits that make the tokens a sentence.
    pub fell_short: bool,
    /// An error before the tree has this many tokens joins the last one.
    settles_at: usize,
    stall: Stall,
    repair_steps: usize,
    /// The steps that went into looking for a better repair than one already found.
    doubt_steps: usize,
    resync_steps: usize,
    /// Frames, by depth, from which down no construct goes on with the token.
    barren: FxHashSet<(usize, Frame, TokenId)>,
}

/// Errors in a row that get no further in the text. Under layout there could be no end to them: an
/// inserted token opens a line or a block, whose `NEWLINE` or `DEDENT` is the next error.
#[derive(Default)]
struct Stall {
    /// Absolute.
    offset: usize,
    /// The lowest that the stack has been at this offset.
    depth: usize,
    errors: usize,
}

impl Stall {
    const MOST_ERRORS: usize = 4;

    /// Counts an error, and says whether there have been too many.
    fn note(&mut self, offset: usize, depth: usize) -> bool {
        if offset != self.offset || depth < self.depth || self.errors == 0 {
            *self = Self { offset, depth, errors: 0 };
        }
        self.errors += 1;
        self.errors > Self::MOST_ERRORS
    }
}

impl Recoverer {
    /// Notes that `gone` tokens are forgotten, and that frames have changed with them.
    pub fn renumber(&mut self, gone: usize) {
        self.settles_at = self.settles_at.saturating_sub(gone);
        self.barren.clear();
    }
}

impl Driver<'_, '_> {
    /// Records the error at `found`, and edits the tokens until the parse can go on.
    pub(crate) fn recover(&mut self, found: &Lexeme) -> Result<(), Stop> {
        let (here, mut survey) = (self.machine.probe(), Survey::default());
        self.machine.may_abandon = true;
        let is_new = self.tokens_so_far() >= self.recoverer.settles_at;
        if is_new && !self.more_errors() || self.may_repair() {
            self.prober().survey(&here, &mut survey);
        }
        self.report(found, &survey, is_new);
        let (recovery, is_ll) = (self.settings.recovery, self.loaded.image.engine == Engine::Ll);
        if recovery == Recovery::None {
            return Err(Stop::GaveUp);
        }
        let offset = self.lexer.input.base + found.start();
        if self.recoverer.stall.note(offset, here.depth()) && found.start() == found.end {
            if found.token == TokenId::EOF {
                return Err(Stop::GaveUp);
            }
            self.discard(*found);
            self.settle_after(1);
            return Ok(());
        }
        let mut tokens_to_settle =
            if is_ll || recovery == Recovery::Repair { TOKENS_TO_SETTLE } else { 1 };
        if recovery == Recovery::Repair
            && found.token == TokenId::EOF
            && self.resync_by_guides(false).is_ok()
        {
            tokens_to_settle = 1;
        } else if self.may_repair() && self.repair(found, survey)? {
            return Ok(());
        } else if is_ll {
            self.recoverer.fell_short = true;
            self.resync_by_constructs()?;
        } else {
            self.resync_by_guides(true)?;
        }
        self.settle_after(tokens_to_settle);
        Ok(())
    }

    /// Has an error join the last one until `count` tokens are taken. That is at least one, since
    /// edits can change what the scanner finds.
    fn settle_after(&mut self, count: usize) {
        self.recoverer.settles_at = self.tokens_so_far() + count;
    }

    /// The token that was begun at `found`, or just before it, and not finished.
    pub(crate) fn beginning(&self, found: &Lexeme) -> Option<Beginning> {
        let before = self.tokens.spans.last().map(|span| span.map(|at| at as usize));
        let before = before.filter(|span| span[1] == found.start() && span[0] < span[1]);
        let (scanner, text) = (&self.loaded.image.scanner, &self.lexer.input.text);
        let is_scanned = !matches!(self.lexer.outside, Outside::Supplied(_));
        Beginning::at(scanner, text, found, before.map(|span| span[0]).filter(|_| is_scanned))
    }

    /// A token as recovery drops it: a broken string goes as a whole, or its words would pass for
    /// tokens.
    fn whole(&mut self, lexeme: Lexeme) -> Lexeme {
        loop {
            let text = &self.lexer.input.text;
            let is_string = matches!(lexeme.flaw, Flaw::BrokeOff(_))
                && text[lexeme.start()..].starts_with(QUOTES);
            let begun = is_string.then(|| self.beginning(&lexeme)).flatten();
            match begun.map(|begun| begun.string_end(text, &lexeme)) {
                Some(end) if end == text.len() && !self.lexer.input.whole => {
                    self.lexer.refill(&mut { lexeme.at });
                }
                end => return lexeme.until(end.unwrap_or(lexeme.end)),
            }
        }
    }

    /// Skips a token for the last error.
    fn discard(&mut self, lexeme: Lexeme) {
        self.note_dropped(lexeme.token);
        let whole = self.whole(lexeme);
        self.skip(&whole);
    }

    fn may_repair(&self) -> bool {
        self.settings.recovery == Recovery::Repair && self.repair_steps_left() > 0
    }

    fn budget(&self, steps_a_byte: usize) -> usize {
        self.lexer.input.size().saturating_mul(steps_a_byte).saturating_add(4_000_000)
    }

    /// How many steps `resync` may have taken by now.
    fn allowance(&self) -> usize {
        self.budget(64)
    }

    /// How many more steps `repair` may take. Junk uses them all, and to little purpose.
    fn repair_steps_left(&self) -> usize {
        self.budget(16).saturating_sub(self.recoverer.repair_steps)
    }

    /// Charges `resync` for the steps since `since`, and one more.
    fn charge(&mut self, since: usize) -> Result<(), Stop> {
        self.recoverer.resync_steps += self.shortcuts.steps - since + 1;
        if self.recoverer.resync_steps > self.allowance() { Err(Stop::GaveUp) } else { Ok(()) }
    }
}
