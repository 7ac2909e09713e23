//! `xebnf tokens`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use xebnf::LineIndex;
use xebnf::image::{TokenId, quoted};
use xebnf_util::prose::counted;

use super::TextOrJson;
use crate::console;
use crate::grammar::GrammarArguments;
use crate::input::{self, Text};
use crate::outcome::{Failure, Outcome, Status};
use crate::project;

/// List the tokens that the scanner finds on its own
#[derive(Args)]
#[command(after_help = "Example:\n  echo '1 + 2' | xebnf tokens calc.xebnf -")]
pub struct Tokens {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// A file; `-` is standard input. Named alone, it has the grammar that xebnf.toml gives it
    input: Option<PathBuf>,
    /// Leave out white space and comments
    #[arg(long)]
    no_trivia: bool,
    /// How to print each token
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

impl Tokens {
    pub fn run(mut self) -> Outcome {
        let input = match self.input.take() {
            Some(input) => input,
            None => {
                let grammar = project::grammar_of(&self.grammar.path)?;
                std::mem::replace(&mut self.grammar.path, grammar)
            }
        };
        let parser = self.grammar.parser_for(std::slice::from_ref(&input))?;
        let file = input::name(&input);
        let text = input::text(&input, self.grammar.encoding)?;
        let text = match text.map_err(|fault| fault.failure(&file))? {
            Text::Decoded(text) => text,
            Text::Bytes(bytes) => substituted(&bytes),
        };
        let lines = LineIndex::new(&text);
        let mut out = console::results();
        let (mut first_invalid, mut invalid) = (None, 0);
        for token in parser.tokens(&text).filter(|token| !(self.no_trivia && token.is_trivia())) {
            let (span, kind) = (token.span(), token.name());
            let (line, column) = lines.position(span.start);
            if token.kind().raw() == u32::from(TokenId::INVALID.0) {
                (first_invalid, invalid) = (first_invalid.or(Some((line, column))), invalid + 1);
            }
            if self.format == TextOrJson::Json {
                let token = json!({
                    "kind": kind, "start": span.start, "end": span.end, "line": line,
                    "column": column, "text": token.text(), "trivia": token.is_trivia(),
                });
                writeln!(out, "{token}")?;
            } else {
                let trivia = if token.is_trivia() { "\ttrivia" } else { "" };
                writeln!(out, "{line}:{column}\t{kind}\t{}{trivia}", quoted(token.text()))?;
            }
        }
        out.flush()?;
        let Some((line, column)) = first_invalid else { return Ok(Status::Fine) };
        let count = counted(invalid, "such place");
        Err(Failure::Faulty(format!("{file}:{line}:{column}: no token matches here ({count})")))
    }
}

/// The text as `parse_bytes` sees it: each stray byte is U+001A, so offsets stay as they are.
fn substituted(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks.map(|chunk| chunk.valid().to_owned() + &"\u{1a}".repeat(chunk.invalid().len())).collect()
}
