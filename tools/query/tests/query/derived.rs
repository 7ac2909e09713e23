//! A pattern that is copied from a real tree can match, so the check must have nothing against it.

use fastrand::Rng;
use xebnf::Node;
use xebnf::image::quoted;
use xebnf_query::Query;
use xebnf_workbench::sentences::{Externs, Generator};

use crate::{JSON, LUA, Language};

/// Has every shape of a rule, and hidden rules that call themselves.
const SHAPES: &str = r#"
    %engine lr ;
    %start _file ;
    _file  : item+ ;
    item   : "box" ( "w" w=NUMBER & [ "filled" ] & tag=STRING* ) ";"
           ^ "set" ( ( "a" ^ "b" a=ID ) | "c" c=_nest ) ";"                  -> Set
           ^ "sum" term=_sum ";" ^ "few" NUMBER<2,4> ID<0,12> ";"            -> Other
           ^ "all" pair<ID, NUMBER> ++? "," "." pair<NUMBER, _nest> _chain   -> Other ;
    _nest  : "(" inner=_nest ")" ^ "<" _nest _nest ">" ^ ID ;
    _sum   : _sum "+" NUMBER ^ _sum "*" right=ID -> Product ^ NUMBER ;
    _chain : link=STRING _chain ^ "!" ;
    pair<k, v> : key=k "=" v ;"#;

/// A pattern that `node` matches, with random parts of it left out.
fn copy(rng: &mut Rng, node: Node<'_>, depth: usize) -> String {
    let is_named = |node: Node<'_>| !node.name().starts_with('"');
    if !is_named(node) {
        return quoted(node.tree().parser().literal(node.kind()).unwrap());
    }
    let mut pattern = format!("({}", if rng.u8(..8) == 0 { "_" } else { node.name() });
    let (mut is_adjacent, mut taken) = (true, 0);
    for child in node.children().filter(|_| depth > 0) {
        if taken == 20 || rng.u8(..4) == 0 {
            is_adjacent &= !is_named(child);
            continue;
        }
        pattern += if is_adjacent && rng.bool() { " . " } else { " " };
        if let Some(label) = child.label().filter(|_| rng.u8(..4) > 0) {
            pattern += &format!("{label}: ");
        }
        pattern += &copy(rng, child, depth - 1);
        (is_adjacent, taken) = (true, taken + 1);
    }
    pattern += if taken > 0 && is_adjacent && rng.bool() { " ." } else { "" };
    let label = rng.choice(&node.tree().parser().image().labels);
    if let Some(label) = label.filter(|label| node.child(label).is_none()) {
        pattern += &format!(" !{label}");
    }
    pattern + ")"
}

#[test]
fn patterns_from_real_trees_pass_the_check_and_match() {
    for Language { parser, grammar } in [&*JSON, &*LUA, &Language::new(SHAPES)] {
        let (rng, start) = (&mut Rng::with_seed(1), &parser.image().starts[0]);
        let mut generator = Generator::new(parser, start, Externs(Vec::new()), Rng::with_seed(2));
        let trees: Vec<_> =
            (0..25).map(|_| parser.parse(&generator.sentence(40).unwrap()).into_owned()).collect();
        let nodes = trees.iter().flat_map(|tree| tree.root().descendants());
        let nodes: Vec<_> = nodes.filter(|node| !node.is_token()).collect();
        let text = String::from_iter(nodes.iter().map(|&node| copy(rng, node, 2) + " @it\n"));
        for query in [Query::new(parser, &text), Query::with_grammar(parser, grammar, &text)] {
            let query = query.unwrap_or_else(|it| panic!("{}", it.draw("copies", &text, false)));
            assert!(query.warnings().is_empty(), "{:?} in\n{text}", query.warnings());
            for (number, &node) in nodes.iter().enumerate().step_by(5) {
                let found = query.search(node).run().unwrap();
                let is_own = |it: &xebnf_query::Capture<'_, '_>| {
                    it.pattern() == number && it.node() == Some(node)
                };
                assert!(found.captures().iter().any(is_own), "{:?}", text.lines().nth(number));
            }
        }
        assert!(nodes.len() > 40);
    }
}
