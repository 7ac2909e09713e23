//! Python's own `ast`, on its standard library and on changed copies of it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Cmd, cmd};

use super::lab::{self, Lab};
use super::language::{self, Answer, Language};

const PYTHON: &str = "python3.11";
const LIBRARY: &str = "import sysconfig; print(sysconfig.get_path('stdlib'))";
const NOT_LIBRARY: &[&str] = &["test", "tests", "idle_test", "site-packages", "dist-packages"];

/// Prints a line for each file: what `judge` returns, or `!` and what it raises.
const EACH_FILE: &str = "
import sys
for path in sys.argv[1:]:
    try: print(judge(open(path, 'rb').read()))
    except (SyntaxError, ValueError) as error: print('!', ascii(str(error)))";

const COUNT: &str = "import ast
ast.JoinedStr._fields = ()
def judge(data):
    kinds = [type(node).__name__ for node in ast.walk(ast.parse(data))]
    return [kinds.count('FunctionDef') + kinds.count('AsyncFunctionDef'), kinds.count('Call')]";

/// Pieces of the complaints about what the grammar's first comment lists.
const NOT_CHECKED: &[&str] = &[
    "cannot assign to",
    "cannot delete",
    "illegal target for annotation",
    "illegal expression for augmented assignment",
    "cannot use '_' as a target",
    "f-string",
];

pub fn corpus(lab: &Lab) -> Result<Vec<PathBuf>> {
    lab.require(PYTHON, "-V", PYTHON)?;
    let library = cmd!(lab.sh, "{PYTHON} -c {LIBRARY}").quiet().read()?;
    let mut files = lab::files(Path::new(&library), "py", NOT_LIBRARY)?;
    files.retain(|file| lab.sh.read_file(file).is_ok());
    Ok(files)
}

pub fn run(lab: &Lab) -> Result<()> {
    let python = Language {
        name: "python",
        judge: &|| judge(lab, COUNT),
        counted: &[("function definitions", "FunctionDefinition"), ("calls", "call")],
        excuses: NOT_CHECKED,
    };
    python.compare(lab, &corpus(lab)?)
}

/// What the Python function `judge`, defined by `program`, returns or raises for each file's bytes.
pub fn ask(lab: &Lab, program: &str, files: &[PathBuf]) -> Result<Vec<Answer>> {
    lab.require(PYTHON, "-V", PYTHON)?;
    language::ask(&|| judge(lab, program), files)
}

fn judge<'a>(lab: &Lab<'a>, program: &str) -> Cmd<'a> {
    cmd!(lab.sh, "{PYTHON} -W ignore -c {program}{EACH_FILE}")
}
