//! What holds after every recovery, for any grammar and any text.

use xebnf::{Parser, Recovery, Tree};
use xebnf_compiler::{Code, Engine};

use crate::model::Grammar;
use crate::{compiled, letter, seeds};

/// The text with the skipped tokens taken out, and the missing ones put in.
fn edited(tree: &Tree<'_>) -> String {
    let tokens = tree.root().descendants().filter(|node| node.is_token());
    let kept = tokens.filter(|token| !token.parent().is_some_and(|parent| parent.is_error()));
    kept.map(|token| tree.parser().literal(token.kind()).unwrap()).collect()
}

fn places(tree: &Tree<'_>) -> Vec<(usize, Vec<String>)> {
    let expected = |error: &xebnf::Error| error.expected().map(String::from).collect();
    tree.errors().iter().map(|error| (error.span().start, expected(error))).collect()
}

/// Where conflicts are `settled`, a way to the end can be closed, so recovery may give up.
fn check(parser: &Parser, recovery: Recovery, word: &str, settled: bool, case: &str) {
    let parse = |recovery, word| parser.options().recovery(recovery).parse(word);
    let (tree, again) = (parse(recovery, word), parse(recovery, word));
    assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), word, "{case}");
    assert_eq!(places(&tree).first(), places(&parse(Recovery::None, word)).first(), "{case}");
    assert_eq!((tree.to_sexp(), places(&tree)), (again.to_sexp(), places(&again)), "{case}");
    let by_guides = recovery == Recovery::Resync && parser.engine() != Engine::Ll;
    assert!(tree.is_repaired() || settled || !by_guides, "gave up on {case}");
    if tree.is_repaired() {
        assert!(parser.parse(&edited(&tree)).errors().is_empty(), "{} from {case}", tree.to_sexp());
    }
}

#[test]
fn recovery_keeps_the_text_and_the_first_error_and_leaves_a_sentence() {
    let (mut tried, mut repaired) = (0, 0);
    for mut rng in seeds(100) {
        let grammar = Grammar::random(&mut rng);
        for engine in [Engine::Ll, Engine::Lalr, Engine::Lr] {
            let Ok(compiled) = compiled(&grammar.text, engine) else { continue };
            let settled =
                compiled.warnings().iter().any(|warning| warning.code() == Code::ShiftReduce);
            for _ in 0..4 {
                let length = rng.usize(..14);
                let character = |_| {
                    if rng.u8(..8) == 0 {
                        rng.choice([' ', '?', 'é']).unwrap()
                    } else {
                        letter(&mut rng)
                    }
                };
                let word: String = (0..length).map(character).collect();
                for recovery in [Recovery::Repair, Recovery::Resync, Recovery::None] {
                    let case =
                        format!("{word:?} with {recovery:?} under {engine:?} of\n{}", grammar.text);
                    check(compiled.parser(), recovery, &word, settled, &case);
                }
                tried += 1;
                repaired += usize::from(compiled.parser().parse(&word).is_repaired());
            }
        }
    }
    assert!(tried > 200 && repaired * 10 > tried * 9, "{repaired} of {tried} were repaired");
}
