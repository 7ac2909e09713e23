//! The values of the library's tokens: a string's text, a character, a number.
//!
//! Each function takes a token's text.
//!
//! ```
//! use xebnf::value;
//!
//! assert_eq!(value::string(r#""caf\u{e9}\n""#)?, "café\n");
//! assert_eq!(value::char(r"'\''")?, '\'');
//! assert_eq!(value::integer::<u8>("255")?, 255);
//! assert_eq!(value::float("2.5e3")?, 2500.0);
//! # Ok::<(), value::ValueError>(())
//! ```

use alloc::borrow::Cow;
use core::fmt;
use core::num::{IntErrorKind, ParseIntError};
use core::ops::Range;
use core::str::FromStr;

use crate::base::platform::prelude::*;

/// Why a token's text has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueError {
    message: &'static str,
    span: Range<usize>,
}

impl ValueError {
    /// The bytes at fault, counted from the token's start.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    fn whole(message: &'static str, token: &str) -> Self {
        Self { message, span: 0..token.len() }
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message)
    }
}

impl core::error::Error for ValueError {}

/// The text between double or single quotes, with its escapes replaced.
///
/// The escapes are those of grammars and of JSON: `\n \r \t \0 \b \f \\ \/ \" \'`, `\xNN` for
/// the character of that number, `\u{…}`, and `\uNNNN`, of which two can be a surrogate pair.
///
/// # Errors
///
/// If the quotes are missing, or an escape is unknown, cut short or names no character.
pub fn string(token: &str) -> Result<Cow<'_, str>, ValueError> {
    let mut rest = ['"', '\'']
        .into_iter()
        .find_map(|quote| token.strip_prefix(quote)?.strip_suffix(quote))
        .ok_or_else(|| ValueError::whole("this is not in quotes", token))?;
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let offset = |rest: &str| token.len() - 1 - rest.len();
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        rest = after;
        let escaped = escape(&mut rest);
        text.push(
            escaped
                .map_err(|message| ValueError { message, span: offset(after) - 1..offset(rest) })?,
        );
    }
    Ok(Cow::Owned(text + rest))
}

/// The one character between quotes, which may be an escape as in [`string`].
///
/// # Errors
///
/// As [`string`], or if there is not exactly one character.
pub fn char(token: &str) -> Result<char, ValueError> {
    string(token)?.parse().map_err(|_| ValueError::whole("this is not one character", token))
}

/// Decimal digits, perhaps after a sign, as any of Rust's integer types.
///
/// # Errors
///
/// If the text is something else, or the type can't hold the number.
pub fn integer<T: FromStr<Err = ParseIntError>>(token: &str) -> Result<T, ValueError> {
    token.parse().map_err(|error: ParseIntError| match error.kind() {
        IntErrorKind::Empty | IntErrorKind::InvalidDigit => {
            ValueError::whole("this is not an integer", token)
        }
        _ => ValueError::whole(OUT_OF_RANGE, token),
    })
}

/// The `f64` nearest to decimal digits with an optional sign, fraction and exponent.
///
/// # Errors
///
/// If the text is something else, or the number is too large to be finite.
pub fn float(token: &str) -> Result<f64, ValueError> {
    match token.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(_) if token.ends_with(|c: char| c.is_ascii_digit() || c == '.') => {
            Err(ValueError::whole(OUT_OF_RANGE, token))
        }
        _ => Err(ValueError::whole("this is not a number", token)),
    }
}

const OUT_OF_RANGE: &str = "this number is out of range";
const CUT_SHORT: &str = "this escape is cut short";

/// Reads what follows a backslash off the start of `rest`.
fn escape(rest: &mut &str) -> Result<char, &'static str> {
    let letter = rest.chars().next().ok_or(CUT_SHORT)?;
    *rest = &rest[letter.len_utf8()..];
    let number = match letter {
        'n' => return Ok('\n'),
        'r' => return Ok('\r'),
        't' => return Ok('\t'),
        '0' => return Ok('\0'),
        'b' => return Ok('\u{8}'),
        'f' => return Ok('\u{c}'),
        '\\' | '/' | '"' | '\'' => return Ok(letter),
        'x' => hex(rest, 2, 2)?,
        'u' if skip(rest, "{") => {
            let number = hex(rest, 1, 6)?;
            skip(rest, "}").then_some(number).ok_or(CUT_SHORT)?
        }
        'u' => match hex(rest, 4, 4)? {
            high @ 0xd800..0xdc00 if skip(rest, "\\u") => match hex(rest, 4, 4)? {
                low @ 0xdc00..0xe000 => 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00),
                _ => high,
            },
            number => number,
        },
        _ => return Err("this escape is unknown"),
    };
    char::from_u32(number).ok_or("this escape names no character")
}

fn skip(rest: &mut &str, prefix: &str) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

fn hex(rest: &mut &str, fewest: usize, most: usize) -> Result<u32, &'static str> {
    let (digits, after) =
        rest.split_at(rest.bytes().take(most).take_while(u8::is_ascii_hexdigit).count());
    *rest = after;
    u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= fewest).ok_or(CUT_SHORT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_replaced() {
        let text = string(r#""\n\r\t\0\b\f\\\/\"\'\xe9\u00e9\u{1F600}\ud83d\ude00.""#);
        assert_eq!(text.unwrap(), "\n\r\t\0\u{8}\u{c}\\/\"'éé😀😀.");
        assert!(matches!(string("'plain'"), Ok(Cow::Borrowed("plain"))));
    }

    #[test]
    fn a_bad_escape_is_pointed_at() {
        let escapes =
            [r"\é", r"\x1", r"\u{}", r"\u{12", r"\u{110000}", r"\ud800", r"\ud800\u0041", r"\"];
        for escape in escapes {
            let token = format!("\"é\\n{}\"", escape.replace("{}", "{"));
            assert_eq!(string(&token).unwrap_err().span(), 5..token.len() - 1, "{token}");
        }
    }

    #[test]
    fn other_text_is_an_error() {
        for token in ["", "\"", "a", "\"a'", "''", "'ab'"] {
            assert_eq!(char(token).unwrap_err().span(), 0..token.len());
        }
        assert_eq!(integer::<u8>("256").unwrap_err().to_string(), OUT_OF_RANGE);
        assert_eq!(integer::<u8>("1.5").unwrap_err().to_string(), "this is not an integer");
        assert_eq!(float("1e999").unwrap_err().to_string(), OUT_OF_RANGE);
        assert_eq!(float("inf").unwrap_err().to_string(), "this is not a number");
    }
}
