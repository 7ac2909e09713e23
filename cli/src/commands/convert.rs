//! `xebnf convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use xebnf_compiler::Notation;
use xebnf_workbench::convert::{Target, convert};

use crate::grammar::GrammarArguments;
use crate::outcome::{Failure, Outcome, Status};
use crate::{console, output};

/// Print a grammar of any notation as EBNF or XEBNF, with the same language and trees
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf convert parse.y -o lang.xebnf")]
pub struct Convert {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// The notation to write [default: the one that the output's extension names]
    #[arg(long)]
    to: Option<Own>,
    /// Where the trees can't be kept, keep the language alone
    #[arg(long)]
    loose: bool,
    /// Where to write the grammar; `-` is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Own {
    Ebnf,
    Xebnf,
}

impl Convert {
    pub fn run(self) -> Outcome {
        let notation = self.notation()?;
        let (description, xebnf) = (self.grammar.description()?, notation == Notation::Xebnf);
        let target = Target { xebnf, loose: self.loose, engine: self.grammar.engine };
        let text = convert(&description, target)?;
        console::report(&description.warnings().draw(console::color()));
        output::write(&self.output, text.as_bytes(), description.files())?;
        Ok(Status::Fine)
    }

    fn notation(&self) -> Result<Notation, Failure> {
        let asked =
            self.to.map(|to| if to == Own::Xebnf { Notation::Xebnf } else { Notation::Ebnf });
        match (asked, Notation::from_path(&self.output)) {
            // To overwrite the grammar is refused in words of its own.
            (Some(asked), Some(named)) if asked != named && self.output != self.grammar.path => {
                Err(Failure::Misuse(format!(
                    "`{}` would be read in another notation than `--to` names; change one of them",
                    self.output.display()
                )))
            }
            (Some(notation), _) | (_, Some(notation @ (Notation::Ebnf | Notation::Xebnf))) => {
                Ok(notation)
            }
            _ => Err(Failure::misuse(
                "give `--to ebnf` or `--to xebnf`, or `-o` with such an extension",
            )),
        }
    }
}
