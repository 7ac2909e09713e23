//! The project's chores, run as `cargo xtask TASK`.

mod bench;
mod bootstrap;
mod ci;
mod conformance;
mod fuzz;
mod playground;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use xshell::Shell;

const USAGE: &str = "\
usage: cargo xtask TASK

  bench [--record] [FILES…]
                       measure xebnf beside its peers; --help lists more options
  bootstrap [--check]  rebuild stage1/snapshots from stage 0, or check that they are fresh
  ci                   check formatting, lints, tests and snapshots
  conformance [--data DIR] [NAME…]
                       compare the command with outside judges
  fuzz [SECONDS [TARGET…]]
                       run the fuzz targets, each for ten minutes by default
  playground [--quick] [--serve]
                       build tools/playground/dist, unoptimised with --quick, and serve it";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let result = match arguments.as_slice() {
        ["bench", rest @ ..] => shell().and_then(|sh| bench::run(&sh, rest)),
        ["bootstrap"] => shell().and_then(|sh| bootstrap::write(&sh)),
        ["bootstrap", "--check"] => shell().and_then(|sh| bootstrap::check(&sh)),
        ["ci"] => shell().and_then(|sh| ci::run(&sh)),
        ["conformance", rest @ ..] => shell().and_then(|sh| conformance::run(&sh, rest)),
        ["fuzz", rest @ ..] => shell().and_then(|sh| fuzz::run(&sh, rest)),
        ["playground", rest @ ..] => shell().and_then(|sh| playground::run(&sh, rest)),
        ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// A shell in the workspace's root.
fn shell() -> Result<Shell> {
    // Cargo's value at run time stays right when a checkout is moved or shares a target folder.
    let package = std::env::var_os("CARGO_MANIFEST_DIR");
    let package = package.unwrap_or_else(|| env!("CARGO_MANIFEST_DIR").into());
    let sh = Shell::new()?;
    sh.change_dir(Path::new(&package).parent().context("xtask is not in a workspace")?);
    Ok(sh)
}
