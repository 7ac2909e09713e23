//! Reads a `.g4` file, and those that it imports or takes its tokens from.

use xebnf::Node;

use super::super::{Read, Reader, all, id, parts};
use super::lexer::{self, LexerRule};
use super::rules::ParserRules;
use crate::ast::{MAIN_MODE, Term};
use crate::base::collections::Set;
use crate::base::limits::MAX_NESTING;
use crate::base::source::{FileId, Span};
use crate::base::suggest::Suggester;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::diagnostic::catalogue::reading;
use crate::notation::Notation;

/// The options that bear on the language.
const OPTIONS: [&str; 2] = ["caseInsensitive", "tokenVocab"];

/// What all the files have said. Of two rules with one name, an imported one gives way.
#[derive(Default)]
pub(super) struct Files {
    pub parser: ParserRules,
    pub lexer: Vec<LexerRule>,
    pub modes: Vec<Term>,
    /// The names in `tokens { … }`.
    pub declared: Vec<Term>,
    /// The lexer's `caseInsensitive`.
    pub ignore_case: bool,
    defined: Set<String>,
    opened: Set<String>,
}

impl Files {
    /// `ignore_case` is what holds in the file that imports this one.
    pub fn read(
        &mut self,
        reader: &mut Reader<'_>,
        file: FileId,
        ignore_case: Option<bool>,
        depth: usize,
    ) -> Read<()> {
        reader.file = file;
        let text = reader.sources.get(file).text.clone();
        let tree = reader.parse(Notation::Antlr, &text)?;
        reader.accept(Notation::Antlr, &tree)?;
        let root = tree.root();
        let title = root.children().find(|word| word.name().ends_with("_NAME"));
        self.opened.extend(title.map(|title| title.text().to_owned()));
        let is_own = ignore_case.is_none();
        let mut ignore_case = ignore_case.unwrap_or_default();
        let (mut mode, mut others, mut defined) = (MAIN_MODE.to_owned(), Vec::new(), Vec::new());
        for node in root.children() {
            match node.name() {
                "options" => {
                    for (name, value) in options(reader, node) {
                        match name {
                            "caseInsensitive" if is_own => {
                                ignore_case = value.text() == "true";
                                self.ignore_case |= ignore_case;
                            }
                            "tokenVocab" if is_own => others.push((value, false)),
                            _ => {}
                        }
                    }
                }
                "import" => others.extend(
                    all(node, "imported").filter_map(|it| Some((it.children().last()?, true))),
                ),
                "tokens" => self
                    .declared
                    .extend(all(node, "TOKEN_NAME").map(|name| id(name.text(), reader.span(name)))),
                "named_action" => reader.pass_over(Passed::Code, reader.span(node)),
                "mode" => {
                    let name = lexer::mode(reader, parts(node)[1]);
                    mode = name.leaf("Id").unwrap_or_default().to_owned();
                    self.modes.extend(Some(name).filter(|name| {
                        mode != MAIN_MODE && !self.modes.iter().any(|it| it.is_like(name))
                    }));
                }
                "rule" => defined.extend(self.rule(reader, node, &mode, ignore_case)?),
                _ => {}
            }
        }
        self.defined.extend(defined);
        for (name, is_import) in others {
            let (span, name) = (Span::new(file, name.span()), name.text().trim_matches('\''));
            if depth > MAX_NESTING {
                return Err(reading::extends_too_deep(span).into());
            }
            if self.opened.insert(name.into()) {
                let other = reader.open_beside(&format!("{name}.g4"), span)?;
                self.read(reader, other, is_import.then_some(ignore_case), depth + 1)?;
            }
        }
        Ok(())
    }

    /// Gives the rule's name, unless it gives way.
    fn rule(
        &mut self,
        reader: &mut Reader<'_>,
        node: Node<'_>,
        mode: &str,
        mut ignore_case: bool,
    ) -> Read<Option<String>> {
        let head =
            node.children().find(|word| word.name().ends_with("_NAME") || word.name() == "call");
        let (Some(head), Some(body)) = (head, all(node, "choice").next()) else { return Ok(None) };
        let name = super::rules::name(reader, head);
        let written = name.leaf("Id").unwrap_or_default().to_owned();
        if self.defined.contains(&written) {
            return Ok(None);
        }
        for part in node.children() {
            match part.name() {
                "call" | "throws" => reader.pass_over(Passed::Attributes, reader.span(part)),
                "named_action" | "handler" => reader.pass_over(Passed::Action, reader.span(part)),
                "options" => {
                    let own = options(reader, part)
                        .into_iter()
                        .find(|option| option.0 == "caseInsensitive");
                    ignore_case = own.map_or(ignore_case, |option| option.1.text() == "true");
                }
                _ => {}
            }
        }
        if head.name() == "TOKEN_NAME" {
            let is_fragment = all(node, r#""fragment""#).next().is_some();
            self.lexer.push(LexerRule::read(reader, name, body, mode, [is_fragment, ignore_case])?);
        } else {
            self.parser.read(reader, name, body)?;
        }
        Ok(Some(written))
    }
}

/// Each option's name and the first word of its value. Those that say nothing of the language are noted.
fn options<'t>(reader: &mut Reader<'_>, node: Node<'t>) -> Vec<(&'t str, Node<'t>)> {
    let option = |option: Node<'t>| {
        let words = parts(option);
        if !OPTIONS.contains(&words[0].text()) {
            match Suggester::default().nearest(words[0].text(), OPTIONS) {
                Some(near) => reader.doubt(catalogue::misspelt_option(near, reader.span(words[0]))),
                None => reader.pass_over(Passed::Setting, reader.span(option)),
            }
        }
        (words[0].text(), words[2])
    };
    all(node, "option").map(option).collect()
}
