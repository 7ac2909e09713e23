//! Finds tokens that take a part of the token after them: `"not in"` in `not inside`, and the opener
//! `/**` in the empty comment `/**/`.

use xebnf::image::{Delimited, TokenId};

use super::Traps;
use crate::ast::Form;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::traps as catalogue;

/// Longer literals and delimiters are not tried.
const LONGEST: usize = 100;

impl Traps<'_> {
    pub(super) fn split_words(&self) -> Vec<Fault> {
        let plain = self.literals().filter(|&(token, text, has_context)| {
            !has_context && !self.grammar[token].info.soft && text.len() <= LONGEST
        });
        plain.filter_map(|(token, text, _)| self.split_word(token, text)).collect()
    }

    /// A keyword loses to a longer name. A literal that only ends with a word does not.
    fn split_word(&self, literal: TokenId, text: &str) -> Option<Fault> {
        let head = text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let word = &text[head.len()..];
        if head.is_empty() || !word.starts_with(char::is_alphabetic) {
            return None;
        }
        let before = self.tokens(head)?;
        let last = *before.iter().rfind(|&&token| !self.is_trivia(token))?;
        let keywords = self.literals().map(|(_, text, _)| text.to_owned());
        let longer =
            keywords.filter(|longer| longer.len() > word.len() && longer.starts_with(word));
        ["x", "X"].map(|letter| format!("{word}{letter}")).into_iter().chain(longer).find_map(
            |longer| {
                let [next] = self.tokens(&longer)?[..] else { return None };
                let example = format!("{head}{longer}");
                let wins = self.winner(&example)?.0.token == literal;
                let tokens = [literal, next].map(|token| self.named(token));
                (wins && before.last() != Some(&next) && self.follow[last.index()].contains(next))
                    .then(|| catalogue::literal_splits_word(tokens, text, &example))
            },
        )
    }

    pub(super) fn empty_delimited(&self) -> Vec<Fault> {
        let entries = self.lexicon.modes[self.mode.index()].entries.iter();
        let faults = entries.filter_map(|entry| match &entry.pattern.form {
            Form::Between { opener, closer } | Form::Nested { opener, closer } => {
                self.overlapping_ends(entry.token, &opener.text, &closer.text)
            }
            _ => None,
        });
        faults.collect()
    }

    /// Tries the texts in which `token`'s opener and closer overlap.
    fn overlapping_ends(&self, token: TokenId, opener: &str, closer: &str) -> Option<Fault> {
        let splits = closer.char_indices().skip(1).take(LONGEST).map(|(at, _)| closer.split_at(at));
        splits.filter(|(shared, _)| opener.ends_with(shared)).find_map(|(_, rest)| {
            let example = format!("{opener}{rest}");
            let (winner, None) = self.winner(&example)? else { return None };
            let whole = (1..=example.len()).find_map(|length| {
                let (read, rest) = example.as_bytes().split_at(length);
                self.accepted(self.step(self.start(), read)?).find(|other| match &other.delimited {
                    Some(Delimited::Between { closer } | Delimited::Nested { closer, .. }) => {
                        closer.as_bytes() == rest
                    }
                    Some(Delimited::Fenced { .. } | Delimited::Recursive(_)) => false,
                    None => rest.is_empty() && self.is_trivia(other.token),
                })
            })?;
            let tokens = [token, whole.token].map(|token| self.named(token));
            (winner.token == token).then(|| catalogue::opener_takes_closer(tokens, &example))
        })
    }
}
