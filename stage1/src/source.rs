//! The files of a grammar, and places in them.
//!
//! A file's text is kept decoded, without a byte-order mark and with `\n` for each line break, so
//! however a file was saved, every later pass sees the same text.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::reading;

/// The most bytes that one file may hold.
pub(crate) const MAX_FILE: usize = 16 << 20;

xebnf::index_type! {
    /// One of a grammar's files.
    pub(crate) FileId(u32)
}

/// A range of bytes in one of a grammar's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// [`MAX_FILE`] keeps `range` within `u32`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end, ..self }
    }
}

#[derive(Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    line_starts: Vec<u32>,
}

impl Source {
    /// The number of the line that holds `offset`, from 1, and its range without the line break.
    pub fn line_at(&self, offset: u32) -> (usize, Range<usize>) {
        let number = self.line_starts.partition_point(|&start| start <= offset);
        let end = self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        (number, self.line_starts[number - 1] as usize..end)
    }

    /// The last place at or before `offset` where the text can be cut.
    pub fn boundary(&self, offset: usize) -> usize {
        let candidates = 0..=offset.min(self.text.len());
        candidates.rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<Source>,
    /// Every path that was asked of the file system, whether or not it could be read.
    pub requested: Vec<PathBuf>,
}

impl Sources {
    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.index()]
    }

    pub fn add(&mut self, path: &Path, text: &str) -> FileId {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(at, _)| at as u32 + 1));
        self.files.push(Source { path: path.into(), text: text.into(), line_starts });
        FileId::new(self.files.len() - 1)
    }

    /// A place for a fault of a file as a whole.
    pub fn add_unread(&mut self, path: &Path) -> Span {
        Span::new(self.add(path, ""), 0..0)
    }

    /// Adds a file in UTF-8, or in UTF-16 with a byte-order mark.
    pub fn decode(&mut self, path: &Path, bytes: &[u8]) -> Result<FileId, Box<Fault>> {
        if bytes.len() > MAX_FILE {
            return Err(reading::file_too_large(self.add_unread(path)).into());
        }
        let (before, after) = match bytes {
            [0xff, 0xfe, units @ ..] => utf16(units, u16::from_le_bytes),
            [0xfe, 0xff, units @ ..] => utf16(units, u16::from_be_bytes),
            [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..] => {
                return Err(reading::utf16_without_mark(self.add_unread(path)).into());
            }
            _ => utf8(bytes),
        };
        let Some(after) = after else { return Ok(self.add(path, &before)) };
        let marked = before.starts_with('\u{feff}');
        let start = before.len() - before.matches("\r\n").count() - if marked { 3 } else { 0 };
        let span = Span::new(self.add(path, &format!("{before}\u{fffd}{after}")), start..start + 3);
        Err(match bytes {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => reading::not_utf16(span),
            _ => reading::not_utf8(span, bytes[before.len()]),
        }
        .into())
    }
}

/// Reads no more of a grammar's file than shows that it is too large.
///
/// # Errors
///
/// If it can't be read, or is a folder.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The text up to the first fault and, if there is one, the text after it.
type Decoded = (String, Option<String>);

fn utf8(bytes: &[u8]) -> Decoded {
    let Some(chunk) = bytes.utf8_chunks().next() else { return Decoded::default() };
    let rest = &bytes[chunk.valid().len() + chunk.invalid().len()..];
    let after = (!chunk.invalid().is_empty()).then(|| String::from_utf8_lossy(rest).into_owned());
    (chunk.valid().into(), after)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd) = bytes.as_chunks();
    let mut chars = char::decode_utf16(pairs.iter().copied().map(unit));
    let mut before = String::new();
    for c in chars.by_ref() {
        match c {
            Ok(c) => before.push(c),
            Err(_) => return (before, Some(chars.map(|c| c.unwrap_or('\u{fffd}')).collect())),
        }
    }
    (before, (!odd.is_empty()).then(String::new))
}
