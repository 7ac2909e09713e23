//! Things to parse: small random grammars with hidden rules, kinds and labels, their sentences, and
//! the texts of the real languages.

use fastrand::Rng;
use xebnf::{Kind, Parser};

fn body(random: &mut Rng, rules: &[String], depth: usize) -> String {
    let mut part = || if depth < 2 { body(random, rules, depth + 1) } else { String::new() };
    let (first, second) = (part(), part());
    match random.usize(..if depth < 2 { 17 } else { 5 }) {
        0..=2 => format!("\"{}\"", random.choice(WORDS).unwrap()),
        3 | 4 => random.choice(rules).unwrap().clone(),
        5..=7 => format!("( {first} {second} )"),
        8 => format!("( {first} ^ {second} )"),
        9 => format!("( {first} & {second} )"),
        10 => format!("[ {first} ]"),
        11 => format!("( {first} )*"),
        12 => format!("( {first} | ( {second} )+ )"),
        13 => format!("( \"(\" {first} \")\" )"),
        14 => format!("( ( {first} ) ++ \"+\" )"),
        _ => format!("{}=( {first} )", random.choice(["x", "y"]).unwrap()),
    }
}

const WORDS: [&str; 10] = ["a", "b", "é", "dd", "→", "+", "++", "(", ")", "𝄞"];

pub fn grammar(random: &mut Rng) -> String {
    let name = |index| format!("{}r{index}", if random.bool() { "_" } else { "" });
    let rules: Vec<_> = (0..3).map(name).collect();
    let mut out = String::new();
    for (index, rule) in rules.iter().enumerate() {
        let alternatives = (0..random.usize(1..4)).map(|number| {
            let head = if number > 0 && random.bool() { &**rule } else { "" };
            let kind = if random.bool() { format!("-> K{index}{number}") } else { String::new() };
            format!("{head} {} {kind}", body(random, &rules, 0))
        });
        out += &format!("{rule} : {} ;\n", alternatives.collect::<Vec<_>>().join(" ^ "));
    }
    out
}

/// A random walk along the tokens that could come, if it comes to an end.
pub fn sentence(parser: &Parser, random: &mut Rng) -> Option<String> {
    let mut text = String::new();
    for _ in 0..30 {
        match random.choice(parser.expected_at(&text, text.len()))? {
            Kind::EOF => return Some(text),
            kind => text = text + parser.literal(kind)? + random.choice([" ", "\n", " \r\n"])?,
        }
    }
    None
}

/// The texts of a corpus file, some of which are broken.
pub fn corpus(cases: &str) -> Vec<String> {
    let text = |case: &str| Some(case.split_once("\n\n-----")?.0.to_owned());
    cases.split("=====\n\n").filter_map(text).collect()
}
