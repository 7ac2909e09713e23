//! Links the nodes of a tree forwards, in the room that the engine used to link them backwards.
//!
//! Nodes are stored in post-order, so the node before a parent is its last child, and the node after
//! a last child is its parent. One number in each node gives the rest. A node with nodes inside it
//! has its first child. Any other is *innermost*, and has the outermost node that begins with it.
//!
//! ```text
//! (e (c (a) (b)) (d))      index   0  1  2  3  4
//!                          node    a  b  c  d  e
//!                          link    4  1  0  3  2
//! ```
//!
//! The node after `c` is `d`, which is innermost since its link is not below its index. So `c` has
//! a next sibling, which is where that link leads. Only tokens are left out here: those between two
//! siblings follow from their ranges.

use crate::base::platform::prelude::*;
use crate::engine::Record;
use crate::image::NodeKindId;

/// A node as a tree stores it.
#[derive(Clone, Copy)]
pub(super) struct Linked {
    pub kind: NodeKindId,
    pub first_token: u32,
    pub end_token: u32,
    link: u32,
}

impl Linked {
    /// Its first child among the nodes, given its own index.
    #[inline]
    pub fn first_child(self, index: u32) -> Option<u32> {
        (self.link < index).then_some(self.link)
    }

    /// If it is innermost, the outermost node that begins with it.
    #[inline]
    pub fn outermost(self, index: u32) -> Option<u32> {
        (self.link >= index).then_some(self.link)
    }
}

pub(super) fn link(records: Vec<Record>) -> Vec<Linked> {
    let linked = |Record { kind, first_token, end_token, first_node }| Linked {
        kind,
        first_token,
        end_token,
        link: first_node,
    };
    let mut nodes: Vec<_> = records.into_iter().map(linked).collect();
    for index in 0..nodes.len() {
        // What was outermost there so far is this node's first child, or else this node itself.
        let first = nodes[index].link as usize;
        if let Some(innermost) = nodes.get_mut(first) {
            nodes[index].link = core::mem::replace(&mut innermost.link, index as u32);
        }
    }
    nodes
}

/// The first node in pre-order after all inside `node`, or `top` if there is no more inside that.
#[inline]
pub(super) fn following(nodes: &[Linked], node: u32, top: u32) -> u32 {
    let mut next = node + 1;
    while next < top {
        if let Some(outermost) = nodes[next as usize].outermost(next) {
            return outermost;
        }
        next += 1;
    }
    top
}

/// The node after `node` in pre-order, or `top` if there is no more inside that.
#[inline]
pub(super) fn successor(nodes: &[Linked], node: u32, top: u32) -> u32 {
    nodes[node as usize].first_child(node).unwrap_or_else(|| following(nodes, node, top))
}
