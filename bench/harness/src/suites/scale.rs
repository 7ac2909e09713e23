//! What ten times the input costs xebnf. Instructions and bytes are counted, so a busy machine does not matter.
//!
//! The input is always generated, since the large text must hold just what the small one does.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use peers::Contender;

use super::{heap, repeat};
use crate::options::Options;
use crate::table::{Table, figure};
use crate::{Language, Meter, Ours, generate};

const SIZE: usize = 200_000;

pub(crate) fn instructions(ours: &dyn Ours, options: &Options) -> Result<()> {
    if Command::new("valgrind").arg("--version").output().is_err() {
        eprintln!(
            "instructions are not counted: that needs valgrind (Debian's package `valgrind`)"
        );
        return Ok(());
    }
    compare("instructions", ours, options, callgrind)
}

pub(crate) fn memory(ours: &dyn Ours, options: &Options, meter: Meter) -> Result<()> {
    compare(
        "peak heap",
        ours,
        options,
        |_, parser, text| Ok(heap::peak(parser, text, meter) as f64),
    )
}

fn compare(
    what: &str,
    ours: &dyn Ours,
    options: &Options,
    cost: impl Fn(Language, &Contender, &str) -> Result<f64>,
) -> Result<()> {
    let headings = ["per byte of 200 KB", "per byte of 2 MB", "growth"];
    let mut table = Table::new(format!("Ten times the input: {what}"), headings);
    for language in Language::GENERATED {
        let [once, tenfold] = [1, 10].map(|times| generate::repeated(language, SIZE, times));
        for parser in &options.narrow(ours.parsers(language)?) {
            let (small, large) =
                (cost(language, parser, &once)?, cost(language, parser, &tenfold)?);
            let cells = [
                figure(small / once.len() as f64),
                figure(large / tenfold.len() as f64),
                figure(large / small) + "×",
            ];
            table.row(&format!("{}, {}", language.name(), parser.name), cells);
        }
    }
    println!("{table}");
    Ok(())
}

/// Starts this program again under callgrind, to parse `text` once.
fn callgrind(language: Language, parser: &Contender, text: &str) -> Result<f64> {
    let folder = tempfile::tempdir()?;
    let file = format!("input.{}", language.extension());
    std::fs::write(folder.path().join(&file), text)?;
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", repeat::CALLGRIND_FILTER])
        .arg(std::env::current_exe()?)
        .args(["--run", parser.name, &file])
        .current_dir(&folder)
        .output()?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "callgrind failed:\n{log}");
    let count = log.lines().find_map(|line| line.split_once("Collected :")?.1.trim().parse().ok());
    count.filter(|&count| count > 0.0).with_context(|| format!("callgrind counted nothing:\n{log}"))
}
