//! `lr` does what canonical LR(1) does, where conflicts are settled too.

use fastrand::Rng;
use xebnf_compiler::{Code, Diagnostics, Engine};

use crate::canonical::Bnf;
use crate::{LETTERS, compare, compiled, seeds};

fn random(rng: &mut Rng) -> (Bnf, String) {
    let mut bnf = Bnf { productions: vec![('^', vec!['A', '$'])], precedence: Default::default() };
    let mut text = String::new();
    let letters = &LETTERS[..rng.usize(2..=4)];
    for (level, token) in letters.chars().enumerate() {
        let name = rng.choice(["left", "right", "nonassoc", "", "", ""]).unwrap();
        if let Some(side) = name.chars().next() {
            bnf.precedence.insert(token, (level, side));
            text += &format!("%{name} \"{token}\" ;\n");
        }
    }
    let rules = &"ABCD"[..rng.usize(2..=4)];
    for rule in rules.chars() {
        let mut alternatives = Vec::new();
        for _ in 0..rng.usize(1..=3) + usize::from(rule == 'A') {
            let length = rng.choice([0, 1, 1, 1, 2, 2, 3, 3, 3]).unwrap();
            let symbol = |_| {
                let among = if rng.u8(..5) < 3 { letters } else { rules };
                char::from(rng.choice(among.bytes()).unwrap())
            };
            let body: Vec<_> = (0..length).map(symbol).collect();
            let written = |symbol: &char| {
                if symbol.is_lowercase() { format!("\"{symbol}\" ") } else { format!("{symbol} ") }
            };
            let written = if body.is_empty() {
                "() ".into()
            } else {
                body.iter().map(written).collect::<String>()
            };
            alternatives.push(format!("{written}-> K{}", bnf.productions.len()));
            bnf.productions.push((rule, body));
        }
        text += &format!("{rule} : {} ;\n", alternatives.join(" ^ "));
    }
    (bnf, text)
}

fn has(diagnostics: &Diagnostics, code: Code) -> bool {
    diagnostics.iter().any(|diagnostic| diagnostic.code() == code)
}

#[test]
fn lr_agrees_with_the_canonical_construction() {
    let (mut tried, mut split) = (0, 0);
    for mut rng in seeds(280) {
        let (bnf, text) = random(&mut rng);
        let allowing = format!("%allow reduce-reduce ;\n{text}");
        let Ok(lr) = compiled(&allowing, Engine::Lr) else { continue };
        let table = bnf.table();
        if table.loops() {
            continue;
        }
        let refused =
            compiled(&text, Engine::Lr).is_err_and(|faults| has(&faults, Code::ReduceReduce));
        let conflicts = (has(lr.warnings(), Code::ShiftReduce), refused);
        // As in Bison, lookaheads are found before precedence cuts states off.
        if bnf.precedence.is_empty() {
            assert_eq!(conflicts, (table.shift_reduce, table.reduce_reduce), "{text}");
        } else {
            assert!(
                conflicts.0 >= table.shift_reduce && conflicts.1 >= table.reduce_reduce,
                "{text}"
            );
        }
        compare(&mut rng, &allowing, &[lr.parser()], |word| table.judge(word));
        tried += 1;
        split += usize::from(
            compiled(&allowing, Engine::Lalr).is_ok_and(|lalr| lalr.states() < lr.states()),
        );
    }
    assert!(tried > 100 && split > 5, "{tried} grammars, {split} with split states");
}
