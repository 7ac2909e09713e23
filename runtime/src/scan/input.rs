//! The text that is being scanned.
//!
//! The scanner counts offsets from the start of [`Input::text`]. What leaves the parse counts them
//! from the start of the whole text, and is called *absolute* here.

use alloc::borrow::Cow;
use core::ops::Range;

use crate::base::platform::{Mutex, prelude::*};
use crate::base::{Marks, Place, Position, Rare};
use crate::image::TokenId;
use crate::program::Program;
use crate::token::{Origin, Token};

/// A whole text, or a window on a stream.
pub(crate) struct Input<'t> {
    pub text: Cow<'t, str>,
    /// Nothing follows `text`.
    pub whole: bool,
    /// How many bytes came before `text`.
    pub base: usize,
    /// Behind a lock because a token, which may be shared, asks for its line.
    marks: Mutex<Rare<Marks>>,
    /// Only a window that has slid has any.
    remnants: Rare<Remnants>,
}

struct Remnants {
    /// Sorted, each start once.
    pieces: Vec<Remnant>,
    texts: String,
}

/// A piece that is still needed, from before the window.
struct Remnant {
    start: usize,
    position: Position,
    /// Where its text starts in `remnant_texts`.
    text: usize,
}

impl<'t> Input<'t> {
    pub fn whole(text: Cow<'t, str>) -> Self {
        Self { text, whole: true, base: 0, marks: Mutex::new(Rare::NONE), remnants: Rare::NONE }
    }

    /// The window on a stream of which nothing has been read.
    pub fn unread() -> Self {
        Self { whole: false, ..Self::whole("".into()) }
    }

    /// How many bytes have been read.
    pub fn size(&self) -> usize {
        self.base + self.text.len()
    }

    /// The text of an absolute span that is in the window, or was kept.
    #[inline]
    pub fn get(&self, span: Range<usize>) -> &str {
        let (text, start) = match span.start.checked_sub(self.base) {
            Some(start) => (&*self.text, start),
            None => (
                self.remnants.as_ref().map_or("", |all| &all.texts),
                self.remnant(span.start).map_or(0, |kept| kept.text),
            ),
        };
        text.get(start..start + span.len()).unwrap_or("")
    }

    /// How many bytes are held apart from the window.
    pub fn kept(&self) -> usize {
        self.remnants.as_ref().map_or(0, |all| all.texts.len() + size_of_val(&all.pieces[..]))
    }

    /// Drops the window's first `cut` bytes, and keeps what `needed` has of them. Those spans are
    /// absolute; an empty one keeps only its line and column.
    pub fn slide(&mut self, cut: usize, mut needed: Vec<Range<usize>>) {
        let base = self.base + cut;
        needed.retain(|span| span.start < base);
        needed.sort_by_key(|span| (span.start, core::cmp::Reverse(span.end)));
        needed.dedup_by_key(|span| span.start);
        let (mut pieces, mut texts) = (Vec::with_capacity(needed.len()), String::new());
        let (mut at, mut position) = (0, self.position(self.base));
        let mut go_to = |offset: usize| {
            position = position.past(&self.text.as_bytes()[at..offset]);
            at = offset;
            position
        };
        for span in needed {
            let start = span.start;
            let position =
                start.checked_sub(self.base).map_or_else(|| self.position(start), &mut go_to);
            pieces.push(Remnant { start, position, text: texts.len() });
            texts.push_str(self.get(span));
        }
        **self.marks.lock() = Some(Box::new(Marks::starting_at(go_to(cut))));
        (self.base, *self.remnants) = (base, Some(Box::new(Remnants { pieces, texts })));
        self.text.to_mut().drain(..cut);
    }

    fn remnant(&self, start: usize) -> Option<&Remnant> {
        let pieces = &self.remnants.as_ref()?.pieces;
        pieces.get(pieces.partition_point(|kept| kept.start < start))
    }

    fn position(&self, offset: usize) -> Position {
        if let Some(kept) = self.remnant(offset) {
            return kept.position;
        }
        let offset = offset.saturating_sub(self.base).min(self.text.len());
        self.marks.lock().get_or_insert_default().position(&self.text, offset)
    }

    /// The place of an absolute span.
    pub fn locate(&self, span: Range<usize>) -> Place {
        let Position { line, column, .. } = self.position(span.start);
        Place { span, line, column }
    }
}

/// The input of a parse that is under way.
pub(crate) struct Reading<'a> {
    pub program: &'a Program,
    pub input: &'a Input<'a>,
}

impl Origin for Reading<'_> {
    fn program(&self) -> &Program {
        self.program
    }

    fn place(&self, _: &str, span: Range<usize>) -> Place {
        self.input.locate(span)
    }

    fn text(&self, span: Range<usize>) -> &str {
        self.input.get(span)
    }
}

impl Reading<'_> {
    /// The token at an absolute span.
    #[inline(always)]
    pub fn token(&self, token: TokenId, span: Range<usize>) -> Token<'_> {
        Token::new(self, token, if self.input.base == 0 { &self.input.text } else { "" }, span)
    }
}
