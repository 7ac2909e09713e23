//! A checkpoint that a document keeps from one edit to the next.

use super::rewind::Checkpoint;
use crate::base::Cut;
use crate::base::platform::prelude::*;
use crate::engine::Frame;
use crate::tree::Boundary;

/// In a frame's token, it says that the frame begins with the one at the index in its node.
const INHERITED: u32 = u32::MAX;

/// A place after a token from which a parse can go on. Its *stretch* is the text since the one before.
#[derive(Clone)]
pub(crate) struct Waypoint {
    pub(super) checkpoint: Checkpoint,
    /// No byte from this offset on was read for its stretch.
    pub reach: usize,
    /// A later split has read tokens before it, so what follows depends on more than the state here.
    pub is_looked_past: bool,
}

impl Waypoint {
    /// The reach of a stretch with an error. Recovery reads text on both sides, and draws on budgets for
    /// the whole, so any edit may change what it does.
    pub const EVERYWHERE: usize = usize::MAX;

    pub fn offset(&self) -> usize {
        self.checkpoint.cursor.offset
    }

    /// The index of the next token.
    pub fn token(&self) -> usize {
        self.checkpoint.token
    }

    /// How many ambiguities have been found before it.
    pub fn ambiguities(&self) -> usize {
        self.checkpoint.ambiguities
    }

    pub fn cut(&self) -> Cut {
        let node = self.checkpoint.machine.nodes as u32;
        Cut { offset: self.offset() as u32, token: self.token() as u32, node }
    }

    fn frames(&self) -> &[Frame] {
        &self.checkpoint.machine.frames
    }

    fn starts(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        let (open, cut) = (self.frames().iter().filter(|frame| frame.is_construct()), self.cut());
        let open = open.map(|frame| (frame.token, frame.node));
        [(0, 0)].into_iter().chain(open).chain([(cut.token, cut.node)])
    }

    pub fn boundary(&self) -> Boundary {
        Boundary { cut: self.cut(), starts: Vec::from_iter(self.starts()) }
    }

    /// Whether the same text leads from here to the same nodes as from `other`. Constructs may have begun
    /// elsewhere, but those that began together must still do so: nothing else tells their nodes apart.
    pub fn is_like(&self, other: &Self) -> bool {
        let (own, theirs) = (&self.checkpoint, &other.checkpoint);
        let mut cursor = theirs.cursor;
        cursor.offset = own.cursor.offset;
        let placeless = |frame: &Frame| frame.placeless();
        fn together(it: &Waypoint) -> impl Iterator<Item = bool> {
            it.starts().zip(it.starts().skip(1)).map(|(one, next)| one == next)
        }
        (own.cursor, own.machine.address) == (cursor, theirs.machine.address)
            && self.frames().iter().map(placeless).eq(other.frames().iter().map(placeless))
            && together(self).eq(together(other))
    }

    /// Counts all its places from the waypoint before it, so that it holds wherever that one moves.
    pub fn count_from(&mut self, before: &Self) {
        let (from, mut index) = (before.cut(), 0);
        for frame in self.checkpoint.machine.frames.iter_mut().filter(|it| it.is_construct()) {
            if frame.token >= from.token && frame.node >= from.node {
                (frame.token, frame.node) = (frame.token - from.token, frame.node - from.node);
                continue;
            }
            let is_alike =
                |it: &Frame| it.is_construct() && (it.token, it.node) == (frame.token, frame.node);
            index += before.frames()[index..].iter().position(is_alike).unwrap_or(0);
            (frame.token, frame.node) = (INHERITED, index as u32);
        }
        self.combine(before, usize::wrapping_sub);
    }

    /// Undoes [`Self::count_from`].
    pub fn place_after(&mut self, before: &Self) {
        let from = before.cut();
        for frame in self.checkpoint.machine.frames.iter_mut().filter(|it| it.is_construct()) {
            (frame.token, frame.node) = match frame.token {
                INHERITED => before
                    .frames()
                    .get(frame.node as usize)
                    .map_or((0, 0), |it| (it.token, it.node)),
                token => (token + from.token, frame.node + from.node),
            };
        }
        self.combine(before, usize::wrapping_add);
    }

    fn combine(&mut self, before: &Self, with: fn(usize, usize) -> usize) {
        let (own, before) = (&mut self.checkpoint, &before.checkpoint);
        own.token = with(own.token, before.token);
        own.ambiguities = with(own.ambiguities, before.ambiguities);
        own.cursor.offset = with(own.cursor.offset, before.cursor.offset);
        (own.machine.shifted, own.machine.nodes) =
            (own.token, with(own.machine.nodes, before.machine.nodes));
        if self.reach != Self::EVERYWHERE {
            self.reach = with(self.reach, before.cursor.offset);
        }
    }
}
