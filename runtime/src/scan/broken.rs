//! Works out what text that is no token was meant to be, and reads it in other ways for recovery.

use super::layout::Width;
use super::{Cursor, Flaw, Lexeme, Lexer, TokenSource};
use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::image::{ScanStateId, Scanner, TokenId};
use crate::program::Program;

pub(crate) const QUOTES: [char; 3] = ['"', '\'', '`'];
/// How many states are searched for the tokens that a beginning could become.
const MOST_STATES: usize = 128;
/// After so many characters without a space, one is taken to be wanted.
const LONGEST_WORD: usize = 64;

/// A token that was begun and not finished.
pub(crate) struct Beginning {
    pub start: usize,
    /// Where the text ended, or had a character that cannot come.
    pub end: usize,
    /// What it could have become, the shortest first.
    pub meant: Vec<TokenId>,
}

impl Beginning {
    /// What was begun at `found` or, where a longer match was given up for it, at the token that
    /// touches it from `before`: to the scanner, an unclosed `"""a` is `""` and then `"a`.
    fn at(scanner: &Scanner, text: &str, found: &Lexeme, before: Option<usize>) -> Option<Self> {
        if let Flaw::Unclosed { pattern, .. } = found.flaw {
            let meant = vec![scanner.patterns[pattern.index()].token];
            return Some(Self { start: found.start(), end: text.len(), meant });
        }
        let mode = &scanner.modes[found.at.modes.top.index()];
        // Only a string is skipped as a whole, so only a string may be read far.
        let is_string =
            found.token == TokenId::INVALID && text[found.start()..].starts_with(QUOTES);
        let limit = if is_string { text.len() } else { text.len().min(found.end + 64) };
        let own = matches!(found.flaw, Flaw::BrokeOff(_)).then_some(found.start());
        before.into_iter().chain(own).find_map(|start| {
            let (mut state, mut end) = (mode.start, start);
            for &byte in text.as_bytes().get(start..limit)? {
                let Some(next) = scanner.states[state.index()].next(byte) else { break };
                (state, end) = (next, end + 1);
            }
            while !text.is_char_boundary(end) {
                end -= 1;
            }
            let is_broken = Some(start) == own || scanner.states[state.index()].accepts.is_empty();
            (is_broken && end > found.start()).then(|| Self {
                start,
                end,
                meant: reachable(scanner, state, MOST_STATES),
            })
        })
    }

    /// Where the string that `found` opens was meant to end: after its closing quote, or else with
    /// the line.
    fn string_end(&self, text: &str, found: &Lexeme) -> usize {
        let quote = text[found.start()..].chars().next().unwrap_or_default();
        let mut is_escaped = false;
        let mut ends = |c: char| {
            let ends = matches!(c, '\n' | '\r') || c == quote && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            ends
        };
        let end = text[self.end..].char_indices().find(|&(_, c)| ends(c));
        end.map_or(text.len(), |(at, c)| self.end + at + usize::from(c == quote))
    }
}

impl Lexer<'_, '_> {
    /// The token that was begun at `found`, or at the `last` token before it, and not finished.
    pub fn beginning(&self, found: &Lexeme, last: Option<Span>) -> Option<Beginning> {
        let touching = last.map(Span::range).filter(|it| it.end == found.start() && !it.is_empty());
        let before = touching.filter(|_| self.is_scanning()).map(|span| span.start);
        Beginning::at(&self.program.image.scanner, &self.input.text, found, before)
    }

    /// Whether the tokens come from the text, and not from a list of the caller's.
    pub fn is_scanning(&self) -> bool {
        !matches!(self.source, TokenSource::Supplied(_))
    }

    /// All from the next token up to `end`, as one token that recovery drops.
    pub fn stretch(&mut self, cursor: Cursor, end: usize) -> Option<Lexeme> {
        let next = self.peek(cursor, &mut |_| true);
        let stretch = Lexeme { token: TokenId::INVALID, flaw: Flaw::None, end, ..next };
        (next.start() < end).then_some(stretch)
    }

    /// The cursor at the next line's first token, as if that line were indented like the one that
    /// starts at `model`.
    pub fn reindent(&mut self, cursor: Cursor, model: usize) -> Cursor {
        let mut at = Cursor { lines: cursor.lines, ..self.peek(cursor, &mut |_| true).at };
        at.lines.begin_line(Width::of(&self.input.text[model..]));
        at
    }

    /// Whether a space at `cursor` would be trivia.
    pub fn skips_spaces(&self, cursor: Cursor) -> bool {
        let (verdict, _) = self.program.dfa.one(cursor.modes.top, b" ", true, 0);
        verdict.is_plain() && verdict.is_trivia()
    }

    /// Whether to write a space between `left` and a character that might fuse with it. Where a guard
    /// could forbid the space, that takes an end of `left` which the character really goes on with.
    pub fn wants_space(&self, cursor: Cursor, left: &str, right: char) -> bool {
        let Program { image, spacing, dfa, .. } = self.program;
        let mut word = left.char_indices().rev().take_while(|(_, c)| !c.is_whitespace());
        if !spacing.as_ref().is_some_and(|spacing| spacing.sees_gaps)
            || word.clone().nth(LONGEST_WORD).is_some()
        {
            return true;
        }
        let first = word.clone().last().map_or(left.len(), |(start, _)| start);
        let joined = format!("{}{right}", &left[first..]);
        word.any(|(start, _)| {
            let (mode, end) = (cursor.modes.top, &joined[start - first..]);
            let (verdict, length) = dfa.one(mode, end.as_bytes(), false, 0);
            let stops_short = verdict.is_plain() && length < end.len();
            !stops_short && image.scanner.takes_all(mode, end)
        })
    }

    /// A token as recovery drops it: a broken string goes as a whole, or its words would pass for
    /// tokens.
    pub fn whole(&mut self, lexeme: Lexeme, last: Option<Span>) -> Lexeme {
        loop {
            let text = &self.input.text;
            let is_string = matches!(lexeme.flaw, Flaw::BrokeOff(_))
                && text[lexeme.start()..].starts_with(QUOTES);
            let begun = is_string.then(|| self.beginning(&lexeme, last)).flatten();
            match begun.map(|begun| begun.string_end(text, &lexeme)) {
                Some(end) if end == text.len() && !self.input.whole => {
                    self.refill(&mut { lexeme.at })
                }
                end => return Lexeme { end: end.unwrap_or(lexeme.end), ..lexeme },
            }
        }
    }
}

pub(super) fn reachable(scanner: &Scanner, from: ScanStateId, most: usize) -> Vec<TokenId> {
    let (mut states, mut tokens, mut index) = (vec![from], Vec::new(), 0);
    let mut is_listed = vec![false; scanner.states.len()];
    is_listed[from.index()] = true;
    while let Some(state) = states.get(index).map(|id| &scanner.states[id.index()]) {
        for token in state.accepts.iter().map(|id| scanner.patterns[id.index()].token) {
            if !tokens.contains(&token) {
                tokens.push(token);
            }
        }
        for edge in &state.edges {
            if states.len() >= most {
                break;
            } else if !core::mem::replace(&mut is_listed[edge.target.index()], true) {
                states.push(edge.target);
            }
        }
        index += 1;
    }
    tokens
}
