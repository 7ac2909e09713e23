//! Holds the manual's page on the notation to what the compiler does.

use crate::{Code, Description, Notation, Options, compile};

fn page() -> String {
    std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/notation.md")).unwrap()
}

#[test]
fn each_example_gives_the_tree_that_it_shows() {
    for block in page().split("```").skip(1).step_by(2) {
        let (language, grammar) = block.split_once('\n').unwrap();
        let notation = if language == "xebnf" { Notation::Xebnf } else { Notation::Ebnf };
        let description = Description::from_text(grammar, notation).unwrap();
        let compiled = compile(&description, &Options::new().deny_warnings(true)).unwrap();
        let shown = grammar.lines().last().unwrap().strip_prefix("// ").unwrap();
        let (input, tree) = shown.split_once("  ⇒  ").unwrap();
        assert_eq!(compiled.parser().parse(input).to_sexp(), tree);
    }
}

#[test]
fn each_code_is_listed_with_its_level() {
    let page = page();
    for code in Code::ALL {
        assert!(page.contains(&format!("| `{code}` | {}", code.severity())), "{code}");
    }
}
