//! What is said of broken text, and what tree it gets.

mod budgets;
mod cases;
mod causes;
mod editors;
mod edits;
mod limits;
mod mistakes;

use std::path::PathBuf;

use xebnf::{Parser, Recovery, Tree};
use xebnf_compiler::{Description, Engine, Notation, Options, compile};

const MODES: [(&str, Recovery); 3] =
    [("repair", Recovery::Repair), ("resync", Recovery::Resync), ("none", Recovery::None)];

fn path(from_root: &str) -> PathBuf {
    PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "..", from_root])
}

fn read(from_root: &str) -> String {
    std::fs::read_to_string(path(from_root)).unwrap_or_else(|error| panic!("{from_root}: {error}"))
}

/// A parser for each engine or, if the grammar fixes one, for that.
fn parsers(grammar: &str) -> Vec<Parser> {
    let description = Description::from_text(grammar, Notation::Xebnf).unwrap();
    let parser = |engine| {
        let compiled = compile(&description, &Options::new().engine(engine));
        compiled.unwrap_or_else(|diagnostics| panic!("{diagnostics}")).into_parser()
    };
    if grammar.contains("%engine") {
        return vec![parser(None)];
    }
    [Engine::Ll, Engine::Lr].map(Some).map(parser).into()
}

fn language(name: &str) -> String {
    read(&format!("grammars/languages/{name}.xebnf"))
}

/// The parser of a language, with the engine that its grammar gets.
fn parser_of(name: &str) -> Parser {
    xebnf_compiler::parser_from_text(&language(name), Notation::Xebnf).unwrap()
}

/// A parse, of which the leaves must be the whole text.
fn parse<'t>(parser: &Parser, recovery: Recovery, text: &'t str) -> Tree<'t> {
    let tree = parser.options().recovery(recovery).parse(text);
    assert!(tree.leaves().map(|leaf| leaf.text()).collect::<String>() == text, "{text:.200}");
    tree
}
