//! The faults of patterns and fragments.

use regex_syntax::ast::{self, AssertionKind};
use regex_syntax::hir;
use xebnf::image::Pattern;

use crate::base::limits::scanner::{self as limits, LimitExceeded};
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};
use xebnf_util::prose::in_thousands;

fn bad(message: impl Into<String>, span: Span, help: impl Into<String>) -> Fault {
    Fault::new(Code::BadPattern, message, span, help)
}

const SYNTAX: &str = "a regex is written as for the `regex` crate, and a slash as `\\/`";

pub(crate) fn regex_syntax(kind: &ast::ErrorKind, span: Span) -> Fault {
    use ast::ErrorKind::*;
    let help = match kind {
        UnsupportedLookAround => {
            "write `before /…/` or `not before /…/` after the pattern; to look back, use a `%mode`"
        }
        UnsupportedBackreference => {
            "for a closer that repeats part of its opener, write `fenced(\"[{}[\", \"]{}]\", /=*/)`"
        }
        GroupUnclosed | GroupUnopened => "for a parenthesis itself, write `\\(` or `\\)`",
        ClassUnclosed => "for a bracket itself, write `\\[`, inside a class too",
        ClassRangeInvalid | ClassRangeLiteral => {
            "a range runs from a lower character to a higher one; for a hyphen itself, write `\\-`"
        }
        RepetitionMissing => "to match this character itself, put `\\` before it",
        RepetitionCountUnclosed | RepetitionCountDecimalEmpty => {
            "a count is `{3}`, `{2,}` or `{0,5}`; for a brace itself, write `\\{`"
        }
        RepetitionCountInvalid => "put the lower bound first",
        EscapeUnrecognized => "drop the backslash, or write `\\\\` for a backslash itself",
        _ => SYNTAX,
    };
    bad(kind.to_string(), span, help)
}

pub(crate) fn regex_meaning(kind: &hir::ErrorKind, span: Span) -> Fault {
    use hir::ErrorKind::*;
    let help = match kind {
        InvalidUtf8 | UnicodeNotAllowed => {
            "patterns match characters, not bytes; drop the flag `-u`"
        }
        UnicodePropertyNotFound | UnicodePropertyValueNotFound => {
            "name a category, a script or a property, as in `\\p{L}`, `\\p{Greek}`, `\\p{XID_Start}`"
        }
        _ => SYNTAX,
    };
    bad(kind.to_string(), span, help)
}

/// An assertion other than a `^` or `$` at an end of the pattern.
pub(crate) fn assertion(kind: &AssertionKind, text: &str, span: Span) -> Fault {
    let misplaced = |end: &str, example: &str| {
        bad(
            format!("`{text}` can stand only at the very {end} of a token's own regex"),
            span,
            format!("to anchor several arms, write `{example}`; for the character, `\\{text}`"),
        )
    };
    let help = match kind {
        AssertionKind::StartLine => return misplaced("start", "^(a|b)"),
        AssertionKind::EndLine => return misplaced("end", "(a|b)$"),
        AssertionKind::StartText | AssertionKind::EndText => {
            "`^` and `$` match at the start and the end of a line, and so of the text"
        }
        AssertionKind::WordBoundaryStartAngle | AssertionKind::WordBoundaryEndAngle => {
            "this is a word boundary; for the bracket itself, drop the backslash"
        }
        _ => {
            "the longest match wins, so a keyword needs no boundary; elsewhere write \
             `not before /\\w/` after the pattern, or `between` for text up to a closer"
        }
    };
    bad(format!("a pattern can't use `{text}`"), span, help)
}

pub(crate) fn lazy(span: Span) -> Fault {
    bad(
        "a pattern can't use a lazy operator, since the longest match wins",
        span,
        "to stop at the first closer, write `between(\"<!--\", \"-->\")`, or leave the closer \
         out of the loop, as in `<[^>]*>`",
    )
}

pub(crate) fn empty_class(span: Span) -> Fault {
    bad("this class matches no character", span, "for any character, write `(?s:.)`")
}

pub(crate) fn bad_reference(span: Span) -> Fault {
    bad("a name and `)` must follow `(?&`", span, "use a fragment as `(?&name)`")
}

pub(crate) fn anchored_context(span: Span) -> Fault {
    bad("a context can't begin with `^`", span, "for a line break, write `$`; for a caret, `\\^`")
}

pub(crate) fn context_always_follows(span: Span) -> Fault {
    bad(
        "this context matches the empty text, so it follows everywhere",
        span,
        "make it match at least one character, with `+` in place of `*` for instance",
    )
}

pub(crate) fn empty_delimiter(span: Span) -> Fault {
    bad("an opener or a closer can't be empty", span, "give it at least one character")
}

pub(crate) fn nested_alike(span: Span) -> Fault {
    bad("a closer that equals its opener can't nest", span, "write `between` in place of `nested`")
}

pub(crate) fn fence_count(span: Span) -> Fault {
    bad(
        "the opener and the closer of `fenced` must each hold `{}` once",
        span,
        "`{}` stands for the fence, as in `fenced(\"[{}[\", \"]{}]\", /=*/)`",
    )
}

pub(crate) fn irregular_fragment(span: Span) -> Fault {
    bad(
        "a fragment can't have a context or a closer",
        span,
        "give it a regex, a literal or the name of a pattern",
    )
}

/// `names` lead, each to the next, back to the first.
pub(crate) fn cycle(names: &[String], span: Span) -> Fault {
    bad(
        format!("the fragment `{}` uses itself", names[0]),
        span,
        "repeat with `*` or `+`; for nesting, use `nested` or a rule",
    )
    .note("cycle", format!("{} -> {}", names.join(" -> "), names[0]))
}

pub(crate) fn undefined(name: &str, span: Span, nearest: Option<&str>, library: &[&str]) -> Fault {
    let message = format!("there is no fragment or library pattern `{name}`");
    match nearest {
        Some(nearest) => {
            Fault::new(Code::UndefinedName, message, span, format!("did you mean `{nearest}`?"))
                .respell(name, Some(nearest))
        }
        None => {
            let help = format!("declare it with `%fragment {name} /…/ ;`");
            Fault::new(Code::UndefinedName, message, span, help).note("library", library.join(", "))
        }
    }
}

pub(crate) fn duplicate(name: &str, span: Span, first: Span) -> Fault {
    let message = format!("the fragment `{name}` is declared twice");
    Fault::new(Code::DuplicateName, message, span, "rename or remove one of them")
        .also(first, "first declared here")
}

pub(crate) fn empty_token(name: &str, span: Span) -> Fault {
    Fault::new(
        Code::EmptyToken,
        format!("the token `{name}` matches the empty text"),
        span,
        "make it match at least one character, and make it optional in the rules",
    )
}

/// Both tokens come with the places of their patterns.
pub(crate) fn shadowed(
    (name, span): (&str, Span),
    (winner, winner_span): (&str, Span),
    winning: &Pattern,
    mode: Option<&str>,
) -> Fault {
    let mode = mode.map_or(String::new(), |mode| format!(" in the mode `{mode}`"));
    let (remark, help) = if winning.delimited.is_some() {
        (
            "wins as soon as its opener matches",
            "give the two different openers, or two modes".into(),
        )
    } else if winning.literal {
        (
            "is a literal, and wins",
            format!("use `{winner}` in its place, or declare `%soft {winner} ;`"),
        )
    } else {
        let help = format!("declare `{name}` before `{winner}`, or write `%soft {winner} ;`");
        ("matches the same text, and wins", help)
    };
    Fault::new(Code::ShadowedToken, format!("the token `{name}` can never win{mode}"), span, help)
        .also(winner_span, format!("`{winner}` {remark}"))
}

pub(crate) fn too_deep(span: Span) -> Fault {
    Fault::new(
        Code::Limit,
        format!("a pattern's nesting passes the limit of {}", limits::NESTING),
        span,
        "groups, postfix operators and fragments all count; flatten some",
    )
}

pub(crate) fn count_too_large(span: Span) -> Fault {
    Fault::new(
        Code::Limit,
        format!("a counted bound passes the limit of {}", in_thousands(limits::COUNT.into())),
        span,
        "repeat with `*` or `+`, and check the length in Rust",
    )
}

pub(crate) fn too_large(span: Span) -> Fault {
    Fault::new(
        Code::Limit,
        format!(
            "the patterns expand past the limit of {} elements",
            in_thousands(limits::ELEMENTS)
        ),
        span,
        "counts and fragments are written out, and multiply when nested; use `*` or `+`",
    )
}

pub(crate) fn excess(excess: LimitExceeded, span: Span) -> Fault {
    let limit = match excess {
        LimitExceeded::States => format!("{} states", in_thousands(limits::STATES as u64)),
        LimitExceeded::Steps => format!("{} steps to build", in_thousands(limits::STEPS as u64)),
    };
    Fault::new(
        Code::Limit,
        format!("the scanner passes the limit of {limit}"),
        span,
        "a count is costly after a loop that matches the same text, and on a Unicode class such \
         as `\\w`; use `*` or `+`, or an ASCII class",
    )
    .remark("the likeliest cause")
}
