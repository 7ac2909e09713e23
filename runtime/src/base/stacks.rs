//! Stacks that are never changed, so that a copy of an id is a copy of the stack.

use core::hash::Hash;

use crate::base::Rare;
use crate::base::platform::{FxHashMap, prelude::*};

/// A stack in [`Stacks`]. Equal stacks have equal ids; the default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StackId(u32);

/// Boxed at the first push, which most grammars never make.
#[derive(Clone, Debug)]
pub(crate) struct Stacks<T>(Rare<Tops<T>>);

#[derive(Clone, Debug)]
struct Tops<T> {
    entries: Vec<(StackId, T)>,
    ids: FxHashMap<(StackId, T), StackId>,
}

impl<T> Default for Stacks<T> {
    fn default() -> Self {
        Self(Rare::NONE)
    }
}

impl<T: Copy + Eq + Hash> Stacks<T> {
    pub fn push(&mut self, below: StackId, top: T) -> StackId {
        let empty = || Box::new(Tops { entries: Vec::new(), ids: FxHashMap::default() });
        let Tops { entries, ids } = &mut **self.0.get_or_insert_with(empty);
        *ids.entry((below, top)).or_insert_with(|| {
            entries.push((below, top));
            StackId(entries.len() as u32)
        })
    }

    /// How many stacks there have been.
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(0, |tops| tops.entries.len())
    }

    /// A stack's entries, from the top down.
    pub fn entries(&self, stack: StackId) -> impl Iterator<Item = T> {
        core::iter::successors(self.pop(stack), |&(rest, _)| self.pop(rest)).map(|entry| entry.1)
    }

    /// The rest of a stack, and its top.
    pub fn pop(&self, stack: StackId) -> Option<(StackId, T)> {
        self.0.as_ref()?.entries.get((stack.0 as usize).wrapping_sub(1)).copied()
    }
}
