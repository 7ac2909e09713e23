//! Builds the JavaScript package in `tools/wasm`, and the playground on top of it.

use std::path::Path;
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use xshell::{Cmd, Shell, cmd};

const TARGET: &str = "wasm32-unknown-unknown";
const OLDEST_NODE: [u32; 2] = [20, 19];

/// The compiler recurses as deep as a rule nests, and expects the stack of a main thread.
const STACK: &str = "-Clink-arg=-zstack-size=8388608";

/// Cargo's profile for the WebAssembly module.
#[derive(Clone, Copy)]
pub enum Profile {
    Quick,
    Release,
}

/// Takes `[--quick] [--serve]`.
pub fn run(sh: &Shell, arguments: &[&str]) -> Result<()> {
    if let Some(unknown) = arguments.iter().find(|it| !["--quick", "--serve"].contains(it)) {
        bail!("there is no option `{unknown}`; there are --quick and --serve");
    }
    build(sh, if arguments.contains(&"--quick") { Profile::Quick } else { Profile::Release })?;
    println!("wrote tools/playground/dist");
    if arguments.contains(&"--serve") {
        npm(sh, "run serve --prefix tools/playground").run()?;
    }
    Ok(())
}

pub fn build(sh: &Shell, profile: Profile) -> Result<()> {
    build_package(sh, profile)?;
    Ok(npm(sh, "run build --prefix tools/playground").run()?)
}

pub fn build_package(sh: &Shell, profile: Profile) -> Result<()> {
    let missing = missing_tools(sh);
    ensure!(missing.is_empty(), "the playground needs:\n  {}", missing.join("\n  "));
    let (profile, folder) = match profile {
        Profile::Quick => ("dev", "debug"),
        Profile::Release => ("release", "release"),
    };
    let _folder = sh.push_dir("tools/wasm");
    // Cargo locks its target folder, so builds that run side by side need one each.
    let glue = ["--locked", "--package", "xebnf-wasm-glue", "--target-dir", "target/glue"];
    let module = ["--locked", "--package", "xebnf-wasm", "--target-dir", "target"];
    side_by_side(vec![
        cmd!(sh, "cargo rustc {module...} --profile {profile} --target {TARGET} -- {STACK}"),
        cmd!(sh, "cargo build {glue...}"),
        npm(sh, "ci --prefix .. --no-audit --no-fund --ignore-scripts --prefer-offline"),
    ])?;
    cmd!(sh, "cargo run -q {glue...} target/{TARGET}/{folder}/xebnf_wasm.wasm module").run()?;
    sh.remove_path("dist")?;
    Ok(npm(sh, "run build").run()?)
}

/// A call of npm. `arguments` are divided at spaces.
pub fn npm<'s>(sh: &'s Shell, arguments: &str) -> Cmd<'s> {
    sh.cmd(if cfg!(windows) { "npm.cmd" } else { "npm" }).args(arguments.split(' '))
}

fn side_by_side(commands: Vec<Cmd<'_>>) -> Result<()> {
    thread::scope(|scope| {
        let running = Vec::from_iter(commands.into_iter().map(|command| {
            let (line, mut command) = (command.to_string(), std::process::Command::from(command));
            eprintln!("$ {line}");
            scope.spawn(move || {
                let status = command.status().with_context(|| format!("`{line}` does not run"))?;
                ensure!(status.success(), "`{line}` failed");
                Ok(())
            })
        }));
        running.into_iter().try_for_each(|it| it.join().ok().context("a thread panicked")?)
    })
}

/// Each with the way to get it.
fn missing_tools(sh: &Shell) -> Vec<String> {
    let read = |command: Cmd<'_>| command.quiet().ignore_stderr().read().ok();
    let mut missing = Vec::new();
    let libraries = read(cmd!(sh, "rustc --print target-libdir --target {TARGET}"));
    if !libraries.is_some_and(|folder| Path::new(&folder).is_dir()) {
        missing.push(format!("Rust's target for WebAssembly: rustup target add {TARGET}"));
    }
    let version = read(cmd!(sh, "node --version")).unwrap_or_default();
    let numbers = version.trim_start_matches('v').split('.').map_while(|it| it.parse::<u32>().ok());
    if numbers.lt(OLDEST_NODE) {
        let [major, minor] = OLDEST_NODE;
        missing.push(format!("Node.js {major}.{minor} or later: https://nodejs.org"));
    }
    if read(npm(sh, "--version")).is_none() {
        missing.push("npm, which comes with Node.js".into());
    }
    missing
}
