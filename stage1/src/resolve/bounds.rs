//! Checks the counts and the any-order groups of a description against their limits.

use crate::ast::{Ast, Expr, Syntax};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::description;

const MAX_MEMBERS: usize = 64;
const MAX_BOUND: u64 = 1_000;

/// With any of these, names can still be checked, but no grammar can be made.
pub fn out_of_bounds(ast: &Ast) -> Vec<Fault> {
    let alternatives =
        ast.flattened().filter_map(|(_, item)| item.as_rule()).flat_map(|rule| &rule.alternatives);
    alternatives.flat_map(|alternative| alternative.body.descendants()).filter_map(fault).collect()
}

fn fault(expr: &Expr) -> Option<Fault> {
    match expr.syntax {
        Syntax::Count { least, most, .. } if least.max(most.unwrap_or(0)) > MAX_BOUND => {
            Some(description::bound_too_large(MAX_BOUND, expr.span))
        }
        Syntax::Count { least, most: Some(most), .. } if most < least => {
            Some(description::bounds_reversed(least, most, expr.span))
        }
        Syntax::AnyOrder { ref members, .. } => Some(description::too_many_members(
            members.len(),
            MAX_MEMBERS,
            members.get(MAX_MEMBERS)?.span,
        )),
        _ => None,
    }
}
