//! One mistake should give one error, and cost little time: real Lua with one token changed, so
//! that Lua's own compiler finds a syntax error.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use xshell::cmd;

use super::lab::{self, Lab};
use super::{lua, mutate};

const COPIES: usize = 1_000;
/// A file's time is the least of this many parses.
const ROUNDS: &str = "5";

/// What `repair` must reach.
const LEAST_SINGLE: f64 = 0.96;
const MOST_ERRORS: f64 = 1.15;
const MOST_SLOWDOWN: f64 = 6.0;

/// The runtime's example that parses files and prints their errors and times.
pub fn measurer(lab: &Lab) -> Result<PathBuf> {
    lab::build(lab.sh, &["--package", "xebnf", "--example", "measure"])
}

pub fn run(lab: &Lab) -> Result<()> {
    let (image, files, measurer) = (lab.compile("lua")?, lua::corpus(lab)?, measurer(lab)?);
    // Each copy follows its original, so that both are timed under the same load.
    let mut pairs = Vec::new();
    for mutant in mutate::mutants(lab, &image, &files, COPIES * 3 / 2)? {
        let is_syntax = |text: String| !lua::NOT_SYNTAX.iter().any(|piece| text.contains(piece));
        if pairs.len() < 2 * COPIES && lua::complaint(lab, &mutant.path)?.is_some_and(is_syntax) {
            pairs.extend([mutant.original, mutant.path]);
        }
    }
    ensure!(pairs.len() == 2 * COPIES, "too few copies have a syntax error");

    println!("  {COPIES} Lua files with one wrong token; times are beside the unchanged file's");
    println!("  mode    one error  errors  accepted  median µs       worst µs  median ratio");
    let mut verdict = Ok(());
    for mode in ["repair", "resync", "none"] {
        let parses = measure(lab, &measurer, &image, mode, &pairs)?;
        let of = |value: fn(&[Parse]) -> f64| {
            let mut values: Vec<_> = parses.chunks(2).map(value).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let errors = of(|pair| pair[1].errors);
        let count = |wanted| errors.iter().filter(|&&found| found == wanted).count();
        let (single, accepted) = (count(1.0) as f64 / COPIES as f64, count(0.0));
        let mean = errors.iter().sum::<f64>() / COPIES as f64;
        let (clean, broken) = (of(|pair| pair[0].micros), of(|pair| pair[1].micros));
        let [median, worst] = [COPIES / 2, COPIES - 1]
            .map(|rank| format!("{:.0} / {:.0}", broken[rank], clean[rank]));
        let slowdown = of(|pair| pair[1].micros / pair[0].micros)[COPIES / 2];
        let percent = single * 100.0;
        println!(
            "  {mode:6}  {percent:8.1}%  {mean:6.3}  {accepted:8}  {median:>9}  {worst:>13}  {slowdown:12.2}"
        );
        let is_exact = single >= LEAST_SINGLE && mean <= MOST_ERRORS;
        if accepted > 0 || slowdown > MOST_SLOWDOWN || mode == "repair" && !is_exact {
            verdict = Err(anyhow::anyhow!("`{mode}` falls short"));
        }
    }
    verdict
}

struct Parse {
    errors: f64,
    micros: f64,
}

fn measure(
    lab: &Lab,
    measurer: &Path,
    image: &Path,
    mode: &str,
    files: &[PathBuf],
) -> Result<Vec<Parse>> {
    let mut parses = Vec::new();
    for batch in files.chunks(lab::BATCH) {
        let lines = cmd!(lab.sh, "{measurer} {image} {mode} {ROUNDS} {batch...}").quiet().read()?;
        for line in lines.lines() {
            let (errors, nanos) = line.split_once(' ').context("a line lacks its time")?;
            parses.push(Parse { errors: errors.parse()?, micros: nanos.parse::<f64>()? / 1e3 });
        }
    }
    ensure!(parses.len() == files.len(), "not every file was measured");
    Ok(parses)
}
