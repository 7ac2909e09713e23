//! The lines of the tokens that have been shifted, with their indentation.

use crate::base::is_line_break;
use crate::base::platform::prelude::*;
use crate::scan::TokenList;

/// How far from an offset its line's start or end is looked for.
const LONGEST_LINE: usize = 512;
const TAB: usize = 8;

/// A line that has a token, and does not begin inside one.
#[derive(Clone, Copy)]
pub(super) struct Line {
    /// The index after the last token with a text before it. Layout may stand between that and `first`.
    pub boundary: usize,
    pub first: usize,
    /// The offset of its first token.
    pub offset: usize,
    pub indentation: usize,
}

/// The lines that begin with a token from `from` on. `next` is the offset of the token after them all.
pub(super) fn lines(text: &str, tokens: &TokenList, from: usize, next: usize) -> Vec<Line> {
    let own = (from..).zip(tokens.spans[from..].iter().map(|span| span.range()));
    let own = own.filter(|(_, span)| !span.is_empty()).chain([(tokens.len(), next..next)]);
    let mut end = tokens.spans[..from].last().map_or(0, |span| span.end as usize);
    let (mut lines, mut boundary) = (Vec::new(), from);
    for (first, span) in own {
        let gap = text.as_bytes().get(end..span.start).unwrap_or_default();
        if (first == 0 || gap.iter().copied().any(is_line_break))
            && let Some(indentation) = indentation(text, span.start)
        {
            lines.push(Line { boundary, first, offset: span.start, indentation });
        }
        (end, boundary) = (span.end, first + 1);
    }
    lines
}

/// Where the line that holds `offset` starts.
pub(super) fn start(text: &str, offset: usize) -> Option<usize> {
    let from = offset.saturating_sub(LONGEST_LINE);
    let last = text.as_bytes().get(from..offset)?.iter().copied().rposition(is_line_break);
    last.map(|last| from + last + 1).or((from == 0).then_some(0))
}

/// Where that line's text ends, if another line follows.
pub(super) fn end(text: &str, offset: usize) -> Option<usize> {
    let length = text
        .as_bytes()
        .get(offset..)?
        .iter()
        .copied()
        .take(LONGEST_LINE)
        .position(is_line_break)?;
    Some(offset + text.get(offset..offset + length)?.trim_end().len())
}

/// The offset of the next character that is no white space.
pub(super) fn next_text(text: &str, offset: usize) -> usize {
    text.len() - text.get(offset..).unwrap_or_default().trim_start().len()
}

pub(super) fn indentation(text: &str, offset: usize) -> Option<usize> {
    let blanks = text.as_bytes()[start(text, offset)?..].iter().take(LONGEST_LINE);
    let width = |byte: &u8| match byte {
        b' ' => Some(1),
        b'\t' => Some(TAB),
        _ => None,
    };
    Some(blanks.map_while(width).sum())
}

/// That of the line in which a construct began, given its first token.
pub(super) fn indentation_of(text: &str, tokens: &TokenList, first: usize) -> Option<usize> {
    let span = tokens.spans.get(first..)?.iter().take(8).find(|span| span.start < span.end)?;
    indentation(text, span.start as usize)
}
