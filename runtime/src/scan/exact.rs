//! Finds every match at an offset, best first.
//!
//! A scan can run far past the token that it ends up with, and the next would then do so again.
//! So a long scan leaves notes of what it found from each state and offset on its way, and a later
//! one stops at the first note that it meets (after Reps, "Maximal-munch tokenization in linear
//! time", 1998).

use alloc::sync::Arc;
use core::cmp::Reverse;

use super::delimited::Closers;
use crate::base::platform::{FxHashMap, prelude::*};
use crate::base::{BOM, Rare, is_in_word, is_line_break};
use crate::image::{Context, Delimited, ModeId, Pattern, PatternId, ScanStateId, Scanner};

/// Notes are left at multiples of this offset, by scans that pass several.
const NOTE_EVERY: usize = 8;
const FEWEST_NOTES: usize = 10;
/// So many long matches may be read again by the quick scanner, which keeps no notes. In a long line of
/// JavaScript, one `/` is enough to begin a match that fails only at its end.
const FEW_LONG_MATCHES: u32 = 24;
const LONG_MATCH: usize = 64;
/// Among more long matches than those few, the quick scanner reads only this many bytes for a token.
const SHORT_REACH: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub pattern: PatternId,
    pub end: usize,
    /// The end, with the context that counts for the length.
    reach: usize,
    pub inside_word: bool,
    /// A delimited token without its closer; `end` is the opener's.
    pub unclosed: bool,
}

#[derive(Default)]
pub(super) struct Exact {
    pub matches: Vec<Match>,
    /// Where the automaton stopped.
    pub stop: usize,
    /// More text could change the matches.
    pub saw_end: bool,
    /// The furthest offset that any scan has come to. The lexer adds the ends of the tokens that it gives.
    pub furthest: usize,
    /// There are notes up to this offset.
    horizon: usize,
    /// How many long matches have been followed since there were no notes.
    long_matches: u32,
    /// Boxed when first needed, which in most small texts is never.
    notes: Rare<Notes>,
}

#[derive(Default)]
struct Notes {
    closers: Closers,
    /// `Arc`, so that the iterators over trivia, which hold these, are `Send`.
    tokens: FxHashMap<(ScanStateId, usize), Arc<Note>>,
    contexts: FxHashMap<(ScanStateId, usize, bool), (Option<usize>, bool)>,
}

struct Note {
    matches: Vec<Match>,
    stop: usize,
    saw_end: bool,
}

impl Scanner {
    /// The pattern that wins at `offset` and the end of its match, which is none for a delimited
    /// token without its closer. The compiler tries its warnings' examples with this.
    pub fn winner(
        &self,
        mode: ModeId,
        text: &str,
        offset: usize,
    ) -> Option<(PatternId, Option<usize>)> {
        let mut exact = Exact::default();
        exact.scan(self, mode, text, offset);
        exact.matches.first().map(|best| (best.pattern, (!best.unclosed).then_some(best.end)))
    }

    /// Whether all of `text` is one token, or the beginning of one.
    pub(crate) fn takes_all(&self, mode: ModeId, text: &str) -> bool {
        let mut exact = Exact::default();
        exact.scan(self, mode, text, 0);
        exact.stop == text.len() || exact.matches.first().is_some_and(|best| best.unclosed)
    }

    /// The state in which a match at `offset` begins.
    pub(super) fn start(&self, mode: ModeId, text: &str, offset: usize) -> ScanStateId {
        let (mode, before) = (&self.modes[mode.index()], &text.as_bytes()[..offset]);
        let starts_line =
            before.last().is_none_or(|&byte| is_line_break(byte)) || before == BOM.as_bytes();
        if starts_line { mode.line_start } else { mode.start }
    }
}

impl Exact {
    /// Whether long matches are so many around `offset` that only the notes keep scanning linear.
    #[inline]
    pub fn is_needed_at(&self, offset: usize) -> bool {
        offset < self.horizon && self.long_matches > FEW_LONG_MATCHES
    }

    /// As much of `text` as the quick scanner may read for the token at `offset`.
    #[inline]
    pub fn for_quick_scanner<'t>(&self, text: &'t [u8], offset: usize) -> &'t [u8] {
        let end = if self.is_needed_at(offset) { offset + SHORT_REACH } else { text.len() };
        &text[..end.min(text.len())]
    }

    /// Drops the notes, which hold only for one text.
    pub fn forget(&mut self) {
        if self.horizon > 0 {
            (self.horizon, self.long_matches) = (0, 0);
            let notes = self.notes();
            (notes.tokens, notes.contexts) = Default::default();
            notes.closers.forget();
        }
    }

    /// Whether recursive matches from `offset` on would share their steps with earlier ones.
    pub fn shares_steps_at(&self, offset: usize) -> bool {
        offset <= self.horizon && self.notes.as_ref().is_some_and(|notes| notes.closers.steps > 0)
    }

    pub fn is_strained(&self) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.closers.is_strained)
    }

    fn notes(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }

    pub fn scan(&mut self, scanner: &Scanner, mode: ModeId, text: &str, start: usize) {
        if start > self.horizon {
            self.forget();
        }
        let before = self.horizon;
        self.matches.clear();
        self.saw_end = false;
        self.follow(scanner, scanner.start(mode, text, start), text, start);
        self.rank(scanner, text, start);
        self.furthest =
            self.furthest.max(if self.saw_end { text.len() } else { self.stop.max(self.horizon) });
        let longest = self
            .matches
            .first()
            .map_or(0, |best| if best.unclosed { text.len() } else { best.end });
        if start < self.horizon
            && (self.saw_end
                || self.stop.max(longest) > start + LONG_MATCH
                || self.horizon > before)
        {
            self.long_matches = self.long_matches.saturating_add(1);
        }
    }

    fn follow(&mut self, scanner: &Scanner, mut id: ScanStateId, text: &str, mut at: usize) {
        let mut trail = Vec::new();
        loop {
            let state = &scanner.states[id.index()];
            let byte = text.as_bytes().get(at);
            self.saw_end |= byte.is_none() && !state.edges.is_empty();
            self.stop = at;
            let Some(next) = byte.and_then(|&byte| state.next(byte)) else { break };
            (id, at) = (next, at + 1);
            if at.is_multiple_of(NOTE_EVERY) {
                if at <= self.horizon
                    && let Some(note) = self.notes().tokens.get(&(id, at)).cloned()
                {
                    note.matches
                        .iter()
                        .filter(|found| found.end >= at)
                        .for_each(|&found| self.record(found));
                    self.stop = note.stop;
                    self.saw_end |= note.saw_end;
                    break;
                }
                trail.push((id, at));
            }
            for &accepted in &scanner.states[id.index()].accepts {
                let pattern = &scanner.patterns[accepted.index()];
                let reach = match pattern.delimited {
                    Some(_) => Some(at),
                    None => self.reach(scanner, pattern, text, at),
                };
                if let Some(reach) = reach.filter(|_| text.is_char_boundary(at)) {
                    let inside_word = is_inside_word(text, at);
                    self.record(Match {
                        pattern: accepted,
                        end: at,
                        reach,
                        inside_word,
                        unclosed: false,
                    });
                }
            }
        }
        if trail.len() >= FEWEST_NOTES {
            let note = Arc::new(Note {
                matches: self.matches.clone(),
                stop: self.stop,
                saw_end: self.saw_end,
            });
            self.notes().tokens.extend(trail.into_iter().map(|key| (key, note.clone())));
            self.horizon = self.horizon.max(self.stop);
        }
    }

    /// Keeps a match in place of the shorter one that it makes needless.
    fn record(&mut self, new: Match) {
        let needless = |old: &&mut Match| {
            old.pattern == new.pattern
                && old.inside_word == new.inside_word
                && old.reach <= new.reach
        };
        match self.matches.iter_mut().rev().find(needless) {
            Some(old) => *old = new,
            None => self.matches.push(new),
        }
    }

    /// Sorts the matches, and carries delimited ones on to their closers.
    fn rank(&mut self, scanner: &Scanner, text: &str, start: usize) {
        let pattern = |found: &Match| &scanner.patterns[found.pattern.index()];
        let has_opener = |found: &Match| pattern(found).delimited.is_some();
        let mut opened = self.matches.iter().any(has_opener);
        let has_closer = |found: &Match| has_opener(found) && !pattern(found).is_recursive();
        if opened {
            self.run_programs(scanner, text, start);
            opened = self.matches.iter().any(has_closer);
        }
        self.matches.sort_unstable_by_key(|found| {
            let opens = has_closer(found);
            let competes = opened && (opens || pattern(found).literal);
            (Reverse((competes, found.reach, opens)), found.pattern, Reverse(found.end))
        });
        let mut index = 0;
        while let Some(&found) = self.matches.get(index).filter(|_| opened) {
            index += 1;
            let Some(delimited) = pattern(&found).delimited.as_ref().filter(|_| has_closer(&found))
            else {
                continue;
            };
            let closers = &mut self.notes.get_or_insert_default().closers;
            let end = closers.end((found.pattern, delimited), text, start..found.end);
            self.horizon = self.horizon.max(closers.horizon);
            let Some(end) = end else {
                self.matches[index - 1].unclosed = true;
                self.saw_end = true;
                continue;
            };
            self.furthest = self.furthest.max(end + delimited.lookahead());
            if self.reach(scanner, pattern(&found), text, end).is_some() {
                self.matches[index - 1] =
                    Match { end, inside_word: is_inside_word(text, end), ..found };
            } else {
                index -= 1;
                self.matches.remove(index);
            }
        }
    }

    /// Carries recursive matches on to their ends. One that takes too many steps wins, as unclosed.
    fn run_programs(&mut self, scanner: &Scanner, text: &str, start: usize) {
        let closers = &mut self.notes.get_or_insert_default().closers;
        self.matches.retain_mut(|found| {
            let Some(Delimited::Recursive(program)) =
                &scanner.patterns[found.pattern.index()].delimited
            else {
                return true;
            };
            let Ok((end, saw_end)) = closers.run((found.pattern, program), text, start) else {
                (found.unclosed, found.reach, self.saw_end) = (true, usize::MAX, true);
                return true;
            };
            self.saw_end |= saw_end;
            end.inspect(|&end| {
                *found = Match { end, reach: end, inside_word: is_inside_word(text, end), ..*found }
            })
            .is_some()
        });
        self.horizon = self.horizon.max(closers.horizon);
    }

    /// How far a match that ends at `end` counts, if what follows lets it stand.
    fn reach(
        &mut self,
        scanner: &Scanner,
        pattern: &Pattern,
        text: &str,
        end: usize,
    ) -> Option<usize> {
        if pattern.line_end && !self.ends_line(text, end) {
            return None;
        }
        let Some(context) = pattern.context else { return Some(end) };
        let found = self.context_end(scanner, context, text, end);
        if context.negated { found.is_none().then_some(end) } else { found }
    }

    fn context_end(
        &mut self,
        scanner: &Scanner,
        context: Context,
        text: &str,
        mut at: usize,
    ) -> Option<usize> {
        let mut id = context.start;
        let mut trail = Vec::new();
        let found = loop {
            let state = &scanner.states[id.index()];
            if !state.accepts.is_empty() && (!context.line_end || self.ends_line(text, at)) {
                break Some(at);
            }
            if at.is_multiple_of(NOTE_EVERY) {
                if at <= self.horizon
                    && let Some(&(found, saw_end)) =
                        self.notes().contexts.get(&(id, at, context.line_end))
                {
                    self.saw_end |= saw_end;
                    break found;
                }
                trail.push((id, at, context.line_end));
            }
            let byte = text.as_bytes().get(at);
            self.saw_end |= byte.is_none();
            let Some(next) = byte.and_then(|&byte| state.next(byte)) else { break None };
            (id, at) = (next, at + 1);
        };
        self.furthest = self.furthest.max(at);
        if trail.len() >= FEWEST_NOTES {
            let note = (found, self.saw_end);
            self.notes().contexts.extend(trail.into_iter().map(|key| (key, note)));
            self.horizon = self.horizon.max(at);
        }
        found
    }

    fn ends_line(&mut self, text: &str, at: usize) -> bool {
        self.saw_end |= at == text.len();
        text.as_bytes().get(at).is_none_or(|&byte| is_line_break(byte))
    }
}

fn is_inside_word(text: &str, at: usize) -> bool {
    text.split_at_checked(at).is_some_and(|(before, after)| {
        before.ends_with(is_in_word) && after.starts_with(is_in_word)
    })
}
