//! What a tree stores.

use super::editable::Editable;
use super::labels::Labels;
use super::links::{Linked, link};
use super::node::IS_NODE;
use super::parents::Parents;
use crate::base::platform::{OnceLock, prelude::*};
use crate::base::{Rare, Span};
use crate::engine::Record;
use crate::image::{NodeKindId, NodeRole, TokenId};
use crate::program::Program;
use crate::scan::{ModeLog, TokenList};

#[derive(Clone)]
pub(crate) struct Contents {
    pub(super) tokens: TokenList,
    /// In post-order, and [linked](super::links). The last is the root, and holds everything.
    pub(super) nodes: Vec<Record>,
    /// In a document, the tokens and nodes go on here.
    pub(super) editable: Rare<Editable>,
    /// The lowest kind of a node and that of a hidden node, each with [`IS_NODE`] set, as a
    /// [`Node`](super::Node) holds its kind.
    pub(super) first_node_kind: u32,
    pub(super) first_hidden_kind: u32,
    /// The indices of inserted tokens, sorted.
    pub(super) missing: Vec<u32>,
    pub(super) modes: ModeLog,
    /// Boxed, so that a tree is cheap to move and to drop.
    pub(super) indices: OnceLock<Box<Indices>>,
}

/// What is worked out for the whole tree, each part when it is first needed.
#[derive(Clone, Default)]
pub(super) struct Indices {
    pub parents: OnceLock<Parents>,
    pub labels: OnceLock<Labels>,
    /// The first token of each error node, sorted.
    pub skipped: OnceLock<Vec<u32>>,
}

impl Contents {
    /// Gives what the engine left a single root, which is of the kind `root` if there is none yet.
    #[inline]
    pub fn new(
        program: &Program,
        root: NodeKindId,
        tokens: TokenList,
        mut nodes: Vec<Record>,
        missing: Vec<u32>,
        modes: ModeLog,
    ) -> Self {
        ensure_root(program, root, tokens.len(), &mut nodes);
        link(&mut nodes, 0);
        Self::of(program, tokens, nodes, missing, modes)
    }

    #[inline]
    pub(super) fn of(
        program: &Program,
        tokens: TokenList,
        nodes: Vec<Record>,
        missing: Vec<u32>,
        modes: ModeLog,
    ) -> Self {
        let first_node_kind = program.image.tokens.len() as u32 | IS_NODE;
        Self {
            tokens,
            nodes,
            editable: Rare::NONE,
            first_node_kind,
            first_hidden_kind: first_node_kind + program.first_hidden.0,
            missing,
            modes,
            indices: OnceLock::new(),
        }
    }

    #[inline]
    pub(super) fn indices(&self) -> &Indices {
        self.indices.get_or_init(Box::default)
    }

    pub(super) fn root(&self) -> u32 {
        self.node_count() - 1
    }

    #[inline]
    pub(super) fn node_count(&self) -> u32 {
        (self.nodes.len() + self.editable.as_ref().map_or(0, |it| it.nodes.len())) as u32
    }

    #[inline]
    pub(super) fn token_count(&self) -> u32 {
        (self.tokens.len() + self.editable.as_ref().map_or(0, |it| it.kinds.len())) as u32
    }

    #[inline(always)]
    pub(super) fn node(&self, node: u32) -> Linked {
        self.read(move |reader| reader.node(node))
    }

    #[inline(always)]
    pub(super) fn kind(&self, token: u32) -> TokenId {
        self.read(move |reader| reader.kind(token))
    }

    #[inline(always)]
    pub(super) fn span(&self, token: u32) -> Span {
        self.read(move |reader| reader.span(token))
    }

    #[inline]
    pub(super) fn is_hidden(&self, node: u32) -> bool {
        self.first_node_kind + self.node(node).kind.0 >= self.first_hidden_kind
    }

    pub(super) fn is_missing(&self, token: u32) -> bool {
        self.missing.binary_search(&token).is_ok()
    }

    /// The first token of each error node, sorted.
    pub(super) fn skipped(&self) -> &[u32] {
        self.indices().skipped.get_or_init(|| skipped_in(&self.nodes).collect())
    }
}

/// The first token of each error node among `nodes`.
pub(super) fn skipped_in(nodes: &[Record]) -> impl Iterator<Item = u32> {
    nodes.iter().filter(|node| node.kind == NodeKindId::ERROR).map(|node| node.first_token)
}

#[cold]
pub(super) fn out_of_bounds() -> ! {
    unreachable!("the indices in a tree lead to its own tokens and nodes")
}

/// Adds a root if the last node is none. The nodes that end with the last token outside error nodes
/// must be as the engine left them, and so must those after them.
#[inline]
pub(super) fn ensure_root(
    program: &Program,
    root: NodeKindId,
    tokens: usize,
    nodes: &mut Vec<Record>,
) {
    let is_root = |last: &Record| {
        (last.first_token, last.end_token as usize, last.first_node) == (0, tokens, 0)
            && last.kind != NodeKindId::ERROR
            && program.image.nodes[last.kind.index()].role == NodeRole::Visible
    };
    if !nodes.last().is_some_and(is_root) {
        add_root(program, root, tokens, nodes);
    }
}

fn add_root(program: &Program, root: NodeKindId, tokens: usize, nodes: &mut Vec<Record>) {
    let role = |record: &Record| program.image.nodes[record.kind.index()].role;
    let mut kind = root;
    if let Some(index) =
        only_node(nodes, tokens).filter(|&index| role(&nodes[index]) != NodeRole::Hidden)
    {
        let record = nodes.remove(index);
        kind = record.kind;
        let child = index.checked_sub(1).filter(|&child| {
            let Record { first_token, end_token, first_node, .. } = nodes[child];
            (first_token, end_token, first_node)
                == (record.first_token, record.end_token, record.first_node)
        });
        let child = child.filter(|&child| program.gives_way(record.kind, nodes[child].kind));
        let index = child.inspect(|&child| kind = nodes.remove(child).kind).unwrap_or(index);
        // All that came after the root are error nodes, with no nodes inside.
        for (index, error) in nodes.iter_mut().enumerate().skip(index) {
            error.first_node = index as u32;
        }
    }
    nodes.push(Record { kind, first_token: 0, end_token: tokens as u32, first_node: 0 });
}

/// The one node that, with error nodes around it, holds all the tokens.
fn only_node(nodes: &[Record], mut tokens: usize) -> Option<usize> {
    let mut end = nodes.len();
    let mut found = None;
    while let Some(last) = end.checked_sub(1) {
        let record = nodes[last];
        if record.end_token as usize != tokens
            || record.kind != NodeKindId::ERROR && found.replace(last).is_some()
        {
            return None;
        }
        // An error node has no nodes inside, and may be linked already.
        (end, tokens) = (last.min(record.first_node as usize), record.first_token as usize);
    }
    found.filter(|_| tokens == 0)
}
