//! Images with the checksum made right, which are parsed with if they load.

#![no_main]

use xebnf::{Parser, image};
use xebnf_fuzz::{RECOVERIES, texts, try_edit, try_text};

/// The magic number, the version and the checksum. The first byte of the version picks the layout, and all pick the texts.
const HEADER: usize = 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((header, tables)) = bytes.split_at_checked(HEADER) else { return };
    let version = 1 + u16::from(header[6].wrapping_sub(1)) % image::FORMAT_VERSION;
    let Ok(parser) = Parser::from_bytes(&image::seal(version, tables)) else { return };
    for (text, recovery) in texts(&parser, &header.repeat(3)).iter().zip(RECOVERIES) {
        try_edit(&parser, try_text(&parser, text, recovery).text(), recovery).to_sexp();
    }
});
