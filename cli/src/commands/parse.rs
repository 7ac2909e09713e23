//! `xebnf parse`.
//!
//! Several files are parsed on all cores, a batch at a time, and printed in their own order, so
//! the output never depends on timing and only one batch of it is held.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;
use rayon::prelude::*;
use xebnf::{Parser, Step, Tree};
use xebnf_util::prose::counted;

use crate::console;
use crate::grammar::GrammarArguments;
use crate::input::{self, Text};
use crate::outcome::{Failure, Outcome, Status};
use crate::print;

/// Enough that one large file seldom leaves the other cores idle.
const FILES_PER_CORE: usize = 16;

/// Parse files or folders, and print their trees and errors
#[derive(Args)]
#[command(after_help = "Example:\n  echo '1 + 2' | xebnf parse calc.xebnf - --format sexp")]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Files or folders; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// How to print each tree
    #[arg(long, value_enum, default_value = "tree")]
    format: Format,
    /// What to do at an error
    #[arg(long, value_enum, default_value = "repair")]
    recovery: Recovery,
    /// Show each step of the engine, on standard error
    #[arg(long)]
    trace: bool,
    /// Show where `glr` followed several readings, and where the order chose one, on standard error
    #[arg(long)]
    splits: bool,
    /// In folders, parse only files with these extensions
    #[arg(long, value_name = "EXT", value_delimiter = ',')]
    extension: Vec<String>,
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

#[derive(Clone, Copy, ValueEnum)]
enum Recovery {
    /// Make the fewest insertions and deletions
    Repair,
    /// Drop tokens until an open construct can go on
    Resync,
    /// Stop
    None,
}

/// What is left to tell of one input once its tree is written.
struct Verdict {
    status: Status,
    errors: String,
}

impl From<&Failure> for Verdict {
    fn from(failure: &Failure) -> Self {
        Self { status: failure.status(), errors: failure.draw() }
    }
}

impl Parse {
    pub fn run(self) -> Outcome {
        let parser = self.grammar.parser_for(&self.inputs)?;
        // A wrong `--start` is reported once, not for each file.
        drop(self.options(&parser)?);
        let files = input::files(&self.inputs, &self.extension);
        let is_several = self.inputs.len() > 1 || self.inputs[0].is_dir();
        let is_parallel = files.len() > 1 && !self.trace && !self.splits;
        // It draws only on a terminal.
        let progress =
            if is_parallel { ProgressBar::new(files.len() as u64) } else { ProgressBar::hidden() };
        let parse = |file: &Result<PathBuf, Failure>, out: &mut dyn Write| {
            progress.inc(1);
            match file {
                Ok(path) => self.file(&parser, path, is_several, out),
                Err(failure) => Ok(failure.into()),
            }
        };
        let (mut worst, mut failed) = (Status::Fine, 0);
        let mut note = |verdict: Verdict| {
            console::report(&verdict.errors);
            worst = worst.max(verdict.status);
            failed += usize::from(verdict.status != Status::Fine);
        };
        if is_parallel {
            for batch in files.chunks(FILES_PER_CORE * rayon::current_num_threads()) {
                let buffered = |file| {
                    let mut output = Vec::new();
                    parse(file, &mut output).map(|verdict| (verdict, output))
                };
                let done: Vec<_> = batch.par_iter().map(buffered).collect::<Result<_, _>>()?;
                progress.suspend(|| {
                    let show = |(verdict, output)| console::print(output).map(|()| note(verdict));
                    done.into_iter().try_for_each(show)
                })?;
            }
            progress.finish_and_clear();
        } else {
            for file in &files {
                let mut out = console::results();
                let verdict = parse(file, &mut out)?;
                out.flush()?;
                note(verdict);
            }
        }
        if is_several && failed > 0 && self.format != Format::Json {
            console::report(&format!("{failed} of {} failed", counted(files.len(), "file")));
        }
        Ok(worst)
    }

    fn options<'a>(&self, parser: &'a Parser) -> Result<xebnf::Options<'a>, Failure> {
        let options = parser.options().recovery(match self.recovery {
            Recovery::Repair => xebnf::Recovery::Repair,
            Recovery::Resync => xebnf::Recovery::Resync,
            Recovery::None => xebnf::Recovery::None,
        });
        match &self.grammar.start {
            Some(rule) => options.start(rule).map_err(Failure::misuse),
            None => Ok(options),
        }
    }

    /// Fails only if `out` does: the file's own troubles are in the verdict.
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
                    print::json_without_tree(&path.to_string_lossy(), &fault, out)?;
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
        let drawn = tree.errors().iter().filter(|_| self.format != Format::Json);
        let mut errors: Vec<_> =
            drawn.map(|e| e.draw(&name, tree.text(), console::color())).collect();
        if tree.more_errors() && !errors.is_empty() {
            let limit = errors.len();
            errors
                .push(console::error(&format!("{name} has more errors than the limit of {limit}")));
        }
        let lacks_recognizer = tree.errors().iter().any(|e| e.kind() == xebnf::ErrorKind::Usage);
        if lacks_recognizer && !errors.is_empty() {
            errors.push(format!(
                "help: to try the grammar here, give each such token a spelling in a grammar of \
                 its own: `%extends {} ; %token NAME /…/ ;`",
                xebnf::image::quoted(&self.grammar.name())
            ));
        }
        let status = if tree.errors().is_empty() { Status::Fine } else { Status::Faulty };
        Ok(Verdict { status, errors: errors.join("\n\n") })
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
        let options = self.options(parser)?;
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
