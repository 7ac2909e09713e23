//! The body of a rule, as it is written.

use super::{Symbol, Word};
use crate::base::source::Span;

/// It is no deeper than [`MAX_DEPTH`](crate::base::limits::MAX_DEPTH), so passes may recurse along it.
#[derive(Clone, Debug)]
pub struct Expr {
    pub syntax: Syntax,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Syntax {
    Symbol(Symbol),
    /// `list<a, b>`. It has at least one argument.
    Instance {
        rule: Word,
        arguments: Vec<Expr>,
    },
    /// `%any`.
    AnyToken,
    Guard(Guard<Symbol>),
    Sequence(Vec<Expr>),
    /// Exactly one. Never empty.
    Choice(Vec<Expr>),
    Repeat(Repeat, Box<Expr>),
    /// `a<2,6>`, or without the most `a<2,>`.
    Count {
        body: Box<Expr>,
        least: u64,
        most: Option<u64>,
    },
    /// An item and its separator: `a ++ s`, or `a ** s` if it may be empty. `trailing` is the `?`.
    List {
        parts: Box<[Expr; 2]>,
        may_be_empty: bool,
        trailing: bool,
    },
    Label(Word, Box<Expr>),
    /// `&` if `all`, else `|`. Never empty.
    AnyOrder {
        all: bool,
        members: Vec<Expr>,
    },
    /// A member's `+`, or its `*` if it may be absent. Only labels stand between it and its group.
    Recur {
        body: Box<Expr>,
        may_be_absent: bool,
    },
}

/// A condition on the next token, which matches nothing.
#[derive(Clone, Debug)]
pub enum Guard<T> {
    Adjacent,
    SameLine,
    Not(Vec<T>),
    /// `EOF`. It is a name until that has been resolved.
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    /// `a?`.
    Optional,
    /// `a+`.
    OneOrMore,
    /// `a*`.
    ZeroOrMore,
}

impl Expr {
    /// The expressions directly inside, in the order written.
    pub fn parts(&self) -> &[Expr] {
        match &self.syntax {
            Syntax::Symbol(_) | Syntax::AnyToken | Syntax::Guard(_) => &[],
            Syntax::Sequence(parts)
            | Syntax::Choice(parts)
            | Syntax::AnyOrder { members: parts, .. }
            | Syntax::Instance { arguments: parts, .. } => parts,
            Syntax::List { parts, .. } => &parts[..],
            Syntax::Repeat(_, body)
            | Syntax::Count { body, .. }
            | Syntax::Label(_, body)
            | Syntax::Recur { body, .. } => std::slice::from_ref(body),
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Expr] {
        match &mut self.syntax {
            Syntax::Symbol(_) | Syntax::AnyToken | Syntax::Guard(_) => &mut [],
            Syntax::Sequence(parts)
            | Syntax::Choice(parts)
            | Syntax::AnyOrder { members: parts, .. }
            | Syntax::Instance { arguments: parts, .. } => parts,
            Syntax::List { parts, .. } => &mut parts[..],
            Syntax::Repeat(_, body)
            | Syntax::Count { body, .. }
            | Syntax::Label(_, body)
            | Syntax::Recur { body, .. } => std::slice::from_mut(body),
        }
    }

    /// Itself and all that is in it, each before its parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|expr| pending.extend(expr.parts().iter().rev()))
        })
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        if let Syntax::Symbol(symbol) = &self.syntax { Some(symbol) } else { None }
    }

    /// The names and literals that it is, or that it tests for as a guard.
    pub fn symbols(&self) -> &[Symbol] {
        match &self.syntax {
            Syntax::Symbol(symbol) => std::slice::from_ref(symbol),
            Syntax::Guard(Guard::Not(symbols)) => symbols,
            _ => &[],
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.syntax, Syntax::List { .. })
    }
}
