//! What any tree shows by itself, whatever its grammar.

mod colours;
mod folding;
mod outline;
mod selection;

pub(crate) use colours::{Colour, Coloured, encode, flatten, guess, legend};
pub(crate) use folding::folds;
pub(crate) use outline::{Entry, flat, nested};
pub(crate) use selection::selection;

/// The deepest that an answer nests. Readers of JSON recurse, and many stop at 128 levels.
const MOST_DEPTH: usize = 48;

pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}
