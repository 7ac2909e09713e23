//! Goes through the children of a node.

use core::hint::select_unpredictable;

use super::links::{Linked, following, successor};
use super::{Node, Tree};

/// A place among the children of a node.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// Tokens come from `token` up to `until`, and then `node`.
    token: u32,
    until: u32,
    /// The parent, if no other node is left.
    node: u32,
    parent: u32,
}

impl Cursor {
    /// Before the first child of `node`.
    #[inline(always)]
    pub fn new(node: Node<'_>) -> Self {
        let (nodes, parent) = (&node.tree.contents.nodes, node.index());
        let Some(record) = node.record() else {
            return Self { token: 0, until: 0, node: parent, parent };
        };
        let mut cursor = Self { token: record.first_token, until: 0, node: parent, parent };
        cursor.go(nodes, record.first_child(parent).unwrap_or(parent));
        cursor
    }

    #[inline]
    fn go(&mut self, nodes: &[Linked], node: u32) {
        let Linked { first_token, end_token, .. } = nodes[node as usize];
        (self.node, self.until) = (node, if node == self.parent { end_token } else { first_token });
    }

    /// Goes on with the children of the node that is next, and then with its siblings.
    #[inline(always)]
    pub fn enter(&mut self, nodes: &[Linked]) {
        self.go(nodes, successor(nodes, self.node, self.parent));
    }

    /// Goes on after the node that is next.
    #[inline(always)]
    fn pass(&mut self, nodes: &[Linked]) {
        self.token = nodes[self.node as usize].end_token;
        self.go(nodes, following(nodes, self.node, self.parent));
    }

    /// The next child as the tree stores it: a hidden node comes in place of its children.
    #[inline(always)]
    pub fn next_stored<'a>(&mut self, tree: &'a Tree<'a>) -> Option<Node<'a>> {
        if self.token < self.until {
            self.token += 1;
            return Some(Node::of_token(tree, self.token - 1));
        }
        let child = (self.node != self.parent).then(|| Node::of_record(tree, self.node))?;
        self.pass(&tree.contents.nodes);
        Some(child)
    }

    /// The next child. A hidden node gives its own in its place.
    #[inline(always)]
    pub fn next<'a>(&mut self, tree: &'a Tree<'a>) -> Option<Node<'a>> {
        self.find(tree, true, |_| true)
    }

    /// The next child that `is_wanted`, which without `has_tokens` is no token.
    #[inline(always)]
    pub fn find<'a>(
        &mut self,
        tree: &'a Tree<'a>,
        has_tokens: bool,
        is_wanted: impl Fn(Node<'a>) -> bool,
    ) -> Option<Node<'a>> {
        loop {
            while has_tokens && self.token < self.until {
                self.token += 1;
                let child = Node::of_token(tree, self.token - 1);
                if is_wanted(child) {
                    return Some(child);
                }
            }
            let child = (self.node != self.parent).then(|| Node::of_record(tree, self.node))?;
            if tree.contents.is_hidden(self.node) {
                *self = self.entered(&tree.contents.nodes);
                continue;
            }
            self.pass(&tree.contents.nodes);
            if is_wanted(child) {
                return Some(child);
            }
        }
    }

    #[cold]
    fn entered(mut self, nodes: &[Linked]) -> Self {
        self.enter(nodes);
        self
    }

    /// The same place, among the children of a hidden node that the cursor has entered.
    pub fn within(mut self, nodes: &[Linked], hidden: u32) -> Self {
        self.parent = hidden;
        self.go(nodes, self.node.min(hidden));
        self
    }

    pub fn parent(self) -> u32 {
        self.parent
    }
}

/// The children of a [`Node`].
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree<'a>,
    cursor: Cursor,
}

impl<'a> Children<'a> {
    #[inline]
    pub(super) fn new(node: Node<'a>) -> Self {
        Self { tree: node.tree, cursor: Cursor::new(node) }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        self.cursor.next(self.tree)
    }
}

/// Whether a child is a token or a node is as good as random, so these two choose without a branch.
impl<'a> Node<'a> {
    /// The child that the tree stores at `position`, which its rule always has. In a tree with errors that says nothing about
    /// its place in the rule, so there is none.
    #[inline(always)]
    pub(crate) fn child_at(self, position: u8) -> Option<Self> {
        let (record, nodes, parent) = (self.record()?, &self.tree.contents.nodes, self.index());
        let (mut token, mut node) =
            (record.first_token, record.first_child(parent).unwrap_or(parent));
        let is_next =
            |node: u32, token| (node < parent) & (nodes[node as usize].first_token <= token);
        for _ in 0..position {
            let after = parent.min(node + 1);
            let sibling = nodes[after as usize].outermost(after);
            let past_node = (nodes[node as usize].end_token, sibling.unwrap_or(parent));
            (token, node) =
                select_unpredictable(is_next(node, token), past_node, (token + 1, node));
        }
        let child = Self::of_either(self.tree, is_next(node, token), node, token);
        self.tree.errors().is_empty().then_some(child)
    }

    /// The same where the children up to `position` are all tokens.
    #[inline(always)]
    pub(crate) fn token_at(self, position: u8) -> Option<Self> {
        let token = self.record()?.first_token + u32::from(position);
        self.tree.errors().is_empty().then(|| Self::of_token(self.tree, token))
    }

    /// The last child that the tree stores, if its rule always has one. It may be hidden or an error.
    #[inline(always)]
    pub(crate) fn last_stored(self) -> Option<Self> {
        let (record, nodes) = (self.record()?, &self.tree.contents.nodes);
        let (last, token) = (self.index().saturating_sub(1), record.end_token.wrapping_sub(1));
        let is_node = record.first_child(self.index()).is_some()
            & (nodes[last as usize].end_token == record.end_token);
        Some(Self::of_either(self.tree, is_node, last, token))
    }
}
