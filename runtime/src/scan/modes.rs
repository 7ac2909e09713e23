//! The stack of modes at a cursor, and the log of which modes held where.

use super::Cursor;
use crate::base::platform::prelude::*;
use crate::base::{StackId, Stacks};
use crate::image::{Image, ModeAction, ModeId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Modes {
    pub top: ModeId,
    below: StackId,
}

/// Which modes held where, so that trivia can be scanned again.
#[derive(Clone, Debug, Default)]
pub(crate) struct ModeLog {
    stacks: Stacks<ModeId>,
    /// The modes from each offset on, where they differ from those before.
    changes: Vec<(usize, Modes)>,
}

impl Modes {
    pub(super) fn only(top: ModeId) -> Self {
        Self { top, below: StackId::default() }
    }

    pub(super) fn after(self, action: ModeAction, image: &Image, log: &mut ModeLog) -> Self {
        match action {
            ModeAction::Stay => self,
            ModeAction::Push(top) => Self { top, below: log.stacks.push(self.below, self.top) },
            ModeAction::Switch(top) => Self { top, ..self },
            ModeAction::Pop => {
                log.stacks.pop(self.below).map_or(self, |(below, top)| Self { top, below })
            }
            ModeAction::Chain(_) | ModeAction::More(_) => {
                image.changes(&action).iter().fold(self, |modes, &one| modes.after(one, image, log))
            }
        }
    }
}

impl ModeLog {
    #[inline(always)]
    pub fn starting_in(mode: ModeId) -> Self {
        let changes = if mode == ModeId(0) { Vec::new() } else { vec![(0, Modes::only(mode))] };
        Self { stacks: Stacks::default(), changes }
    }

    pub(super) fn at(&self, offset: usize) -> Modes {
        let known = self.changes.partition_point(|change| change.0 <= offset);
        known.checked_sub(1).map_or_else(Modes::default, |index| self.changes[index].1)
    }

    /// The modes under `modes`, from the top down.
    pub(super) fn below(&self, modes: Modes) -> impl Iterator<Item = ModeId> {
        self.stacks.entries(modes.below)
    }

    /// Drops what only a tree needs.
    pub fn forget(&mut self, cursor: Cursor) {
        self.changes.clear();
        self.reached(Cursor { offset: 0, ..cursor });
    }

    /// Notes that scanning has reached `cursor`, perhaps by going back.
    pub fn reached(&mut self, cursor: Cursor) {
        while self.changes.last().is_some_and(|change| change.0 >= cursor.offset) {
            self.changes.pop();
        }
        if self.changes.last().map_or_else(Modes::default, |change| change.1) != cursor.modes {
            self.changes.push((cursor.offset, cursor.modes));
        }
    }
}
