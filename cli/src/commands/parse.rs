//! `xebnf parse`.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::{Args, ValueEnum};
use xebnf::{Parser, Step, Tree};

use crate::batch::{Inputs, Manner, Verdict};
use crate::grammar::GrammarArguments;
use crate::input::{self, Text};
use crate::outcome::{Failure, Outcome, Status};
use crate::{print, project};

/// Parse files or folders, and print their trees and errors
#[derive(Args)]
#[command(mut_arg("paths", |inputs| inputs.required(false)), after_help = "\
Examples:
  echo '1 + 2' | xebnf parse calc.xebnf - --format sexp
  xebnf parse a.conf    # with the grammar that xebnf.toml names for .conf")]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarArguments,
    #[command(flatten)]
    inputs: Inputs,
    /// How to print each tree
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// Show each step of the engine, on standard error
    #[arg(long)]
    trace: bool,
    /// Show where `glr` followed several readings, and where the order chose one, on standard error
    #[arg(long)]
    splits: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// A line for each node, indented
    Tree,
    /// A line for each input
    Sexp,
    /// An object for each input, errors included
    Json,
    /// Only the errors
    None,
}

impl Parse {
    pub fn run(mut self) -> Outcome {
        if !self.inputs.paths.is_empty() && self.grammar.is_named() {
            return self.run_with_grammar();
        }
        self.inputs.paths.insert(0, self.grammar.path.clone());
        self.inputs.are_some = self.inputs.are_several();
        let mut worst = Status::Fine;
        for (grammar, files) in project::by_grammar(&self.inputs.paths, &self.inputs.extension)? {
            (self.grammar.path, self.inputs.paths) = (grammar, files);
            worst = worst.max(self.run_with_grammar()?);
        }
        Ok(worst)
    }

    fn run_with_grammar(&self) -> Outcome {
        let parser = self.grammar.parser_for(&self.inputs.paths)?;
        // A wrong `--start` is reported once, not for each file.
        drop(self.inputs.options(&parser, &self.grammar)?);
        let (is_serial, is_json) = (self.trace || self.splits, self.format == Format::Json);
        let is_several = self.inputs.are_several();
        let work = |path: &Path, out: &mut dyn Write| self.file(&parser, path, is_several, out);
        self.inputs.each(Manner { is_serial, is_json }, work)
    }

    fn file(
        &self,
        parser: &Parser,
        path: &Path,
        is_several: bool,
        out: &mut dyn Write,
    ) -> Result<Verdict, Failure> {
        let name = input::name(path);
        let text = match input::text(path, self.grammar.encoding) {
            Ok(Ok(text)) => text,
            Ok(Err(fault)) => {
                if self.format == Format::Json {
                    print::json_without(&path.to_string_lossy(), "tree", &fault, out)?;
                }
                return Ok((&fault.failure(&name)).into());
            }
            Err(failure) => return Ok((&failure).into()),
        };
        let tree = self.tree(parser, &text)?;
        match self.format {
            Format::Tree => {
                if is_several {
                    writeln!(out, "==> {name} <==")?;
                }
                print::outline(&tree, out)?;
            }
            Format::Sexp => writeln!(out, "{}", tree.to_sexp())?,
            Format::Json => print::json(&path.to_string_lossy(), &tree, out)?,
            Format::None => {}
        }
        Ok(Verdict::of(&tree, &name, &self.grammar, self.format == Format::Json))
    }

    fn tree<'t>(&self, parser: &Parser, text: &'t Text) -> Result<Tree<'t>, Failure> {
        let (mut out, is_watched) = (BufWriter::new(io::stderr()), self.trace || self.splits);
        let lines = match text {
            Text::Decoded(text) if is_watched => Some(xebnf::LineIndex::new(text)),
            _ => None,
        };
        let place = |offset: usize| match lines.as_ref().map(|lines| lines.position(offset)) {
            Some((line, column)) => format!("{line}:{column}"),
            None => offset.to_string(),
        };
        // A closed standard error is no reason to stop parsing.
        let mut show = |step: &Step<'_>| match step.split() {
            Some(split) => {
                _ = writeln!(out, "{:<7} {step}, up to {}", place(step.offset()), place(split.end))
            }
            None if self.trace => _ = writeln!(out, "{:<7} {step}", place(step.offset())),
            None => {}
        };
        let options = self.inputs.options(parser, &self.grammar)?;
        let options = if is_watched { options.trace(&mut show) } else { options };
        let tree = match text {
            Text::Decoded(text) => options.parse(text),
            Text::Bytes(bytes) => options.parse_bytes(bytes),
        };
        for span in tree.ambiguities().into_iter().filter(|_| self.splits) {
            _ = writeln!(
                out,
                "{:<7} ambiguous: the order chose a reading, up to {}",
                place(span.start),
                place(span.end)
            );
        }
        Ok(tree)
    }
}
