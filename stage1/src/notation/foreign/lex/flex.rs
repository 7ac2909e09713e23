//! Turns a tree of `grammars/lex.ebnf` into a scanner.

use xebnf::Node;

use super::super::{Read, Reader, parts};
use super::code::Code;
use super::pattern::{self, Definitions};
use super::{Outcome, Rule, Scanner, action, join, split_conditions};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::diagnostic::catalogue::foreign::Passed;
use crate::diagnostic::catalogue::reading;
use crate::notation::Notation;

#[derive(Default)]
struct Flex<'t> {
    scanner: Scanner,
    definitions: Definitions<'t>,
    code: Code,
    /// How many of the last rules still lack an action, since theirs is `|`.
    waiting: usize,
}

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let tree = reader.parse(Notation::Lex, reader.text)?;
    reader.accept(Notation::Lex, &tree)?;
    let mut flex = Flex::default();
    flex.scanner.has_default_rule = true;
    for piece in tree.leaves().filter(|leaf| matches!(leaf.name(), "CODE" | "TOP" | "EPILOGUE")) {
        let text = &piece.text()[2..];
        if !text.trim().is_empty() {
            reader.pass_over(Passed::Code, reader.place(piece.span()));
            flex.code.add(text);
        }
    }
    for node in tree.root().children() {
        match node.name() {
            "DIRECTIVE" if !flex.scanner.declare(node.text(), reader.span(node)) => {
                flex.options(node.text())
            }
            "DEFINITION" => flex.definitions.extend(
                node.text().split_once([' ', '\t']).map(|(name, text)| (name, text.trim())),
            ),
            _ => flex.rules(reader, node, &[], 0)?,
        }
    }
    join::tokens(reader, flex.scanner)
}

impl<'t> Flex<'t> {
    fn options(&mut self, line: &str) {
        for option in line.split_whitespace() {
            self.scanner.ignore_case |= ["case-insensitive", "caseless"].contains(&option);
            self.scanner.has_default_rule &= option != "nodefault";
        }
    }

    /// Reads a rule, or those of a scope. `outer` are the conditions of the scopes around it.
    fn rules(
        &mut self,
        reader: &mut Reader<'_>,
        node: Node<'t>,
        outer: &[&str],
        depth: usize,
    ) -> Read<()> {
        let children = parts(node);
        let Some((&first, rest)) = children.split_first() else { return Ok(()) };
        let (span, (own, written)) = (reader.span(first), split_conditions(first.text()));
        let conditions = [outer, &own].concat();
        if depth > MAX_NESTING {
            return Err(reading::too_deep(span).into());
        } else if node.name() == "scope" {
            return rest
                .iter()
                .try_for_each(|&inner| self.rules(reader, inner, &conditions, depth + 1));
        }
        let words = self.code.expand(
            reader,
            rest.iter().map(|word| word.text().to_owned()).collect(),
            span,
        )?;
        let (outcome, changes) = action::read(&words, &self.code, &self.scanner, span);
        if written == "<<EOF>>" {
            join::end_rule(reader, &outcome, span);
            if action::reports(&words) && !conditions.is_empty() {
                self.scanner.must_leave.extend(self.scanner.modes(&conditions, span)?);
            }
        } else {
            if let Some(token) = action::token_after_report(&words) {
                join::reporting_rule(reader, &token, span);
            }
            let pattern = pattern::read(
                reader,
                (written, span),
                &self.definitions,
                self.scanner.ignore_case,
            )?;
            let modes = self.scanner.modes(&conditions, span)?;
            self.scanner.rules.push(Rule {
                modes,
                pattern,
                outcome: Outcome::Skip,
                changes: Vec::new(),
                span,
            });
            self.waiting += 1;
        }
        if words != ["|"] {
            for rule in self.scanner.rules.iter_mut().rev().take(std::mem::take(&mut self.waiting))
            {
                (rule.outcome, rule.changes) = (outcome.clone(), changes.clone());
            }
        }
        Ok(())
    }
}
