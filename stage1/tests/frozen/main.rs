//! Images and descriptions of every released format still open, and give their recorded trees.
//!
//! Each folder is a version, and is never changed. `NAME.ENGINE.parser` and `NAME.json` were made
//! from the grammar beside them. `NAME.txt` has pairs of lines: a text as a JSON string, and its
//! tree. Texts with errors are parsed with `resync`, which uses the most of an image.

mod damage;
mod refusals;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use xebnf::image::Op;
use xebnf::{ActionResult, Engine, Goal, Kind, LoadError, Match, Parser, Recovery};
use xebnf_compiler::{Description, Options, compile};

fn files(extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen");
    let versions =
        (1..).map(|version| folder.join(version.to_string())).take_while(|it| it.is_dir());
    let files =
        versions.flat_map(|folder| folder.read_dir().unwrap()).map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn load(path: &Path) -> Parser {
    Parser::from_bytes(&std::fs::read(path).unwrap()).unwrap()
}

/// `stem` is a path without its engine and its extension.
fn gives_recorded_trees(parser: &Parser, stem: &Path) {
    let cases = std::fs::read_to_string(stem.with_extension("txt")).unwrap();
    let lines: Vec<_> = cases.lines().collect();
    assert!(!lines.is_empty());
    for case in lines.chunks(2) {
        let text: String = serde_json::from_str(case[0]).unwrap();
        let options = parser.options().recovery(Recovery::Resync);
        let tree = match parser.kind("OUTSIDE").zip(parser.kind("\"<\"")) {
            Some((outside, opener)) => {
                options.parse_tokens(&text, [(opener, 0..1), (outside, 1..text.len())]).unwrap()
            }
            None => options.parse(&text),
        };
        assert_eq!(tree.to_sexp(), case[1], "{} under {}", stem.display(), parser.engine());
        if parser.kind("OUTSIDE").is_none() && tree.errors().is_empty() {
            let nodes = tree.root().descendants().filter(|node| !node.is_token());
            let names: Vec<_> = nodes.map(|node| node.name()).collect();
            let begun = parser.pursue(&text, |node| Names(vec![node.name().into()]));
            assert_eq!(begun.unwrap(), names);
        }
    }
}

/// The kinds in pre-order. Goals need the operations that announce a node, which a tree passes over.
struct Names(Vec<String>);

impl Goal for Names {
    type Value = Vec<String>;

    fn child(&mut self, _: Kind, names: Vec<String>) -> ActionResult {
        self.0.extend(names);
        Ok(())
    }

    fn finish(&mut self, _: Match<'_>) -> ActionResult<Vec<String>> {
        Ok(std::mem::take(&mut self.0))
    }
}

#[test]
fn an_image_keeps_its_names_for_messages() {
    let path = files("parser").into_iter().find(|path| path.ends_with("1/rules.ll.parser"));
    let parser = load(&path.unwrap());
    for (text, name) in [("let x = ;", "a sum"), ("box (w)", "a number")] {
        assert!(parser.parse(text).errors()[0].message().contains(name), "{text}");
    }
}

#[test]
fn every_image_gives_its_trees() {
    for path in files("parser") {
        gives_recorded_trees(&load(&path), &path.with_extension(""));
    }
}

#[test]
fn every_description_and_grammar_gives_its_trees() {
    for path in ["json", "ebnf", "xebnf"].into_iter().flat_map(files) {
        let compiled = compile(&Description::from_file(&path).unwrap(), &Options::new());
        gives_recorded_trees(compiled.unwrap().parser(), &path);
    }
}

#[test]
fn the_descriptions_use_every_head_that_the_manual_names() {
    let heads = |text: &str| -> BTreeSet<String> {
        text.split("[\"")
            .skip(1)
            .filter_map(|rest| rest.split('"').next())
            .filter(|head| head.starts_with(char::is_uppercase))
            .map(String::from)
            .collect()
    };
    let used: String =
        files("json").iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    assert_eq!(heads(&used), heads(include_str!("../../../docs/formats.md")));
}

#[test]
fn the_images_use_every_engine_and_operation() {
    let parsers: Vec<_> = files("parser").iter().map(|path| load(path)).collect();
    for engine in [Engine::Ll, Engine::Lalr, Engine::Lr, Engine::Glr] {
        assert!(parsers.iter().any(|parser| parser.engine() == engine));
    }
    let used: Vec<_> =
        parsers.iter().flat_map(|parser| parser.image().tables.actions.concat()).collect();
    // The match does not compile until a new operation is in the list.
    macro_rules! each_is_used {
    ($($name:ident)*) => {
        let name = |op: &Op| match op { $(Op::$name { .. } => stringify!($name),)* };
        assert_eq!(BTreeSet::from_iter(used.iter().map(name)), [$(stringify!($name)),*].into());
    };
}
    each_is_used!(Call Begin Drop Link Collapse Enter Shift Node OpenGroup Member CloseGroup Go Return Reduce Accept Hold ByGap Split);
}

#[test]
fn a_newer_image_names_both_versions_and_the_cure() {
    let mut bytes = std::fs::read(&files("parser")[0]).unwrap();
    bytes[6] = 99;
    let error = Parser::from_bytes(&bytes).unwrap_err();
    assert!(matches!(error, LoadError::Version { found: 99, .. }));
    let cure = "upgrade xebnf, or compile the grammar again with this release";
    assert_eq!(
        error.to_string(),
        format!("the image has format version 99, and this xebnf reads up to 2: {cure}")
    );
}
