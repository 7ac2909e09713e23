//! Works out, once a tree, how to go upwards in it. Hidden nodes are left out.

use super::Tree;
use crate::base::platform::prelude::*;

pub(super) const NONE: u32 = u32::MAX;

/// How many nodes without tokens are looked at before the whole tree is indexed.
const MOST_EMPTY: u32 = 16;

#[derive(Clone)]
pub(super) struct Parents {
    pub of_tokens: Vec<u32>,
    pub of_nodes: Vec<u32>,
    /// Whether a node has no token and begins its nearest ancestor that has one.
    leads: Vec<bool>,
}

impl Tree<'_> {
    /// Whether a node without tokens begins its nearest ancestor that has some.
    pub(super) fn leads(&self, node: u32) -> bool {
        let (contents, nodes) = (&self.contents, &self.contents.nodes);
        let token = nodes[node as usize].first_token;
        let first = node.saturating_sub(MOST_EMPTY);
        // Such an ancestor begins with this node, or with one just before it that has no token either.
        for start in (first..=node).rev() {
            if nodes[start as usize].first_token < token {
                return false;
            }
            match nodes[start as usize].outermost(start).filter(|&around| around > node) {
                Some(around) if contents.is_hidden(around) => break,
                Some(around) if nodes[around as usize].end_token > token => return true,
                _ if start == 0 => return false,
                _ => {}
            }
        }
        self.parents().leads[node as usize]
    }

    pub(super) fn parents(&self) -> &Parents {
        self.contents.parents.get_or_init(|| {
            let (nodes, root) = (&self.contents.nodes, self.contents.root());
            let (mut of_tokens, mut of_nodes) =
                (vec![root; self.contents.tokens.len()], vec![NONE; nodes.len()]);
            let mut leads = vec![false; nodes.len()];
            for parent in (0..=root).rev() {
                let record = nodes[parent as usize];
                if parent != root && of_nodes[parent as usize] == NONE {
                    continue;
                }
                let parent_leads = record.first_token < record.end_token || leads[parent as usize];
                for child in super::Node::of_record(self, parent).children() {
                    let index = child.index() as usize;
                    if child.is_token() {
                        of_tokens[index] = parent;
                    } else {
                        of_nodes[index] = parent;
                        leads[index] = parent_leads && nodes[index].end_token == record.first_token;
                    }
                }
            }
            Box::new(Parents { of_tokens, of_nodes, leads })
        })
    }
}
