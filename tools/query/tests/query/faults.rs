//! What is wrong with a query, and where.

use xebnf_query::Query;

use crate::{JSON, LUA};

/// A line for each case: a query, `⇒`, and its messages.
#[track_caller]
fn assert_cases(cases: &str, messages: impl Fn(&str) -> String) {
    let run = |case: &str| {
        let query = case.split(" ⇒").next().unwrap();
        format!("{query} ⇒ {}\n", messages(query)).replace(" \n", "\n")
    };
    let found = String::from_iter(cases.lines().map(run));
    assert!(found == cases, "the messages are now:\n{found}");
}

#[test]
fn each_error_names_its_cause_and_its_place() {
    assert_cases(include_str!("errors.txt"), |query| {
        LUA.read(query).unwrap_err().to_string().replace('\n', " | ")
    });
}

#[test]
fn a_part_that_never_matches_is_a_warning_if_the_rest_can() {
    assert_cases(include_str!("warnings.txt"), |query| {
        Vec::from_iter(LUA.read(query).unwrap().warnings().iter().map(ToString::to_string))
            .join(" | ")
    });
}

#[test]
fn an_image_knows_the_children_of_the_kinds_with_labels() {
    assert!(Query::new(&JSON.parser, "(member key: (NUMBER)) @m").is_err());
    assert!(Query::new(&JSON.parser, "(array (member)) @a").is_ok());
    assert!(JSON.read("(array (member)) @a").is_err());
}

#[test]
fn the_size_of_a_pattern_is_limited() {
    let nested = |depth: usize| format!("{}{} @a", "(array ".repeat(depth), ")".repeat(depth));
    let wide = |width: usize| format!("(array {}) @a", "_ ".repeat(width));
    assert_eq!(JSON.find(&nested(64), &("[".repeat(64) + &"]".repeat(64))).len(), 1);
    assert_eq!(JSON.find(&wide(63), &format!("[{}1]", "1,".repeat(30))).len(), 1);
    let error = |query: &str| JSON.read(query).unwrap_err().to_string();
    assert_eq!(error(&nested(65)), "1:449: patterns nest deeper than the limit of 64");
    assert_eq!(error(&wide(64)), "1:134: more patterns stand side by side than the limit of 63");
    assert!(error(&nested(20_000)).contains("limit"));
    assert_eq!(JSON.find(&format!("[{}] @a", "\"null\" ".repeat(200)), "null").len(), 1);
    let many = JSON.read(&"(nothing) ".repeat(200)).unwrap_err();
    assert_eq!((many.errors().len(), many.more_errors()), (100, true));
}

#[test]
fn no_jumble_of_tokens_panics() {
    let words = r#"( ( ( ) ) ) [ ] _ . ! : * + ? @a @b array member key MISSING ERROR SPACE "," (#eq? (#set! "x" é"#;
    let (words, rng) = (Vec::from_iter(words.split(' ')), &mut fastrand::Rng::with_seed(1));
    let tree = JSON.parser.parse(r#"[{"x": 1}, [2 3]"#);
    let mut valid = 0;
    for _ in 0..400 {
        let mut pick = || words[rng.usize(..words.len())];
        let text = format!("({} ({} {}) {} {}) @a", "_", pick(), pick(), pick(), pick());
        match JSON.read(&text) {
            Ok(query) => valid += usize::from(query.search(tree.root()).run().is_ok()),
            Err(errors) => assert!(errors.errors().iter().all(|it| it.span().end <= text.len())),
        }
    }
    assert!(valid > 0);
}

#[test]
fn a_last_separator_and_a_label_from_a_hidden_rule_are_possible() {
    let grammar =
        r#"all : NUMBER ++? comma outer=_nest ;  comma : "," ;  _nest : "(" inner=ID _nest? ")" ;"#;
    let (language, query) = (crate::Language::new(grammar), r#"(all (comma) . outer: "(" @open)"#);
    assert_eq!(language.find(query, "1, (a)"), ["open=("]);
    assert!(Query::new(&language.parser, query).is_ok());
    assert!(Query::new(&language.parser, r#"(all inner: "(" @open)"#).is_err());
}
