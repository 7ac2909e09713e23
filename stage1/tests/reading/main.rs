//! From files and texts to descriptions, and what is said when that fails.

mod extends;
mod files;
mod fixes;
mod json;
mod limits;
mod mistakes;
mod notation;
mod traps;

use xebnf_compiler::{Description, Diagnostics, Notation, Options, compile};

/// A description's items, as `(Head part …)`, with names bare and literals in quotes.
fn brief(description: &Description) -> String {
    fn term(value: &serde_json::Value) -> String {
        match value.as_array().map(Vec::as_slice) {
            Some([head, name]) if head == "Id" => term(name),
            Some([head, text]) if head == "Lit" => format!("'{}'", term(text)),
            Some(parts) => format!("({})", parts.iter().map(term).collect::<Vec<_>>().join(" ")),
            None => value.as_str().unwrap().into(),
        }
    }
    let root: Vec<serde_json::Value> = serde_json::from_str(&description.to_json()).unwrap();
    root[1..].iter().map(term).collect::<Vec<_>>().join(" ")
}

/// Each diagnostic as `line:column code: message`.
fn listed(diagnostics: &Diagnostics) -> Vec<String> {
    let lines = diagnostics.iter();
    lines.map(|d| format!("{}:{} {}: {}", d.line(), d.column(), d.code(), d.message())).collect()
}

/// All that reading and compiling a text has to say.
fn diagnose(text: &str, notation: Notation) -> Diagnostics {
    let compiled =
        Description::from_text(text, notation).and_then(|d| compile(&d, &Options::new()));
    compiled.map_or_else(|errors| errors, |compiled| compiled.warnings().clone())
}
