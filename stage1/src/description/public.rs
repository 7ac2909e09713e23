//! The description as users hold it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xebnf::image::quoted;

use super::{Term, json};
use crate::diagnostic::{Diagnostics, Fault};
use crate::notation::{Loader, Notation};
use crate::source::Sources;

/// A grammar whose syntax is right, free of any notation: nested arrays of strings.
///
/// It is what [`compile`](crate::compile) takes. Whatever it extends is already part of it.
#[derive(Clone)]
pub struct Description {
    pub(crate) root: Term,
    /// About how the text was written, which the terms no longer show.
    pub(crate) warnings: Vec<Fault>,
    /// What a reader had to guess.
    pub(crate) guesses: Vec<Fault>,
    pub(crate) sources: Arc<Sources>,
}

impl Description {
    /// Reads a file in the notation that its extension names.
    ///
    /// # Errors
    ///
    /// If it or a file that it extends can't be read, is of no known notation, has wrong syntax or
    /// is past a limit. Names and conflicts are left to [`compile`](crate::compile).
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Diagnostics> {
        Loader::default().file(path.as_ref(), None)
    }

    /// Reads a file with `parser` in place of the snapshots, as the bootstrap must.
    #[doc(hidden)]
    pub fn from_file_with(path: &Path, parser: &xebnf::Parser) -> Result<Self, Diagnostics> {
        Loader::with_parser(parser).file(path, None)
    }

    /// Reads the file at `path` in `notation`, and gets the bytes of that file and of its bases
    /// from `provider`.
    #[doc(hidden)]
    pub fn from_provider(
        path: &Path,
        notation: Notation,
        provider: &dyn Fn(&Path) -> std::io::Result<Vec<u8>>,
    ) -> Result<Self, Diagnostics> {
        Loader::with_provider(provider).file(path, Some(notation))
    }

    /// Reads a text. Paths after `%extends` are relative to the current folder.
    ///
    /// # Errors
    ///
    /// As [`from_file`](Self::from_file).
    pub fn from_text(text: &str, notation: Notation) -> Result<Self, Diagnostics> {
        Self::from_bytes(text.as_bytes(), notation, "<grammar>")
    }

    /// Reads UTF-8, or UTF-16 with a byte-order mark, as if it were the file at `path`.
    ///
    /// Diagnostics name that path, and paths after `%extends` are relative to it.
    ///
    /// # Errors
    ///
    /// As [`from_file`](Self::from_file).
    pub fn from_bytes(
        bytes: &[u8],
        notation: Notation,
        path: impl AsRef<Path>,
    ) -> Result<Self, Diagnostics> {
        Loader::default().bytes(bytes, notation, path.as_ref())
    }

    /// Reads what [`to_json`](Self::to_json) prints.
    ///
    /// # Errors
    ///
    /// If it is not JSON in the form of a description, or is past a limit.
    pub fn from_json(json: &str) -> Result<Self, Diagnostics> {
        Self::from_text(json, Notation::Json)
    }

    /// Puts a description together from rules and declarations.
    ///
    /// ```
    /// use xebnf_compiler::{Description, Options, Part, compile};
    ///
    /// let colours = Part::list("Alt", ["red", "green"].map(Part::literal));
    /// let description = Description::from_parts([Part::rule("colour", colours)])?;
    /// let parser = compile(&description, &Options::new())?.into_parser();
    /// assert_eq!(parser.parse("green").to_sexp(), r#"(colour "green")"#);
    /// # Ok::<(), xebnf_compiler::Diagnostics>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`from_json`](Self::from_json). Diagnostics point into the parts as JSON, an item a line.
    pub fn from_parts(items: impl IntoIterator<Item = Part>) -> Result<Self, Diagnostics> {
        Self::from_json(&Part::joined("Parser", items, ",\n ").json)
    }

    /// Prints it as JSON, laid out so that a small change is a small diff.
    pub fn to_json(&self) -> String {
        json::print(&self.root)
    }

    /// What reading it gave cause to warn of. [`compile`](crate::compile) reports these too.
    pub fn warnings(&self) -> Diagnostics {
        Diagnostics::new(self.warnings.clone(), &self.sources)
    }

    /// What its notation left open, and how that was read.
    #[doc(hidden)]
    pub fn guesses(&self) -> Diagnostics {
        Diagnostics::new(self.guesses.clone(), &self.sources)
    }

    /// Every file that was read for it.
    pub fn files(&self) -> &[PathBuf] {
        &self.sources.requested
    }
}

impl fmt::Debug for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_json().trim_end())
    }
}

/// A piece of a description, for [`Description::from_parts`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    // As text it gives diagnostics something to point into, and no depth to recurse on.
    json: String,
}

impl Part {
    /// A bare string, such as a bound of `Count`.
    pub fn text(text: &str) -> Self {
        Self { json: quoted(text) }
    }

    /// An array: `head`, such as `Seq`, and then `parts`.
    pub fn list(head: &str, parts: impl IntoIterator<Item = Part>) -> Self {
        Self::joined(head, parts, ", ")
    }

    /// The name of a rule or token.
    pub fn name(name: &str) -> Self {
        Self::list("Id", [Self::text(name)])
    }

    /// A literal token.
    pub fn literal(text: &str) -> Self {
        Self::list("Lit", [Self::text(text)])
    }

    /// A rule.
    pub fn rule(name: &str, body: Part) -> Self {
        Self::list("Rule", [Self::name(name), body])
    }

    /// A token whose pattern is a regex.
    pub fn token(name: &str, regex: &str) -> Self {
        Self::list("Token", [Self::name(name), Self::list("Regex", [Self::text(regex)])])
    }

    fn joined(head: &str, parts: impl IntoIterator<Item = Part>, separator: &str) -> Self {
        let mut json = format!("[{}", quoted(head));
        for part in parts {
            json.extend([separator, &part.json]);
        }
        Self { json: json + "]" }
    }
}
