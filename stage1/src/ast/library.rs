//! The patterns that every grammar can name.
//!
//! A line ends at `\n` or `\r`, so no pattern swallows half of a CRLF or runs past a lone CR.

use super::Predefined;

pub const BLOCK_COMMENT: &str = "block_comment";
pub const BLOCK_COMMENT_ENDS: (&str, &str) = ("/*", "*/");

const IDENTIFIER: &str = "[A-Za-z_][A-Za-z0-9_]*";
const STRING: &str = r#""([^"\\\r\n]|\\[^\r\n])*""#;

pub const PATTERNS: [(&str, &str); 11] = [
    ("integer", "[0-9]+"),
    ("float", r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)"),
    ("identifier", IDENTIFIER),
    ("unicode_identifier", r"[\p{XID_Start}_]\p{XID_Continue}*"),
    ("whitespace", r"\s+"),
    ("string", STRING),
    ("char", r"'([^'\\\r\n]|\\([^\r\n]|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|u\{[0-9a-fA-F]{1,6}\}))'"),
    ("line_comment", r"//[^\r\n]*"),
    ("hash_comment", r"#[^\r\n]*"),
    (BLOCK_COMMENT, r"/\*([^*]|\*+[^*/])*\*+/"),
    ("doc_comment", r"/\*\*(\*+|\**[^*/]([^*]|\*+[^*/])*\*+)/|///[^\r\n]*"),
];

pub fn pattern(name: &str) -> Option<&'static str> {
    PATTERNS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

pub fn predefined(which: Predefined) -> &'static str {
    match which {
        Predefined::Number => r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?",
        Predefined::Identifier => IDENTIFIER,
        Predefined::String => STRING,
    }
}
