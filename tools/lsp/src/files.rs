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

/// One path for all the ways to name a file, also one that is not saved yet.
pub(crate) fn key(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

impl Open {
    pub fn text(&self) -> &str {
        match &self.content {
            Content::Plain(text) | Content::Grammar(_, text) => text,
            Content::Parsed(_, document) => document.text(),
        }
    }

    pub fn edit(&mut self, change: TextDocumentContentChangeEvent, unit: ColumnUnit) {
        let whole = 0..self.text().len();
        let span = change.range.map_or(whole, |range| Lines::new(self.text(), unit).span(range));
        match &mut self.content {
            Content::Plain(text) | Content::Grammar(_, text) => {
                text.replace_range(span, &change.text)
            }
            // `Lines` gives only spans that are parts of the text.
            Content::Parsed(_, document) => _ = document.edit(span, &change.text),
        }
    }
}

impl Files {
    /// The key of a file that the client names. One without a path, such as a new buffer, gets a relative one.
    pub fn key_of(&self, url: &Url) -> PathBuf {
        let known = self.open.iter().find(|(_, open)| open.url == *url);
        known.map_or_else(
            || match url.to_file_path().ok().filter(|_| url.scheme() == "file") {
                Some(path) => key(&path),
                None => url.as_str().into(),
            },
            |(path, _)| path.clone(),
        )
    }

    pub fn url(&self, path: &Path) -> Option<Url> {
        self.open.get(path).map(|open| open.url.clone()).or_else(|| Url::from_file_path(path).ok())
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
