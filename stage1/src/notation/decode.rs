//! Turns a file's bytes into a source.

use std::borrow::Cow;
use std::path::Path;

use crate::base::limits::MAX_FILE;
use crate::base::source::{FileId, Sources, Span};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::reading;

/// Adds a file in UTF-8, or in UTF-16 with a byte-order mark.
pub(super) fn decode(
    sources: &mut Sources,
    path: &Path,
    bytes: &[u8],
) -> Result<FileId, Box<Fault>> {
    if bytes.len() > MAX_FILE {
        return Err(reading::file_too_large(sources.add_unread(path)).into());
    }
    let (text, flaw) = match bytes {
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    if text.chars().take(2).any(|c| c == '\0') {
        return Err(reading::utf16_without_mark(sources.add_unread(path)).into());
    }
    let file = sources.add(path, &text);
    let Some(flaw) = flaw else { return Ok(file) };
    let start = sources.get(file).text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    let span = Span::new(file, start..start + char::REPLACEMENT_CHARACTER.len_utf8());
    Err(Box::new(match flaw {
        Flaw::Utf8(byte) => reading::not_utf8(span, byte),
        Flaw::Utf16 => reading::not_utf16(span),
    }))
}

/// Why a decoded text has U+FFFD in it.
enum Flaw {
    /// With the first wrong byte.
    Utf8(u8),
    Utf16,
}

fn utf8(bytes: &[u8]) -> (Cow<'_, str>, Option<Flaw>) {
    let flaw = str::from_utf8(bytes).err().map(|error| Flaw::Utf8(bytes[error.valid_up_to()]));
    (String::from_utf8_lossy(bytes), flaw)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (Cow<'_, str>, Option<Flaw>) {
    // An odd byte at the end stands as half of a surrogate pair, which is as wrong.
    let units = Vec::from_iter(bytes.chunks(2).map(|pair| pair.try_into().map_or(0xd800, unit)));
    (String::from_utf16_lossy(&units).into(), String::from_utf16(&units).err().map(|_| Flaw::Utf16))
}
