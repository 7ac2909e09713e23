//! Finds the grammars in a checkout of grammars-v4, and their examples, by each folder's `desc.xml`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use walkdir::WalkDir;

use super::super::lab;

pub struct Grammar {
    /// Its folder within the checkout.
    pub name: String,
    /// The combined grammar, or the parser's.
    pub file: PathBuf,
    pub start: Option<String>,
    pub examples: Vec<PathBuf>,
    /// The examples that have an `.errors` file.
    pub faulty: Vec<PathBuf>,
}

pub fn grammars(root: &Path) -> Result<Vec<Grammar>> {
    let mut found = Vec::new();
    for description in
        lab::files(root, "xml", &["_scripts"])?.iter().filter(|it| it.ends_with("desc.xml"))
    {
        let (folder, xml) = (description.with_file_name(""), read(description));
        // A description may have several tests, each for some targets.
        let for_java = |test: &&str| {
            element(test, "targets").is_none_or(|all| all.split(';').any(|it| it == "Java"))
        };
        let test = xml.split("<test>").skip(1).find(for_java).unwrap_or_default();
        let setting = |name| element(test, name).or(element(xml.split("<test>").next()?, name));
        let Some(file) = main_file(&folder, element(&xml, "grammar-name"))? else { continue };
        let all = examples(&folder, setting("inputs").unwrap_or("examples"));
        let (faulty, examples) =
            all.into_iter().partition(|it| Path::new(&format!("{}.errors", it.display())).exists());
        let name = folder.strip_prefix(root)?.to_string_lossy().trim_end_matches('/').to_owned();
        found.push(Grammar {
            name,
            file,
            start: setting("entry-point").map(str::to_owned),
            examples,
            faulty,
        });
    }
    Ok(found)
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

fn element<'x>(xml: &'x str, name: &str) -> Option<&'x str> {
    Some(xml.rsplit_once(&format!("<{name}>"))?.1.split_once('<')?.0.trim())
}

/// The file with the given name or else the largest, of those that are no lexer and that none imports.
fn main_file(folder: &Path, name: Option<&str>) -> Result<Option<PathBuf>> {
    let mut files = lab::files(folder, "g4", &[])?;
    files.retain(|file| file.with_file_name("") == folder);
    let texts = Vec::from_iter(files.iter().map(|file| read(file)));
    let imports = texts
        .iter()
        .flat_map(|text| text.split("\nimport").skip(1))
        .filter_map(|rest| rest.split_inclusive(';').next());
    let imports = String::from_iter(imports);
    let stem = |file: &Path| file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let candidates = files
        .iter()
        .zip(&texts)
        .filter(|(_, text)| !text.lines().any(|line| line.trim().starts_with("lexer grammar")));
    let merit = |(file, text): &(&PathBuf, &String)| {
        let is_named = name
            .is_some_and(|name| [name.to_owned(), format!("{name}Parser")].contains(&stem(file)));
        (
            is_named,
            !imports.split([' ', ',', ';', '\n', '\r']).any(|it| it == stem(file)),
            text.len(),
        )
    };
    Ok(candidates.max_by_key(merit).map(|(file, _)| file.clone()))
}

/// `inputs` is a folder, or a pattern such as `examples/**/*.sql`.
fn examples(folder: &Path, inputs: &str) -> Vec<PathBuf> {
    let (start, pattern) =
        inputs.split_once('*').map_or((inputs, None), |(start, rest)| (start, Some(rest)));
    let (inside, prefix) =
        start.rsplit_once('/').filter(|_| pattern.is_some()).unwrap_or((start, ""));
    let depth = if pattern.is_some_and(|rest| !rest.starts_with('*')) { 1 } else { usize::MAX };
    let is_wanted = |name: &str| {
        let ending = pattern.and_then(|rest| rest.rsplit('*').next()).unwrap_or_default();
        name.starts_with(prefix)
            && name.ends_with(ending)
            && ![".errors", ".tree", ".ipt", ".trq"].iter().any(|it| name.ends_with(it))
    };
    let entries = WalkDir::new(folder.join(inside))
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let files = entries.filter(|entry| {
        entry.file_type().is_file() && is_wanted(&entry.file_name().to_string_lossy())
    });
    files.map(|entry| entry.into_path()).collect()
}
