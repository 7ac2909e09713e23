//! What every parser does that follows the edits of a text.

use std::any::Any;
use std::ops::Range;

/// A text with its tree.
pub trait Editor: Any {
    /// Replaces some bytes and brings the tree up to date. Then it finds the node at the start of the
    /// range, and that node's parent. `time` must be called once, with all the work that counts.
    fn edit(&mut self, range: Range<usize>, new: &str, time: &mut dyn FnMut(&mut dyn FnMut()));

    /// Whether the text has an error.
    fn has_error(&self) -> bool;
}
