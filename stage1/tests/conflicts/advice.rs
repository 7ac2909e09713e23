//! Follows the help of each message to the letter, and checks that the conflict is then gone.

use std::sync::LazyLock;

use regex::Regex;
use xebnf_compiler::{Code, Description, Diagnostics, Engine, Notation};

use crate::{check, codes, judge, messages};

fn declarations(help: &str) -> Vec<String> {
    static PATTERN: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?m)`(%(?:greedy|allow|engine) [^`]* ;)`|^(%\w+ .* ;)$").unwrap()
    });
    PATTERN.captures_iter(help).map(|found| found.extract::<1>().1[0].to_owned()).collect()
}

fn renamed(grammar: &str, help: &str) -> String {
    static PATTERN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"`(\w+)` to `_\w+`").unwrap());
    PATTERN.captures_iter(help).fold(grammar.to_owned(), |grammar, found| {
        Regex::new(&format!(r"(?-u)\b{}\b", &found[1])).unwrap().replace_all(&grammar, "_$0").into()
    })
}

/// Does all that the messages ask for, short of what they offer as another way.
fn declared(grammar: &str, found: &Diagnostics) -> String {
    let mut grammar = grammar.to_owned();
    for help in found.iter().map(|diagnostic| diagnostic.help()) {
        let help = help.split("\nor, ").next().unwrap();
        if help.contains("%engine") {
            grammar = grammar.replace("%engine lalr ;", "");
        }
        if help.contains("%prec JOIN") {
            grammar = grammar.replace("term term", "term term %prec JOIN");
        }
        grammar = renamed(&grammar, help) + &declarations(help).join("\n");
    }
    grammar
}

#[test]
fn each_way_out_mends_its_grammar() {
    let (mut by_declaring, mut by_hiding) = (0, 0);
    for path in messages::grammars() {
        let notation =
            if path.extension().unwrap() == "xebnf" { Notation::Xebnf } else { Notation::Ebnf };
        let faults = |text: &str| check(&Description::from_text(text, notation).unwrap(), None);
        let grammar = std::fs::read_to_string(&path).unwrap();
        let found = faults(&grammar);
        let other_ways: String =
            found.iter().filter_map(|one| one.help().split("\nor, ").nth(1)).collect();
        for (mended, count) in [
            (declared(&grammar, &found), &mut by_declaring),
            (renamed(&grammar, &other_ways), &mut by_hiding),
        ] {
            if mended != grammar {
                // Letting one side always win may well leave nothing for the other.
                let left = faults(&mended);
                assert!(
                    left.iter().all(|it| it.code().name() == "never-matches"),
                    "{mended}\n{left}"
                );
                *count += 1;
            }
        }
    }
    assert!(by_declaring >= 15 && by_hiding >= 4, "{by_declaring}, {by_hiding}");
}

#[test]
fn the_suggested_levels_are_the_usual_ones() {
    let grammar =
        r#"_e : _e ( "^" | "*" | "-" | "<" | "or" ) _e -> B | "not" _e -> N | _e "!" -> P | ID ;"#;
    let mended = declared(grammar, &crate::diagnostics(grammar, Engine::Lr));
    let parser = xebnf_compiler::parser_from_text(&mended, Notation::Ebnf).unwrap();
    assert_eq!(
        parser.parse("not a < b - c - d * e ^ f ^ g ! or h").to_sexp().replace('"', ""),
        "(B (N not (B a < (B (B b - c) - (B d * (B e ^ (B f ^ (P g !))))))) or h)"
    );
}

#[test]
fn declarations_settle_the_conflicts_of_random_grammars() {
    let is_conflict = |code| matches!(code, Code::ShiftReduce | Code::ReduceReduce);
    let mut mended = 0;
    for seed in 0..400 {
        let mut grammar = judge::Grammar::random(seed, true).text;
        let mut found = crate::diagnostics(&grammar, Engine::Lr);
        let is_mechanical = |found: &Diagnostics| {
            let needs_edit = |help: &str| {
                help.contains("%prec JOIN")
                    || help.contains("lends no")
                    || declarations(help).is_empty()
            };
            found.iter().all(|one| !is_conflict(one.code()) || !needs_edit(one.help()))
        };
        if !is_mechanical(&found) || !found.iter().any(|one| is_conflict(one.code())) {
            continue;
        }
        grammar = declared(&grammar, &found);
        found = crate::diagnostics(&grammar, Engine::Lr);
        let left =
            found.iter().any(|one| is_conflict(one.code()) || one.code() == Code::DuplicateName);
        assert!(!left, "seed {seed}: {grammar}\n{:?}", codes(&found));
        mended += 1;
    }
    assert!(mended > 50, "{mended}");
}
