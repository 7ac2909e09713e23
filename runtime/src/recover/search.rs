//! Searches for edits after which the parse goes on, the fewest first.
//!
//! This is CPCT+ (Diekmann and Tratt, "Don't Panic!", 2020): a search by cost, in which attempts
//! that have come to the same stack and the same place are one.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::TOKENS_TO_SETTLE;
use crate::drive::Driver;
use crate::engine::{Outcome, Probe, Survey};
use crate::error::{Spelling, is_stutter};
use crate::image::TokenId;
use crate::scan::{Cursor, Lexeme, Outside};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(TokenId),
    Delete,
    /// Puts right a misspelt keyword or a broken string, which counts as one edit.
    Respell(TokenId),
    Keep(TokenId),
}

impl Edit {
    pub fn is_keep(self) -> bool {
        matches!(self, Self::Keep(_))
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Standing {
    pub probe: Probe,
    pub cursor: Cursor,
    /// Tokens taken since the last edit.
    kept: usize,
    /// To insert and then delete is to delete and then insert, so only that is tried.
    inserted: bool,
}

pub(super) struct Attempt {
    pub standing: Standing,
    /// The attempt that it continues, and how.
    from: Option<(usize, Edit)>,
    /// Decides among attempts that get equally far.
    pub penalty: u32,
}

pub(super) struct Search<'d, 'a, 't> {
    pub driver: &'d mut Driver<'a, 't>,
    pub attempts: Vec<Attempt>,
    /// The attempts with the most edits so far.
    level: Range<usize>,
    seen: FxHashMap<Standing, usize>,
    /// Tokens that do not depend on the parser, so that a long one is scanned once.
    lexemes: FxHashMap<Cursor, Lexeme>,
    /// What the first attempt can take, and then room for the others'.
    survey: Survey,
    /// No token is inserted whose penalty is higher.
    ceiling: u32,
}

const FRAMES_A_STEP: usize = 8;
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
    /// Begins where the driver stands, of which `survey` is known.
    pub fn new(driver: &'d mut Driver<'a, 't>, survey: Survey) -> Self {
        let (probe, cursor) = (driver.machine.probe(), driver.cursor);
        let standing = Standing { probe, cursor, kept: 0, inserted: false };
        let mut attempts = Vec::with_capacity(64);
        attempts.push(Attempt { standing, from: None, penalty: 0 });
        let seen = FxHashMap::with_capacity_and_hasher(56, Default::default());
        Self {
            driver,
            attempts,
            level: 0..1,
            seen,
            lexemes: FxHashMap::with_capacity_and_hasher(28, Default::default()),
            survey,
            ceiling: u32::MAX,
        }
    }

    /// Tries only the few likeliest single edits. If the first of them that succeeds meets no other
    /// error, it is what the whole search would choose. If not, the search is as it was.
    pub fn guess(&mut self) -> Option<usize> {
        self.ceiling = PENALTY_DELETE;
        let first = self.deepen(usize::MAX, true).and_then(|found| found.first().copied());
        self.ceiling = u32::MAX;
        first.filter(|&attempt| self.surely_finishes(attempt)).or_else(|| {
            self.attempts.truncate(1);
            self.seen.clear();
            self.level = 0..1;
            None
        })
    }

    /// The attempts that succeed with one edit more than the last call's, the likeliest first. It
    /// gives up when the driver's count of steps reaches `deadline`, or nothing is left to try.
    /// With `at_once`, no edit follows a token that was kept.
    pub fn deepen(&mut self, deadline: usize, at_once: bool) -> Option<Vec<usize>> {
        for from in self.level.clone() {
            if self.driver.shortcuts.steps >= deadline {
                return None;
            }
            if !at_once || self.attempts[from].standing.kept == 0 {
                self.edit(from);
            }
        }
        let (mut found, mut index) = (Vec::new(), self.level.end);
        while index < self.attempts.len() {
            if self.attempts[index].standing.kept == TOKENS_TO_SETTLE || self.keep(index) {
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
        let (image, spellings) = (&self.driver.loaded.image, self.driver.loaded.spellings());
        let Standing { probe, cursor, inserted, .. } = self.attempts[from].standing.clone();
        let mut survey = std::mem::take(&mut self.survey);
        if from > 0 {
            self.driver.prober().survey(&probe, &mut survey);
        }
        let lexeme = self.peek(cursor, &probe);
        if lexeme.token != TokenId::EOF && !inserted {
            let whole = self.driver.whole(lexeme);
            self.driver.shortcuts.steps += 1 + (whole.end - lexeme.start()) / 64;
            let cursor = self.driver.lexer.drop(&whole);
            // Many good names are near a keyword, so only a token that cannot come is doubted.
            let is_refused = survey.stage(lexeme.token).is_none();
            if let Some(token) = is_refused.then(|| self.meant(&whole, &survey)).flatten() {
                self.insert(from, Edit::Respell(token), token, cursor, 0);
            }
            let standing = Standing { probe, cursor, kept: 0, inserted: false };
            self.add(from, Edit::Delete, PENALTY_DELETE, standing);
        }
        let deleted = match self.attempts[from].from {
            Some((before, Edit::Delete)) => {
                self.lexemes.get(&self.attempts[before].standing.cursor)
            }
            _ => None,
        };
        let deleted = deleted.and_then(|lexeme| image.token(lexeme.token).literal.as_deref());
        for token in survey.tokens().filter(|&token| token != TokenId::EOF) {
            let literal = image.token(token).literal.as_deref();
            let penalty = match deleted.zip(literal) {
                Some((old, new)) if is_stutter(old, new) => 0,
                _ => penalty_for_inserting(spellings[token.index()], literal),
            };
            // In another mode, what was wrong may well pass for mere text.
            let penalty = penalty + 3 * u32::from(self.driver.lexer.changes_mode(cursor, token));
            if penalty <= self.ceiling {
                self.insert(from, Edit::Insert(token), token, cursor, penalty);
            }
        }
        self.survey = survey;
    }

    /// The token that could come and that `lexeme` fails to spell.
    fn meant(&self, lexeme: &Lexeme, survey: &Survey) -> Option<TokenId> {
        self.driver.misspelt(lexeme.token, lexeme.span(), survey.tokens()).or_else(|| {
            let begun =
                (lexeme.token == TokenId::INVALID).then(|| self.driver.beginning(lexeme))??;
            let is_whole = begun.start == lexeme.start() && lexeme.end >= begun.end;
            begun.meant.into_iter().find(|&token| is_whole && survey.stage(token).is_some())
        })
    }

    fn insert(&mut self, from: usize, edit: Edit, token: TokenId, cursor: Cursor, penalty: u32) {
        let mut probe = self.attempts[from].standing.probe.clone();
        if self.driver.prober().take(&mut probe, token).is_ok() {
            let cursor = self.driver.lexer.insert(cursor, token);
            let inserted = edit == Edit::Insert(token);
            self.add(from, edit, penalty, Standing { probe, cursor, kept: 0, inserted });
        }
    }

    /// Adds the attempt that takes the next token, or says that the text is accepted.
    fn keep(&mut self, from: usize) -> bool {
        let mut standing = self.attempts[from].standing.clone();
        match self.advance(&mut standing) {
            Some((Outcome::Taken, token)) => {
                let standing = Standing { kept: standing.kept + 1, inserted: false, ..standing };
                self.add(from, Edit::Keep(token), 0, standing);
                false
            }
            outcome => outcome.is_some(),
        }
    }

    fn add(&mut self, from: usize, edit: Edit, penalty: u32, standing: Standing) {
        let penalty = self.attempts[from].penalty + penalty;
        let from = Some((from, edit));
        // Where a settled conflict has closed the way to the end, insertions only deepen the stack.
        self.driver.shortcuts.steps += standing.probe.own_frames() / FRAMES_A_STEP;
        match self.seen.entry(standing) {
            Entry::Vacant(entry) => {
                let standing = entry.key().clone();
                entry.insert(self.attempts.len());
                self.attempts.push(Attempt { standing, from, penalty });
            }
            // Those that have kept as many tokens are all added before any of them is continued.
            Entry::Occupied(entry) => {
                let rival = &mut self.attempts[*entry.get()];
                if *entry.get() >= self.level.end && penalty < rival.penalty {
                    (rival.from, rival.penalty) = (from, penalty);
                }
            }
        }
    }

    /// Takes the next token of the text, if it can.
    pub fn advance(&mut self, standing: &mut Standing) -> Option<(Outcome, TokenId)> {
        let lexeme = self.peek(standing.cursor, &standing.probe);
        let outcome = self.driver.prober().take(&mut standing.probe, lexeme.token).ok()?;
        standing.cursor = self.driver.lexer.take(&lexeme);
        Some((outcome, lexeme.token))
    }

    fn peek(&mut self, cursor: Cursor, probe: &Probe) -> Lexeme {
        if let Some(&lexeme) = self.lexemes.get(&cursor) {
            return lexeme;
        }
        let steps = self.driver.shortcuts.steps;
        let lexeme = self.driver.peek_at(cursor, probe);
        if steps == self.driver.shortcuts.steps
            && !matches!(self.driver.lexer.outside, Outside::Recognizer(_))
        {
            self.lexemes.insert(cursor, lexeme);
        }
        self.driver.shortcuts.steps += (lexeme.end - cursor.offset) / 64;
        lexeme
    }

    /// An attempt's edits and the tokens that it kept.
    pub fn edits(&self, index: usize) -> Vec<Edit> {
        let path =
            std::iter::successors(self.attempts[index].from, |&(from, _)| self.attempts[from].from);
        let mut edits: Vec<_> = path.map(|step| step.1).collect();
        edits.reverse();
        edits
    }
}
