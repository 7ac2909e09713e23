//! Says what would mend an error: a keyword spelt right, or the edits that recovery made.

use std::ops::Range;

use super::{Errors, Scene, words};
use crate::base::Span;
use crate::error::Error;
use crate::image::{Image, RuleId, TokenId};
use crate::program::{Spelling, is_stutter};
use crate::scan::Lexeme;
use crate::speculate::ExpectedSet;

/// A word that stands among this many tokens before is a name in use, and no misspelling.
const NAMES_IN_USE: usize = 2000;
const LONGEST_SUGGESTION: usize = 3;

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

impl Errors {
    /// Suggests the last error's edits, which replace the text at `removed` in one piece.
    pub fn suggest(&mut self, scene: Scene<'_, '_, '_>, removed: Range<usize>) {
        let (image, text) = (&scene.program.image, &*scene.lexer.input.text);
        let Some(families) = self.families.take() else { return };
        let (before, rest) = text.split_at(removed.start);
        let is_in_word =
            before.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphanumeric);
        let old = text.get(removed).unwrap_or("").trim();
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
            let edits = edits(image, error, old, &families)?;
            if comma.is_some() && closes && old.is_empty() && error.0.opener.is_none() {
                return Some(edits + ", or removing the `,` before it");
            }
            Some(edits)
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
