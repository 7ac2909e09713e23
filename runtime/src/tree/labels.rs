//! Works out, once a tree, the label of each child, for those who ask a child and not its parent.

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

impl Tree<'_> {
    pub(super) fn label(&self, is_token: bool, index: u32) -> Option<LabelId> {
        if self.program().image.labels.is_empty() {
            return None;
        }
        let labels = self.contents.labels.get_or_init(|| self.work_out_labels().into());
        let label = if is_token {
            labels.of_tokens[index as usize]
        } else {
            labels.of_nodes[index as usize]
        };
        (label != NONE).then_some(LabelId(label))
    }

    /// Goes from the root down, so that a hidden node has its label before it hands that on.
    fn work_out_labels(&self) -> Labels {
        let (image, contents) = (&self.program().image, &self.contents);
        let mut labels = Labels {
            of_tokens: vec![NONE; contents.tokens.len()],
            of_nodes: vec![NONE; contents.nodes.len()],
        };
        let mut labeller = Labeller::default();
        let (mut children, mut kinds) = (Vec::new(), Vec::new());
        for (parent, record) in contents.nodes.iter().enumerate().rev() {
            let info = &image.nodes[record.kind.index()];
            let inherited =
                if info.role == NodeRole::Hidden { labels.of_nodes[parent] } else { NONE };
            if info.labelling.is_empty() && inherited == NONE {
                continue;
            }
            let mut cursor = Cursor::new(Node::of_record(self, parent as u32));
            children.clear();
            children.extend(core::iter::from_fn(|| cursor.next_stored(self)));
            children.retain(|child: &Node<'_>| !child.is_error());
            kinds.clear();
            kinds.extend(children.iter().map(|child| child.kind().raw()));
            let own = labeller.label((image, &self.program().patterns), record.kind, &kinds);
            for (position, child) in children.iter().enumerate() {
                let all =
                    if child.is_token() { &mut labels.of_tokens } else { &mut labels.of_nodes };
                all[child.index() as usize] =
                    own.get(position).copied().flatten().map_or(inherited, |label| label.0);
            }
        }
        labels
    }
}
