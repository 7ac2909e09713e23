//! Finds line breaks that a token or `%layout` needs and does not get.

use std::collections::VecDeque;

use xebnf::image::{TokenId, sample_bytes};

use super::Traps;
use crate::base::collections::Set;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::traps as catalogue;

/// The most characters of a comment's opener.
const LONGEST_OPENER: usize = 4;

impl Traps<'_> {
    pub(super) fn line_breaks(&self) -> Vec<Fault> {
        let line_break = self.winner("\n").map(|(pattern, _)| pattern.token);
        let is_skipped = line_break.is_some_and(|token| self.is_trivia(token));
        let is_start = self.grammar.starts.iter().any(|start| start.1 == self.mode);
        let layout = self.scanner.layout.as_ref().map(|layout| layout.newline);
        let (wanted, blanks): (_, &[&str]) = match (line_break, layout) {
            (_, Some(newline)) if is_start && !is_skipped => {
                return vec![catalogue::unskipped_line_break(self.named(newline).1)];
            }
            (_, Some(newline)) if is_skipped => (newline, &[]),
            (Some(token), _) if self.is_used(token) && !self.is_text(token) => {
                (token, &[" \n", "\t\n", "\n\n", "\r\n"])
            }
            _ => return Vec::new(),
        };
        let blank = blanks.iter().find_map(|&text| {
            let tokens = self.tokens(text)?;
            let all_skipped = tokens.iter().all(|&token| self.is_trivia(token));
            Some((*tokens.last().filter(|_| all_skipped)?, text.to_owned()))
        });
        let mut reported = Set::default();
        let found =
            blank.into_iter().chain(self.line_comments()).filter(|it| reported.insert(it.0));
        let fault = |(trivia, example): (TokenId, String)| {
            catalogue::swallowed_line_break(self.named(trivia), self.named(wanted), &example)
        };
        found.map(fault).collect()
    }

    /// Whether a token that matches a line break is there for any text, and not for the line break.
    fn is_text(&self, token: TokenId) -> bool {
        let state = self.step(self.start(), b"~");
        state.is_some_and(|state| self.accepted(state).any(|pattern| pattern.token == token))
    }

    /// The trivia that runs from an opener over any text and takes the line break too, each with an
    /// example. What begins with a backslash is meant to join lines.
    fn line_comments(&self) -> Vec<(TokenId, String)> {
        let (mut found, mut seen) = (Vec::new(), Set::default());
        let mut queue = VecDeque::from([(self.start(), String::new())]);
        while let Some((state, opener)) = queue.pop_front() {
            let example = format!("{opener} x\n");
            if let Some((pattern, Some(length))) = self.winner(&example)
                && length == example.len()
                && self.is_trivia(pattern.token)
            {
                found.push((pattern.token, example));
                continue;
            }
            let bytes = sample_bytes().filter(|&byte| byte.is_ascii_graphic() && byte != b'\\');
            for byte in bytes.filter(|_| opener.len() < LONGEST_OPENER) {
                let next = self.step(state, &[byte]).filter(|&next| seen.insert(next));
                queue.extend(next.map(|next| (next, format!("{opener}{}", char::from(byte)))));
            }
        }
        found
    }
}
