//! A description that is malformed or past a limit.

use xebnf_util::prose::in_thousands;

use crate::ast::Term;
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};

pub(crate) fn malformed(term: &Term, form: &str) -> Fault {
    let found = term.head().map_or("a string".to_owned(), |head| format!("this {head:?} array"));
    let message = format!("{found} does not have a form that a description allows here");
    Fault::new(
        Code::Syntax,
        message,
        term.span,
        format!("write {form}; or upgrade xebnf, if a newer release wrote this"),
    )
}

pub(crate) fn no_rule(span: Span) -> Fault {
    let help = r#"add one, such as `start : "hello" ;`"#;
    Fault::new(Code::Syntax, "the grammar has no rule", span, help)
}

pub(crate) fn nested_mode(span: Span) -> Fault {
    let help = "close the outer `%mode` first; `-> push(name)` is what nests modes in the input";
    Fault::new(Code::Syntax, "a mode can't be declared inside another", span, help)
}

pub(crate) fn misplaced_mark(span: Span) -> Fault {
    let message =
        "`%prec` and `->` stand only at the end of a rule's own alternative, in this order";
    Fault::new(Code::Syntax, message, span, "move this part to a rule of its own")
}

pub(crate) fn bounds_reversed(least: u64, most: u64, span: Span) -> Fault {
    let message = format!("a count can't be at least {least} and at most {most}");
    Fault::new(Code::Syntax, message, span, format!("write `<{most},{least}>`"))
}

pub(crate) fn bound_too_large(limit: u64, span: Span) -> Fault {
    let message = format!("a counted bound is past the limit of {}", in_thousands(limit));
    Fault::new(Code::Limit, message, span, "use `+` or `*`, and check the number in your own code")
}

pub(crate) fn too_many_members(count: usize, limit: usize, span: Span) -> Fault {
    let message = format!("this any-order group has {count} members, past the limit of {limit}");
    let help = "use a loop around a choice, and check for repeats in your own code";
    Fault::new(Code::Limit, message, span, help).remark("the first member too many")
}

pub(crate) fn too_large(limit: u64, span: Span) -> Fault {
    let limit = in_thousands(limit);
    let message = format!("after expansion the grammar is past the limit of {limit} elements");
    let help = "a count is written out: move what it repeats to a rule, or use `+` or `*`";
    Fault::new(Code::Limit, message, span, help).remark("the limit is passed here")
}

pub(crate) fn too_many(what: &str, count: usize, limit: usize, span: Span) -> Fault {
    let (count, limit) = (in_thousands(count as u64), in_thousands(limit as u64));
    let message = format!("the grammar has {count} {what}, past the limit of {limit}");
    Fault::new(Code::Limit, message, span, format!("let one stand for several of the {what}"))
}

pub(crate) fn more_in_token(span: Span) -> Fault {
    let message = "only a `Skip` can be the beginning of another token";
    Fault::new(Code::Syntax, message, span, "make it one, or write `Chain` for `More`")
}
