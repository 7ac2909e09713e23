//! A box for a part that most parses and trees never need.

use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

use crate::base::platform::prelude::*;

/// An `Option<Box<T>>` whose contents are dropped out of line. Dropping an empty one then takes
/// a test and no call, which shows in the time for a small text.
#[derive(Clone, Debug)]
pub(crate) struct Rare<T>(ManuallyDrop<Option<Box<T>>>);

impl<T> Rare<T> {
    pub const NONE: Self = Self(ManuallyDrop::new(None));
}

impl<T> Default for Rare<T> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<T> From<Option<Box<T>>> for Rare<T> {
    fn from(part: Option<Box<T>>) -> Self {
        Self(ManuallyDrop::new(part))
    }
}

impl<T> Deref for Rare<T> {
    type Target = Option<Box<T>>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Rare<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T> Drop for Rare<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn clear<T>(part: &mut Option<Box<T>>) {
            *part = None;
        }
        if self.0.is_some() {
            clear(&mut self.0);
        }
    }
}
