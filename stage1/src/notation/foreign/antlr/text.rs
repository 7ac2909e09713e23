//! Reads ANTLR's literals and sets of characters.

use regex_syntax::hir::{Class, HirKind};
use xebnf::Node;

use super::super::characters::{self, Set, inside};
use super::super::expression::Shape;
use super::super::{Read, Reader, parts};
use crate::diagnostic::catalogue::foreign as catalogue;

/// What a backslash or a plain character stands for.
enum Member {
    Code(u32),
    Hyphen,
    Property(Set),
}

/// A `text`: a literal or a range. One with a surrogate is an empty set, since no text has any.
pub(super) fn literal(reader: &Reader<'_>, node: Node<'_>) -> Read<Shape> {
    let span = reader.span(node);
    let codes = |token: Node<'_>| -> Read<Vec<u32>> {
        let code = |member| match member {
            Member::Code(code) => Ok(code),
            Member::Hyphen => Ok('-'.into()),
            Member::Property(_) => Err(catalogue::bad_antlr_escape(span).into()),
        };
        members(reader, token)?.into_iter().map(code).collect()
    };
    let tokens = parts(node);
    let first = codes(tokens[0])?;
    if let Some(&last) = tokens.get(2) {
        return match (&first[..], &codes(last)?[..]) {
            (&[first], &[last]) if first <= last => {
                Ok(Shape::Chars(characters::range(first, last)))
            }
            _ => Err(catalogue::bad_range(span).into()),
        };
    }
    match first.into_iter().map(char::from_u32).collect::<Option<String>>() {
        Some(text) if text.is_empty() => Err(catalogue::empty_set(span).into()),
        text => Ok(text.map_or(Shape::Chars(Set::empty()), Shape::Text)),
    }
}

/// A `SET`. A hyphen at either end is itself.
pub(super) fn set(reader: &Reader<'_>, token: Node<'_>) -> Read<Set> {
    let (members, mut ranges) = (members(reader, token)?, Vec::new());
    let code = |member: &Member| if let Member::Code(code) = *member { code } else { '-'.into() };
    let mut rest = &members[..];
    while let [first, after @ ..] = rest {
        rest = match (first, after) {
            (Member::Property(set), _) => {
                ranges.extend(set.iter());
                after
            }
            (_, [Member::Hyphen, last, after @ ..]) => {
                if code(last) < code(first) || matches!(last, Member::Property(_)) {
                    return Err(catalogue::bad_range(reader.span(token)).into());
                }
                ranges.extend(characters::range(code(first), code(last)).iter());
                after
            }
            _ => {
                ranges.extend(characters::range(code(first), code(first)).iter());
                after
            }
        };
    }
    Ok(Set::new(ranges))
}

fn members(reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<Member>> {
    let (mut chars, mut members, span) =
        (inside(token.text()).chars(), Vec::new(), reader.span(token));
    while let Some(c) = chars.next() {
        let escape = if c == '\\' { chars.next() } else { None };
        let rest = chars.as_str();
        let braced = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let (member, rest) = match escape {
            None if c == '-' => (Some(Member::Hyphen), rest),
            None => (Some(Member::Code(c.into())), rest),
            Some('u') => {
                let (digits, rest) = braced.or(rest.split_at_checked(4)).unwrap_or_default();
                let code =
                    u32::from_str_radix(digits, 16).ok().filter(|&code| code <= char::MAX.into());
                (code.map(Member::Code), rest)
            }
            Some(letter @ ('p' | 'P')) => {
                let (name, rest) = braced.unwrap_or_default();
                let mut set =
                    property(name).ok_or_else(|| catalogue::unknown_property(name, span))?;
                if letter == 'P' {
                    set.negate();
                }
                (Some(Member::Property(set)), rest)
            }
            Some(sign) if sign.is_ascii_punctuation() => (Some(Member::Code(sign.into())), rest),
            Some(letter) => {
                ("nrtbf".find(letter).map(|at| Member::Code(b"\n\r\t\x08\x0c"[at].into())), rest)
            }
        };
        members.push(member.ok_or_else(|| catalogue::bad_antlr_escape(span))?);
        chars = rest.chars();
    }
    Ok(members)
}

/// ANTLR adds a few names to Unicode's.
fn property(name: &str) -> Option<Set> {
    let class = match &*name.to_lowercase() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".into(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".into(),
        "emojipresentation=text" => r"\P{Emoji}".into(),
        "emojirk" => r"[\p{Regional_Indicator}*#0-9\u{a9}\u{ae}\u{2122}\u{3030}\u{303d}]".into(),
        "emojinrk" => {
            r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9\u{a9}\u{ae}\u{2122}\u{3030}\u{303d}]]".into()
        }
        "cs" | "surrogate" => return Some(Set::empty()),
        _ => format!(r"\p{{{name}}}"),
    };
    match regex_syntax::parse(&class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Literal(only) => Some(characters::set_of(str::from_utf8(&only.0).ok()?)),
        _ => None,
    }
}
