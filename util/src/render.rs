//! Renders excerpts that were cut out of their lines, for the runtime's errors and the compiler's.
//!
//! The renderer counts a column from the start of the excerpt that it is given. So an excerpt's
//! path carries the true place and then a noncharacter, and what is put after that is dropped.

use alloc::string::String;
use alloc::vec::Vec;

use annotate_snippets::{Group, Renderer};

const END_OF_PLACE: char = '\u{fdd0}';
/// Wider than any excerpt, so that the renderer does not cut it again.
const WIDTH: usize = 480;

/// The path to give an excerpt that [`render`] will draw.
pub fn place(file: &str, line: usize, column: usize) -> String {
    format!("{file}:{line}:{column}{END_OF_PLACE}")
}

/// Draws one message with its excerpts.
pub fn render(group: Group<'_>, color: bool) -> String {
    let renderer = if color { Renderer::styled() } else { Renderer::plain() };
    let drawn = renderer.term_width(WIDTH).render(&[group]);
    Vec::from_iter(drawn.lines().filter_map(|line| line.split(END_OF_PLACE).next())).join("\n")
}
