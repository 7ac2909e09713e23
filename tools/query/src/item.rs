//! What a pattern can match: a node, a token or a piece of trivia.
//!
//! A tree stores no trivia. Here a piece is a child of the smallest node that has tokens on both
//! sides of it, or else of the root.

use std::ops::Range;

use xebnf::{Kind, Node, Token, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item<'a> {
    Node(Node<'a>),
    /// A tree's text has less than 4 GiB.
    Trivia {
        kind: Kind,
        start: u32,
        end: u32,
    },
}

/// An item with one of its captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hit<'a> {
    pub item: Item<'a>,
    pub capture: u32,
}

impl<'a> Item<'a> {
    #[inline]
    pub fn of_trivia(piece: Token<'_>) -> Self {
        let Range { start, end } = piece.span();
        Self::Trivia { kind: piece.kind(), start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn node(self) -> Option<Node<'a>> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self {
            Self::Node(node) => node.kind(),
            Self::Trivia { kind, .. } => kind,
        }
    }

    #[inline]
    pub fn span(self) -> Range<usize> {
        match self {
            Self::Node(node) => node.span(),
            Self::Trivia { start, end, .. } => start as usize..end as usize,
        }
    }

    #[inline]
    pub fn text(self, tree: &'a Tree<'a>) -> &'a str {
        match self {
            Self::Node(node) => node.text(),
            Self::Trivia { .. } => tree.text().get(self.span()).unwrap_or_default(),
        }
    }
}

/// Hands the children of `parent` to `take`, with the trivia of these kinds among them. `with_leading`
/// adds the trivia before its first token, which otherwise only the root has.
pub(crate) fn children<'a>(
    parent: Node<'a>,
    trivia: &[Kind],
    with_leading: bool,
    mut take: impl FnMut(Item<'a>),
) {
    if trivia.is_empty() || parent.is_token() {
        return parent.children().for_each(|child| take(Item::Node(child)));
    }
    let (is_root, start) = (parent == parent.tree().root(), parent.span().start);
    let mut take = |item: Item<'a>| {
        if item.node().is_some() || trivia.contains(&item.kind()) {
            take(item);
        }
    };
    if is_root || with_leading {
        parent.trivia_before().map(Item::of_trivia).for_each(&mut take);
    }
    for child in parent.children() {
        if child.span().start > start {
            child.trivia_before().map(Item::of_trivia).for_each(&mut take);
        }
        take(Item::Node(child));
    }
    if is_root {
        last_trivia(parent.tree()).for_each(take);
    }
}

/// The trivia after a tree's last token, or all of it if there is no token.
fn last_trivia<'a>(tree: &'a Tree<'a>) -> impl Iterator<Item = Item<'a>> {
    let is_blank = tree.root().first_token().is_none();
    let all = is_blank.then(|| tree.leaves()).into_iter().flatten();
    all.chain(tree.root().trivia_after()).map(Item::of_trivia)
}
