//! Guesses how to colour a token from what it looks like, for languages without a query for that.

use xebnf::{Kind, Token, Tree};

/// The name that a query of tree-sitter's would capture `leaf` under, unless it is best left plain.
pub fn of(tree: &Tree<'_>, leaf: &Token<'_>) -> Option<&'static str> {
    let text = leaf.text().trim();
    let unsigned = text.trim_start_matches(['-', '+', '.']);
    Some(match tree.parser().literal(leaf.kind()) {
        _ if leaf.is_comment() => "comment",
        _ if leaf.is_trivia() || text.is_empty() || leaf.kind() == Kind::INVALID => return None,
        Some(_) if text.contains(char::is_alphabetic) => "keyword",
        Some(_) if text.contains(|c| "()[]{},;".contains(c)) => return None,
        Some(_) => "operator",
        None if text.ends_with(['"', '\'', '`']) || leaf.name().contains("STRING") => "string",
        None if leaf.name() == "REGEX" => "string",
        None if unsigned.starts_with(|c: char| c.is_ascii_digit()) => "number",
        None if text.starts_with(|c: char| c.is_alphabetic() || c == '_') => "variable",
        None => return None,
    })
}
