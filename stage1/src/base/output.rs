//! Writes files so that no reader, crash or full disk ever leaves half of one.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Replaces the file at `path` in one step, or leaves it as it was. A file that already holds
/// `bytes` is not touched, so that nothing which depends on it is rebuilt.
///
/// # Errors
///
/// If the file, or a temporary one beside it, can't be written.
pub fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link stays a link, and a device or pipe stays what it is.
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old)
            if old.len() == bytes.len() as u64 && fs::read(path).is_ok_and(|b| b == bytes) =>
        {
            return Ok(());
        }
        _ => {}
    }
    let mut attempt = 0;
    let (partial, mut file) = loop {
        let partial = path.with_file_name(format!(".xebnf-{}-{attempt}.tmp", std::process::id()));
        match fs::File::create_new(&partial) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            file => break (partial, file?),
        }
    };
    let written = file
        .write_all(bytes)
        .and_then(|()| old.map_or(Ok(()), |old| file.set_permissions(old.permissions())))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&partial, path)).inspect_err(|_| {
        // The first error is the one worth reporting.
        let _ = fs::remove_file(&partial);
    })
}
