//! The hot loop makes the trees and finds the errors that the interpreter does.

use fastrand::Rng;
use xebnf::image::{ActionId, NonterminalId};
use xebnf::{Node, Tree, Visit};

use super::samples::{corpus, grammar, sentence};
use super::*;

fn outcome(tree: &Tree<'_>) -> (String, Vec<String>) {
    (tree.to_sexp(), tree.errors().iter().map(Error::to_string).collect())
}

/// A traced parse runs on the interpreter alone. The text is tried as it is, and with a few words left out.
#[track_caller]
fn check(parser: &Parser, text: &str, random: &mut Rng) {
    let mut words: Vec<_> = text.split_inclusive(' ').collect();
    words.retain(|_| random.usize(..=text.len()) > 3);
    for text in [text, &words.concat()] {
        let (tree, mut unheard) = (parser.parse(text), |_: &xebnf::Step<'_>| ());
        let traced = parser.options().trace(&mut unheard).parse(text);
        assert_eq!(outcome(&tree), outcome(&traced), "{text}");
        tree.root().descendants().take(30).for_each(check_descendants);
    }
}

/// Descendants come from a sorted list, and a walk from links.
fn check_descendants(node: Node<'_>) {
    let entered = node.walk().filter_map(|visit| match visit {
        Visit::Enter(node) | Visit::Token(node) => Some(node),
        Visit::Leave(_) => None,
    });
    assert_eq!(Vec::from_iter(node.descendants()), Vec::from_iter(entered));
}

fn language(name: &str) -> (Parser, Vec<String>) {
    let parser = parser(&read(&format!("grammars/languages/{name}.xebnf")), Engine::Lr);
    (parser, corpus(&read(&format!("grammars/languages/corpus/{name}.txt"))))
}

#[test]
fn random_grammars() {
    let (random, mut checked) = (&mut Rng::with_seed(1), 0);
    for _ in 0..300 {
        let grammar = grammar(random);
        for parser in ENGINES.iter().filter_map(|&engine| try_parser(&grammar, engine).ok()) {
            for _ in 0..5 {
                let Some(text) = sentence(&parser, random) else { continue };
                check(&parser, &text, random);
                checked += 1;
            }
        }
    }
    assert!(checked > 200, "only {checked} sentences were checked");
}

#[test]
fn real_languages() {
    for (parser, texts) in ["lua", "python", "toml"].map(language) {
        texts.iter().for_each(|text| check(&parser, text, &mut Rng::with_seed(1)));
    }
}

/// Tokens that were scanned ahead are used again after each error, but not under a trace.
#[test]
fn long_texts_with_many_errors() {
    let (parser, texts) = language("lua");
    let random = &mut Rng::with_seed(1);
    let correct = texts.iter().filter(|text| parser.parse(text).errors().is_empty());
    let text =
        String::from_iter(correct.map(|text| format!("do {}\nend\n", text.replace("#!", "--"))));
    let text = text.repeat(100_000 / text.len());
    let text = String::from_iter(text.split_inclusive(' ').filter(|_| random.u8(..) > 0));
    let (tree, mut unheard) = (parser.parse(&text), |_: &xebnf::Step<'_>| ());
    assert!(tree.errors().len() > 20);
    assert!(outcome(&tree) == outcome(&parser.options().trace(&mut unheard).parse(&text)));
    let options = parser.options().recovery(xebnf::Recovery::Repair);
    let streamed = options.listen(pieces(&text, 5_000), &mut Notes::default()).unwrap_err();
    let spans = |errors: &[Error]| Vec::from_iter(errors.iter().map(Error::span));
    assert_eq!(spans(streamed.errors()), spans(tree.errors()));
}

#[test]
fn short_texts_at_their_limits() {
    fn term(random: &mut Rng) -> String {
        match random.u8(..8) {
            0 => "x".into(),
            1 => "%>>".into(),
            2..6 => format!("({})", term(random)),
            _ => format!("<{}>", term(random)),
        }
    }
    let grammar = r#"%start list sum ; %soft ">>" ; list : sum* ; sum : term ++ "+" ";" ;
        term : "(" term ")" | "<" term ">" | "%" ">>" | "x" ;"#;
    let (random, mut correct) = (&mut Rng::with_seed(1), 0);
    for parser in ENGINES.map(|engine| parser(grammar, engine)) {
        for _ in 0..500 {
            let mark = if random.u8(..8) == 0 { "\u{feff}" } else { "" };
            let text = format!("{mark}{} + {};", term(random), term(random));
            let (nesting, bytes) = (random.usize(..20), text.len() + random.usize(..5) - 1);
            let start = random.choice(["list", "sum"]).unwrap();
            let options =
                || parser.options().start(start).unwrap().nesting_limit(nesting).text_limit(bytes);
            let (tree, mut unheard) = (options().parse(&text), |_: &xebnf::Step<'_>| ());
            let traced = options().trace(&mut unheard).parse(&text);
            assert_eq!(outcome(&tree), outcome(&traced), "{text}");
            correct += usize::from(tree.errors().is_empty());
        }
    }
    assert!((200..800).contains(&correct), "{correct} texts were correct");
}

#[test]
fn states_beyond_the_room_for_rows() {
    let (parser, texts) = language("lua");
    let mut image = parser.image().clone();
    // This goto is never asked for, and makes its row too long.
    let middle = image.tables.states.len() / 2;
    image.tables.states[middle].gotos.push((NonterminalId(10_000_000), ActionId::REJECT));
    let cramped = Parser::from_image(image).unwrap();
    for text in &texts {
        assert_eq!(outcome(&cramped.parse(text)), outcome(&parser.parse(text)), "{text}");
    }
}
