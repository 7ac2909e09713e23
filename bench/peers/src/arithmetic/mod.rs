//! Arithmetic statements, the language of `grammars/arithmetic.ebnf`. A walk counts the program, its
//! statements, and the expressions that are more than a token.

pub mod ast;
mod boxed;
mod lalrpop;
mod pratt;
mod token;

use crate::{Contender, scan};
use token::Token;

/// How tightly operators bind, for the Pratt parsers.
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

/// The parsers.
pub fn parsers() -> Vec<Contender> {
    vec![
        Contender::new("pratt", pratt::run),
        Contender::of_values("pratt-ast", boxed::run),
        Contender::of_values("lalrpop", lalrpop::run),
    ]
}

/// The scanner that they share.
pub fn scanner() -> Contender {
    scan::logos::<Token>()
}

#[cfg(test)]
mod tests {
    use crate::Work;

    #[test]
    fn all_count_the_same_nodes() {
        let text = "let a = -b ^ -2 * (c + f(1, g())); print a - 1 - 2;";
        for parser in super::parsers() {
            assert_eq!(parser.run(text, Work::Walk).map(|t| t.values), Some(13), "{}", parser.name);
            assert_eq!(parser.run("print f(1,);", Work::Parse), None, "{}", parser.name);
        }
    }
}
