//! Build times: a clean debug build of a crate with one grammar, and a rebuild after an edit to the grammar.
//!
//! Each crate is made in a temporary folder, with the benchmark's locked versions. Downloading is not timed.

use std::fs;
use std::num::NonZeroU32;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::table::{Table, figure};

const MOST_ROUNDS: u32 = 3;

/// The project's folder.
pub(super) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

struct Crate {
    name: &'static str,
    /// The manifest's tables of dependencies; `ROOT` stands for the project's folder.
    dependencies: &'static str,
    generator: Generator,
    main: &'static str,
    /// The project's files that are copied into `src`. The first is the grammar.
    files: &'static [&'static str],
    /// What the edit adds to the grammar. It changes what is generated, as a comment would not.
    edit: &'static str,
}

/// What turns the grammar into Rust.
enum Generator {
    Macro,
    /// A `build.rs` whose `main` has this body.
    Script(&'static str),
    /// `xebnf module`. A clean build finds its files, and a rebuild runs it.
    Command,
}

/// Cargo compiles a dependency incrementally, which is slower, only if it is given by its path.
const XEBNF: &str = "[profile.dev.package.'*']\nincremental = false\n\
    [dependencies]\nxebnf = { path = 'ROOT/runtime' }\n\
    [build-dependencies]\nxebnf-build = { path = 'ROOT/build-support' }";

const RUNTIME: &str = "[profile.dev.package.'*']\nincremental = false\n\
    [dependencies]\nxebnf = { path = 'ROOT/runtime' }";

const BARE_RUNTIME: &str = "[profile.dev.package.'*']\nincremental = false\n\
    [dependencies]\nxebnf = { path = 'ROOT/runtime', default-features = false }";

/// pest comes first, as the others are given as fractions of its clean build.
const CRATES: [Crate; 7] = [
    Crate {
        name: "pest, JSON",
        dependencies: "[dependencies]\npest = '2'\npest_derive = '2'",
        generator: Generator::Macro,
        main: r#"use pest::Parser;
            #[derive(pest_derive::Parser)] #[grammar = "json.pest"] struct Json;
            fn main() { assert!(Json::parse(Rule::document, "0").is_ok()); }"#,
        files: &["bench/peers/src/json/json.pest"],
        edit: r#"edited = { "@" }"#,
    },
    Crate {
        name: "LALRPOP with logos, JSON",
        dependencies: "[dependencies]\nlogos = '0.16'\n\
            lalrpop-util = { version = '0.23', default-features = false, features = ['std'] }\n\
            [build-dependencies]\nlalrpop = { version = '0.23', default-features = false }",
        generator: Generator::Script("lalrpop::process_src().unwrap();"),
        main: r#"mod token; mod value; use {token::Token, value::Value};
            lalrpop_util::lalrpop_mod!(json);
            fn main() { assert!(json::ValueParser::new().parse("0", [(0, Token::Number, 1)]).is_ok()); }"#,
        files: &[
            "bench/peers/src/json/json.lalrpop",
            "bench/peers/src/json/token.rs",
            "bench/peers/src/json/value.rs",
        ],
        edit: r#"Edited: () = ":" ":" => ();"#,
    },
    Crate {
        name: "xebnf, JSON",
        dependencies: XEBNF,
        generator: Generator::Script(r#"xebnf_build::compile_grammar("src/json.xebnf").unwrap();"#),
        main: r#"xebnf::include_grammar!(json);
            fn main() { json::parse("0").into_result().unwrap().root(); }"#,
        files: &["grammars/languages/json.xebnf"],
        edit: r#"%skip EDITED "@@" ;"#,
    },
    Crate {
        name: "xebnf, Lua",
        dependencies: XEBNF,
        generator: Generator::Script(r#"xebnf_build::compile_grammar("src/lua.xebnf").unwrap();"#),
        main: r#"xebnf::include_grammar!(lua);
            fn main() { lua::parse("return 0").into_result().unwrap().root().body(); }"#,
        files: &["grammars/languages/lua.xebnf"],
        edit: r#"%skip EDITED "@@" ;"#,
    },
    Crate {
        name: "xebnf, JSON, no build script",
        dependencies: RUNTIME,
        generator: Generator::Command,
        main: r#"mod json; fn main() { json::parse("0").into_result().unwrap().root(); }"#,
        files: &["grammars/languages/json.xebnf"],
        edit: r#"%skip EDITED "@@" ;"#,
    },
    Crate {
        name: "xebnf, JSON, no build script or `draw`",
        dependencies: BARE_RUNTIME,
        generator: Generator::Command,
        main: r#"mod json; fn main() { json::parse("0").into_result().unwrap().root(); }"#,
        files: &["grammars/languages/json.xebnf"],
        edit: r#"%skip EDITED "@@" ;"#,
    },
    Crate {
        name: "xebnf, Lua, no build script",
        dependencies: RUNTIME,
        generator: Generator::Command,
        main: r#"mod lua; fn main() { lua::parse("return 0").into_result().unwrap().root().body(); }"#,
        files: &["grammars/languages/lua.xebnf"],
        edit: r#"%skip EDITED "@@" ;"#,
    },
];

pub(crate) fn run(rounds: NonZeroU32) -> Result<()> {
    let rounds = rounds.get().min(MOST_ROUNDS);
    let mut best = [[f64::INFINITY; 2]; CRATES.len()];
    for round in 1..=rounds {
        for (each, best) in CRATES.iter().zip(&mut best) {
            eprintln!("round {round} of {rounds}: building {}", each.name);
            let times = each.measure().with_context(|| format!("can't build {}", each.name))?;
            *best = [best[0].min(times[0]), best[1].min(times[1])];
        }
    }
    let headings =
        ["clean (s)", "after an edit (s)", "clean ÷ pest's clean", "edit ÷ pest's clean"];
    let mut table = Table::new("Debug builds", headings);
    let pest = best[0][0];
    for (each, [clean, edit]) in CRATES.iter().zip(best) {
        table.row(each.name, [clean, edit, clean / pest, edit / pest].map(figure));
    }
    println!("{table}");
    Ok(())
}

impl Crate {
    /// Seconds for the clean build, and for the rebuild.
    fn measure(&self) -> Result<[f64; 2]> {
        let folder = tempfile::tempdir()?;
        let folder = folder.path();
        let copy_of = |file: &str| folder.join("src").join(file.rsplit('/').next().unwrap_or(file));
        fs::create_dir(folder.join("src"))?;
        let dependencies = self.dependencies.replace("ROOT", ROOT);
        let package = "[package]\nname = 'subject'\nedition = '2024'\n[workspace]";
        fs::write(folder.join("Cargo.toml"), format!("{package}\n{dependencies}\n"))?;
        fs::copy(Path::new(ROOT).join("bench/Cargo.lock"), folder.join("Cargo.lock"))?;
        fs::write(folder.join("src/main.rs"), self.main)?;
        if let Generator::Script(body) = self.generator {
            fs::write(folder.join("build.rs"), format!("fn main() {{ {body} }}"))?;
        }
        for file in self.files {
            let copied = fs::copy(Path::new(ROOT).join(file), copy_of(file));
            copied.with_context(|| format!("can't copy {file}"))?;
        }

        cargo(folder, &["fetch"])?;
        let grammar = copy_of(self.files[0]);
        self.generate(folder, &grammar)?;
        let clean = cargo(folder, &["build", "--offline"])?;
        fs::write(&grammar, format!("{}\n{}\n", fs::read_to_string(&grammar)?, self.edit))?;
        let edit = self.generate(folder, &grammar)? + cargo(folder, &["build", "--offline"])?;
        cargo(folder, &["run", "--offline"])?;
        Ok([clean, edit])
    }

    /// Seconds for the command, if the crate needs it. It is a debug build of the project's own.
    fn generate(&self, folder: &Path, grammar: &Path) -> Result<f64> {
        let Generator::Command = self.generator else { return Ok(0.0) };
        cargo(Path::new(ROOT), &["build", "--package", "xebnf-cli"])?;
        let mut command = Command::new(Path::new(ROOT).join("target/debug/xebnf"));
        timed(command.arg("module").arg(grammar).current_dir(folder))
    }
}

/// Runs cargo with a target folder of its own and no compiler cache, and gives the seconds it took.
pub(super) fn cargo(folder: &Path, arguments: &[&str]) -> Result<f64> {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments).current_dir(folder).env("RUSTC_WRAPPER", "");
    for variable in ["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"] {
        command.env(variable, folder.join("target"));
    }
    timed(&mut command)
}

pub(super) fn timed(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    let output = command.output().with_context(|| format!("can't run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(seconds)
}
