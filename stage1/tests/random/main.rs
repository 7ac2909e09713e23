//! Random grammars against independent judges. `XEBNF_ROUNDS=100` tries a hundred times as many.

mod brute;
mod canonical;
mod dead;
mod documents;
mod engines;
mod model;
mod order;
mod recovery;
mod settled;

use fastrand::Rng;
use xebnf::{Parser, Recovery};
use xebnf_compiler::{Compiled, Description, Diagnostics, Engine, Notation, Options, compile};

/// Each token is one of these letters.
const LETTERS: &str = "abcde";

fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let rounds = std::env::var("XEBNF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    (0..count * rounds).map(Rng::with_seed)
}

fn compiled(grammar: &str, engine: Engine) -> Result<Compiled, Diagnostics> {
    let description = Description::from_text(grammar, Notation::Xebnf);
    compile(
        &description.unwrap_or_else(|faults| panic!("{faults}")),
        &Options::new().engine(engine),
    )
}

fn letter(rng: &mut Rng) -> char {
    rng.choice(LETTERS.bytes()).unwrap().into()
}

/// What a parser, or a judge, says of a word.
#[derive(Debug, PartialEq)]
enum Verdict {
    Tree(String),
    /// The first error's offset, and the letters that could have come there, with `$` for the end.
    Error(usize, String),
}

fn verdict(parser: &Parser, word: &str) -> Verdict {
    let tree = parser.options().recovery(Recovery::None).parse(word);
    assert_eq!(tree.leaves().map(|leaf| leaf.text()).collect::<String>(), word);
    let Some(error) = tree.errors().first() else { return Verdict::Tree(tree.to_sexp()) };
    let letter = |name: &str| if name == "EOF" { '$' } else { name.chars().nth(1).unwrap() };
    let mut expected: Vec<_> = error.expected().map(letter).collect();
    expected.sort_unstable();
    Verdict::Error(error.span().start, expected.into_iter().collect())
}

/// Holds `parsers` to `judge` on words that grow by a letter at a time, mostly one that can come.
fn compare(rng: &mut Rng, grammar: &str, parsers: &[&Parser], judge: impl Fn(&str) -> Verdict) {
    for _ in 0..6 {
        let mut word = String::new();
        while word.len() < 12 {
            let wrong = format!("{word}{}", letter(rng));
            for word in [&word, &wrong] {
                let right = judge(word);
                for parser in parsers {
                    assert_eq!(
                        verdict(parser, word),
                        right,
                        "{word:?} under {:?} of\n{grammar}",
                        parser.engine()
                    );
                }
            }
            let Verdict::Error(_, next) = verdict(parsers[0], &format!("{word}?")) else {
                panic!("took a `?`")
            };
            let next: Vec<_> = next.chars().filter(|&letter| letter != '$').collect();
            let Some(next) = rng.choice(next) else { break };
            word.push(next);
        }
    }
}
