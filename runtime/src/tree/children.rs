//! Goes through the children of a node.

use core::hint::select_unpredictable;

use super::contents::Contents;
use super::links::Linked;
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
        let (contents, parent) = (&node.tree.contents, node.index());
        let Some(record) = node.record() else {
            return Self { token: 0, until: 0, node: parent, parent };
        };
        let child = record.first_child(parent);
        let until = child.map_or(record.end_token, |child| contents.node(child).first_token);
        Self { token: record.first_token, until, node: child.unwrap_or(parent), parent }
    }

    /// After a child of `parent`.
    pub fn after(child: Node<'_>, parent: Node<'_>) -> Self {
        let (contents, parent, token) =
            (&child.tree.contents, parent.index(), child.token_range().end);
        let node = match child.is_token() {
            true => contents.first_after_token(child.index(), parent),
            false => contents.following(child.index(), parent),
        };
        let mut cursor = Self { token, until: 0, node, parent };
        cursor.go(contents, node);
        cursor
    }

    #[inline(always)]
    fn go(&mut self, contents: &Contents, node: u32) {
        let Linked { first_token, end_token, .. } = contents.node(node);
        (self.node, self.until) = (node, if node == self.parent { end_token } else { first_token });
    }

    /// Goes on with the children of the node that is next, and then with its siblings.
    #[inline(always)]
    pub fn enter(&mut self, contents: &Contents) {
        self.go(contents, contents.successor(self.node, self.parent));
    }

    /// Goes on after the node that is next.
    #[inline(always)]
    fn pass(&mut self, contents: &Contents, node: Linked) {
        self.token = node.end_token;
        self.go(contents, contents.following(self.node, self.parent));
    }

    /// The next child as the tree stores it: a hidden node comes in place of its children.
    #[inline(always)]
    pub fn next_stored<'a>(&mut self, tree: &'a Tree<'a>) -> Option<Node<'a>> {
        if self.token < self.until {
            self.token += 1;
            return Some(Node::of_token(tree, self.token - 1));
        }
        let node = (self.node != self.parent).then(|| tree.contents.node(self.node))?;
        let child = Node::of_linked(tree, self.node, node);
        self.pass(&tree.contents, node);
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
            let node = (self.node != self.parent).then(|| tree.contents.node(self.node))?;
            let child = Node::of_linked(tree, self.node, node);
            if child.is_hidden() {
                *self = self.entered(&tree.contents);
                continue;
            }
            self.pass(&tree.contents, node);
            if is_wanted(child) {
                return Some(child);
            }
        }
    }

    #[cold]
    fn entered(mut self, contents: &Contents) -> Self {
        self.enter(contents);
        self
    }

    /// The same place, among the children of a hidden node that the cursor has entered.
    pub fn within(mut self, contents: &Contents, hidden: u32) -> Self {
        self.parent = hidden;
        self.go(contents, self.node.min(hidden));
        self
    }

    pub fn parent(self) -> u32 {
        self.parent
    }
}

impl Contents {
    /// The first node in pre-order after a token, or `top` if there is no more inside that. Only hidden
    /// nodes stand between the two.
    fn first_after_token(&self, token: u32, top: u32) -> u32 {
        let first = self.first_ending_after(token);
        if self.node(first).first_token <= token {
            return self.following(first, top);
        }
        // It is innermost, and the outermost that begins with it may have tokens before it.
        let mut node = self.node(first).outermost(first).map_or(first, |around| around.min(top));
        while let Some(child) =
            self.node(node).first_child(node).filter(|_| self.node(node).first_token <= token)
        {
            node = child;
        }
        node
    }
}

/// A place among the children of a node, for going to the first.
#[derive(Clone, Copy)]
pub(super) struct Backwards {
    /// How many of the tree's tokens and nodes come before the place, and before the parent's children.
    token: u32,
    node: u32,
    first_token: u32,
    first_node: u32,
}

impl Backwards {
    /// After the last child of the node `parent`.
    fn new(contents: &Contents, parent: u32) -> Self {
        let Linked { first_token, end_token, .. } = contents.node(parent);
        Self {
            token: end_token,
            node: parent,
            first_token,
            first_node: contents.first_inside(parent),
        }
    }

    /// Before a child of `parent`.
    pub fn before(child: Node<'_>, parent: Node<'_>) -> Self {
        let contents = &child.tree.contents;
        let node = match child.is_token() {
            true => contents.first_ending_after(child.index()),
            false => contents.first_inside(child.index()),
        };
        Self { token: child.token_range().start, node, ..Self::new(contents, parent.index()) }
    }

    /// The child before the place. A hidden node gives its own in its place.
    pub fn next<'a>(&mut self, tree: &'a Tree<'a>) -> Option<Node<'a>> {
        while self.last_node(&tree.contents).is_some_and(|node| tree.contents.is_hidden(node)) {
            self.node -= 1;
        }
        self.next_stored(tree)
    }

    /// The same as the tree stores it.
    fn next_stored<'a>(&mut self, tree: &'a Tree<'a>) -> Option<Node<'a>> {
        if let Some(node) = self.last_node(&tree.contents) {
            (self.token, self.node) =
                (tree.contents.node(node).first_token, tree.contents.first_inside(node));
            return Some(Node::of_record(tree, node));
        }
        self.token = self.token.checked_sub(1).filter(|&token| token >= self.first_token)?;
        Some(Node::of_token(tree, self.token))
    }

    /// The node that ends at the place, if one does.
    fn last_node(self, contents: &Contents) -> Option<u32> {
        let last = self.node.checked_sub(1).filter(|&last| last >= self.first_node)?;
        (contents.node(last).end_token == self.token).then_some(last)
    }

    /// Whether `child` comes before the place.
    #[inline]
    fn is_after(self, child: Node<'_>) -> bool {
        child.index() < if child.is_token() { self.token } else { self.node }
    }
}

impl Tree<'_> {
    /// The kinds of the tokens and nodes that stand side by side between two places, the last first and
    /// errors aside. A place is the numbers of tokens and nodes before it.
    pub(crate) fn kinds_backwards(
        &self,
        (first_token, first_node): (u32, u32),
        (token, node): (u32, u32),
    ) -> impl Iterator<Item = u32> {
        let mut place = Backwards { token, node, first_token, first_node };
        let all = core::iter::from_fn(move || place.next_stored(self));
        all.filter(|child| !child.is_error()).map(|child| child.kind().raw())
    }
}

/// The children of a [`Node`].
#[derive(Clone)]
pub struct Children<'a> {
    tree: &'a Tree<'a>,
    cursor: Cursor,
    /// Set up when a child is first taken from the end.
    back: Option<Backwards>,
}

impl<'a> Children<'a> {
    #[inline]
    pub(super) fn new(node: Node<'a>) -> Self {
        Self { tree: node.tree, cursor: Cursor::new(node), back: None }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        self.cursor.next(self.tree).filter(|&child| self.back.is_none_or(|it| it.is_after(child)))
    }

    fn last(mut self) -> Option<Node<'a>> {
        self.next_back()
    }
}

impl DoubleEndedIterator for Children<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        // One is left, so the last that is left has not come from the front.
        self.clone().next()?;
        let new = || Backwards::new(&self.tree.contents, self.cursor.parent);
        self.back.get_or_insert_with(new).next(self.tree)
    }
}

/// Whether a child is a token or a node is as good as random, so these two choose without a branch.
impl<'a> Node<'a> {
    /// The child that the tree stores at `position`, which its rule always has. In a tree with errors that says nothing about
    /// its place in the rule, so there is none.
    #[inline(always)]
    pub(crate) fn child_at(self, position: u8) -> Option<Self> {
        let (record, contents, parent) = (self.record()?, &self.tree.contents, self.index());
        let (mut token, mut node) =
            (record.first_token, record.first_child(parent).unwrap_or(parent));
        let is_next = |node: u32, own: Linked, token| (node < parent) & (own.first_token <= token);
        for _ in 0..position {
            let (own, after) = (contents.node(node), parent.min(node + 1));
            let sibling = contents.node(after).outermost(after);
            let past_node = (own.end_token, sibling.unwrap_or(parent));
            (token, node) =
                select_unpredictable(is_next(node, own, token), past_node, (token + 1, node));
        }
        let own = contents.node(node);
        let child = Self::of_either(
            is_next(node, own, token),
            Self::of_linked(self.tree, node, own),
            token,
        );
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
        let (record, contents) = (self.record()?, &self.tree.contents);
        let (last, token) = (self.index().saturating_sub(1), record.end_token.wrapping_sub(1));
        let own = contents.node(last);
        let is_node =
            record.first_child(self.index()).is_some() & (own.end_token == record.end_token);
        Some(Self::of_either(is_node, Self::of_linked(self.tree, last, own), token))
    }
}
