//! `xebnf doc`.

use std::path::PathBuf;

use clap::Args;
use xebnf_workbench::page;

use crate::grammar::GrammarArguments;
use crate::outcome::{Outcome, Status};
use crate::output;

/// Write a web page with a railroad diagram for each rule; only the syntax has to be right
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf doc lang.xebnf -o lang.html")]
pub struct Doc {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Where to write the page; `-` is standard output
    #[arg(short, long, value_name = "FILE.html", default_value = "-")]
    output: PathBuf,
    /// The page's title [default: the grammar's file name]
    #[arg(long)]
    title: Option<String>,
}

impl Doc {
    pub fn run(self) -> Outcome {
        let description = self.grammar.description()?;
        let name = self.grammar.name();
        let file = std::path::Path::new(&name).file_name().unwrap_or_default().to_string_lossy();
        let html = page::html(self.title.as_deref().unwrap_or(&file), &description);
        output::write(&self.output, html.as_bytes(), description.files())?;
        Ok(Status::Fine)
    }
}
