//! Works out `A - B`, for any rules that an automaton can match.

use std::collections::HashMap;

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::super::regular::{Automaton, Mark, Program};
use super::super::{Read, Reader, pattern, start};
use super::{Role, Rule, Rules};
use crate::base::graph;
use crate::diagnostic::catalogue::foreign as catalogue;

struct Subtraction<'s, 'r, 'a> {
    reader: &'r mut Reader<'a>,
    rules: &'s Rules,
    uses: &'s [Vec<u32>],
    sets: &'s HashMap<String, Set>,
    is_phrase: bool,
    tokens: &'s mut Vec<Rule>,
}

/// Replaces each exception by what it leaves. Gives the rules that match single characters, and a new
/// token for each exception that a phrase makes from tokens.
pub(super) fn subtract(
    reader: &mut Reader<'_>,
    rules: &mut Rules,
    uses: &[Vec<u32>],
) -> Read<(HashMap<String, Set>, Vec<Rule>)> {
    let (mut sets, mut tokens) = (HashMap::new(), Vec::new());
    for at in graph::components(uses).into_iter().flatten().map(|at| at as usize) {
        let (mut body, is_phrase) =
            (rules.list[at].body.clone(), rules.list[at].role == Role::Phrase);
        Subtraction { reader, rules, uses, sets: &sets, is_phrase, tokens: &mut tokens }
            .resolve(&mut body)?;
        if let Some(set) = body.as_set(&sets) {
            reader.count(set.ranges().len() / 16, body.span)?;
            sets.insert(rules.list[at].name.clone(), set);
        }
        rules.list[at].body = body;
    }
    Ok((sets, tokens))
}

impl Subtraction<'_, '_, '_> {
    fn resolve(&mut self, expr: &mut Expr) -> Read<()> {
        let is_phrase = self.is_phrase;
        self.is_phrase &= !matches!(expr.shape, Shape::Except(_));
        expr.parts_mut().iter_mut().try_for_each(|part| self.resolve(part))?;
        self.is_phrase = is_phrase;
        let Shape::Except(operands) = &expr.shape else { return Ok(()) };
        let sets: Option<Vec<_>> =
            operands.iter().map(|operand| operand.as_set(self.sets)).collect();
        let left = sets.into_iter().flatten().reduce(|mut left, right| {
            left.difference(&right);
            left
        });
        expr.shape = match left {
            Some(set) => {
                self.reader.count(set.ranges().len(), expr.span)?;
                Shape::Chars(as_range(operands).unwrap_or(set))
            }
            None => self.difference(expr)?.unwrap_or_else(|| {
                self.reader.faults.push(catalogue::exception(expr.span));
                Shape::Chars(characters::any())
            }),
        };
        Ok(())
    }

    /// The rules that an expression leads to, unless one is prose or is not defined.
    fn reached(&mut self, expr: &Expr) -> Read<Option<Vec<usize>>> {
        let named = |expr: &Expr| -> Option<Vec<usize>> {
            let names = expr
                .descendants()
                .filter_map(|it| if let Shape::Name(name) = &it.shape { Some(name) } else { None });
            names.map(|name| self.rules.places.get(name).copied()).collect()
        };
        self.reader.work(self.uses.len(), expr.span)?;
        let is_spelt = |&at: &usize| {
            let Rule { role, body, .. } = &self.rules.list[at];
            let is_open = |it: &Expr| matches!(it.shape, Shape::Except(_) | Shape::Before(_));
            !matches!(role, Role::Extern | Role::End)
                && named(body).is_some()
                && !body.descendants().any(is_open)
        };
        Ok(named(expr)
            .map(|first| start::reached(self.uses, first))
            .filter(|all| all.iter().all(is_spelt)))
    }

    fn difference(&mut self, whole: &Expr) -> Read<Option<Shape>> {
        let (operands, rules, span) = (whole.parts(), self.rules, whole.span);
        if self.reached(whole)?.is_none() {
            return Ok(None);
        }
        let definitions = |name: &str| Some((&rules.list[*rules.places.get(name)?].body, false));
        let programs: Vec<_> = operands
            .iter()
            .map(|it| Program::of(self.reader, (it, false), &definitions))
            .collect::<Read<_>>()?;
        let has_token = self
            .reached(&operands[0])?
            .into_iter()
            .flatten()
            .any(|at| rules.list[at].role == Role::Lexical);
        let mut arms = Vec::new();
        if self.is_phrase && !has_token && self.literals(&operands[0], &mut arms, 0) {
            let is_kept = |arm: &Expr| {
                pattern::fixed_text(arm)
                    .is_some_and(|text| !programs[1..].iter().any(|it| it.may_match(&text)))
            };
            arms.retain(is_kept);
            return Ok(Some(if arms.is_empty() {
                Shape::Chars(Set::empty())
            } else {
                Expr::joined(Shape::Choice, arms, span).shape
            }));
        }
        if programs.iter().any(|program| program.first().is_none()) {
            return Ok(None);
        }
        let too_large = || catalogue::exception_too_large(span);
        let automaton =
            Automaton::of(self.reader, &Vec::from_iter(&programs), true)?.ok_or_else(too_large)?;
        if automaton.has(Mark::Recurs) {
            return Ok(None);
        }
        let left = automaton.texts(self.reader, Mark::Accepts)?.map_err(|_| too_large())?;
        let body = left.unwrap_or(Expr { shape: Shape::Chars(Set::empty()), span });
        self.reader.count(body.descendants().count(), span)?;
        if !(self.is_phrase && has_token) || body.is_nullable(&|_| false) {
            return Ok(Some(body.shape));
        }
        let name = self.reader.names.fresh(if let Shape::Name(name) = &operands[0].shape {
            name
        } else {
            "REST"
        });
        self.tokens.push(Rule { name: name.clone(), span, body, role: Role::Lexical });
        Ok(Some(Shape::Name(name)))
    }

    /// Says whether `expr` is a choice of a few literals, and adds those, which stay whole tokens.
    fn literals(&self, expr: &Expr, found: &mut Vec<Expr>, depth: usize) -> bool {
        match &expr.shape {
            _ if depth > 8 || found.len() > 1000 => false,
            Shape::Name(name) => {
                self.literals(&self.rules.list[self.rules.places[name]].body, found, depth + 1)
            }
            Shape::Choice(arms) => arms.iter().all(|arm| self.literals(arm, found, depth + 1)),
            Shape::Text(_) => {
                found.push(expr.clone());
                true
            }
            _ => false,
        }
    }
}

/// `"a"-"z"` would take nothing away, so it is a range.
fn as_range(operands: &[Expr]) -> Option<Set> {
    let [Shape::Text(first), Shape::Text(last)] =
        Vec::from_iter(operands.iter().map(|it| &it.shape))[..]
    else {
        return None;
    };
    (first < last)
        .then_some(characters::range(first.chars().next()?.into(), last.chars().next()?.into()))
}
