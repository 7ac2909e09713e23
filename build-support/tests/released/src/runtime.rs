//! The crate `xebnf`.

use xebnf::*;

use crate::{blobs, calc};

const TEXT: &str = "# one\nlet a = [1];";

#[test]
fn a_parser_and_its_tokens() {
    let parser: Parser = calc::parser().clone();
    assert!(matches!(Parser::from_bytes(b""), Err(LoadError::NotAnImage)));
    assert!(matches!(Parser::from_bytes(&calc::IMAGE[..20]), Err(LoadError::Damaged(_))));
    assert!(!matches!(
        Parser::from_bytes(b""),
        Err(LoadError::TooLarge | LoadError::Version { found: 0, supported: 0, .. })
    ));
    assert_eq!([Engine::Ll, Engine::Lalr, Engine::Lr].map(Engine::name), ["ll", "lalr", "lr"]);
    assert_eq!(Engine::from_name(&parser.engine().to_string()), Some(Engine::Lr));
    assert_eq!(Vec::from_iter(parser.starts()), ["program", "expr"]);
    assert_eq!(Vec::from_iter(parser.kinds().take(2)), [Kind::EOF, Kind::INVALID]);
    let kind = Kind::from_raw(parser.kind("\"let\"").unwrap().raw());
    assert_eq!((parser.kind_name(kind), parser.literal(kind)), ("\"let\"", Some("let")));
    assert_eq!(parser.expected_at("let", 3), parser.options().expected_at("let", 3));
    let mut tokens: Tokens<'_> = parser.tokens(TEXT);
    let token: Token<'_> = tokens.find(|token| !token.is_trivia()).unwrap();
    assert_eq!(
        (token.kind(), token.name(), token.span(), token.text()),
        (kind, "\"let\"", 6..9, "let")
    );
    assert_eq!((token.is_missing(), token.position()), (false, LineIndex::new(TEXT).position(6)));
    assert_eq!(token.error("no").to_string(), "2:1: no");
}

#[test]
fn a_tree() {
    let tree: Tree<'static> =
        calc::parser().parse_bytes(TEXT.as_bytes()).into_result().unwrap().into_owned();
    assert!(tree.is_repaired() && !tree.is_incomplete() && !tree.more_errors());
    assert_eq!((tree.text(), tree.parser().engine()), (TEXT, Engine::Lr));
    let leaves: Leaves<'_> = tree.leaves();
    assert_eq!(String::from_iter(leaves.map(|leaf| leaf.text())), TEXT);
    let mut children: Children<'_> = tree.root().children();
    let node: Node<'_> = children.next().unwrap();
    assert_eq!(
        node.to_sexp(),
        r#"(statement "let" name="a" "=" value=(List "[" item=(Number digits="1") "]") ";")"#
    );
    assert_eq!(
        (node.kind(), node.name(), node.span(), node.position()),
        (calc::kind::STATEMENT, "statement", 6..18, (2, 1))
    );
    let name = node.child("name").unwrap();
    assert_eq!((name.label(), name.parent(), name.text()), (Some("name"), Some(node), "a"));
    assert!(name.is_token() && name.as_token().is_some() && !name.is_error() && !name.is_missing());
    assert_eq!((node.labelled("name").next(), node.tree().node_at(10)), (Some(name), Some(name)));
    let (all, before): (Descendants<'_>, Trivia<'_>) = (node.descendants(), node.trivia_before());
    assert_eq!(
        [all.count(), before.count(), node.trivia_after().count(), node.leaves().count()],
        [10, 2, 0, 10]
    );
    let mut walk: Walk<'_> = node.walk();
    assert_eq!(walk.next(), Some(Visit::Enter(node)));
    assert!(matches!(walk.next(), Some(Visit::Token(_))));
    walk.skip_children();
    assert_eq!(walk.next(), Some(Visit::Leave(node)));
    assert_eq!(node.error("no").kind(), ErrorKind::Custom);
}

#[test]
fn errors() {
    let errors: ParseErrors = calc::parser().parse("let a = [1;").into_result().unwrap_err();
    assert!(!errors.more_errors() && !errors.is_incomplete());
    let error: &Error = &errors.errors()[0];
    assert_eq!(
        (error.kind(), error.span(), error.line(), error.column()),
        (ErrorKind::Syntax, 10..11, 1, 11)
    );
    assert_eq!(
        (error.found(), error.opener(), error.skipped().count()),
        (Some(";"), Some(8..9), 0)
    );
    assert_eq!((error.expected().count(), error.expected_kinds().len()), (4, 4));
    assert_eq!(
        (error.inserted().next(), error.inserted_kinds()),
        (Some("\"]\""), &[calc::token::R_BRACKET][..])
    );
    assert!(
        error.to_string().ends_with(error.message()) && error.cause::<std::io::Error>().is_none()
    );
    assert_eq!(error.draw("a", "let a = [1;", false), errors.draw("a", "let a = [1;", false));
    assert_eq!((&errors).into_iter().count(), ParseErrors::from(error.clone()).into_iter().count());

    let kind = |tree: Tree<'_>| tree.errors()[0].kind();
    let options =
        || -> Options<'_> { calc::parser().options().error_limit(1).recovery(Recovery::Resync) };
    assert_eq!(
        kind(options().recovery(Recovery::Repair).parse_bytes(b"let")),
        ErrorKind::Incomplete
    );
    assert_eq!(kind(options().text_limit(1).parse("let")), ErrorKind::Limit);
    assert_eq!(
        kind(options().nesting_limit(2).start("expr").unwrap().parse("[[[[]]]]")),
        ErrorKind::Limit
    );
    assert_eq!(kind(blobs::parse("")), ErrorKind::Usage);
    let unknown: UnknownStart = options().start("none").unwrap_err();
    assert!(unknown.to_string().contains("none"));
}

#[derive(Default)]
struct Notes(String, usize);

impl Listener for Notes {
    fn token(&mut self, token: Token<'_>) -> ActionResult {
        self.0 += token.text();
        Ok(())
    }
    fn node(&mut self, node: Match<'_>) -> ActionResult {
        self.0 += &format!("{}{:?}{:?}", node.name(), node.span(), node.position());
        Ok(())
    }
    fn error(&mut self, _: &Error) -> ActionResult {
        Ok(())
    }
    fn detail(&self) -> Detail {
        Detail::Nodes.max(Detail::Entries).max(Detail::Steps)
    }
    fn enter(&mut self, node: Match<'_>) -> ActionResult {
        if node.kind() == calc::kind::SUM { Err(node.error("no sums").into()) } else { Ok(()) }
    }
    fn step(&mut self, step: &Step<'_>) {
        self.1 = step.offset();
    }
}

#[test]
fn listeners_and_sources() {
    let options = || calc::parser().options().start("expr").unwrap();
    let tokens = [(calc::token::NUMBER, 0..1)];
    let text = &b"7"[..];
    for source in [
        "7".into(),
        Source::bytes(text),
        Source::stream(text),
        Source::byte_stream(text),
        Source::tokens("7", tokens.clone()),
    ] {
        let mut notes = Notes::default();
        options().listen(source, &mut notes).unwrap();
        assert_eq!((&*notes.0, notes.1), ("7Number0..1(1, 1)", 1));
    }
    let failed =
        calc::parser().listen(Source::stream(&b"\xff"[..]), &mut Notes::default()).unwrap_err();
    assert_eq!(failed.errors()[0].kind(), ErrorKind::Io);
    let (mut notes, mut steps) = (Notes::default(), Vec::new());
    let mut watch = |step: &Step<'_>| steps.push(step.to_string());
    let tree = options().listener(&mut notes).trace(&mut watch).parse_tokens("7", tokens).unwrap();
    assert!(tree.errors().is_empty() && !steps.is_empty());
}

#[test]
fn reducers_and_goals() {
    let count = |node: Match<'_>, mut children: Arguments<'_, usize>| match node.name() {
        "statement" => Ok(children.token("name")?.text().len() + children.value("value")?),
        "List" => Ok(children.tokens().count() + children.values().sum::<usize>()),
        _ => Ok(children
            .map(|(_label, child)| match child {
                Argument::Token(_) => 1,
                Argument::Value(value) => value,
            })
            .sum()),
    };
    assert_eq!(
        [calc::parser().reduce(TEXT, count), calc::parser().options().reduce(TEXT, count)]
            .map(Result::unwrap),
        [4, 4]
    );

    struct Count(usize);
    impl Goal for Count {
        type Value = usize;
        fn token(&mut self, _: Token<'_>) -> ActionResult {
            self.child(Kind::EOF, 1)
        }
        fn child(&mut self, _: Kind, value: usize) -> ActionResult {
            self.0 += value;
            Ok(())
        }
        fn error(&mut self, _: &Error) -> ActionResult {
            Ok(())
        }
        fn finish(&mut self, _: Match<'_>) -> ActionResult<usize> {
            Ok(self.0)
        }
    }
    let boxed = |_: Match<'_>| -> Box<dyn Goal<Value = usize>> { Box::new(Count(0)) };
    assert_eq!(
        [calc::parser().pursue(TEXT, |_| Count(0)), calc::parser().options().pursue(TEXT, boxed)]
            .map(Result::unwrap),
        [7, 7]
    );
}

#[test]
fn a_recogniser() {
    struct Blobs(usize);
    impl Recognizer for Blobs {
        fn recognize(&self, at: &Lookahead<'_>) -> Option<(Kind, usize)> {
            if at.offset() == at.text().len() {
                at.want_more();
            }
            (at.can_take(blobs::token::BLOB) && at.rest().starts_with("<>"))
                .then_some((blobs::token::BLOB, 2))
        }
        fn taken(&mut self, _: Token<'_>) {
            self.0 += 1;
        }
    }
    let mut recognizer = Blobs(0);
    let tree = blobs::parser().options().recognizer(&mut recognizer).parse("<> <>");
    assert_eq!((&*tree.to_sexp(), recognizer.0), (r#"(blobs "<>" "<>")"#, 2));
}

#[test]
fn values() {
    assert_eq!(
        (&*value::string(r#""a\n""#).unwrap(), value::char("'a'"), value::float("0.5")),
        ("a\n", Ok('a'), Ok(0.5))
    );
    let error: value::ValueError = value::integer::<u8>("256").unwrap_err();
    assert_eq!(error.span(), 0..3);
}
