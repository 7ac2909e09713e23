//! Arrays that can be changed in the middle without touching the rest.
//!
//! Such an array is a plain vector, its *head*, and a [`Tail`]. They meet where the last change was
//! made. The tail is stored backwards, and the numbers in it are counted from the end, so it stays as
//! it is when the head grows or shrinks.
//!
//! ```text
//! offsets          0  4  9 │ 12 17      the text has 20 bytes
//! stored      head 0  4  9   tail -3 -8
//! 2 bytes more     0  4  9 │ 14 19      only the end has changed, to 22
//! ```

use core::ops::{Add, Sub};

use super::Span;
use crate::base::platform::prelude::*;

/// A place in a parse, as the numbers of bytes, tokens and nodes before it. Its arithmetic wraps, so
/// it can also be the distance from one place to another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cut {
    pub offset: u32,
    pub token: u32,
    pub node: u32,
}

/// What holds offsets, or indices of tokens or nodes.
pub(crate) trait Movable: Copy {
    fn moved(self, by: Cut) -> Self;
}

/// The items of an array after its head.
#[derive(Clone, Debug)]
pub(crate) struct Tail<T> {
    stored: Vec<T>,
    /// What the numbers in the items are counted from.
    pub origin: Cut,
}

impl Cut {
    #[inline]
    fn zip(self, other: Self, join: fn(u32, u32) -> u32) -> Self {
        Self {
            offset: join(self.offset, other.offset),
            token: join(self.token, other.token),
            node: join(self.node, other.node),
        }
    }
}

impl Add for Cut {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip(other, u32::wrapping_add)
    }
}

impl Sub for Cut {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, u32::wrapping_sub)
    }
}

impl Movable for Span {
    #[inline]
    fn moved(self, by: Cut) -> Self {
        Self { start: self.start.wrapping_add(by.offset), end: self.end.wrapping_add(by.offset) }
    }
}

impl<T> Default for Tail<T> {
    fn default() -> Self {
        Self { stored: Vec::new(), origin: Cut::default() }
    }
}

impl<T: Movable> Tail<T> {
    /// The items as they are stored: the last first, and counted from the origin.
    #[inline]
    pub fn stored(&self) -> &[T] {
        &self.stored
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.stored.len()
    }

    /// The item with this many between it and the head.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        let index = self.len().wrapping_sub(index).wrapping_sub(1);
        Some(self.stored.get(index)?.moved(self.origin))
    }

    /// How many items come before the first for which `is_before` fails.
    pub fn partition_point(&self, is_before: impl Fn(T) -> bool) -> usize {
        self.len() - self.stored.partition_point(|item| !is_before(item.moved(self.origin)))
    }

    pub fn set(&mut self, index: usize, item: T) {
        let index = self.len() - 1 - index;
        self.stored[index] = item.moved(Cut::default() - self.origin);
    }

    /// Removes the first `count` items.
    pub fn discard(&mut self, count: usize) {
        self.stored.truncate(self.len() - count);
    }

    /// Moves items from or to the head, until that has `len`.
    pub fn resize_head(&mut self, head: &mut Vec<T>, len: usize) {
        if let Some(count) = len.checked_sub(head.len()) {
            let (first, by) = (self.len() - count, self.origin);
            make_room(head, count);
            head.extend(self.stored[first..].iter().rev().map(|item| item.moved(by)));
            self.stored.truncate(first);
        } else {
            let by = Cut::default() - self.origin;
            make_room(&mut self.stored, head.len() - len);
            self.stored.extend(head[len..].iter().rev().map(|item| item.moved(by)));
            head.truncate(len);
        }
    }

    /// Gives back the room that this and its head no longer need.
    pub fn trim(&mut self, head: &mut Vec<T>) {
        trim(head);
        trim(&mut self.stored);
    }
}

/// The room that a vector of `len` items may have to spare. Doubling would waste too much, since the
/// items move between two vectors.
fn spare(len: usize) -> usize {
    len / 32 + 256
}

/// Makes room for `count` more items, and for few beyond those.
pub(crate) fn make_room<T>(items: &mut Vec<T>, count: usize) {
    if items.capacity() - items.len() < count {
        items.reserve_exact(count + spare(items.len()));
    }
}

/// Shrinks a vector that has much more room than [`make_room`] leaves.
pub(crate) fn trim<T>(items: &mut Vec<T>) {
    let spare = spare(items.len());
    if items.capacity() - items.len() > 4 * spare {
        items.shrink_to(items.len() + 2 * spare);
    }
}

/// The first of `0..len` for which `is_before` fails, which it does for all after that too.
#[inline]
pub(crate) fn partition_point(len: u32, is_before: impl Fn(u32) -> bool) -> u32 {
    let (mut first, mut count) = (0, len);
    while count > 1 {
        let middle = first + count / 2;
        first = core::hint::select_unpredictable(is_before(middle), middle, first);
        count -= count / 2;
    }
    first + u32::from(count == 1 && is_before(first))
}
