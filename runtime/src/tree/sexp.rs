//! Prints a tree as one line.

use super::{Node, Visit};
use crate::base::platform::prelude::*;
use crate::image::push_quoted;

impl Node<'_> {
    /// The node as one line, without trivia: `(kind child …)`, with a token as its text in JSON
    /// quotes and a label as `label=` before its child.
    pub fn to_sexp(&self) -> String {
        let mut out = String::new();
        for visit in self.walk() {
            let (Visit::Enter(node) | Visit::Token(node)) = visit else {
                out.push(')');
                continue;
            };
            if node != *self {
                out.push(' ');
                out.extend(node.label().into_iter().flat_map(|label| [label, "="]));
            }
            if node.is_missing() {
                out.extend(["(MISSING ", node.name(), ")"]);
            } else if node.is_token() {
                push_quoted(&mut out, node.text());
            } else {
                out.extend(["(", node.name()]);
            }
        }
        out
    }
}
