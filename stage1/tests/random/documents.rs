//! After any edits, a document is what a fresh parse gives.

#[path = "../../../runtime/tests/documents/judge.rs"]
mod judge;

use fastrand::Rng;
use judge::{Tally, Trial};
use xebnf::{Kind, Parser};
use xebnf_compiler::Engine;

use crate::model::Grammar;
use crate::{LETTERS, compiled, seeds};

/// Ways to make a long text of a random grammar's short sentences. Each gets its root in another way.
const LISTS: [&str; 6] = [
    r#"top : ( r0 ";" )* ;"#,
    r#"top : x=item* ;  item : y=r0 ";" ^ "(" top ")" ;"#,
    r#"top : top r0 ";" ^ () ;"#,
    r#"top : z=_list ;  _list : _list x=r0 ";" ^ () ;"#,
    r#"_top : item* ;  item : r0 ";" ^ "(" item* ")" ;"#,
    r#"top : [ r0 ";" top ] ;"#,
];

/// A random walk along the tokens that could come, if it comes to a `;`.
fn sentence(parser: &Parser, rng: &mut Rng) -> Option<String> {
    let mut text = String::new();
    while !text.ends_with(';') && text.len() < 8 {
        let is_wanted = |kind: &Kind| parser.literal(*kind).is_some_and(|it| it != "(");
        let next =
            Vec::from_iter(parser.expected_at(&text, text.len()).into_iter().filter(is_wanted));
        text += parser.literal(rng.choice(next)?)?;
    }
    Some(text + rng.choice(["", " ", "\n"])?).filter(|text| parser.parse(text).errors().is_empty())
}

fn edits_hold(count: u64, engines: &[Engine], letters: &str, has_guards: bool) {
    let mut tally = Tally::default();
    for (seed, mut rng) in seeds(count).enumerate() {
        let (rng, list) = (&mut rng, LISTS[seed % LISTS.len()]);
        let grammar = format!("{list}\n{}", Grammar::with(rng, letters, has_guards).text);
        let engine = *rng.choice(engines).unwrap();
        let Ok(compiled) = compiled(&grammar, engine) else { continue };
        let sentences = Vec::from_iter((0..8).filter_map(|_| sentence(compiled.parser(), rng)));
        let mut pieces = Vec::from_iter(sentences.iter().map(String::as_str));
        // The steps for an ambiguous text grow with the cube of its length.
        let count = rng.u8(..if engine == Engine::Glr { 12 } else { 30 });
        let mut text = String::from_iter((0..count).filter_map(|_| rng.choice(&pieces).copied()));
        if list.contains(r#""(""#) && rng.bool() {
            text = format!("({text})");
        }
        pieces.extend(["a", "b", "c", "d", "e", ";", "(", ")"]);
        let case = &format!("seed {seed} under {engine:?} of\n{grammar}");
        Trial { parser: compiled.parser(), text: &text, pieces: &pieces, case }
            .run(rng, 10, &mut tally);
    }
    assert!(tally.correct > 30 && tally.broken > 30 && tally.local > 30, "{tally:?}");
}

#[test]
fn edits_hold_under_ll_and_lr() {
    edits_hold(90, &[Engine::Ll, Engine::Lalr, Engine::Lr], LETTERS, false);
}

#[test]
fn edits_hold_with_guards() {
    edits_hold(36, &[Engine::Lr, Engine::Glr], LETTERS, true);
}

#[test]
fn edits_hold_in_ambiguous_texts() {
    edits_hold(18, &[Engine::Glr], "abc", false);
}
