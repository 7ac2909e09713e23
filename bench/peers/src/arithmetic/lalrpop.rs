//! LALRPOP's default tables over logos, into the abstract syntax tree.

use logos::Logos;

use super::{Token, ast};
use crate::{Tally, Work};

lalrpop_util::lalrpop_mod!(generated, "/arithmetic/arithmetic.rs");

pub(super) fn run(text: &str, work: Work) -> Option<Tally> {
    let tokens = Token::lexer(text.as_bytes()).spanned();
    let tokens = tokens.map(|(token, span)| token.map(|token| (span.start, token, span.end)));
    Some(work.on(generated::ProgramParser::new().parse(text, tokens).ok()?, ast::walk))
}
