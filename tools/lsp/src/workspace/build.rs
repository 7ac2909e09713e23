//! Compiles a grammar on a thread of its own, anew after each change to one of its files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xebnf::Parser;
use xebnf_compiler::{Description, Diagnostic, Diagnostics, Location, Options, Severity, compile};

use super::report::{Report, reports};
use crate::files::{Files, key};
use crate::finding::{Finding, Site};

/// As much as the main thread of the command has.
const STACK: usize = 8 << 20;

/// Takes the result of a compile to the server's own thread.
pub(crate) type Courier = Arc<dyn Fn(Built) + Send + Sync>;

pub(crate) struct Built {
    pub(super) grammar: PathBuf,
    number: u64,
    parser: Option<Parser>,
    diagnostics: Diagnostics,
}

/// What is known of one grammar.
#[derive(Default)]
pub(super) struct Build {
    state: State,
    /// The files that it was last read from.
    files: Vec<PathBuf>,
    /// By file, from the last compile that ended.
    pub reports: BTreeMap<PathBuf, Vec<Report>>,
    /// From the last compile that found no error.
    pub good: Option<Good>,
}

#[derive(Default)]
enum State {
    #[default]
    Outdated,
    Running(Job),
    Done,
}

/// To drop it cancels the compile.
struct Job {
    number: u64,
    description: Description,
}

pub(super) struct Good {
    /// No other compile has it.
    pub number: u64,
    pub description: Description,
    pub parser: Parser,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.description.cancel();
    }
}

impl Build {
    pub fn is_done(&self) -> bool {
        matches!(self.state, State::Done)
    }

    pub fn reads(&self, file: &Path) -> bool {
        self.files.iter().any(|own| own == file)
    }

    pub fn note_change(&mut self, file: &Path) {
        if self.reads(file) {
            self.state = State::Outdated;
        }
    }

    /// Begins a compile with this `number`, if one is due.
    pub fn start(&mut self, files: &Files, grammar: &Path, number: u64, courier: &Courier) {
        let State::Outdated = self.state else { return };
        let (description, grammar, courier) =
            (files.describe(grammar), grammar.to_owned(), courier.clone());
        self.files = description.files().iter().map(|file| key(file)).collect();
        let job = Job { number, description: description.clone() };
        let work = move || {
            let (diagnostics, parser) = match compile(&description, &Options::new()) {
                Ok(compiled) => (compiled.warnings().clone(), Some(compiled.into_parser())),
                Err(diagnostics) => (diagnostics, None),
            };
            courier(Built { grammar, number, parser, diagnostics });
        };
        // Without a thread it stays outdated, and the next change tries again.
        if std::thread::Builder::new().stack_size(STACK).spawn(work).is_ok() {
            self.state = State::Running(job);
        }
    }

    /// Takes the result of a compile unless that was cancelled, and says whether it did.
    pub fn finish(
        &mut self,
        files: &Files,
        Built { number, parser, diagnostics, .. }: Built,
    ) -> bool {
        let description = match &self.state {
            State::Running(job) if job.number == number => job.description.clone(),
            _ => return false,
        };
        self.state = State::Done;
        self.good = parser.map(|parser| Good { number, description, parser }).or(self.good.take());
        let mut by_file = BTreeMap::<_, Vec<_>>::new();
        for diagnostic in &diagnostics {
            by_file.entry(diagnostic.file()).or_default().push(finding(diagnostic));
        }
        let located = by_file.into_iter().map(|(file, findings)| (key(file), findings));
        self.reports = located
            .map(|(file, found)| (file.clone(), reports(files, &file, "xebnf", found)))
            .collect();
        true
    }
}

/// Its message has all that the command draws below the source: a conflict's example, its readings and the help.
fn finding(diagnostic: &Diagnostic) -> Finding {
    let help = Some(("help", diagnostic.help())).filter(|help| !help.1.is_empty());
    let notes = diagnostic.notes().iter().map(|(title, text)| (*title, &**text)).chain(help);
    let notes = notes.map(|(title, text)| format!("\n{title}: {}", text.replace('\n', "\n  ")));
    let message = String::from_iter([diagnostic.message().to_owned()].into_iter().chain(notes));
    let span = diagnostic.location().span;
    let mut finding = match diagnostic.severity() {
        Severity::Error => Finding::error(span, message),
        _ => Finding::warning(span, message),
    };
    let site = |location: Location<'_>| Site {
        file: (location.file != diagnostic.file()).then(|| key(location.file)),
        span: location.span,
    };
    for related in diagnostic.related() {
        let message = if related.message.is_empty() { "also here" } else { related.message };
        finding.related.push((site(related.location), message.into()));
    }
    for fix in diagnostic.fixes() {
        let edits = fix.edits.into_iter().map(|edit| (site(edit.location), edit.text));
        finding.fixes.push((fix.title.into(), edits.collect()));
    }
    finding.code(diagnostic.code().name())
}
