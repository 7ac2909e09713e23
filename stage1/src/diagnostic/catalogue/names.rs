//! Names that are undefined, defined twice, or never used.

use crate::ast::library;
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};

/// A rule or a token's kind in running text. A literal has its own quotes.
pub(crate) fn shown(name: &str) -> String {
    if name.starts_with('"') { name.to_owned() } else { format!("`{name}`") }
}

pub(super) fn unknown(
    message: String,
    span: Span,
    nearest: Option<&str>,
    otherwise: &str,
) -> Fault {
    let help = match nearest {
        Some(nearest) => format!("did you mean `{nearest}`? If not, {otherwise}"),
        None => otherwise.to_owned(),
    };
    Fault::new(Code::UndefinedName, message, span, help)
}

pub(crate) fn undefined(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let in_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    let otherwise = match name {
        "EOF" => {
            "the end of the text can stand only in rules, `%not`, `%insert`, `%greedy` and `%split`"
                .to_owned()
        }
        _ if library::pattern(name).is_some() => {
            let ready = if name == "identifier" { "write `ID`, or " } else { "" };
            let token = name.to_uppercase();
            format!("it is a pattern; {ready}make a token of it: `%token {token} {name} ;`")
        }
        _ if in_capitals => format!(
            "declare it with `%token {name} /…/ ;`, or with `%extern {name} ;` if Rust code finds it"
        ),
        _ => format!("define it with `{name} : … ;`, or put it in quotes to match this text"),
    };
    unknown(format!("`{name}` is not defined"), span, nearest, &otherwise).respell(name, nearest)
}

pub(crate) fn token_without_pattern(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let message = format!("`{name}` is added to a mode, but no declaration gives its pattern");
    let otherwise =
        format!("write a pattern after the name, or `%extern {name} ;` if Rust code finds it");
    unknown(message, span, nearest, &otherwise).respell(name, nearest)
}

pub(crate) fn undefined_mode(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let otherwise = format!("declare it with `%mode {name} {{ … }}`");
    unknown(format!("there is no mode `{name}`"), span, nearest, &otherwise).respell(name, nearest)
}

pub(crate) fn undefined_precedence(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let message = format!("`{name}` is neither a token nor the name of a precedence");
    unknown(message, span, nearest, &format!("give it a level, as with `%left {name} ;`"))
        .respell(name, nearest)
}

pub(crate) fn undefined_code(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let otherwise = "use the code that a message shows in brackets, such as `shift-reduce`";
    unknown(format!("there is no diagnostic `{name}`"), span, nearest, otherwise)
        .respell(name, nearest)
}

pub(crate) fn undefined_engine(name: &str, span: Span) -> Fault {
    unknown(format!("there is no engine `{name}`"), span, None, "write `ll`, `lalr`, `lr` or `glr`")
}

pub(crate) fn fragment_in_rule(name: &str, span: Span) -> Fault {
    let help = format!("make a token of it: `%token {} /(?&{name})/ ;`", name.to_uppercase());
    unknown(format!("`{name}` is a fragment, which only patterns can use"), span, None, &help)
}

pub(crate) fn trivia_in_rule(name: &str, span: Span, declared: Span) -> Fault {
    let help = "declare it with `%token`, or take it out of the rule";
    unknown(format!("`{name}` is trivia, which no rule ever sees"), span, None, help)
        .also(declared, "skipped here")
}

pub(crate) fn wrong_sort(name: &str, is: &str, wanted: &str, span: Span) -> Fault {
    let message = format!("there is no {wanted} `{name}`: it is a {is}");
    unknown(message, span, None, &format!("name a {wanted} here"))
}

pub(crate) fn cannot_be_allowed(code: Code, span: Span) -> Fault {
    let help = "`%allow` takes warnings, `choice-conflict` and `reduce-reduce`; mend the others";
    Fault::new(Code::Syntax, format!("the error `{code}` can't be allowed"), span, help)
}

pub(crate) fn action_without_pattern(name: &str, span: Span) -> Fault {
    let message = format!("`{name}` has no pattern, so it can't change the mode");
    Fault::new(Code::Unsupported, message, span, "put the action on a token that has a pattern")
}

fn duplicate(message: String, span: Span, earlier: Span, help: impl Into<String>) -> Fault {
    Fault::new(Code::DuplicateName, message, span, help).also(earlier, "also here")
}

pub(crate) fn duplicate_rule(name: &str, span: Span, earlier: Span) -> Fault {
    let help = "rename one, or make the two bodies alternatives of one rule";
    duplicate(format!("the rule `{name}` is defined twice"), span, earlier, help)
}

pub(crate) fn duplicate_token(name: &str, span: Span, earlier: Span) -> Fault {
    let help = format!("rename one; `%token {name} ;` adds a token to one more mode");
    duplicate(format!("the token `{name}` is declared twice"), span, earlier, help)
}

pub(crate) fn rule_and_token(name: &str, span: Span, earlier: Span) -> Fault {
    duplicate(format!("`{name}` is both a rule and a token"), span, earlier, "rename one")
}

pub(crate) fn token_and_trivia(name: &str, span: Span, earlier: Span) -> Fault {
    let help = "give the trivia a name and a pattern of its own";
    duplicate(format!("`{name}` is a token in one mode and trivia in another"), span, earlier, help)
}

pub(crate) fn twice_in_mode(token: &str, mode: &str, span: Span, earlier: Span) -> Fault {
    let message = format!("{} is in the mode `{mode}` twice", shown(token));
    duplicate(message, span, earlier, "keep one, with the action that you want")
}

pub(crate) fn duplicate_kind(name: &str, what: &str, span: Span, other: Span) -> Fault {
    let help = "rename the kind; rules can share one that is no name of theirs";
    duplicate(format!("the kind `{name}` has the name of {what}"), span, other, help)
}

pub(crate) fn said_twice(what: &str, span: Span, earlier: Span) -> Fault {
    duplicate(format!("{what} is declared twice"), span, earlier, "keep one")
}

pub(crate) fn unreachable_rule(name: &str, span: Span, start: &str) -> Fault {
    let help = format!("use it, remove it, or make it an entry point: `%start {start} {name} ;`");
    Fault::new(Code::UnreachableRule, format!("no start rule leads to `{name}`"), span, help)
}

/// A token is `stranded` if unreachable rules use it.
pub(crate) fn unused_token(token: &str, span: Span, stranded: bool) -> Fault {
    let rule = if stranded { "reachable rule" } else { "rule" };
    let help = "use it, remove it, or declare it with `%skip` if it is to be passed over";
    Fault::new(Code::UnusedToken, format!("no {rule} uses {}", shown(token)), span, help)
}

pub(crate) fn unused_mode(name: &str, span: Span) -> Fault {
    let help = format!(
        "end a token with `-> push({name})`, write `%start RULE in {name} ;`, or remove it"
    );
    Fault::new(Code::UnusedToken, format!("nothing enters the mode `{name}`"), span, help)
}

pub(crate) fn inserted_neighbour(name: &str, span: Span) -> Fault {
    let message = format!("`{name}` is inserted itself, so no `%insert` can depend on it");
    Fault::new(Code::Unsupported, message, span, "name tokens that stand in the text")
}

pub(crate) fn undefined_start(name: &str, nearest: Option<&str>) -> Fault {
    let help = nearest
        .map_or("name one of the grammar's rules".into(), |it| format!("did you mean `{it}`?"));
    Fault::new(
        Code::UndefinedName,
        format!("there is no rule `{name}` to start at"),
        Span::default(),
        help,
    )
}
