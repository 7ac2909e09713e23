//! Holds a grammar of `grammars/languages/` to the language's own parser, on real files and on changed
//! copies of them.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::Cmd;

use super::lab::{self, Lab};
use super::mutate;

/// What a judge counts in a file, or its complaint.
pub type Answer = Result<String, String>;

pub struct Language<'a> {
    pub name: &'static str,
    /// Given files, it prints a line for each: its counts as in `[1, 2]`, or `!` and a complaint.
    pub judge: &'a dyn Fn() -> Cmd<'a>,
    /// What is counted, and the kinds of our nodes that are that.
    pub counted: &'static [(&'static str, &'static str)],
    /// Pieces of the judge's complaints about what the grammar's first comment lists.
    pub excuses: &'static [&'static str],
}

impl Language<'_> {
    /// The judge must accept all of `files`.
    pub fn compare(&self, lab: &Lab, files: &[PathBuf]) -> Result<()> {
        let image = lab.compile(self.name)?;
        lab.expect(&image, files, true)?;
        self.compare_counts(lab, &image, files)?;
        let mutants = mutate::mutants(lab, &image, files, mutate::COPIES)?;
        let answers = ask(self.judge, &mutate::paths(&mutants))?;
        let complaints: Vec<_> = answers.into_iter().map(Result::err).collect();
        mutate::compare(lab, &image, &mutants, &complaints, self.excuses)
    }

    fn compare_counts(&self, lab: &Lab, image: &Path, files: &[PathBuf]) -> Result<()> {
        let (mut wrong, mut totals) = (Vec::new(), vec![0; self.counted.len()]);
        for batch in files.chunks(lab::BATCH) {
            let trees =
                lab.xebnf().args(["parse", "--format", "sexp"]).arg(image).args(batch).read()?;
            ensure!(
                trees.lines().count() == batch.len(),
                "xebnf did not print a tree for each file"
            );
            for ((file, tree), answer) in
                batch.iter().zip(trees.lines()).zip(ask(self.judge, batch)?)
            {
                let counts = self.count(tree);
                totals.iter_mut().zip(&counts).for_each(|(total, count)| *total += count);
                if answer != Ok(format!("{counts:?}")) {
                    wrong.push(format!(
                        "{}: {counts:?}, but the judge says {answer:?}",
                        file.display()
                    ));
                }
            }
        }
        let totals =
            self.counted.iter().zip(totals).map(|((what, _), total)| format!("{total} {what}"));
        println!("  they have {}", Vec::from_iter(totals).join(", "));
        lab::report("files have as many of each as the judge finds", files.len(), &wrong)
    }

    /// Takes a tree in `sexp` format.
    fn count(&self, sexp: &str) -> Vec<usize> {
        let unescaped = sexp.replace(r"\\", "").replace(r#"\""#, "");
        let nodes = unescaped.split('"').step_by(2).flat_map(|outside| outside.split('(').skip(1));
        let kinds: Vec<_> = nodes.filter_map(|node| node.split([' ', ')']).next()).collect();
        let count = |(_, wanted): &(_, &str)| {
            let wanted: Vec<_> = wanted.split_whitespace().collect();
            kinds.iter().filter(|kind| wanted.contains(kind)).count()
        };
        self.counted.iter().map(count).collect()
    }
}

pub fn ask<'a>(judge: &dyn Fn() -> Cmd<'a>, files: &[PathBuf]) -> Result<Vec<Answer>> {
    let mut answers = Vec::new();
    for batch in files.chunks(lab::BATCH) {
        answers.extend(judge().args(batch).quiet().read()?.lines().map(|line| {
            match line.strip_prefix("! ") {
                Some(complaint) => Err(complaint.to_owned()),
                None => Ok(line.to_owned()),
            }
        }));
    }
    ensure!(answers.len() == files.len(), "the judge did not answer for each file");
    Ok(answers)
}
