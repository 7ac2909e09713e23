//! Escapes, and sets of characters.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

pub(super) type Set = ClassUnicode;

/// The code points of a literal's inside, with the escapes that C, Go and Coco/R know undone.
/// Gives nothing if a backslash starts none of them.
pub(super) fn unescape(text: &str) -> Option<Vec<u32>> {
    let mut codes = Vec::new();
    let mut chars = text.chars();
    while let Some(c) = chars.next() {
        if c != '\\' {
            codes.push(c.into());
            continue;
        }
        let rest = chars.as_str();
        let (skip, radix, lengths) = match chars.next()? {
            '0'..='7' => (0, 8, 1..=3),
            'x' => (1, 16, 1..=4),
            'u' => (1, 16, 4..=4),
            'U' => (1, 16, 8..=8),
            other => {
                codes.push(b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[r#"abfnrtv\'"?"#.find(other)?].into());
                continue;
            }
        };
        let rest = &rest[skip..];
        let length = rest.chars().take(*lengths.end()).take_while(|c| c.is_digit(radix)).count();
        codes.push(u32::from_str_radix(&rest[..length], radix).ok()?);
        lengths.contains(&length).then_some(())?;
        chars = rest[length..].chars();
    }
    Some(codes)
}

pub(super) fn codes(text: &str) -> Vec<u32> {
    text.chars().map(u32::from).collect()
}

/// A literal without its quotes.
pub(super) fn inside(literal: &str) -> &str {
    let mut chars = literal.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}

/// The characters from `first` to `last`. Surrogates, which specifications like to list, are none.
pub(super) fn range(first: u32, last: u32) -> Set {
    let first = char::from_u32(first).or((first < 0xE000).then_some('\u{E000}'));
    let last = char::from_u32(last).unwrap_or(if last < 0xE000 { '\u{D7FF}' } else { char::MAX });
    Set::new(first.filter(|&first| first <= last).map(|first| ClassUnicodeRange::new(first, last)))
}

pub(super) fn any() -> Set {
    range(0, u32::MAX)
}

pub(super) fn set_of(text: &str) -> Set {
    Set::new(text.chars().map(|c| ClassUnicodeRange::new(c, c)))
}

/// All characters but those of `text`.
pub(super) fn others(text: &str) -> Set {
    let mut set = set_of(text);
    set.negate();
    set
}

pub(super) fn contains(set: &Set, character: char) -> bool {
    set.iter().any(|range| (range.start()..=range.end()).contains(&character))
}

/// The one character of a set that has no other.
pub(super) fn only(set: &Set) -> Option<char> {
    match set.ranges() {
        [only] if only.start() == only.end() => Some(only.start()),
        _ => None,
    }
}

/// `set` in both cases. ASCII and the rest keep apart, as they do under `%ignorecase`.
pub(super) fn fold(set: &Set) -> Set {
    let mut folded = Set::empty();
    for side in [range(0, 0x7F), range(0x80, u32::MAX)] {
        let mut part = set.clone();
        part.intersect(&side);
        part.case_fold_simple();
        part.intersect(&side);
        folded.union(&part);
    }
    folded
}

/// A regex for one character of a set that is not empty.
pub(super) fn regex(set: &Set) -> String {
    if let Some(only) = only(set) {
        return escaped(only, r"\/.+*?()|[]{}^$");
    }
    let mut others = any();
    others.difference(set);
    let (mut text, listed) = match others.ranges().len() {
        0 => return "(?s:.)".into(),
        count if count < set.ranges().len() => ("[^".to_owned(), &others),
        _ => ("[".to_owned(), set),
    };
    for range in listed.iter() {
        let [first, last] = [range.start(), range.end()].map(|c| escaped(c, r"\/[]^-&~"));
        text += &match range.len() {
            1 => first,
            2 => first + &last,
            _ => format!("{first}-{last}"),
        };
    }
    text + "]"
}

fn escaped(c: char, special: &str) -> String {
    match c {
        _ if special.contains(c) => format!("\\{c}"),
        ' '..='~' => c.into(),
        '\n' | '\r' | '\t' => c.escape_default().to_string(),
        _ => format!("\\u{{{:X}}}", u32::from(c)),
    }
}
