//! The limits on input, lowered, just under and just over.

use xebnf::{ErrorKind, Source};

use super::*;

fn limits(errors: &[xebnf::Error]) -> Vec<String> {
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Limit));
    errors.iter().map(ToString::to_string).collect()
}

#[test]
fn nesting() {
    for parser in parsers(r#"s : "[" s* "]" ;"#) {
        let [under, over] = [1000, 1001].map(|depth| "[".repeat(depth) + &"]".repeat(depth));
        let parse = |text| parser.options().nesting_limit(1000).parse(text);
        assert!(parse(&under).errors().is_empty());
        let message = "1:1001: the nesting is deeper than the limit of 1,000 open constructs";
        assert_eq!(limits(parse(&over).errors()), [message]);
        assert_eq!(parse(&over).leaves().count(), over.len());
    }
}

#[test]
fn the_size_of_a_text() {
    for parser in parsers(r#"s : "a" "b" "c" ;"#) {
        let options = |limit| parser.options().text_limit(limit);
        assert!(options(5).parse("a b c").errors().is_empty());
        let message = "1:1: the text is larger than the limit of 4 bytes";
        assert_eq!(limits(options(4).parse("a b c").errors()), [message]);
        assert_eq!([5, 4].map(|limit| options(limit).expected_at("a b c", 4).len()), [1, 0]);
    }
}

#[test]
fn a_token_of_a_stream_wherever_it_begins() {
    struct Deaf;
    impl xebnf::Listener for Deaf {}
    for parser in parsers("s : ID* ;") {
        let listen = |words: usize, long: usize| {
            let text = "a ".repeat(words) + &"b".repeat(long) + " c";
            parser.options().text_limit(1000).listen(Source::stream(text.as_bytes()), &mut Deaf)
        };
        for words in (0..1200).step_by(37) {
            assert!(listen(words, 900).is_ok(), "after {words} words");
            let errors = listen(words, 1001).unwrap_err();
            let place = 2 * words + 1;
            let message = "more than the limit of 1,000 bytes must be held from here";
            assert_eq!(limits(errors.errors()), [format!("1:{place}: {message}")]);
        }
    }
}

#[test]
fn a_recogniser_that_finds_nothing_for_ever() {
    struct Nothing(xebnf::Kind);
    impl xebnf::Recognizer for Nothing {
        fn recognize(&self, _: &xebnf::Lookahead<'_>) -> Option<(xebnf::Kind, usize)> {
            Some((self.0, 0))
        }
    }
    let parser = &parsers("%extern X ;  s : X* ;")[0];
    let mut nothing = Nothing(parser.kind("X").unwrap());
    let tree = parser.options().recognizer(&mut nothing).parse("");
    assert!(limits(tree.errors())[0].contains("the limit of 1,000,000 empty tokens in a row"));
}

#[test]
fn a_long_list_is_taken_value_by_value() {
    let grammar = r#"s : ( key=item "=" value=item )* ;  item : NUMBER ;"#;
    let text: String = (0..30_000).map(|number| format!("{number} = {} ", number + 2)).collect();
    for parser in parsers(grammar) {
        let total = parser.reduce(&text, |_, mut children| {
            if let Some(number) = children.tokens().next().filter(|token| token.text() != "=") {
                return Ok(number.text().parse::<u32>()?);
            }
            let mut total = 0;
            while let Ok(key) = children.value("key") {
                total += children.value("value")? - key;
            }
            Ok(total)
        });
        assert_eq!(total.unwrap(), 60_000);
    }
}
