//! Finds, reads and decodes inputs. Their text is never normalised: the grammar decides what is
//! white space.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::{DecoderResult, UTF_8};
use walkdir::WalkDir;
use xebnf::LineIndex;

use crate::outcome::Failure;

/// The most bytes that the runtime parses into a tree.
pub const MAX_TEXT: usize = u32::MAX as usize;

#[derive(Clone, Copy)]
pub enum Encoding {
    Named(&'static encoding_rs::Encoding),
    Bytes,
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(label: &str) -> Result<Self, Self::Err> {
        if label == "bytes" {
            return Ok(Self::Bytes);
        }
        let named = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // `latin-1` is no label of the standard, though it is how most people write it.
        let found = named(label).or_else(|| named(&label.replace('-', "")));
        found
            .map(Self::Named)
            .ok_or("give `bytes`, or a label such as latin1, utf-16le or shift_jis")
    }
}

pub enum Text {
    Decoded(String),
    Bytes(Vec<u8>),
}

/// Where an input's bytes stop being text.
pub struct Undecodable {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl Undecodable {
    pub fn failure(&self, file: &str) -> Failure {
        Failure::Faulty(format!("{file}:{}:{}: {}", self.line, self.column, self.message))
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A file's name in messages.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// Reads a file or standard input, and refuses one of more than `limit` bytes.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let most = limit as u64 + 1;
    let mut bytes = Vec::new();
    let length = if is_stdin(path) {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else if path.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else {
        File::open(path).and_then(|file| match file.metadata()?.len() {
            length if length >= most => Ok(usize::MAX),
            length => {
                bytes.try_reserve_exact(length as usize)?;
                file.take(most).read_to_end(&mut bytes)
            }
        })
    };
    if length.map_err(|error| unreadable(path, &error))? > limit {
        let size = match limit.div_ceil(1 << 20) {
            mebibytes @ ..1024 => format!("{mebibytes} MiB"),
            mebibytes => format!("{} GiB", mebibytes >> 10),
        };
        return Err(Failure::Faulty(format!("`{}` is past the limit of {size}", name(path))));
    }
    Ok(bytes)
}

fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::Misuse(format!("can't read `{}`: {error}", name(path)))
}

/// Reads and decodes an input. A byte-order mark stays in the text, where it is trivia.
pub fn text(path: &Path, encoding: Option<Encoding>) -> Result<Result<Text, Undecodable>, Failure> {
    let bytes = read(path, MAX_TEXT)?;
    let marked = encoding_rs::Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let encoding = match encoding {
        Some(Encoding::Bytes) => return Ok(Ok(Text::Bytes(bytes))),
        // As in the Encoding Standard, a mark outranks a label.
        Some(Encoding::Named(named)) => marked.unwrap_or(named),
        None => marked.unwrap_or(UTF_8),
    };
    Ok(if encoding == UTF_8 {
        String::from_utf8(bytes).or_else(|error| decode(error.as_bytes(), encoding))
    } else {
        decode(&bytes, encoding)
    }
    .map(Text::Decoded))
}

pub fn decode(
    bytes: &[u8],
    encoding: &'static encoding_rs::Encoding,
) -> Result<String, Undecodable> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::new(), bytes);
    loop {
        text.reserve(rest.len() + 4);
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        let DecoderResult::Malformed(bad, after) = result else {
            if result == DecoderResult::InputEmpty {
                return Ok(text);
            }
            continue;
        };
        let byte = bytes[bytes.len() - rest.len() - usize::from(bad + after)];
        let (line, column) = LineIndex::new(&text).position(text.len());
        let message = format!(
            "the byte 0x{byte:02X} is not {} here; name the encoding with `--encoding LABEL`, \
             such as latin1, or take the file as it is with `--encoding bytes`",
            encoding.name()
        );
        return Err(Undecodable { offset: text.len(), line, column, message });
    }
}

/// The files that `inputs` stand for: a folder's in order of name, without hidden ones, and only
/// with these `extensions` if any are given. What can't be listed keeps its place as a failure.
pub fn files(inputs: &[PathBuf], extensions: &[String]) -> Vec<Result<PathBuf, Failure>> {
    let is_wanted = |path: &Path| {
        let own = path.extension().unwrap_or_default();
        let mut wanted = extensions.iter().map(|extension| extension.trim_start_matches('.'));
        extensions.is_empty() || wanted.any(|wanted| own.eq_ignore_ascii_case(wanted))
    };
    let mut files = Vec::new();
    for input in inputs {
        if is_stdin(input) || !input.is_dir() {
            files.push(Ok(input.clone()));
            continue;
        }
        let count = files.len();
        let entries = WalkDir::new(input).min_depth(1).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|e| !e.file_name().as_encoded_bytes().starts_with(b".")) {
            match entry {
                // Reading a pipe would wait for ever. A broken link is kept, to be reported.
                Ok(entry) if entry.path().metadata().is_ok_and(|target| !target.is_file()) => {}
                Ok(entry) => files.extend(is_wanted(entry.path()).then(|| Ok(entry.into_path()))),
                Err(error) => {
                    let path = error.path().unwrap_or(input).to_owned();
                    let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                    files.push(Err(unreadable(&path, &cause)));
                }
            }
        }
        if files.len() == count {
            let sort = match extensions {
                [] => "to read".into(),
                _ => format!("that fits `--extension {}`", extensions.join(",")),
            };
            files.push(Err(Failure::Misuse(format!("`{}` holds no file {sort}", name(input)))));
        }
    }
    files
}
