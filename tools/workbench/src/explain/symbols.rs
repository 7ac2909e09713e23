//! A grammar's symbols, and its structure.

use std::collections::{BTreeSet, HashMap};
use std::io;

use serde_json::{Value, json};
use xebnf::image::{Image, LabelStep, NodeRole, TokenRole, quoted};
use xebnf_compiler::Description;
use xebnf_compiler::internals::ast::{Definition, Term};

use super::{Format, Page};
use crate::place::Place;
use crate::symbols::Symbols;
use crate::table::table;

struct Row<'d> {
    name: &'d str,
    role: &'static str,
    defined: Option<Place<'d>>,
    uses: Vec<(&'d str, Place<'d>)>,
}

fn role(role: TokenRole, name: &str) -> &'static str {
    match role {
        TokenRole::Trivia => "trivia",
        TokenRole::Extern => "extern",
        TokenRole::Layout => "layout",
        _ if name.starts_with('"') => "literal",
        _ => "token",
    }
}

pub fn written(description: &Description, page: &mut Page<'_>) -> io::Result<()> {
    let (symbols, place) = (Symbols::of(description.ast()), |span| Place::new(description, span));
    let rows = symbols.all.iter().map(|symbol| Row {
        name: &symbol.name,
        role: match symbol.defined.map(|defined| defined.definition) {
            Some(Definition::Rule(_)) => "rule",
            Some(Definition::Token(own, _)) => role(own, &symbol.name),
            None if symbol.name.starts_with('"') => "literal",
            None => "undeclared",
        },
        defined: symbol.defined.map(|defined| place(defined.name.span)),
        uses: symbol.uses.iter().map(|&(rule, span)| (rule, place(span))).collect(),
    });
    show(&rows.collect::<Vec<_>>(), page)
}

pub fn compiled(image: &Image, page: &mut Page<'_>) -> io::Result<()> {
    // The first three are in every image.
    let tokens = image.tokens[3..].iter().map(|token| (&token.name, role(token.role, &token.name)));
    let all = image.rules.iter().map(|rule| (&rule.name, "rule")).chain(tokens);
    show(
        &Vec::from_iter(all.map(|(name, role)| Row {
            name,
            role,
            defined: None,
            uses: Vec::new(),
        })),
        page,
    )
}

fn show(rows: &[Row<'_>], page: &mut Page<'_>) -> io::Result<()> {
    match page.format {
        Format::Json => {
            let place = |place: Place<'_>| {
                let (line, column) = place.position();
                json!({ "file": place.file().to_string_lossy(), "line": line, "column": column })
            };
            page.line(Value::from_iter(rows.iter().map(|row| {
                let uses = row.uses.iter().map(|&(rule, at)| json!({ "rule": rule, "place": place(at) }));
                json!({ "name": row.name, "role": row.role, "defined": row.defined.map(place), "uses": Value::from_iter(uses) })
            })))
        }
        Format::Dot => page.graph("symbols", |page| {
            let numbers: HashMap<_, _> = rows.iter().map(|row| row.name).zip(0_usize..).collect();
            for (number, row) in rows.iter().enumerate().filter(|(_, row)| row.role != "literal") {
                page.node(
                    number,
                    row.name,
                    if row.role == "rule" { "" } else { ", shape=ellipse" },
                )?;
                let users: BTreeSet<_> =
                    row.uses.iter().filter_map(|(rule, _)| numbers.get(rule)).collect();
                users.into_iter().try_for_each(|user| page.edge(user, number, ""))?;
            }
            Ok(())
        }),
        Format::Text => {
            let line = |row: &Row<'_>| {
                let uses = row.uses.iter().map(|(rule, at)| (rule, at.position()));
                let uses: Vec<_> =
                    uses.map(|(rule, (line, column))| format!("{rule} {line}:{column}")).collect();
                let defined = row.defined.map_or("-".into(), |place| place.to_string());
                vec![row.name.into(), row.role.into(), defined, uses.join(", ")]
            };
            table(&["symbol", "role", "defined", "used in"], rows.iter().map(line), page.out)
        }
    }
}

/// A node of a tree that is no deeper than a description.
struct Branch {
    head: String,
    text: Option<String>,
    children: Vec<Branch>,
}

impl Branch {
    fn new(head: &str, text: Option<&str>, children: Vec<Self>) -> Self {
        Self { head: head.into(), text: text.map(String::from), children }
    }

    /// A term of the description, which this shows as its JSON has it. The name of a rule, a label and
    /// the like is the node's own text, not its first child.
    fn of(term: &Term) -> Self {
        let text =
            |term: &Term| term.items().first().and_then(Term::text).unwrap_or_default().to_owned();
        let Some(head) = term.head() else { return Self::new("Text", term.text(), Vec::new()) };
        let (name, children) = match (head, term.items()) {
            ("Id" | "Lit" | "Regex", _) => return Self::new(head, Some(&text(term)), Vec::new()),
            ("Rule" | "Label" | "Token" | "Skip" | "Fragment" | "Mode", [name, rest @ ..])
            | ("Kind" | "Prec", [rest @ .., name]) => (Some(name), rest),
            (_, items) => (None, items),
        };
        let name = name.map(|name| if name.is("Lit") { quoted(&text(name)) } else { text(name) });
        Self::new(head, name.as_deref(), children.iter().map(Self::of).collect())
    }

    fn caption(&self) -> String {
        match self.text.as_deref() {
            Some(text) if matches!(&*self.head, "Lit" | "Regex") => {
                format!("{} {}", self.head, quoted(text))
            }
            Some(text) => format!("{} {text}", self.head),
            None => self.head.clone(),
        }
    }

    fn json(&self) -> Value {
        json!({ "head": self.head, "text": self.text, "children": Value::from_iter(self.children.iter().map(Self::json)) })
    }

    fn show(&self, page: &mut Page<'_>) -> io::Result<()> {
        let (mut pending, mut order) = (vec![(self, 0, 0)], Vec::new());
        while let Some(entry @ (branch, depth, _)) = pending.pop() {
            pending
                .extend(branch.children.iter().rev().map(|child| (child, depth + 1, order.len())));
            order.push(entry);
        }
        match page.format {
            Format::Json => page.line(self.json()),
            Format::Text => order.iter().try_for_each(|(branch, depth, _)| {
                page.line("  ".repeat(*depth) + &branch.caption())
            }),
            Format::Dot => page.graph("structure", |page| {
                order.iter().enumerate().try_for_each(|(number, &(branch, depth, parent))| {
                    page.node(number, &branch.caption(), "")?;
                    if depth > 0 { page.edge(parent, number, "") } else { Ok(()) }
                })
            }),
        }
    }
}

pub fn structure(description: &Description, page: &mut Page<'_>) -> io::Result<()> {
    Branch::of(description.term()).show(page)
}

/// What an image has kept of the structure: each rule's kinds of nodes, and their labels.
pub fn kinds(image: &Image, page: &mut Page<'_>) -> io::Result<()> {
    let mut rules: Vec<_> =
        image.rules.iter().map(|rule| Branch::new("Rule", Some(&rule.name), Vec::new())).collect();
    for node in image.nodes.iter().filter(|node| node.role == NodeRole::Visible) {
        let Some(rule) = node.rule else { continue };
        let label = |step: &LabelStep| {
            if let LabelStep::Child { label, .. } = *step { label } else { None }
        };
        let labels: BTreeSet<_> = node.labelling.iter().filter_map(label).collect();
        let labels = labels
            .iter()
            .map(|label| Branch::new("Label", Some(&image.labels[label.index()]), Vec::new()));
        rules[rule.index()].children.push(Branch::new("Kind", Some(&node.name), labels.collect()));
    }
    Branch::new("Parser", None, rules).show(page)
}
