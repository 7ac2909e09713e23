//! Writes out each `ANY` of a production as the tokens that it stands for.
//!
//! Which those are is for `analysis/any.rs` to say.

use super::super::{ANY, Read, Reader, id, item, lit};
use crate::ast::{Symbol, Term};
use crate::notation::typed;

/// `anys` are the names that stand in for them in `items`.
pub(super) fn expand(reader: &mut Reader<'_>, items: &mut Vec<Term>, anys: &[Term]) -> Read<()> {
    let Some(span) = anys.first().map(|first| first.span) else { return Ok(()) };
    // Coco/R's `ANY` also takes a character that starts no token.
    let other = id(reader.names.fresh("OTHER"), span);
    let after_tokens = items.iter().position(|item| item.is("Lenient")).unwrap_or(0);
    let pattern = Term::new_leaf("Regex", "(?s:.)", span);
    items.insert(after_tokens, item("Token", [other.clone(), pattern]));
    let mut trial = items.clone();
    trial.push(Term::new_list("Never", anys.to_vec(), span));
    let draft = typed::read(&Term::new_list("Parser", trial, span), &mut Vec::new());
    let mut meanings = (reader.expand_any)(&draft, &mut |count, span| reader.count(count, span))?;
    let term_of = |symbol| match symbol {
        Symbol::Name(name) => id(name.text, name.span),
        Symbol::Literal(literal) => lit(literal.text, literal.span),
    };
    let mut work: Vec<_> = items.iter_mut().collect();
    while let Some(term) = work.pop() {
        match term.leaf("Id").filter(|name| name.starts_with(ANY)) {
            // In a rule that nothing leads to, it does not matter what it stands for.
            Some(name) => {
                let tokens =
                    meanings.remove(name).map(|tokens| tokens.into_iter().map(term_of).collect());
                *term = tokens
                    .map_or_else(|| other.clone(), |tokens| Term::joined("Alt", tokens, term.span));
            }
            None => work.extend(term.items_mut()),
        }
    }
    Ok(())
}
