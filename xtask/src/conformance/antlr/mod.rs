//! ANTLR 4, on a checkout of grammars-v4: its trees, its speed, and crates that use the largest grammars.
//!
//! An example is valid if ANTLR's parser reads all of it without an error. `GRAMMAR` in the environment
//! narrows the grammars to those whose folders have that text.

mod judge;
mod library;
mod real;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::lab::{BATCH, Lab};
use judge::Judge;
use library::Grammar;
pub use real::{crates, speed};

/// A folder that the checkout has.
pub const DATA: &str = "antlr/antlr4";

const MOST_SECONDS: u64 = 10;
const MOST_KIB: u64 = 1 << 20;
/// Of each 296 grammars with valid examples, so many must accept them all, and so many give ANTLR's trees.
const LEAST: [usize; 3] = [296, 290, 285];

/// A grammar, compiled.
struct Compiled {
    image: PathBuf,
    start: String,
    has_code: bool,
    time: Duration,
}

#[derive(Default)]
struct Tally {
    grammars: usize,
    compiled: usize,
    with_examples: usize,
    examples: usize,
    accepting: usize,
    agreeing: usize,
    slowest: (Duration, String),
}

fn grammars(lab: &Lab) -> Result<Vec<Grammar>> {
    let mut all = library::grammars(&lab.data(DATA)?.join("../..").canonicalize()?)?;
    all.retain(|grammar| grammar.name.contains(&std::env::var("GRAMMAR").unwrap_or_default()));
    Ok(all)
}

pub fn run(lab: &Lab) -> Result<()> {
    let (judge, mut tallies, mut wrong) =
        (Judge::new(lab)?, [Tally::default(), Tally::default()], Vec::new());
    for grammar in grammars(lab)? {
        let compiled = compile(lab, &grammar);
        let has_code =
            compiled.as_ref().map_or_else(|_| names_base_class(&grammar), |it| it.has_code);
        let tally = &mut tallies[usize::from(has_code)];
        tally.grammars += 1;
        let verdict = compiled.and_then(|compiled| {
            tally.compiled += 1;
            tally.slowest = tally.slowest.clone().max((compiled.time, grammar.name.clone()));
            if !has_code && compiled.time.as_secs() >= MOST_SECONDS {
                wrong.push(format!("{} takes {:.1?} to compile", grammar.name, compiled.time));
            }
            let accepted = trees(lab, &compiled.image, &grammar.faulty)?
                .into_iter()
                .zip(&grammar.faulty)
                .filter(|it| it.0.is_some());
            wrong.extend(
                accepted
                    .filter(|_| !has_code)
                    .map(|(_, file)| format!("{} is accepted", file.display())),
            );
            compare(lab, &judge, &grammar, &compiled, tally)
        });
        if let Err(error) = verdict {
            println!(
                "  {}{}: {error:#}",
                grammar.name,
                if has_code { " (target code)" } else { "" }
            );
        }
    }
    for (tally, which) in tallies.iter().zip(["without", "with"]) {
        let Tally { grammars, compiled, with_examples, examples, accepting, agreeing, slowest } =
            tally;
        println!(
            "  {which} target code: {compiled} of {grammars} compile, the slowest in {:.1?} ({})",
            slowest.0, slowest.1
        );
        println!(
            "    {with_examples} have examples, {examples} in all; {accepting} accept all of theirs"
        );
        if which == "without" {
            println!("    {agreeing} give ANTLR's trees");
        }
    }
    let [Tally { with_examples, accepting, agreeing, .. }, _] = tallies;
    ensure!(wrong.is_empty(), "{}", wrong.join("\n    "));
    ensure!(with_examples > 0, "there is nothing to judge");
    ensure!(
        accepting * LEAST[0] >= with_examples * LEAST[1]
            && agreeing * LEAST[0] >= with_examples * LEAST[2],
        "too few agree"
    );
    Ok(())
}

fn names_base_class(grammar: &Grammar) -> bool {
    let files = super::lab::files(&grammar.file.with_file_name(""), "g4", &[]).unwrap_or_default();
    files
        .iter()
        .any(|file| std::fs::read_to_string(file).is_ok_and(|text| text.contains("superClass")))
}

fn compile(lab: &Lab, grammar: &Grammar) -> Result<Compiled> {
    let (image, began) = (lab.scratch("antlr.parser"), Instant::now());
    let start = Vec::from_iter(grammar.start.iter().map(|rule| format!("--start={rule}")));
    let limited = format!("ulimit -v {MOST_KIB}; exec \"$0\" \"$@\"");
    let command =
        lab.sh.cmd("sh").args(["-c", &limited]).arg(lab.binary()).arg("compile").args(&start);
    let output = command
        .arg(&grammar.file)
        .arg("-o")
        .arg(&image)
        .env("NO_COLOR", "1")
        .quiet()
        .ignore_status()
        .output()?;
    let (time, said) = (began.elapsed(), String::from_utf8_lossy(&output.stderr));
    let error = Vec::from_iter(said.lines().skip_while(|line| !line.starts_with("error")).take(2));
    ensure!(output.status.success(), "{} {}", output.status, error.join(" "));
    let has_code = ["host code is", "actions are", "predicates count", "superClass"]
        .iter()
        .any(|it| said.contains(it));
    let description =
        lab.xebnf().arg("describe").args(&start).arg(&grammar.file).ignore_stderr().read()?;
    let item = description
        .lines()
        .map(|line| line.trim().trim_end_matches(','))
        .find(|line| line.starts_with(r#"["Start""#));
    let item = serde_json::Deserializer::from_str(item.context("it has no start")?)
        .into_iter::<Value>()
        .next();
    let start = item.transpose()?.and_then(|item| item[1][1].as_str().map(str::to_owned));
    Ok(Compiled { image, start: start.context("it has no start")?, has_code, time })
}

/// With target code there is no judge, and every example counts as valid.
fn compare(
    lab: &Lab,
    judge: &Judge,
    grammar: &Grammar,
    compiled: &Compiled,
    tally: &mut Tally,
) -> Result<()> {
    let expected = match compiled.has_code || grammar.examples.is_empty() {
        true => vec![Some(String::new()); grammar.examples.len()],
        false => judge.trees(&grammar.file, &compiled.start, &grammar.examples)?,
    };
    if let left @ 1.. = grammar.examples.len() - expected.len() {
        println!("  {}: ANTLR runs out of time with {left} examples left", grammar.name);
    }
    let valid = grammar
        .examples
        .iter()
        .cloned()
        .zip(expected)
        .filter_map(|(file, tree)| Some((file, tree?)));
    let (files, expected): (Vec<_>, Vec<_>) = valid.unzip();
    if files.is_empty() {
        ensure!(grammar.examples.is_empty(), "no example is valid from `{}`", compiled.start);
        return Ok(());
    }
    tally.with_examples += 1;
    tally.examples += files.len();
    let ours = trees(lab, &compiled.image, &files)?;
    let rejected = Vec::from_iter(files.iter().zip(&ours).filter(|it| it.1.is_none()));
    if let Some((first, _)) = rejected.first() {
        bail!("{} of {} are rejected, as {}", rejected.len(), files.len(), first.display());
    }
    tally.accepting += 1;
    for ((file, ours), expected) in
        files.iter().zip(ours.into_iter().flatten()).zip(expected).filter(|_| !compiled.has_code)
    {
        let (ours, expected) = (words(&ours), words(&expected));
        if let Some(at) =
            (0..ours.len().max(expected.len())).find(|&at| ours.get(at) != expected.get(at))
        {
            let around = |words: &[String]| {
                words[at.saturating_sub(6).min(words.len())..(at + 6).min(words.len())].join(" ")
            };
            bail!(
                "{} has\n      {}\n    where ANTLR has\n      {}",
                file.display(),
                around(&ours),
                around(&expected)
            );
        }
    }
    tally.agreeing += 1;
    Ok(())
}

/// Each file's tree, if it has no error.
fn trees(lab: &Lab, image: &Path, files: &[PathBuf]) -> Result<Vec<Option<String>>> {
    let is_utf8 = |file: &PathBuf| std::fs::read_to_string(file).is_ok();
    let mut trees = Vec::new();
    for batch in files
        .chunk_by(|one, next| is_utf8(one) == is_utf8(next))
        .flat_map(|alike| alike.chunks(BATCH))
    {
        let parse = lab
            .xebnf()
            .args(["parse", "--format", "sexp", "--recovery", "none"])
            .arg(image)
            .args(batch);
        let output = parse.args((!is_utf8(&batch[0])).then_some("--encoding=latin1")).output()?;
        let (lines, errors) =
            (String::from_utf8(output.stdout)?, String::from_utf8_lossy(&output.stderr));
        ensure!(
            lines.split_terminator('\n').count() == batch.len(),
            "xebnf: {}: {errors}",
            output.status
        );
        let has_error = |file: &PathBuf| errors.contains(&format!("{}:", file.display()));
        trees.extend(
            batch
                .iter()
                .zip(lines.split('\n'))
                .map(|(file, tree)| (!has_error(file)).then(|| tree.to_owned())),
        );
    }
    Ok(trees)
}

/// A tree's brackets, kinds and texts. Labels are left out, and kinds are spelt as Java's classes are.
fn words(mut sexp: &str) -> Vec<String> {
    let mut words = Vec::new();
    while let Some(start) = sexp.find(['(', ')', '"']) {
        let (first, rest) = sexp[start..].split_at(1);
        let mut is_escaped = false;
        let closes = |c| {
            let closes = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            closes
        };
        let length = match first {
            "(" => rest.find([' ', ')']).unwrap_or(rest.len()),
            ")" => 0,
            _ => rest.find(closes).map_or(rest.len(), |end| end + 1),
        };
        let word = &sexp[start..=start + length];
        words.push(if first == "(" {
            word.trim_end_matches('_').to_lowercase()
        } else {
            word.to_owned()
        });
        sexp = &rest[length..];
    }
    words
}
