//! Reads the literals and classes of a specification.
//!
//! Neither standard has escapes, but many grammars use C's all the same. A file is taken at the
//! standard's word as soon as it shows that it keeps to it: by a `#xN`, or by a backslash that can't
//! be an escape.

use xebnf::{Node, Tree};

use super::super::characters::{self, Set, inside};
use super::super::{Read, Reader};
use crate::diagnostic::catalogue::foreign as catalogue;

#[derive(Clone, Copy)]
pub(super) struct Literals {
    has_escapes: bool,
}

impl Literals {
    pub fn of(reader: &mut Reader<'_>, tree: &Tree<'_>) -> Self {
        let is_strict = tree.leaves().any(|leaf| match (leaf.name(), leaf.text()) {
            ("CHARACTER", _) => true,
            ("CLASS", class) => {
                class.contains("#x") || members(&without_shorthands(inside(class)), true).is_none()
            }
            ("LITERAL", text) => {
                !text.starts_with('`') && characters::unescape(inside(text)).is_none()
            }
            _ => false,
        });
        let mut texts = tree.leaves().filter(|leaf| matches!(leaf.name(), "CLASS" | "LITERAL"));
        if let Some(first) = texts.find(|leaf| leaf.text().contains('\\')) {
            reader.guesses.push(catalogue::guessed_escapes(!is_strict, reader.place(first.span())));
        }
        Self { has_escapes: !is_strict }
    }

    pub fn codes(self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        let text = token.text();
        if let Some(digits) = text.strip_prefix("#x") {
            let code = u32::from_str_radix(digits, 16);
            return Ok(vec![code.map_err(|_| catalogue::no_character(reader.span(token)))?]);
        }
        let escaped = match text {
            // Wirth doubles a quote inside a literal.
            r#""""""# | "''''" | r#""\"""# | r"'\''" => Some(characters::codes(&text[..1])),
            _ if self.has_escapes && !text.starts_with('`') => characters::unescape(inside(text)),
            _ => None,
        };
        Ok(escaped.unwrap_or_else(|| characters::codes(inside(text))))
    }

    pub fn class(self, reader: &Reader<'_>, token: Node<'_>) -> Read<Set> {
        let text = inside(token.text());
        let text = &if self.has_escapes { without_shorthands(text) } else { text.into() };
        let negated = text.strip_prefix('^').filter(|rest| !rest.is_empty());
        let members = members(negated.unwrap_or(text), self.has_escapes);
        let members = members.ok_or_else(|| catalogue::no_character(reader.span(token)))?;
        let (mut ranges, mut rest) = (Vec::new(), &members[..]);
        while let [(first, _), after @ ..] = rest {
            let (last, after) = match after {
                [(_, true), (last, _), after @ ..] => (last, after),
                _ => (first, after),
            };
            if last < first {
                return Err(catalogue::bad_range(reader.span(token)).into());
            }
            ranges.extend(characters::range(*first, *last).iter());
            rest = after;
        }
        let listed = Set::new(ranges);
        if negated.is_none() {
            return Ok(listed);
        }
        let mut others = characters::any();
        others.difference(&listed);
        Ok(others)
    }
}

/// A class's text with `\d`, `\s` and `\w` written out.
fn without_shorthands(text: &str) -> String {
    let written = |part: &str| {
        part.replace(r"\d", "0-9").replace(r"\s", r"\t-\r ").replace(r"\w", "0-9A-Za-z_")
    };
    Vec::from_iter(text.split(r"\\").map(written)).join(r"\\")
}

/// Each code point in a class, and whether it is a bare hyphen.
fn members(mut text: &str, has_escapes: bool) -> Option<Vec<(u32, bool)>> {
    let mut members = Vec::new();
    while let Some(c) = text.chars().next() {
        let hex = |from: usize, most| {
            text.bytes().skip(from).take(most).take_while(u8::is_ascii_hexdigit).count()
        };
        let (code, length) = match text.as_bytes() {
            [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                let end = 2 + hex(2, usize::MAX);
                (u32::from_str_radix(&text[2..end], 16).ok()?, end)
            }
            [b'\\', next, ..] if has_escapes && next.is_ascii_punctuation() => ((*next).into(), 2),
            [b'\\', next @ ..] if has_escapes => {
                let length = match next.first()? {
                    b'u' => 2 + hex(2, 4),
                    b'x' => 2 + hex(2, 2),
                    _ => 2,
                };
                (*characters::unescape(text.get(..length)?)?.first()?, length)
            }
            _ => (c.into(), c.len_utf8()),
        };
        members.push((code, c == '-'));
        text = &text[length..];
    }
    Some(members)
}
