//! What linters, formatters and language servers need: comments, rewriting, positions and `serde`.

mod comments;
mod positions;
mod rewriting;
#[path = "../actions/samples.rs"]
mod samples;
#[cfg(feature = "serde")]
mod serializing;

use std::sync::LazyLock;

use xebnf::Parser;
use xebnf_compiler::{Notation, parser_from_text};

fn parser(grammar: &str) -> Parser {
    parser_from_text(grammar, Notation::Xebnf).unwrap()
}

static LUA: LazyLock<Parser> =
    LazyLock::new(|| parser(include_str!("../../../grammars/languages/lua.xebnf")));
static PYTHON: LazyLock<Parser> =
    LazyLock::new(|| parser(include_str!("../../../grammars/languages/python.xebnf")));
