//! What every judge works with: the command, the data, a scratch folder, and the report.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use walkdir::WalkDir;
use xshell::{Cmd, Shell, TempDir, cmd};

/// Files for one call: few enough for any system's command line.
pub const BATCH: usize = 200;
/// How many times as much an input of ten times the size may cost.
pub const MOST_GROWTH: f64 = 15.0;
const MOST_SHOWN: usize = 40;

pub struct Lab<'a> {
    pub sh: &'a Shell,
    pub binary: PathBuf,
    data: Option<PathBuf>,
    scratch: TempDir,
}

impl<'a> Lab<'a> {
    /// Builds the command.
    pub fn new(sh: &'a Shell, data: Option<PathBuf>) -> Result<Self> {
        let binary = build(sh, &["--package", "xebnf-cli", "--bin", "xebnf"])?;
        Ok(Self { sh, binary, data, scratch: sh.create_temp_dir()? })
    }

    /// The command, still without arguments. A status other than 0 is no failure.
    pub fn xebnf(&self) -> Cmd<'a> {
        self.sh.cmd(&self.binary).env("NO_COLOR", "1").quiet().ignore_status()
    }

    /// The command's path, for another program to run it.
    pub fn binary(&self) -> &Path {
        &self.binary
    }

    /// What `check --format json` says of a grammar.
    pub fn check(&self, grammar: &Path) -> Result<Value> {
        let report = self.xebnf().args(["check", "--format", "json"]).arg(grammar).read()?;
        serde_json::from_str(&report).with_context(|| format!("in checking {}", grammar.display()))
    }

    /// Converts a grammar to XEBNF, and returns the path of the result.
    pub fn convert(&self, grammar: &Path) -> Result<PathBuf> {
        let result = self.scratch("converted.xebnf");
        let convert = self.xebnf().args(["convert", "--to", "xebnf", "-o"]);
        let output = convert.args([&result, grammar]).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(result)
    }

    /// A path in a folder that is removed at the end.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// A folder inside the one given by `--data`.
    pub fn data(&self, name: &str) -> Result<PathBuf> {
        let folder = self.data.as_ref().map(|data| data.join(name)).filter(|path| path.is_dir());
        folder.with_context(|| format!("this needs --data DIR, with {name}/ in DIR"))
    }

    /// Fails unless `program` runs, and names the Debian `package` that has it.
    pub fn require(&self, program: &str, version_flag: &str, package: &str) -> Result<()> {
        let found = self.sh.cmd(program).arg(version_flag).quiet().output();
        ensure!(found.is_ok(), "`{program}` does not run; on Debian: apt install {package}");
        Ok(())
    }

    /// The instructions that a command takes, and the most bytes that it has on the heap.
    pub fn cost(&self, command: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Result<[f64; 2]> {
        let profile = self.scratch("profile");
        let valgrind =
            cmd!(self.sh, "valgrind --tool=massif --depth=1 --massif-out-file={profile}");
        valgrind.args(command).quiet().ignore_status().output()?;
        let profile = self.sh.read_file(profile)?;
        let most = |key| {
            let values = profile.lines().filter_map(|line| line.strip_prefix(key)?.parse().ok());
            values.reduce(f64::max).with_context(|| format!("the profile has no `{key}`"))
        };
        Ok([most("time=")?, most("mem_heap_B=")?])
    }

    /// Compiles a grammar of `grammars/languages/`, and returns the image's path.
    pub fn compile(&self, language: &str) -> Result<PathBuf> {
        let (grammar, image) = (
            format!("grammars/languages/{language}.xebnf"),
            self.scratch(&format!("{language}.parser")),
        );
        let output = self.xebnf().args(["compile", &grammar, "-o"]).arg(&image).output()?;
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Ok(image)
    }

    /// Whether `image` accepts each of `files`: a file is rejected if a diagnostic names it.
    pub fn verdicts(&self, image: &Path, files: &[PathBuf]) -> Result<Vec<bool>> {
        let mut verdicts = Vec::new();
        for batch in files.chunks(BATCH) {
            let parse = self.xebnf().args(["parse", "--format", "none", "--recovery", "none"]);
            let output = parse.arg(image).args(batch).output()?;
            let errors = String::from_utf8_lossy(&output.stderr);
            let accepted: Vec<_> =
                batch.iter().map(|file| !errors.contains(&*file.to_string_lossy())).collect();
            let expected = i32::from(accepted.contains(&false));
            ensure!(output.status.code() == Some(expected), "xebnf: {}\n{errors}", output.status);
            verdicts.extend(accepted);
        }
        Ok(verdicts)
    }

    /// Fails unless the verdict on each of `files` is `accepted`.
    pub fn expect(&self, image: &Path, files: &[PathBuf], accepted: bool) -> Result<()> {
        let verdicts = self.verdicts(image, files)?;
        let wrong = files.iter().zip(verdicts).filter(|(_, verdict)| *verdict != accepted);
        let wrong: Vec<_> = wrong.map(|(file, _)| file.display().to_string()).collect();
        report(
            if accepted { "files are accepted" } else { "files are rejected" },
            files.len(),
            &wrong,
        )
    }

    /// The kind and the bytes of each token of `file` that has text and is no trivia.
    pub fn tokens(&self, image: &Path, file: &Path) -> Result<Vec<(String, Range<usize>)>> {
        let listing = self
            .xebnf()
            .args(["tokens", "--format", "json"])
            .args([image, file])
            .ignore_stderr()
            .read()?;
        let mut tokens = Vec::new();
        for line in listing.lines() {
            let token: Value = serde_json::from_str(line)?;
            let offset = |key| Some(token[key].as_u64()? as usize);
            let (Some(kind), Some(start), Some(end)) =
                (token["kind"].as_str(), offset("start"), offset("end"))
            else {
                bail!("this is no token: {line}");
            };
            if start < end && token["trivia"] != true {
                tokens.push((kind.to_owned(), start..end));
            }
        }
        Ok(tokens)
    }
}

/// Builds the one program that `target` selects, for release, and returns its path.
pub fn build(sh: &Shell, target: &[&str]) -> Result<PathBuf> {
    let build =
        cmd!(sh, "cargo build --release {target...} --message-format json-render-diagnostics");
    let messages = build.read()?;
    let mut messages = messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    let program = messages.find_map(|message| message["executable"].as_str().map(PathBuf::from));
    program.context("cargo named no executable")
}

/// Fails unless `path` is there, and names the Debian `package` that has it.
pub fn installed<'p>(path: &'p str, package: &str) -> Result<&'p Path> {
    ensure!(Path::new(path).exists(), "{path} is missing; on Debian: apt install {package}");
    Ok(Path::new(path))
}

/// The files under `folder` with this `extension`, sorted, passing over the folders in `except`.
pub fn files(folder: &Path, extension: &str, except: &[&str]) -> Result<Vec<PathBuf>> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| !except.iter().any(|name| entry.file_name() == *name)) {
        let path = entry?.into_path();
        if path.extension().is_some_and(|found| found == extension) && path.is_file() {
            files.push(path);
        }
    }
    Ok(files)
}

/// Prints how many of `total` cases the `claim` holds for, and fails if any is `wrong`.
pub fn report(claim: &str, total: usize, wrong: &[String]) -> Result<()> {
    println!("  {} of {total} {claim}", total - wrong.len());
    ensure!(total > 0, "there is nothing to judge");
    let shown = &wrong[..wrong.len().min(MOST_SHOWN)];
    ensure!(wrong.is_empty(), "{} are not:\n    {}", wrong.len(), shown.join("\n    "));
    Ok(())
}
