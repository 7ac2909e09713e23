//! Declares the tokens of a scanner whose rules are ranked by their order alone, as ANTLR's and lex's are.
//!
//! Several rules may make one token. One of them defines it, and the others are `Also`s.

use super::expression::{Expr, Shape};
use super::regular::{Automaton, Mark, Program};
use super::{Read, Reader, characters, id, item, lit, pattern};
use crate::ast::{MAIN_MODE, Term};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};

/// One pattern of a token in one mode.
#[derive(Clone)]
pub(super) struct Entry {
    pub mode: String,
    pub token: Term,
    pub is_trivia: bool,
    /// It is the rule that has the token's name.
    pub is_own: bool,
    pub pattern: Term,
    pub action: Option<Term>,
}

/// The rules so far that are no literals, by mode.
#[derive(Default)]
pub(super) struct Rivals(Map<String, Vec<Program>>);

impl Rivals {
    /// A literal beats every pattern here, so `text` may be one only if no earlier pattern matches it.
    pub fn literal(
        &self,
        reader: &mut Reader<'_>,
        mode: &str,
        (text, span): (&str, Span),
        ignore_case: bool,
    ) -> Read<Option<Term>> {
        let cases = [text.to_owned(), text.to_lowercase(), text.to_uppercase()];
        let cases = &cases[..if ignore_case { 3 } else { 1 }];
        reader.work(self.0.get(mode).map_or(0, Vec::len) * cases.len(), span)?;
        let is_beaten = cases.iter().any(|text| self.may_match(mode, text));
        Ok((!is_beaten).then(|| lit(text, span)))
    }

    pub fn may_match(&self, mode: &str, text: &str) -> bool {
        self.0.get(mode).into_iter().flatten().any(|rival| rival.may_match(text))
    }

    pub fn add(&mut self, mode: &str, program: Program) {
        self.0.entry(mode.into()).or_default().push(program);
    }
}

/// The patterns of a rule that no regex can say as it stands: one with a lazy loop, with the end of the
/// text, that calls itself, or that can be empty.
pub(super) fn irregular(reader: &mut Reader<'_>, program: &Program) -> Read<Vec<Term>> {
    let span = program.span;
    let mut texts = None;
    if let Some(automaton) = Automaton::of(reader, &[program], false)? {
        if automaton.has(Mark::AcceptsUnchecked) {
            reader.pass_over(Passed::LastContext, span);
        }
        if let Ok(at_end) = automaton.texts(reader, Mark::AcceptsAtEnd)?
            && let Ok(plain) = automaton.texts(reader, Mark::Accepts)?
            && let Ok(opener) = automaton.texts(reader, Mark::Recurs)?
        {
            texts = Some([at_end, plain, opener]);
        }
    }
    let any = Expr { shape: Shape::Chars(characters::any()), span };
    let [at_end, plain, opener] = match texts {
        Some(texts) => texts,
        None => [
            None,
            None,
            Some(Expr {
                shape: Shape::Chars(
                    program.first().ok_or_else(|| catalogue::token_begins_with_itself(span))?,
                ),
                span,
            }),
        ],
    };
    let mut patterns = Vec::new();
    if let Some(expr) = at_end {
        patterns
            .push(item("NotBefore", [pattern::regex(&expr, false)?, pattern::regex(&any, false)?]));
    }
    if let Some(expr) = plain {
        patterns.push(pattern::regex(&expr, false)?);
    }
    if let Some(expr) = opener {
        patterns.push(program.pattern(pattern::regex(&expr, false)?));
    }
    Ok(patterns)
}

/// The items for `entries`, in their order, and `others` in their modes. Each of `modes` is declared, even if it has none.
pub(super) fn declare(
    entries: Vec<Entry>,
    modes: &[Term],
    others: Vec<(String, Term)>,
) -> Vec<Term> {
    // A token that is defined by a literal is called by that in messages.
    let merit = |entry: &Entry| (entry.is_own, !entry.pattern.is("Lit"));
    let mut definers = Map::default();
    for (index, entry) in entries.iter().enumerate() {
        let best = definers.entry(entry.token.leaf("Id")).or_insert(index);
        if merit(entry) > merit(&entries[*best]) {
            *best = index;
        }
    }
    let mut by_mode: Map<_, _> = modes
        .iter()
        .map(|mode| (mode.leaf("Id").unwrap_or_default(), vec![mode.clone()]))
        .collect();
    let (mut items, mut placed) = (Vec::new(), Set::default());
    for (index, entry) in entries.iter().enumerate() {
        let (name, span) = (entry.token.leaf("Id"), entry.token.span);
        let definer = &entries[definers[&name]];
        let own = if entry.is_trivia { "Skip" } else { "Token" };
        let (head, pattern) = match definers[&name] == index {
            true => (own, Some(&entry.pattern)),
            false
                if entry.pattern.is_like(&definer.pattern)
                    && entry.mode != definer.mode
                    && placed.insert((name, &entry.mode)) =>
            {
                (own, None)
            }
            false => ("Also", Some(&entry.pattern)),
        };
        let operands =
            [Some(&entry.token), pattern, entry.action.as_ref()].into_iter().flatten().cloned();
        by_mode.get_mut(&*entry.mode).unwrap_or(&mut items).push(Term::new_list(
            head,
            operands.collect(),
            span,
        ));
    }
    for (mode, other) in others {
        by_mode.get_mut(&*mode).unwrap_or(&mut items).push(other);
    }
    if !entries.iter().any(|entry| entry.is_trivia && entry.mode == MAIN_MODE) {
        items.push(item("SkipNone", []));
    }
    items.extend(by_mode.into_values().map(|operands| {
        let span = operands[0].span;
        Term::new_list("Mode", operands, span)
    }));
    items
}

/// The one action that makes these changes of mode, if it takes any.
pub(super) fn action(mut changes: Vec<Term>, more: bool, span: Span) -> Option<Term> {
    if more || changes.len() > 1 {
        return Some(Term::new_list(if more { "More" } else { "Chain" }, changes, span));
    }
    changes.pop()
}

/// `["Allow", CODE…]`.
pub(super) fn allow(codes: &[crate::diagnostic::Code]) -> Term {
    let codes = codes.iter().map(|code| id(code.name(), Span::default()));
    Term::new_list("Allow", codes.collect(), Span::default())
}
