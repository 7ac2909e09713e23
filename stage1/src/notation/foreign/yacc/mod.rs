//! Turns a tree of `grammars/yacc.ebnf` into a description's items.
//!
//! The productions stay as they are written, so the `lalr` automaton is yacc's.

mod settings;
mod spelling;
mod symbols;

use std::collections::{HashMap, HashSet};

use xebnf::Node;

use super::{Read, Reader, all, end, id, item, parts};
use crate::ast::Term;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::notation::Notation;
use settings::Settings;
use symbols::Symbols;

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let tree = reader.parse(Notation::Yacc, reader.text)?;
    reader.accept(Notation::Yacc, &tree)?;
    let root = tree.root();
    let settings = Settings::read(reader, root)?;
    let mut symbols = Symbols::read(reader, root)?;
    let mut productions = Productions {
        reader,
        symbols: &mut symbols,
        default_precedence: settings.default_precedence,
        rules: Vec::new(),
        places: HashMap::new(),
        order: Vec::new(),
    };
    for rule in all(root, "rule") {
        productions.rule(rule)?;
    }
    let Productions { rules, order, .. } = productions;
    let starts = all(root, "start").flat_map(|start| all(start, "NAME"));
    let first = all(root, "rule").map(|rule| parts(rule)[0]).take(1);
    let mut starts: Vec<_> = starts.collect();
    let mut seen = HashSet::new();
    starts.retain(|name| seen.insert(name.text()));
    if starts.is_empty() {
        starts.extend(first);
    }
    let mut items = settings.items;
    symbols.note_guesses(reader);
    let ends = symbols.declare(&mut items);
    let starts: Vec<_> =
        starts.iter().map(|&name| id(reader.names.ours(name.text()), reader.span(name))).collect();
    items.push(Term::new_list("Start", starts, reader.span(root)));
    let by_rule = rules.iter().flat_map(|rule| {
        rule.actions.iter().chain(std::iter::repeat_n(&rule.name, rule.alternatives.len()))
    });
    if !by_rule.zip(&order).all(|(one, other)| one.is_like(other)) {
        items.push(Term::new_list("Order", order, reader.span(root)));
    }
    let mut hidden = Vec::new();
    for Rule { name, alternatives, actions } in rules {
        for action in actions {
            hidden.push(action.clone());
            let empty = Term::new_list("Seq", Vec::new(), action.span);
            items.push(item("Rule", [action, empty]));
        }
        if name.leaf("Id").is_some_and(|name| name.starts_with('_')) {
            hidden.push(name.clone());
        }
        let span = alternatives[0].span.to(alternatives[alternatives.len() - 1].span);
        items.push(item("Rule", [name, Term::joined("Alt", alternatives, span)]));
    }
    if let Some(span) = hidden.first().map(|first| first.span) {
        items.push(Term::new_list("Opaque", hidden, span));
    }
    end::settle(reader, &mut items, &ends);
    Ok(items)
}

/// All the productions of one name, wherever they stand.
struct Rule {
    name: Term,
    alternatives: Vec<Term>,
    /// The names of the empty rules for the actions in the middle of them.
    actions: Vec<Term>,
}

struct Productions<'r, 'a> {
    reader: &'r mut Reader<'a>,
    symbols: &'r mut Symbols,
    /// Whether a production without `%prec` has the precedence of its last token.
    default_precedence: bool,
    rules: Vec<Rule>,
    places: HashMap<String, usize>,
    /// The rule of each production. Of two that can end at one place yacc takes the earlier, and it
    /// numbers an action's just before the one that it stands in.
    order: Vec<Term>,
}

impl Productions<'_, '_> {
    fn rule(&mut self, node: Node<'_>) -> Read<()> {
        let head = parts(node)[0];
        all(node, "RESULT")
            .for_each(|result| self.reader.pass_over(Passed::Types, self.reader.span(result)));
        let name = self.reader.names.ours(head.text());
        let place = *self.places.entry(name.clone()).or_insert_with(|| {
            let name = id(name, self.reader.span(head));
            self.rules.push(Rule { name, alternatives: Vec::new(), actions: Vec::new() });
            self.rules.len() - 1
        });
        for alternative in all(node, "alternative") {
            let alternative = self.alternative(alternative, place)?;
            self.rules[place].alternatives.push(alternative);
            self.order.push(self.rules[place].name.clone());
        }
        Ok(())
    }

    fn alternative(&mut self, node: Node<'_>, rule: usize) -> Read<Term> {
        let (mut elements, mut pending, mut precedence, mut empty) = (Vec::new(), None, None, None);
        for child in node.children() {
            let span = self.reader.span(child);
            if let (Some(action), "use" | "action") = (pending, child.name()) {
                let name = id(self.reader.names.fresh("_action"), action);
                self.rules[rule].actions.push(name.clone());
                self.order.push(name.clone());
                elements.push(name);
                pending = None;
            }
            match child.name() {
                "use" => elements.push(self.element(child)?),
                "action" => {
                    self.reader.pass_over(Passed::Action, span);
                    pending = Some(span);
                }
                "prec" => {
                    let symbol = self.symbols.ranked(self.reader, parts(child)[1])?;
                    if let Some(earlier) = precedence.replace(symbol) {
                        return Err(catalogue::second_prec(span, earlier.span).into());
                    }
                }
                "choosing" => self.reader.pass_over(Passed::Choosing, span),
                "expect" => {}
                _ => empty = Some(span),
            }
        }
        if let (Some(empty), [_, ..]) = (empty, &elements[..]) {
            return Err(catalogue::not_empty(empty).into());
        }
        let span = match &elements[..] {
            [first, .., last] => first.span.to(last.span),
            _ => empty.unwrap_or(self.reader.span(node)),
        };
        self.reader.count(elements.len().max(1), span)?;
        if precedence.is_none() && !self.default_precedence {
            precedence = Some(self.symbols.unranked(self.reader, span));
        }
        let body = Term::joined("Seq", elements, span);
        Ok(match precedence {
            Some(symbol) => item("Prec", [body, symbol]),
            None => body,
        })
    }

    /// A named reference is a label.
    fn element(&mut self, node: Node<'_>) -> Read<Term> {
        let symbol = self.symbols.used(self.reader, parts(node)[0])?;
        let Some(name) = all(node, "reference").flat_map(|name| all(name, "NAME")).next() else {
            return Ok(symbol);
        };
        let label = id(self.reader.names.ours(name.text()), self.reader.span(name));
        Ok(Term::new_list("Label", vec![label, symbol], self.reader.span(node)))
    }
}
