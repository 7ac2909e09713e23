//! Turns a file's bytes into a source.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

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
    let encoding = Encoding::for_bom(bytes).map_or(UTF_8, |(marked, _)| marked);
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if text.chars().take(2).any(|c| c == '\0') {
        return Err(reading::utf16_without_mark(sources.add_unread(path)).into());
    }
    let file = sources.add(path, &text);
    let Some(start) =
        sources.get(file).text.find(char::REPLACEMENT_CHARACTER).filter(|_| is_malformed)
    else {
        return Ok(file);
    };
    let span = Span::new(file, start..start + char::REPLACEMENT_CHARACTER.len_utf8());
    Err(Box::new(match encoding == UTF_8 {
        true => reading::not_utf8(span, bytes[Encoding::utf8_valid_up_to(bytes)]),
        false => reading::not_utf16(span),
    }))
}
