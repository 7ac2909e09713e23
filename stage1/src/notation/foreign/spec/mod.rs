//! Makes a description of the rules of a specification, in ISO's notation or W3C's.
//!
//! Such a grammar speaks of characters and of whole phrases in one breath. Rules after a marker
//! become tokens and fragments; the classes that other rules use become tokens too.

mod classes;
mod exceptions;
pub(in crate::notation) mod iso;
mod lexical;
mod literals;
mod options;
mod spacing;
mod spent;
pub(in crate::notation) mod w3c;

use std::collections::{HashMap, HashSet};

use super::expression::{Expr, Shape};
use super::{Read, Reader, end, id, item, start};
use crate::ast::Term;
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign as catalogue;

/// What a rule defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Phrase,
    /// It stands after the marker.
    Lexical,
    Skipped,
    /// Its body is prose.
    Extern,
    /// Its body is `$`.
    End,
}

pub(super) struct Rule {
    pub name: String,
    pub span: Span,
    pub body: Expr,
    role: Role,
}

/// Rules in the order of their first definitions. Later ones add alternatives.
#[derive(Default)]
pub(super) struct Rules {
    list: Vec<Rule>,
    places: HashMap<String, usize>,
}

impl Rules {
    pub fn add(&mut self, name: String, span: Span, body: Expr) {
        self.add_as(Role::Phrase, name, span, body);
    }

    /// With two roles, a name is defined twice, which the resolver reports.
    fn add_as(&mut self, role: Role, name: String, span: Span, body: Expr) {
        let Some(rule) =
            self.places.get(&name).map(|&at| &mut self.list[at]).filter(|r| r.role == role)
        else {
            self.places.entry(name.clone()).or_insert(self.list.len());
            return self.list.push(Rule { name, span, body, role });
        };
        let so_far = Expr { shape: Shape::EMPTY, span: rule.body.span };
        let mut arms = std::mem::replace(&mut rule.body, so_far).into_arms();
        arms.extend(body.into_arms());
        rule.body.shape = Shape::Choice(arms);
    }

    pub fn into_list(self) -> Vec<Rule> {
        self.list
    }

    /// For each rule, those that it names.
    fn uses(&self) -> Vec<Vec<u32>> {
        let used = |leaf: &Expr| match &leaf.shape {
            Shape::Name(name) => self.places.get(name).map(|&at| at as u32),
            _ => None,
        };
        self.list
            .iter()
            .map(|rule| rule.body.leaves().into_iter().filter_map(used).collect())
            .collect()
    }

    /// `ε` is the empty sequence, unless a rule has that name.
    fn read_epsilons(&mut self) -> Read<()> {
        let is_empty =
            |name: &String| ["ε", "ϵ"].contains(&name.as_str()) && !self.places.contains_key(name);
        let mut change = |leaf: &Expr| {
            Ok(matches!(&leaf.shape, Shape::Name(name) if is_empty(name)).then_some(Shape::EMPTY))
        };
        self.list.iter_mut().try_for_each(|rule| rule.body.rewrite(&mut change))
    }

    /// Rules of characters take no white space inside if `is_tight`.
    fn describe(mut self, reader: &mut Reader<'_>, is_tight: bool) -> Read<Vec<Term>> {
        self.read_epsilons()?;
        let written = self.uses();
        let start = start::choose(&written, |at| self.list[at].role == Role::Phrase);
        let name = start.map(|at| id(&self.list[at].name, self.list[at].span));
        let (sets, remainders) = exceptions::subtract(reader, &mut self, &written)?;
        spent::drop_spent(&mut self, &written, start);
        // What is left of a token comes before that token, and gives way to it.
        let soft =
            Vec::from_iter(remainders.iter().map(|rule| item("Soft", [id(&rule.name, rule.span)])));
        let all = remainders.into_iter().chain(std::mem::take(&mut self).list);
        all.for_each(|rule| self.add_as(rule.role, rule.name, rule.span, rule.body));
        let (mut items, splits, facts) = lexical::declare(reader, &mut self, &sets)?;
        items.extend(soft.into_iter().chain([item("GlrIfNeeded", []), item("Spelt", [])]));
        items.extend((!spacing::is_explicit(&self, &facts)).then(|| item("SoftBlanks", [])));
        if is_tight {
            spacing::tighten(reader, &mut self, &sets)?;
        }
        items.extend(classes::tokenise(reader, &mut self)?);
        let first = self.list.iter().find(|rule| rule.role == Role::Phrase);
        let name = name.filter(|name| name.leaf("Id") != first.map(|rule| &*rule.name));
        let guess =
            |name: &Term| catalogue::guessed_start(name.leaf("Id").unwrap_or_default(), name.span);
        reader.guesses.extend(name.as_ref().map(guess));
        items.extend(name.map(|name| item("Start", [name])));
        // The name that `$` stands for.
        let mut ends = HashSet::from([w3c::END.to_owned()]);
        for mut rule in self.list {
            match rule.role {
                Role::Phrase => {
                    splits.apply(reader, &mut rule.body)?;
                    items.push(item("Rule", [id(rule.name, rule.span), rule.body.body()?]));
                }
                Role::End => _ = ends.insert(rule.name),
                _ => {}
            }
        }
        end::settle(reader, &mut items, &ends);
        Ok(items)
    }
}
