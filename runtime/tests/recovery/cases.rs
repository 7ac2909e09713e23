//! Text in, errors and tree out.
//!
//! A file in `cases/` begins with a grammar, or with the name of one in `grammars/languages/`. Each
//! case is `=== title`, a text, `---` and what comes of it. A title may begin with a mode, as in
//! `resync: title`. With `XEBNF_UPDATE` set, the files are rewritten.

use super::*;

/// The errors and the tree, with a heading for each engine if they differ.
fn outcome(parsers: &[Parser], recovery: Recovery, text: &str) -> String {
    let of = |parser| {
        let tree = parse(parser, recovery, text);
        let none = parse(parser, Recovery::None, text);
        let first = |tree: &Tree<'_>| {
            let error = &tree.errors()[0];
            (error.kind(), error.span(), error.expected_kinds().to_vec())
        };
        assert_eq!(first(&tree), first(&none), "{text}");
        let errors: String = tree.errors().iter().map(|error| format!("{error}\n")).collect();
        let prompt = if tree.is_incomplete() { "incomplete\n" } else { "" };
        format!("{errors}{prompt}{}\n", tree.to_sexp())
    };
    let outcomes: Vec<_> = parsers.iter().map(of).collect();
    if outcomes.iter().all(|outcome| *outcome == outcomes[0]) {
        return outcomes[0].clone();
    }
    let headed = |(parser, outcome): (&Parser, _)| format!("{}:\n{outcome}", parser.engine());
    parsers.iter().zip(outcomes).map(headed).collect()
}

fn check(name: &str) {
    let file = format!("runtime/tests/recovery/cases/{name}.txt");
    let recorded = read(&file);
    let mut parts = recorded.split("\n=== ");
    let head = parts.next().unwrap();
    let parsers = parsers(&if head.contains(';') { head.into() } else { language(head.trim()) });
    let mut fresh = head.to_owned();
    for case in parts {
        let (title, rest) = case.split_once('\n').unwrap();
        let (text, expected) = rest.split_once("\n---\n").unwrap();
        let mode = MODES.iter().find(|mode| title.starts_with(&format!("{}: ", mode.0)));
        let found = outcome(&parsers, mode.unwrap_or(&MODES[0]).1, text);
        if std::env::var_os("XEBNF_UPDATE").is_none() {
            assert_eq!(found, expected, "{name}: {title}");
        }
        fresh += &format!("\n=== {title}\n{text}\n---\n{found}");
    }
    if fresh != recorded {
        std::fs::write(path(&file), fresh).unwrap();
    }
}

macro_rules! files {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

files!(json lua members python statements template toml);

#[test]
fn the_manual_shows_what_happens() {
    let page = read("docs/errors.md");
    let blocks = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let (mut parser, mut text, mut shown) = (Vec::new(), "", 0);
    for (tag, content) in blocks {
        match tag {
            "xebnf" => parser = parsers(content),
            "text" => text = content.trim_end(),
            "output" => {
                assert_eq!(outcome(&parser, Recovery::Repair, text), content);
                shown += 1;
            }
            _ => {}
        }
    }
    assert!(shown > 0);
}
