//! Forgets the tokens, the nodes and the text that have been replayed.
//!
//! Frames and hints name tokens and nodes by their indices. So those few stay, at the front of the
//! arrays, and [`Past`] has what no longer fits there: their numbers and their absolute spans.
//! Forgetting takes time in proportion to what is moved, and so it waits until there is more to drop.

use std::ops::Range;

use super::{Sink, Time};
use crate::drive::Driver;
use crate::engine::{Record, Shortcuts};
use crate::image::NodeKindId;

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
    /// How many tokens and nodes were moved the last time.
    moved: usize,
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

    fn keep(&mut self, kept: &Kept) {
        let next = self.of(kept.len as usize);
        let above: Vec<_> = kept.above.iter().map(|&index| self.of(index as usize)).collect();
        self.kept.truncate(kept.floor as usize);
        self.kept.extend(above);
        self.gone = next - self.kept.len() as Time;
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

/// The entries of an array that stay.
pub(crate) struct Kept {
    /// The length of the array.
    pub len: u32,
    /// All below this stay where they are.
    pub floor: u32,
    /// These move down to the floor. They are sorted once all are known.
    pub above: Vec<u32>,
    /// The last rank that was asked for.
    near: usize,
}

impl Kept {
    fn new(len: usize, floor: usize) -> Self {
        Self { len: len as u32, floor: floor as u32, above: Vec::new(), near: 0 }
    }

    /// Adds the last indices. All come in a few sorted runs, which the stable sort merges.
    fn finish(&mut self, indices: impl Iterator<Item = u32>) {
        self.above.extend(indices.filter(|index| (self.floor..self.len).contains(index)));
        self.above.sort();
        self.above.dedup();
    }

    fn count(&self) -> usize {
        self.floor as usize + self.above.len()
    }

    /// The new index of an entry, or of the next that stays. It is quick for rising indices.
    #[inline]
    pub fn new_index(&mut self, old: u32) -> u32 {
        let above = &self.above[..];
        if above.get(self.near.wrapping_sub(1)).is_some_and(|&below| below >= old) {
            self.near = above.partition_point(|&kept| kept < old);
        }
        while above.get(self.near).is_some_and(|&kept| kept < old) {
            self.near += 1;
        }
        old.min(self.floor) + self.near as u32
    }
}

impl Driver<'_, '_> {
    /// The absolute span of the token at `index`.
    pub(crate) fn token_span(&self, index: usize) -> Range<usize> {
        self.past.span(&self.tokens.spans, self.lexer.input.base, index)
    }

    /// Forgets what it can, if that is worth while. All must have been replayed.
    pub(super) fn forget(&mut self, sink: &mut impl Sink, is_starved: bool) {
        let (taken, made, depth) =
            (self.tokens.len(), self.machine.nodes.len(), self.machine.stack().len());
        let floors = [self.past.tokens.kept.len(), self.past.nodes.kept.len()];
        let spare =
            (SPARE_BYTES + 16 * (depth + floors[0] + sink.holds()) + self.lexer.input.kept())
                .min(self.settings.text_limit / 2);
        let slides = is_starved && self.cursor.offset > spare;
        let is_full = taken + made > floors[0] + floors[1] + SPARE_EVENTS + depth + self.past.moved;
        if self.tokens_so_far() != taken || !(slides || is_full) {
            return;
        }
        // To keep their texts, all the sink's tokens must be listed.
        let floors = if slides { [0; 2] } else { floors };
        let (mut tokens, mut nodes) = (Kept::new(taken, floors[0]), Kept::new(made, floors[1]));
        sink.pin(&mut tokens, &mut nodes);
        let mut needed = Vec::new();
        if slides {
            needed.extend(tokens.above.iter().map(|&index| self.token_span(index as usize)));
            sink.held(&mut needed);
        }
        self.renumber(&mut tokens, &mut nodes);
        sink.renumber(&mut tokens, &mut nodes);
        if slides {
            self.slide(needed);
        }
    }

    /// Keeps these tokens and nodes, and adds those that the driver needs itself.
    fn renumber(&mut self, tokens: &mut Kept, nodes: &mut Kept) {
        let taken = self.tokens.len();
        let frames = || self.machine.stack().iter().filter(|frame| frame.is_construct());
        let brackets =
            self.errors.open_brackets(self.loaded.spellings(), &self.tokens, frames().count());
        let others = brackets.chain(taken.checked_sub(1)).map(|index| index as u32);
        tokens.finish(frames().map(|frame| frame.token).chain(others));
        nodes.finish(frames().map(|frame| frame.node));

        let floor = tokens.floor as usize;
        let spans: Vec<_> =
            tokens.above.iter().map(|&index| self.token_span(index as usize)).collect();
        self.past.spans.truncate(floor);
        self.past.spans.extend(spans);
        self.past.tokens.keep(tokens);
        self.past.nodes.keep(nodes);
        self.past.moved = tokens.above.len() + nodes.above.len();
        for (new, &old) in (floor..).zip(&tokens.above) {
            self.tokens.kinds[new] = self.tokens.kinds[old as usize];
            self.tokens.spans[new] = self.tokens.spans[old as usize];
        }
        self.tokens.resize(tokens.count());
        // Only their indices matter from now on.
        self.machine.nodes.truncate(nodes.count());
        let unread =
            Record { kind: NodeKindId::ERROR, first_token: 0, end_token: 0, first_node: 0 };
        self.machine.nodes[nodes.floor as usize..].fill(unread);
        self.missing.clear();

        self.machine.taken = tokens.count();
        for frame in self.machine.stack_mut().iter_mut().filter(|frame| frame.is_construct()) {
            (frame.token, frame.node) =
                (tokens.new_index(frame.token), nodes.new_index(frame.node));
        }
        self.errors.renumber(tokens.count(), |old| tokens.new_index(old as u32) as usize);
        self.recoverer.renumber(taken - tokens.count());
        self.shortcuts = Shortcuts::default();
        self.replayed.renumber(tokens.count(), nodes.count());
        self.lexer.log.forget(self.cursor);
    }

    fn slide(&mut self, mut needed: Vec<Range<usize>>) {
        let text = &self.lexer.input.text;
        let most = self.cursor.offset.saturating_sub(LOOKBEHIND);
        let cut = (0..=most).rfind(|&cut| text.is_char_boundary(cut)).unwrap_or(0);
        let places = self.past.spans.iter().map(|span| span.start);
        let places = places.chain(self.past.spans.last().map(|last| last.end));
        needed.extend(places.map(|place| place..place));
        self.lexer.slide(&mut self.cursor, cut, needed);
        for span in &mut self.tokens.spans {
            let [start, end] = span.map(|offset| offset.checked_sub(cut as u32));
            *span = [start.or(end), end].map(|offset| offset.unwrap_or(0));
        }
    }
}
