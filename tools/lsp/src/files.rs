//! The files that the client has open, laid over those on the disk.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{Location, TextDocumentContentChangeEvent, Url};
use xebnf::{ColumnUnit, Document};
use xebnf_compiler::{Description, Notation, read_file};

use crate::finding::Site;
use crate::language::Language;
use crate::lines::Lines;

/// Each file is known by its [`key`].
pub(crate) struct Files {
    pub unit: ColumnUnit,
    /// The workspace's folders by their real paths, each as the client spells it.
    pub roots: BTreeMap<PathBuf, PathBuf>,
    pub open: BTreeMap<PathBuf, Open>,
}

pub(crate) struct Open {
    /// As the client spells it.
    pub url: Url,
    pub version: i32,
    pub language_id: String,
    pub content: Content,
}

pub(crate) enum Content {
    /// Of no language, or of one whose grammar has not compiled yet.
    Plain(String),
    Grammar(Notation, String),
    Parsed(Rc<Language>, Box<Document>),
}

/// One path for all the ways to name a file's folder. The file need not be saved yet, and one that is a
/// link keeps its own name, which says its language.
pub(crate) fn key(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    in_folder().unwrap_or_else(|| path.into())
}

impl Open {
    pub fn text(&self) -> &str {
        match &self.content {
            Content::Plain(text) | Content::Grammar(_, text) => text,
            Content::Parsed(_, document) => document.text(),
        }
    }

    pub fn edit(&mut self, changes: Vec<TextDocumentContentChangeEvent>, unit: ColumnUnit) {
        /// Past this many changes at once, as from "replace all", one fresh parse is quicker.
        const MOST_REPARSES: usize = 16;
        let span = |text: &str, change: &TextDocumentContentChangeEvent| {
            change.range.map_or(0..text.len(), |range| Lines::new(text, unit).span(range))
        };
        let apply = |text: &mut String| {
            changes.iter().for_each(|it| text.replace_range(span(text, it), &it.text))
        };
        match &mut self.content {
            Content::Plain(text) | Content::Grammar(_, text) => apply(text),
            Content::Parsed(language, document) if changes.len() > MOST_REPARSES => {
                let mut text = document.text().into();
                apply(&mut text);
                **document = Document::new(&language.parser, text);
            }
            // `Lines` gives only spans that are parts of the text.
            Content::Parsed(_, document) => {
                changes
                    .iter()
                    .for_each(|it| _ = document.edit(span(document.text(), it), &it.text));
            }
        }
    }
}

impl Files {
    /// The key of a file that the client names. One without a path, such as a new buffer, gets a relative
    /// one. So does a second buffer for a file that is open under another name.
    pub fn key_of(&self, url: &Url) -> PathBuf {
        if let Some((path, _)) = self.open.iter().find(|(_, open)| open.url == *url) {
            return path.clone();
        }
        Self::path_of(url)
            .filter(|path| !self.open.contains_key(path))
            .unwrap_or_else(|| url.as_str().into())
    }

    pub fn path_of(url: &Url) -> Option<PathBuf> {
        url.to_file_path().ok().filter(|_| url.scheme() == "file").map(|path| key(&path))
    }

    /// As the client would spell it.
    pub fn url(&self, path: &Path) -> Option<Url> {
        let under_root = self
            .roots
            .iter()
            .find_map(|(real, spelt)| Some(spelt.join(path.strip_prefix(real).ok()?)));
        let open = self.open.get(path).map(|open| open.url.clone());
        open.or_else(|| Url::from_file_path(under_root.as_deref().unwrap_or(path)).ok())
    }

    /// The text as an editor shows it: that of a file on the disk has no byte-order mark.
    pub fn text(&self, path: &Path) -> io::Result<Cow<'_, str>> {
        match self.open.get(path) {
            Some(open) => Ok(open.text().into()),
            None => Ok(encoding_rs::UTF_8.decode(&read_file(path)?).0.into_owned().into()),
        }
    }

    /// Reads a grammar and its bases as they stand, as far as their errors allow. Its spans count [`Self::text`].
    pub fn describe(&self, path: &Path) -> Description {
        let notation = match self.open.get(path).map(|open| &open.content) {
            Some(&Content::Grammar(notation, _)) => Some(notation),
            _ => None,
        };
        Description::partial(path, notation, None, &|file| {
            if let Some(open) = self.open.get(&key(file)) {
                return Ok(open.text().into());
            }
            // What can't be decoded is left for the compiler to report.
            let bytes = read_file(file)?;
            let (text, _, is_faulty) = encoding_rs::UTF_8.decode(&bytes);
            Ok(if is_faulty { bytes.clone() } else { text.as_bytes().into() })
        })
    }

    /// The places of `sites`, where `own` is the file at hand and has these `lines`. Each other file is
    /// read once for a run of sites in it.
    pub fn locate(&self, own: &Path, lines: &Lines<'_>, sites: &[Site]) -> Vec<Location> {
        let mut locations = Vec::new();
        for run in sites.chunk_by(|one, next| one.file == next.file) {
            let path = run[0].file.as_deref().unwrap_or(own);
            let Some(url) = self.url(path) else { continue };
            let other = (path != own).then(|| self.text(path).unwrap_or_default());
            let other = other.as_ref().map(|text| Lines::new(text, self.unit));
            let lines = other.as_ref().unwrap_or(lines);
            locations.extend(
                run.iter().map(|site| Location::new(url.clone(), lines.range(site.span.clone()))),
            );
        }
        locations
    }
}
