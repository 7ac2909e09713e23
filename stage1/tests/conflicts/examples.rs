//! Holds the examples and readings of random grammars' conflicts to independent judges.

use xebnf_compiler::{Code, Diagnostic, Engine};

use crate::diagnostics;
use crate::judge::{END, Grammar};

const SEEDS: u64 = 300;

fn conflicts(grammar: &Grammar, engine: Engine) -> Vec<Diagnostic> {
    let all = diagnostics(&grammar.text, engine);
    all.iter()
        .filter(|one| matches!(one.code(), Code::ShiftReduce | Code::ReduceReduce))
        .cloned()
        .collect()
}

fn example(conflict: &Diagnostic) -> Vec<&str> {
    conflict.example().unwrap_or_else(|| panic!("{conflict}")).iter().map(String::as_str).collect()
}

#[test]
fn an_example_leads_a_canonical_parser_to_the_conflict() {
    let mut judged = 0;
    for grammar in (0..SEEDS).map(|seed| Grammar::random(seed, false)) {
        for conflict in
            [Engine::Lalr, Engine::Lr].into_iter().flat_map(|engine| conflicts(&grammar, engine))
        {
            let (shifts, reductions) =
                if conflict.code() == Code::ShiftReduce { (1, 1) } else { (0, 2) };
            let is_real = grammar.reaches(&example(&conflict), shifts, reductions);
            assert_eq!(
                is_real,
                !conflict.help().contains("%engine lr"),
                "{}{conflict}",
                grammar.text
            );
            judged += 1;
        }
    }
    assert!(judged > 300, "{judged}");
}

#[test]
fn each_reading_is_the_grammars_and_an_ambiguous_sentence_has_two_trees() {
    let (mut judged, mut ambiguous) = (0, 0);
    for grammar in (0..SEEDS).map(|seed| Grammar::random(seed, seed % 2 == 0)) {
        for conflict in conflicts(&grammar, Engine::Lr) {
            let drawn = conflict.to_string();
            let notes =
                drawn.lines().filter_map(|line| line.trim().strip_prefix("= ")?.split_once(": "));
            let is_ambiguous = drawn.contains("the grammar is ambiguous");
            let mut sentences = Vec::new();
            for (_, reading) in notes.filter(|note| note.0 != "example" && note.1.contains('•')) {
                let mut words: Vec<_> = reading.split(' ').filter(|&word| word != "•").collect();
                let is_whole = is_ambiguous || example(&conflict).ends_with(&[END]);
                assert!(
                    grammar.bracketed().trees(&words, !is_whole) > 0,
                    "{}{drawn}",
                    grammar.text
                );
                words.retain(|word| word.starts_with('"'));
                assert!([&words[..], &[END]].concat().starts_with(&example(&conflict)), "{drawn}");
                sentences.push(words);
                judged += 1;
            }
            if is_ambiguous {
                assert_eq!(sentences.first(), sentences.last(), "{drawn}");
                assert_eq!(grammar.trees(&sentences[0], false), 2, "{}{drawn}", grammar.text);
                ambiguous += 1;
            }
        }
    }
    assert!(judged > 400 && ambiguous > 100, "{judged}, {ambiguous}");
}

#[test]
fn an_example_takes_the_longer_way_if_only_that_has_the_conflict() {
    let found = diagnostics(r#"s : x | "(" "(" x "a" ;  x : "b" "a"* ;"#, Engine::Lalr);
    assert_eq!(example(&found[0]), [r#""(""#, r#""(""#, r#""b""#, r#""a""#]);
}

#[test]
fn a_loop_of_empty_matches_is_an_error_however_it_was_settled() {
    for grammar in [
        r#"%left "y" ;  %left H ;  s : e s "x" | "y" ;  e : () %prec H ;"#,
        r#"%allow reduce-reduce ;  s : e s "x" | f "y" ;  e : () ;  f : () ;"#,
        r#"%allow reduce-reduce empty-repeat ;  %start s ;  e : "a"? ;  t : e* ;  s : t "y" ;"#,
        r#"%left "y" ;  %left H ;  s : f s "x" | "z" ;  f : e %prec H | e "y" ;  e : () ;"#,
    ] {
        assert!(
            crate::codes(&diagnostics(grammar, Engine::Lr)).contains(&"endless-empty"),
            "{grammar}"
        );
    }
    let taken = r#"%left H ;  %left "y" ;  s : e s "x" | "y" ;  e : () %prec H ;"#;
    assert_eq!(crate::codes(&diagnostics(taken, Engine::Lr)), ["never-matches"]);
}
