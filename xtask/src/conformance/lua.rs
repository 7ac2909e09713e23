//! Lua's own compiler, on the Lua in three Debian packages and on changed copies of it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::cmd;

use super::lab::Lab;
use super::mutate;

const LUAC: &str = "luac5.4";
const PACKAGES: [&str; 3] = ["lua-penlight", "luarocks", "neovim-runtime"];

/// Pieces of the complaints that are not about syntax.
pub const NOT_SYNTAX: &[&str] = &[
    "no visible label",
    "break outside",
    "outside a vararg function",
    "unknown attribute",
    "attempt to assign to const",
    "already defined",
    "jumps into the scope",
    "multiple to-be-closed",
];

pub fn run(lab: &Lab) -> Result<()> {
    let (image, files) = (lab.compile("lua")?, corpus(lab)?);
    lab.expect(&image, &files, true)?;
    let mutants = mutate::mutants(lab, &image, &files, mutate::COPIES)?;
    let complaints = mutants.iter().map(|mutant| complaint(lab, &mutant.path));
    mutate::compare(lab, &image, &mutants, &complaints.collect::<Result<Vec<_>>>()?, NOT_SYNTAX)
}

/// The packages' Lua files, sorted, and each once however many links lead to it.
pub fn corpus(lab: &Lab) -> Result<Vec<PathBuf>> {
    lab.require(LUAC, "-v", "lua5.4")?;
    let listing =
        cmd!(lab.sh, "dpkg-query --listfiles {PACKAGES...}").quiet().ignore_stderr().read();
    let listing = listing.ok().with_context(|| {
        format!("the Lua files are missing; on Debian: apt install {}", PACKAGES.join(" "))
    })?;
    let files = listing.lines().filter(|line| line.ends_with(".lua"));
    // A slim system lists documentation that it has not installed.
    let mut files: Vec<_> = files.filter_map(|file| std::fs::canonicalize(file).ok()).collect();
    files.sort();
    files.dedup();
    Ok(files)
}

/// What the compiler has against `file`, if anything.
pub fn complaint(lab: &Lab, file: &Path) -> Result<Option<String>> {
    let output = cmd!(lab.sh, "{LUAC} -p {file}").quiet().ignore_status().output()?;
    let message = String::from_utf8_lossy(&output.stderr);
    Ok((!output.status.success()).then(|| message.trim().to_owned()))
}
