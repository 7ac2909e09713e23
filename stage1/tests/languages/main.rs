//! The grammars of real languages in `grammars/languages/`.

mod go;
mod java;
mod javascript;
mod lua;
mod python;
mod template;
mod toml;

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

fn language(name: &str) -> Parser {
    parser(&read(&format!("grammars/languages/{name}.xebnf")), Notation::Xebnf, None)
}

/// Checks the verdict on each of `texts`, and that its leaves are the whole of it.
#[track_caller]
fn verdicts(parser: &Parser, accepted: bool, texts: &[&str]) {
    let is_wrong = |text: &&&str| {
        let tree = parser.parse(text);
        assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), **text);
        tree.errors().is_empty() != accepted
    };
    assert_eq!(texts.iter().filter(is_wrong).collect::<Vec<_>>(), Vec::<&&str>::new());
}
