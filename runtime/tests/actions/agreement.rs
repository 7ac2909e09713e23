//! Every way to parse sees the same tokens, nodes, labels, places and errors.

use std::ops::Range;
use std::sync::LazyLock;

use fastrand::Rng;
use xebnf::{Argument, Goal, Kind, Node, Recovery, Visit};

use super::samples::{corpus, grammar, sentence};
use super::*;

/// A token or a node. An empty node has no place, since a tree knows more about that.
type Seen = (Kind, Option<(Range<usize>, (usize, usize))>, String);
/// Tokens and nodes in post-order, each with its label and the number of its children.
type Outline = Vec<(Seen, Option<String>, usize)>;

/// Lines take long to count without optimisation, so far into a text only some are compared.
fn seen(kind: Kind, span: Range<usize>, position: impl Fn() -> (usize, usize), text: &str) -> Seen {
    let position =
        if span.start < 100 || span.start.is_multiple_of(61) { position() } else { (0, 0) };
    (kind, (!span.is_empty()).then_some((span, position)), text.into())
}

fn of_token(token: Token<'_>) -> Seen {
    seen(token.kind(), token.span(), || token.position(), token.text())
}

fn of_match(node: Match<'_>) -> Seen {
    seen(node.kind(), node.span(), || node.position(), "")
}

fn outline(root: Node<'_>) -> Outline {
    let entry = |node: Node<'_>| {
        let text = if node.is_token() { node.text() } else { "" };
        let seen = seen(node.kind(), node.span(), || node.position(), text);
        (seen, node.label().map(String::from), node.children().count())
    };
    let ended = |visit| match visit {
        Visit::Token(node) | Visit::Leave(node) => Some(entry(node)),
        Visit::Enter(_) => None,
    };
    root.walk().filter_map(ended).collect()
}

#[derive(Default)]
struct Heard {
    seen: Vec<Seen>,
    detail: Detail,
    open: Vec<Kind>,
}

impl Listener for Heard {
    fn token(&mut self, token: Token<'_>) -> ActionResult {
        self.seen.push(of_token(token));
        Ok(())
    }

    fn node(&mut self, node: Match<'_>) -> ActionResult {
        assert_eq!(self.open.pop(), (self.detail > Detail::Nodes).then_some(node.kind()));
        self.seen.push(of_match(node));
        Ok(())
    }

    fn detail(&self) -> Detail {
        self.detail
    }

    fn enter(&mut self, node: Match<'_>) -> ActionResult {
        self.open.push(node.kind());
        Ok(())
    }
}

#[derive(Default)]
struct Collector(Outline, usize);

impl Goal for Collector {
    type Value = Outline;

    fn token(&mut self, token: Token<'_>) -> ActionResult {
        self.child(token.kind(), vec![(of_token(token), None, 0)])
    }

    fn child(&mut self, kind: Kind, mut value: Outline) -> ActionResult {
        assert_eq!(value.last().map(|last| last.0.0), Some(kind));
        if self.0.is_empty() {
            self.0 = value
        } else {
            self.0.append(&mut value)
        }
        self.1 += 1;
        Ok(())
    }

    fn finish(&mut self, node: Match<'_>) -> ActionResult<Outline> {
        self.0.push((of_match(node), None, self.1));
        Ok(std::mem::take(&mut self.0))
    }
}

fn reduced(parser: &Parser, source: Source<'_>, listener: &mut Heard) -> Outline {
    let reduced = parser.options().listener(listener).reduce(source, |node, children| {
        let mut all = Collector::default();
        for (label, child) in children {
            let mut value: Outline = match child {
                Argument::Token(token) => vec![(of_token(token), None, 0)],
                Argument::Value(value) => value,
            };
            let last = value.last_mut().unwrap();
            last.1 = label.map(String::from);
            all.child(last.0.0, value)?;
        }
        all.finish(node)
    });
    reduced.unwrap()
}

/// Two sizes of reads that stand for the text in memory, and for its tree.
const WHOLE: usize = usize::MAX;
const TREE: usize = 0;

/// Checks a valid text, from memory and in reads of up to each of `sizes`.
fn agree(parser: &Parser, text: &str, sizes: &[usize], context: &str) {
    let mut beside = Heard::default();
    let tree = parser.options().listener(&mut beside).parse(text);
    assert!(tree.errors().is_empty(), "{context}: {}", tree.errors()[0]);
    let labelled = outline(tree.root());
    let unlabelled: Outline = labelled.iter().map(|one| (one.0.clone(), None, one.2)).collect();
    let flat: Vec<_> = labelled.iter().map(|one| one.0.clone()).collect();
    assert!(beside.seen == flat, "a listener beside the tree: {context}");
    for size in sizes.iter().chain(&[WHOLE]) {
        let source = || match *size {
            WHOLE => text.into(),
            TREE => Source::tree(&tree),
            most => pieces(text, most),
        };
        let context = format!("{}, reads of {size:?}: {context}", parser.engine());
        for detail in [Detail::Nodes, Detail::Entries] {
            let mut heard = Heard { detail, ..Heard::default() };
            parser.listen(source(), &mut heard).unwrap();
            assert!(heard.seen == flat, "a listener, {context}");
        }
        let mut beside = Heard::default();
        assert!(reduced(parser, source(), &mut beside) == labelled, "a reducer, {context}");
        assert!(beside.seen == flat, "a listener beside a reducer, {context}");
        let pursued = parser.pursue(source(), |_| Collector::default());
        assert!(pursued.unwrap() == unlabelled, "goals, {context}");
    }
}

#[test]
fn random_grammars() {
    let mut random = Rng::with_seed(6);
    let mut checked = [0; 3];
    for round in 0..400 {
        let grammar = grammar(&mut random);
        // `glr` takes nearly all of them.
        let engines = ENGINES.into_iter().chain((round < 50).then_some(Engine::Glr));
        for (engine, checked) in engines.zip(&mut checked) {
            let Ok(parser) = try_parser(&grammar, engine) else { continue };
            for text in (0..3).filter_map(|_| sentence(&parser, &mut random)) {
                let sizes = if round < 50 { &[1, 5, TREE][..] } else { &[1, 5] };
                agree(&parser, &text, sizes, &format!("{grammar}{text:?}"));
                *checked += usize::from(text.len() > 4);
            }
        }
    }
    assert!(checked.iter().all(|&count| count > 30), "{checked:?}");
}

/// Each language with its parsers and its sample texts.
static LANGUAGES: LazyLock<Vec<(&str, Parser, Vec<String>)>> =
    LazyLock::new(|| languages().collect());

/// Lists that are far longer than what a reducer leaves lying before it forgets.
#[test]
fn long_lists_of_every_sort() {
    let grammar = r#"s : "[" first=_left? ";" rest=_right ";" x=( ID & y=NUMBER+ & pair* ) "]" ;
        _left : _left "," item=_item ^ item=_item ;
        _right : _item [ "," _right ] ;
        _item : ID ^ pair ^ s ^ "(" _item ")" ^ "!" nothing ;
        pair : "<" key=ID nothing ">" ; nothing : () ;"#;
    let random = &mut Rng::with_seed(1);
    let mut list = |items: &[&str], gap: &str| {
        Vec::from_iter((0..2_500).map(|_| *random.choice(items).unwrap())).join(gap)
    };
    let items = ["a", "<b>", "((c))", "!", "[;d;1 e]"];
    let text =
        format!("[{};{};z 1 {}]", list(&items, ","), list(&items, ","), list(&["2", "<f>"], " "));
    for engine in ENGINES {
        agree(&parser(grammar, engine), &text, &[50, 20_000], "the long lists");
    }
}

fn languages() -> impl Iterator<Item = (&'static str, Parser, Vec<String>)> {
    ["go", "java", "javascript", "json", "lua", "python", "template", "toml"].into_iter().flat_map(
        |name| {
            let grammar = read(&format!("grammars/languages/{name}.xebnf"));
            let texts = corpus(&read(&format!("grammars/languages/corpus/{name}.txt")));
            let engines = if grammar.contains("%split") { &[Engine::Glr][..] } else { &ENGINES };
            let parsers: Vec<_> =
                engines.iter().filter_map(|&engine| try_parser(&grammar, engine).ok()).collect();
            parsers.into_iter().map(move |parser| {
                let valid = texts.iter().filter(|text| parser.parse(text).errors().is_empty());
                let valid: Vec<_> = valid.cloned().collect();
                assert!(!valid.is_empty());
                (name, parser, valid)
            })
        },
    )
}

/// The samples, again and again, until windows slide and arrays are cleared several times.
fn long_text(name: &str, texts: &[String]) -> String {
    let piece = |text: &String| match name {
        "json" => format!("{text},\n"),
        "lua" => format!("do {}\nend\n", text.replace("#!", "--")),
        "go" | "java" if text.contains("import") => String::new(),
        "go" => text.replace("package p", "") + "\n",
        _ => format!("{text}\n"),
    };
    let all: String = texts.iter().map(piece).collect();
    let long = all.repeat(24_000 / all.len() + 1);
    match name {
        "json" => format!("\u{feff}[{long}0]"),
        "go" => format!("\u{feff}package p{long}"),
        _ => format!("\u{feff}{long}"),
    }
}

#[test]
fn real_languages() {
    for (name, parser, texts) in LANGUAGES.clone() {
        texts.iter().for_each(|text| agree(&parser, text, &[1, TREE], text));
        agree(&parser, &long_text(name, &texts), &[999], name);
    }
}

struct Idle;

impl Goal for Idle {
    type Value = ();

    fn finish(&mut self, _: Match<'_>) -> ActionResult {
        Ok(())
    }
}

#[test]
fn errors_are_those_of_the_tree() {
    let mut random = Rng::with_seed(7);
    for (name, parser, texts) in LANGUAGES.clone() {
        let long = long_text(name, &texts);
        for recovery in [Recovery::None, Recovery::Resync, Recovery::Repair] {
            let mut text = long.clone();
            for _ in 0..2 {
                let at = (random.usize(18_000..text.len())..).find(|&at| text.is_char_boundary(at));
                text.insert_str(at.unwrap(), random.choice([" ) ", "}}{{", " = ", "\n]"]).unwrap());
            }
            let options = || parser.options().recovery(recovery);
            let described = |errors: &[Error]| -> Vec<_> {
                let first_part =
                    |error: &Error| error.to_string().split("; try").next().map(String::from);
                errors
                    .iter()
                    .map(|error| (first_part(error), error.span(), error.opener()))
                    .collect()
            };
            // A repair goes back only to tokens that no action has heard.
            let mut heard = Heard::default();
            let expected = described(
                parser.options().recovery(recovery).listener(&mut heard).parse(&text).errors(),
            );
            for source in [Source::from(&text), pieces(&text, 2000)] {
                let errors = options().pursue(source, |_| Idle).err();
                let errors = errors.map_or(Vec::new(), |errors| described(errors.errors()));
                assert_eq!(errors, expected, "{name}, {}, {recovery:?}", parser.engine());
            }
        }
    }
}

#[test]
fn a_tree_with_errors_or_of_another_parser_runs_no_action() {
    let [own, other] = ENGINES.map(|engine| parser(r#"s : ( ID ";" )* ;"#, engine));
    let (broken, mut notes) = (own.parse("a b; c; d; e; f g;"), Notes::default());
    let errors = own.listen(Source::tree(&broken), &mut notes).unwrap_err();
    assert_eq!(Vec::from_iter(errors.errors().iter().map(Error::column)), [3, 17]);
    let errors = other.listen(Source::tree(&own.parse("a;")), &mut notes).unwrap_err();
    assert_eq!((errors.errors()[0].kind(), notes.0.len()), (xebnf::ErrorKind::Usage, 0));
}

#[test]
fn the_tree_of_an_edited_document_is_reduced_like_its_text() {
    let parser = parser(r#"list : "[" item=( ID ^ list )* "]" ;"#, Engine::Lr);
    let mut document = xebnf::Document::new(&parser, format!("[{}]", "[a [b]] ".repeat(200)));
    document.edit(801..801, "[[c] d]").unwrap();
    let outline = |source| reduced(&parser, source, &mut Heard::default());
    assert!(outline(Source::tree(document.tree())) == outline(document.text().into()));
}

#[test]
fn giant_tokens_trivia_and_nesting() {
    let grammar = r#"%skip SPACE /\s+/ ; %skip NOTE nested("/*", "*/") ; %token TEXT /"[^"]*"/ ;
        list : "[" item=( TEXT ^ list ^ "-" gap )* "]" ; gap : () ;"#;
    let (long, notes) = ("é".repeat(20_000), "/* /* a */ */\n".repeat(1500));
    let deep = format!("{}{}", "[ - ".repeat(12_000), "]".repeat(12_000));
    let text = format!("[\"{long}\" - {notes} /*{notes}*/ \"\" {notes}]");
    for parser in ENGINES.map(|engine| parser(grammar, engine)) {
        agree(&parser, &text, &[4000], "giant tokens");
        let mut notes = Notes::default();
        parser.listen(pieces(&deep, 500), &mut notes).unwrap();
        assert_eq!(notes.0.len(), 12_000 * 5);
        let error = parser.listen(pieces(&deep[..deep.len() - 1], 500), &mut notes).unwrap_err();
        assert_eq!(
            error.errors()[0].opener(),
            parser.parse(&deep[..deep.len() - 1]).errors()[0].opener()
        );
    }
}

#[test]
fn one_parser_serves_eight_threads_and_forgets_a_failed_parse() {
    for (_, parser, texts) in LANGUAGES.iter().filter(|language| language.0 == "json") {
        let text = &texts[0];
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    for cut in (0..text.len()).filter(|&cut| text.is_char_boundary(cut)) {
                        assert!(!parser.parse(&text[..cut]).errors().is_empty());
                        assert!(
                            parser.listen(pieces(&text[..cut], 3), &mut Notes::default()).is_err()
                        );
                        assert!(parser.reduce::<()>(text, |_, _| Err("no".into())).is_err());
                        agree(parser, text, &[2], "after failures");
                    }
                });
            }
        });
    }
}
