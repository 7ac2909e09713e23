//! Writes patterns and actions in our notation.

use xebnf_compiler::internals::ast::{Action, Form, Pattern, Rule, Token, literal};

/// A token's pattern and its action, as far as it has them.
pub fn after_symbol(token: &Token) -> Vec<String> {
    let action = token.action.as_ref().map(|it| format!("-> {}", action(it)));
    token.pattern.iter().map(pattern).chain(action).collect()
}

/// A chain is only ever shown, since our notation can't read it.
fn action(written: &Action) -> String {
    match written {
        Action::Push(mode) => format!("push({})", mode.text),
        Action::Switch(mode) => format!("switch({})", mode.text),
        Action::Pop => "pop".into(),
        Action::Chain { actions, more } => Vec::from_iter(
            more.then(|| "more".into()).into_iter().chain(actions.iter().map(action)),
        )
        .join(", "),
    }
}

pub fn pattern(pattern: &Pattern) -> String {
    let form = match &pattern.form {
        Form::Literal(text) => literal(text),
        Form::Regex(text) => regex(&text.text),
        Form::Named(name) => name.text.clone(),
        Form::Predefined(which) => {
            regex(xebnf_compiler::internals::ast::library::predefined(*which))
        }
        Form::Recursive { opener, .. } => format!("{} and so on", regex(&opener.text)),
        Form::Between { opener, closer } => {
            format!("between({}, {})", literal(&opener.text), literal(&closer.text))
        }
        Form::Nested { opener, closer } => {
            format!("nested({}, {})", literal(&opener.text), literal(&closer.text))
        }
        Form::Fenced { opener, closer, fence } => format!(
            "fenced({}, {}, {})",
            literal(&opener.text),
            literal(&closer.text),
            regex(&fence.text)
        ),
    };
    match &pattern.context {
        Some(context) if context.negated => {
            format!("{form} not before {}", regex(&context.regex.text))
        }
        Some(context) => format!("{form} before {}", regex(&context.regex.text)),
        None => form,
    }
}

/// A description made by hand may have a bare slash or line break in a regex.
fn regex(text: &str) -> String {
    let flags = text.strip_prefix("(?").and_then(|rest| rest.split_once(')')).map_or("", |p| p.0);
    let spans_lines = flags.contains('x') && flags.bytes().all(|flag| flag.is_ascii_lowercase());
    let (mut printed, mut is_escaped) = (String::from("/"), false);
    for c in text.chars() {
        match c {
            '/' if !is_escaped => printed += r"\/",
            '\n' | '\r' if !spans_lines => {
                printed.extend(c.escape_default().skip(is_escaped.into()))
            }
            _ => printed.push(c),
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    printed + if text.is_empty() { "()/" } else { "/" }
}

/// A rule's name, with its parameters.
pub fn head(Rule { name, parameters, .. }: &Rule) -> String {
    match &Vec::from_iter(parameters.iter().map(|parameter| &*parameter.text))[..] {
        [] => name.text.clone(),
        all => format!("{}<{}>", name.text, all.join(", ")),
    }
}
