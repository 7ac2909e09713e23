//! The outline of a file, in the protocol's two forms.

use std::cmp::Reverse;
use std::ops::Range;

use lsp_types::{DocumentSymbol, Location, SymbolInformation, SymbolKind, Url};

use super::MOST_DEPTH;
use crate::lines::Lines;

/// A definition.
pub(crate) struct Entry {
    pub name: Range<usize>,
    pub kind: SymbolKind,
    /// All of it, with the name.
    pub span: Range<usize>,
}

/// The entries in order, each with the index of the one that it lies in.
fn arranged(mut entries: Vec<Entry>, text: &str) -> Vec<(Entry, Option<usize>)> {
    entries.retain(|entry| !text[entry.name.clone()].trim().is_empty());
    entries.sort_by_key(|entry| (entry.span.start, Reverse(entry.span.end)));
    let (mut all, mut open) = (Vec::<(Entry, _)>::new(), Vec::<usize>::new());
    for entry in entries {
        let holds = |outer: &Entry| entry.span.end <= outer.span.end && entry.span != outer.span;
        while open.pop_if(|outer| !holds(&all[*outer].0)).is_some() {}
        all.push((entry, open.last().copied()));
        if open.len() < MOST_DEPTH {
            open.push(all.len() - 1);
        }
    }
    all
}

#[expect(deprecated, reason = "the protocol's type has this field")]
pub(crate) fn nested(entries: Vec<Entry>, lines: &Lines<'_>) -> Vec<DocumentSymbol> {
    let all = arranged(entries, lines.text);
    // From the last to the first, so that each has all its children when it is made.
    let (mut children, mut top) = (vec![Vec::new(); all.len()], Vec::new());
    for (entry, parent) in all.into_iter().rev() {
        let own = children.pop().filter(|own| !own.is_empty());
        parent.map_or(&mut top, |parent| &mut children[parent]).push(DocumentSymbol {
            name: lines.text[entry.name.clone()].into(),
            kind: entry.kind,
            range: lines.range(entry.span),
            selection_range: lines.range(entry.name),
            children: own.map(|own| own.into_iter().rev().collect()),
            detail: None,
            tags: None,
            deprecated: None,
        });
    }
    top.reverse();
    top
}

#[expect(deprecated, reason = "the protocol's type has this field")]
pub(crate) fn flat(entries: Vec<Entry>, url: &Url, lines: &Lines<'_>) -> Vec<SymbolInformation> {
    let all = arranged(entries, lines.text);
    let name = |entry: &Entry| lines.text[entry.name.clone()].to_owned();
    let symbol = |(entry, parent): &(Entry, Option<usize>)| SymbolInformation {
        name: name(entry),
        kind: entry.kind,
        location: Location::new(url.clone(), lines.range(entry.span.clone())),
        container_name: parent.map(|parent| name(&all[parent].0)),
        tags: None,
        deprecated: None,
    };
    all.iter().map(symbol).collect()
}
