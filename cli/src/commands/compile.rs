//! `xebnf compile`.

use std::path::PathBuf;

use clap::Args;

use crate::grammar::GrammarArguments;
use crate::outcome::{Outcome, Status};
use crate::output;

/// Write a grammar's image
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf compile lang.xebnf -o lang.parser")]
pub struct Compile {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Where to write the image; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,
}

impl Compile {
    pub fn run(self) -> Outcome {
        let ready = self.grammar.ready(self.deny_warnings)?;
        ready.report_warnings();
        output::write(&self.output, ready.image(), &self.grammar.files(ready.description()))?;
        Ok(Status::Fine)
    }
}
