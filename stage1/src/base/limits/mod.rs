//! The limits on a grammar that several passes keep to. `docs/notation.md` lists them all.

pub mod scanner;

/// The most bytes that one file may hold.
pub const MAX_FILE: usize = 16 << 20;
/// The most levels of brackets and postfix operators in a rule or pattern.
pub const MAX_NESTING: usize = 100;
/// The most arrays around a term of a description that keeps to [`MAX_NESTING`]: each level has room
/// for its bracket and for the seven operators that need none. Passes may recurse this deep.
pub const MAX_DEPTH: usize = 8 * (MAX_NESTING + 1);
/// The most elements that a grammar may have after expansion.
pub const MAX_ELEMENTS: u64 = 1_000_000;
