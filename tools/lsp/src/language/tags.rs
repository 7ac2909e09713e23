//! Definitions and references from `tags.scm`.

use std::collections::HashSet;
use std::ops::Range;

use lsp_types::SymbolKind;
use xebnf::Tree;
use xebnf_query::Query;

use crate::syntax::Entry;

#[derive(Default)]
pub(super) struct Tags {
    /// Each with the bytes of its `@doc`.
    pub definitions: Vec<(Entry, Option<Range<usize>>)>,
    pub references: Vec<Range<usize>>,
}

impl Tags {
    /// A name that several patterns find is what the first of them says.
    pub fn of(query: Option<&Query>, tree: &Tree<'_>) -> Self {
        let Some(Ok(matches)) = query.map(|query| query.search(tree.root()).run()) else {
            return Self::default();
        };
        let mut matches = Vec::from_iter(matches.iter());
        matches.sort_by_key(|found| found.pattern());
        let (mut tags, mut seen) = (Self::default(), HashSet::new());
        for found in matches {
            let name = found.capture("name").map(|name| name.span());
            let Some(name) = name.filter(|name| !name.is_empty() && seen.insert(name.clone()))
            else {
                continue;
            };
            let docs = found.captures().filter(|it| it.name() == "doc").map(|it| it.span());
            let doc = docs.reduce(|first, last| first.start..last.end);
            let tag = found.captures().find_map(|it| {
                Some((it.name().split_once('.')?, it.span()))
                    .filter(|it| matches!(it.0.0, "definition" | "reference"))
            });
            match tag {
                Some((("definition", sort), whole)) => {
                    let span = whole.start.min(name.start)..whole.end.max(name.end);
                    tags.definitions.push((Entry { name, kind: kind(sort), span }, doc));
                }
                Some(_) => tags.references.push(name),
                None => {}
            }
        }
        tags
    }
}

fn kind(sort: &str) -> SymbolKind {
    match sort {
        "class" | "type" => SymbolKind::CLASS,
        "constant" => SymbolKind::CONSTANT,
        "enum" => SymbolKind::ENUM,
        "field" => SymbolKind::FIELD,
        "function" | "macro" => SymbolKind::FUNCTION,
        "interface" => SymbolKind::INTERFACE,
        "key" => SymbolKind::KEY,
        "method" => SymbolKind::METHOD,
        "module" => SymbolKind::MODULE,
        "property" => SymbolKind::PROPERTY,
        "struct" => SymbolKind::STRUCT,
        _ => SymbolKind::VARIABLE,
    }
}
