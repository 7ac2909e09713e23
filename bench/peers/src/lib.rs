//! The parsers that xebnf is measured against, each in its best ordinary form.
//!
//! Nothing here depends on xebnf, so an edit to xebnf rebuilds none of it. The first parser of each
//! language limits nesting, and so shields the others from input that would overflow their stacks.

pub mod arithmetic;
mod contender;
mod editor;
mod flat;
pub mod highlight;
pub mod json;
pub mod lua;
pub mod python;
mod scan;
pub mod tree_sitter;

pub use contender::{Contender, Product, Tally, Work};
pub use editor::Editor;
