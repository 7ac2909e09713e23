//! The scanner's paths and its linear time, and the recipes of `docs/tokens.md`.

mod edits;
mod linear;
mod paths;
mod recipes;

use std::path::PathBuf;

use xebnf_compiler::{Description, Engine, Notation, Options, Parser, compile};

fn read(path: &str) -> String {
    let path = PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "..", path]);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Compiles a grammar that must have no warning.
fn parser(grammar: &str, notation: Notation, engine: Option<Engine>) -> Parser {
    let options = Options::new().engine(engine).deny_warnings(true);
    let compiled = Description::from_text(grammar, notation).and_then(|d| compile(&d, &options));
    compiled.unwrap_or_else(|diagnostics| panic!("{diagnostics}")).into_parser()
}
