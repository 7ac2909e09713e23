//! Reads the lexer rules of a `.g4` file: their bodies and their commands.

use std::collections::HashMap;

use xebnf::Node;

use super::super::characters;
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader, all, id, item, parts};
use super::{rules, text};
use crate::ast::{END, MAIN_MODE, Term};
use crate::base::limits::MAX_NESTING;
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::foreign as catalogue;
use crate::diagnostic::catalogue::reading;

const COMMANDS: [&str; 7] = ["skip", "more", "popMode", "pushMode", "mode", "type", "channel"];

pub(super) struct LexerRule {
    pub name: Term,
    /// Its sets are in both cases if they should be, and its texts are as written.
    pub body: Expr,
    pub mode: String,
    pub is_fragment: bool,
    pub ignore_case: bool,
    pub outcome: Outcome,
    /// It goes to another channel than the parser's.
    pub is_hidden: bool,
    pub changes: Vec<Term>,
}

/// What becomes of a match. The last command that says so counts.
pub(super) enum Outcome {
    Token(Term),
    Skip,
    More,
}

/// Our name for a mode.
pub(super) fn mode(reader: &Reader<'_>, name: Node<'_>) -> Term {
    let ours = match name.text() {
        "DEFAULT_MODE" | "0" => MAIN_MODE,
        MAIN_MODE => "DEFAULT_MODE",
        other => other,
    };
    id(ours, reader.span(name))
}

impl LexerRule {
    pub fn read(
        reader: &mut Reader<'_>,
        name: Term,
        body: Node<'_>,
        mode: &str,
        [is_fragment, ignore_case]: [bool; 2],
    ) -> Read<Self> {
        let mut rule = Self {
            body: Body { reader, ignore_case }.choice(body, 0)?,
            outcome: Outcome::Token(name.clone()),
            name,
            mode: mode.into(),
            is_fragment,
            ignore_case,
            is_hidden: false,
            changes: Vec::new(),
        };
        for command in all(body, "alternative").flat_map(|arm| all(arm, "command")) {
            rule.command(reader, command)?;
        }
        Ok(rule)
    }

    pub fn name(&self) -> &str {
        self.name.leaf("Id").unwrap_or_default()
    }

    fn command(&mut self, reader: &Reader<'_>, node: Node<'_>) -> Read<()> {
        let (words, span) = (parts(node), reader.span(node));
        let is = |name: &str| words[0].text().eq_ignore_ascii_case(name);
        match (COMMANDS.into_iter().find(|name| is(name)), words.get(2).copied()) {
            (Some("skip"), None) => self.outcome = Outcome::Skip,
            (Some("more"), None) => self.outcome = Outcome::More,
            (Some("popMode"), None) => self.changes.push(Term::new_list("Pop", Vec::new(), span)),
            (Some("pushMode"), Some(name)) => self.changes.push(item("Push", [mode(reader, name)])),
            (Some("mode"), Some(name)) => self.changes.push(item("Switch", [mode(reader, name)])),
            (Some("type"), Some(name)) => {
                self.outcome = Outcome::Token(id(name.text(), reader.span(name)))
            }
            (Some("channel"), Some(name)) => {
                self.is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&name.text())
            }
            _ => {
                return Err(catalogue::unknown_command(
                    span,
                    Suggester::default().nearest(words[0].text(), COMMANDS),
                )
                .into());
            }
        }
        Ok(())
    }
}

struct Body<'r, 'a> {
    reader: &'r mut Reader<'a>,
    ignore_case: bool,
}

impl Body<'_, '_> {
    fn choice(&mut self, node: Node<'_>, depth: usize) -> Read<Expr> {
        let (mut arms, is_alone) = (Vec::new(), depth == 0 && node.children().count() == 1);
        for arm in all(node, "alternative") {
            let mut elements = Vec::new();
            for child in arm.children() {
                match child.name() {
                    "element" => elements.push(self.element(child, depth)?),
                    "action" => rules::pass_over(self.reader, child),
                    "command" if !is_alone => {
                        return Err(catalogue::inner_command(self.reader.span(child)).into());
                    }
                    "kind" => {
                        return Err(catalogue::only_in_parser_rules(self.reader.span(child)).into());
                    }
                    _ => {}
                }
            }
            let span =
                elements.first().zip(elements.last()).map(|(first, last)| first.span.to(last.span));
            arms.push(Expr::joined(
                Shape::Sequence,
                elements,
                span.unwrap_or(self.reader.span(arm)),
            ));
        }
        Ok(Expr::joined(Shape::Choice, arms, self.reader.span(node)))
    }

    fn element(&mut self, node: Node<'_>, depth: usize) -> Read<Expr> {
        let ((_, atom, suffix), span) = (rules::element_parts(node), self.reader.span(node));
        self.reader.count(1, span)?;
        let body = self.atom(atom, depth)?;
        let Some((head, is_lazy)) = suffix else { return Ok(body) };
        let repeat = Expr { shape: Shape::Repeat(head, body.into()), span };
        Ok(if is_lazy { Expr { shape: Shape::Lazy(repeat.into()), span } } else { repeat })
    }

    fn atom(&mut self, node: Node<'_>, depth: usize) -> Read<Expr> {
        let span = self.reader.span(node);
        if depth > MAX_NESTING {
            return Err(reading::too_deep(span).into());
        }
        let cased = |set: characters::Set, ignore_case| {
            if ignore_case { characters::fold(&set) } else { set }
        };
        let shape = match node.name() {
            "TOKEN_NAME" if node.text() == END => Shape::End,
            "TOKEN_NAME" => Shape::Name(node.text().into()),
            "SET" => Shape::Chars(cased(text::set(self.reader, node)?, self.ignore_case)),
            "text" => match text::literal(self.reader, node)? {
                Shape::Chars(set) => Shape::Chars(cased(set, self.ignore_case)),
                text => text,
            },
            r#"".""# => Shape::Chars(characters::any()),
            "group" => return self.choice(all(node, "choice").next().unwrap_or(node), depth + 1),
            "not" => {
                let set = self.atom(parts(node)[1], depth)?.as_set(&HashMap::new());
                let mut set =
                    cased(set.ok_or_else(|| catalogue::not_a_set(span))?, self.ignore_case);
                set.negate();
                Shape::Chars(set)
            }
            _ => return Err(catalogue::only_in_parser_rules(span).into()),
        };
        if let Shape::Chars(set) = &shape {
            self.reader.work(set.ranges().len(), span)?;
        }
        Ok(Expr { shape, span })
    }
}
