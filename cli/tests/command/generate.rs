//! `xebnf generate`.

use std::collections::BTreeSet;

use fastrand::Rng;
use xebnf_compiler::{Description, Notation, Options, Parser, compile};

use crate::{Folder, random};

fn parser(grammar: &str) -> Option<Parser> {
    let description = Description::from_text(grammar, Notation::Xebnf).unwrap();
    Some(compile(&description, &Options::new()).ok()?.into_parser())
}

/// Checks that each sentence parses and keeps to the limit.
#[track_caller]
fn sentences(grammar: &str, parser: &Parser, count: usize, most: usize) -> Vec<String> {
    let call = format!(
        "generate - --notation xebnf --format json --seed 1 --count {count} --max-tokens {most}"
    );
    let run = Folder::new().pipe(grammar, &call);
    let texts: Vec<String> =
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((run.status, texts.len()), (0, count), "{grammar}\n{}", run.err);
    for text in &texts {
        let tree = parser.parse(text);
        assert!(tree.errors().is_empty(), "{grammar}\n{text:?}");
        assert!(tree.leaves().filter(|leaf| !leaf.is_trivia()).count() <= most);
    }
    texts
}

/// Checks that the sentences hold every token that the grammar has.
#[track_caller]
fn uses_each_token(grammar: &str, count: usize) {
    let parser = parser(grammar).unwrap();
    let trivia = [xebnf::image::TokenRole::Trivia];
    let tokens = parser.image().tokens[2..].iter().filter(|token| !trivia.contains(&token.role));
    let mut missing: BTreeSet<_> = tokens.map(|token| &*token.name).collect();
    for text in sentences(grammar, &parser, count, 80) {
        parser.parse(&text).leaves().for_each(|leaf| _ = missing.remove(leaf.name()));
    }
    assert_eq!(missing, BTreeSet::new(), "{grammar}");
}

#[test]
fn each_language_gets_sentences_with_each_of_its_tokens() {
    for (name, count) in [("json", 30), ("toml", 100), ("template", 30), ("lua", 150)] {
        let path = format!("{}/grammars/languages/{name}.xebnf", crate::ROOT);
        uses_each_token(&std::fs::read_to_string(path).unwrap(), count);
    }
}

#[test]
fn python_gets_blocks_and_soft_keywords() {
    let grammar = include_str!("../../../grammars/languages/python.xebnf");
    let all = sentences(grammar, &parser(grammar).unwrap(), 60, 200).concat();
    assert!(all.contains("\n  case ") && all.contains("\n    "), "{all}");
}

#[test]
fn each_kind_of_token_is_spelt() {
    for grammar in [
        "%token ID /[ab]/ ; s : ( 'a' ID )+ ;",
        "%skip none ; s : ( ID ',' NUMBER ';' ^ '+' '-' ^ '++' )+ ;",
        "%skip COMMA /,/ ; s : ID ID NUMBER ;",
        "%token CALL /[a-z]+/ before /\\(/ ; s : ( CALL '(' ')' ^ ID '(' ID ')' )+ ;",
        "%token HEAD /^#[a-z]+$/ ; %token REST /;.*/ ; s : ( HEAD ^ ID REST )+ ;",
        "%token GREEK /\\p{Greek}+/ ; %token BELL /\\x07/ ; s : GREEK BELL ;",
        "%token A nested('(', ')') ; %token B between('x', 'x') ; s : ( A B )+ ;",
        "%soft '>>' ; s : ( t ^ ID '>>' ID ) ++ ';' ; t : '<' t? '>' ;",
        "%skip OPEN '<' -> push(m) ; %mode m { %token B /b/ ; %skip SHUT '>' -> pop ; } s : ( 'a' B )+ ;",
        "%layout NL IN OUT except '(' ')' ; s : ( ID [ '(' ID ')' ] NL [ IN s OUT ] )+ ;",
    ] {
        uses_each_token(grammar, 20);
    }
}

#[test]
fn settled_conflicts_narrow_the_sentences() {
    for (grammar, language) in [
        ("%nonassoc '<' ; e : e '<' e ^ 'n' ;", &["n", "n < n"][..]),
        ("%engine ll ; s : [ 'a' ] 'a' ;", &["a a"]),
        ("%engine ll ; s : 'x' 'a'* 'a' ^ 'y' 'y' 'y' ;", &["y y y"]),
        ("%engine ll ; %allow choice-conflict ; s : 'a' 'b' 'b' ^ 'a' ;", &["a b b"]),
        ("s : 'a' & [ 'b' ] ;", &["a", "a b", "b a"]),
        ("s : 'a' TOKEN ^ 'b' 'b' 'b' ^ () ;", &["", "b b b"]),
    ] {
        let found = BTreeSet::from_iter(sentences(grammar, &parser(grammar).unwrap(), 60, 9));
        assert_eq!(Vec::from_iter(found), language, "{grammar}");
    }
}

#[test]
fn whatever_is_printed_for_a_random_grammar_parses() {
    let (mut rng, mut tried) = (Rng::with_seed(2), 0);
    while tried < 30 {
        let grammar = random::grammar(&mut rng).join(" ");
        // Its first alternative is one token, so that much of its language is never settled away.
        let grammar = format!("%start top ; top : '!' ^ '?' s '.' ; {grammar}");
        if let Some(parser) = parser(&grammar) {
            sentences(&grammar, &parser, 8, 30);
            tried += 1;
        }
    }
}

#[test]
fn a_seed_gives_the_same_sentences_from_a_grammar_and_its_image() {
    let folder = Folder::new();
    folder.run("compile list.ebnf -o list.parser").prints("");
    let run = |call: &str| folder.run(&format!("generate --count 9 {call}")).out;
    assert_eq!(run("list.ebnf --seed 1"), run("list.parser --seed 1"));
    assert_ne!(run("list.ebnf --seed 1"), run("list.ebnf --seed 2"));
    assert_eq!(run("list.ebnf").lines().count(), 9);
}

#[test]
fn a_lone_sentence_ends_in_a_line_break_only_if_it_may() {
    Folder::new().pipe("s : 'a' ;", "generate -").prints("a\n");
    Folder::new().pipe("%skip none ; s : 'a' ;", "generate -").prints("a");
    Folder::new().pipe("%start s t ; s : 'a' ; t : 'b' ;", "generate - --start t").prints("b\n");
}

#[test]
fn an_extern_token_is_its_name_or_what_is_given() {
    let run = |call| Folder::new().pipe("%extern A B ; s : A B ;", call);
    run("generate - --spell A=1 --spell B==").prints("1 =\n");
    assert_eq!(run("generate - --spell A=1").out, "1 B\n");
    run("generate - --spell C=1").fails(2, "`--spell C=1` must be");
}

#[test]
fn where_there_is_no_sentence_it_says_why() {
    let run =
        |grammar: &str, options| Folder::new().pipe(grammar, &format!("generate - {options}"));
    run("s : 'a'<3> ;", "--max-tokens 2").fails(2, "the shortest sentence has 3 tokens");
    run("s : TOKEN ;", "").fails(1, "a token that never comes");
    run("%engine ll ; s : 'a'* 'a' ;", "--max-tokens 9").fails(1, "found no sentence");
    let doubling: String = (0..70).map(|n| format!("r{n} : r{0} r{0} ;", n + 1)).collect();
    run(&(doubling + "r70 : 'a' ;"), "").fails(1, "past the limit");
}
