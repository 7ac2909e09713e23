//! Removes a statement that does nothing but declare unused locals, and renames the other ones.

use std::collections::HashSet;

use xebnf::{Error, Rewrite, Token, Tree};

use crate::lua::{Expression, Statement, token};
use crate::scopes::Local;

/// The text without the `unused` locals, which are in its order. Every comment stays.
pub fn without(tree: &Tree<'_>, unused: &[Local<'_>]) -> Result<String, Error> {
    let names = tree.root().descendants().filter(|node| node.kind() == token::NAME);
    // Lua looks up global names in `_ENV`.
    let taken: HashSet<_> = names.map(|name| name.text()).chain(["_ENV"]).collect();
    let (mut rewrite, mut removed) = (Rewrite::new(tree), Vec::new());
    let mut renamed = Vec::<&Token<'_>>::new();
    for locals in unused.chunk_by(|one, other| *one.statement == *other.statement) {
        let span = locals[0].statement.span();
        if is_removed(&removed, span.start) {
            continue;
        }
        if can_go(locals) {
            rewrite.remove(*locals[0].statement);
            removed.push(span);
        } else {
            renamed
                .extend(locals.iter().flat_map(|local| local.writes.iter().chain([&local.name])));
        }
    }
    for name in renamed.into_iter().filter(|name| !is_removed(&removed, name.span().start)) {
        let mut new = format!("_{}", name.text());
        while taken.contains(&*new) {
            new.push('_');
        }
        rewrite.replace_span(name.span(), new);
    }
    rewrite.text()
}

/// Whether the offset is in one of the sorted spans. A change there would overlap the removal.
fn is_removed(removed: &[std::ops::Range<usize>], offset: usize) -> bool {
    let next = removed.get(removed.partition_point(|span| span.end <= offset));
    next.is_some_and(|span| span.contains(&offset))
}

/// Whether the statement of these locals declares no other, and has no effect.
fn can_go(locals: &[Local<'_>]) -> bool {
    let statement = locals[0].statement;
    let is_plain = |value: Expression<'_>| match value {
        Expression::Closure(_) => true,
        Expression::Table(table) => table.item().next().is_none(),
        _ => value.is_token(),
    };
    let is_idle = match statement {
        Statement::Local(it) => it.name().count() == locals.len() && it.value().all(is_plain),
        _ => true,
    };
    // Without the statement, a `(` after it would call what comes before it.
    let is_needed = statement.next_token().is_some_and(|next| next.kind() == token::L_PAREN);
    is_idle && !is_needed && locals.iter().all(|local| local.writes.is_empty())
}
