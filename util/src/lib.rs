//! What xebnf's runtime and its compiler both need and neither owns. Nothing here is a promise to
//! any other crate.

#![no_std]

#[macro_use]
extern crate alloc;

pub mod prose;
#[cfg(feature = "draw")]
pub mod render;

/// Declares a typed index into a table.
#[macro_export]
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis $name:ident($repr:ty)) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub $repr);

        impl $name {
            /// The id of a table's entry. The table's limit keeps `index` in range.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as $repr)
            }

            /// The entry's place in its table.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
