//! Answers the requests about one document, by turning positions into bytes and back.

use std::path::Path;

use lsp_server::{ErrorCode, Request};
use lsp_types::request::{self as method, Request as _};
use lsp_types::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use similar::{DiffTag, TextDiff};

use crate::client::Client;
use crate::files::Open;
use crate::finding::Site;
use crate::lines::Lines;
use crate::service::{Paragraph, Service};
use crate::syntax;
use crate::workspace::{self, Workspace};

pub(crate) type Answer = Result<Value, (ErrorCode, String)>;

/// An open document that the server knows the language of.
struct Asked<'a> {
    workspace: &'a Workspace,
    client: &'a Client,
    path: &'a Path,
    open: &'a Open,
    lines: Lines<'a>,
    service: &'a dyn Service,
}

pub(crate) fn parameters<P: DeserializeOwned>(params: &Value) -> Result<P, (ErrorCode, String)> {
    P::deserialize(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// The document that a message is about.
pub(crate) fn document(params: &Value) -> Option<Url> {
    params.pointer("/textDocument/uri")?.as_str()?.parse().ok()
}

pub(crate) fn answer(workspace: &Workspace, client: &Client, request: &Request) -> Answer {
    let path =
        document(&request.params).map(|url| workspace.files.key_of(&url)).unwrap_or_default();
    if request.method == method::CodeActionRequest::METHOD {
        return Ok(serde_json::json!(fixes(workspace, &path, parameters(&request.params)?)));
    }
    let service = workspace.service(&path);
    let asked = service.as_deref().zip(workspace.files.open.get(&path)).map(|(service, open)| {
        let lines = Lines::new(open.text(), workspace.files.unit);
        Asked { workspace, client, path: &path, open, lines, service }
    });
    let on = (asked.as_ref(), &request.params);
    match &*request.method {
        method::Completion::METHOD => run(on, Asked::completions),
        method::DocumentSymbolRequest::METHOD => run(on, Asked::outline),
        method::FoldingRangeRequest::METHOD => run(on, Asked::folds),
        method::Formatting::METHOD => run(on, Asked::format),
        method::GotoDefinition::METHOD => run(on, Asked::definitions),
        method::HoverRequest::METHOD => run(on, Asked::hover),
        method::PrepareRenameRequest::METHOD => run(on, Asked::renamable),
        method::References::METHOD => run(on, Asked::references),
        method::Rename::METHOD => run(on, Asked::rename),
        method::SelectionRangeRequest::METHOD => run(on, Asked::selections),
        method::SemanticTokensFullRequest::METHOD => {
            run(on, |asked, _: SemanticTokensParams| asked.colours(0..asked.lines.text.len()))
        }
        method::SemanticTokensRangeRequest::METHOD => {
            run(on, |asked, it: SemanticTokensRangeParams| {
                asked.colours(asked.lines.span(it.range))
            })
        }
        other => Err((ErrorCode::MethodNotFound, format!("the server does not know `{other}`"))),
    }
}

/// The answer about any other document is `null`.
fn run<'a, P: DeserializeOwned, R: Serialize>(
    (asked, params): (Option<&Asked<'a>>, &Value),
    work: impl FnOnce(&Asked<'a>, P) -> Result<R, String>,
) -> Answer {
    let params = parameters(params)?;
    let result = asked.map(|asked| work(asked, params)).transpose();
    Ok(serde_json::json!(result.map_err(|why| (ErrorCode::RequestFailed, why))?))
}

fn fixes(
    workspace: &Workspace,
    path: &Path,
    CodeActionParams { range, context, .. }: CodeActionParams,
) -> Vec<CodeAction> {
    let is_wanted =
        |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    let mut reports = workspace.reports(path);
    reports.retain(|report| {
        let own = report.diagnostic.range;
        own.start <= range.end
            && range.start <= own.end
            && context.only.as_ref().is_none_or(|only| only.iter().any(is_wanted))
    });
    let actions = reports.into_iter().flat_map(|report| {
        report.fixes.into_iter().enumerate().map(move |(index, (title, edit))| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![report.diagnostic.clone()]),
            edit: Some(edit),
            is_preferred: Some(index == 0),
            ..CodeAction::default()
        })
    });
    actions.collect()
}

impl Asked<'_> {
    fn offset(&self, at: &TextDocumentPositionParams) -> usize {
        self.lines.offset(at.position)
    }

    fn locate(&self, sites: &[Site]) -> Vec<Location> {
        self.workspace.files.locate(self.path, &self.lines, sites)
    }

    fn completions(&self, params: CompletionParams) -> Result<Vec<CompletionItem>, String> {
        let (typed, suggestions) =
            self.service.completions(self.offset(&params.text_document_position));
        let range = self.lines.range(typed);
        let item = |(label, kind): (String, _)| CompletionItem {
            kind: Some(kind),
            text_edit: Some(TextEdit::new(range, label.clone()).into()),
            label,
            ..CompletionItem::default()
        };
        // The protocol has no edit of a completion that goes over lines.
        Ok(suggestions
            .into_iter()
            .filter(|_| range.start.line == range.end.line)
            .map(item)
            .collect())
    }

    fn outline(&self, _: DocumentSymbolParams) -> Result<DocumentSymbolResponse, String> {
        Ok(match self.client.nests_symbols {
            true => syntax::nested(self.service.outline(), &self.lines).into(),
            false => syntax::flat(self.service.outline(), &self.open.url, &self.lines).into(),
        })
    }

    fn folds(&self, _: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>, String> {
        Ok(self.service.tree().map(syntax::folds))
    }

    /// An edit for each run of lines that changes, so that the cursor and the marks elsewhere stay.
    fn format(&self, _: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>, String> {
        let Some(new) = self.service.formatted() else { return Ok(None) };
        let patience = std::time::Duration::from_secs(1);
        let diff = TextDiff::configure().timeout(patience).diff_lines(self.lines.text, &new);
        let (mut edits, mut offset) = (Vec::new(), 0);
        for operation in diff.ops() {
            let (tag, old, new) = operation.as_tag_tuple();
            let end = offset + diff.old_slices()[old].iter().map(|line| line.len()).sum::<usize>();
            if tag != DiffTag::Equal {
                edits.push(TextEdit::new(
                    self.lines.range(offset..end),
                    diff.new_slices()[new].concat(),
                ));
            }
            offset = end;
        }
        Ok(Some(edits))
    }

    fn definitions(&self, params: GotoDefinitionParams) -> Result<Vec<Location>, String> {
        Ok(self
            .locate(&self.service.definitions(self.offset(&params.text_document_position_params))))
    }

    fn references(&self, params: ReferenceParams) -> Result<Vec<Location>, String> {
        let offset = self.offset(&params.text_document_position);
        let mut sites = self.service.references(offset);
        if !params.context.include_declaration {
            let definitions = self.service.definitions(offset);
            let definitions = std::collections::HashSet::<_>::from_iter(
                definitions.iter().map(|it| (&it.file, it.span.start)),
            );
            sites.retain(|site| !definitions.contains(&(&site.file, site.span.start)));
        }
        Ok(self.locate(&sites))
    }

    fn hover(&self, params: HoverParams) -> Result<Option<Hover>, String> {
        let (kind, written): (_, fn(&Paragraph) -> String) = match self.client.reads_markdown {
            true => (MarkupKind::Markdown, Paragraph::markdown),
            false => (MarkupKind::PlainText, Paragraph::plain),
        };
        Ok(self.service.hover(self.offset(&params.text_document_position_params)).map(
            |(span, shown)| {
                let value = Vec::from_iter(shown.iter().map(written)).join("\n\n");
                Hover {
                    contents: HoverContents::Markup(MarkupContent { kind, value }),
                    range: Some(self.lines.range(span)),
                }
            },
        ))
    }

    fn renamable(&self, at: TextDocumentPositionParams) -> Result<Range, String> {
        Ok(self.lines.range(self.service.renamable(self.offset(&at))?))
    }

    fn rename(
        &self,
        RenameParams { text_document_position, new_name, .. }: RenameParams,
    ) -> Result<WorkspaceEdit, String> {
        let sites = self.service.rename(self.offset(&text_document_position), &new_name)?;
        let edits = sites.into_iter().map(|site| (site, new_name.clone())).collect();
        Ok(workspace::edit(&self.workspace.files, self.path, &self.lines, edits))
    }

    fn selections(&self, params: SelectionRangeParams) -> Result<Vec<SelectionRange>, String> {
        let offsets = params.positions.into_iter().map(|position| self.lines.offset(position));
        Ok(offsets
            .map(|offset| syntax::selection(self.service.tree(), offset, &self.lines))
            .collect())
    }

    fn colours(&self, span: std::ops::Range<usize>) -> Result<SemanticTokens, String> {
        let mut coloured = self.service.colours(span.clone());
        coloured.retain(|(own, _)| own.start < span.end && span.start < own.end);
        Ok(SemanticTokens { result_id: None, data: syntax::encode(&coloured, &self.lines) })
    }
}
