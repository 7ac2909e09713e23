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

/// As [`grammar`], but the lines of an item with a syntax error stay as they are.
pub fn around_errors(notation: Notation, text: &str) -> String {
    let Some(tree) = notation.parser().map(|parser| parser.parse(text)) else { return text.into() };
    if tree.errors().is_empty() {
        return grammar(notation, text).unwrap_or_else(|| text.into());
    }
    let line_start = |at: usize| text[..at].rfind('\n').map_or(0, |before| before + 1);
    let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |rest| at + rest + 1);
    let broken = tree.root().children().filter(|item| item.has_error()).map(|item| item.span());
    let (mut laid_out, mut done) = (String::new(), 0);
    for span in broken.chain(std::iter::once(text.len()..text.len())) {
        let start = if span.start == text.len() { span.start } else { line_start(span.start) };
        let (start, end) = (start.max(done), line_end(span.end).max(done));
        // The blank lines on both sides set the sound items off from the broken ones.
        let sound = &text[done..start];
        let first = line_start(start - sound.trim_start().len()).max(done);
        let last = line_end(done + sound.trim_end().len()).clamp(first, start);
        let middle = &text[first..last];
        let items = grammar(notation, middle).filter(|_| !middle.trim().is_empty());
        laid_out.extend([&text[done..first], items.as_deref().unwrap_or(middle), &text[last..end]]);
        done = end;
    }
    laid_out
}

fn width(text: &str) -> usize {
    unicode_width::UnicodeWidthStr::width(text)
}
