//! The children of a kind, as far as an image knows them: it has a pattern only for kinds with labels.

use xebnf::Kind;
use xebnf::image::{Image, LabelStep, NodeKindId, NodeRole};

use super::{Child, Children, Gap};

pub(crate) fn of(image: &Image, kind: NodeKindId) -> Children {
    let mut children = Children::new();
    let mut pending = vec![(kind.index(), Gap::WHOLE)];
    while let Some((node, gap)) = pending.pop() {
        let steps = &image.nodes[node].labelling;
        let states: Vec<_> = (0..steps.len().max(1)).map(|_| children.state()).collect();
        children.join(gap.from, Child::None, states[0]);
        if steps.is_empty() {
            children.join(states[0], Child::Unknown, states[0]);
            children.join(states[0], Child::None, gap.to);
        }
        for (step, &from) in steps.iter().zip(&states) {
            match step {
                LabelStep::End => children.join(from, Child::None, gap.to),
                LabelStep::Fork(arms) => arms
                    .iter()
                    .for_each(|&arm| children.join(from, Child::None, states[arm as usize])),
                LabelStep::Child { kinds, label, next } => {
                    let inner =
                        Gap { from, to: states[*next as usize], label: label.or(gap.label) };
                    for &kind in &image.sets[kinds.index()] {
                        let node = (kind as usize).checked_sub(image.tokens.len());
                        match node.filter(|&node| image.nodes[node].role == NodeRole::Hidden) {
                            Some(node) => {
                                pending.extend(children.call(node, inner).map(|copy| (node, copy)))
                            }
                            None => {
                                let child = Child::One(Kind::from_raw(kind), inner.label);
                                children.join(from, child, inner.to);
                            }
                        }
                    }
                }
            }
        }
    }
    children.with_strays()
}
