//! When actions run.

use std::cell::RefCell;

use xebnf::{Goal, Kind, Lookahead, Recognizer, Recovery};

use super::*;

const SUMS: &str = r#"%skip SPACE / +/ ;
    lines : line* ; line : sum "\n" ; sum : sum "+" NUMBER -> Add ^ NUMBER -> Number ;"#;

fn heard(grammar: &str, engine: Engine, text: &str) -> String {
    let mut notes = Notes(Vec::new(), Detail::Entries);
    _ = parser(grammar, engine).listen(text, &mut notes);
    notes.0.join(" ")
}

/// The nodes that are reduced, and `|` at each read.
fn between_reads(parser: &Parser, reads: &[&str]) -> String {
    let (log, mut reads) = (RefCell::new(Vec::new()), reads.iter());
    let reader = Reads(|buffer: &mut [u8]| {
        log.borrow_mut().push("|".to_owned());
        reads.next().unwrap_or(&"").as_bytes().read(buffer)
    });
    let reduced = parser.reduce(Source::stream(reader), |node, _| {
        log.borrow_mut().push(node.name().to_owned());
        Ok(())
    });
    reduced.unwrap();
    log.take().join(" ")
}

#[test]
fn ll_announces_a_node_at_once_and_lr_at_its_end() {
    let ll = "<lines <line <Number 1 Number> <Add + 2 Add> \n line> lines>";
    let lr = "1 <Number Number> + 2 <Add Add> \n <line line> <lines lines>";
    assert_eq!(ENGINES.map(|engine| heard(SUMS, engine, "1 + 2\n")), [ll, lr]);
}

#[test]
fn a_listener_hears_an_error_and_then_its_repair() {
    let expected = "<lines <line <Number 1 Number> <Add + !1:5 +NUMBER Add> \n line> lines>";
    assert_eq!(heard(SUMS, Engine::Ll, "1 + \n"), expected);
}

#[test]
fn a_line_is_answered_before_the_next_is_read() {
    for parser in ENGINES.map(|engine| parser(SUMS, engine)) {
        let expected = "| Number Add line | | Number line | lines";
        assert_eq!(between_reads(&parser, &["1+2\n", "3", "4\n"]), expected);
    }
}

#[test]
fn so_is_a_line_under_the_off_side_rule() {
    let grammar = r#"%layout NEWLINE INDENT DEDENT ;
        lines : line* ; line : ID NEWLINE ^ ":" NEWLINE INDENT line+ DEDENT -> Block ;"#;
    for parser in ENGINES.map(|engine| parser(grammar, engine)) {
        let expected = "| line | | line | Block line | lines";
        assert_eq!(between_reads(&parser, &["a\n", ":\n", " b\n", "c\n"]), expected);
    }
}

#[test]
fn an_empty_rule_is_an_action_in_the_middle_of_a_rule() {
    let grammar = r#"talk : greet "?" answer "!" ; greet : () ; answer : () ;"#;
    for parser in ENGINES.map(|engine| parser(grammar, engine)) {
        assert_eq!(between_reads(&parser, &["?", "!"]), "greet | answer | talk |");
    }
}

struct Logger<'a>(&'a RefCell<Vec<String>>, String);

impl Logger<'_> {
    fn log(&self, what: &str) -> ActionResult {
        self.0.borrow_mut().push(format!("{}:{}", self.1, what.trim()));
        Ok(())
    }
}

impl Goal for Logger<'_> {
    type Value = String;

    fn token(&mut self, token: Token<'_>) -> ActionResult {
        self.log(token.text())
    }

    fn child(&mut self, _: Kind, value: String) -> ActionResult {
        self.log(&value)
    }

    fn error(&mut self, _: &Error) -> ActionResult {
        self.log("error")
    }

    fn finish(&mut self, _: Match<'_>) -> ActionResult<String> {
        Ok(self.1.clone())
    }
}

#[test]
fn goals_are_handed_children_and_errors() {
    let log = |engine| {
        let (log, parser) = (RefCell::default(), parser(SUMS, engine));
        let options = parser.options().recovery(Recovery::Repair);
        let errors = options.pursue("1+", |node| Box::new(Logger(&log, node.name().into())));
        assert_eq!(errors.unwrap_err().errors().len(), 1);
        log.take().join(" ")
    };
    let expected = "Number:1 Add:Number Add:+ Add:error Add: line:Add line: lines:line";
    assert_eq!(ENGINES.map(log), [expected; 2]);
}

struct Types<'a>(Kind, &'a RefCell<Vec<String>>);

impl Recognizer for Types<'_> {
    fn recognize(&self, at: &Lookahead<'_>) -> Option<(Kind, usize)> {
        let word = at.rest().split(|c: char| !c.is_alphabetic()).next()?;
        self.1.borrow().iter().any(|known| known == word).then_some((self.0, word.len()))
    }
}

#[test]
fn a_recogniser_sees_what_the_last_reduction_did() {
    let grammar = r#"%extern TYPE ; unit : item* ;
        item : head -> Typedef ^ TYPE "*" ID ";" -> Pointer ^ ID "*" ID ";" -> Product ;
        head : "typedef" name=ID ";" ;"#;
    for parser in ENGINES.map(|engine| parser(grammar, engine)) {
        let text = "t * a; typedef t; t * a;";
        for source in [text.into(), pieces(text, 1)] {
            let names = RefCell::default();
            let mut types = Types(parser.kind("TYPE").unwrap(), &names);
            let items =
                parser.options().recognizer(&mut types).reduce(source, |node, mut children| {
                    let inner = children.values().collect::<Vec<String>>().join(" ");
                    Ok(match node.name() {
                        "head" => children.token("name")?.text().into(),
                        "Typedef" => (names.borrow_mut().push(inner), "Typedef".into()).1,
                        "unit" => inner,
                        name => name.into(),
                    })
                });
            assert_eq!(items.unwrap(), "Product Typedef Pointer");
        }
    }
}

#[test]
fn the_trace_is_a_listener_among_others() {
    let (parser, mut notes, mut steps) = (parser(SUMS, Engine::Ll), Notes::default(), Vec::new());
    let mut watch = |step: &xebnf::Step<'_>| steps.push(step.to_string());
    parser.options().trace(&mut watch).listen("1\n", &mut notes).unwrap();
    assert_eq!(notes.0.join(" "), "1 Number> \n line> lines>");
    assert!(steps.iter().any(|step| step.contains("match NUMBER")), "{steps:?}");
}

#[test]
fn an_empty_node_that_begins_its_parent_is_placed_before_the_parent_is_known() {
    for parser in ENGINES.map(|engine| parser(r#"s : "a" t ; t : mark "b" ; mark : () ;"#, engine))
    {
        let tree = parser.parse("a  b");
        let in_tree = tree.root().descendants().find(|node| node.name() == "mark").unwrap().span();
        let mut in_action = None;
        let reduced = parser.reduce("a  b", |node, _| Ok(_ = in_action.get_or_insert(node.span())));
        assert_eq!((reduced.is_ok(), in_tree, in_action), (true, 3..3, Some(1..1)));
    }
}
