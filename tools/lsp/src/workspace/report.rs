//! A finding in the protocol's terms.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, NumberOrString, TextEdit, WorkspaceEdit,
};

use crate::files::Files;
use crate::finding::{Finding, Site};
use crate::lines::Lines;

#[derive(Clone)]
pub(crate) struct Report {
    pub diagnostic: Diagnostic,
    /// Each with its title.
    pub fixes: Vec<(String, WorkspaceEdit)>,
}

/// The `findings` in the file at `path`, as its text now stands. `source` says who found them.
pub(super) fn reports(
    files: &Files,
    path: &Path,
    source: &str,
    findings: Vec<Finding>,
) -> Vec<Report> {
    if findings.is_empty() {
        return Vec::new();
    }
    let text = files.text(path).unwrap_or_default();
    let lines = Lines::new(&text, files.unit);
    let report = |Finding { span, severity, message, code, related, fixes }| {
        let related = related.into_iter().filter_map(|(site, message): (Site, String)| {
            Some(DiagnosticRelatedInformation {
                location: files.locate(path, &lines, &[site]).pop()?,
                message,
            })
        });
        let diagnostic = Diagnostic {
            range: lines.range(span),
            severity: Some(severity),
            code: code.map(NumberOrString::String),
            source: Some(source.into()),
            message,
            related_information: Some(Vec::from_iter(related)).filter(|all| !all.is_empty()),
            ..Diagnostic::default()
        };
        let fixes =
            fixes.into_iter().map(|(title, edits)| (title, edit(files, path, &lines, edits)));
        Report { diagnostic, fixes: fixes.collect() }
    };
    findings.into_iter().map(report).collect()
}

/// Replaces each site by its text. `own` is the file at hand, and has these `lines`.
pub(crate) fn edit(
    files: &Files,
    own: &Path,
    lines: &Lines<'_>,
    edits: Vec<(Site, String)>,
) -> WorkspaceEdit {
    let (sites, texts): (Vec<_>, Vec<_>) = edits.into_iter().unzip();
    let mut changes = HashMap::<_, Vec<_>>::new();
    for (location, text) in files.locate(own, lines, &sites).into_iter().zip(texts) {
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, text));
    }
    WorkspaceEdit::new(changes)
}
