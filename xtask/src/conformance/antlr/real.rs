//! Ten grammars of real languages: how fast they parse, and whether a crate builds with their views.

use std::time::Instant;

use anyhow::{Result, ensure};
use xshell::cmd;

use super::super::lab::{self, Lab};
use super::{Grammar, Judge};

const LANGUAGES: [&str; 10] = [
    "sql/tsql",
    "sql/mysql/Positive-Technologies",
    "sql/sqlite",
    "java/java20",
    "kotlin/kotlin",
    "cobol85",
    "pascal",
    "verilog/verilog",
    "erlang",
    "vhdl/vhdl",
];
const LEAST_MEAN: f64 = 8.0;

fn languages(lab: &Lab) -> Result<Vec<Grammar>> {
    let mut all = super::grammars(lab)?;
    all.retain(|grammar| LANGUAGES.contains(&&*grammar.name));
    ensure!(!all.is_empty(), "there is nothing to judge");
    Ok(all)
}

/// Both parsers build a tree of each example that both accept, again and again, and keep their quickest time for it.
pub fn speed(lab: &Lab) -> Result<()> {
    let (judge, measure) =
        (Judge::new(lab)?, lab::build(lab.sh, &["--package", "xebnf", "--example", "measure"])?);
    let mut ratios = Vec::new();
    for grammar in languages(lab)? {
        let super::Compiled { image, start, .. } = super::compile(lab, &grammar)?;
        let trees = judge.trees(&grammar.file, &start, &grammar.examples)?;
        let valid = grammar
            .examples
            .iter()
            .zip(trees)
            .filter(|(file, tree)| tree.is_some() && std::fs::read_to_string(file).is_ok());
        let files = &Vec::from_iter(valid.map(|(file, _)| file.clone()));
        let lines = cmd!(lab.sh, "{measure} {image} repair 10 {files...}").read()?;
        let (mut accepted, mut bytes, mut ours) = (Vec::new(), 0, 0.0);
        for (file, line) in files.iter().zip(lines.lines()) {
            let Some(time) = line.strip_prefix("0 ") else {
                println!("  {} has errors here, so neither parser is timed on it", file.display());
                continue;
            };
            ours += time.parse::<f64>()?;
            bytes += file.metadata()?.len();
            accepted.push(file.clone());
        }
        let theirs = judge.time(&grammar.file, &start, &accepted)?;
        let [speed, other] = [ours, theirs].map(|time| bytes as f64 * 1e3 / time);
        println!(
            "  {}: {speed:.1} MB/s, ANTLR {other:.2} MB/s, {:.1} times",
            grammar.name,
            theirs / ours
        );
        ratios.push(theirs / ours);
    }
    let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    println!("  {mean:.1} times by the geometric mean");
    ensure!(mean >= LEAST_MEAN && ratios.iter().all(|&ratio| ratio >= 1.0), "that is too slow");
    Ok(())
}

/// Times a debug build of each crate, once its dependencies are built.
pub fn crates(lab: &Lab) -> Result<()> {
    let (root, folder) = (lab.sh.current_dir(), lab.sh.create_dir(lab.scratch("downstream"))?);
    let manifest = format!(
        "[package]\nname = \"downstream\"\nedition = \"2024\"\n[workspace]\n[dependencies]\nxebnf.path = {:?}\n\
         [build-dependencies]\nxebnf-build = {{ path = {:?}, features = [\"other-notations\"] }}\n\
         [profile.dev.build-override]\nopt-level = 2\n",
        root.join("runtime"),
        root.join("build-support")
    );
    let _inside = lab.sh.push_dir(&folder);
    lab.sh.write_file("Cargo.toml", manifest)?;
    lab.sh.copy_file(root.join("Cargo.lock"), "Cargo.lock")?;
    let build = |script: &str, main: &str| -> Result<String> {
        lab.sh.write_file("build.rs", format!("fn main() {{ {script} }}"))?;
        lab.sh.write_file("src/main.rs", main)?;
        let output = cmd!(lab.sh, "cargo build --target-dir {root}/target/downstream")
            .quiet()
            .ignore_status()
            .output()?;
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        ensure!(output.status.success(), "{said}");
        Ok(said)
    };
    build("", "fn main() {}")?;
    let (all, mut wrong) = (languages(lab)?, Vec::new());
    for Grammar { name, file, .. } in &all {
        let (module, began) = (file.file_stem().unwrap_or_default().display(), Instant::now());
        let main = format!(
            "xebnf::include_grammar!({module});\nfn main() {{ println!(\"{{}}\", {module}::parse(\"\").errors().len()); }}"
        );
        let said = build(&format!("xebnf_build::compile_grammar({file:?}).unwrap()"), &main);
        println!("  {name}: {:.1?}", began.elapsed());
        let said = said.unwrap_or_else(|error| error.to_string());
        let complaints = Vec::from_iter(
            said.lines().filter(|line| line.contains("warning") || line.contains("error")).take(5),
        );
        wrong
            .extend((!complaints.is_empty()).then(|| format!("{name}: {}", complaints.join("\n"))));
    }
    lab::report("crates build without a warning", all.len(), &wrong)
}
