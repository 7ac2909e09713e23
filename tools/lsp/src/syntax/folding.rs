//! Folding: nodes and runs of comments that go over several lines.

use std::collections::BTreeMap;
use std::ops::Range;

use lsp_types::{FoldingRange, FoldingRangeKind};
use xebnf::{Node, Tree};

/// At most one begins in each line, and it is the outermost.
pub(crate) fn folds(tree: &Tree<'_>) -> Vec<FoldingRange> {
    let text = tree.text();
    let breaks = text.match_indices(['\n', '\r']).map(|(at, _)| at);
    let breaks = Vec::from_iter(breaks.filter(|&at| !text[at..].starts_with("\r\n")));
    let mut folds = BTreeMap::new();
    let mut add = |span: Range<usize>, kind| {
        let [start_line, end_line] =
            [span.start, span.end].map(|at| breaks.partition_point(|&it| it < at) as u32);
        if start_line < end_line {
            let fold = FoldingRange { start_line, end_line, kind, ..FoldingRange::default() };
            folds.entry(start_line).or_insert(fold);
        }
    };
    let nodes = tree.root().descendants().filter(|node| !node.is_error());
    nodes.filter_map(folded).for_each(|span| add(span, None));
    for run in comment_runs(tree) {
        add(run, Some(FoldingRangeKind::Comment));
    }
    folds.into_values().collect()
}

/// From a node's own first token, so that a bare list of statements is no fold, and a decorator stays in
/// sight. So does a closer that has a line of its own.
fn folded(node: Node<'_>) -> Option<Range<usize>> {
    let text = node.tree().text();
    let first = match node.is_token() {
        true => node,
        false => node.children().find(|child| child.is_token() && !child.text().is_empty())?,
    };
    // The root's own tokens belong to its items, unless they enclose all.
    let is_loose =
        node.parent().is_none() && node.children().next_back()?.first_token() != node.last_token();
    if is_loose || matches!(first.text(), "," | ";") {
        return None;
    }
    let last = std::iter::successors(node.last_token(), Node::previous_token)
        .find(|token| !token.text().trim().is_empty())?;
    let before = text[..last.span().start].trim_end_matches([' ', '\t']);
    let is_closer =
        last.parent() == Some(node) && node.tree().parser().literal(last.kind()).is_some();
    let end = match before.strip_suffix("\r\n").or(before.strip_suffix(['\n', '\r'])) {
        Some(above) if is_closer => above.len(),
        _ => last.span().start + last.text().trim_end().len(),
    };
    Some(first.span().start..end).filter(|span| !span.is_empty())
}

/// Comments that begin their lines, with no blank line between them.
fn comment_runs(tree: &Tree<'_>) -> Vec<Range<usize>> {
    let (text, mut runs) = (tree.text(), Vec::<Range<usize>>::new());
    for comment in tree.leaves().filter(xebnf::Token::is_comment) {
        let start = comment.span().start;
        let (end, before) =
            (start + comment.text().trim_end().len(), text[..start].trim_end_matches([' ', '\t']));
        let above = before.strip_suffix("\r\n").or(before.strip_suffix(['\n', '\r']));
        match (runs.last_mut(), above) {
            (Some(run), Some(above)) if above.trim_end_matches([' ', '\t']).len() == run.end => {
                run.end = end
            }
            _ if above.is_some() || before.is_empty() || text[start..end].contains('\n') => {
                runs.push(start..end)
            }
            _ => {}
        }
    }
    runs
}
