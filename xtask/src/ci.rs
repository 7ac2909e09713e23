//! Everything that a change must pass.

use anyhow::Result;
use xshell::{Shell, cmd};

pub fn run(sh: &Shell) -> Result<()> {
    // What is built once gains nothing from the records for building it again.
    let _once = sh.push_env("CARGO_INCREMENTAL", "0");
    // `--all` would take each workspace's dependencies by path too, and so check the main one thrice.
    for workspace in [".", "bench", "fuzz"] {
        let _inside = sh.push_dir(workspace);
        cmd!(sh, "cargo fmt --check").run()?;
    }
    // Stale snapshots would make the later steps fail for reasons that are harder to read.
    crate::bootstrap::check(sh)?;
    cmd!(sh, "cargo clippy --workspace --all-targets --locked -- -D warnings").run()?;
    // A workspace's build unites all features, and so hides the code that a user's build leaves dead.
    for features in ["", "other-notations"] {
        cmd!(sh, "cargo clippy -p xebnf-build --features={features} --locked -- -D warnings")
            .run()?;
    }
    cmd!(sh, "cargo clippy -p xebnf --no-default-features --locked -- -D warnings").run()?;
    cmd!(
        sh,
        "cargo doc -p xebnf -p xebnf-compiler -p xebnf-build -p xebnf-lsp -p xebnf-query -p xebnf-workbench --no-deps --locked"
    )
    .env("RUSTDOCFLAGS", "-D warnings")
    .run()?;
    cmd!(sh, "cargo test --workspace --locked").run()?;
    Ok(())
}
