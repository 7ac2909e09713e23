//! Lays out a grammar in one of our two notations.
//!
//! Only white space changes. Where a rule's lines end is mostly the author's choice; spacing,
//! indentation and alignment are not. Each decision depends only on what the result also has, so
//! formatting twice gives the same text.

mod align;
mod lines;
mod words;

use xebnf_compiler::Notation;

/// Long rules are broken, and columns are not aligned, past this width.
const WIDTH: usize = 100;
const INDENT: usize = 4;

/// Takes and gives a text whose lines end in `\n`. Gives nothing if it has a syntax error.
pub fn grammar(notation: Notation, text: &str) -> Option<String> {
    let tree = notation.parser()?.parse(text).into_result().ok()?;
    let mut lines = lines::of(words::of(&tree));
    align::columns(&mut lines);
    Some(lines.iter().map(|line| format!("{line}\n")).collect())
}

fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}
