//! An alternative that is said never to match is in no tree that the parser gives.

use xebnf::Recovery;
use xebnf_compiler::{Code, Engine};

use crate::model::Grammar;
use crate::{Verdict, compiled, seeds, verdict};

#[test]
fn what_never_matches_makes_no_node() {
    let (mut reported, mut trees) = (0, 0);
    for mut rng in seeds(120) {
        // With an alternative a line, and a kind for each that is named after that line.
        let text = Grammar::random(&mut rng).with_kinds_by_line();
        let text = format!(
            "%allow reduce-reduce shift-reduce choice-conflict greedy-conflict empty-choices ;{text}"
        );
        for engine in [Engine::Ll, Engine::Lr] {
            let Ok(compiled) = compiled(&text, engine) else { continue };
            let warnings = compiled.warnings().iter().filter(|it| it.code() == Code::NeverMatches);
            let dead = warnings.filter_map(|warning| {
                match warning.message().split('`').collect::<Vec<_>>()[..] {
                    ["", rule, _] => Some(format!("({}_", rule.trim_start_matches('_'))),
                    ["this alternative of ", rule, _] => {
                        Some(format!("({}_{}_", rule.trim_start_matches('_'), warning.line()))
                    }
                    _ => None,
                }
            });
            let dead: Vec<_> = dead.collect();
            reported += dead.len();
            for _ in (0..20).filter(|_| !dead.is_empty()) {
                let mut word = String::new();
                while let Verdict::Error(_, next) = verdict(compiled.parser(), &format!("{word}?"))
                {
                    if next.contains('$') {
                        let tree = compiled
                            .parser()
                            .options()
                            .recovery(Recovery::None)
                            .parse(&word)
                            .to_sexp();
                        assert!(
                            !dead.iter().any(|kind| tree.contains(kind)),
                            "{tree} under {engine}:\n{text}\n{dead:?}"
                        );
                        trees += 1;
                    }
                    let letters: Vec<_> = next.chars().filter(|&letter| letter != '$').collect();
                    let Some(letter) = rng.choice(letters).filter(|_| word.len() < 8) else {
                        break;
                    };
                    word.push(letter);
                }
            }
        }
    }
    assert!(reported > 4 && trees > 150, "{reported} reports, {trees} trees");
}
