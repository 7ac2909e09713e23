//! Turns a grammar's names and literals into Rust names.
//!
//! Letters outside Latin-1 are spelt by number, since the lints against them can only be turned
//! off for a whole crate.

use crate::base::collections::Map;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield";

/// The names that are taken in one scope, each with the last number that was added to it.
#[derive(Default)]
pub(super) struct Names(Map<String, usize>);

impl Names {
    pub fn reserving(names: &[&str]) -> Self {
        Self(names.iter().map(|&name| (name.into(), 1)).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes `wanted` or, if that is taken, the same with a number.
    pub fn claim(&mut self, wanted: String) -> String {
        let gap = if wanted.starts_with(char::is_uppercase) { "" } else { "_" };
        let mut name = wanted.clone();
        while self.has(&name) {
            let number = self.0.entry(wanted.clone()).or_default();
            *number += 1;
            name = format!("{wanted}{gap}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

/// `fooBar` and `_foo.bar` are `FooBar`, and `HTTPHeader` stays.
pub(super) fn pascal(name: &str) -> String {
    let is_pascal = name.starts_with(char::is_uppercase)
        && name.contains(char::is_lowercase)
        && name.chars().all(is_plain);
    let capitalised = |word: &str| {
        let mut chars = word.chars();
        chars.next().into_iter().chain(chars.flat_map(char::to_lowercase)).collect::<String>()
    };
    unreserved(if is_pascal {
        name.into()
    } else {
        constant(name).split('_').map(capitalised).collect()
    })
}

/// `fooBar` and `_foo.bar` are `foo_bar`, and `type` is `type_`.
pub(super) fn snake(name: &str) -> String {
    let constant = constant(name).to_lowercase();
    unreserved(constant.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_"))
}

/// The module for a grammar file's stem: `my-log` is `my_log`, `3d` is `_3d` and `type` is `type_`.
///
/// ```
/// assert_eq!(xebnf_compiler::module_name("my-log"), "my_log");
/// ```
pub fn module_name(stem: &str) -> String {
    unreserved(stem.replace(|c: char| !c.is_alphanumeric(), "_"))
}

fn unreserved(name: String) -> String {
    match KEYWORDS.split(' ').any(|keyword| keyword == name) {
        true => name + "_",
        false if name.is_empty() => "__".into(),
        false => legal(name),
    }
}

/// `fooBar`, `foo_bar` and `foo.bar` are all `FOO_BAR`.
pub(super) fn constant(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut out = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| chars[before]);
        let ends_initials = before.is_some_and(char::is_uppercase)
            && chars.get(index + 1).is_some_and(|next| next.is_lowercase());
        if is_plain(c) {
            let starts_word =
                c.is_uppercase() && (ends_initials || before.is_some_and(char::is_lowercase));
            if starts_word || before.is_some_and(|b| !is_plain(b) && b != '_' && b != '.') {
                out.push('_');
            }
            out.extend(c.to_uppercase());
        } else if c == '_' || c == '.' {
            out.push('_');
        } else {
            push_word(&mut out, &format!("U{:04X}", u32::from(c)));
        }
    }
    legal(out)
}

/// `"true"` is `TRUE`, `"+="` is `PLUS_EQ` and `"%left"` is `PERCENT_LEFT`.
pub(super) fn literal_constant(literal: &str) -> String {
    let mut out = String::new();
    let mut rest = literal;
    while let Some(c) = rest.chars().next() {
        let run = rest.find(|c| punctuation(c).is_some()).unwrap_or(rest.len());
        match punctuation(c) {
            Some(word) => push_word(&mut out, word),
            None if rest.starts_with(|c: char| c.is_ascii_digit()) => {
                push_word(&mut out, &constant(&rest[..run])[1..]);
            }
            None if &rest[..run] == "_" => push_word(&mut out, "UNDERSCORE"),
            None => push_word(&mut out, &constant(&rest[..run])),
        }
        rest = &rest[run.max(c.len_utf8())..];
    }
    legal(out)
}

/// `text` as code in a doc comment.
pub(super) fn in_docs(text: &str) -> String {
    let shown = |c: char| match c {
        '`' => "\\x60".into(),
        '"' | '\'' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    format!("`{}`", text.chars().map(shown).collect::<String>())
}

fn is_plain(c: char) -> bool {
    c.is_ascii_alphanumeric() || ('À'..='þ').contains(&c) && c.is_alphabetic()
}

fn push_word(out: &mut String, word: &str) {
    if !out.is_empty() && !out.ends_with('_') {
        out.push('_');
    }
    out.push_str(word);
}

/// No keyword is in capitals, but a name can't be `_` or start with a digit.
fn legal(name: String) -> String {
    let is_legal =
        !name.is_empty() && name != "_" && !name.starts_with(|c: char| c.is_ascii_digit());
    if is_legal { name } else { format!("_{name}") }
}

fn punctuation(c: char) -> Option<&'static str> {
    const MARKS: &str = " \t\n\r!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~";
    const WORDS: &str = "SPACE TAB LF CR BANG QUOTE HASH DOLLAR PERCENT AMP APOSTROPHE L_PAREN \
        R_PAREN STAR PLUS COMMA MINUS DOT SLASH COLON SEMICOLON LT EQ GT QUESTION AT L_BRACKET \
        BACKSLASH R_BRACKET CARET BACKTICK L_BRACE BAR R_BRACE TILDE";
    WORDS.split(' ').nth(MARKS.find(c)?)
}

#[cfg(test)]
mod tests {
    use super::{constant, literal_constant, pascal, snake};

    #[test]
    fn names_become_types_and_methods() {
        let names = ["fooBar", "HTTPHeader", "_a.b", "self", "_", "größe", "NUMBER", "_1"];
        let types = ["FooBar", "HTTPHeader", "AB", "Self_", "__", "Grösse", "Number", "_1"];
        let methods = ["foo_bar", "http_header", "a_b", "self_", "__", "grösse", "number", "_1"];
        assert_eq!(
            (names.map(pascal), names.map(snake)),
            (types.map(String::from), methods.map(String::from))
        );
    }

    #[test]
    fn names_become_constants() {
        let names = ["fooBar", "HTTPHeader", "a.b", "self", "_", "größe", "aжb", "Utf8"];
        let rust = ["FOO_BAR", "HTTP_HEADER", "A_B", "SELF", "__", "GRÖSSE", "A_U0436_B", "UTF8"];
        assert_eq!(names.map(constant), rust);
    }

    #[test]
    fn literals_are_spelt_out() {
        let literals = ["true", "+=", "%left", "~", "0x", "_", "→", "a-1"];
        let rust =
            ["TRUE", "PLUS_EQ", "PERCENT_LEFT", "TILDE", "_0X", "UNDERSCORE", "U2192", "A_MINUS_1"];
        assert_eq!(literals.map(literal_constant), rust);
    }
}
