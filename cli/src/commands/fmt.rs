//! `xebnf fmt`.

use std::path::{Path, PathBuf};

use clap::Args;
use xebnf_compiler::Notation;
use xebnf_workbench::format;

use crate::outcome::{Failure, Outcome, Status};
use crate::saved::Saved;
use crate::{console, grammar, input};

const EXTENSIONS: [&str; 2] = ["ebnf", "xebnf"];

/// Lay out grammars in place, keeping their comments
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf fmt --check grammars/")]
pub struct Fmt {
    /// Grammars in EBNF or XEBNF, or folders of them; `-` formats standard input to standard output
    #[arg(value_name = "GRAMMAR", required = true)]
    paths: Vec<PathBuf>,
    /// Change nothing, but show what would change, and fail if anything would
    #[arg(long)]
    check: bool,
    /// Read the grammars as if they had this extension [default for `-`: ebnf]
    #[arg(long, value_parser = EXTENSIONS)]
    notation: Option<String>,
    /// How a grammar that is not UTF-8 is encoded, such as latin1
    #[arg(long, value_name = "LABEL")]
    encoding: Option<input::Encoding>,
    /// Accepted as by the other commands; the layout does not depend on it
    #[arg(long, hide = true, value_parser = ["ll", "lalr", "lr"])]
    engine: Option<String>,
}

impl Fmt {
    pub fn run(self) -> Outcome {
        let mut worst = Status::Fine;
        for file in input::files(&self.paths, &EXTENSIONS.map(String::from)) {
            worst = worst.max(match file.and_then(|path| self.file(&path)) {
                Err(failure @ Failure::Output(_)) => return Err(failure),
                outcome => outcome.unwrap_or_else(Failure::report),
            });
        }
        Ok(worst)
    }

    fn file(&self, path: &Path) -> Outcome {
        let (name, is_piped) = (input::name(path), input::is_stdin(path));
        let foreign = || {
            Failure::Misuse(format!(
                "`{name}` is not in this tool's EBNF or XEBNF, which are all that `fmt` lays out; \
                 `xebnf convert` moves a grammar over"
            ))
        };
        let bytes = input::read(path, xebnf::image::MAX_BYTES)?;
        let notation = match &self.notation {
            Some(extension) => Notation::from_extension(extension),
            None if is_piped => Some(Notation::Ebnf),
            None => Notation::from_path(path),
        };
        let notation = notation.filter(|n| matches!(n, Notation::Ebnf | Notation::Xebnf));
        let notation = notation.ok_or_else(foreign)?;
        let saved = Saved::decode(&bytes, self.encoding).map_err(|fault| fault.failure(&name))?;
        let shown = if is_piped { name.as_ref() } else { path };
        grammar::describe(shown, saved.text.as_bytes(), notation, None, self.encoding).whole()?;

        let old = saved.text.replace("\r\n", "\n").replace('\r', "\n");
        let Some(new) = format::grammar(notation, &old) else {
            // It has been read without an error, so this is the EBNF of ISO or the W3C.
            let is_named = self.paths.iter().any(|named| named == path);
            return if is_named { Err(foreign()) } else { Ok(Status::Fine) };
        };
        let new = new.replace('\n', saved.line_break());
        if self.check {
            if new == saved.text {
                return Ok(Status::Fine);
            }
            console::print_difference([&name, &name], &saved.text, &new)?;
            return Ok(Status::Faulty);
        }
        if is_piped || new != saved.text {
            saved.rewrite(path, &new)?;
        }
        Ok(Status::Fine)
    }
}
