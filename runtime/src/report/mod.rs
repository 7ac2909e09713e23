//! Records the errors of one parse, and puts them into words. It sees the parse through a [`Scene`],
//! and so cannot change it.

mod causes;
mod edits;
mod expected;
mod hints;
mod lookalike;
mod openers;
mod stops;
mod syntax;
mod words;

use core::ops::Range;

use openers::Brackets;
pub(crate) use stops::Limit;

use crate::base::Place;
use crate::base::platform::prelude::*;
use crate::engine::{Compacted, Machine};
use crate::error::{Error, Note, ParseErrors};
use crate::image::RuleId;
use crate::program::{Parser, Program};
use crate::scan::{Lexer, TokenList};
use crate::speculate::ExpectedSet;

/// A parse as it stands, to be read.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'s, 'a, 't> {
    pub parser: &'s Parser,
    pub program: &'s Program,
    pub lexer: &'s Lexer<'a, 't>,
    pub machine: &'s Machine<'s>,
    pub tokens: &'s TokenList,
    pub compacted: &'s Compacted,
}

impl Scene<'_, '_, '_> {
    /// The absolute span of the token at `index`.
    pub fn token_span(&self, index: usize) -> Range<usize> {
        self.compacted.span(&self.tokens.spans, self.lexer.input.base, index)
    }

    /// The place of a span of the window.
    fn place(&self, span: Range<usize>) -> Place {
        let input = &self.lexer.input;
        input.locate(input.base + span.start..input.base + span.end)
    }
}

#[derive(Default)]
pub(crate) struct Errors {
    list: Vec<Error>,
    more: bool,
    brackets: Brackets,
    names: words::Names,
    /// The last expected set, with its words and the rules that those name. Dense errors mostly repeat it.
    worded: Option<(ExpectedSet, Vec<String>, Vec<RuleId>)>,
    /// While the last error may still get a suggestion: the rules that its message names.
    families: Option<Vec<RuleId>>,
    /// It is added once no later error can join the last.
    suggestion: Option<Note>,
    /// Some error was left without edits that make the tokens a sentence.
    fell_short: bool,
    gave_up: bool,
}

/// The errors of a finished parse.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    pub errors: Vec<Error>,
    pub more: bool,
    pub fell_short: bool,
    pub gave_up: bool,
    /// The tokens among which the grammar's order chose a reading.
    pub ambiguities: Vec<Range<u32>>,
}

impl Report {
    pub const CLEAN: &Self = &Self {
        errors: Vec::new(),
        more: false,
        fell_short: false,
        gave_up: false,
        ambiguities: Vec::new(),
    };

    pub fn failure(self) -> Option<ParseErrors> {
        (!self.errors.is_empty()).then_some(ParseErrors { errors: self.errors, more: self.more })
    }
}

impl Errors {
    /// Whether errors are no longer recorded.
    pub fn is_full(&self) -> bool {
        self.more
    }

    fn last(&mut self) -> Option<&mut Error> {
        self.list.last_mut().filter(|_| !self.more)
    }

    /// Notes that the last error is left without edits that make the tokens a sentence.
    pub fn fall_short(&mut self) {
        self.fell_short = true;
        self.last().into_iter().for_each(|error| error.0.edits = None);
    }

    /// Notes that the rest of the text is not parsed.
    pub fn give_up(&mut self) {
        self.fall_short();
        self.gave_up = true;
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
        self.flush();
        self.list.push(error);
    }

    /// A copy of an error that recovery is done with.
    pub fn finished(&self, index: usize) -> Option<Error> {
        let mut error = self.list.get(index)?.clone();
        if let Some(suggestion) = self.suggestion.clone().filter(|_| index + 1 == self.list.len()) {
            error.add_note(suggestion);
        }
        Some(error)
    }

    /// Adds the suggestion to the last error.
    fn flush(&mut self) {
        if let Some((suggestion, error)) = self.suggestion.take().zip(self.last()) {
            error.add_note(suggestion);
        }
    }

    #[inline]
    pub fn finish(mut self) -> Report {
        self.flush();
        let Self { list, more, fell_short, gave_up, .. } = self;
        Report { errors: list, more, fell_short, gave_up, ambiguities: Vec::new() }
    }
}
