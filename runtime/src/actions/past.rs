//! Forgets the tokens, the nodes and the text that have been replayed.
//!
//! Frames and hints name tokens and nodes by their indices. So those few stay, at the front of the
//! arrays, and [`Past`] has what no longer fits there: their numbers and their absolute spans.
//! Forgetting takes time in proportion to what stays, and so it waits until there is more to drop.

use std::ops::Range;

use super::{Sink, Time};
use crate::drive::Driver;
use crate::engine::{Record, Shortcuts};
use crate::image::NodeKindId;
use crate::order;

/// The tokens and nodes, and the bytes, that may be left lying.
const SPARE_EVENTS: usize = 4096;
const SPARE_BYTES: usize = 16 * 1024;
/// The scanner looks back for the start of a line, and a hint for a misspelt word.
const LOOKBEHIND: usize = 64;

#[derive(Default)]
pub(crate) struct Past {
    tokens: Numbers,
    nodes: Numbers,
    spans: Vec<Range<usize>>,
}

#[derive(Default)]
struct Numbers {
    kept: Vec<Time>,
    /// How many are gone.
    gone: Time,
}

impl Numbers {
    #[inline]
    fn of(&self, index: usize) -> Time {
        self.kept.get(index).copied().unwrap_or(self.gone + index as Time)
    }

    /// Keeps the entries at `indices` of an array of `len`.
    fn keep(&mut self, indices: &[u32], len: usize) {
        let next = self.of(len);
        self.kept = indices.iter().map(|&index| self.of(index as usize)).collect();
        self.gone = next - indices.len() as Time;
    }
}

impl Past {
    /// The time at which there were this many tokens and nodes in the arrays.
    #[inline]
    pub(super) fn time(&self, tokens: usize, nodes: usize) -> Time {
        self.tokens.of(tokens) + self.nodes.of(nodes)
    }

    /// The absolute span of a token, whose window starts at `base`.
    #[inline]
    pub fn span(&self, spans: &[[u32; 2]], base: usize, index: usize) -> Range<usize> {
        if let Some(span) = self.spans.get(index) {
            return span.clone();
        }
        match spans.get(index) {
            // It has no text, and sits at the end of a token from before the window.
            Some([_, 0]) | None => self.spans.last().map_or(0..0, |last| last.end..last.end),
            Some(&[start, end]) => base + start as usize..base + end as usize,
        }
    }
}

impl Driver<'_, '_> {
    /// The absolute span of the token at `index`.
    pub(crate) fn token_span(&self, index: usize) -> Range<usize> {
        self.past.span(&self.tokens.spans, self.lexer.input.base, index)
    }

    /// Forgets what it can, if that is worth while. All must have been replayed.
    pub(super) fn forget(&mut self, sink: &dyn Sink, is_starved: bool) {
        let kept = self.machine.stack().len() + self.past.spans.len();
        let spare = (SPARE_BYTES + 16 * (kept + sink.holds()) + self.lexer.input.kept())
            .min(self.settings.text_limit / 2);
        let slides = is_starved && self.cursor.offset > spare;
        let is_full = self.tokens.len() + self.machine.nodes.len() > SPARE_EVENTS + 3 * kept;
        if self.tokens_so_far() == self.tokens.len() && (slides || is_full) {
            self.renumber();
            if slides {
                self.slide(sink);
            }
        }
    }

    fn renumber(&mut self) {
        let (taken, made) = (self.tokens.len(), self.machine.nodes.len());
        let frames = || self.machine.stack().iter().filter(|frame| frame.is_construct());
        let brackets =
            self.errors.open_brackets(self.loaded.spellings(), &self.tokens, frames().count());
        let others = brackets.chain(taken.checked_sub(1)).map(|index| index as u32);
        let tokens = distinct(frames().map(|frame| frame.token).chain(others), taken);
        let nodes = distinct(frames().map(|frame| frame.node), made);

        self.past.spans = tokens.iter().map(|&index| self.token_span(index as usize)).collect();
        self.past.tokens.keep(&tokens, taken);
        self.past.nodes.keep(&nodes, made);
        for (new, &old) in tokens.iter().enumerate() {
            self.tokens.kinds[new] = self.tokens.kinds[old as usize];
            self.tokens.spans[new] = self.tokens.spans[old as usize];
        }
        self.tokens.resize(tokens.len());
        let unread =
            Record { kind: NodeKindId::ERROR, first_token: 0, end_token: 0, first_node: 0 };
        self.machine.nodes.clear();
        self.machine.nodes.resize(nodes.len(), unread);
        self.missing.clear();

        let new = |indices: &[u32], old| indices.partition_point(|&index| index < old) as u32;
        self.machine.taken = tokens.len();
        for frame in self.machine.stack_mut().iter_mut().filter(|frame| frame.is_construct()) {
            (frame.token, frame.node) = (new(&tokens, frame.token), new(&nodes, frame.node));
        }
        self.errors.renumber(tokens.len(), |old| new(&tokens, old as u32) as usize);
        self.recoverer.renumber(taken - tokens.len());
        self.shortcuts = Shortcuts::default();
        self.replayed.renumber(tokens.len(), nodes.len());
        self.lexer.log.forget();
    }

    fn slide(&mut self, sink: &dyn Sink) {
        let text = &self.lexer.input.text;
        let most = self.cursor.offset.saturating_sub(LOOKBEHIND);
        let cut = (0..=most).rfind(|&cut| text.is_char_boundary(cut)).unwrap_or(0);
        let places = self.past.spans.iter().map(|span| span.start);
        let places = places.chain(self.past.spans.last().map(|last| last.end));
        let mut needed: Vec<_> = places.map(|place| place..place).collect();
        sink.held(&mut needed);
        self.lexer.slide(&mut self.cursor, cut, needed);
        for span in &mut self.tokens.spans {
            let [start, end] = span.map(|offset| offset.checked_sub(cut as u32));
            *span = [start.or(end), end].map(|offset| offset.unwrap_or(0));
        }
    }
}

/// The indices below `len`, sorted, each once.
fn distinct(indices: impl Iterator<Item = u32>, len: usize) -> Vec<u32> {
    order::distinct(indices.filter(|&index| (index as usize) < len).collect())
}
