//! What the runtime takes from `std`, and its stand-ins on a target without an operating system.
//!
//! The crate is `no_std` on every target, and only this module can name `std`. So any build proves
//! that the other modules do without it.

#[cfg(target_os = "none")]
pub use bare::*;
#[cfg(not(target_os = "none"))]
pub use hosted::*;

/// The part of the standard prelude that comes from `alloc`.
pub(crate) mod prelude {
    pub(crate) use alloc::borrow::ToOwned;
    pub(crate) use alloc::boxed::Box;
    pub(crate) use alloc::string::{String, ToString};
    pub(crate) use alloc::vec::Vec;
}

#[cfg(not(target_os = "none"))]
mod hosted {
    extern crate std;

    pub(crate) use std::collections::hash_map;
    pub(crate) use std::io;
    pub use std::sync::OnceLock;
    use std::sync::{MutexGuard, PoisonError};

    pub(crate) use rustc_hash::{FxHashMap, FxHashSet};

    /// A lock that a panic does not poison. It only ever guards a cache.
    #[derive(Default)]
    pub(crate) struct Mutex<T>(std::sync::Mutex<T>);

    impl<T> Mutex<T> {
        pub fn new(value: T) -> Self {
            Self(value.into())
        }

        pub fn lock(&self) -> MutexGuard<'_, T> {
            self.0.lock().unwrap_or_else(PoisonError::into_inner)
        }
    }
}

#[cfg(target_os = "none")]
mod bare {
    pub(crate) use hashbrown::hash_map;
    pub(crate) use spin::Mutex;

    pub(crate) type FxHashMap<K, V> = hashbrown::HashMap<K, V, rustc_hash::FxBuildHasher>;
    pub(crate) type FxHashSet<T> = hashbrown::HashSet<T, rustc_hash::FxBuildHasher>;

    /// A value that is made at its first use.
    #[derive(Debug)]
    pub struct OnceLock<T>(spin::Once<T>);

    impl<T> OnceLock<T> {
        /// A cell without a value.
        pub const fn new() -> Self {
            Self(spin::Once::new())
        }

        /// The value, if it has been made.
        pub fn get(&self) -> Option<&T> {
            self.0.get()
        }

        /// The value, which `make` gives if nobody has asked before.
        pub fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
            self.0.call_once(make)
        }
    }

    impl<T> Default for OnceLock<T> {
        fn default() -> Self {
            Self::new()
        }
    }

    impl<T: Clone> Clone for OnceLock<T> {
        fn clone(&self) -> Self {
            Self(self.get().cloned().map_or_else(spin::Once::new, spin::Once::initialized))
        }
    }
}
