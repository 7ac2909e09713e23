//! Writes a constant for each kind: those of nodes in `mod kind`, those of tokens in `mod token`.
//!
//! The two are apart because a kind `Number` beside a token `NUMBER` is good style.

use xebnf::Parser;
use xebnf::image::{NodeRole, Op, TokenId, quoted};

use super::names;
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::reading;
use crate::grammar::Grammar;

struct Constant<'a> {
    /// As the grammar has it.
    name: &'a str,
    rust: String,
    /// Where the author wrote the name. A literal, an implied token or a kind that only broken text
    /// has goes without, and gives way when its Rust name is taken.
    span: Option<Span>,
}

/// The text, and by kind the name of its constant.
pub(super) fn modules(
    parser: &Parser,
    grammar: &Grammar,
    faults: &mut Vec<Fault>,
) -> (String, Vec<String>) {
    let image = parser.image();
    let named = |name, span| Constant { name, rust: names::constant(name), span };
    let nodes = image.nodes.iter().enumerate();
    let nodes = nodes.filter(|(_, node)| node.rule.is_some() && node.role != NodeRole::Hidden);
    // Where each alternative has a `->`, the rule's own kind is left for a root that an error cut short.
    let made = |op: &Op| if let Op::Node(kind) = op { Some(kind.index()) } else { None };
    let made: Set<_> = image.tables.actions.iter().flatten().filter_map(made).collect();
    let nodes = nodes.map(|(index, node)| {
        let span = grammar
            .kinds
            .get(index)
            .map(|kind| kind.span)
            .or(node.rule.map(|rule| grammar[rule].span));
        (image.tokens.len() + index, named(&node.name, span.filter(|_| made.contains(&index))))
    });
    let tokens = image.tokens.iter().enumerate().skip(TokenId::BOM.index() + 1);
    let tokens = tokens.map(|(index, token)| match &token.literal {
        Some(text) if token.name == quoted(text) => {
            (index, Constant { name: &token.name, rust: names::literal_constant(text), span: None })
        }
        _ => (
            index,
            named(
                &token.name,
                Some(grammar.tokens[index].span).filter(|&span| span != Span::default()),
            ),
        ),
    });
    let mut names = vec![String::new(); image.tokens.len() + image.nodes.len()];
    let text = module("kind", "nodes", nodes.collect(), &mut names, faults)
        + &module("token", "tokens", tokens.collect(), &mut names, faults);
    (text, names)
}

fn module(
    module: &str,
    what: &str,
    mut constants: Vec<(usize, Constant<'_>)>,
    names: &mut [String],
    faults: &mut Vec<Fault>,
) -> String {
    let mut out = format!("\n/// The kinds of {what}.\n#[allow(dead_code)]\npub mod {module} {{\n");
    constants.sort_by_key(|(_, constant)| constant.span.is_none());
    let mut taken: Map<String, (&str, Option<Span>)> = Map::default();
    for (raw, Constant { name, rust: wanted, span }) in constants {
        if let (Some(&(other, Some(first))), Some(span)) = (taken.get(&wanted), span) {
            faults.push(reading::same_in_rust([(other, first), (name, span)], &wanted));
        }
        let mut rust = wanted.clone();
        for number in 2.. {
            if !taken.contains_key(&rust) {
                break;
            }
            rust = format!("{wanted}_{number}");
        }
        out += &format!("    /// {}\n", names::in_docs(name));
        out += &format!("    pub const {rust}: ::xebnf::Kind = ::xebnf::Kind::from_raw({raw});\n");
        names[raw].clone_from(&rust);
        taken.insert(rust, (name, span));
    }
    out + "}\n"
}
