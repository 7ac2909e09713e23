//! Turns the command line's paths into inputs, each a column of the tables.
//!
//! A named file is an input, and so is a large file in a folder. A folder's small files are one input together:
//! parsed again and again on its own, a small file would be learnt by the branch predictor.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::{Language, generate};

const LARGE: usize = 256 * 1024;

pub(crate) struct Text {
    /// Where it came from, for messages.
    pub origin: String,
    pub content: String,
}

/// Texts that are timed together, each parsed on its own.
pub(crate) struct Input {
    pub name: String,
    pub texts: Vec<Text>,
}

impl Input {
    pub fn generated(name: &str, content: String) -> Self {
        let text = Text { origin: format!("the generated input `{name}`"), content };
        Self { name: name.to_owned(), texts: vec![text] }
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(|text| text.content.len()).sum()
    }

    pub fn contents(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| text.content.as_str())
    }
}

/// The inputs in `language` among `paths`, or generated ones if there is none.
pub(crate) fn find_or_generate(paths: &[PathBuf], language: Language) -> Result<Vec<Input>> {
    let found = find(paths, language)?;
    Ok(if found.is_empty() { generate::inputs(language) } else { found })
}

pub(crate) fn find(paths: &[PathBuf], language: Language) -> Result<Vec<Input>> {
    let mut inputs = Vec::new();
    for path in paths {
        let mut small = Vec::new();
        for file in files(path)?.iter().filter(|file| Language::of(file) == Some(language)) {
            let origin = file.display().to_string();
            let bytes = std::fs::read(file).with_context(|| format!("can't read {origin}"))?;
            match String::from_utf8(bytes) {
                Ok(content) if content.len() < LARGE => small.push(Text { origin, content }),
                Ok(content) => inputs.push(named(file, vec![Text { origin, content }])),
                Err(_) => eprintln!("left out {origin}: it is not UTF-8"),
            }
        }
        if !small.is_empty() {
            inputs.push(named(path, small));
        }
    }
    Ok(inputs)
}

fn named(path: &Path, texts: Vec<Text>) -> Input {
    Input { name: path.file_name().unwrap_or(path.as_os_str()).display().to_string(), texts }
}

/// The files of any language at or below `path`. Links below it are passed over, as they mostly repeat other files.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name() {
        let entry = entry.with_context(|| format!("can't read {}", path.display()))?;
        let is_file = if entry.depth() == 0 { path.is_file() } else { entry.file_type().is_file() };
        if is_file && Language::of(entry.path()).is_some() {
            files.push(entry.into_path());
        }
    }
    ensure!(!files.is_empty(), "no file of a known language at {}", path.display());
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::{LARGE, Language, find};

    #[test]
    fn a_folders_small_files_are_one_input() {
        let folder = tempfile::tempdir().unwrap();
        for (name, size) in [("a.json", 1), ("b.json", LARGE), ("c.json", 2), ("d.lua", 4)] {
            std::fs::write(folder.path().join(name), "1".repeat(size)).unwrap();
        }
        let inputs = find(&[folder.path().to_owned()], Language::Json).unwrap();
        assert_eq!(inputs.iter().map(|input| input.bytes()).collect::<Vec<_>>(), [LARGE, 3]);
        assert_eq!(inputs[0].name, "b.json");
    }

    #[test]
    fn a_file_of_no_known_language_is_an_error() {
        let error = find(&["Cargo.toml".into()], Language::Json).err().unwrap();
        assert_eq!(error.to_string(), "no file of a known language at Cargo.toml");
    }
}
