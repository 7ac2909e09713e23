//! One module a command: its arguments, whose comments are its help, and its `run`.

pub mod check;
pub mod compile;
pub mod completions;
pub mod convert;
pub mod describe;
pub mod doc;
pub mod explain;
pub mod fmt;
pub mod generate;
pub mod lsp;
pub mod module;
pub mod parse;
pub mod query;
pub mod regex;
pub mod test;
pub mod tokens;

/// A result for people or for programs.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

/// The same, or a graph for Graphviz.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum TextJsonOrDot {
    Text,
    Json,
    Dot,
}
