//! What is known of the tokens and nodes that compaction has moved.
//!
//! A parse without a tree forgets what its actions have heard (`drive/compaction.rs`). Frames and hints
//! name tokens and nodes by their indices. So those few stay, at the front of the arrays, and
//! [`Compacted`] has what no longer fits there: their numbers and their absolute spans.

use core::ops::Range;

use crate::base::Span;
use crate::base::platform::prelude::*;

/// How many tokens and nodes came before something.
pub(crate) type Time = u64;

#[derive(Default)]
pub(crate) struct Compacted {
    tokens: Numbers,
    nodes: Numbers,
    pub spans: Vec<Range<usize>>,
    /// How many tokens and nodes were moved the last time.
    pub moved: usize,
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

impl Compacted {
    /// How many tokens and how many nodes were kept the last time.
    pub fn floors(&self) -> [usize; 2] {
        [self.tokens.kept.len(), self.nodes.kept.len()]
    }

    /// Notes what stays. `spans` are the absolute ones of the tokens above the floor.
    pub fn keep(&mut self, tokens: &Kept, nodes: &Kept, spans: Vec<Range<usize>>) {
        self.spans.truncate(tokens.floor as usize);
        self.spans.extend(spans);
        self.tokens.keep(tokens);
        self.nodes.keep(nodes);
        self.moved = tokens.above.len() + nodes.above.len();
    }

    /// How many tokens came before the one at `index`.
    pub fn token_number(&self, index: usize) -> u64 {
        self.tokens.of(index)
    }

    /// The time at which there were this many tokens and nodes in the arrays.
    #[inline]
    pub fn time(&self, tokens: usize, nodes: usize) -> Time {
        self.tokens.of(tokens) + self.nodes.of(nodes)
    }

    /// The absolute span of a token, whose window starts at `base`.
    #[inline]
    pub fn span(&self, spans: &[Span], base: usize, index: usize) -> Range<usize> {
        if let Some(span) = self.spans.get(index) {
            return span.clone();
        }
        match spans.get(index) {
            // It has no text, and sits at the end of a token from before the window.
            Some(Span { end: 0, .. }) | None => {
                self.spans.last().map_or(0..0, |last| last.end..last.end)
            }
            Some(&Span { start, end }) => base + start as usize..base + end as usize,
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
    pub fn new(len: usize, floor: usize) -> Self {
        Self { len: len as u32, floor: floor as u32, above: Vec::new(), near: 0 }
    }

    /// Adds the last indices. All come in a few sorted runs, which the stable sort merges.
    pub fn finish(&mut self, indices: impl Iterator<Item = u32>) {
        self.above.extend(indices.filter(|index| (self.floor..self.len).contains(index)));
        self.above.sort();
        self.above.dedup();
    }

    pub fn count(&self) -> usize {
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
