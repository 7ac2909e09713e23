//! Writes a body in our notations again.

use super::{END, Expr, Guard, Repeat, Symbol, Syntax};

/// How tightly a piece of a body binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    All,
    Sequence,
    Label,
    List,
    Postfix,
    Atom,
}

#[derive(Clone, Copy, Debug)]
pub struct Printer {
    /// The operator for "exactly one".
    pub exactly_one: &'static str,
}

impl Printer {
    pub const XEBNF: Self = Self { exactly_one: "^" };

    /// One of a rule's alternatives.
    #[cfg(feature = "workbench")]
    pub fn alternative(self, body: &Expr) -> String {
        self.body(body, Binding::All, false)
    }

    pub fn argument(self, body: &Expr) -> String {
        self.body(body, Binding::Atom, false)
    }

    /// In a member, a last `+` or `*` would say that it recurs, so its loops take braces.
    fn body(self, body: &Expr, needed: Binding, in_member: bool) -> String {
        let inner = |part| self.body(part, Binding::Choice, false);
        let atom = |part| self.body(part, Binding::Atom, false);
        let joined = |separator: &str, needed, in_member| {
            let parts = body.parts().iter().map(|part| self.body(part, needed, in_member));
            parts.collect::<Vec<_>>().join(separator)
        };
        let (text, binding) = match &body.syntax {
            Syntax::Symbol(symbol) => (symbol.written(), Binding::Atom),
            Syntax::Instance { rule, arguments } => {
                let arguments: Vec<_> =
                    arguments.iter().map(|argument| self.argument(argument)).collect();
                (format!("{}<{}>", rule.text, arguments.join(", ")), Binding::Atom)
            }
            Syntax::AnyToken => ("%any".into(), Binding::Atom),
            Syntax::Guard(guard) => (guard.written(Symbol::written), Binding::Atom),
            Syntax::Sequence(parts) if parts.is_empty() => ("()".into(), Binding::Atom),
            Syntax::Sequence(_) => (joined(" ", Binding::Label, in_member), Binding::Sequence),
            Syntax::Choice(_) => {
                (joined(&format!(" {} ", self.exactly_one), Binding::All, false), Binding::Choice)
            }
            Syntax::AnyOrder { all: true, .. } => {
                (joined(" & ", Binding::Sequence, true), Binding::All)
            }
            Syntax::AnyOrder { all: false, .. } => {
                (joined(" | ", Binding::All, true), Binding::Choice)
            }
            Syntax::Label(label, part) => (
                format!("{}={}", label.text, self.body(part, Binding::List, in_member)),
                Binding::Label,
            ),
            Syntax::Repeat(Repeat::Optional, part) if part.as_symbol().is_some() => {
                (atom(part) + "?", Binding::Postfix)
            }
            Syntax::Repeat(Repeat::Optional, part) => {
                (format!("[ {} ]", inner(part)), Binding::Atom)
            }
            Syntax::Repeat(Repeat::OneOrMore, part) if in_member => {
                (format!("{{ {} }}", inner(part)), Binding::Atom)
            }
            Syntax::Repeat(Repeat::ZeroOrMore, part) if in_member => {
                (format!("[{{ {} }}]", inner(part)), Binding::Atom)
            }
            Syntax::Repeat(Repeat::OneOrMore, part)
            | Syntax::Recur { body: part, may_be_absent: false } => {
                (atom(part) + "+", Binding::Postfix)
            }
            Syntax::Repeat(Repeat::ZeroOrMore, part)
            | Syntax::Recur { body: part, may_be_absent: true } => {
                (atom(part) + "*", Binding::Postfix)
            }
            Syntax::Count { body: part, least, most } => {
                let bounds = match most {
                    None => format!("{least},"),
                    Some(most) if least == most => least.to_string(),
                    Some(most) => format!("{least},{most}"),
                };
                (format!("{}<{bounds}>", atom(part)), Binding::Postfix)
            }
            Syntax::List { may_be_empty, trailing, .. } => {
                let operator = format!(
                    " {}{} ",
                    if *may_be_empty { "**" } else { "++" },
                    if *trailing { "?" } else { "" }
                );
                (joined(&operator, Binding::Postfix, false), Binding::List)
            }
        };
        if binding < needed { format!("( {text} )") } else { text }
    }
}

impl<T> Guard<T> {
    pub fn written(&self, token: impl Fn(&T) -> String) -> String {
        match self {
            Self::Adjacent => "%adjacent".into(),
            Self::SameLine => "%sameline".into(),
            Self::Not(tokens) => {
                format!("%not( {} )", Vec::from_iter(tokens.iter().map(token)).join(" "))
            }
            Self::End => END.into(),
        }
    }
}

impl Symbol {
    pub fn written(&self) -> String {
        match self {
            Self::Name(name) => name.text.clone(),
            Self::Literal(text) => literal(&text.text),
        }
    }
}

/// `text` in quotes.
pub fn literal(text: &str) -> String {
    let quote = if text.contains('"') && !text.contains('\'') { '\'' } else { '"' };
    let escaped = text.chars().map(|c| match c {
        '"' | '\'' if c != quote => c.into(),
        _ => c.escape_debug().to_string(),
    });
    format!("{quote}{}{quote}", String::from_iter(escaped))
}
