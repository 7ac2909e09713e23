//! Reads the scanners of flex and of grmtools, and gives their patterns to the grammar read before them.
//!
//! [`flex`] and [`lrlex`] each make a list of rules, and [`join`] declares the tokens. No code is ever run:
//! [`action`] works out what an action does to the scanner, where that does not depend on a value.

mod action;
mod code;
pub(in crate::notation) mod flex;
mod join;
pub(in crate::notation) mod lrlex;
mod pattern;
mod rewrite;
mod symbols;

use super::expression::Expr;
use super::id;
use crate::ast::{MAIN_MODE, Term};
use crate::base::source::Span;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::names;

#[derive(Default)]
struct Scanner {
    /// Each start condition, and whether rules without any apply in it.
    conditions: Vec<(Term, bool)>,
    rules: Vec<Rule>,
    ignore_case: bool,
    /// The conditions in which the end of the text is reported as an error.
    must_leave: Vec<String>,
    /// What no rule matches is passed over.
    has_default_rule: bool,
}

#[derive(Clone)]
struct Rule {
    modes: Vec<String>,
    pattern: Pattern,
    outcome: Outcome,
    changes: Vec<Term>,
    /// Its first line.
    span: Span,
}

#[derive(Clone)]
struct Pattern {
    body: Expr,
    context: Option<Expr>,
    line_start: bool,
    line_end: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Outcome {
    Skip,
    /// `yymore`.
    More,
    /// The name as it is in the code.
    Named(String),
    /// A token that the grammar writes in quotes.
    Quoted(String),
    /// The token that is the match's first character.
    Character,
    /// It reports an error.
    Error,
    /// It does something else: what, and all that it may return.
    Unknown(String, Vec<Outcome>),
}

impl From<Expr> for Pattern {
    fn from(body: Expr) -> Self {
        Self { body, context: None, line_start: false, line_end: false }
    }
}

impl Scanner {
    /// Takes note of `%s` and `%x`, and says whether `line` is one of them.
    fn declare(&mut self, line: &str, span: Span) -> bool {
        let mut words = line
            .split("/*")
            .next()
            .unwrap_or_default()
            .split([' ', '\t', ','])
            .filter(|it| !it.is_empty());
        let directive = words.next().unwrap_or_default().to_lowercase();
        let declares = directive.starts_with("%s") || directive.starts_with("%x");
        let names =
            words.filter(|_| declares).map(|name| (mode(name, span), directive.starts_with("%s")));
        self.conditions.extend(names.filter(|it| it.0.leaf("Id") != Some(MAIN_MODE)));
        declares
    }

    /// Our name for a start condition, if it is declared.
    fn condition(&self, name: &str, span: Span) -> Option<Term> {
        Some(mode(name, span)).filter(|it| {
            it.leaf("Id") == Some(MAIN_MODE)
                || self.conditions.iter().any(|known| known.0.is_like(it))
        })
    }

    /// The modes of a rule with these start conditions.
    fn modes(&self, conditions: &[&str], span: Span) -> super::Read<Vec<String>> {
        let name = |mode: &Term| mode.leaf("Id").unwrap_or_default().to_owned();
        if conditions.is_empty() || conditions.contains(&"*") {
            let others = self.conditions.iter().filter(|it| it.1 || !conditions.is_empty());
            return Ok([MAIN_MODE.into()]
                .into_iter()
                .chain(others.map(|it| name(&it.0)))
                .collect());
        }
        let known = |&condition: &&str| {
            self.condition(condition, span).as_ref().map(name).ok_or_else(|| {
                let all = self.conditions.iter().filter_map(|it| it.0.leaf("Id"));
                names::undefined_mode(condition, span, Suggester::default().nearest(condition, all))
                    .into()
            })
        };
        conditions
            .iter()
            .map(known)
            .collect::<Result<_, _>>()
            .map(crate::base::collections::distinct)
    }
}

fn mode(name: &str, span: Span) -> Term {
    let ours = match name {
        "INITIAL" | "0" => MAIN_MODE,
        MAIN_MODE => "INITIAL",
        other => other,
    };
    id(ours, span)
}

/// The start conditions that a rule begins with, and the rest of it.
fn split_conditions(rule: &str) -> (Vec<&str>, &str) {
    let is_list = |list: &str| {
        !list.is_empty() && list.chars().all(|c| c.is_alphanumeric() || "_,*- ".contains(c))
    };
    match rule
        .strip_prefix('<')
        .and_then(|rest| rest.split_once('>'))
        .filter(|parts| is_list(parts.0))
    {
        Some((list, rest)) => (list.split(',').map(str::trim).collect(), rest),
        None => (Vec::new(), rule),
    }
}
