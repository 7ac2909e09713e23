//! The limit on nesting, for descriptions.
//!
//! A description counts no deeper than the text that it was read from: a level is a postfix
//! operator, or an operator that would need parentheses where it stands. So whatever `describe`
//! prints can be read back.

use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;

/// What can stand in the next without parentheses, from the loosest to the tightest.
const OPERATORS: [&[&str]; 7] =
    [&["Or"], &["Alt", "XOr"], &["Kind"], &["Prec", "Operator"], &["And"], &["Seq"], &["Label"]];

/// A place in a description's item that is nested too deeply.
pub(crate) fn too_deep(item: &Term) -> Option<Span> {
    item.items().iter().find_map(|term| search(term, 0, None))
}

fn search(term: &Term, depth: usize, outer: Option<usize>) -> Option<Span> {
    let head = term.head().filter(|_| term.items().iter().any(|item| item.head().is_some()))?;
    let tightness = OPERATORS.iter().position(|heads| heads.contains(&head));
    let depth = depth + usize::from(tightness.is_none() || tightness <= outer);
    if depth > MAX_NESTING {
        return Some(term.span);
    }
    term.items().iter().find_map(|item| search(item, depth, tightness))
}
