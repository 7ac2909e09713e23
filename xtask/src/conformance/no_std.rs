//! Builds `examples/firmware`, which has typed views, for a target without an operating system.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::cmd;

use super::lab::Lab;

const TARGET: &str = "thumbv7em-none-eabihf";

pub fn run(lab: &Lab) -> Result<()> {
    let rustc = lab.sh.var("RUSTC").unwrap_or_else(|_| "rustc".into());
    let sysroot = cmd!(lab.sh, "{rustc} --print sysroot").quiet().read()?;
    let libraries = Path::new(&sysroot).join("lib/rustlib");
    // The runtime is named so that all of its features are built.
    let mut build =
        cmd!(lab.sh, "cargo build -p firmware -p xebnf --all-features --locked --target {TARGET}");
    if !libraries.join(TARGET).is_dir() {
        ensure!(
            libraries.join("src/rust/library/alloc").is_dir(),
            "{sysroot} has neither the target nor the sources of `core` and `alloc`: \
             run `rustup target add {TARGET}` or `rustup component add rust-src`"
        );
        build = build.env("RUSTC_BOOTSTRAP", "1").arg("-Zbuild-std=core,alloc");
    }
    build.quiet().run()?;
    println!("  examples/firmware builds for {TARGET}");
    Ok(())
}
