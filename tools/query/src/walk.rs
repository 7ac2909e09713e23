//! Goes through the items of a tree that lie in a range, without a look at those far from it.

use std::ops::Range;

use xebnf::Node;

use crate::item::Item;
use crate::trivia::FirstBytes;

/// Hands `visit` the items of `top` in pre-order: from the last token that ends before `range`, with
/// its ancestors, to the first that starts after it. A piece of trivia follows the token before it,
/// and may be left out unless it is among the wanted `trivia`.
#[inline]
pub(crate) fn walk<'a, E>(
    top: Node<'a>,
    range: &Range<usize>,
    trivia: Option<&FirstBytes>,
    mut visit: impl FnMut(Item<'a>) -> Result<(), E>,
) -> Result<(), E> {
    let (is_root, text) = (top == top.tree().root(), top.tree().text().as_bytes());
    let gap_after = |token: Node<'a>| {
        let end = token.next_token().map_or(text.len(), |next| next.span().start);
        text.get(token.span().end..end).unwrap_or_default()
    };
    // The trivia after its last token is outside any other node.
    let last = top.last_token().filter(|_| !is_root);
    let path = path_before(top, range.start);
    let (&start, ancestors) = path.split_first().unwrap_or((&top, &[]));
    ancestors.iter().rev().try_for_each(|&node| visit(Item::Node(node)))?;

    let below_top = path.iter().take(ancestors.len());
    let later =
        below_top.flat_map(|node| std::iter::successors(node.next_sibling(), Node::next_sibling));
    for subtree in [start].into_iter().chain(later) {
        for node in subtree.descendants() {
            visit(Item::Node(node))?;
            if !node.is_token() {
                if node == top && is_root && trivia.is_some() {
                    let mut first = top.tree().leaves().take_while(|leaf| leaf.is_trivia());
                    first.try_for_each(|piece| visit(Item::of_trivia(piece)))?;
                }
            } else if node.span().start >= range.end {
                return Ok(());
            } else if trivia.is_some_and(|it| it.occur_in(gap_after(node))) && Some(node) != last {
                node.trivia_after().try_for_each(|piece| visit(Item::of_trivia(piece)))?;
            }
        }
    }
    Ok(())
}

/// The last token that ends before `offset`, and its ancestors up to `top`. It is empty unless `top`
/// has such a token.
fn path_before(top: Node<'_>, offset: usize) -> Vec<Node<'_>> {
    let next = top.tree().token_ending_after(offset.saturating_sub(1));
    let last = top.last_token().filter(|last| last.span().end < offset);
    let before = last.or_else(|| next.filter(|_| offset > 0)?.previous_token());
    let mut path = Vec::new();
    for node in std::iter::successors(before, Node::parent) {
        path.push(node);
        if node == top {
            return path;
        }
    }
    Vec::new()
}
