//! Replays a finished tree to actions, as if its text were being parsed.

use super::{Batch, Listeners, Replay, Replayed, Sink};
use crate::base::Place;
use crate::engine::{Compacted, Record};
use crate::error::{Error, ErrorKind, ParseErrors};
use crate::program::Parser;
use crate::scan::{Input, Reading};
use crate::tree::Tree;

/// Tells `sink` and `listeners` of a tree that `parser` made from its start rule number `start`.
pub(crate) fn replay_tree(
    tree: &Tree<'_>,
    (parser, start): (&Parser, usize),
    listeners: &mut Listeners<'_>,
    sink: &mut impl Sink,
) -> Result<(), ParseErrors> {
    let program = parser.program();
    if !core::ptr::eq(tree.parser().program(), program) {
        let (place, message) =
            (Place { span: 0..0, line: 1, column: 1 }, "the tree is another parser's");
        return Err(Error::new(ErrorKind::Usage, place, message.into()).into());
    }
    if !tree.errors().is_empty() {
        return Err(ParseErrors { errors: tree.errors().into(), more: tree.more_errors() });
    }
    let ((tokens, mut nodes), root) = (tree.unlinked(), program.image.starts[start].root);
    // A tree drops the stand-in for a hidden start rule that has only a node, and reducers need it.
    if let Some(&last) = nodes.last().filter(|last| program.gives_way(root, last.kind)) {
        nodes.push(Record { kind: root, ..last });
    }
    let (input, compacted) = (Input::whole(tree.text().into()), Compacted::default());
    let (reading, done) = (Reading { program, input: &input }, Replayed::default());
    let batch = Batch::new(reading, &compacted, (&tokens, &[]), &done);
    Ok(Replay::new(&batch, listeners, root, done).up_to(&nodes, tokens.len(), sink)?)
}
