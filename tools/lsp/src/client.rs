//! What the client can do, and what the server offers it in return.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{InitializeParams, MarkupKind};
use serde_json::{Value, json};
use xebnf::ColumnUnit;
use xebnf_compiler::Notation;
use xebnf_workbench::project;

use crate::syntax::legend;

const ENCODINGS: [(&str, ColumnUnit); 3] =
    [("utf-16", ColumnUnit::Utf16), ("utf-8", ColumnUnit::Utf8), ("utf-32", ColumnUnit::Character)];

pub(crate) struct Client {
    pub roots: BTreeMap<PathBuf, PathBuf>,
    /// The first that it offers, or else the protocol's default.
    pub encoding: (&'static str, ColumnUnit),
    pub reads_markdown: bool,
    /// It takes a code action with its edit, and not only as a command.
    pub takes_fixes: bool,
    pub nests_symbols: bool,
    pub watches_files: bool,
    pub refreshes_colours: bool,
    prepares_renames: bool,
}

impl Client {
    pub fn new(params: InitializeParams) -> Self {
        #[expect(deprecated, reason = "a client without folders names its root there")]
        let InitializeParams { capabilities, workspace_folders, root_uri, .. } = params;
        let folders =
            workspace_folders.into_iter().flatten().map(|folder| folder.uri).chain(root_uri);
        let roots = folders.filter_map(|url| url.to_file_path().ok());
        let roots = roots.filter_map(|spelt| Some((spelt.canonicalize().ok()?, spelt))).collect();
        let offered = capabilities.general.and_then(|it| it.position_encodings).unwrap_or_default();
        let known = offered
            .iter()
            .find_map(|it| ENCODINGS.into_iter().find(|known| known.0 == it.as_str()));
        let (text, workspace) = (
            capabilities.text_document.unwrap_or_default(),
            capabilities.workspace.unwrap_or_default(),
        );
        let formats = text.hover.and_then(|hover| hover.content_format);
        Self {
            roots,
            encoding: known.unwrap_or(ENCODINGS[0]),
            reads_markdown: formats.is_none_or(|formats| formats.contains(&MarkupKind::Markdown)),
            takes_fixes: text.code_action.is_none_or(|it| it.code_action_literal_support.is_some()),
            nests_symbols: text
                .document_symbol
                .and_then(|it| it.hierarchical_document_symbol_support)
                == Some(true),
            watches_files: workspace
                .did_change_watched_files
                .and_then(|it| it.dynamic_registration)
                == Some(true),
            refreshes_colours: workspace.semantic_tokens.and_then(|it| it.refresh_support)
                == Some(true),
            prepares_renames: text.rename.and_then(|it| it.prepare_support) == Some(true),
        }
    }

    /// The answer to `initialize`.
    pub fn offer(&self, serves_grammars: bool) -> Value {
        let rename =
            if self.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) };
        json!({
            "serverInfo": { "name": "xebnf", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.0,
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL },
                "codeActionProvider": self.takes_fixes,
                "completionProvider": { "triggerCharacters": if serves_grammars { &["%"][..] } else { &[] } },
                "definitionProvider": true,
                "documentFormattingProvider": serves_grammars,
                "documentSymbolProvider": true,
                "foldingRangeProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": rename,
                "selectionRangeProvider": true,
                "semanticTokensProvider": { "legend": legend(), "full": true, "range": true },
            },
        })
    }
}

/// The parameters of the request to hear of changes to projects, grammars and queries on the disk.
pub(crate) fn watchers() -> Value {
    let extensions = Vec::from_iter(Notation::extensions().chain(["scm"])).join(",");
    let globs = [format!("**/{}", project::FILE_NAME), format!("**/*.{{{extensions}}}")];
    json!({ "registrations": [{
        "id": "files",
        "method": "workspace/didChangeWatchedFiles",
        "registerOptions": { "watchers": globs.map(|glob| json!({ "globPattern": glob })) },
    }] })
}
