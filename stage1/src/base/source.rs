//! The files of a grammar, and places in them.
//!
//! A file's text is kept without a byte-order mark and with `\n` for each line break, so however a
//! file was saved, every pass sees the same text. [`Source::given_offset`] leads back to the text as
//! it was given, which is what users' spans count.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::limits::MAX_FILE;

const BOM: &str = "\u{feff}";
/// Characters are counted ahead for every so many bytes, so that a column in a long line is quick.
const COUNT_EVERY: usize = 1024;

xebnf_util::index_type! {
    /// One of a grammar's files.
    pub FileId(u32)
}

/// A range of bytes in one of a grammar's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    /// In a rule with parameters, the number of the instance that it was copied to, from 1.
    pub instance: u32,
}

impl Span {
    /// [`MAX_FILE`] keeps `range` within `u32`.
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32, instance: 0 }
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end, ..self }
    }
}

#[derive(Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// Whether it is in our own notation, for which fixes are written.
    pub takes_fixes: bool,
    line_starts: Vec<u32>,
    /// The characters before each multiple of [`COUNT_EVERY`].
    counts: Vec<usize>,
    /// The offset of each line break that was given as CRLF.
    crlfs: Vec<u32>,
    mark_len: usize,
}

impl Source {
    /// The number of the line that holds `offset`, from 1, and its range without the line break.
    pub fn line_at(&self, offset: u32) -> (usize, Range<usize>) {
        let number = self.line_starts.partition_point(|&start| start <= offset);
        let end = self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize - 1);
        (number, self.line_starts[number - 1] as usize..end)
    }

    /// The line of `offset`, and its column in characters, both from 1.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let characters_before = |offset: usize| {
            let rest = &self.text.as_bytes()[offset / COUNT_EVERY * COUNT_EVERY..offset];
            self.counts[offset / COUNT_EVERY] + characters(rest)
        };
        let (line, range) = self.line_at(offset);
        (
            line,
            1 + characters_before(self.boundary(offset as usize)) - characters_before(range.start),
        )
    }

    /// `offset` in the text as it was given.
    pub fn given_offset(&self, offset: u32) -> usize {
        self.mark_len
            + self.boundary(offset as usize)
            + self.crlfs.partition_point(|&crlf| crlf < offset)
    }

    /// What ends its lines as it was given.
    pub fn line_break(&self) -> &'static str {
        if self.crlfs.is_empty() { "\n" } else { "\r\n" }
    }

    /// The last place at or before `offset` where the text can be cut.
    pub fn boundary(&self, offset: usize) -> usize {
        let candidates = 0..=offset.min(self.text.len());
        candidates.rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
    /// Every path that was asked of the provider, whether or not it could be read.
    pub requested: Vec<PathBuf>,
}

impl Sources {
    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.index()]
    }

    pub fn get_mut(&mut self, file: FileId) -> &mut Source {
        &mut self.files[file.index()]
    }

    pub fn add(&mut self, path: &Path, given: &str) -> FileId {
        let unmarked = given.strip_prefix(BOM).unwrap_or(given);
        let text = unmarked.replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let counts = text.as_bytes().chunks(COUNT_EVERY).scan(0, |count, chunk| {
            *count += characters(chunk);
            Some(*count)
        });
        let crlfs = unmarked.match_indices("\r\n").enumerate();
        self.files.push(Source {
            path: path.into(),
            takes_fixes: false,
            line_starts: std::iter::once(0).chain(line_starts).collect(),
            counts: std::iter::once(0).chain(counts).collect(),
            crlfs: crlfs.map(|(earlier, (at, _))| (at - earlier) as u32).collect(),
            mark_len: given.len() - unmarked.len(),
            text: text.into(),
        });
        FileId::new(self.files.len() - 1)
    }

    /// A place for a fault of a file as a whole.
    pub fn add_unread(&mut self, path: &Path) -> Span {
        Span::new(self.add(path, ""), 0..0)
    }
}

/// How many characters begin in these bytes of UTF-8.
fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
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
