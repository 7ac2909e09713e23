//! The languages that the files `xebnf.toml` name, with their queries.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use xebnf_query::Query;
use xebnf_workbench::project::{self, Project};

use super::build::Good;
use crate::files::{Files, key};
use crate::finding::Finding;
use crate::language::Language;

const QUERIES: [&str; 3] = ["highlights.scm", "tags.scm", "locals.scm"];

/// The findings of projects and queries, by file.
pub(super) type Findings = BTreeMap<PathBuf, Vec<Finding>>;

/// One `xebnf.toml`.
#[derive(Default)]
pub(super) struct Loaded {
    /// As it last was without a mistake.
    pub project: Project,
    /// By name, the languages whose grammars have compiled.
    languages: BTreeMap<String, Made>,
}

struct Made {
    /// The number of the compile, and each query's file with its text.
    from: (u64, [Option<(PathBuf, String)>; 3]),
    language: Rc<Language>,
    findings: Findings,
}

/// The nearest project's file at or above `path`.
pub(super) fn nearest(files: &Files, path: &Path) -> Option<PathBuf> {
    let mut places = project::places(path).filter(|place| place.is_absolute());
    places.find(|place| files.open.contains_key(place) || place.is_file())
}

impl Loaded {
    /// Reads the project's file at `path` again.
    pub fn read(&mut self, files: &Files, path: &Path, findings: &mut Findings) {
        let found = findings.entry(path.into()).or_default();
        match files.text(path).map(|text| Project::read(path, &text)) {
            Err(error) => {
                found.push(Finding::error(0..0, format!("can't read this file: {error}")))
            }
            Ok(Err(mistake)) => found.push(Finding::error(mistake.span, mistake.message)),
            Ok(Ok(project)) => {
                for language in &project.languages {
                    let grammar = &language.grammar;
                    if !files.open.contains_key(&key(&grammar.path)) && !grammar.path.is_file() {
                        let message = format!("there is no file {}", grammar.path.display());
                        found.push(Finding::error(grammar.span.clone(), message));
                    }
                    if let Some(queries) = language.queries.as_ref().filter(|it| !it.path.is_dir())
                    {
                        let message = format!("there is no folder {}", queries.path.display());
                        found.push(Finding::error(queries.span.clone(), message));
                    }
                }
                self.project = project;
            }
        }
    }

    /// Makes each language anew whose grammar or queries have changed. `good` gives a grammar's last parser.
    pub fn make_languages<'g>(
        &mut self,
        files: &Files,
        good: impl Fn(&Path) -> Option<&'g Good>,
        findings: &mut Findings,
    ) {
        let mut old = std::mem::take(&mut self.languages);
        for entry in &self.project.languages {
            let Some(good) = good(&key(&entry.grammar.path)) else { continue };
            let queries = QUERIES.map(|name| {
                let path = key(&entry.queries.as_ref()?.path.join(name));
                files.text(&path).ok().map(|text| text.into_owned()).map(|text| (path, text))
            });
            let from = (good.number, queries);
            let made = old.remove(&entry.name).filter(|made| made.from == from);
            let made = made.unwrap_or_else(|| Made::new(&entry.name, good, from));
            findings.extend(made.findings.clone());
            self.languages.insert(entry.name.clone(), made);
        }
    }

    pub fn language(&self, name: &str) -> Option<&Rc<Language>> {
        self.languages.get(name).map(|made| &made.language)
    }
}

impl Made {
    /// A query with a mistake is left out.
    fn new(name: &str, good: &Good, from: (u64, [Option<(PathBuf, String)>; 3])) -> Self {
        let (mut language, mut findings) = (Language::new(name, &good.parser), Findings::new());
        [language.highlights, language.tags, language.locals] = from.1.each_ref().map(|file| {
            let (path, text) = file.as_ref()?;
            let query = Query::with_grammar(&good.parser, &good.description, text);
            let found = match &query {
                Ok(query) => query
                    .warnings()
                    .iter()
                    .map(|it| Finding::warning(it.span(), it.message()))
                    .collect(),
                Err(errors) => errors.errors().iter().map(Finding::from).collect(),
            };
            findings.insert(path.clone(), found);
            query.ok()
        });
        Self { from, language: language.into(), findings }
    }
}
