//! Gives a tree's tokens and nodes back in the form in which the engine wrote them.

use super::Tree;
use crate::base::platform::prelude::*;
use crate::engine::Record;
use crate::scan::TokenList;

impl Tree<'_> {
    pub(crate) fn unlinked(&self) -> (TokenList, Vec<Record>) {
        let contents = &self.contents;
        let tokens = 0..contents.token_count();
        let kinds = tokens.clone().map(|token| contents.kind(token)).collect();
        let spans = tokens.map(|token| contents.span(token)).collect();
        let mut records = Vec::<Record>::with_capacity(contents.node_count() as usize);
        for index in 0..contents.node_count() {
            let node = contents.node(index);
            let first_child = node.first_child(index).map(|child| records[child as usize]);
            records.push(Record {
                kind: node.kind,
                first_token: node.first_token,
                end_token: node.end_token,
                first_node: first_child.map_or(index, |child| child.first_node),
            });
        }
        (TokenList { kinds, spans }, records)
    }
}
