//! What the compiler has to say about a grammar, as data.

pub(crate) mod catalogue;
mod draw;
mod location;
mod report;

pub use crate::base::code::{Code, Severity};
use crate::base::source::{FileId, Span};
pub use location::{Edit, Fix, Location, Related};
pub use report::{Diagnostic, Diagnostics};

/// A fault of a grammar, as a pass finds it.
#[derive(Clone, Debug)]
pub struct Fault {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    /// The fault's own place first, then others that bear on it; each with a remark, maybe empty.
    pub places: Vec<(Span, String)>,
    /// A conflict's shortest example, as token kinds.
    pub example: Option<Vec<String>>,
    /// Lines below the source, each with its title, such as `example`.
    pub notes: Vec<(&'static str, String)>,
    /// The way out.
    pub help: String,
    /// Each with its title.
    pub fixes: Vec<(String, Change)>,
}

/// A way out that needs no thought, in our own notation.
#[derive(Clone, Debug)]
pub enum Change {
    /// Writes the second text for the first, where that stands in the span.
    Replace(Span, String, String),
    Insert(FileId, u32, String),
    /// Adds a line at the end of the file.
    Append(FileId, String),
}

impl Fault {
    pub fn new(
        code: Code,
        message: impl Into<String>,
        span: Span,
        help: impl Into<String>,
    ) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            places: vec![(span, String::new())],
            example: None,
            notes: Vec::new(),
            help: help.into(),
            fixes: Vec::new(),
        }
    }

    /// Sets the remark at the fault's own place.
    pub fn remark(mut self, remark: impl Into<String>) -> Self {
        self.places[0].1 = remark.into();
        self
    }

    /// Points at one more place.
    pub fn also(mut self, span: Span, remark: impl Into<String>) -> Self {
        self.places.push((span, remark.into()));
        self
    }

    pub fn note(mut self, title: &'static str, text: impl Into<String>) -> Self {
        self.notes.push((title, text.into()));
        self
    }

    pub fn fix(mut self, title: impl Into<String>, change: Change) -> Self {
        self.fixes.push((title.into(), change));
        self
    }

    /// Offers to add `declaration` to the fault's file.
    pub fn declare(self, declaration: &str) -> Self {
        let change = Change::Append(self.span().file, declaration.into());
        self.fix(format!("add `{declaration}`"), change)
    }

    /// Offers to write `nearest` for the `name` at the fault's own place.
    pub fn respell(self, name: &str, nearest: Option<&str>) -> Self {
        let span = self.span();
        nearest.into_iter().fold(self, |fault, nearest| {
            fault.fix(
                format!("write `{nearest}`"),
                Change::Replace(span, name.into(), nearest.into()),
            )
        })
    }

    /// The fault's own place.
    pub fn span(&self) -> Span {
        self.places.first().map(|place| place.0).unwrap_or_default()
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
