//! Standard output for results, standard error for diagnostics.
//!
//! Nothing here panics when a stream is closed, as `println!` would.

use std::io::{self, BufWriter, Write};
use std::sync::LazyLock;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use similar::TextDiff;

/// Drops what is written once its reader has left, so that a command still comes to its verdict.
struct Patient<W>(Option<W>);

impl<W> Patient<W> {
    fn attempt<T>(
        &mut self,
        dropped: T,
        act: impl FnOnce(&mut W) -> io::Result<T>,
    ) -> io::Result<T> {
        match self.0.as_mut().map(act) {
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => self.0 = None,
            Some(result) => return result,
            None => {}
        }
        Ok(dropped)
    }
}

impl<W: Write> Write for Patient<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len(), |out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), W::flush)
    }
}

/// Buffered standard output. Flush it, or a failed write goes unnoticed.
pub fn results() -> impl Write {
    BufWriter::with_capacity(1 << 16, Patient(Some(io::stdout())))
}

/// As [`results`], for a command that has no verdict and should end when its reader leaves.
pub fn endless_results() -> impl Write {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Writes a whole result.
pub fn print(result: impl AsRef<[u8]>) -> io::Result<()> {
    let mut out = Patient(Some(io::stdout().lock()));
    out.write_all(result.as_ref())?;
    out.flush()
}

/// Writes a unified diff as a result, in colour on a terminal.
pub fn print_difference(names: [&str; 2], old: &str, new: &str) -> io::Result<()> {
    // Past the timeout the diff is still right, but not the shortest.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    let diff = diff.unified_diff().header(names[0], names[1]).to_string();
    if AutoStream::choice(&io::stdout()) == ColorChoice::Never {
        return print(diff);
    }
    let mut out = Patient(Some(anstream::stdout().lock()));
    diff.lines().try_for_each(|line| match line.bytes().next() {
        Some(b'-') => writeln!(out, "\x1b[31m{line}\x1b[0m"),
        Some(b'+') => writeln!(out, "\x1b[32m{line}\x1b[0m"),
        _ => writeln!(out, "{line}"),
    })
}

/// Whether diagnostics have colour: on a terminal, unless `NO_COLOR` is set.
pub fn color() -> bool {
    static COLOR: LazyLock<bool> =
        LazyLock::new(|| AutoStream::choice(&io::stderr()) != ColorChoice::Never);
    *COLOR
}

/// Writes drawn diagnostics, if there are any.
pub fn report(drawn: &str) {
    if !drawn.is_empty() {
        // There is nowhere left to report a failure of this.
        let _ = anstream::stderr().write_all(format!("{drawn}\n").as_bytes());
    }
}

/// Draws an error that has no source line.
pub fn error(message: &str) -> String {
    let level = if color() { "\x1b[1;91merror\x1b[0m" } else { "error" };
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    format!("{level}: {}", message.chars().map(shown).collect::<String>())
}
