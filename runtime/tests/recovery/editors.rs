//! What editors, prompts and terminals ask for.

use super::*;

#[test]
fn completion_lists_what_could_come() {
    for parser in parsers(&language("json")) {
        let at = |marked: &str| {
            let kinds = parser.expected_at(&marked.replace('|', ""), marked.find('|').unwrap());
            Vec::from_iter(kinds.into_iter().map(|kind| parser.kind_name(kind))).join(" ")
        };
        assert_eq!(at(r#"{"a"|: 1}"#), r#"":""#);
        assert_eq!(at(r#"{"a": 1, |"b": 2}"#), "STRING");
        assert_eq!(at("[1]|"), "EOF");
        assert_eq!(at(r#"{"a" 1, "b": [2 |"#), r#""," "]""#);
    }
}

#[test]
fn completion_knows_the_members_that_are_left() {
    for parser in parsers(r#"s : "a" & "b" & "c" ;"#) {
        assert_eq!(parser.expected_at("c a ", 4), [parser.kind("\"b\"").unwrap()]);
    }
}

#[test]
fn a_prompt_can_tell_incomplete_from_wrong() {
    for parser in parsers(&language("json")) {
        for text in ["", "[", "[1,", "[1e", "[tr", "[\"a", "{\"a\"", "-", "1."] {
            assert!(parser.parse(text).is_incomplete(), "{text}");
        }
        for text in ["[]", "]", "[1 2", "{tr", "[1 \"a", "[\"a\n", "[x", "1 ."] {
            assert!(!parser.parse(text).is_incomplete(), "{text}");
        }
    }
}

#[test]
fn the_data_is_exact_where_the_message_is_short() {
    for parser in parsers(&language("json")) {
        let tree = parser.parse("{\"a\": [\n  1, ?? }");
        let [error] = tree.errors() else { panic!("{tree:?}") };
        assert_eq!((error.span(), error.line(), error.column()), (13..15, 2, 6));
        assert_eq!((error.found(), error.expected().count()), (Some("??"), 7));
        assert!(error.skipped().eq(["??"]) && error.inserted().eq(["STRING", "\"]\""]));
        assert!(error.message().starts_with("expected a value, found `??`"), "{error}");
    }
}

#[test]
fn a_drawing_shows_the_opener() {
    let text = "{\"a\": [1,\n  2}";
    let drawn = parsers(&language("json"))[0].parse(text).errors()[0].draw("a.json", text, false);
    let expected = "\
error: expected `,` or `]`, found `}`
 --> a.json:2:4
  |
2 |   2}
  |    ^
  |
 ::: a.json:1:7
  |
1 | {\"a\": [1,
  |       - opened here
  |
  = help: the `[` at 1:7 is not closed
  = help: try inserting `]`";
    assert_eq!(drawn, expected);
}

#[test]
fn a_drawing_is_cut_and_escaped() {
    let text = format!("[{0}\u{1b}\u{202e} {0}1]", "1, ".repeat(5000));
    let drawn = parsers(&language("json"))[0].parse(&text).errors()[0].draw("a", &text, false);
    assert!(drawn.contains("a:1:15002") && drawn.contains(r"\u{1b}\u{202e}"), "{drawn}");
    assert!(drawn.len() < 600 && drawn.chars().all(|c| c == '\n' || !c.is_control()), "{drawn}");
}
