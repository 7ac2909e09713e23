//! Texts on which a scanner can read far and give the match up, at each token. They are long enough
//! that reading it all again each time would take many minutes.

use super::*;

const COUNT: usize = 100_000;

fn tokens_taken(grammar: &str, text: &str) -> usize {
    let parser = parser(grammar, Notation::Ebnf, None);
    let tree = parser.parse(text);
    assert!(tree.errors().is_empty(), "{}", tree.errors()[0]);
    tree.root().children().count()
}

#[test]
fn a_pattern_or_a_context_that_fails_late() {
    for pattern in ["/a*b/", "/a/ before /a*b/"] {
        let grammar = format!(r#"%token T {pattern} ;  s : {{ T | "a" }} ;"#);
        assert_eq!(tokens_taken(&grammar, &"a".repeat(COUNT)), COUNT);
    }
}

#[test]
fn words_of_any_length_stay_whole_among_patterns_that_fail_late() {
    let parser = parser(r#"%token T /<[^>]*>/ ;  s : { T | "<" | ID } ;"#, Notation::Ebnf, None);
    let words = Vec::from_iter((0..400).map(|index| "a".repeat(1 + index % 40)));
    let text = words.join("<");
    let tree = parser.parse(&text).into_result().unwrap();
    assert!(tree.root().children().step_by(2).map(|word| word.text()).eq(&words));
}

#[test]
fn unclosed_openers() {
    for pattern in [r#"between("<", ">")"#, r#"nested("<", ">")"#, r#"fenced("<{}", "{}>", /=*/)"#]
    {
        let parser = parser(&format!("%token T {pattern} ;  s : T* ;"), Notation::Ebnf, None);
        let text = "<".repeat(COUNT);
        let spans =
            Vec::from_iter(parser.parse(&text).errors().iter().map(|error| error.span().end));
        assert_eq!(spans, [1], "{pattern}");
    }
}

#[test]
fn soft_tokens_under_a_deep_stack() {
    // Whether `end` can come is known only at the bottom of the stack.
    let grammar = r#"%soft "end" ;  s : list "!" "end" ;  list : ID list? ;"#;
    assert_eq!(tokens_taken(grammar, &format!("{}! end", "end ".repeat(COUNT / 2))), 3);
}

#[test]
fn a_long_soft_token_that_the_parser_refuses() {
    let openers = "<".repeat(COUNT);
    let cases = [
        ("/<[^>]*>/", format!(r#"{openers}>"{openers}""#), COUNT + 2),
        (r#"between("<", ">")"#, format!(r#"{openers}>"{openers}""#), COUNT + 2),
        (r#"nested("<", ">")"#, format!("{openers}{}", ">".repeat(COUNT / 2)), COUNT / 2 * 3),
    ];
    for (pattern, text, count) in cases {
        let rule = r#"s : { "<" | ">" | STRING | "a" T } ;"#;
        assert_eq!(tokens_taken(&format!("%token T {pattern} ;  %soft T ;  {rule}"), &text), count);
    }
}

#[test]
fn trivia_that_a_failing_pattern_runs_over() {
    let grammar = r#"%skip SPACE " " ;  %token T /[ x]*y/ ;  s : { T | "x" } ;"#;
    let (parser, text) = (parser(grammar, Notation::Ebnf, None), "x ".repeat(COUNT));
    assert_eq!(parser.parse(&text).leaves().filter(|leaf| leaf.is_trivia()).count(), COUNT);
}

#[test]
fn the_position_of_each_piece_of_trivia() {
    let (parser, text) = (parser("s : ID* ;", Notation::Ebnf, None), "word\n".repeat(COUNT));
    let tree = parser.parse(&text);
    let breaks = tree.leaves().filter(|leaf| leaf.is_trivia()).map(|leaf| leaf.position());
    assert!(breaks.eq((1..=COUNT).map(|line| (line, 5))));
}
