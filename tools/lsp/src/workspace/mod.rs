//! Keeps grammars, projects and documents in step with the files, and knows whose diagnostics are due.
//!
//! A change only takes note of what it outdates. [`Workspace::arrange`] does the rest, once for all the
//! changes that have come together:
//!
//! ```text
//! xebnf.toml ─▶ grammar ─ compile, on a thread ─▶ parser ─┬─▶ language ─▶ documents
//!           └─▶ queries ──────────────────────────────────┘
//! ```
//!
//! An edit of a document outdates none of these, and costs only its own reparse.

mod build;
mod projects;
mod report;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    Diagnostic, DiagnosticSeverity, DidChangeTextDocumentParams, PublishDiagnosticsParams,
    TextDocumentItem, Url,
};
use xebnf::Document;
use xebnf_compiler::Notation;

use crate::files::{Content, Files, Open, key};
use crate::grammar::Grammar;
use crate::language::{Language, Text};
use crate::service::Service;
use build::Build;
pub(crate) use build::{Built, Courier};
use projects::{Findings, Loaded};
pub(crate) use report::{Report, edit};

pub(crate) struct Workspace {
    pub files: Files,
    /// The language of every document, in a language's own server.
    fixed: Option<Rc<Language>>,
    /// By the path of `xebnf.toml`.
    projects: BTreeMap<PathBuf, Loaded>,
    /// By the grammar's path.
    builds: BTreeMap<PathBuf, Build>,
    /// For each open file of a project's language, its grammar.
    grammars: BTreeMap<PathBuf, PathBuf>,
    findings: Findings,
    courier: Courier,
    compiles: u64,
    is_arranged: bool,
    /// The files whose diagnostics are to be sent.
    due: BTreeSet<PathBuf>,
    /// An open document has had its language changed since this was last taken.
    pub is_recoloured: bool,
}

impl Workspace {
    pub fn new(files: Files, fixed: Option<Language>, courier: Courier) -> Self {
        let (projects, builds, grammars, findings, due) = Default::default();
        let fixed = fixed.map(Rc::new);
        Self {
            files,
            fixed,
            projects,
            builds,
            grammars,
            findings,
            courier,
            compiles: 0,
            is_arranged: false,
            due,
            is_recoloured: false,
        }
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        let (path, content) = (self.files.key_of(&uri), Content::Plain(text));
        self.files.open.insert(path.clone(), Open { url: uri, version, language_id, content });
        self.note_change(path);
    }

    pub fn edit(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let (path, unit) = (self.files.key_of(&text_document.uri), self.files.unit);
        let Some(open) = self.files.open.get_mut(&path) else { return };
        open.version = text_document.version;
        open.edit(content_changes, unit);
        let is_text = matches!(open.content, Content::Parsed(..));
        if is_text
            && !self.builds.values().any(|build| build.reads(&path))
            && !self.findings.contains_key(&path)
        {
            self.due.insert(path);
        } else {
            self.note_change(path);
        }
    }

    /// Gives the message that clears the file's diagnostics, under the name that the client had for it.
    pub fn close(&mut self, url: &Url) -> PublishDiagnosticsParams {
        let path = self.files.key_of(url);
        self.files.open.remove(&path);
        self.note_change(path);
        PublishDiagnosticsParams::new(url.clone(), Vec::new(), None)
    }

    /// Hears that a file has changed on the disk, which matters only if it is not open.
    pub fn saved(&mut self, url: &Url) {
        if let Some(path) = Files::path_of(url).filter(|path| !self.files.open.contains_key(path)) {
            self.builds.values_mut().for_each(|build| build.note_change(&path));
            self.is_arranged = false;
        }
    }

    fn note_change(&mut self, path: PathBuf) {
        self.builds.values_mut().for_each(|build| build.note_change(&path));
        self.due.insert(path);
        self.is_arranged = false;
    }

    pub fn finish(&mut self, built: Built) {
        let grammar = built.grammar.clone();
        let Some(build) = self.builds.get_mut(&grammar) else { return };
        let before = Vec::from_iter(build.reports.keys().cloned());
        if build.finish(&self.files, built) {
            self.due
                .extend(before.into_iter().chain(build.reports.keys().cloned()).chain([grammar]));
            self.is_arranged = false;
        }
    }

    pub fn arrange(&mut self) {
        if std::mem::replace(&mut self.is_arranged, true) {
            return;
        }
        let before = std::mem::take(&mut self.findings);
        let homes = self.read_projects();
        let Self { files, projects, builds, findings, .. } = self;
        for loaded in projects.values_mut() {
            loaded.make_languages(files, |grammar| builds.get(grammar)?.good.as_ref(), findings);
        }
        let changed = before
            .keys()
            .chain(findings.keys())
            .filter(|&file| before.get(file) != findings.get(file));
        self.due.extend(changed.cloned());
        self.assign(&homes);
        self.start_builds();
    }

    /// Gives the project's file of each open file that has one.
    fn read_projects(&mut self) -> BTreeMap<PathBuf, PathBuf> {
        let places =
            self.files.open.keys().chain(self.files.roots.keys()).filter(|_| self.fixed.is_none());
        let homes = BTreeMap::from_iter(
            places.filter_map(|it| Some((it.clone(), projects::nearest(&self.files, it)?))),
        );
        let wanted = BTreeSet::from_iter(homes.values());
        self.projects.retain(|path, _| wanted.contains(path));
        for path in wanted {
            self.projects.entry(path.clone()).or_default().read(
                &self.files,
                path,
                &mut self.findings,
            );
        }
        homes
    }

    /// Makes each open file a document of its language, a grammar or neither.
    fn assign(&mut self, homes: &BTreeMap<PathBuf, PathBuf>) {
        let before = std::mem::take(&mut self.grammars);
        for (path, open) in &mut self.files.open {
            let entry = match homes.get(path).map(|home| &self.projects[home]) {
                Some(loaded) => loaded.project.language_of(path).map(|entry| (loaded, entry)),
                // A new buffer has no path, and only the client knows its language.
                None => self.projects.values().filter(|_| path.is_relative()).find_map(|loaded| {
                    Some((
                        loaded,
                        loaded.project.languages.iter().find(|it| it.name == open.language_id)?,
                    ))
                }),
            };
            self.grammars.extend(entry.map(|(_, entry)| (path.clone(), key(&entry.grammar.path))));
            self.due.extend((before.get(path) != self.grammars.get(path)).then(|| path.clone()));
            let language = self
                .fixed
                .as_ref()
                .or_else(|| entry.and_then(|(loaded, entry)| loaded.language(&entry.name)));
            // Most JSON is no description.
            let notation =
                Notation::from_path(path).or_else(|| Notation::from_extension(&open.language_id));
            let notation = notation.filter(|&it| it != Notation::Json && entry.is_none());
            open.content = match (language, notation, &open.content) {
                (Some(new), _, Content::Parsed(old, _)) if Rc::ptr_eq(new, old) => continue,
                (None, Some(_), Content::Grammar(..)) | (None, None, Content::Plain(_)) => continue,
                (Some(new), ..) => {
                    self.is_recoloured = true;
                    Content::Parsed(new.clone(), Document::new(&new.parser, open.text()).into())
                }
                (None, Some(notation), _) => Content::Grammar(notation, open.text().into()),
                (None, None, _) => Content::Plain(open.text().into()),
            };
            self.due.insert(path.clone());
        }
    }

    /// Compiles the open grammars and those of the projects, where that is due, and forgets all others.
    fn start_builds(&mut self) {
        let open =
            self.files.open.iter().filter(|(_, open)| matches!(open.content, Content::Grammar(..)));
        let named = self.projects.values().flat_map(|loaded| &loaded.project.languages);
        let named = named.map(|language| key(&language.grammar.path)).filter(|path| path.is_file());
        let wanted = BTreeSet::from_iter(open.map(|(path, _)| path.clone()).chain(named));
        self.builds.retain(|path, build| {
            self.due.extend(build.reports.keys().filter(|_| !wanted.contains(path)).cloned());
            wanted.contains(path)
        });
        for path in wanted {
            self.compiles += 1;
            self.builds.entry(path.clone()).or_default().start(
                &self.files,
                &path,
                self.compiles,
                &self.courier,
            );
        }
    }

    /// Whether the file's own compile is still running, or that of the grammar which it waits for.
    pub fn awaits_compile(&self, path: &Path) -> bool {
        let is_plain =
            self.files.open.get(path).is_some_and(|open| matches!(open.content, Content::Plain(_)));
        let grammar = self.grammars.get(path).filter(|_| is_plain).map_or(path, |grammar| grammar);
        self.builds.get(grammar).is_some_and(|build| !build.is_done())
    }

    /// The diagnostics that are due. Those that wait for a compile stay so.
    pub fn diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let (waiting, ready) =
            std::mem::take(&mut self.due).into_iter().partition(|path| self.awaits_compile(path));
        self.due = waiting;
        let publish = |path: PathBuf| {
            let diagnostics =
                self.reports(&path).into_iter().map(|report| report.diagnostic).collect();
            let version = self.files.open.get(&path).map(|open| open.version);
            Some(PublishDiagnosticsParams::new(self.files.url(&path)?, diagnostics, version))
        };
        BTreeSet::into_iter(ready).filter_map(publish).collect()
    }

    /// All that is known to be wrong with the file as it stands.
    pub fn reports(&self, path: &Path) -> Vec<Report> {
        let found = self.findings.get(path).cloned().unwrap_or_default();
        let mut all = report::reports(&self.files, path, "xebnf", found);
        let own = self.builds.get(path);
        all.extend(
            own.filter(|own| own.is_done())
                .and_then(|own| own.reports.get(path))
                .into_iter()
                .flatten()
                .cloned(),
        );
        // A base's faults are found again by each grammar that extends it. What only that has to warn of, such as a
        // rule that it leaves unused, is no fault of a base that is checked itself.
        let mut seen = BTreeSet::from_iter(
            all.iter().map(|it| (it.diagnostic.range.start, it.diagnostic.message.clone())),
        );
        for (grammar, build) in self.builds.iter().filter(|(_, build)| build.is_done()) {
            for mut report in build.reports.get(path).into_iter().flatten().cloned() {
                let Diagnostic { range, message, severity, .. } = &mut report.diagnostic;
                let counts = own.is_none() || *severity == Some(DiagnosticSeverity::ERROR);
                if counts && seen.insert((range.start, message.clone())) {
                    *message +=
                        &format!("\nnote: in {}, which extends this file", grammar.display());
                    all.push(report);
                }
            }
        }
        match self.files.open.get(path).map(|open| &open.content) {
            Some(Content::Parsed(language, document)) => {
                all.extend(report::reports(
                    &self.files,
                    path,
                    &language.name,
                    language.findings(document.tree()),
                ));
            }
            Some(Content::Plain(_)) => {
                let waiting = self.grammars.get(path).map(|grammar| {
                    let message =
                        format!("this file is not checked until {} compiles", grammar.display());
                    crate::finding::Finding::warning(0..0, message)
                });
                all.extend(report::reports(&self.files, path, "xebnf", Vec::from_iter(waiting)));
            }
            _ => {}
        }
        all
    }

    pub fn service(&self, path: &Path) -> Option<Box<dyn Service + '_>> {
        Some(match &self.files.open.get(path)?.content {
            Content::Plain(_) => return None,
            Content::Grammar(..) => Box::new(Grammar::new(&self.files, path)?),
            Content::Parsed(language, document) => Box::new(Text { language, document }),
        })
    }
}
