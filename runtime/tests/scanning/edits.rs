//! A document knows how far each kind of token has read, so it scans again all that an edit can change.

#[path = "../documents/judge.rs"]
mod judge;

use fastrand::Rng;
use judge::{Tally, Trial};

use crate::paths::{with_features, with_layout};

fn seeds(count: u64) -> impl Iterator<Item = u64> {
    0..count * std::env::var("XEBNF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

#[test]
fn edits_hold_with_any_kinds_of_tokens() {
    let mut tally = Tally::default();
    for seed in seeds(20) {
        let rng = &mut Rng::with_seed(seed);
        let (parser, pieces) = with_features(rng);
        let mut text = String::new();
        for _ in 0..60 {
            let longer = format!("{text}{}", rng.choice(&pieces).unwrap());
            text = if parser.parse(&longer).errors().is_empty() { longer } else { text };
        }
        let case = &format!("seed {seed}");
        Trial { parser: &parser, text: &text, pieces: &pieces, case }.run(rng, 20, &mut tally);
    }
    assert!(tally.correct > 100 && tally.broken > 30 && tally.local > 100, "{tally:?}");
}

#[test]
fn edits_hold_with_layout_modes_and_soft_tokens() {
    let (mut tally, pieces) =
        (Tally::default(), ["if", " ", "\n", "{", "}", "(", ")", "|", "#", ">"]);
    for seed in seeds(9) {
        let rng = &mut Rng::with_seed(seed);
        let (parser, text) = with_layout(seed as usize, rng);
        let text = &String::from_iter(text.split_inclusive("\n>").take(8));
        let case = &format!("seed {seed}");
        Trial { parser: &parser, text, pieces: &pieces, case }.run(rng, 12, &mut tally);
    }
    assert!(tally.correct > 20 && tally.broken > 20 && tally.local > 40, "{tally:?}");
}
