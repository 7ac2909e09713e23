//! The catalogue of faults in how EBNF and XEBNF are written.

use crate::base::source::Span;
use crate::diagnostic::{Change, Code, Fault};

fn syntax(span: Span, message: impl Into<String>, help: impl Into<String>) -> Fault {
    Fault::new(Code::Syntax, message, span, help)
}

pub(crate) fn unexpected(span: Span, expected: &str, found: &str, help: &str) -> Fault {
    syntax(span, format!("expected {expected}, found {found}"), help)
}

pub(crate) fn missing_semicolon(span: Span) -> Fault {
    syntax(
        span,
        "missing `;`",
        "end every rule and declaration with `;` (a label takes `=`, not `:`)",
    )
    .remark("after this")
    .fix("insert `;`", Change::Insert(span.file, span.end, " ;".into()))
}

pub(crate) fn unclosed_bracket(span: Span, opener: Span, closer: &str) -> Fault {
    syntax(span, format!("missing `{closer}`"), "close each bracket with one of its own kind")
        .also(opener, "this is still open")
}

pub(crate) fn blank_alternative(span: Span) -> Fault {
    syntax(span, "an alternative is left blank", "write `()` for the empty sequence")
}

pub(crate) fn unclosed(span: Span, what: &str, closer: &str) -> Fault {
    syntax(span, format!("this {what} is not closed"), format!("end it with `{closer}`"))
}

pub(crate) const CURLY_QUOTES: [char; 7] = ['“', '”', '‘', '’', '„', '‚', '«'];

pub(crate) fn curly_quote(span: Span, quote: char) -> Fault {
    syntax(
        span,
        format!("`{quote}` is a curly quote"),
        "write literals in straight quotes, \" or '",
    )
}

pub(crate) fn xebnf_operator(span: Span, operator: &str) -> Fault {
    let help = "name the file `.xebnf`, where `^` is \"exactly one\", `&` \"all, in any order\" \
                and `|` \"at least one\"";
    syntax(span, format!("`{operator}` is an operator of XEBNF, and this is EBNF"), help)
}

pub(crate) fn unknown_declaration(span: Span, name: &str, known: &[&str]) -> Fault {
    let help = format!("the declarations are {}", known.join(" "));
    syntax(span, format!("there is no declaration `{name}`"), help)
}

pub(crate) fn bad_escape(span: Span, escape: &str) -> Fault {
    let help = r#"the escapes are \n \r \t \0 \\ \" \' \xNN and \u{…}, of a Unicode scalar"#;
    syntax(span, format!("`{escape}` is not an escape"), help)
}

pub(crate) fn misplaced_tail(span: Span, what: &str, under_bar: bool) -> Fault {
    let help = match under_bar {
        true => "in XEBNF `|` means \"at least one\"; write `^` for \"exactly one\"",
        false => "move it out of the brackets, or give what they hold a rule of its own",
    };
    syntax(span, format!("`{what}` can only end one of a rule's own alternatives"), help)
}

pub(crate) fn nothing_inherited(span: Span, rule: &str) -> Fault {
    let message = format!("`%super` stands for nothing: no rule `{rule}` is inherited");
    Fault::new(Code::UndefinedName, message, span, "`%extends` a grammar that has this rule")
}

pub(crate) fn super_inside(span: Span, tail: Span) -> Fault {
    let message = "`%super` must be a whole alternative here";
    syntax(span, message, "write it alone between choice operators, or write the old body out")
        .also(tail, "this can only end one of a rule's own alternatives")
}

pub(crate) fn only_bars(span: Span) -> Fault {
    let message = "this file uses `|` but never `^` or `&`; in XEBNF it means \"at least one, in \
                   any order\"";
    let help = "for \"exactly one\" write `^`, or name the file `.ebnf`; if it is meant, write \
                `%allow bar-in-xebnf ;`";
    Fault::new(Code::BarInXebnf, message, span, help)
}

pub(crate) fn mixed_bar(span: Span, caret: Span) -> Fault {
    let help = "for \"exactly one\" write `^`; if it is meant, put the `^` choices in parentheses";
    Fault::new(Code::BarInXebnf, "`|` and `^` are mixed without parentheses", span, help)
        .remark("at least one, in any order")
        .also(caret, "exactly one")
}

/// A member `before last+`, where `mark` is the `+` or `*`.
pub(crate) fn marker_scope(span: Span, before: &str, last: &str, mark: &str) -> Fault {
    let message = format!("`{mark}` repeats only `{last}`, not the whole member");
    let run = if mark == "+" { format!("{{ {last} }}") } else { format!("[{{ {last} }}]") };
    let help = format!(
        "write `( {before} {last} ){mark}` to let the member recur, or `{before} {run}` to keep this"
    );
    Fault::new(Code::MarkerScope, message, span, help)
}

pub(crate) fn bad_insertion(span: Span, word: &str) -> Fault {
    let help = "write `%insert END after ID \")\" ;` or `%insert AUTO before \"}\" EOF %newline ;`";
    Fault::new(Code::Syntax, format!("`{word}` can't stand here in an `%insert`"), span, help)
}

pub(crate) fn arguments_without_rule(span: Span) -> Fault {
    let help = "arguments follow a rule's name, as in `list<a, b>`; a count is written `a<3>`";
    Fault::new(Code::Syntax, "only a rule can take arguments", span, help)
}
