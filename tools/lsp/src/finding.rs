//! What is wrong with a file, in bytes.

use std::ops::Range;
use std::path::PathBuf;

use lsp_types::DiagnosticSeverity;

/// Some bytes of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    /// None for the file at hand.
    pub file: Option<PathBuf>,
    pub span: Range<usize>,
}

/// An error or a warning about a document, from a [check](crate::Language::check).
///
/// Spans count the bytes of the document's text, as those of its tree do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Finding {
    pub(crate) span: Range<usize>,
    pub(crate) severity: DiagnosticSeverity,
    pub(crate) message: String,
    pub(crate) code: Option<String>,
    pub(crate) related: Vec<(Site, String)>,
    /// Each with its title.
    pub(crate) fixes: Vec<(String, Vec<(Site, String)>)>,
}

impl From<Range<usize>> for Site {
    fn from(span: Range<usize>) -> Self {
        Self { file: None, span }
    }
}

impl Finding {
    /// An error. The message is plain text.
    pub fn error(span: Range<usize>, message: impl Into<String>) -> Self {
        let (severity, message) = (DiagnosticSeverity::ERROR, message.into());
        Self { span, severity, message, code: None, related: Vec::new(), fixes: Vec::new() }
    }

    /// A warning. The message is plain text.
    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { severity: DiagnosticSeverity::WARNING, ..Self::error(span, message) }
    }

    /// Names its sort, such as `unused`.
    pub fn code(self, code: impl Into<String>) -> Self {
        Self { code: Some(code.into()), ..self }
    }

    /// Points at another place of the document that bears on it.
    pub fn related(mut self, span: Range<usize>, message: impl Into<String>) -> Self {
        self.related.push((span.into(), message.into()));
        self
    }

    /// Offers a quick fix, which replaces each span by its text. The spans must not overlap.
    pub fn fix<T: Into<String>>(
        mut self,
        title: impl Into<String>,
        edits: impl IntoIterator<Item = (Range<usize>, T)>,
    ) -> Self {
        let edits = edits.into_iter().map(|(span, text)| (span.into(), text.into()));
        self.fixes.push((title.into(), edits.collect()));
        self
    }
}

/// The error with its notes, and its repair as a quick fix.
impl From<&xebnf::Error> for Finding {
    fn from(error: &xebnf::Error) -> Self {
        let mut finding = Self::error(error.span(), error.message());
        for note in error.notes() {
            finding.related.extend(note.span().map(|span| (span.into(), note.text().into())));
        }
        match error.edits().filter(|edits| !edits.is_empty()) {
            Some(edits) => {
                finding.fix(title(edits), edits.iter().map(|edit| (edit.span(), edit.text())))
            }
            None => finding,
        }
    }
}

fn title(edits: &[xebnf::TextEdit]) -> String {
    let written = Vec::from_iter(edits.iter().flat_map(|edit| edit.text().split_whitespace()));
    let removes = edits.iter().any(|edit| !edit.span().is_empty());
    match (&*written.join(" "), removes) {
        ("", true) if edits.iter().all(|edit| edit.text().is_empty()) => "remove this".into(),
        ("", _) => "mend the white space".into(),
        (written, true) => format!("write `{written}`"),
        (written, false) => format!("insert `{written}`"),
    }
}
