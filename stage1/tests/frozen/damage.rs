//! Images that are damaged behind a right checksum.

use fastrand::Rng;
use xebnf::image::{self, ActionId, NodeKindId, NonterminalId, Op, StateId, TokenId};
use xebnf::{Engine, Parser, Recovery};
use xebnf_compiler::{Description, Notation, Options, compile};

use crate::files;

#[test]
fn tables_that_go_round_are_an_error() {
    for path in files("parser") {
        for pushes in [&[][..], &[Op::Begin], &[Op::Begin, Op::Link(0)]] {
            let action = [pushes, &[Op::Go(StateId(0))]].concat();
            let mut image = image::decode(&std::fs::read(&path).unwrap()).unwrap();
            image.tables.actions.push(action);
            for row in &mut image.tables.rows {
                (row.entries, row.default) =
                    (Vec::new(), ActionId::new(image.tables.actions.len() - 1));
            }
            let parser = Parser::from_bytes(&image::encode(&image)).unwrap();
            assert!(!parser.parse("a b c").errors().is_empty());
        }
    }
}

/// The recogniser has tables of its own, and so can choose a token on which the machine then fails.
#[test]
fn an_action_that_fails_after_its_shift_in_a_split_is_an_error() {
    let grammar = r#"%split "t" ; s : a t "x" | b t "y" ; a : "k" ; b : "k" ; t : "t" ;"#;
    let description = Description::from_text(grammar, Notation::Ebnf).unwrap();
    let compiled = compile(&description, &Options::new()).unwrap();
    let mut image = image::decode(compiled.image()).unwrap();
    let mut damaged = 0;
    let node = NodeKindId::new(image.nodes.iter().position(|node| node.name == "t").unwrap());
    for action in &mut image.tables.actions {
        if let Some(at) = action.iter().position(|&op| op == Op::Node(node)) {
            action.insert(at + 1, Op::Drop(30));
            damaged += usize::from(action.contains(&Op::Shift));
        }
    }
    assert!(damaged > 0);
    let (parser, text) = (Parser::from_bytes(&image::encode(&image)).unwrap(), "k t y");
    assert!(parser.reduce(text, |_, children| Ok(children.count())).is_err());
    let tree = parser.parse(text);
    assert_eq!(String::from_iter(tree.leaves().map(|leaf| leaf.text())), text);
}

/// The parse survives each round, so one must not make room for a longer one.
#[test]
fn reductions_that_go_round_at_a_soft_token_are_given_up() {
    let grammar = r#"%soft ">>" ; s : ( ">" | "%" ">>" )* ;"#;
    let description = Description::from_text(grammar, Notation::Ebnf).unwrap();
    let compiled = compile(&description, &Options::new().engine(Engine::Lr)).unwrap();
    let mut image = image::decode(compiled.image()).unwrap();
    let soft = TokenId::new(image.tokens.iter().position(|token| token.soft).unwrap());
    let (tables, unit) = (&mut image.tables, NonterminalId(50));
    let round = ActionId::new(tables.actions.len());
    tables.actions.push(vec![Op::Begin, Op::Node(image.starts[0].root), Op::Reduce(unit)]);
    for row in &mut tables.rows {
        if let Err(at) = row.entries.binary_search_by_key(&soft, |entry| entry.0) {
            row.entries.insert(at, (soft, round));
        }
    }
    for (index, state) in tables.states.iter_mut().enumerate() {
        state.gotos.push((unit, ActionId::new(tables.actions.len())));
        tables.actions.push(vec![Op::Drop(1), Op::Go(StateId::new(index))]);
    }
    let (parser, text) = (Parser::from_bytes(&image::encode(&image)).unwrap(), ">> ".repeat(40));
    assert_eq!(parser.parse(&text).root().children().count(), 80);
}

#[test]
fn an_image_with_a_changed_byte_is_refused_or_parses() {
    let (mut rng, mut loaded) = (Rng::with_seed(1), 0);
    for path in files("parser") {
        let bytes = std::fs::read(&path).unwrap();
        let cases = std::fs::read_to_string(path.with_extension("").with_extension("txt")).unwrap();
        let text: String = serde_json::from_str(cases.lines().next().unwrap()).unwrap();
        for _ in 0..300 {
            let mut changed = bytes.clone();
            changed[rng.usize(16..bytes.len())] ^= 1 << rng.u8(..4);
            assert!(Parser::from_bytes(&changed).is_err());
            let Ok(parser) =
                Parser::from_bytes(&image::seal(image::version(&bytes).unwrap(), &changed[16..]))
            else {
                continue;
            };
            let recovery = rng.choice([Recovery::Repair, Recovery::Resync]).unwrap();
            assert!(!parser.options().recovery(recovery).parse(&text).to_sexp().is_empty());
            loaded += 1;
        }
    }
    assert!(loaded > 300, "{loaded}");
}

#[test]
fn a_layout_with_one_token_in_two_parts_is_refused() {
    let grammar = r#"%layout NEWLINE INDENT DEDENT ; s : "a" NEWLINE [ INDENT s DEDENT ] ;"#;
    let parser = xebnf_compiler::parser_from_text(grammar, Notation::Ebnf).unwrap();
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let mut image = parser.image().clone();
        let layout = image.scanner.layout.as_mut().unwrap();
        let parts = [&mut layout.newline, &mut layout.indent, &mut layout.dedent];
        *parts[to] = *parts[from];
        let error = Parser::from_bytes(&image::encode(&image)).unwrap_err();
        assert!(error.to_string().contains("a bad layout"), "{error}");
    }
}
