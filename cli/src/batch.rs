//! Parses many inputs, for the commands that print something of each tree.
//!
//! Several files are worked on with all cores, a batch at a time, and printed in their own order, so
//! the output never depends on timing and only one batch of it is held.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;
use rayon::prelude::*;
use xebnf::{Parser, Tree};
use xebnf_util::prose::counted;

use crate::console;
use crate::grammar::GrammarArguments;
use crate::input;
use crate::outcome::{Failure, Outcome, Status};

/// Enough that one large file seldom leaves the other cores idle.
const FILES_PER_CORE: usize = 16;

#[derive(Args)]
pub struct Inputs {
    /// Files or folders; `-` is standard input
    #[arg(value_name = "INPUT", required = true)]
    pub paths: Vec<PathBuf>,
    /// What to do at an error
    #[arg(long, value_enum, default_value = "repair")]
    recovery: Recovery,
    /// In folders, parse only files with these extensions
    #[arg(long, value_name = "EXT", value_delimiter = ',')]
    pub extension: Vec<String>,
    /// They are those in one language, of more that were named.
    #[arg(skip)]
    pub are_some: bool,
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

/// How a command has its inputs worked on.
pub struct Manner {
    /// The work writes to standard error itself, so it is done one file at a time.
    pub is_serial: bool,
    /// Errors are part of the results, and are not counted at the end.
    pub is_json: bool,
}

/// What is left to tell of one input once its result is written.
pub struct Verdict {
    pub status: Status,
    pub errors: Vec<String>,
}

impl From<&Failure> for Verdict {
    fn from(failure: &Failure) -> Self {
        Self { status: failure.status(), errors: vec![failure.draw()] }
    }
}

impl Verdict {
    /// That on the syntax of the file `name`. With `is_json`, the errors are in the result already.
    pub fn of(tree: &Tree<'_>, name: &str, grammar: &GrammarArguments, is_json: bool) -> Self {
        let drawn = tree.errors().iter().filter(|_| !is_json);
        let mut errors: Vec<_> =
            drawn.map(|e| e.draw(name, tree.text(), console::color())).collect();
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
                xebnf::image::quoted(&grammar.name())
            ));
        }
        let status = if tree.errors().is_empty() { Status::Fine } else { Status::Faulty };
        Self { status, errors }
    }
}

impl Inputs {
    pub fn are_several(&self) -> bool {
        self.are_some || self.paths.len() > 1 || self.paths[0].is_dir()
    }

    pub fn options<'a>(
        &self,
        parser: &'a Parser,
        grammar: &GrammarArguments,
    ) -> Result<xebnf::Options<'a>, Failure> {
        let options = parser.options().recovery(match self.recovery {
            Recovery::Repair => xebnf::Recovery::Repair,
            Recovery::Resync => xebnf::Recovery::Resync,
            Recovery::None => xebnf::Recovery::None,
        });
        match &grammar.start {
            Some(rule) => options.start(rule).map_err(Failure::misuse),
            None => Ok(options),
        }
    }

    /// Has `work` write the result for each file. That may fail only if the writing does: the file's
    /// own troubles are in the verdict.
    pub fn each(
        &self,
        manner: Manner,
        work: impl Fn(&Path, &mut dyn Write) -> Result<Verdict, Failure> + Sync,
    ) -> Outcome {
        let files = input::files(&self.paths, &self.extension);
        let is_parallel = files.len() > 1 && !manner.is_serial;
        // It draws only on a terminal.
        let progress =
            if is_parallel { ProgressBar::new(files.len() as u64) } else { ProgressBar::hidden() };
        let work = |file: &Result<PathBuf, Failure>, out: &mut dyn Write| {
            progress.inc(1);
            match file {
                Ok(path) => work(path, out),
                Err(failure) => Ok(failure.into()),
            }
        };
        let (mut worst, mut failed) = (Status::Fine, 0);
        let mut note = |verdict: Verdict| {
            console::report(&verdict.errors.join("\n\n"));
            worst = worst.max(verdict.status);
            failed += usize::from(verdict.status != Status::Fine);
        };
        if is_parallel {
            for batch in files.chunks(FILES_PER_CORE * rayon::current_num_threads()) {
                let buffered = |file| {
                    let mut output = Vec::new();
                    work(file, &mut output).map(|verdict| (verdict, output))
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
                let verdict = work(file, &mut out)?;
                out.flush()?;
                note(verdict);
            }
        }
        if self.are_several() && failed > 0 && !manner.is_json {
            console::report(&format!("{failed} of {} failed", counted(files.len(), "file")));
        }
        Ok(worst)
    }
}
