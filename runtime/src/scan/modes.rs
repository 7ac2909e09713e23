//! The stack of modes at a cursor, and the log of which modes held where.

use super::Cursor;
use crate::base::platform::prelude::*;
use crate::base::{Cut, Movable, Rare, StackId, Stacks, Tail};
use crate::image::{Image, ModeAction, ModeId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Modes {
    pub top: ModeId,
    below: StackId,
}

/// Which modes held where, so that trivia can be scanned again. Most grammars have one mode, and no entries.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModeLog(Rare<Entries>);

#[derive(Clone, Debug, Default)]
struct Entries {
    stacks: Stacks<ModeId>,
    /// The modes from each offset on, where they differ from those before.
    changes: Vec<(usize, Modes)>,
    /// In a document, the changes go on here.
    tail: Rare<Tail<(usize, Modes)>>,
}

impl Movable for (usize, Modes) {
    fn moved(self, by: Cut) -> Self {
        ((self.0 as u32).wrapping_add(by.offset) as usize, self.1)
    }
}

impl Modes {
    pub(super) fn only(top: ModeId) -> Self {
        Self { top, below: StackId::default() }
    }

    pub(super) fn after(self, action: ModeAction, image: &Image, log: &mut ModeLog) -> Self {
        match action {
            ModeAction::Stay => self,
            ModeAction::Push(top) => {
                Self { top, below: log.entries().stacks.push(self.below, self.top) }
            }
            ModeAction::Switch(top) => Self { top, ..self },
            ModeAction::Pop => log
                .entries()
                .stacks
                .pop(self.below)
                .map_or(self, |(below, top)| Self { top, below }),
            ModeAction::Chain(_) | ModeAction::More(_) => {
                image.changes(&action).iter().fold(self, |modes, &one| modes.after(one, image, log))
            }
        }
    }
}

impl ModeLog {
    #[inline(always)]
    pub fn starting_in(mode: ModeId) -> Self {
        let entries = || Entries { changes: vec![(0, Modes::only(mode))], ..Entries::default() };
        Self((mode != ModeId(0)).then(|| Box::new(entries())).into())
    }

    fn entries(&mut self) -> &mut Entries {
        self.0.get_or_insert_default()
    }

    #[inline]
    pub(super) fn at(&self, offset: usize) -> Modes {
        self.0.as_ref().map_or_else(Modes::default, |entries| entries.at(offset))
    }

    /// The modes under `modes`, from the top down.
    pub(super) fn below(&self, modes: Modes) -> impl Iterator<Item = ModeId> {
        self.0.iter().flat_map(move |entries| entries.stacks.entries(modes.below))
    }

    /// Drops what only a tree needs.
    pub fn forget(&mut self, cursor: Cursor) {
        self.reached(Cursor { offset: 0, ..cursor });
    }

    /// Notes that scanning has reached `cursor`, perhaps by going back.
    pub fn reached(&mut self, cursor: Cursor) {
        if self.0.is_none() && cursor.modes == Modes::default() {
            return;
        }
        let changes = &mut self.entries().changes;
        while changes.pop_if(|change| change.0 >= cursor.offset).is_some() {}
        if changes.last().map_or_else(Modes::default, |change| change.1) != cursor.modes {
            changes.push((cursor.offset, cursor.modes));
        }
    }
}

impl Entries {
    fn at(&self, offset: usize) -> Modes {
        if let Some(tail) = &*self.tail
            && let Some(last) = tail.partition_point(|change| change.0 <= offset).checked_sub(1)
        {
            return tail.get(last).map_or_else(Modes::default, |change| change.1);
        }
        let known = self.changes.partition_point(|change| change.0 <= offset);
        known.checked_sub(1).map_or_else(Modes::default, |index| self.changes[index].1)
    }
}

/// What a document does to its log, as `tree/splice.rs` does it to the tokens.
impl ModeLog {
    /// Has the head end with the last change up to `offset`.
    pub fn cut_at(&mut self, offset: usize) {
        let Entries { changes, tail, .. } = self.entries();
        let tail = tail.get_or_insert_default();
        let known = changes.partition_point(|change| change.0 <= offset);
        let len = known + tail.partition_point(|change| change.0 <= offset);
        tail.resize_head(changes, len);
    }

    /// Lends the head to a lexer's log, or takes it back.
    pub fn swap_head(&mut self, other: &mut Self) {
        let (own, other) = (self.entries(), other.entries());
        core::mem::swap(&mut own.stacks, &mut other.stacks);
        core::mem::swap(&mut own.changes, &mut other.changes);
    }

    /// Drops the head's changes after `offset`.
    pub fn truncate(&mut self, offset: usize) {
        let changes = &mut self.entries().changes;
        changes.truncate(changes.partition_point(|change| change.0 <= offset));
    }

    /// Drops the tail's changes up to `offset`, and counts the others from a new origin.
    pub fn splice(&mut self, offset: usize, origin: Cut) {
        let tail = self.entries().tail.get_or_insert_default();
        tail.discard(tail.partition_point(|change| change.0 <= offset));
        tail.origin = origin;
    }

    pub fn trim(&mut self) {
        let Entries { changes, tail, .. } = self.entries();
        tail.iter_mut().for_each(|tail| tail.trim(changes));
    }

    /// A log that has nothing yet, and knows the stacks that this one does.
    pub fn only_stacks(&self) -> Self {
        let entries = |own: &Entries| Entries { stacks: own.stacks.clone(), ..Entries::default() };
        Self(self.0.as_deref().map(entries).map(Box::new).into())
    }

    pub fn mode_at(&self, offset: usize) -> ModeId {
        self.at(offset).top
    }

    /// How many stacks of modes there have been.
    pub fn stack_count(&self) -> usize {
        self.0.as_ref().map_or(0, |entries| entries.stacks.count())
    }
}
