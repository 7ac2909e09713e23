//! Remembers from split to split where [chains](super::chains) of forced reductions lead.

use super::Base;
use crate::base::platform::prelude::*;
use crate::engine::Frame;
use crate::image::{NonterminalId, Terminal};

/// A chain leaves one shortcut in each band of this many frames.
pub(super) const BAND: usize = 8;

/// A reduction in a chain: its nonterminal, and the stack index of the frame at which that began.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Point {
    pub index: usize,
    pub nonterminal: NonterminalId,
}

/// Where a shortcut begins. Its frame shows that the stack below is still the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Start {
    pub point: Point,
    pub frame: Frame,
    pub next: Terminal,
}

#[derive(Default)]
pub(super) struct Shortcuts {
    by_band: Vec<Vec<(Start, Point)>>,
    /// Some chain has been left out of the forest since this was last cleared.
    pub are_taken: bool,
}

impl Shortcuts {
    /// Forgets those that begin at the frame with this index, or above it.
    pub fn forget_from(&mut self, index: usize) {
        self.by_band.truncate(index / BAND);
    }

    pub fn find(&self, start: Start) -> Option<Point> {
        let band = self.by_band.get(start.point.index / BAND)?;
        band.iter().find(|known| known.0 == start).map(|known| known.1)
    }

    pub fn add(&mut self, base: &Base<'_>, start: Start, end: Point) {
        let band = start.point.index / BAND;
        self.by_band.resize_with(self.by_band.len().max(band + 1), Vec::new);
        let band = &mut self.by_band[band];
        band.retain(|(known, _)| base.lower.get(known.point.index) == Some(&known.frame));
        band.push((start, end));
    }
}
