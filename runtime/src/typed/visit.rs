//! The walks behind generated visitors.

use super::Flow;
use crate::image::Kind;
use crate::tree::{Node, Visit};

/// One call of a visitor that has methods for enums, which go by their numbers.
#[derive(Clone, Copy, Debug)]
pub enum Stage<'a> {
    /// The node may be a match of this enum's rule. It is if it has one of the enum's kinds.
    Enter(usize, Node<'a>),
    /// The call for the node's own kind.
    Kind(Visit<'a>),
    /// As `Enter`, after the node.
    Leave(usize, Node<'a>),
}

/// Passes over what is inside `ERROR` nodes.
pub fn walk<'a>(node: Node<'a>, mut visit: impl FnMut(Visit<'a>) -> Flow) {
    let mut walk = node.walk();
    while let Some(step) = walk.next() {
        match visit(step) {
            Flow::Stop => return,
            Flow::Skip => walk.skip_children(),
            Flow::Continue if matches!(step, Visit::Enter(node) if node.is_error()) => {
                walk.skip_children();
            }
            Flow::Continue => {}
        }
    }
}

/// `enums` takes the kind of a node's parent and the node's label.
pub fn walk_with_enums<'a>(
    node: Node<'a>,
    enums: impl Fn(Option<Kind>, Option<&str>) -> &'static [usize],
    mut visit: impl FnMut(Stage<'a>) -> Flow,
) {
    walk(node, |step| {
        let (Visit::Enter(node) | Visit::Token(node) | Visit::Leave(node)) = step;
        let enums = enums(node.parent().map(|parent| parent.kind()), node.label());
        let (before, after) = match step {
            Visit::Enter(_) => (enums, &[][..]),
            Visit::Token(_) => (enums, enums),
            Visit::Leave(_) => (&[][..], enums),
        };
        let before = before.iter().map(|&number| Stage::Enter(number, node));
        let after = after.iter().rev().map(|&number| Stage::Leave(number, node));
        let mut flow = Flow::Continue;
        for stage in before.chain([Stage::Kind(step)]).chain(after) {
            match visit(stage) {
                Flow::Stop => return Flow::Stop,
                // At a token the walk would skip the rest of the parent.
                Flow::Skip if !node.is_token() => flow = Flow::Skip,
                _ => {}
            }
        }
        flow
    });
}
