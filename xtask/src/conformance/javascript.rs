//! acorn, on the files of npm's own installation and on changed copies of them.

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::{Cmd, cmd};

use super::lab::{self, Lab};
use super::language::{self, Language};

const ACORN: &str = "/usr/share/nodejs/acorn";

/// A file is right if it is a script or a module. The complaint is that of the reading that got further.
const JUDGE: &str = r#"
const [acorn, ...paths] = process.argv.slice(1);
const count = (node, counts) => {
    if (node?.type === "CallExpression") counts[0]++;
    if (/Function/.test(node?.type)) counts[1]++;
    if (/(?<!Block|Empty)Statement$/.test(node?.type)) counts[2]++;
    if (node && typeof node === "object") Object.values(node).forEach((child) => count(child, counts));
    return counts;
};
for (const path of paths) {
    const text = require("fs").readFileSync(path, "utf8");
    const [best] = ["script", "module"].map((sourceType) => {
        const options = { ecmaVersion: 2022, sourceType, allowHashBang: true, allowReturnOutsideFunction: true };
        try {
            return [Infinity, `[${count(require(acorn).parse(text, options), [0, 0, 0]).join(", ")}]`];
        } catch (error) {
            const before = text.slice(0, error.pos).slice(-200);
            const [after] = before.match(/\b(await|yield)\b(?=.*\s*$)|\b(super|let|async function)(?=\s*$)/) ?? [];
            return [error.raisedAt, `! ${JSON.stringify(error.message)} after ${after}`];
        }
    }).sort((one, other) => other[0] - one[0] || 0);
    console.log(best[1]);
}"#;

const COUNTED: &[(&str, &str)] = &[
    ("calls", "Call"),
    ("functions", "function function_expression Arrow Method ClassMethod"),
    (
        "statements",
        "Labeled ExpressionStatement If While Do For ForIn ForOf Switch Try With Return Throw Break Continue Debugger",
    ),
];

const NOT_CHECKED: &[&str] = &[
    "is reserved",
    "after await",
    "after yield",
    "after super",
    "after let",
    "Assigning to rvalue",
    "Unexpected keyword 'default'",
    "after async function",
    "'await'",
    "'super'",
    "super()",
    "new.target",
    "Unsyntactic",
    "lexically bound name",
    "has already been declared",
    "is not defined",
    "Duplicate",
    "Argument name clash",
    "in strict mode",
    "Invalid regular expression",
    "must be declared in an enclosing class",
    "Parenthesized pattern",
    "Complex binding patterns require",
    "getter should",
    "setter should",
    "Constructor can't",
    "cannot be mixed",
];

fn judge<'a>(lab: &Lab<'a>) -> Cmd<'a> {
    cmd!(lab.sh, "node --eval {JUDGE} {ACORN}")
}

/// Those of npm's files that acorn accepts.
pub fn corpus(lab: &Lab) -> Result<Vec<PathBuf>> {
    lab.require("npm", "--version", "npm")?;
    lab::installed(ACORN, "node-acorn")?;
    let folder = Path::new(&cmd!(lab.sh, "npm root --global").quiet().read()?).join("npm");
    let files = ["js", "cjs", "mjs"].map(|extension| lab::files(&folder, extension, &[]));
    let files = files.into_iter().collect::<Result<Vec<_>>>()?.concat();
    let answers = language::ask(&|| judge(lab), &files)?;
    Ok(files
        .into_iter()
        .zip(answers)
        .filter_map(|(file, answer)| answer.is_ok().then_some(file))
        .collect())
}

pub fn run(lab: &Lab) -> Result<()> {
    let javascript = Language {
        name: "javascript",
        judge: &|| judge(lab),
        counted: COUNTED,
        excuses: NOT_CHECKED,
    };
    javascript.compare(lab, &corpus(lab)?)
}
