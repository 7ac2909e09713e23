//! Compares the release build of the `xebnf` command with outside judges.
//!
//! Each judge is a module with a `run`, and a row of [`JUDGES`]. It prints what it measured, and
//! fails if the command and the judge disagree.

mod antlr;
mod automata;
mod bison;
mod coco;
mod go;
mod go_spec;
mod hard;
mod java;
mod javascript;
mod json;
mod junk;
mod lab;
mod language;
mod lua;
mod mistakes;
mod mutate;
mod neovim;
mod no_std;
mod python;
mod recovery;
mod release;
mod streams;
mod toml;
mod web;
mod yacc;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use xshell::Shell;

use lab::Lab;

struct Judge {
    name: &'static str,
    /// The folder that it reads, inside the one given by `--data`.
    data: Option<&'static str>,
    run: fn(&Lab) -> Result<()>,
}

const JUDGES: &[Judge] = &[
    Judge { name: "json", data: Some(json::DATA), run: json::run },
    Judge { name: "toml", data: Some(toml::DATA), run: toml::run },
    Judge { name: "lua", data: None, run: lua::run },
    Judge { name: "python", data: None, run: python::run },
    Judge { name: "java", data: None, run: java::run },
    Judge { name: "javascript", data: None, run: javascript::run },
    Judge { name: "go", data: None, run: go::run },
    Judge { name: "automata", data: None, run: automata::run },
    Judge { name: "recovery", data: None, run: recovery::run },
    Judge { name: "mistakes", data: None, run: mistakes::run },
    Judge { name: "junk", data: None, run: junk::run },
    Judge { name: "streams", data: None, run: streams::run },
    Judge { name: "hard", data: None, run: hard::run },
    Judge { name: "bison", data: None, run: bison::examples },
    Judge { name: "yacc", data: None, run: yacc::run },
    Judge { name: "postgresql", data: None, run: bison::postgresql },
    Judge { name: "coco", data: None, run: coco::run },
    Judge { name: "go-spec", data: None, run: go_spec::run },
    Judge { name: "antlr", data: Some(antlr::DATA), run: antlr::run },
    Judge { name: "antlr-speed", data: Some(antlr::DATA), run: antlr::speed },
    Judge { name: "antlr-crates", data: Some(antlr::DATA), run: antlr::crates },
    Judge { name: "neovim", data: None, run: neovim::run },
    Judge { name: "no-std", data: None, run: no_std::run },
    Judge { name: "playground", data: None, run: web::playground },
    Judge { name: "package", data: None, run: web::package },
    Judge { name: "snapshots", data: None, run: release::snapshots },
    Judge { name: "same-bytes", data: None, run: release::same_bytes },
    Judge { name: "install", data: None, run: release::install },
];

/// Takes `[--data DIR] [NAME…]`. Without names it runs every judge that has its data.
pub fn run(sh: &Shell, arguments: &[&str]) -> Result<()> {
    let (mut data, mut named) = (None, Vec::new());
    let mut arguments = arguments.iter();
    while let Some(&argument) = arguments.next() {
        if argument == "--data" {
            data = Some(std::path::absolute(arguments.next().context("--data needs a folder")?)?);
        } else if let Some(judge) = JUDGES.iter().find(|judge| judge.name == argument) {
            named.push(judge);
        } else {
            let names: Vec<_> = JUDGES.iter().map(|judge| judge.name).collect();
            bail!("there is no judge `{argument}`; there are {}", names.join(", "));
        }
    }
    let judges = if named.is_empty() { available(&data) } else { named };
    let lab = Lab::new(sh, data)?;
    let mut failed = Vec::new();
    for judge in judges {
        println!("{}", judge.name);
        if let Err(error) = (judge.run)(&lab) {
            eprintln!("  error: {error:#}");
            failed.push(judge.name);
        }
    }
    ensure!(failed.is_empty(), "failed: {}", failed.join(", "));
    Ok(())
}

fn available(data: &Option<PathBuf>) -> Vec<&'static Judge> {
    let has_data = |judge: &&Judge| match judge.data {
        Some(folder) if !data.as_ref().is_some_and(|data| data.join(folder).is_dir()) => {
            println!("{} is skipped: it needs --data DIR, with {folder}/ in DIR", judge.name);
            false
        }
        _ => true,
    };
    JUDGES.iter().filter(has_data).collect()
}
