//! `xebnf test`.

use std::path::{Path, PathBuf};

use clap::Args;
use xebnf::Parser;
use xebnf_compiler::compile;
use xebnf_util::prose::counted;
use xebnf_workbench::corpus::{self, Case};
use xebnf_workbench::coverage::Coverage;

use crate::console;
use crate::grammar::{Grammar, GrammarArguments};
use crate::input;
use crate::outcome::{Failure, Outcome, Status};
use crate::saved::Saved;

/// An alternative is shown cut to this many characters.
const SHOWN: usize = 60;

/// Run files of named inputs with their expected trees and errors
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf test lang.xebnf corpus/ --update")]
pub struct Test {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Folders or files of cases
    #[arg(value_name = "FOLDER", required = true)]
    paths: Vec<PathBuf>,
    /// Write what each input gives into its file, where that differs
    #[arg(long)]
    update: bool,
    /// Run only the cases whose names contain this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Fail if there is an alternative that no case reaches
    #[arg(long, conflicts_with = "filter")]
    deny_unreached: bool,
}

struct Run<'a> {
    command: &'a Test,
    parser: Parser,
    coverage: Option<Coverage<'a>>,
    passed: usize,
    failed: usize,
    updated: usize,
    skipped: usize,
}

impl Test {
    pub fn run(self) -> Outcome {
        let (parser, description) = match self.grammar.read()? {
            Grammar::Image(..) if self.deny_unreached => return Err(self.grammar.only_an_image()),
            Grammar::Image(parser, _) => (parser, None),
            Grammar::Described(description) => {
                let compiled = compile(&description, &self.grammar.options())?;
                console::report(&compiled.warnings().draw(console::color()));
                (compiled.into_parser(), Some(description))
            }
        };
        let coverage =
            description.as_ref().filter(|_| self.filter.is_none()).and_then(Coverage::of);
        let mut run =
            Run { command: &self, parser, coverage, passed: 0, failed: 0, updated: 0, skipped: 0 };
        let (own, mut worst) = (self.grammar.path.canonicalize().ok(), Status::Fine);
        for file in input::files(&self.paths, &[]) {
            if file.as_ref().is_ok_and(|path| own.is_some() && path.canonicalize().ok() == own) {
                continue;
            }
            match file.and_then(|path| run.file(&path)) {
                Ok(()) => {}
                Err(failure @ Failure::Output(_)) => return Err(failure),
                Err(failure) => worst = worst.max(failure.report()),
            }
        }
        if run.passed + run.failed + run.updated + run.skipped == 0 {
            return if worst == Status::Fine {
                Err(Failure::misuse("there is no case to run"))
            } else {
                Ok(worst)
            };
        }
        Ok(worst.max(run.summary()?))
    }
}

impl Run<'_> {
    fn file(&mut self, path: &Path) -> Result<(), Failure> {
        let name = input::name(path);
        let saved =
            Saved::decode(&input::read(path, input::MAX_TEXT)?, self.command.grammar.encoding)
                .map_err(|fault| fault.failure(&name))?;
        // A checkout that changes line breaks must not change the results.
        let text = saved.text.replace(saved.line_break(), "\n");
        let cases = corpus::read(&text)
            .map_err(|(line, fault)| Failure::Faulty(format!("{name}:{line}: {fault}")))?;
        let (mut new, mut copied) = (String::new(), 0);
        for case in cases {
            if case.skip
                || self.command.filter.as_ref().is_some_and(|part| !case.name.contains(part))
            {
                self.skipped += usize::from(case.skip);
                continue;
            }
            let title = format!("{name}:{}: {}", case.line, case.name);
            let expected = &text[case.expected.clone()];
            match self.result(&case, expected) {
                Ok(None) => self.passed += 1,
                Ok(Some(found)) if self.command.update => {
                    console::print(format!("updated {title}\n"))?;
                    let gap = if expected.is_empty() { "\n\n" } else { "" };
                    new.extend([&text[copied..case.expected.start], gap, &found]);
                    (copied, self.updated) = (case.expected.end, self.updated + 1);
                }
                Ok(Some(found)) => {
                    console::print(format!("failed {title}\n"))?;
                    let [old, new] = [expected, &found]
                        .map(|text| text.lines().flat_map(|line| [line, "\n"]).collect::<String>());
                    console::print_difference(["expected", "found"], &old, &new)?;
                    self.failed += 1;
                }
                Err(reason) => {
                    console::print(format!("failed {title}\n{reason}\n"))?;
                    self.failed += 1;
                }
            }
        }
        if copied > 0 {
            new.push_str(if copied == text.len() { "\n" } else { &text[copied..] });
            saved.rewrite(path, &new.replace('\n', saved.line_break()))?;
        }
        Ok(())
    }

    /// What a case gives, unless that is what it expects. Fails where no update could mend it.
    fn result(&mut self, case: &Case<'_>, expected: &str) -> Result<Option<String>, String> {
        let start = case.start.or(self.parser.starts().next()).unwrap_or_default();
        let tree = self.parser.options().start(start).map_err(|e| e.to_string())?.parse(case.input);
        if case.must_fail && tree.errors().is_empty() {
            return Err("it is marked `:error`, but its input parses".into());
        }
        if let Some(coverage) = self.coverage.as_mut().filter(|_| tree.errors().is_empty()) {
            coverage.add(&tree, start);
        }
        if case.must_fail && expected.is_empty() {
            return Ok(None);
        }
        Ok(Some(corpus::result(&tree))
            .filter(|found| corpus::words(found) != corpus::words(expected)))
    }

    fn summary(&self) -> Outcome {
        let mut lines = Vec::new();
        let mut is_faulty = self.failed > 0;
        if let Some(coverage) = &self.coverage {
            for alternative in coverage.unreached() {
                let words: Vec<_> = alternative.place.text().split_whitespace().collect();
                let mut text = words.join(" ");
                if let Some((cut, _)) = text.char_indices().nth(SHOWN) {
                    text.replace_range(cut.., "…");
                }
                lines.push(format!(
                    "unreached {}: {} : {text}",
                    alternative.place, alternative.rule
                ));
            }
            let (all, reached) = coverage.count();
            is_faulty |= self.command.deny_unreached && reached < all;
            lines.push(format!("{reached} of {} reached", counted(all, "alternative")));
        }
        let others =
            [(self.failed, "failed"), (self.updated, "updated"), (self.skipped, "skipped")];
        let others = others
            .iter()
            .filter(|other| other.0 > 0)
            .map(|(count, what)| format!(", {count} {what}"));
        lines.push(format!("{} passed{}\n", self.passed, others.collect::<String>()));
        console::print(lines.join("\n"))?;
        Ok(if is_faulty { Status::Faulty } else { Status::Fine })
    }
}
