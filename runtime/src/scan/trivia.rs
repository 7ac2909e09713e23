//! Scans the text between two tokens again, since parsing keeps no trivia.

use core::ops::Range;

use super::exact::Exact;
use super::joined::MOST_FALLBACKS;
use super::modes::{ModeLog, Modes};
use crate::base::BOM;
use crate::base::platform::prelude::*;
use crate::image::{ModeAction, ModeId, TokenId, TokenRole};
use crate::program::Program;
use crate::token::{Origin, Token};

/// The pieces of trivia between two tokens.
///
/// Text there that no `%skip` matches, which only a recogniser or the caller's own scanner leaves,
/// comes as one piece of the kind `INVALID`.
pub struct Trivia<'a> {
    program: &'a Program,
    text: &'a str,
    origin: &'a dyn Origin,
    gap: Range<usize>,
    log: &'a ModeLog,
    /// The modes at the gap's start.
    modes: Modes,
    /// What trivia has since pushed on those, and how many of them it has popped.
    pushed: Vec<ModeId>,
    popped: usize,
    exact: Exact,
}

impl<'a> Trivia<'a> {
    pub(crate) fn new(
        program: &'a Program,
        text: &'a str,
        origin: &'a dyn Origin,
        log: &'a ModeLog,
        gap: Range<usize>,
    ) -> Self {
        let modes = log.at(gap.start);
        Self {
            program,
            text,
            origin,
            gap,
            log,
            modes,
            pushed: Vec::new(),
            popped: 0,
            exact: Exact::default(),
        }
    }

    /// Moves on to a later gap. What the scanner has noted still holds there.
    pub(crate) fn move_to(&mut self, gap: Range<usize>) {
        (self.modes, self.popped, self.gap) = (self.log.at(gap.start), 0, gap);
        self.pushed.clear();
    }

    /// The trivia at `start`, its end, and whether it is only the beginning of the next.
    fn piece(&mut self, start: usize) -> Option<(TokenId, usize, bool)> {
        let Program { image, dfa, .. } = self.program;
        let end = self.gap.end;
        if start == 0 && self.text.starts_with(BOM) && end >= BOM.len() {
            return Some((TokenId::BOM, BOM.len(), false));
        }
        if !self.exact.is_needed_at(start) {
            let (verdict, found) = dfa.one(self.modes.top, self.text.as_bytes(), true, start);
            if verdict.is_trivia() && found <= end {
                return Some((verdict.token(), found, false));
            }
        }
        self.exact.scan(&image.scanner, self.modes.top, self.text, start);
        if let Some(fallback) =
            image.fallback(self.modes.top).filter(|_| self.exact.matches.is_empty())
        {
            image.changes(&fallback).iter().for_each(|&change| self.apply(change));
            return Some((TokenId::INVALID, start, true));
        }
        let (pattern, found) = self.exact.matches.iter().find_map(|found| {
            let pattern = &image.scanner.patterns[found.pattern.index()];
            let fits = image.token(pattern.token).role == TokenRole::Trivia
                && found.end <= end
                && !found.unclosed;
            fits.then_some((pattern, found.end))
        })?;
        image.changes(&pattern.action).iter().for_each(|&change| self.apply(change));
        Some((pattern.token, found, matches!(pattern.action, ModeAction::More(_))))
    }

    fn apply(&mut self, change: ModeAction) {
        match change {
            ModeAction::Stay | ModeAction::Chain(_) | ModeAction::More(_) => {}
            ModeAction::Switch(mode) => self.modes.top = mode,
            ModeAction::Push(mode) => {
                self.pushed.push(core::mem::replace(&mut self.modes.top, mode))
            }
            ModeAction::Pop => {
                let below = self.pushed.pop().or_else(|| {
                    self.popped += 1;
                    self.log.below(self.modes).nth(self.popped - 1)
                });
                self.modes.top = below.unwrap_or(self.modes.top);
            }
        }
    }
}

impl<'a> Iterator for Trivia<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if self.gap.is_empty() {
            return None;
        }
        let (mut start, mut fallbacks) = (self.gap.start, 0);
        let (token, end) = loop {
            match self.piece(start).filter(|_| fallbacks <= MOST_FALLBACKS) {
                Some((_, end, true)) => {
                    (start, fallbacks) = (end, if end == start { fallbacks + 1 } else { 0 })
                }
                Some((token, end, false)) => break (token, end),
                None => break (TokenId::INVALID, self.gap.end),
            }
        };
        let start = core::mem::replace(&mut self.gap.start, end);
        Some(Token::new(self.origin, token, self.text, start..end).trivia(true))
    }
}

impl core::iter::FusedIterator for Trivia<'_> {}

impl core::fmt::Debug for Trivia<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Trivia").field("gap", &self.gap).finish_non_exhaustive()
    }
}
