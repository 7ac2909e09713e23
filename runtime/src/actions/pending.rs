//! The nodes that wait for their parent, in a reduction.
//!
//! A node's children are the pending nodes that began since it did, and the tokens between those.
//! The tokens stay where the engine left them, so one that no action asks for costs nothing.
//!
//! ```text
//! tokens    [ 1 , [ 2 ] , { } ]        The outer array ends. Its children are
//! pending         └───┘   └─┘          `[`, `1`, `,`, a node, `,`, a node and `]`.
//! ```
//!
//! A hidden node that is *passed on* leaves its children in place. It waits after them, as if it
//! were empty, since their labels depend on it.

use super::{Batch, Match};
use crate::base::platform::prelude::*;
use crate::engine::{Kept, Record};
use crate::image::LabelId;
use crate::labelling::Labeller;

#[derive(Default)]
pub(super) struct Pending {
    /// Their tokens and their first nodes rise.
    pub nodes: Vec<Record>,
    /// Those that were passed on: the index of each, and the node as the engine made it.
    passed: Vec<(usize, Record)>,
    /// By position, the labels of the children that were last labelled.
    pub labels: Vec<Option<LabelId>>,
    labeller: Labeller,
    /// Room for the kinds of the children that are being labelled.
    kinds: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Child {
    Token(usize),
    /// An index of the pending nodes.
    Node(usize),
}

/// A place among the children of a node.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub token: usize,
    pub node: usize,
    pub end_token: usize,
}

impl Cursor {
    #[inline(always)]
    pub fn next(&mut self, nodes: &[Record]) -> Option<Child> {
        match nodes.get(self.node) {
            Some(next) if next.first_token as usize <= self.token => {
                (self.token, self.node) = (next.end_token as usize, self.node + 1);
                Some(Child::Node(self.node - 1))
            }
            _ if self.token < self.end_token => {
                self.token += 1;
                Some(Child::Token(self.token - 1))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn children(mut self, nodes: &[Record]) -> impl Iterator<Item = Child> {
        core::iter::from_fn(move || self.next(nodes))
    }
}

impl Child {
    #[inline(always)]
    pub fn kind(self, batch: &Batch<'_>, nodes: &[Record]) -> u32 {
        match self {
            Self::Token(token) => batch.kinds[token].0.into(),
            Self::Node(node) => batch.token_kinds + nodes[node].kind.0,
        }
    }
}

impl Pending {
    /// Before the first child of a node that has just ended.
    #[inline(always)]
    pub fn cursor(&self, parent: Record) -> Cursor {
        let before = self.nodes.iter().rposition(|node| node.first_node < parent.first_node);
        let node = before.map_or(0, |before| before + 1);
        Cursor { token: parent.first_token as usize, node, end_token: parent.end_token as usize }
    }

    /// Whether a node from this index on was passed on.
    #[inline(always)]
    pub fn has_passed(&self, first: usize) -> bool {
        self.passed.last().is_some_and(|last| last.0 >= first)
    }

    /// `index` is the node's own, among the engine's.
    pub fn pass_on(&mut self, record: Record, index: u32) {
        self.passed.push((self.nodes.len(), record));
        self.nodes.push(Record { first_token: record.end_token, first_node: index, ..record });
    }

    pub fn forget_passed(&mut self, first: usize) {
        self.passed.truncate(self.passed.partition_point(|passed| passed.0 < first));
    }

    /// Fills [`labels`](Self::labels) for the children of `parent`, which begin at `start`.
    pub fn label(&mut self, parent: Match<'_>, start: Cursor) {
        let (batch, program) = (parent.batch, parent.batch.reading.program);
        let patterns = (&program.image, &program.patterns);
        let Self { nodes, labels, labeller, kinds, .. } = self;
        labels.clear();
        kinds.clear();
        kinds.extend(start.children(nodes).map(|child| child.kind(batch, nodes)));
        if self.passed.last().is_some_and(|last| last.0 >= start.node) {
            return self.label_nested(parent, start);
        }
        labels.extend_from_slice(labeller.label(patterns, parent.record.kind, kinds));
    }

    /// Matches the children of each hidden node against its own pattern. Those that get no label
    /// inherit the hidden node's.
    #[inline(never)]
    fn label_nested(&mut self, parent: Match<'_>, start: Cursor) {
        let program = parent.batch.reading.program;
        let Self { nodes, passed, labels, labeller, kinds } = self;
        let passed = &passed[passed.partition_point(|passed| passed.0 < start.node)..];
        let (mut passed, count) = (passed.iter().peekable(), kinds.len());
        labels.resize(count, None);
        // The position of each child's parent, and the children that have none yet.
        let (mut parents, mut orphans) = (vec![count; count], Vec::<(usize, Child)>::new());
        let mut own_kinds = Vec::new();
        let mut adopt = |kind, position, children: &[(usize, Child)]| {
            own_kinds.clear();
            own_kinds.extend(children.iter().map(|child| kinds[child.0]));
            let own = labeller.label((&program.image, &program.patterns), kind, &own_kinds);
            children.iter().zip(own).for_each(|(child, &label)| labels[child.0] = label);
            children.iter().for_each(|child| parents[child.0] = position);
        };
        for (position, child) in start.children(nodes).enumerate() {
            if let Child::Node(node) = child
                && let Some(&(_, hidden)) = passed.next_if(|passed| passed.0 == node)
            {
                let is_before = |orphan: &(usize, Child)| match orphan.1 {
                    Child::Token(token) => token < hidden.first_token as usize,
                    Child::Node(other) => nodes[other].first_node < hidden.first_node,
                };
                let first = orphans.iter().rposition(is_before).map_or(0, |before| before + 1);
                adopt(hidden.kind, position, &orphans[first..]);
                orphans.truncate(first);
            }
            orphans.push((position, child));
        }
        adopt(parent.record.kind, count, &orphans);
        for position in (0..count).rev() {
            labels[position] =
                labels[position].or(labels.get(parents[position]).copied().flatten());
        }
    }

    /// As [`Sink::pin`](super::Sink::pin). The nodes that were here at the last renumbering stay as
    /// they are, so a long list is not gone through each time.
    pub fn pin(&self, tokens: &mut Kept, nodes: &mut Kept) {
        // The last that begins below the floor may be a new one, with old ones inside.
        let fresh = &self.nodes[self.below(nodes.floor).saturating_sub(1)..];
        if let Some(first) = fresh.first() {
            tokens.floor = tokens.floor.min(first.first_token);
            nodes.floor = nodes.floor.min(first.first_node);
        }
        let mut loose = tokens.floor;
        for node in fresh {
            tokens.above.extend(loose..node.first_token);
            loose = node.end_token;
        }
        tokens.above.extend(loose..tokens.len);
        nodes.above.extend(fresh.iter().map(|node| node.first_node));
    }

    /// How many of the nodes begin below this index of the engine's.
    fn below(&self, index: u32) -> usize {
        self.nodes.partition_point(|node| node.first_node < index)
    }

    pub fn renumber(&mut self, tokens: &mut Kept, nodes: &mut Kept) {
        let unmoved = self.below(nodes.floor);
        let passed = self.passed.iter_mut().rev().take_while(|passed| passed.0 >= unmoved);
        for node in self.nodes[unmoved..].iter_mut().chain(passed.map(|passed| &mut passed.1)) {
            node.first_token = tokens.new_index(node.first_token);
            node.end_token = tokens.new_index(node.end_token);
            node.first_node = nodes.new_index(node.first_node);
        }
    }
}
