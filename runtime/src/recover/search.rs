//! Searches for edits after which the parse goes on, the fewest first.
//!
//! This is CPCT+ (Diekmann and Tratt, "Don't Panic!", 2020): a search by cost, in which attempts
//! that have come to the same stack and the same place are one.

use core::ops::Range;

use super::{Edit, TOKENS_TO_RECOVER};
use crate::base::platform::{FxHashMap, hash_map::Entry, prelude::*};
use crate::engine::Outcome;
use crate::image::TokenId;
use crate::program::{Spelling, is_stutter};
use crate::scan::{Cursor, Lexeme, TokenSource};
use crate::speculate::{ExpectedSet, FUEL_TO_REMEMBER, Fuel, Probe, Speculation};

/// A state of the parser, and a place in the text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Configuration {
    pub probe: Probe,
    pub cursor: Cursor,
    /// Tokens shifted since the last edit.
    kept: usize,
    /// To insert and then delete is to delete and then insert, so only that is tried.
    inserted: bool,
}

pub(super) struct Attempt {
    pub configuration: Configuration,
    /// The attempt that it continues, and how.
    from: Option<(usize, Edit)>,
    /// Decides among attempts that get equally far.
    pub penalty: u32,
}

pub(super) struct Search<'d, 'a, 't> {
    pub at: Speculation<'d, 'a, 't>,
    /// So many tokens after the repair are known to hold no error.
    pub clear: Option<usize>,
    /// The fuel that races have earned by the text that they covered.
    pub earned: Fuel,
    pub attempts: Vec<Attempt>,
    /// The attempts with the most edits so far.
    level: Range<usize>,
    seen: FxHashMap<Configuration, usize>,
    /// Tokens that do not depend on the parser, so that a long one is scanned once.
    lexemes: FxHashMap<Cursor, Lexeme>,
    /// What the first attempt can shift, and then room for the others'.
    expected: ExpectedSet,
    /// No token is inserted whose penalty is higher.
    ceiling: u32,
}

const FRAMES_PER_FUEL: usize = 8;
/// What a token costs that depends on the probe, as a soft one does, and so is scanned for each.
const FUEL_TO_SCAN_AGAIN: Fuel = 6;
const PENALTY_DELETE: u32 = 4;

/// What ends a construct is forgotten more often than a stray token is typed, and what begins one
/// least often.
fn penalty_for_inserting(spelling: Spelling, literal: Option<&str>) -> u32 {
    match (spelling, literal) {
        (Spelling::Closer(_) | Spelling::Separator | Spelling::Blank, _) => 2,
        (_, Some(":" | "=")) => 3,
        (Spelling::Value, _) => 5,
        (Spelling::Sign, _) => 6,
        (Spelling::Keyword, _) => 7,
        (Spelling::Opener(_), _) => 8,
    }
}

impl<'d, 'a, 't> Search<'d, 'a, 't> {
    /// Begins where the parse stands, and `expected` could have come.
    pub fn new(at: Speculation<'d, 'a, 't>, expected: ExpectedSet) -> Self {
        let (probe, cursor) = (at.here(), at.cursor);
        let configuration = Configuration { probe, cursor, kept: 0, inserted: false };
        let mut attempts = Vec::with_capacity(64);
        attempts.push(Attempt { configuration, from: None, penalty: 0 });
        let seen = FxHashMap::with_capacity_and_hasher(56, Default::default());
        Self {
            at,
            clear: None,
            earned: 0,
            attempts,
            level: 0..1,
            seen,
            lexemes: FxHashMap::with_capacity_and_hasher(28, Default::default()),
            expected,
            ceiling: u32::MAX,
        }
    }

    /// The first of the few likeliest single edits that succeeds.
    pub fn guess(&mut self) -> Option<usize> {
        self.ceiling = PENALTY_DELETE;
        self.deepen(usize::MAX, true)?.first().copied()
    }

    /// Forgets a guess.
    pub fn begin_anew(&mut self) {
        self.attempts.truncate(1);
        self.seen.clear();
        (self.level, self.ceiling) = (0..1, u32::MAX);
    }

    /// The attempts that succeed with one edit more than the last call's, the likeliest first. It
    /// gives up when the burnt fuel reaches `deadline`, or nothing is left to try.
    /// With `at_once`, no edit follows a token that was kept.
    pub fn deepen(&mut self, deadline: Fuel, at_once: bool) -> Option<Vec<usize>> {
        let since = self.at.burnt();
        for from in self.level.clone() {
            // Following the attempts up costs more than making them.
            if self.at.burnt() - since >= deadline.saturating_sub(since) / 2 {
                return None;
            }
            if !at_once || self.attempts[from].configuration.kept == 0 {
                self.edit(from);
            }
        }
        let (mut found, mut index) = (Vec::new(), self.level.end);
        while index < self.attempts.len() && self.at.burnt() < deadline {
            if self.attempts[index].configuration.kept == TOKENS_TO_RECOVER || self.keep(index) {
                found.push(index);
            }
            index += 1;
        }
        self.level = self.level.end..index;
        found.sort_by_key(|&index| self.attempts[index].penalty);
        (!self.level.is_empty()).then_some(found)
    }

    /// Adds the attempts that make one more edit.
    fn edit(&mut self, from: usize) {
        let (image, spellings) =
            (&self.at.prober.program.image, self.at.prober.program.spellings());
        let Configuration { probe, cursor, inserted, .. } =
            self.attempts[from].configuration.clone();
        let mut expected = core::mem::take(&mut self.expected);
        if from > 0 {
            self.at.prober.expected(&probe, &mut expected);
        }
        let lexeme = self.peek(cursor, &probe);
        if lexeme.token != TokenId::EOF && !inserted {
            let whole = self.at.whole(lexeme);
            self.at.burn(1 + (whole.end - lexeme.start()) / 64);
            let cursor = self.at.lexer.drop(&whole);
            // Many good names are near a keyword, so only a token that cannot come is doubted.
            let is_refused = expected.stage(lexeme.token).is_none();
            if let Some(token) = is_refused.then(|| self.meant(&whole, &expected)).flatten() {
                // A token that has run over lines was more likely meant to end in one of them.
                let text = self.at.lexer.input.text.get(whole.span().range()).unwrap_or_default();
                let penalty = if text.contains('\n') { 2 } else { 0 };
                self.insert(from, Edit::Respell(token), token, cursor, penalty);
            }
            let configuration = Configuration { probe, cursor, kept: 0, inserted: false };
            self.add(from, Edit::Delete, PENALTY_DELETE, configuration);
        }
        let deleted = match self.attempts[from].from {
            Some((before, Edit::Delete)) => {
                self.lexemes.get(&self.attempts[before].configuration.cursor)
            }
            _ => None,
        };
        let deleted = deleted.and_then(|lexeme| image.token(lexeme.token).literal.as_deref());
        for token in expected.tokens().filter(|&token| token != TokenId::EOF) {
            let literal = image.token(token).literal.as_deref();
            let penalty = match deleted.zip(literal) {
                Some((old, new)) if is_stutter(old, new) => 0,
                _ => penalty_for_inserting(spellings[token.index()], literal),
            };
            // Where the grammar can insert a token, a text that lacks it mostly lacks a written one.
            let penalty = penalty + u32::from(image.insertions.iter().any(|it| it.token == token));
            // In another mode, what was wrong may well pass for mere text.
            let penalty = penalty + 3 * u32::from(self.at.lexer.changes_mode(cursor, token));
            if penalty <= self.ceiling && !self.swallows_a_line(cursor, token) {
                self.insert(from, Edit::Insert(token), token, cursor, penalty);
            }
        }
        self.expected = expected;
    }

    /// Whether inserting a token would enter a mode in which the rest of the line is mere text. All that
    /// follows would then pass, up to some unrelated closer.
    fn swallows_a_line(&mut self, cursor: Cursor, token: TokenId) -> bool {
        let lexer = &mut self.at.lexer;
        if !lexer.enters_mode(cursor, token) {
            return false;
        }
        let inside = lexer.insert(cursor, token);
        let next = lexer.peek(inside, &mut |_| true).span().range();
        let swallows = lexer.input.text.get(next.clone()).is_some_and(|text| text.contains('\n'));
        self.at.burn(next.len() / 16);
        swallows
    }

    /// The token that could come and that `lexeme` fails to spell.
    fn meant(&self, lexeme: &Lexeme, expected: &ExpectedSet) -> Option<TokenId> {
        let word = self.at.lexer.input.text.get(lexeme.span().range())?;
        self.at.prober.program.image.misspelt(lexeme.token, word, expected.tokens()).or_else(|| {
            let begun = (lexeme.token == TokenId::INVALID)
                .then(|| self.at.lexer.beginning(lexeme, self.at.last))??;
            let is_whole = begun.start == lexeme.start() && lexeme.end >= begun.end;
            begun.meant.into_iter().find(|&token| is_whole && expected.stage(token).is_some())
        })
    }

    fn insert(&mut self, from: usize, edit: Edit, token: TokenId, cursor: Cursor, penalty: u32) {
        let mut probe = self.attempts[from].configuration.probe.clone();
        if self.at.prober.shift(&mut probe, token).is_ok() {
            let cursor = self.at.lexer.insert(cursor, token);
            let inserted = edit == Edit::Insert(token);
            self.add(from, edit, penalty, Configuration { probe, cursor, kept: 0, inserted });
        }
    }

    /// Adds the attempt that shifts the next token, or says that the text is accepted.
    fn keep(&mut self, from: usize) -> bool {
        let mut configuration = self.attempts[from].configuration.clone();
        match self.advance(&mut configuration.probe, &mut configuration.cursor) {
            Some((Outcome::Shifted, token)) => {
                let configuration = Configuration {
                    kept: configuration.kept + 1,
                    inserted: false,
                    ..configuration
                };
                self.add(from, Edit::Keep(token), 0, configuration);
                false
            }
            outcome => outcome.is_some(),
        }
    }

    fn add(&mut self, from: usize, edit: Edit, penalty: u32, configuration: Configuration) {
        let penalty = self.attempts[from].penalty + penalty;
        let from = Some((from, edit));
        // Where a settled conflict has closed the way to the end, insertions only deepen the stack.
        self.at.burn(2 * FUEL_TO_REMEMBER + configuration.probe.own_frames() / FRAMES_PER_FUEL);
        match self.seen.entry(configuration) {
            Entry::Vacant(entry) => {
                let configuration = entry.key().clone();
                entry.insert(self.attempts.len());
                self.attempts.push(Attempt { configuration, from, penalty });
            }
            // Those that have kept as many tokens are all added before any of them is continued.
            Entry::Occupied(entry) => {
                let known = &mut self.attempts[*entry.get()];
                if *entry.get() >= self.level.end && penalty < known.penalty {
                    (known.from, known.penalty) = (from, penalty);
                }
            }
        }
    }

    /// Shifts the next token of the text, if it can.
    pub fn advance(
        &mut self,
        probe: &mut Probe,
        cursor: &mut Cursor,
    ) -> Option<(Outcome, TokenId)> {
        let lexeme = self.peek(*cursor, probe);
        self.at.burn(2);
        let outcome = self.at.prober.shift_any(probe, lexeme.terminal()).ok()?;
        *cursor = self.at.lexer.take(&lexeme);
        Some((outcome, lexeme.token))
    }

    fn peek(&mut self, cursor: Cursor, probe: &Probe) -> Lexeme {
        if let Some(&lexeme) = self.lexemes.get(&cursor) {
            return lexeme;
        }
        let burnt = self.at.burnt();
        let lexeme = self.at.peek_at(cursor, probe);
        if burnt == self.at.burnt() && !matches!(self.at.lexer.source, TokenSource::Recognizer(_)) {
            self.lexemes.insert(cursor, lexeme);
        } else {
            self.at.burn(FUEL_TO_SCAN_AGAIN);
        }
        self.at.burn((lexeme.end - cursor.offset) / 64);
        lexeme
    }

    /// An attempt's edits and the tokens that it kept.
    pub fn edits(&self, index: usize) -> Vec<Edit> {
        let path = core::iter::successors(self.attempts[index].from, |&(from, _)| {
            self.attempts[from].from
        });
        let mut edits: Vec<_> = path.map(|step| step.1).collect();
        edits.reverse();
        edits
    }
}
