//! Faults as users get them: sorted by place, with lines and columns, and with their sources.

use std::fmt;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::draw::cut_lines;
use super::{Code, Edit, Fault, Fix, Location, Related, Severity, draw};
use crate::base::source::Sources;

/// How many diagnostics [`Diagnostics::draw`] shows.
const MAX_DRAWN: usize = 100;
/// The most characters in a line of help. Only a very long name or literal comes near it.
const MAX_HELP: usize = 400;

/// An error or a warning about a grammar.
///
/// `Display` draws it as rustc would, without colour.
#[derive(Clone)]
pub struct Diagnostic {
    fault: Fault,
    sources: Arc<Sources>,
}

impl Diagnostic {
    /// Its kind.
    pub fn code(&self) -> Code {
        self.fault.code
    }

    /// Whether it stops the grammar from compiling.
    pub fn severity(&self) -> Severity {
        self.fault.severity
    }

    /// What is wrong, in one line. The wording is for people and may change.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// The way out.
    pub fn help(&self) -> &str {
        &self.fault.help
    }

    /// The file that it points into.
    pub fn file(&self) -> &Path {
        &self.sources.get(self.fault.span().file).path
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.location().line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.location().column
    }

    /// All of the range that it points at.
    pub fn location(&self) -> Location<'_> {
        Location::of(self.fault.span(), &self.sources)
    }

    /// The other places that bear on it.
    pub fn related(&self) -> impl Iterator<Item = Related<'_>> {
        let others = self.fault.places.iter().skip(1);
        others.map(|(span, message)| Related {
            location: Location::of(*span, &self.sources),
            message,
        })
    }

    /// The ways out that a program can apply, the likeliest first. Each is whole by itself.
    pub fn fixes(&self) -> impl Iterator<Item = Fix<'_>> {
        let fixes = self.fault.fixes.iter();
        fixes.filter_map(|(title, change)| {
            Some(Fix { title, edits: vec![Edit::of(change, &self.sources)?] })
        })
    }

    /// A conflict's shortest example, as token kinds.
    pub fn example(&self) -> Option<&[String]> {
        self.fault.example.as_deref()
    }

    /// What is drawn below its source lines, but for the help. Each has a title, such as `example`.
    #[doc(hidden)]
    pub fn notes(&self) -> &[(&'static str, String)] {
        &self.fault.notes
    }

    /// Draws it with its source lines, with ANSI colours if `color` is set.
    pub fn draw(&self, color: bool) -> String {
        draw::draw(&self.fault, &self.sources, color, false)
    }

    /// Draws it as a note without its help, for what explains a decision and is no fault.
    #[doc(hidden)]
    pub fn draw_as_note(&self, color: bool) -> String {
        draw::draw(&self.fault, &self.sources, color, true)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.draw(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Fault { severity, code, message, .. }, Location { line, column, .. }) =
            (&self.fault, self.location());
        write!(f, "{}:{line}:{column}: {severity}[{code}]: {message}", self.file().display())
    }
}

impl std::error::Error for Diagnostic {}

/// All that there is to say about a grammar, in the order of its text. It derefs to a slice.
///
/// `Display` and `Debug` both draw it, so that `?` in `main` and `unwrap` read well.
///
/// ```
/// use xebnf_compiler::{Code, Notation, parser_from_text};
///
/// let diagnostics = parser_from_text("pair : key value ;", Notation::Ebnf).unwrap_err();
/// let found = Vec::from_iter(diagnostics.into_iter().map(|one| (one.code(), one.column())));
/// assert_eq!(found, [(Code::UndefinedName, 8), (Code::UndefinedName, 12)]);
/// ```
#[derive(Clone)]
pub struct Diagnostics {
    list: Vec<Diagnostic>,
    sources: Arc<Sources>,
}

impl Diagnostics {
    pub(crate) fn new(mut faults: Vec<Fault>, sources: &Arc<Sources>) -> Self {
        faults.sort_by_key(|fault| (fault.span(), fault.severity, fault.code));
        // What `%super` copies can be at fault once for each copy.
        faults.dedup_by(|a, b| (&a.places, &a.message) == (&b.places, &b.message));
        let place = |fault: Fault| Diagnostic {
            fault: Fault { help: cut_lines(&fault.help, MAX_HELP), ..fault },
            sources: sources.clone(),
        };
        Self { list: faults.into_iter().map(place).collect(), sources: sources.clone() }
    }

    /// Whether any of them is an error.
    pub fn has_errors(&self) -> bool {
        self.iter().any(|diagnostic| diagnostic.fault.is_error())
    }

    /// Every file that was read, or that was needed and could not be.
    pub fn files(&self) -> &[PathBuf] {
        &self.sources.requested
    }

    /// Draws up to 100 of them, errors before any warning is counted, and says how many are left.
    pub fn draw(&self, color: bool) -> String {
        let errors = self.iter().filter(|diagnostic| diagnostic.fault.is_error()).count();
        let mut warnings = 0..MAX_DRAWN.saturating_sub(errors);
        let shown = self.iter().filter(|d| d.fault.is_error() || warnings.next().is_some());
        let mut parts: Vec<_> = shown.take(MAX_DRAWN).map(|d| d.draw(color)).collect();
        if self.len() > parts.len() {
            parts.push(format!("… and {} more", self.len() - parts.len()));
        }
        parts.join("\n\n")
    }
}

impl Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.list
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.into_iter()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.list.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.draw(false))
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Diagnostics {}
