//! A file that is to be rewritten, and how it was saved: its encoding, mark and line breaks stay.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::input::{self, Undecodable};
use crate::outcome::Failure;
use crate::output;

pub struct Saved {
    /// Without a byte-order mark.
    pub text: String,
    encoding: &'static Encoding,
    is_marked: bool,
    /// The first line that would not be encoded as it is saved: some encodings have two ways to
    /// write a character.
    unstable_line: Option<usize>,
}

impl Saved {
    /// `given` counts only for a file that has no mark and is not UTF-8.
    pub fn decode(bytes: &[u8], given: Option<input::Encoding>) -> Result<Self, Undecodable> {
        let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match given {
            Some(input::Encoding::Named(named)) if str::from_utf8(bytes).is_err() => (named, 0),
            _ => (UTF_8, 0),
        });
        let text = input::decode(&bytes[mark..], encoding)?;
        let mut saved = Self { text, encoding, is_marked: mark > 0, unstable_line: None };
        let again = saved.encode(&saved.text);
        let same = bytes.iter().zip(&again).take_while(|(old, new)| old == new);
        saved.unstable_line =
            (again != bytes).then(|| 1 + same.filter(|(old, _)| **old == b'\n').count());
        Ok(saved)
    }

    /// What ends its first line.
    pub fn line_break(&self) -> &'static str {
        let from_first = self.text.trim_start_matches(|c| c != '\n' && c != '\r');
        ["\r\n", "\r"].into_iter().find(|end| from_first.starts_with(end)).unwrap_or("\n")
    }

    /// Writes `text` in its place, saved in the same way.
    pub fn rewrite(&self, path: &Path, text: &str) -> Result<(), Failure> {
        if let Some(line) = self.unstable_line {
            return Err(Failure::Faulty(format!(
                "{}:{line}: a character here would be written back as other bytes of {}, so the \
                 file is left as it is; save it as UTF-8",
                input::name(path),
                self.encoding.name()
            )));
        }
        output::rewrite(path, &self.encode(text))
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.is_marked { "\u{feff}" } else { "" });
        if self.encoding == UTF_16LE {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        } else {
            self.encoding.encode(&text).0.into_owned()
        }
    }
}
