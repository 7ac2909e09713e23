//! A tree as a list of rows, of which only those in sight are written out.
//!
//! Nothing is kept between two calls, so nothing goes stale at an edit. Each call walks the tree.

use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use xebnf::{Node, Tree, Visit};

use crate::tree::TreeHandle;

/// How much of its text a row shows.
const MOST_CHARACTERS: usize = 80;

#[derive(Clone, Copy)]
struct Row<'a> {
    node: Node<'a>,
    depth: usize,
    is_folded: bool,
}

/// The depth and the first byte of each node whose children are not listed.
type Folds = FxHashSet<(usize, usize)>;

#[wasm_bindgen]
impl TreeHandle {
    /// `count` rows from `first` on, as `Outline` in `src/workbench.ts`. `folds` are pairs of a depth and
    /// a start. `wanted` is empty, or names a row that must be in sight: by a start and an end, and
    /// then by a depth if it is that of an ancestor.
    pub fn outline(&self, first: usize, count: usize, folds: &[usize], wanted: &[usize]) -> String {
        let (tree, offsets) = (self.parsed.tree(), &self.offsets);
        let folds = folds.chunks_exact(2).map(|it| (it[0], offsets.byte(tree.text(), it[1])));
        let folds = Folds::from_iter(folds);
        let target = match *wanted {
            [start, end, ref depth @ ..] => {
                let node = selected(tree, offsets.bytes(tree.text(), start, end));
                let mut path = Vec::from_iter([node].into_iter().chain(node.ancestors()));
                path.reverse();
                path.truncate(depth.first().map_or(usize::MAX, |depth| depth.saturating_add(1)));
                path
            }
            _ => Vec::new(),
        };
        let (mut total, mut found) = (0_usize, None);
        for row in rows(tree, &folds) {
            if target.get(row.depth) == Some(&row.node) {
                found = Some(total);
            }
            total += 1;
        }
        let is_in_sight =
            |row: &usize| (first + 1..(first + count).saturating_sub(2)).contains(row);
        let centred =
            found.filter(|row| !is_in_sight(row)).map(|row| row.saturating_sub(count / 2));
        let first = centred.unwrap_or(first).min(total.saturating_sub(count.saturating_sub(2)));
        // A screenful on either side hides the wait for the next rows while the list is scrolled.
        let from = first.saturating_sub(count);
        let shown = rows(tree, &folds).skip(from).take(first - from + 2 * count);
        let shown = Value::from_iter(shown.map(|row| self.row(row)));
        json!({ "total": total, "first": first, "found": found, "from": from, "rows": shown })
            .to_string()
    }

    fn row(&self, Row { node, depth, is_folded }: Row<'_>) -> Value {
        let [start, end] = self.offsets.units(node.span());
        let is_literal = node.tree().parser().literal(node.kind()).is_some();
        let text = node.text().chars().take(MOST_CHARACTERS);
        json!({
            "kind": node.name(),
            "label": node.label(),
            "depth": depth,
            "start": start,
            "end": end,
            "text": (is_folded || node.is_token() && !is_literal).then(|| String::from_iter(text)),
            "isToken": node.is_token(),
            "isError": node.is_error(),
            "isMissing": node.is_missing(),
            "isOpen": node.children().next().map(|_| !is_folded),
        })
    }
}

/// The node around a selection. A cursor in trivia gives a token near it, since the node around it may
/// begin very far away.
fn selected<'a>(tree: &'a Tree<'a>, range: std::ops::Range<usize>) -> Node<'a> {
    let around = tree.covering_node(range.clone());
    let near = || match tree.token_ending_after(range.start) {
        Some(next) => next.previous_token().or(Some(next)),
        None => tree.root().last_token(),
    };
    let node = if range.is_empty() { around.filter(Node::is_token).or_else(near) } else { around };
    node.unwrap_or_else(|| tree.root())
}

fn rows<'a>(tree: &'a Tree<'a>, folds: &'a Folds) -> impl Iterator<Item = Row<'a>> {
    let (mut walk, mut depth) = (tree.root().walk(), 0);
    std::iter::from_fn(move || {
        loop {
            match walk.next()? {
                Visit::Token(node) => return Some(Row { node, depth, is_folded: false }),
                Visit::Enter(node) => {
                    let is_folded =
                        !folds.is_empty() && folds.contains(&(depth, node.span().start));
                    if is_folded {
                        walk.skip_children();
                    }
                    depth += 1;
                    return Some(Row { node, depth: depth - 1, is_folded });
                }
                Visit::Leave(_) => depth -= 1,
            }
        }
    })
}
