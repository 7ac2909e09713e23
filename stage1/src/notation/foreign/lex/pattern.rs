//! Reads a pattern of flex.
//!
//! flex matches bytes, and we match characters. So an escaped byte beyond ASCII stands for the characters
//! that begin with it in UTF-8, and one that could only go on with a character stands for nothing.

use regex_syntax::hir::{Class, HirKind};

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader};
use super::Pattern;
use crate::base::collections::Map;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{reading, scanners as catalogue};

/// Postfix operators in a row.
const MOST_MARKS: usize = 4;

/// By name, the text of each definition.
pub(super) type Definitions<'t> = Map<&'t str, &'t str>;

struct Parser<'r, 'a, 't> {
    reader: &'r mut Reader<'a>,
    definitions: &'r Definitions<'t>,
    rest: &'t str,
    span: Span,
    ignore_case: bool,
    dot_takes_all: bool,
    depth: usize,
}

/// A character as it is written.
#[derive(Clone, Copy)]
struct Unit {
    code: u32,
    is_byte: bool,
}

pub(super) fn read<'t>(
    reader: &mut Reader<'_>,
    (text, span): (&'t str, Span),
    definitions: &Definitions<'t>,
    ignore_case: bool,
) -> Read<Pattern> {
    // Only a definition that is the whole pattern can bring anchors or a context.
    let text = text
        .strip_prefix('{')
        .and_then(|it| definitions.get(it.strip_suffix('}')?))
        .unwrap_or(&text);
    let mut parser = Parser {
        reader,
        definitions,
        rest: text,
        span,
        ignore_case,
        dot_takes_all: false,
        depth: 0,
    };
    let line_start = parser.take("^");
    let body = parser.choice()?;
    let context = parser.take("/").then(|| parser.choice()).transpose()?;
    let line_end = parser.take("$");
    parser.end()?;
    Ok(Pattern { body, context, line_start, line_end })
}

/// `body` from the least to the most times.
pub(super) fn repeated(body: Expr, bounds: (u32, Option<u32>)) -> Expr {
    let (span, body) = (body.span, Box::new(body));
    let shape = match bounds {
        (0, Some(1)) => Shape::Repeat("Opt", body),
        (0, None) => Shape::Repeat("Many", body),
        (1, None) => Shape::Repeat("Some", body),
        (least, most) => Shape::Count(
            format!("{least},{}", most.map(|most| most.to_string()).unwrap_or_default()),
            body,
        ),
    };
    Expr { shape, span }
}

impl Parser<'_, '_, '_> {
    fn wrong<T>(&self, what: &str) -> Read<T> {
        Err(catalogue::bad_pattern(what, self.span).into())
    }

    fn take(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).inspect(|rest| self.rest = rest).is_some()
    }

    /// A comment may follow a definition.
    fn end(&self) -> Read<()> {
        match self.rest.chars().next().filter(|c| !c.is_whitespace()) {
            Some(c) => self.wrong(&format!("a `{c}` can't stand here")),
            None => Ok(()),
        }
    }

    fn choice(&mut self) -> Read<Expr> {
        let (mut arms, mut parts) = (Vec::new(), Vec::new());
        loop {
            let is_last = |c: char| c.is_whitespace() || "|)/".contains(c);
            if !self.rest.is_empty() && self.rest != "$" && !self.rest.starts_with(is_last) {
                parts.extend(Some(self.factor()?).filter(|part| !part.is_empty()));
                continue;
            }
            arms.push(Expr::joined(Shape::Sequence, std::mem::take(&mut parts), self.span));
            if !self.take("|") {
                return Ok(Expr::joined(Shape::Choice, arms, self.span));
            }
        }
    }

    fn factor(&mut self) -> Read<Expr> {
        self.reader.count(1, self.span)?;
        if self.depth >= MAX_NESTING {
            return Err(reading::too_deep(self.span).into());
        }
        let mut expr = Expr { shape: self.atom()?, span: self.span };
        for _ in 0..MOST_MARKS {
            let count = self
                .rest
                .strip_prefix('{')
                .and_then(|it| it.split_once('}'))
                .filter(|it| it.0.starts_with(|c: char| c.is_ascii_digit()));
            let bounds = match count {
                _ if self.take("*") => (0, None),
                _ if self.take("+") => (1, None),
                _ if self.take("?") => (0, Some(1)),
                Some((count, rest)) => {
                    let (least, most) = count.split_once(',').unwrap_or((count, count));
                    self.rest = rest;
                    match (least.parse(), most.parse().ok()) {
                        (Ok(least), bound) if most.is_empty() || bound >= Some(least) => {
                            (least, bound)
                        }
                        _ => return self.wrong(&format!("`{{{count}}}` is no count")),
                    }
                }
                None => return Ok(expr),
            };
            if !expr.is_empty() {
                expr = repeated(expr, bounds);
            }
        }
        Err(reading::too_deep(self.span).into())
    }

    fn atom(&mut self) -> Read<Shape> {
        if self.take("(") {
            return self.group();
        } else if self.take("{") {
            let Some((name, rest)) = self.rest.split_once('}') else {
                return self.wrong("a `{` is not closed");
            };
            let Some(text) = self.definitions.get(name) else {
                return self.wrong(&format!("`{name}` is not defined"));
            };
            (self.rest, self.depth) = (text, self.depth + 1);
            let inside = self.choice()?;
            self.end()?;
            (self.rest, self.depth) = (rest, self.depth - 1);
            return Ok(inside.shape);
        } else if self.rest.starts_with('[') {
            return self.classes();
        } else if self.take(".") {
            return Ok(Shape::Chars(characters::others(if self.dot_takes_all {
                ""
            } else {
                "\n"
            })));
        } else if self.rest.starts_with(['*', '+', '?']) {
            return self.wrong("there is nothing to repeat");
        }
        let (is_quoted, mut units) = (self.take("\""), Vec::new());
        while if is_quoted { !self.take("\"") } else { units.is_empty() } {
            units.push(self.unit()?);
        }
        let shape = |unit: Unit| match char::from_u32(unit.code)
            .filter(|c| c.is_ascii() || !unit.is_byte)
        {
            Some(c) if !self.ignore_case => Shape::Text(c.into()),
            Some(c) => Shape::Chars(characters::fold(&characters::set_of(&c.to_string()))),
            None => with_bytes(Set::empty(), characters::range(unit.code, unit.code)),
        };
        let parts = units.into_iter().map(|unit| Expr { shape: shape(unit), span: self.span });
        Ok(Expr::joined(Shape::Sequence, parts.collect(), self.span).shape)
    }

    fn group(&mut self) -> Read<Shape> {
        let outer = (self.ignore_case, self.dot_takes_all, self.depth);
        if let Some((flags, rest)) = self.rest.strip_prefix('?').and_then(|it| it.split_once(':')) {
            let (on, off) = flags.split_once('-').unwrap_or((flags, ""));
            if on.contains(|flag| !"is".contains(flag)) {
                return self.wrong("only the flags `i` and `s` are read");
            }
            let state = |flag, old| on.contains(flag) || old && !off.contains(flag);
            (self.ignore_case, self.dot_takes_all, self.rest) =
                (state('i', outer.0), state('s', outer.1), rest);
        }
        self.depth += 1;
        let inside = self.choice()?;
        (self.ignore_case, self.dot_takes_all, self.depth) = outer;
        if self.take(")") { Ok(inside.shape) } else { self.wrong("a `(` is not closed") }
    }

    /// A class, with those that `{-}` and `{+}` join to it.
    fn classes(&mut self) -> Read<Shape> {
        let mut sets = self.class()?;
        loop {
            let join = match () {
                () if self.take("{-}") => Set::difference,
                () if self.take("{+}") => Set::union,
                () => break,
            };
            sets.iter_mut().zip(self.class()?).for_each(|(set, other)| join(set, &other));
        }
        let [set, bytes] = sets;
        Ok(with_bytes(set, bytes))
    }

    /// Its characters, and its bytes beyond ASCII.
    fn class(&mut self) -> Read<[Set; 2]> {
        self.take("[");
        let (is_negated, mut set, mut bytes) = (self.take("^"), Set::empty(), Set::empty());
        let start = self.rest.len();
        while self.rest.len() == start || !self.take("]") {
            if let Some((named, rest)) =
                self.rest.strip_prefix("[:").and_then(|it| it.split_once(":]"))
                && let Some(named) = posix_class(named)
            {
                set.union(&named);
                self.rest = rest;
                continue;
            }
            let first = self.unit()?;
            let last =
                if !self.rest.starts_with("-]") && self.take("-") { self.unit()? } else { first };
            if last.code < first.code {
                return self.wrong("a range runs from one character to a later one");
            }
            let most = if last.is_byte { 0x7f } else { u32::MAX };
            set.union(&characters::range(first.code, last.code.min(most)));
            if last.code > most {
                bytes.union(&characters::range(first.code.max(0x80), last.code));
            }
        }
        let mut set = if self.ignore_case { characters::fold(&set) } else { set };
        if is_negated && bytes.ranges().is_empty() {
            set.negate();
        } else if is_negated {
            set.symmetric_difference(&characters::range(0, 0x7f));
            bytes.symmetric_difference(&characters::range(0x80, 0xff));
        }
        Ok([set, bytes])
    }

    fn unit(&mut self) -> Read<Unit> {
        let mut chars = self.rest.chars();
        let (Some(first), second) = (chars.next(), chars.clone().next()) else {
            return self.wrong("a quote or a `[` is not closed");
        };
        let Some(second) = second.filter(|_| first == '\\') else {
            self.rest = chars.as_str();
            return Ok(Unit { code: first.into(), is_byte: false });
        };
        let digits = |from, most, radix| {
            self.rest[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count()
        };
        let length = match second {
            '0'..='7' => 1 + digits(1, 3, 8),
            'x' => 2 + digits(2, 2, 16),
            _ => 1 + second.len_utf8(),
        };
        let (escape, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok(match characters::unescape(escape).as_deref() {
            Some(&[code]) => Unit { code, is_byte: code < 0x100 },
            _ => Unit { code: second.into(), is_byte: false },
        })
    }
}

fn posix_class(name: &str) -> Option<Set> {
    let is_name = name.chars().all(|c| c.is_ascii_lowercase() || c == '^');
    let class = regex_syntax::parse(&format!("[[:{}:]]", Some(name).filter(|_| is_name)?)).ok()?;
    if let HirKind::Class(Class::Unicode(set)) = class.into_kind() { Some(set) } else { None }
}

/// `set` and the characters that begin with one of `bytes`.
fn with_bytes(mut set: Set, bytes: Set) -> Shape {
    let lead = |byte: u32| match byte {
        0xc2..0xe0 => characters::range((byte & 0x1f) << 6, (byte & 0x1f) << 6 | 0x3f),
        0xe0..0xf0 => {
            characters::range(((byte & 0xf) << 12).max(0x800), (byte & 0xf) << 12 | 0xfff)
        }
        0xf0..0xf5 => {
            characters::range(((byte & 7) << 18).max(0x10000), (byte & 7) << 18 | 0x3ffff)
        }
        _ => Set::empty(),
    };
    bytes
        .iter()
        .flat_map(|range| range.start()..=range.end())
        .for_each(|byte| set.union(&lead(byte.into())));
    let only_goes_on =
        set.ranges().is_empty() && bytes.iter().any(|range| range.start() < '\u{c0}');
    if only_goes_on { Shape::EMPTY } else { Shape::Chars(set) }
}
