//! Places in a grammar's files.

use std::fmt;
use std::path::Path;

use xebnf_compiler::Description;
use xebnf_compiler::internals::source::{Source, Span};

/// A range in one of a grammar's files. It prints as `file:line:column`.
#[derive(Clone, Copy)]
pub struct Place<'d> {
    span: Span,
    source: &'d Source,
}

impl<'d> Place<'d> {
    pub fn new(description: &'d Description, span: Span) -> Self {
        Self { span, source: description.sources().get(span.file) }
    }

    pub fn file(self) -> &'d Path {
        &self.source.path
    }

    /// Its line and column, from 1.
    pub fn position(self) -> (usize, usize) {
        self.source.position(self.span.start)
    }

    /// All of the file before it, with `\n` for each line break.
    pub fn before(self) -> &'d str {
        &self.source.text[..self.source.boundary(self.span.start as usize)]
    }

    /// What stands there.
    pub fn text(self) -> &'d str {
        self.source.text.get(self.span.start as usize..self.span.end as usize).unwrap_or_default()
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.position();
        write!(f, "{}:{line}:{column}", self.file().display())
    }
}
