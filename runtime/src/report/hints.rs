//! Says what would mend an error: a keyword spelt right, or the edits that recovery made.

use core::ops::Range;

use xebnf_util::prose::listed;

use super::{Errors, Scene, words};
use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::error::{Error, Note};
use crate::image::{Image, RuleId, TokenId};
use crate::program::{Spelling, is_stutter};
use crate::scan::Lexeme;
use crate::speculate::ExpectedSet;

/// A word that stands among this many tokens before is a name in use, and no misspelling.
const NAMES_IN_USE: usize = 2000;
const LONGEST_SUGGESTION: usize = 3;
const LONGEST_SIGN: usize = 4;
const MOST_SIGNS: usize = 6;

impl Scene<'_, '_, '_> {
    /// A misspelt keyword is often a good name, so the error shows only at the token after it.
    pub(super) fn near_miss(&self, found: &Lexeme, expected: &ExpectedSet) -> Option<String> {
        let (image, text) = (&self.program.image, &*self.lexer.input.text);
        let word = |span: Span| text.get(span.range());
        let ask = |span, keyword| {
            let keyword = words::token(image, keyword);
            Some(format!("{}: did you mean {keyword}?", words::code(word(span)?)))
        };
        if let Some(keyword) = image.misspelt(found.token, word(found.span())?, expected.tokens()) {
            return ask(found.span(), keyword);
        }
        let (&span, earlier) = self.tokens.spans.split_last()?;
        let kind = self.tokens.kinds[earlier.len()];
        let keyword = image.misspelt(kind, word(span)?, image.token_ids())?;
        let has_break =
            |start: u32, end: u32| word(Span { start, end }).is_some_and(|gap| gap.contains('\n'));
        // A line's last word, with the error on the next line, is most likely whole.
        let begins_line = earlier.last().is_none_or(|before| has_break(before.end, span.start));
        let is_in_use =
            earlier.iter().rev().take(NAMES_IN_USE).any(|&other| word(other) == word(span));
        ask(span, keyword)
            .filter(|_| !is_in_use && (begins_line || !has_break(span.end, found.span().start)))
    }
}

impl Scene<'_, '_, '_> {
    /// The expected signs that are one character away from the run of signs at `found`, as `~=` is from `!=`.
    pub(super) fn near_signs(&self, found: &Lexeme, expected: &ExpectedSet) -> Option<String> {
        let (image, rest) = (&self.program.image, self.lexer.input.text.get(found.start()..)?);
        let is_sign = |c: char| c.is_ascii_punctuation() && !"()[]{},;\"'`_".contains(c);
        let length = rest.chars().take(LONGEST_SIGN + 1).take_while(|&c| is_sign(c)).count();
        let run = Some(&rest[..length]).filter(|run| (2..=LONGEST_SIGN).contains(&run.len()))?;
        let literals = expected.tokens().filter_map(|token| image.token(token).literal.as_deref());
        let signs: Vec<_> =
            literals.filter(|sign| sign.len() > 1 && sign.chars().all(is_sign)).collect();
        let near: Vec<_> = signs
            .iter()
            .filter(|sign| differ_by_one(run, sign))
            .map(|sign| words::code(sign))
            .collect();
        let is_worth = (1..=MOST_SIGNS).contains(&near.len()) && !signs.contains(&run);
        is_worth.then(|| format!("{}: did you mean {}?", words::code(run), listed(&near, "or")))
    }
}

/// Whether one character replaced, added or left out makes one ASCII text the other.
fn differ_by_one(one: &str, other: &str) -> bool {
    let same = one.bytes().zip(other.bytes()).take_while(|(one, other)| one == other).count();
    let is_rest_same = |[left, right]: [usize; 2]| {
        one.get(same + left..).is_some_and(|rest| Some(rest) == other.get(same + right..))
    };
    [[1, 1], [1, 0], [0, 1]].into_iter().any(is_rest_same)
}

impl Errors {
    /// Suggests the last error's edits, which replace the text at `removed` in one piece.
    pub fn suggest(&mut self, scene: Scene<'_, '_, '_>, removed: Range<usize>) {
        let (image, text) = (&scene.program.image, &*scene.lexer.input.text);
        let Some(families) = self.families.take() else { return };
        let (before, rest) = text.split_at(removed.start);
        let is_in_word =
            before.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphanumeric);
        let old = text.get(removed.clone()).unwrap_or("").trim();
        if is_in_word && old.is_empty() || old.contains('\n') {
            return;
        }
        let last = scene
            .tokens
            .kinds
            .len()
            .checked_sub(1 + self.last().map_or(0, |error| error.0.inserted.len()));
        let comma = last
            .filter(|&last| image.token(scene.tokens.kinds[last]).literal.as_deref() == Some(","));
        self.suggestion = self.last().and_then(|error| {
            let closes = error.found().is_some_and(|found| found.starts_with([')', ']', '}']));
            let (mut text, mut span) = (edits(image, error, old, &families)?, None);
            let end = scene.lexer.input.base + removed.end;
            let is_next_to_it = || {
                scene
                    .lexer
                    .input
                    .text
                    .get(removed.end..error.span().start - scene.lexer.input.base)
                    .is_some_and(|gap| old.is_empty() && gap.trim().is_empty())
            };
            if end <= error.span().start && !is_next_to_it() {
                let place = scene.place(removed);
                (text, span) =
                    (format!("{text} at {}:{}", place.line, place.column), Some(place.span));
            } else if comma.is_some() && closes && old.is_empty() && error.0.opener.is_none() {
                text += ", or removing the `,` before it";
            }
            Some(Note { text, span })
        });
    }
}

/// `families` are the rules that stand for their first tokens in the error's message.
fn edits(image: &Image, error: &Error, old: &str, families: &[RuleId]) -> Option<String> {
    let new: Vec<_> = error.0.inserted.iter().map(|kind| TokenId::new(kind.index())).collect();
    if new.len().max(error.0.skipped.1.len()) > LONGEST_SUGGESTION {
        return None;
    }
    let new = match new[..] {
        [] => None,
        [token] => {
            let literal = image.token(token).literal.as_deref().unwrap_or("");
            // Any other member of the family would have done as well.
            let is_arbitrary = match Spelling::of(image, token) {
                Spelling::Sign => !is_stutter(old, literal),
                Spelling::Keyword => error.found().is_none(),
                spelling => spelling == Spelling::Value,
            };
            let starts = |rule: &&RuleId| {
                image.set_contains(image.rules[rule.index()].first, token.0.into())
            };
            let family = families.iter().find(starts).filter(|_| is_arbitrary);
            Some(
                family.map_or_else(|| words::token(image, token), |&rule| words::rule(image, rule)),
            )
        }
        _ => {
            let literals = new.iter().map(|&token| image.token(token).literal.as_deref());
            Some(words::code(&literals.collect::<Option<Vec<_>>>()?.join(" ")))
        }
    };
    let old = Some(old).filter(|old| !old.is_empty()).map(words::code);
    match (old, new) {
        (Some(old), Some(new)) => Some(format!("try replacing {old} with {new}")),
        (Some(old), None) => Some(format!("try removing {old}")),
        (None, Some(new)) if error.0.skipped.1.is_empty() => Some(format!("try inserting {new}")),
        (None, _) => None,
    }
}
