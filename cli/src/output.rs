//! Writes files without losing any: results beside their grammars, and the user's own files anew.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::console;
use crate::outcome::Failure;

/// Replaces the file at `path` in one step, unless it is one of the `sources` that `bytes` were
/// made from. `-` is standard output.
pub fn write(path: &Path, bytes: &[u8], sources: &[PathBuf]) -> Result<(), Failure> {
    if path.as_os_str() == "-" {
        return Ok(console::print(bytes)?);
    }
    // Opening a pipe to compare it would block, and none is a grammar to lose.
    let is_output = |source: &&PathBuf| {
        path.is_file() && source.is_file() && same_file::is_same_file(source, path).unwrap_or(false)
    };
    if let Some(source) = sources.iter().find(is_output) {
        let what = if *source == sources[0] { "its grammar" } else { "a base of its grammar" };
        let path = path.display();
        return Err(Failure::Misuse(format!("the output would overwrite {what}, `{path}`")));
    }
    xebnf_compiler::replace_file(path, bytes).map_err(|error| unwritable(path, &error))
}

/// Makes a folder for results, unless it is there.
pub fn create_folder(path: &Path) -> Result<(), Failure> {
    fs::create_dir_all(path).map_err(|error| unwritable(path, &error))
}

/// Gives an existing file new contents. It stays the same file, so it keeps its owner, its
/// permissions and its other names. A read-only one is refused. `-` is standard output.
///
/// The new contents are first saved beside it, so neither a full disk nor a crash loses them.
pub fn rewrite(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if path.as_os_str() == "-" {
        return Ok(console::print(bytes)?);
    }
    rewrite_file(path, bytes).map_err(|error| unwritable(path, &error))
}

fn rewrite_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // The system would let an administrator write it all the same.
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut file = File::options().write(true).open(path)?;
    let mut copy =
        tempfile::Builder::new().prefix(".xebnf-").tempfile_in(path.with_file_name(""))?;
    copy.write_all(bytes)?;
    copy.as_file().sync_all()?;
    let written = file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64));
    written.and_then(|()| file.sync_all()).or_else(|error| {
        let (_, copy) = copy.keep()?;
        Err(io::Error::other(format!("{error}; its new contents are in `{}`", copy.display())))
    })
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::Misuse(format!("can't write `{}`: {error}", path.display()))
}
