//! The catalogue of faults in the scanners of flex and grmtools.

use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};

pub(crate) fn bad_pattern(what: &str, span: Span) -> Fault {
    let help = "put a sign that is meant as itself after a backslash";
    Fault::new(Code::BadPattern, format!("this pattern can't be read: {what}"), span, help)
}

pub(crate) fn no_token_name(span: Span) -> Fault {
    let help = "end the line with a token's name in quotes, or with `;` to skip the match";
    Fault::new(Code::Syntax, "this rule does not say what it makes", span, help)
}

pub(crate) fn action_not_followed(reason: &str, tokens: &[&str], span: Span) -> Fault {
    let effect = match tokens {
        [] => {
            "the rule is left out, and the tokens that no other rule returns are `%extern`".into()
        }
        [only] => format!("the rule is left out, and `{only}` is `%extern`"),
        several => format!("the rule is left out, and `{}` are `%extern`", several.join("`, `")),
    };
    let help = "write a recogniser, or extend the files and give each token a pattern";
    Fault::new(Code::Ignored, format!("this rule's action needs code: {reason}"), span, help)
        .remark(effect)
}

pub(crate) fn token_at_end(span: Span) -> Fault {
    let help = "extend the files, and let the rule that needs this token take `EOF` too";
    Fault::new(Code::Ignored, "no token is made at the end of the text", span, help)
}

pub(crate) fn token_after_report(span: Span) -> Fault {
    let message = "this rule seems to report an error, so its text is one, and makes no token";
    Fault::new(
        Code::Ignored,
        message,
        span,
        "if the text is valid, take the call out of the action",
    )
}
