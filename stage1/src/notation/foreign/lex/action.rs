//! Works out what an action of flex does to the scanner, whatever else it does.

use super::super::{characters, item};
use super::code::{Code, FOLLOWED, bracketed};
use super::{Outcome, Scanner};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;

const CONDITIONAL: [&str; 6] = ["if", "else", "while", "for", "switch", "catch"];

/// Functions that never come back.
const STOPS: [&str; 5] = ["exit", "abort", "errx", "longjmp", "yyterminate"];
/// A function reports an error if its name has one of the first words, and does not begin with one of the second.
const REPORTS: [&[&str]; 2] = [
    &["error", "fatal", "panic", "unexpected", "illegal"],
    &["clear", "reset", "get", "has", "save", "no_"],
];

/// Whether an action always reports an error.
pub(super) fn reports(words: &[String]) -> bool {
    statements(words).any(|statement| statement[0] == "throw" || is_report(statement))
}

/// The token that an action returns after it has reported an error.
pub(super) fn token_after_report(words: &[String]) -> Option<Outcome> {
    let mut rest = statements(words).take_while(|it| !stops(it)).skip_while(|it| !is_report(it));
    rest.find(|statement| statement[0] == "return").and_then(|it| returned(&it[1..]))
}

/// What becomes of the match, and the changes of mode.
pub(super) fn read(
    words: &[String],
    code: &Code,
    scanner: &Scanner,
    span: Span,
) -> (Outcome, Vec<Term>) {
    follow(words, code, scanner, span).unwrap_or_else(|reason| {
        let returned = words
            .split(|word| word == ";")
            .flat_map(|it| it.iter().skip_while(|word| *word != "return"));
        (Outcome::Unknown(reason, returned.filter_map(|word| token(word)).collect()), Vec::new())
    })
}

/// Fails with what the action does that we can't.
fn follow(
    words: &[String],
    code: &Code,
    scanner: &Scanner,
    span: Span,
) -> Result<(Outcome, Vec<Term>), String> {
    let (mut outcome, mut changes, mut has_returned) = (Outcome::Skip, Vec::new(), false);
    for statement in statements(words) {
        if !has_returned && is_error(statement) {
            return Ok((Outcome::Error, Vec::new()));
        }
        let Some([word, operands @ ..]) = control(statement, code, 0) else { continue };
        let word = word.as_str();
        if is_conditional(statement) && FOLLOWED.contains(&word) || has_returned {
            return Err(format!("its `{word}` depends on a condition"));
        }
        let mode = || {
            let name = operands
                .iter()
                .find(|word| *word != "(")
                .and_then(|name| scanner.condition(name, span));
            name.ok_or_else(|| format!("its `{word}` takes a value"))
        };
        match word {
            "return" => {
                (outcome, has_returned) =
                    (returned(operands).ok_or("it works out which token to return")?, true)
            }
            "BEGIN" => changes.push(item("Switch", [mode()?])),
            "yy_push_state" => changes.push(item("Push", [mode()?])),
            "yy_pop_state" => changes.push(Term::new_list("Pop", Vec::new(), span)),
            "yymore" => outcome = Outcome::More,
            _ => return Err(format!("it uses `{word}`")),
        }
    }
    Ok((outcome, changes))
}

fn is_conditional(statement: &[String]) -> bool {
    CONDITIONAL.contains(&statement[0].as_str())
}

/// Those of a block, and of the blocks in it that always run.
fn statements(mut words: &[String]) -> impl Iterator<Item = &[String]> {
    std::iter::from_fn(move || {
        let start = words
            .iter()
            .position(|word| !["{", "}", "%{", "%}", "do", "try"].contains(&word.as_str()))?;
        let statement;
        (statement, words) = words[start..].split_at(statement_length(&words[start..]));
        Some(statement)
    })
}

/// The statement from its first word that acts on the scanner. A branch that reports an error is not
/// taken in a text that has none, so it does not count.
fn control<'w>(statement: &'w [String], code: &Code, depth: usize) -> Option<&'w [String]> {
    let find = |words: &'w [String]| {
        Some(&words[words.windows(2).position(|pair| code.is_control(&pair[0], &pair[1]))?..])
    };
    if !is_conditional(statement) || depth > MAX_NESTING {
        return find(statement);
    }
    let (head, body) = statement.split_at(1 + bracketed(&statement[1..], ["(", ")"]));
    let is_taken =
        !["if", "else", "catch"].contains(&head[0].as_str()) || !statements(body).any(is_error);
    find(head).or_else(|| {
        statements(body).filter(|_| is_taken).find_map(|inner| control(inner, code, depth + 1))
    })
}

fn is_error(statement: &[String]) -> bool {
    stops(statement) || is_report(statement)
}

/// The function whose call is the whole statement, or the value that it returns.
fn called(statement: &[String]) -> Option<&str> {
    let open = statement.windows(2).position(|pair| is_name(&pair[0]) && pair[1] == "(")?;
    let is_whole = !is_conditional(statement) && statement[..open].iter().all(|word| word != "=");
    is_whole.then_some(&statement[open])
}

fn is_report(statement: &[String]) -> bool {
    called(statement).is_some_and(|function| {
        let name = function.to_lowercase();
        REPORTS[0].iter().any(|it| name.contains(it))
            && !REPORTS[1].iter().any(|it| name.starts_with(it))
    })
}

/// Whether it always ends the program, or the text before its end.
fn stops(statement: &[String]) -> bool {
    let bare = statement.iter().map(String::as_str).filter(|word| !["(", ")", ";"].contains(word));
    matches!(Vec::from_iter(bare)[..], ["throw", ..] | ["return", "0"] | ["return", "-", "1"])
        || called(statement).is_some_and(|function| STOPS.contains(&function))
}

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// How many words the first statement has.
fn statement_length(words: &[String]) -> usize {
    let mut at = 0;
    while words.get(at).is_some_and(|word| CONDITIONAL.contains(&word.as_str())) {
        at += 1 + bracketed(&words[at + 1..], ["(", ")"]);
    }
    match bracketed(&words[at..], ["{", "}"]) {
        0 => words[at..]
            .iter()
            .position(|word| word == ";" || word == "{")
            .map_or(words.len(), |end| at + end + 1),
        block => at + block,
    }
}

/// The token that is the value of an expression.
fn returned(words: &[String]) -> Option<Outcome> {
    let call = words.windows(2).position(|pair| is_name(&pair[0]) && pair[1] == "(");
    if let Some(function) = call.map(|at| &words[at]).filter(|name| !name.ends_with("_type")) {
        // Bison's C++ parsers have a constructor for each token.
        return function.strip_prefix("make_").map(|name| Outcome::Named(name.into()));
    }
    let bare = Vec::from_iter(
        words.iter().map(String::as_str).filter(|word| !["(", ")", ";", "}"].contains(word)),
    );
    let (path, outcome) = match &bare[..] {
        [path @ .., "yytext", "[", "0", "]"] | [path @ .., "*", "yytext"] => {
            (path, Outcome::Character)
        }
        [path @ .., last] => (path, token(last)?),
        [] => return None,
    };
    path.iter().all(|word| is_name(word) || ["::", "<", ">"].contains(word)).then_some(outcome)
}

fn token(word: &str) -> Option<Outcome> {
    if word.starts_with('\'') {
        let codes = characters::unescape(characters::inside(word))?;
        return codes.into_iter().map(char::from_u32).collect::<Option<_>>().map(Outcome::Quoted);
    }
    is_name(word).then(|| Outcome::Named(word.into()))
}
