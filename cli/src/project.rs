//! Finds the grammars of inputs in the nearest `xebnf.toml` above them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use xebnf::LineIndex;
use xebnf_workbench::project::{self, FILE_NAME, Project};

use crate::input::{self, Text};
use crate::outcome::Failure;

/// The projects that have been read, by their files.
#[derive(Default)]
struct Projects(BTreeMap<PathBuf, Project>);

impl Projects {
    fn grammar_of(&mut self, file: &Path) -> Result<Option<PathBuf>, Failure> {
        // A file that is a link keeps its own name, which says its language.
        let file = std::path::absolute(file).unwrap_or_default();
        let in_folder = || Some(file.parent()?.canonicalize().ok()?.join(file.file_name()?));
        let file = in_folder().unwrap_or(file);
        let Some(place) = project::places(&file).find(|place| place.is_file()) else {
            return Ok(None);
        };
        if !self.0.contains_key(&place) {
            self.0.insert(place.clone(), read(&shortened(&place))?);
        }
        Ok(self.0[&place].language_of(&file).map(|language| language.grammar.path.clone()))
    }
}

/// From the current folder, if it lies in that.
fn shortened(path: &Path) -> PathBuf {
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).into()
}

fn read(path: &Path) -> Result<Project, Failure> {
    let name = input::name(path);
    let text = match input::text(path, None)?.map_err(|fault| fault.failure(&name))? {
        Text::Decoded(text) => text,
        Text::Bytes(bytes) => String::from_utf8_lossy(&bytes).into(),
    };
    Project::read(path, &text).map_err(|mistake| {
        let (line, column) = LineIndex::new(&text).position(mistake.span.start);
        Failure::Misuse(format!("{name}:{line}:{column}: {}", mistake.message))
    })
}

fn has_none(path: &Path) -> Failure {
    let name = input::name(path);
    Failure::Misuse(format!(
        "no {FILE_NAME} names a language for `{name}`; give a GRAMMAR and then an INPUT. \
         A grammar's name ends in .{}, or `--notation` says what it is",
        Vec::from_iter(xebnf_compiler::Notation::extensions().chain(["parser"])).join(", .")
    ))
}

pub fn grammar_of(file: &Path) -> Result<PathBuf, Failure> {
    Projects::default().grammar_of(file)?.ok_or_else(|| has_none(file))
}

/// The files that `inputs` stand for, by their grammars. In a folder, those of no language are passed over.
pub fn by_grammar(
    inputs: &[PathBuf],
    extensions: &[String],
) -> Result<BTreeMap<PathBuf, Vec<PathBuf>>, Failure> {
    let (mut projects, mut all) = (Projects::default(), BTreeMap::<_, Vec<_>>::new());
    for input in inputs {
        let mut has_any = false;
        for file in input::files(std::slice::from_ref(input), extensions) {
            let file = file?;
            if let Some(grammar) = projects.grammar_of(&file)? {
                all.entry(grammar).or_default().push(file);
                has_any = true;
            }
        }
        if !has_any {
            return Err(has_none(input));
        }
    }
    Ok(all)
}
