//! Declares the tokens of a scanner's rules, in place of those of the grammar that was read before it.

use std::collections::HashMap;

use super::super::characters;
use super::super::entries::{self, Entry, Rivals};
use super::super::expression::{Expr, Shape};
use super::super::names::Names;
use super::super::regular::Program;
use super::super::{Read, Reader, id, item, pattern};
use super::symbols::Symbols;
use super::{Outcome, Pattern, Rule, Scanner, rewrite};
use crate::ast::{MAIN_MODE, Term};
use crate::base::collections::{Map, Set};
use crate::base::source::Span;
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::foreign::Passed;
use crate::diagnostic::catalogue::scanners as catalogue;

/// What flex does not mind, or warns of itself.
const ALLOWED: [Code; 4] =
    [Code::UnusedToken, Code::ShadowedToken, Code::TokenConflict, Code::HiddenLineBreak];

struct Joiner<'r, 'a> {
    reader: &'r mut Reader<'a>,
    symbols: Symbols,
    ignore_case: bool,
    rivals: Rivals,
    entries: Vec<Entry>,
    /// The tokens of the actions that can't be followed.
    externs: Map<String, Span>,
    /// The name of all text that is an error.
    unexpected: String,
}

pub(super) fn tokens(reader: &mut Reader<'_>, mut scanner: Scanner) -> Read<Vec<Term>> {
    let symbols = Symbols::of(reader.inherited, &scanner.rules);
    let mut taken = Vec::new();
    super::super::visit_mut(reader.inherited, &mut |term| {
        taken.extend(term.leaf("Id").map(str::to_owned))
    });
    taken.extend(scanner.rules.iter().filter_map(|rule| {
        if let Outcome::Named(name) | Outcome::Quoted(name) = &rule.outcome {
            Some(name.clone())
        } else {
            None
        }
    }));
    reader.names = Names::new(taken.iter().map(String::as_str));
    rewrite::add_default_rules(&mut scanner, reader.place(0..0));
    rewrite::collect_pieces(&mut scanner);
    let (unexpected, ignore_case) = (reader.names.fresh("UNEXPECTED"), scanner.ignore_case);
    let (rivals, entries, externs) = Default::default();
    let mut joiner = Joiner { reader, symbols, ignore_case, rivals, entries, externs, unexpected };
    let is_complete = scanner.rules.iter().try_fold(true, |so_far, rule| {
        joiner.rule(rule).map(|is_followed| so_far && is_followed)
    })?;
    Ok(joiner.finish(&scanner, is_complete))
}

/// Warns of a rule for `<<EOF>>` that returns a token which the grammar uses.
pub(super) fn end_rule(reader: &mut Reader<'_>, outcome: &Outcome, span: Span) {
    if returns_used_token(reader, outcome) {
        reader.doubt(catalogue::token_at_end(span));
    }
}

/// Warns of a rule that reports an error, and then returns a token which the grammar uses.
pub(super) fn reporting_rule(reader: &mut Reader<'_>, token: &Outcome, span: Span) {
    if returns_used_token(reader, token) {
        reader.doubt(catalogue::token_after_report(span));
    }
}

fn returns_used_token(reader: &Reader<'_>, outcome: &Outcome) -> bool {
    let symbols = Symbols::of(reader.inherited, &[]);
    let is_used = |outcome: &Outcome| match outcome {
        Outcome::Named(name) => {
            let ends = name.match_indices('_').map(|(at, _)| at + 1);
            [0].into_iter().chain(ends).any(|end| symbols.names.contains_key(&name[end..]))
        }
        Outcome::Quoted(text) => symbols.literals.contains_key(text),
        _ => *outcome == Outcome::Character,
    };
    if let Outcome::Unknown(_, all) = outcome { all.iter().any(is_used) } else { is_used(outcome) }
}

impl Joiner<'_, '_> {
    /// Says whether its action can be followed.
    fn rule(&mut self, rule: &Rule) -> Read<bool> {
        let name = match &rule.outcome {
            _ if rule.modes.is_empty() => return Ok(true),
            Outcome::Skip | Outcome::More => self.reader.names.fresh("SKIPPED"),
            Outcome::Error => self.unexpected.clone(),
            Outcome::Character => return self.characters(rule),
            Outcome::Unknown(reason, returned) => return Ok(self.give_up(rule, reason, returned)),
            token => match self.token(token) {
                Some(name) => name,
                None => return Ok(self.give_up(rule, "it returns a variable", &[])),
            },
        };
        self.add(rule, &rule.pattern, name).map(|()| true)
    }

    fn token(&self, outcome: &Outcome) -> Option<String> {
        match outcome {
            Outcome::Named(name) => self.symbols.named(name).map(str::to_owned),
            Outcome::Quoted(text) => Some(self.symbols.quoted(text)),
            _ => None,
        }
    }

    fn give_up(&mut self, rule: &Rule, reason: &str, returned: &[Outcome]) -> bool {
        let is_used = |outcome: &&Outcome| match outcome {
            Outcome::Named(name) => {
                self.symbols.names.is_empty()
                    || self
                        .symbols
                        .named(name)
                        .is_some_and(|it| self.symbols.names.contains_key(it))
            }
            _ => true,
        };
        let tokens: Set<_> =
            returned.iter().filter(is_used).filter_map(|outcome| self.token(outcome)).collect();
        self.reader.doubt(catalogue::action_not_followed(
            reason,
            &Vec::from_iter(tokens.iter().map(String::as_str)),
            rule.span,
        ));
        self.externs.extend(tokens.into_iter().map(|name| (name, rule.span)));
        false
    }

    /// `return yytext[0]` makes each character that the grammar uses, and any other is an error.
    fn characters(&mut self, rule: &Rule) -> Read<bool> {
        let body = &rule.pattern.body;
        if let Some(first) = pattern::fixed_text(body).and_then(|text| text.chars().next()) {
            return self
                .add(rule, &rule.pattern, self.symbols.quoted(&first.to_string()))
                .map(|()| true);
        }
        let Some(set) = body.as_set(&HashMap::new()) else {
            return Ok(self.give_up(rule, "it returns the first of several characters", &[]));
        };
        for text in
            Vec::from_iter(self.symbols.literals.keys().chain(self.symbols.aliases.keys()).cloned())
        {
            if characters::only(&characters::set_of(&text))
                .is_some_and(|c| c.len_utf8() == text.len() && characters::contains(&set, c))
            {
                let (name, body) = (
                    self.symbols.quoted(&text),
                    Expr { shape: Shape::Text(text), span: body.span },
                );
                self.add(rule, &Pattern { body, ..rule.pattern.clone() }, name)?;
            }
        }
        self.add(rule, &rule.pattern, self.unexpected.clone()).map(|()| true)
    }

    fn add(&mut self, rule: &Rule, written: &Pattern, name: String) -> Read<()> {
        let Some(body) = written.body.clone().possible() else { return Ok(()) };
        let (is_plain, span) =
            (written.context.is_none() && !written.line_start && !written.line_end, rule.span);
        let text = pattern::caseless_text(&body, self.ignore_case)
            .filter(|text| is_plain && !text.is_empty());
        let regexes = self.regexes(written, &body)?;
        let whole = Expr::joined(
            Shape::Sequence,
            [body].into_iter().chain(written.context.clone()).collect(),
            span,
        );
        let action = entries::action(rule.changes.clone(), rule.outcome == Outcome::More, span);
        for mode in &rule.modes {
            self.reader.count(1, span)?;
            let literal = text
                .as_ref()
                .map(|text| self.rivals.literal(self.reader, mode, (text, span), self.ignore_case));
            let literal = literal.transpose()?.flatten();
            if literal.is_none() {
                self.rivals.add(mode, Program::of(self.reader, (&whole, false), &|_| None)?);
            }
            self.entries.extend(
                literal.map_or(regexes.clone(), |literal| vec![literal]).into_iter().map(
                    |pattern| Entry {
                        mode: mode.clone(),
                        token: id(&name, span),
                        is_trivia: matches!(rule.outcome, Outcome::Skip | Outcome::More),
                        is_own: false,
                        pattern,
                        action: action.clone(),
                    },
                ),
            );
        }
        Ok(())
    }

    fn regexes(&mut self, written: &Pattern, body: &Expr) -> Read<Vec<Term>> {
        let is_irregular = body.is_nullable(&|_| false)
            || body.descendants().any(|it| matches!(it.shape, Shape::Lazy(_)));
        let regexes = match is_irregular {
            true => Program::of(self.reader, (body, false), &|_| None)
                .and_then(|it| entries::irregular(self.reader, &it))?,
            false => vec![pattern::regex(body, false)?],
        };
        let anchored = |regex: &Term, start: bool, end: bool| match regex
            .leaf("Regex")
            .filter(|_| start || end)
        {
            Some(text) => Term::new_leaf(
                "Regex",
                format!("{}({text}){}", &"^"[..start.into()], &"$"[..end.into()]),
                regex.span,
            ),
            None => regex.clone(),
        };
        let context =
            written.context.as_ref().map(|context| pattern::regex(context, false)).transpose()?;
        let whole = |regex| match &context {
            Some(context) => item(
                "Before",
                [
                    anchored(regex, written.line_start, false),
                    anchored(context, false, written.line_end),
                ],
            ),
            None => anchored(regex, written.line_start, written.line_end),
        };
        Ok(regexes.iter().map(whole).collect())
    }

    /// If all actions could be followed, a token that none returns never comes. Otherwise it may.
    fn finish(self, scanner: &Scanner, is_complete: bool) -> Vec<Term> {
        let Self { reader, symbols, mut entries, mut externs, .. } = self;
        let name = |entry: &Entry| entry.token.leaf("Id").unwrap_or_default().to_owned();
        let mut seen = Set::default();
        entries.retain(|it| {
            !externs.contains_key(&name(it))
                && it
                    .pattern
                    .leaf("Lit")
                    .is_none_or(|text| seen.insert((it.mode.clone(), text.to_owned())))
        });
        let scanned: Set<_> = entries.iter().map(name).collect();
        // A character that is just itself needs no name.
        let is_itself = |it: &Entry| {
            it.mode == MAIN_MODE
                && it.action.is_none()
                && it.pattern.leaf("Lit").map(xebnf::image::quoted) == Some(name(it))
        };
        let mut tokens: Set<_> = entries.iter().filter(|it| !is_itself(it)).map(name).collect();
        entries.retain(|it| tokens.contains(&name(it)));

        let is_error = |name: &str| {
            reader.inherited.iter().any(|item| {
                item.is("Never") && item.items().iter().any(|it| it.leaf("Id") == Some(name))
            })
        };
        let used = symbols
            .literals
            .iter()
            .map(|(text, &span)| (symbols.quoted(text), span))
            .chain(symbols.names.clone());
        let mut missing: Map<_, _> = used
            .filter(|(name, _)| {
                !scanned.contains(name) && !externs.contains_key(name) && !is_error(name)
            })
            .collect();
        if !is_complete {
            let is_spelt = |name: &String| {
                name.starts_with('"') || symbols.aliases.values().any(|it| it == name)
            };
            externs.extend(missing.drain(..).filter(|(name, _)| !is_spelt(name)));
        }
        missing.values().for_each(|&span| reader.pass_over(Passed::Unreturned, span));
        tokens.extend(externs.keys().chain(missing.keys()).cloned());
        symbols.hand_over(reader.inherited, &tokens);

        let mut items = vec![entries::allow(&ALLOWED)];
        items.extend(scanner.ignore_case.then(|| item("IgnoreCase", [])));
        items.extend(entries::declare(
            entries,
            &Vec::from_iter(scanner.conditions.iter().map(|it| it.0.clone())),
            Vec::new(),
        ));
        items.extend(externs.into_iter().map(|(name, span)| item("Extern", [id(name, span)])));
        items.extend(missing.into_iter().map(|(name, span)| item("Never", [id(name, span)])));
        items
    }
}
