//! Reads what a parser makes of files, and sums it up.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::cmd;

use super::kinds::Change;
use crate::conformance::lab::{self, Lab};

pub const COLUMNS: &str = "    one  mean median worst    kept";

pub struct Outline {
    pub errors: usize,
    /// Each with its start, its end, and its depth and its parent's kind as a word.
    pub nodes: Vec<(usize, usize, String)>,
}

/// A program that prints outlines, and its first argument.
pub type Outliner<'p> = (&'p Path, &'p OsStr);

pub fn outlines(
    lab: &Lab,
    (program, first): Outliner,
    kinds: &str,
    files: &[PathBuf],
) -> Result<Vec<Outline>> {
    let node = |word: &str| {
        let mut fields = word.splitn(3, ',');
        Some((
            fields.next()?.parse().ok()?,
            fields.next()?.parse().ok()?,
            fields.next()?.to_owned(),
        ))
    };
    let outline = |line: &str| {
        let mut words = line.split(' ');
        Some(Outline {
            errors: words.next()?.parse().ok()?,
            nodes: words.map(node).collect::<Option<_>>()?,
        })
    };
    let mut all = Vec::new();
    for batch in files.chunks(lab::BATCH) {
        let lines = cmd!(lab.sh, "{program} {first} {kinds} {batch...}").quiet().read()?;
        all.extend(
            lines
                .lines()
                .map(outline)
                .collect::<Option<Vec<_>>>()
                .context("a line is no outline")?,
        );
    }
    Ok(all)
}

/// One parser's figures for some mistakes.
#[derive(Default)]
pub struct Score {
    pub errors: Vec<usize>,
    /// The functions that do not hold their mistake, and those of them that keep their node and parent.
    functions: usize,
    kept: usize,
}

impl Score {
    pub fn add(&mut self, before: &Outline, (span, new): &Change, after: &Outline) {
        let moved = |offset: usize| {
            if offset < span.end { offset } else { offset + new.len() - span.len() }
        };
        self.errors.push(after.errors);
        for (start, end, parent) in
            before.nodes.iter().filter(|node| node.1 < span.start || node.0 >= span.end)
        {
            self.functions += 1;
            self.kept +=
                usize::from(after.nodes.contains(&(moved(*start), moved(*end), parent.clone())));
        }
    }

    pub fn join(&mut self, other: &Self) {
        self.errors.extend(&other.errors);
        (self.functions, self.kept) = (self.functions + other.functions, self.kept + other.kept);
    }

    /// In per cent.
    pub fn single(&self) -> f64 {
        100.0 * self.errors.iter().filter(|&&count| count == 1).count() as f64
            / self.errors.len() as f64
    }

    pub fn mean(&self) -> f64 {
        self.errors.iter().sum::<usize>() as f64 / self.errors.len() as f64
    }

    /// The median and the worst.
    pub fn ranks(&self) -> [usize; 2] {
        let mut errors = self.errors.clone();
        errors.sort_unstable();
        [errors[errors.len() / 2], errors[errors.len() - 1]]
    }

    /// In per cent.
    pub fn kept(&self) -> f64 {
        100.0 * self.kept as f64 / self.functions as f64
    }

    pub fn row(&self) -> String {
        let [median, worst] = self.ranks();
        format!(
            "{:6.1}% {:5.2} {median:6} {worst:5} {:6.1}%",
            self.single(),
            self.mean(),
            self.kept()
        )
    }
}
