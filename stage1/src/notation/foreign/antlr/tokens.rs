//! Declares the tokens, the fragments and the modes of ANTLR's lexer rules.

use super::super::characters::Set as Characters;
use super::super::entries::{self, Entry, Rivals};
use super::super::expression::{Expr, Shape};
use super::super::regular::Program;
use super::super::{Read, Reader, id, item, pattern};
use super::lexer::{LexerRule, Outcome};
use crate::ast::Term;
use crate::base::collections::{Map, Set};
use crate::base::graph;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::foreign::Passed;
use crate::diagnostic::catalogue::names;

/// What is known of a rule once all that it names are.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// No regex can say it as it stands.
    is_irregular: bool,
    is_nullable: bool,
    /// It needs a character that no text has.
    is_impossible: bool,
}

pub(super) struct Lexer {
    rules: Vec<LexerRule>,
    places: Map<String, usize>,
    facts: Vec<Facts>,
    /// The rules that regexes name.
    fragments: Set<usize>,
    /// Whether literals stand for both cases.
    ignore_case: bool,
}

impl Lexer {
    pub fn new(reader: &mut Reader<'_>, rules: Vec<LexerRule>, ignore_case: bool) -> Read<Self> {
        let mut places = Map::default();
        for (at, rule) in rules.iter().enumerate() {
            if let Some(earlier) = places.insert(rule.name().to_owned(), at) {
                return Err(names::duplicate_token(
                    rule.name(),
                    rule.name.span,
                    rules[earlier].name.span,
                )
                .into());
            }
        }
        let facts = vec![Facts::default(); rules.len()];
        let mut lexer = Self { rules, places, facts, fragments: Set::default(), ignore_case };
        let uses: Vec<_> =
            lexer.rules.iter().map(|rule| lexer.uses(&rule.body)).collect::<Read<_>>()?;
        for component in graph::components(&uses) {
            let recurs = component.len() > 1 || uses[component[0] as usize].contains(&component[0]);
            component.into_iter().try_for_each(|at| lexer.study(reader, at as usize, recurs))?;
        }
        Ok(lexer)
    }

    fn uses(&self, body: &Expr) -> Read<Vec<u32>> {
        let place = |expr: &Expr| {
            let Shape::Name(name) = &expr.shape else { return None };
            Some(self.places.get(name).map(|&at| at as u32).ok_or_else(|| {
                let nearest =
                    Suggester::default().nearest(name, self.places.keys().map(String::as_str));
                names::undefined(name, expr.span, nearest).into()
            }))
        };
        body.descendants().filter_map(place).collect()
    }

    fn study(&mut self, reader: &mut Reader<'_>, at: usize, recurs: bool) -> Read<()> {
        let facts = |name: &str| self.facts[self.places[name]];
        let mut body = self.rules[at].body.clone();
        body.rewrite(&mut |leaf| {
            let is_impossible =
                matches!(&leaf.shape, Shape::Name(name) if facts(name).is_impossible);
            reader
                .work(1, leaf.span)
                .map(|()| is_impossible.then(|| Shape::Chars(Characters::empty())))
        })?;
        let Some(body) = body.possible() else {
            self.facts[at].is_impossible = true;
            return Ok(());
        };
        let is_irregular = |expr: &Expr| match &expr.shape {
            Shape::Name(name) => facts(name).is_irregular,
            shape => matches!(shape, Shape::Lazy(_) | Shape::End),
        };
        self.facts[at] = Facts {
            is_irregular: recurs || body.descendants().any(is_irregular),
            is_nullable: body.is_nullable(&|name| facts(name).is_nullable),
            is_impossible: false,
        };
        self.rules[at].body = body;
        Ok(())
    }

    /// By its text, each rule that is just one literal. One that keeps its own type comes first.
    pub fn aliases(&self) -> Map<String, String> {
        let keeps_type = |rule: &&LexerRule| matches!(&rule.outcome, Outcome::Token(token) if token.is_like(&rule.name));
        let (rules, mut aliases) =
            (self.rules.iter().filter(|rule| !rule.is_fragment), Map::default());
        for rule in rules.clone().filter(keeps_type).chain(rules) {
            if let Shape::Text(text) = &rule.body.shape {
                aliases.entry(text.clone()).or_insert_with(|| rule.name().to_owned());
            }
        }
        aliases
    }

    /// By mode, the changes of its first rule that can be empty, if the parser does not see that rule.
    pub fn fallbacks(&self) -> Vec<(String, Term)> {
        let mut firsts = Map::default();
        for (rule, _) in
            self.rules.iter().zip(&self.facts).filter(|(rule, facts)| {
                facts.is_nullable && !facts.is_irregular && !rule.is_fragment
            })
        {
            firsts.entry(&rule.mode).or_insert(rule);
        }
        let unseen = firsts.into_values().filter(|rule| {
            !rule.changes.is_empty()
                && (rule.is_hidden || !matches!(rule.outcome, Outcome::Token(_)))
        });
        unseen
            .map(|rule| {
                (
                    rule.mode.clone(),
                    Term::new_list("Otherwise", rule.changes.clone(), rule.name.span),
                )
            })
            .collect()
    }

    /// The fragments, and an entry for each pattern. `used` are the names that parser rules have.
    pub fn entries(
        mut self,
        reader: &mut Reader<'_>,
        used: &Set<String>,
    ) -> Read<(Vec<Term>, Vec<Entry>)> {
        let visible = |rule: &LexerRule| match &rule.outcome {
            Outcome::Token(token) if !rule.is_hidden && !rule.is_fragment => Some(token.clone()),
            _ => None,
        };
        let tokens: Set<_> = self
            .rules
            .iter()
            .filter_map(|rule| Some(visible(rule)?.leaf("Id")?.to_owned()))
            .collect();
        let (mut entries, mut rivals) = (Vec::new(), Rivals::default());
        // By token, its first rule, and whether all its rules are literals that earlier patterns match.
        let mut beaten = Map::default();
        for at in 0..self.rules.len() {
            if self.rules[at].is_fragment || self.facts[at].is_impossible {
                continue;
            }
            let rule = &self.rules[at];
            let text = pattern::fixed_text(&rule.body);
            let is_beaten = text.is_some_and(|text| rivals.may_match(&rule.mode, &text));
            if let Some(name) = visible(rule).as_ref().and_then(|token| token.leaf("Id")) {
                beaten.entry(name.to_owned()).or_insert((rule.name.span, true)).1 &= is_beaten;
            }
            let patterns = self.patterns(reader, at, &mut rivals)?;
            let rule = &self.rules[at];
            let is_taken = tokens.contains(rule.name()) || used.contains(rule.name());
            let token = visible(rule).unwrap_or_else(|| match is_taken {
                true => id(reader.names.fresh(rule.name()), rule.name.span),
                false => rule.name.clone(),
            });
            let action = entries::action(
                rule.changes.clone(),
                matches!(rule.outcome, Outcome::More),
                rule.name.span,
            );
            entries.extend(patterns.into_iter().map(|pattern| Entry {
                mode: rule.mode.clone(),
                is_trivia: visible(rule).is_none(),
                is_own: token.is_like(&rule.name) && !pattern.is("NotBefore"),
                token: token.clone(),
                pattern,
                action: action.clone(),
            }));
        }
        for (_, (span, _)) in beaten.into_iter().filter(|(name, it)| it.1 && used.contains(name)) {
            reader.pass_over(Passed::Beaten, span);
        }
        let mut fragments = Vec::new();
        while let Some(&at) = self.fragments.get_index(fragments.len()) {
            fragments.push((at, item("Fragment", [self.rules[at].name.clone(), self.regex(at)?])));
        }
        fragments.sort_by_key(|fragment| fragment.0);
        Ok((fragments.into_iter().map(|fragment| fragment.1).collect(), entries))
    }

    fn patterns(
        &mut self,
        reader: &mut Reader<'_>,
        at: usize,
        rivals: &mut Rivals,
    ) -> Read<Vec<Term>> {
        let LexerRule { body, mode, ignore_case, .. } = &self.rules[at];
        let has_own_case = |text: &String| {
            *ignore_case != self.ignore_case && text.to_lowercase() != text.to_uppercase()
        };
        if let Some(text) =
            pattern::fixed_text(body).filter(|text| !text.is_empty() && !has_own_case(text))
            && let Some(literal) = rivals.literal(reader, mode, (&text, body.span), *ignore_case)?
        {
            return Ok(vec![literal]);
        }
        let definitions = |name: &str| {
            let at = Some(self.places[name]).filter(|&at| !self.facts[at].is_impossible)?;
            Some((&self.rules[at].body, self.rules[at].ignore_case))
        };
        let program = Program::of(reader, (body, *ignore_case), &definitions)?;
        let Facts { is_irregular, is_nullable, .. } = self.facts[at];
        let patterns = (is_irregular || is_nullable).then(|| entries::irregular(reader, &program));
        rivals.add(mode, program);
        patterns.unwrap_or_else(|| Ok(vec![self.regex(at)?]))
    }

    fn regex(&mut self, at: usize) -> Read<Term> {
        let rule = &self.rules[at];
        let uses = self.uses(&rule.body)?;
        self.fragments.extend(uses.into_iter().map(|used| used as usize));
        pattern::regex(&rule.body, rule.ignore_case)
    }
}
