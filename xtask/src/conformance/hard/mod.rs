//! Hard cases end soon in every command, and ten times the size costs about ten times as much.
//!
//! The variable `CASE` narrows the run to the cases whose names hold its text.

mod cases;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use xshell::cmd;

use super::lab::{self, Lab, MOST_GROWTH};
use cases::{CASES, Case, End};

/// Of the processor, so that a busy machine fails no case.
const SECONDS: &str = "20";
const MEMORY: &str = "--as=4294967296";

/// The first of each list is held to the case's end, and measured. `G` is the grammar, `T` the text
/// and `O` an output.
const ON_GRAMMARS: &[&str] = &[
    "check G",
    "check G --engine ll",
    "check G --engine lr",
    "compile G -o O",
    "describe G",
    "convert G --to xebnf",
    "fmt --check G",
    "explain G --show states",
    "explain G --show sets",
    "generate G",
    "doc G -o O",
];
const ON_TEXTS: &[&str] = &[
    "parse G T --engine lr --format none",
    "parse G T --engine ll --format tree",
    "parse G T --engine lr --format sexp --recovery resync",
    "parse G T --engine ll --format json --recovery resync",
    "tokens G T",
];
const ON_SPLITS: &[&str] = &["parse G T --format none", "parse G T --format sexp --splits"];

pub fn run(lab: &Lab) -> Result<()> {
    lab.require("valgrind", "--version", "valgrind")?;
    lab.require("prlimit", "--version", "util-linux")?;
    let wanted = std::env::var("CASE").unwrap_or_default();
    let cases: Vec<_> = CASES.iter().filter(|case| case.name.contains(&wanted)).collect();
    let mut wrong = Vec::new();
    println!(
        "  the slowest command, and what ten times the size costs in instructions and memory:"
    );
    for case in &cases {
        let mut faults = Vec::new();
        let (seconds, slowest) = endure(lab, case, &mut faults)?;
        let growth = if case.linear && faults.is_empty() { Some(growth(lab, case)?) } else { None };
        let shown =
            growth.map(|[work, memory]| format!("{work:5.1} {memory:5.1}")).unwrap_or_default();
        println!("    {:32} {seconds:5.1} s  {shown:11}  {slowest}", case.name);
        faults.extend(
            growth
                .filter(|both| both.iter().any(|&one| one > MOST_GROWTH))
                .map(|_| format!("grows by {shown}")),
        );
        faults.iter().for_each(|fault| println!("      {fault}"));
        wrong.extend((!faults.is_empty()).then(|| case.name.to_owned()));
    }
    lab::report(
        &format!("end within {SECONDS} s and 4 GiB, and grow by at most {MOST_GROWTH} times"),
        cases.len(),
        &wrong,
    )
}

fn commands(case: &Case) -> &'static [&'static str] {
    match case.text {
        None => ON_GRAMMARS,
        Some(_) if (case.grammar)(1).contains("%engine glr") => ON_SPLITS,
        Some(_) => ON_TEXTS,
    }
}

fn write(lab: &Lab, case: &Case, size: usize) -> Result<()> {
    lab.sh.write_file(argument(lab, case, "G"), (case.grammar)(size))?;
    Ok(lab.sh.write_file(
        argument(lab, case, "T"),
        case.text.map(|text| text(size)).unwrap_or_default(),
    )?)
}

fn argument(lab: &Lab, case: &Case, word: &str) -> PathBuf {
    match word {
        "G" => lab.scratch("hard").with_extension(case.extension),
        "T" | "O" => lab.scratch(word),
        _ => word.into(),
    }
}

/// Runs every command at the full size, and returns the slowest with its seconds.
fn endure(lab: &Lab, case: &Case, faults: &mut Vec<String>) -> Result<(f64, &'static str)> {
    write(lab, case, case.size)?;
    let mut slowest = (0.0, "");
    for (index, &command) in commands(case).iter().enumerate() {
        let arguments = command.split(' ').map(|word| argument(lab, case, word));
        let capped =
            cmd!(lab.sh, "prlimit {MEMORY} --cpu={SECONDS}").arg(&lab.binary).args(arguments);
        let began = Instant::now();
        let output = capped.quiet().ignore_status().ignore_stdout().output()?;
        let seconds = began.elapsed().as_secs_f64();
        if seconds > slowest.0 {
            slowest = (seconds, command);
        }
        let errors = String::from_utf8_lossy(&output.stderr);
        let is_right = match (if index == 0 { case.end } else { End::Either }, output.status.code())
        {
            (End::Fine | End::Either, Some(0)) | (End::Either, Some(1)) => true,
            (End::Says(words), Some(1)) => errors.contains(words),
            // It is for our own two notations.
            (_, Some(2)) => command.starts_with("fmt"),
            _ => false,
        };
        if !is_right {
            let said: String =
                errors.lines().next().unwrap_or_default().chars().take(100).collect();
            faults.push(format!("`{command}` ends with {} {said}", output.status));
        }
    }
    Ok(slowest)
}

/// From a hundredth of the size to a tenth, since Valgrind is slow.
fn growth(lab: &Lab, case: &Case) -> Result<[f64; 2]> {
    let cost = |size| {
        write(lab, case, size)?;
        let arguments = commands(case)[0].split(' ').map(|word| argument(lab, case, word));
        lab.cost(std::iter::once(lab.binary.clone()).chain(arguments))
    };
    let (small, large) = (cost(case.size / 100)?, cost(case.size / 10)?);
    Ok([0, 1].map(|index| large[index] / small[index]))
}
