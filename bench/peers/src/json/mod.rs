//! JSON as in RFC 8259. A walk counts objects, arrays, scalars and keys.
//!
//! Two peers come with their own language. `serde_json` also decodes strings and numbers, and so
//! rejects lone surrogates and numbers out of range; tree-sitter's published grammar is laxer.

mod hand;
mod lalrpop;
mod lelwel;
mod pest;
mod serde;
mod token;
mod value;
mod winnow;

use crate::flat::Scanned;
use crate::{Contender, Tally, scan, tree_sitter};
use token::Token;
pub use value::Value;

/// The parsers.
pub fn parsers() -> Vec<Contender> {
    let counted = ["object", "array", "string", "number", "true", "false", "null"];
    vec![
        Contender::new("hand", hand::run),
        Contender::new("lelwel", lelwel::run),
        Contender::of_values("winnow", winnow::run),
        Contender::of_values("serde_json", serde::run),
        Contender::of_values("lalrpop", lalrpop::run),
        Contender::new("pest", pest::run),
        tree_sitter::contender(&tree_sitter_json::LANGUAGE.into(), &counted),
    ]
}

/// The scanner that `hand`, `lelwel` and `lalrpop` share.
pub fn scanner() -> Contender {
    scan::logos::<Token>()
}

impl Scanned for Token {
    const END: Self = Token::EOF;
    const INVALID: Self = Token::Error;
}

fn is_scalar(token: Token) -> bool {
    matches!(token, Token::String | Token::Number | Token::True | Token::False | Token::Null)
}

/// Counts and reads a value and all inside it.
pub fn walk_value(value: &Value<'_>, tally: &mut Tally) {
    tally.count(true);
    match value {
        Value::Object(members) => {
            for (key, value) in members {
                tally.count(true);
                tally.read(key);
                walk_value(value, tally);
            }
        }
        Value::Array(items) => items.iter().for_each(|item| walk_value(item, tally)),
        Value::String(text) | Value::Number(text) | Value::Word(text) => tally.read(text),
    }
}

#[cfg(test)]
mod tests {
    use crate::Work;

    #[test]
    fn all_count_values_and_keys() {
        let text =
            " {\"a\": [1, -0.5e3, true, false, null, {}],\r\n\t\"é\\n\\u00e9\": [[], \"\"]} ";
        for parser in super::parsers() {
            assert_eq!(parser.run(text, Work::Walk).map(|t| t.values), Some(13), "{}", parser.name);
        }
        assert_eq!(super::scanner().run(text, Work::Walk).map(|t| t.values), Some(27));
    }

    #[test]
    fn all_but_tree_sitter_reject_the_same_texts() {
        let structure = ["", "[1,]", "[1 2]", "{\"a\":1,}", "{1:2}", "{\"a\"}", "[", "[]]", "1 2"];
        let tokens = ["01", "1.", "-", "1e", "+1", "tru", "nullx", "[\u{c}]", "[1]#"];
        let strings = ["\"a", "\"\t\"", "\"\\x\"", "\"\\u12\"", "\"\\u123g\""];
        for parser in super::parsers().iter().filter(|parser| parser.name != "tree-sitter") {
            for text in [&structure[..], &tokens, &strings].concat() {
                assert_eq!(parser.run(text, Work::Parse), None, "{} on {text:?}", parser.name);
            }
        }
    }

    #[test]
    fn the_first_parser_limits_nesting() {
        let text = "[".repeat(100_000) + &"]".repeat(100_000);
        assert_eq!(super::parsers()[0].run(&text, Work::Parse), None);
    }
}
