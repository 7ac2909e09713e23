//! Turns a tree of `grammars/coco.ebnf` into a description's items.

mod any;
mod quirks;
mod scanner;

use std::collections::HashSet;

use xebnf::{Node, Tree};

use super::characters;
use super::expression::{Dialect, Shape};
use super::spec::Rules;
use super::{ANY, Read, Reader, all, end, id, item, parts};
use crate::ast::Term;
use crate::diagnostic::catalogue::foreign::{self as catalogue, Passed};
use crate::notation::Notation;

pub(in crate::notation) fn read(reader: &mut Reader<'_>) -> Read<Vec<Term>> {
    let text = reader.first_without_error(Notation::Coco, readings(reader.text))?;
    let mut tree = reader.parse(Notation::Coco, &text)?;
    // Where `IF` is a name, a parenthesis after it holds no host code.
    let disguised = declared(reader, &tree).contains("IF").then(|| text.replace("IF", "If"));
    if let Some(text) = &disguised {
        tree = reader.parse(Notation::Coco, text)?;
    }
    reader.accept(Notation::Coco, &tree)?;
    let root = tree.root();
    let [title, again] = all(root, "NAME").collect::<Vec<_>>()[..] else { return Ok(Vec::new()) };
    if title.text() != again.text() {
        return Err(catalogue::other_name(reader.span(again), reader.span(title)).into());
    }
    if let Some(code) = all(root, "CODE").find(|code| code.text() != "$") {
        reader.pass_over(Passed::Code, reader.span(code));
    }
    let literals = Literals { is_old: tree.leaves().any(|leaf| leaf.name() == "CHR") };
    let scanner::Declared { mut items, splits, openers, line_feed } =
        scanner::read(reader, root, literals)?;
    let mut dialect = Productions { literals, declared: declared(reader, &tree), anys: Vec::new() };
    let mut rules = Rules::default();
    for production in all(root, "production") {
        let children = parts(production);
        let mut body = None;
        for &child in children.iter().filter(|child| !child.is_token()) {
            body = Some(reader.expression(&mut dialect, child, 0)?);
        }
        let Some(mut body) = body else { continue };
        splits.apply(reader, &mut body)?;
        line_feed.iter().try_for_each(|name| quirks::name_line_feeds(&mut body, name))?;
        rules.add(reader.written(children[0]).into(), reader.span(children[0]), body);
    }
    items.extend([
        item("Lenient", []),
        item("GlrIfNeeded", []),
        item("Start", [name(reader, title)]),
    ]);
    for rule in rules.into_list() {
        items.push(item("Rule", [id(rule.name, rule.span), rule.body.body()?]));
    }
    quirks::prefer_comments(reader, &mut items, &openers);
    let ends = (!dialect.declared.contains("EOF")).then(|| "EOF".to_owned());
    end::settle(reader, &mut items, &ends.into_iter().collect());
    any::expand(reader, &mut items, &dialect.anys)?;
    Ok(items)
}

/// The versions of Coco/R differ in two things that only the whole file settles. Old ones have no
/// escapes, so `"\"` is a whole literal; and those for Pascal have `(*` open a comment in host code.
fn readings(text: &str) -> Vec<String> {
    let escaped = text.split(r"\\").map(|piece| piece.replace(r#"\""#, r"\'"));
    let escaped = escaped.collect::<Vec<_>>().join(r"\\");
    let mut readings = vec![text.to_owned(), escaped];
    readings.dedup();
    let in_c: Vec<_> = readings.iter().map(|reading| reading.replace("(*", "( ")).collect();
    readings.extend(in_c.into_iter().filter(|_| text.contains("(*")));
    readings
}

fn name(reader: &Reader<'_>, word: Node<'_>) -> Term {
    id(reader.written(word), reader.span(word))
}

/// The names of the tokens and productions, as far as a tree with errors shows them.
fn declared<'a>(reader: &Reader<'a>, tree: &Tree<'_>) -> HashSet<&'a str> {
    let tokens = all(tree.root(), "tokens").flat_map(|section| all(section, "token"));
    let declarations = tokens.chain(all(tree.root(), "production"));
    let names = declarations.filter_map(|declaration| declaration.children().next());
    names.map(|name| reader.written(name)).collect()
}

#[derive(Clone, Copy)]
struct Literals {
    /// The file is for a version that has `CHR(n)` and no escapes.
    is_old: bool,
}

impl Literals {
    fn codes(self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        let (text, span) = (reader.written(token), reader.span(token));
        if token.name() == "CHR" {
            let number = text.trim_matches(|c: char| !c.is_ascii_digit()).parse();
            return Ok(vec![number.map_err(|_| catalogue::no_character(span))?]);
        }
        let inside = characters::inside(text);
        match characters::unescape(inside) {
            Some(codes) => Ok(codes),
            None if self.is_old || inside.ends_with('\\') => Ok(characters::codes(inside)),
            None => Err(catalogue::bad_escape(span).into()),
        }
    }
}

struct Productions<'a> {
    literals: Literals,
    declared: HashSet<&'a str>,
    /// A name that stands in for each `ANY`.
    anys: Vec<Term>,
}

impl Dialect for Productions<'_> {
    fn literal(&self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>> {
        self.literals.codes(reader, token)
    }

    fn leaf(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Shape> {
        let (text, span) = (reader.written(node), reader.span(node));
        let passed = match node.name() {
            "NAME" if matches!(text, "SYNC" | "WEAK") && !self.declared.contains(text) => {
                Passed::Recovery
            }
            "NAME" => return Ok(Shape::Name(text.into())),
            "attributes" => Passed::Attributes,
            "action" => Passed::Action,
            "resolver" => Passed::Resolver,
            _ => {
                let name = format!("{ANY}{}", self.anys.len());
                self.anys.push(id(&name, span));
                return Ok(Shape::Name(name));
            }
        };
        reader.pass_over(passed, span);
        Ok(Shape::EMPTY)
    }
}
