//! Works out, once a tree, the label of each child, for those who ask a child and not its parent.
//! A document's tree labels only the child's siblings, until that has cost as much.

use super::children::Cursor;
use super::{Node, Tree};
use crate::base::platform::prelude::*;
use crate::image::{LabelId, NodeRole};
use crate::labelling::Labeller;

const NONE: u16 = u16::MAX;

#[derive(Clone)]
pub(super) struct Labels {
    of_tokens: Vec<u16>,
    of_nodes: Vec<u16>,
}

impl Labels {
    #[inline]
    fn of(&self, child: Node<'_>) -> Option<LabelId> {
        let all = if child.is_token() { &self.of_tokens } else { &self.of_nodes };
        Some(all[child.index() as usize]).filter(|&label| label != NONE).map(LabelId)
    }
}

/// Labels the children of one node after another.
#[derive(Default)]
struct Family<'a> {
    labeller: Labeller,
    children: Vec<Node<'a>>,
    kinds: Vec<u32>,
}

impl<'a> Family<'a> {
    /// The children that the tree stores for `parent`, errors aside, with the labels of its own pattern.
    #[inline]
    fn of(&mut self, parent: Node<'a>) -> impl Iterator<Item = (Node<'a>, Option<LabelId>)> {
        let (tree, mut cursor) = (parent.tree, Cursor::new(parent));
        self.children.clear();
        self.kinds.clear();
        while let Some(child) = cursor.next_stored(tree) {
            if !child.is_error() {
                self.children.push(child);
                self.kinds.push(child.kind().raw());
            }
        }
        let (program, kind) = (tree.program(), tree.contents.node(parent.index()).kind);
        let own = self.labeller.label((&program.image, &program.patterns), kind, &self.kinds);
        self.children.iter().enumerate().map(|(at, &child)| (child, own.get(at).copied().flatten()))
    }
}

impl Tree<'_> {
    #[inline]
    pub(super) fn label(&self, child: Node<'_>) -> Option<LabelId> {
        match self.contents.indices.get().and_then(|indices| indices.labels.get()) {
            Some(labels) => labels.of(child),
            None if self.program().image.labels.is_empty() => None,
            None => self.label_without_index(child),
        }
    }

    fn label_without_index(&self, child: Node<'_>) -> Option<LabelId> {
        let labels = &self.contents.indices().labels;
        self.search_label(child)
            .unwrap_or_else(|| labels.get_or_init(|| self.work_out_labels()).of(child))
    }

    /// The label of `child`, from its siblings alone, while that is cheaper than labelling the whole tree.
    fn search_label<'a>(&'a self, mut child: Node<'a>) -> Option<Option<LabelId>> {
        let (contents, mut family) = (&self.contents, Family::default());
        while contents.may_search(1) {
            let Some(parent) = contents.stored_parent(child).filter(|_| !child.is_error()) else {
                return Some(None);
            };
            let info = &self.program().image.nodes[contents.node(parent).kind.index()];
            let (parent, mut label) = (Node::of_record(self, parent), None);
            if !info.labelling.is_empty() {
                label = family.of(parent).find(|own| own.0 == child).and_then(|own| own.1);
                contents.may_search(family.children.len());
            }
            if label.is_some() || info.role != NodeRole::Hidden {
                return Some(label);
            }
            child = parent;
        }
        None
    }

    /// Goes from the root down, so that a hidden node has its label before it hands that on.
    fn work_out_labels(&self) -> Labels {
        let (image, contents) = (&self.program().image, &self.contents);
        let mut labels = Labels {
            of_tokens: vec![NONE; contents.token_count() as usize],
            of_nodes: vec![NONE; contents.node_count() as usize],
        };
        let mut family = Family::default();
        for parent in (0..contents.node_count()).rev() {
            let info = &image.nodes[contents.node(parent).kind.index()];
            let inherited =
                if info.role == NodeRole::Hidden { labels.of_nodes[parent as usize] } else { NONE };
            if info.labelling.is_empty() && inherited == NONE {
                continue;
            }
            for (child, own) in family.of(Node::of_record(self, parent)) {
                let all =
                    if child.is_token() { &mut labels.of_tokens } else { &mut labels.of_nodes };
                all[child.index() as usize] = own.map_or(inherited, |label| label.0);
            }
        }
        labels
    }
}
