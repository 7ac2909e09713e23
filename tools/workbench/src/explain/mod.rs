//! Prints what `xebnf explain` shows, as text, JSON or DOT.

pub mod rules;
pub mod scanner;
pub mod states;
pub mod symbols;
pub mod tables;

use std::fmt::Display;
use std::io::{self, Write};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    /// For Graphviz.
    Dot,
}

pub struct Page<'o> {
    pub format: Format,
    pub out: &'o mut dyn Write,
}

impl Page<'_> {
    fn line(&mut self, line: impl Display) -> io::Result<()> {
        writeln!(self.out, "{line}")
    }

    /// A directed graph, whose nodes and edges `body` writes.
    fn graph(
        &mut self,
        name: &str,
        body: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.line(format_args!(
            "digraph {name} {{\n  rankdir=LR;\n  node [shape=box, fontname=monospace];"
        ))?;
        body(self)?;
        self.line("}")
    }

    /// `more` is further attributes, each after a comma.
    fn node(&mut self, id: impl Display, text: &str, more: &str) -> io::Result<()> {
        self.line(format_args!("  {id} [label={}{more}];", label(text)))
    }

    fn edge(&mut self, from: impl Display, to: impl Display, text: &str) -> io::Result<()> {
        let attributes =
            if text.is_empty() { String::new() } else { format!(" [label={}]", label(text)) };
        self.line(format_args!("  {from} -> {to}{attributes};"))
    }
}

/// `text` as a DOT string that shows just that, with each line that ends in `\n` flush left.
fn label(text: &str) -> String {
    let mut out = String::from('"');
    for (count, c) in text.chars().enumerate() {
        // Graphviz refuses a single string of more than 16 KiB.
        if count % 1024 == 1023 {
            out.push_str("\" + \"");
        }
        match c {
            '\n' => out.push_str("\\l"),
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            _ if c.is_control() => out.push_str(&format!("\\{}", c.escape_default())),
            _ => out.push(c),
        }
    }
    out + "\""
}
