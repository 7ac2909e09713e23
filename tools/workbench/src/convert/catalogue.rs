//! The catalogue of what stands in the way of converting a grammar.

use xebnf_compiler::internals::Fault;
use xebnf_compiler::internals::source::Span;
use xebnf_compiler::{Code, Diagnostic};

const KEEP: &str = "keep the grammar in XEBNF";

fn loss(message: String, span: Span, loosely: &str) -> Fault {
    Fault::new(Code::Unsupported, message, span, format!("with `--loose`, {loosely}"))
}

pub(crate) fn name(name: &str, span: Span) -> Fault {
    loss(format!("the name `{name}` can't be kept in this notation"), span, "it gets another")
}

pub(crate) fn empty_member(rule: &str, span: Span) -> Fault {
    let message = format!("EBNF can't say that `{rule}` is left out of its group when it is empty");
    loss(message, span, "a copy of it that is never empty takes its place, and makes no node")
}

pub(crate) fn settled_in_group(span: Span) -> Fault {
    let message =
        "with its any-order group written out, a conflict here may be settled another way";
    loss(message.into(), span, "the group is written out all the same")
}

pub(crate) fn too_many_members(count: usize, limit: usize, span: Span) -> Fault {
    let message =
        format!("a group of {count} members is past the limit of {limit} for writing one out");
    Fault::new(Code::Limit, message, span, KEEP)
}

pub(crate) fn would_not_compile(error: &Fault) -> Fault {
    let message = format!("in this notation the grammar would have an error: {}", error.message);
    let code = if error.code == Code::Limit { Code::Limit } else { Code::Unsupported };
    Fault::new(code, message, error.span(), "keep the grammar in the notation that it has")
}

pub(crate) fn unwritable(error: &Diagnostic) -> Fault {
    let message = format!("this notation can't write the grammar: {}", error.message());
    let code = if error.code() == Code::Limit { Code::Limit } else { Code::Unsupported };
    Fault::new(code, message, Span::default(), "`xebnf describe` prints any grammar as JSON")
}

pub(crate) fn order(span: Span) -> Fault {
    let message = "a reduce-reduce conflict is settled by an order of productions that this notation can't write";
    loss(message.into(), span, "the production of the earlier rule wins")
}

pub(crate) fn group_with_parameters(span: Span) -> Fault {
    let message =
        "a group in a rule with parameters can't be written out, since its arguments may be empty";
    Fault::new(Code::Unsupported, message, span, KEEP)
}

pub(crate) fn operators(rule: &str, span: Span) -> Fault {
    let message = format!(
        "ANTLR's order of trees decides among the readings of `{rule}`, and this notation has another"
    );
    loss(
        message,
        span,
        "the language is kept, and a text with several readings may get another tree",
    )
}

pub(crate) fn further_pattern(token: &str, span: Span) -> Fault {
    loss(
        format!("`{token}` has several patterns, and a token of this notation has one"),
        span,
        "this one makes a token of its own",
    )
}

const EXTEND: &str =
    "keep the file and extend it, or declare this token anew there and convert that";

pub(crate) fn recursive_token(span: Span) -> Fault {
    Fault::new(
        Code::Unsupported,
        "this notation can't write a token that calls itself",
        span,
        EXTEND,
    )
    .note("note", "`nested(…)` can say most comments that nest")
}

pub(crate) fn chain(more: bool, span: Span) -> Fault {
    let what = if more {
        "a match that is only the beginning of a token"
    } else {
        "several changes of mode on one token"
    };
    Fault::new(Code::Unsupported, format!("this notation can't write {what}"), span, EXTEND)
}

pub(crate) fn respelt(token: &str, span: Span) -> Fault {
    let message = format!(
        "rules can also spell {token} with shorter tokens, and this notation can't try both inside a word"
    );
    loss(message, span, "it is `%soft`, and a text that has it inside a word may be rejected")
}

pub(crate) fn fallback(span: Span) -> Fault {
    Fault::new(
        Code::Unsupported,
        "this notation can't write an empty match that changes the mode",
        span,
        "keep the file, and extend it",
    )
}
