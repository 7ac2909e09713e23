//! Prints trees and their errors. Nothing recurses, and output grows linearly with the tree.

use std::io::{self, Write};

use serde_json::json;
use xebnf::image::quoted;
use xebnf::{Error, Node, Tree, Visit};

use crate::input::Undecodable;

/// Deeper levels are numbered, not indented.
const MAX_INDENT: usize = 40;

/// A line for each node and token, indented by depth.
pub fn outline(tree: &Tree<'_>, out: &mut dyn Write) -> io::Result<()> {
    let mut depth = 0;
    for visit in tree.root().walk() {
        let (Visit::Enter(node) | Visit::Token(node)) = visit else {
            depth -= 1;
            continue;
        };
        out.write_all(&[b' '; 2 * MAX_INDENT][..2 * depth.min(MAX_INDENT)])?;
        if depth > MAX_INDENT {
            write!(out, "[{depth}] ")?;
        }
        if let Some(label) = node.label() {
            write!(out, "{label}=")?;
        }
        let missing = if node.is_missing() { "MISSING " } else { "" };
        write!(out, "{missing}{} {:?}", node.name(), node.span())?;
        let text = (node.is_token() && !node.is_missing()).then(|| quoted(node.text()));
        match text.filter(|text| text != node.name()) {
            Some(text) => writeln!(out, " {text}")?,
            None => writeln!(out)?,
        }
        depth += usize::from(!node.is_token());
    }
    Ok(())
}

/// One line: the file, its tree and its errors.
pub fn json(file: &str, tree: &Tree<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"file\":{},\"tree\":", quoted(file))?;
    let mut is_first = true;
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) | Visit::Token(node) => json_node(node, is_first, out)?,
            Visit::Leave(_) => out.write_all(b"]}")?,
        }
        is_first = matches!(visit, Visit::Enter(_));
    }
    json_errors(tree, None, out)
}

/// The end of a file's line: the errors of its tree, and perhaps one that came later.
pub fn json_errors(tree: &Tree<'_>, later: Option<&Error>, out: &mut dyn Write) -> io::Result<()> {
    let errors = serde_json::to_string(&Vec::from_iter(tree.errors().iter().chain(later)))?;
    writeln!(out, ",\"errors\":{errors},\"more_errors\":{}}}", tree.more_errors())
}

/// A whole token, or a node as far as its first child.
fn json_node(node: Node<'_>, is_first: bool, out: &mut dyn Write) -> io::Result<()> {
    let (comma, span) = (if is_first { "" } else { "," }, node.span());
    write!(out, "{comma}{{\"kind\":{}", quoted(node.name()))?;
    if let Some(label) = node.label() {
        write!(out, ",\"label\":{}", quoted(label))?;
    }
    write!(out, ",\"start\":{},\"end\":{}", span.start, span.end)?;
    if !node.is_token() {
        return out.write_all(b",\"children\":[");
    }
    let missing = if node.is_missing() { ",\"missing\":true" } else { "" };
    write!(out, ",\"text\":{}{missing}}}", quoted(node.text()))
}

/// The line for a file that gave no text, and so has null in the field `result`.
pub fn json_without(
    file: &str,
    result: &str,
    fault: &Undecodable,
    out: &mut dyn Write,
) -> io::Result<()> {
    let Undecodable { offset, line, column, message } = fault;
    let error = json!({
        "kind": "io", "start": offset, "end": offset + 1, "line": line, "column": column,
        "message": message, "found": null, "expected": [], "skipped": [], "inserted": [],
        "headline": message, "notes": [], "edits": null,
    });
    let report = json!({ "file": file, result: null, "errors": [error], "more_errors": false });
    writeln!(out, "{report}")
}
