//! Prints tables, and characters in them.

use std::io::{self, Write};

/// Prints columns as wide as their widest cells.
pub fn table(
    heads: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let heads = heads.iter().map(|&head| head.to_owned()).collect();
    let rows: Vec<Vec<String>> = std::iter::once(heads).chain(rows).collect();
    let mut widths = vec![0; rows[0].len()];
    for (width, column) in widths.iter_mut().zip(0..) {
        // One long set should not push every other row off the screen.
        *width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60);
    }
    for row in rows {
        let cells: Vec<_> =
            row.iter().zip(&widths).map(|(cell, &w)| format!("{cell:w$}")).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    Ok(())
}

/// A character as it stands in a class.
pub fn character(c: char) -> String {
    match c {
        ' ' => r"\x20".to_owned(),
        '-' | '[' | ']' | '^' => format!(r"\{c}"),
        '"' | '\'' => c.to_string(),
        _ => c.escape_debug().to_string(),
    }
}
