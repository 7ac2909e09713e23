//! Selection ranges: the token at the cursor, and each node around it.

use lsp_types::SelectionRange;
use xebnf::{Node, Tree};

use super::MOST_DEPTH;
use crate::lines::Lines;

pub(crate) fn selection(
    tree: Option<&Tree<'_>>,
    offset: usize,
    lines: &Lines<'_>,
) -> SelectionRange {
    let mut spans = Vec::new();
    if let Some(tree) = tree {
        let (before, after) = tree.leaves_at(offset);
        let leaf = after.into_iter().chain(before).find(|leaf| !leaf.text().trim().is_empty());
        let span = leaf.map_or(offset..offset, |leaf| leaf.span());
        let nodes = std::iter::successors(tree.covering_node(span.clone()), Node::parent);
        spans.extend(leaf.map(|_| span).into_iter().chain(nodes.map(|node| node.span())));
    }
    spans.retain(|span| *span != (0..lines.text.len()));
    spans.dedup();
    let whole = SelectionRange { range: lines.range(0..lines.text.len()), parent: None };
    spans.into_iter().take(MOST_DEPTH).rfold(whole, |outer, span| SelectionRange {
        range: lines.range(span),
        parent: Some(Box::new(outer)),
    })
}
