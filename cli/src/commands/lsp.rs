//! `xebnf lsp`.

use std::process::ExitCode;

use clap::Args;

/// Serve an editor, for grammars and for the languages that xebnf.toml names
#[derive(Args)]
#[command(after_help = "Example, as an editor starts it:\n  xebnf lsp --stdio")]
pub struct Lsp {
    /// Speak over standard input and output, which is all that it does
    #[arg(long)]
    stdio: bool,
}

impl Lsp {
    pub fn run(self) -> ExitCode {
        xebnf_lsp::Server::for_workspace().run()
    }
}
