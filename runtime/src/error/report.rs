//! Records the errors of one parse.

use std::ops::Range;

use super::openers::Brackets;
use super::{Error, ErrorKind, ParseErrors, Place, Spelling, causes, expected, lookalike, words};
use crate::Kind;
use crate::drive::Driver;
use crate::engine::Survey;
use crate::image::{RuleId, TokenId, TokenRole};
use crate::scan::{Breakdown, Flaw, Lexeme, Outside};
use xebnf_util::prose::{in_thousands, listed};

/// What stops a parse of a text that may well be right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Text(u32),
    Nesting(u32),
    Nodes,
    Steps,
    EmptyTokens,
    NoRecognizer,
}

impl Limit {
    /// Indices of nodes and tokens have 32 bits, and this leaves room for one more block.
    pub const MOST_NODES: usize = 0xf000_0000;
    pub const MOST_EMPTY_TOKENS: u32 = 1_000_000;
}

#[derive(Default)]
pub(crate) struct Errors {
    list: Vec<Error>,
    more: bool,
    pub(super) brackets: Brackets,
    /// While the last error may still get a suggestion: the rules that its message names.
    pub(super) families: Option<Vec<RuleId>>,
    /// It is added once no later error can join the last.
    pub(super) suggestion: Option<String>,
}

/// The errors of a finished parse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub errors: Vec<Error>,
    pub more: bool,
    pub fell_short: bool,
}

impl Report {
    pub fn failure(self) -> Option<ParseErrors> {
        (!self.errors.is_empty()).then_some(ParseErrors { errors: self.errors, more: self.more })
    }
}

impl Errors {
    pub(super) fn last(&mut self) -> Option<&mut Error> {
        self.list.last_mut().filter(|_| !self.more)
    }

    pub fn note_inserted(&mut self, token: TokenId) {
        if let Some(error) = self.last() {
            error.0.inserted.push(Kind::of_token(token));
        }
    }

    pub fn note_skipped<'t>(&mut self, skipped: impl Iterator<Item = &'t str>) {
        if let Some(error) = self.last() {
            let (texts, ends) = &mut error.0.skipped;
            for text in skipped {
                texts.push_str(text);
                ends.push(texts.len());
            }
        }
    }

    /// Records an action's error.
    pub fn add(&mut self, error: Error) {
        self.settle();
        self.list.push(error);
    }

    /// A copy of an error that recovery is done with.
    pub fn finished(&self, index: usize) -> Option<Error> {
        let mut error = self.list.get(index)?.clone();
        if let Some(suggestion) = self.suggestion.clone().filter(|_| index + 1 == self.list.len()) {
            error.hint(suggestion);
        }
        Some(error)
    }

    fn settle(&mut self) {
        if let Some((suggestion, error)) = self.suggestion.take().zip(self.last()) {
            error.hint(suggestion);
        }
    }

    #[inline]
    pub fn finish(mut self, fell_short: bool) -> Report {
        self.settle();
        Report { errors: self.list, more: self.more, fell_short }
    }
}

impl Driver<'_, '_> {
    /// Whether errors are no longer recorded.
    pub(crate) fn more_errors(&self) -> bool {
        self.errors.more
    }

    /// Notes a token that is about to be dropped, so that it opens and closes nothing.
    pub(crate) fn note_dropped(&mut self, token: TokenId) {
        let spelling = self.loaded.spellings()[token.index()];
        if matches!(spelling, Spelling::Opener(_) | Spelling::Closer(_)) && !self.errors.more {
            self.errors.brackets.dropped.push(self.tokens_so_far());
        }
    }

    /// Records that the parser cannot take `found`, but only what `survey` has. An error that is not
    /// new joins the last one.
    pub(crate) fn report(&mut self, found: &Lexeme, survey: &Survey, is_new: bool) {
        self.errors.families = None;
        if !is_new {
            self.errors.suggestion = None;
            return;
        }
        self.errors.settle();
        if self.errors.list.len() >= self.settings.error_limit {
            self.errors.more = true;
            return;
        }
        let (image, text) = (&self.loaded.image, &*self.lexer.input.text);
        let begun = self.beginning(found);
        let fits = |&token: &TokenId| {
            survey.stage(token).is_some() || image.token(token).role == TokenRole::Trivia
        };
        let is_incomplete = found.start() == text.len()
            || begun.as_ref().is_some_and(|begun| {
                begun.end == text.len()
                    && self.lexer.input.whole
                    && (begun.start < found.start() || begun.meant.iter().any(fits))
            });
        let kind = if is_incomplete { ErrorKind::Incomplete } else { ErrorKind::Syntax };
        let flaw = words::flaw(image, text, found, begun.as_ref());
        let (mut guess, mut members) = (self.near_miss(found, survey), None);
        let is_scanned = !matches!(self.lexer.outside, Outside::Supplied(_));
        let lookalike = lookalike::headline(image, text, found, survey);
        if flaw.is_none() {
            let unmet = (is_scanned && lookalike.is_none())
                .then(|| lookalike::unmet_condition(image, text, found, survey));
            guess = unmet.flatten().or(guess).or_else(|| self.misread(found, survey));
            guess = causes::chained(image, found.token, survey).or(guess);
            members = causes::members(image, &self.tokens.kinds, found.token, survey);
        }
        let message = flaw.or(lookalike).unwrap_or_else(|| {
            let (alternatives, families) = expected::alternatives(image, survey);
            self.errors.families = guess.is_none().then_some(families);
            words::headline(&words::found(image, text, found), &alternatives)
        });
        let span = match found.flaw {
            Flaw::Unclosed { opener, .. } => found.start()..found.start() + opener as usize,
            _ => found.start()..found.end,
        };
        let text =
            text.get(span.clone()).filter(|_| found.token != TokenId::EOF).map(str::to_owned);
        let mut error = Error::new(kind, self.place(span), message);
        error.0.found = text;
        error.0.parser = Some(self.parser.clone());
        error.0.expected = survey.tokens().map(Kind::of_token).collect();
        guess.into_iter().chain(members).for_each(|hint| error.hint(hint));
        self.errors.list.push(error);

        let is_semicolon = image.token(found.token).literal.as_deref() == Some(";");
        let is_closer = matches!(self.loaded.spellings()[found.token.index()], Spelling::Closer(_));
        if found.token == TokenId::EOF || is_closer || is_semicolon {
            for token in survey.tokens() {
                let is_overdue = match self.loaded.spellings()[token.index()] {
                    Spelling::Closer(pair) => !is_semicolon || pair != b'}',
                    _ => found.token == TokenId::EOF,
                };
                if is_overdue {
                    self.name_opener(token, found.token == TokenId::EOF);
                }
            }
        }
    }

    /// Records why the parse stops. This one is kept even beyond the limit on errors.
    pub(crate) fn report_limit(&mut self, limit: Limit) {
        self.errors.settle();
        let (kind, message) = match limit {
            Limit::Text(most) => (ErrorKind::Limit, format!("the text is larger than the limit of {} bytes", in_thousands(most.into()))),
            Limit::Nesting(most) => (ErrorKind::Limit, format!("the nesting is deeper than the limit of {} open constructs", in_thousands(most.into()))),
            Limit::Nodes => (ErrorKind::Limit, format!("the tree is larger than the limit of {} nodes", in_thousands(Limit::MOST_NODES as u64))),
            Limit::Steps => (ErrorKind::Limit, "the parser passed its limit of steps without a token: millions of empty rules match here, a settled conflict makes it go round, or its image is damaged".into()),
            Limit::EmptyTokens => (ErrorKind::Limit, format!("the recogniser passed the limit of {} empty tokens in a row: where it finds nothing, it must return `None`", in_thousands(Limit::MOST_EMPTY_TOKENS.into()))),
            Limit::NoRecognizer => {
                let tokens = self.loaded.image.tokens.iter().filter(|token| token.role == TokenRole::Extern);
                let names: Vec<_> = tokens.map(|token| token.name.clone()).collect();
                let (noun, verb) = if names.len() == 1 { ("token", "needs") } else { ("tokens", "need") };
                let names = listed(&names, "and");
                (ErrorKind::Usage, format!("the grammar's %extern {noun} {names} {verb} a recogniser written in Rust, and the parse was given none"))
            }
};
        let span = match limit {
            Limit::Text(_) | Limit::NoRecognizer => 0..0,
            _ => {
                let lexeme = self.lexer.peek(self.cursor, &mut |_| true);
                lexeme.start()..lexeme.end
            }
        };
        let mut error = Error::new(kind, self.place(span.clone()), message);
        error.0.found =
            self.lexer.input.text.get(span).filter(|text| !text.is_empty()).map(str::to_owned);
        self.errors.list.push(error);
    }

    /// Records why a stream ended early.
    pub(crate) fn report_breakdown(&mut self, breakdown: Breakdown) {
        self.errors.settle();
        let (end, next) = (self.lexer.input.text.len(), self.cursor.offset);
        let error = match breakdown {
            Breakdown::Io(cause) => {
                let message = format!("the text can't be read from here on: {cause}");
                let mut error = Error::new(ErrorKind::Io, self.place(end..end), message);
                error.0.cause = Some(std::sync::Arc::new(cause));
                error
            }
            Breakdown::NotUtf8 | Breakdown::Utf16 => {
                let message = match breakdown {
                    Breakdown::Utf16 => "the text is UTF-16, and must be UTF-8",
                    _ => "the text is not UTF-8 here",
                };
                Error::new(ErrorKind::Io, self.place(end..end), message.into())
            }
            Breakdown::Limit(most) => {
                let most = in_thousands(most as u64);
                let message = format!("more than the limit of {most} bytes must be held from here");
                Error::new(ErrorKind::Limit, self.place(next..next), message)
            }
        };
        self.errors.list.push(error);
    }

    /// The place of a span of the window.
    pub(super) fn place(&self, span: Range<usize>) -> Place {
        let input = &self.lexer.input;
        input.locate(input.base + span.start..input.base + span.end)
    }
}
