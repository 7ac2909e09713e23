//! Seeds the fuzz targets from the project's own files, and runs them with `cargo-fuzz`.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

const TARGETS: [&str; 4] = ["grammar", "description", "image", "input"];

/// In the order in which the targets number them.
const EXTENSIONS: [&str; 6] = ["ebnf", "xebnf", "atg", "y", "g4", "l"];
const SAMPLES: [&str; 8] = [
    r#"{"a": [1, -2.5e3, true, "é\n"], "b": {}}"#,
    "local function f(a, ...) for i = 1, #a do t[i] = { x = [==[s]==] } end end -- c\n",
    "match (x):\n    case [1, *y]: pass\nclass C:\n\tdef f(a): return f'{a}' \\\n + 1\n",
    "a {{ b | c }} {% if d %} e {% end %}",
    "[a.b]\n3.14 = { c = [1979-05-27, '''d'''] } # e\n",
    "if 1 < 2 ^ -3 loop a a b . else gaps a a a c y",
    r#"let a = 1 + (2); box ("t" at 1 w 2) flags (c a) counts a a b c !"#,
    "type type\n  say 1.. 2.5 <!a!> [=[b]=] (c\n) `d|e` (* f *)\n---\n",
];

/// Takes `[SECONDS [TARGET…]]`.
pub fn run(sh: &Shell, arguments: &[&str]) -> Result<()> {
    let found = cmd!(sh, "cargo fuzz --version").quiet().output();
    ensure!(found.is_ok(), "this needs cargo-fuzz: cargo install cargo-fuzz");
    let seconds = arguments.first().map_or(Ok(600), |text| text.parse::<u32>());
    let seconds = seconds.context("the first argument is a number of seconds")?.to_string();
    seed(sh)?;
    for target in arguments.get(1..).filter(|named| !named.is_empty()).unwrap_or(&TARGETS) {
        // No crate has unsafe code, and without a sanitizer it runs on a stable toolchain.
        let fuzz = cmd!(sh, "cargo fuzz run --sanitizer none {target} --");
        fuzz.arg(format!("-max_total_time={seconds}"))
            .args(["-timeout=60", "-rss_limit_mb=4096", "-max_len=6000"])
            .run()?;
    }
    Ok(())
}

fn seed(sh: &Shell) -> Result<()> {
    let put = |target: &str, name: &Path, parts: &[&[u8]]| {
        sh.write_file(Path::new("fuzz/corpus").join(target).join(name), parts.concat())
    };
    for folder in
        ["stage1/tests/notations/samples", "stage1/tests/frozen/1", "stage1/tests/frozen/2"]
    {
        for path in sh.read_dir(folder)?.into_iter().filter(|path| path.is_file()) {
            let (name, bytes) =
                (Path::new(path.file_name().unwrap_or_default()), sh.read_binary_file(&path)?);
            let extension =
                path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
            match (extension, EXTENSIONS.iter().position(|known| *known == extension)) {
                (_, Some(notation)) => put("grammar", name, &[&[notation as u8], &bytes])?,
                ("json", _) => put("description", name, &[&bytes])?,
                ("parser", _) => put("image", name, &[&bytes])?,
                _ => {}
            }
        }
    }
    for (grammar, sample) in (0..).zip(SAMPLES) {
        for choice in 0..9 {
            put(
                "input",
                format!("{grammar}-{choice}").as_ref(),
                &[&[grammar, choice], sample.as_bytes()],
            )?;
        }
    }
    Ok(())
}
