//! How a parse with actions fails.

use std::num::ParseIntError;

use xebnf::ErrorKind;

use super::*;

const LIST: &str = r#"list : "[" item ** "," "]" ; item : name=ID "=" value=NUMBER ;"#;

fn failure(options: xebnf::Options<'_>, source: Source<'_>) -> (Error, String) {
    let mut notes = Notes::default();
    let errors = options.listen(source, &mut notes).unwrap_err();
    (errors.errors()[0].clone(), notes.0.join(" "))
}

#[test]
fn an_actions_error_is_at_its_node_and_keeps_its_cause() {
    for parser in ENGINES.map(|engine| parser(LIST, engine)) {
        let mut calls = 0;
        let error = parser.reduce("[a = 1,\n b = 300, c = 2]", |_, children| {
            calls += 1;
            Ok(children.token("value")?.text().parse::<u8>()?)
        });
        let error = error.unwrap_err();
        assert_eq!(error.to_string(), "2:2: number too large to fit in target type");
        assert_eq!((error.kind(), error.span(), calls), (ErrorKind::Custom, 9..16, 2));
        assert!(error.cause::<ParseIntError>().is_some());
        let errors = xebnf::ParseErrors::from(error.clone());
        for source in [std::error::Error::source(&error), std::error::Error::source(&errors)] {
            assert!(source.unwrap().is::<ParseIntError>());
        }
    }
}

#[test]
fn a_token_knows_its_place_long_after_its_text_has_gone_by() {
    let text = format!("\n  [{}b = 2]", "a = 1,\n".repeat(20_000));
    let error = parser(LIST, Engine::Ll).reduce(pieces(&text, 999), |node, children| {
        let opener = children.tokens().next().filter(|_| node.name() == "list");
        opener.map_or(Ok(()), |token| Err(token.error(token.text()).into()))
    });
    assert_eq!(error.unwrap_err().to_string(), "2:3: [");
}

#[test]
fn a_wrong_label_is_an_error() {
    let error = parser(LIST, Engine::Ll).reduce::<()>("[a = 1]", |_, mut all| all.value("name"));
    assert_eq!(error.unwrap_err().to_string(), "1:2: this item has no value labelled `name`");
}

#[test]
fn a_listener_that_fails_beside_a_tree_leaves_its_error_there() {
    struct Fails;
    impl Listener for Fails {
        fn node(&mut self, _: Match<'_>) -> ActionResult {
            Err("enough".into())
        }
    }
    let tree = parser(LIST, Engine::Ll).options().listener(&mut Fails).parse("[a = 1, b = 2]");
    assert_eq!(tree.into_result().unwrap_err().to_string(), "1:2: enough");
}

#[test]
fn a_stream_that_breaks_off_does_not_end_a_token() {
    let parser = parser(LIST, Engine::Ll);
    let reader = b"[a = 12".chain(Reads(|_: &mut [u8]| Err(io::Error::other("unplugged"))));
    let (error, heard) = failure(parser.options(), Source::stream(reader));
    assert_eq!(error.to_string(), "1:8: the text can't be read from here on: unplugged");
    assert!(error.kind() == ErrorKind::Io && error.cause::<io::Error>().is_some());
    assert_eq!(heard, "[ a = !1:8");
}

#[test]
fn a_stream_is_utf8_unless_it_is_of_bytes() {
    let parser = parser(r#"%token ANY /./ ; all : ANY* ;"#, Engine::Ll);
    for bytes in [&b"a\xc3\xa9\xffb"[..], b"a\xc3\xa9\xe2\x82"] {
        let (error, heard) = failure(parser.options(), Source::stream(bytes));
        assert_eq!((error.kind(), error.span(), &*heard), (ErrorKind::Io, 3..3, "a é !1:3"));
        let [streamed, whole] = [Source::byte_stream(bytes), Source::bytes(bytes)].map(|source| {
            let mut notes = Notes::default();
            parser.listen(source, &mut notes).map(|()| notes.0).unwrap()
        });
        assert_eq!((streamed.len(), &streamed), (5, &whole));
    }
}

#[test]
fn the_text_limit_bounds_what_a_stream_holds_and_not_its_length() {
    let parser = parser(&format!("%skip SPACE / / ; {LIST}"), Engine::Ll);
    let options = || parser.options().text_limit(1000);
    let long = format!("[{}{}b = 2]", "a = 1,".repeat(5000), " ".repeat(5000));
    options().listen(Source::stream(long.as_bytes()), &mut Notes::default()).unwrap();
    let (error, _) = failure(options(), Source::stream(b"[a = ".chain(io::repeat(b'1'))));
    assert_eq!(error.to_string(), "1:6: more than the limit of 1,000 bytes must be held from here");
}

#[test]
fn a_run_of_unmatched_characters_is_one_error_in_reads_of_any_size() {
    let text = format!("[{} a = 1]", "?é".repeat(40_000));
    for size in [1, 7, 4096] {
        let (error, _) = failure(parser(LIST, Engine::Ll).options(), pieces(&text, size));
        assert_eq!(error.span(), 1..120_001);
    }
}
