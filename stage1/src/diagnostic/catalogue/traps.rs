//! Patterns that do just what the manual says, and not what their author can have meant.

use xebnf::image::quoted;

use super::names::shown;
use crate::base::source::Span;
use crate::diagnostic::{Change, Code, Fault};

/// A token's name, and the place of its pattern.
pub(crate) type Named<'g> = (&'g str, Span);

pub(crate) fn reference_in_class(name: &str, span: Span) -> Fault {
    let message = format!(
        "inside a class, `(?&{name})` is just these characters, and not the pattern `{name}`"
    );
    let help = format!(
        "make it an arm beside the class: `([…]|(?&{name}))`; for the characters, write `\\(`"
    );
    Fault::new(Code::DoubtfulPattern, message, span, help)
        .note("example", "the class matches \"?\"")
}

pub(crate) fn cased_delimiter(text: &str, span: Span) -> Fault {
    let other = if text == text.to_uppercase() { text.to_lowercase() } else { text.to_uppercase() };
    let help =
        "for any case, write the token as a regex with `(?i)`, or have a literal enter a `%mode`";
    Fault::new(
        Code::DoubtfulPattern,
        "`%ignorecase` does not reach an opener or a closer",
        span,
        help,
    )
    .note("example", format!("it does not match {}", quoted(&other)))
}

pub(crate) fn cased_context(span: Span) -> Fault {
    let help = "begin the context with `(?i)`, or with `(?-i)` if its letters' case is meant";
    Fault::new(Code::DoubtfulPattern, "`%ignorecase` does not reach a context", span, help)
        .remark("these letters match in one case only")
        .fix("ignore case here too", Change::Replace(span, "/".into(), "/(?i)".into()))
}

fn conflict(message: String, [winner, loser]: [Named; 2], example: &str, help: String) -> Fault {
    Fault::new(Code::TokenConflict, message, winner.1, help)
        .remark("this wins")
        .also(loser.1, "over this")
        .note("example", quoted(example))
}

pub(crate) fn context_beats_literal(tokens: [Named; 2], example: &str) -> Fault {
    let [winner, loser] = tokens.map(|(name, _)| shown(name));
    let message = format!("{winner} wins over {loser}, since its context counts for its length");
    let help = format!(
        "give {loser} a context that is as long, narrow the context of {winner}, or leave the choice to the rules"
    );
    conflict(message, tokens, example, help)
}

pub(crate) fn context_splits_word(tokens: [Named; 2], example: &str) -> Fault {
    let [winner, loser] = tokens.map(|(name, _)| shown(name));
    let message = format!("{winner} can take the beginning of a longer {loser}");
    let help =
        "a context counts for the length: begin it with a character that can't continue the word";
    conflict(message, tokens, example, help.into())
}

pub(crate) fn literal_splits_word(tokens: [Named; 2], literal: &str, example: &str) -> Fault {
    let [winner, loser] = tokens.map(|(name, _)| shown(name));
    let message = format!("{winner} can end inside a word, and take the beginning of {loser}");
    let help = format!(
        "write its parts as tokens of their own, or declare `%token NAME {} not before /\\w/ ;` and use that name",
        quoted(literal)
    );
    conflict(message, tokens, example, help)
}

pub(crate) fn opener_takes_closer(tokens: [Named; 2], example: &str) -> Fault {
    let [winner, loser] = tokens.map(|(name, _)| shown(name));
    let message = format!("an empty {loser} opens {winner}, which then runs on to a later closer");
    let help = format!("a longer literal wins over an opener: declare {} too", quoted(example));
    conflict(message, tokens, example, help)
}

/// `wanted` is the token or the layout that does not get the line break in `example`.
pub(crate) fn swallowed_line_break(trivia: Named, wanted: Named, example: &str) -> Fault {
    let message = format!("{} hides a line break from {}", shown(trivia.0), shown(wanted.0));
    let help = if example.trim().is_empty() {
        "leave line breaks out of it, as in `/[ \\t]+/`"
    } else {
        "end it before the line break, as in `/#[^\\r\\n]*/`"
    };
    Fault::new(Code::HiddenLineBreak, message, trivia.1, help)
        .also(wanted.1, "this needs the line break")
        .note("example", quoted(example))
}

pub(crate) fn unskipped_line_break(layout: Span) -> Fault {
    let message = "`%layout` finds line breaks in trivia, and no trivia here matches one";
    let help = "skip them, as with `%skip BREAK /\\r\\n?|\\n/ ;`";
    Fault::new(Code::HiddenLineBreak, message, layout, help).note("example", quoted("\n"))
}
