//! Gives the text that a literal stands for.

use xebnf::Node;

use crate::base::source::{FileId, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::written;

/// The text between a `LITERAL`'s quotes, with its escapes undone.
pub(super) fn value(token: Node<'_>, file: FileId, faults: &mut Vec<Fault>) -> String {
    let text = token.text();
    let mut rest = &text[1..text.len() - 1];
    let mut value = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        value.push_str(&rest[..at]);
        rest = &rest[at..];
        let (c, length) = escape(rest);
        let Some(c) = c else {
            let start = token.span().end - 1 - rest.len();
            faults
                .push(written::bad_escape(Span::new(file, start..start + length), &rest[..length]));
            break;
        };
        value.push(c);
        rest = &rest[length..];
    }
    value + rest
}

/// The character that the escape at the start of `text` means, if any, and the escape's length.
fn escape(text: &str) -> (Option<char>, usize) {
    let digits = |from: usize, most: usize| {
        let count = text[from..].bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
        let number = u32::from_str_radix(&text[from..from + count], 16).ok();
        (number.and_then(char::from_u32), from + count)
    };
    match text[1..].chars().next() {
        Some('n') => (Some('\n'), 2),
        Some('r') => (Some('\r'), 2),
        Some('t') => (Some('\t'), 2),
        Some('0') => (Some('\0'), 2),
        Some(c @ ('\\' | '"' | '\'')) => (Some(c), 2),
        Some('x') => {
            let (c, end) = digits(2, 2);
            (c.filter(|_| end == 4), end)
        }
        Some('u') if text[2..].starts_with('{') => match digits(3, 8) {
            (c, end) if text[end..].starts_with('}') => (c, end + 1),
            (_, end) => (None, end),
        },
        other => (None, 1 + other.map_or(0, char::len_utf8)),
    }
}
