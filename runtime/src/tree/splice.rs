//! Replaces a stretch of a document's tokens and nodes.
//!
//! The heads are cut where the stretch begins, and a parse appends its new items to them. The old ones
//! are then dropped from the tails. What remains to be done is the nodes that are open at either end:
//!
//! ```text
//!            head      │ old stretch │   tail
//! tokens     { a ;     │ b ; ( c     │ d ) ; }
//! nodes      (a)       │ (b) (c)     │ (d) (call) (block)
//! ```
//!
//! `call` and `block` are in the tail, and begin before it. Each began with a frame that was on the
//! stack at the end of the stretch, so it now begins where the new parse has that frame. Such nodes are
//! found by the links of their first nodes, taken out of those, and linked again.

use alloc::borrow::Cow;
use core::mem::{swap, take};
use core::ops::Range;

use super::Tree;
use super::changes::{Difference, Replaced};
use super::contents::{Contents, ensure_root, skipped_in};
use super::links::{Linked, link};
use crate::base::platform::{OnceLock, prelude::*};
use crate::base::{Cut, Movable, Tail};
use crate::engine::Record;
use crate::image::NodeKindId;
use crate::program::{Parser, Program};
use crate::report::Report;
use crate::scan::{ModeLog, TokenList};

/// A tree that is being brought up to date with its text.
pub(crate) struct Parts<'t> {
    pub parser: &'t Parser,
    pub text: &'t str,
    pub contents: &'t mut Contents,
    pub report: &'t mut Report,
}

/// One end of a stretch.
pub(crate) struct Boundary {
    pub cut: Cut,
    /// The numbers of tokens and nodes at the start of the text, at the start of each open construct,
    /// and at the cut. They are sorted, and hold the start of any node that the boundary divides.
    pub starts: Vec<(u32, u32)>,
}

/// Where a stretch ends.
pub(crate) enum End {
    /// With the text, which has this many bytes. A root that must be added is of this kind.
    Text(usize, NodeKindId),
    /// Where the old parse and the new stand alike.
    Meeting { old: Boundary, new: Boundary },
}

/// The nodes of a head and of a tail, by their indices in the whole.
struct Nodes<'n> {
    head: &'n mut [Record],
    tail: &'n mut Tail<Record>,
}

impl Nodes<'_> {
    fn get(&self, index: u32) -> Option<Record> {
        let (index, len) = (index as usize, self.head.len());
        self.head.get(index).copied().or_else(|| self.tail.get(index - len))
    }

    fn set(&mut self, index: u32, node: Record) {
        match (index as usize).checked_sub(self.head.len()) {
            None => self.head[index as usize] = node,
            Some(index) => self.tail.set(index, node),
        }
    }

    /// Takes the nodes after a boundary that begin at one of its starts out of the links. Gives them as
    /// the engine left them, each with its index, in their order.
    fn unlink(&mut self, boundary: &Boundary) -> Vec<(u32, Record)> {
        let mut found = Vec::new();
        for alike in boundary.starts.chunk_by(|one, next| one.1 == next.1) {
            let first = alike[0].1;
            let Some(innermost) = self.get(first) else { continue };
            let mut around = Linked::from(innermost).outermost(first);
            while let Some(index) = around.filter(|&index| index >= boundary.cut.node)
                && let Some(node) = self.get(index)
            {
                found.push((index, Record { first_node: first, ..node }));
                around = Linked::from(node).first_child(index);
            }
            if let Some(link) = around {
                self.set(first, Record { first_node: link, ..innermost });
            }
        }
        found.sort_unstable_by_key(|node| node.0);
        found
    }

    /// Stores a node, and links it as [`link`] does.
    fn relink(&mut self, index: u32, node: Record) {
        self.set(index, node);
        if let Some(innermost) = self.get(node.first_node) {
            self.set(index, Record { first_node: innermost.first_node, ..node });
            self.set(node.first_node, Record { first_node: index, ..innermost });
        }
    }
}

impl<'t> Tree<'t> {
    pub(crate) fn parts(&mut self) -> Parts<'_> {
        let Self { parser, text, contents, report, .. } = self;
        Parts { parser, text, contents, report: report.get_or_insert_default() }
    }

    /// Changes the text, and leaves the tree as it is.
    pub(crate) fn replace_text(&mut self, range: Range<usize>, replacement: &str) {
        let text = self.text.to_mut();
        let (len, spare) = (text.len() - range.len() + replacement.len(), text.len() / 32 + 64);
        if len > text.capacity() {
            text.reserve_exact(len - text.len() + spare);
        }
        text.replace_range(range, replacement);
        if text.capacity() > len + 4 * spare {
            text.shrink_to(len + spare);
        }
        self.marks = OnceLock::new();
    }

    pub(crate) fn take_text(&mut self) -> Cow<'t, str> {
        take(&mut self.text)
    }

    pub(crate) fn mode_log(&self) -> &ModeLog {
        &self.contents.modes
    }
}

impl Contents {
    /// The empty contents of a document that has not been parsed yet.
    pub fn unparsed(program: &Program) -> Self {
        let (tokens, nodes, missing, modes) = Default::default();
        Self {
            editable: Some(Box::default()).into(),
            ..Self::of(program, tokens, nodes, missing, modes)
        }
    }

    /// Forgets all that is known of errors, and all indices of the whole tree.
    pub fn begin_edit(&mut self) {
        self.indices = OnceLock::new();
        self.editable.iter_mut().for_each(|editable| editable.searched = Default::default());
        self.missing.clear();
    }

    /// Takes note of the inserted tokens and of the first of each error node, and frees spare room.
    pub fn end_edit(&mut self, missing: Vec<u32>, skipped: Vec<u32>) {
        self.missing = missing;
        self.indices().skipped.get_or_init(|| skipped);
        let editable = self.editable.get_or_insert_default();
        editable.kinds.trim(&mut self.tokens.kinds);
        editable.spans.trim(&mut self.tokens.spans);
        editable.nodes.trim(&mut self.nodes);
        self.modes.trim();
    }

    /// Moves items between the heads and the tails, so that the heads end at `cut`.
    pub fn cut_at(&mut self, cut: Cut) {
        let editable = self.editable.get_or_insert_default();
        editable.kinds.resize_head(&mut self.tokens.kinds, cut.token as usize);
        editable.spans.resize_head(&mut self.tokens.spans, cut.token as usize);
        editable.nodes.resize_head(&mut self.nodes, cut.node as usize);
        editable.resize_minima(&self.nodes);
        self.modes.cut_at(cut.offset as usize);
    }

    /// Lends the heads to a parse, or takes them back.
    pub fn swap_heads(
        &mut self,
        tokens: &mut TokenList,
        nodes: &mut Vec<Record>,
        log: &mut ModeLog,
    ) {
        swap(&mut self.tokens, tokens);
        swap(&mut self.nodes, nodes);
        self.modes.swap_head(log);
    }

    /// How many tokens of the tail end by `offset`.
    pub fn tail_tokens_until(&self, offset: usize) -> usize {
        let tail = self.editable.as_ref().map(|editable| &editable.spans);
        tail.map_or(0, |spans| spans.partition_point(|span| span.end as usize <= offset))
    }

    /// Drops what a parse has appended to the heads since they were cut.
    pub fn undo(&mut self, cut: Cut) {
        self.tokens.resize(cut.token as usize);
        self.nodes.truncate(cut.node as usize);
        self.modes.truncate(cut.offset as usize);
    }

    /// The first token of each error node that a parse has appended.
    pub fn skipped_since(&self, cut: Cut) -> impl Iterator<Item = u32> {
        skipped_in(&self.nodes[cut.node as usize..])
    }

    /// The bytes of these tokens and of the trivia around them, in a text of `len` bytes.
    pub fn around(&self, tokens: Range<u32>, len: usize) -> Range<usize> {
        let start = tokens.start.checked_sub(1).map_or(0, |before| self.span(before).end);
        start as usize..self.reader().span(tokens.end).map_or(len, |next| next.start as usize)
    }

    /// How many tokens and nodes there are, whichever is more.
    pub fn size(&self) -> usize {
        self.token_count().max(self.node_count()) as usize
    }

    /// Puts what a parse has appended since `start` in the place of the old stretch. `edit` is given if
    /// the stretch holds one. Gives the tokens of the new tree around which it differs from the old.
    pub fn splice(
        &mut self,
        program: &Program,
        (start, end): (&Boundary, &End),
        edit: Option<&Replaced>,
    ) -> Option<Range<u32>> {
        let (editable, from) = (&mut **self.editable.get_or_insert_default(), start.cut);
        let head = &mut self.nodes[..from.node as usize];
        let mut nodes = Nodes { head, tail: &mut editable.nodes };
        let (old, open) = match end {
            End::Meeting { old, .. } => (old.cut - from, nodes.unlink(old)),
            End::Text(..) => {
                let (token, node) = (editable.kinds.len() as u32, nodes.tail.len() as u32);
                (Cut { offset: 0, token, node }, Vec::new())
            }
        };
        nodes.unlink(start);
        if let End::Text(_, root) = *end {
            ensure_root(program, root, self.tokens.len(), &mut self.nodes);
        }
        let mut difference = Difference::of((&self.tokens, &self.nodes), editable, from, old, edit);

        editable.kinds.discard(old.token as usize);
        editable.spans.discard(old.token as usize);
        editable.nodes.discard(old.node as usize);
        link(&mut self.nodes, from.node as usize);
        let (origin, discarded) = match end {
            End::Meeting { old, new } => {
                (editable.nodes.origin + new.cut - old.cut, old.cut.offset)
            }
            End::Text(len, _) => {
                let (token, node) = (self.tokens.len() as u32 + 1, self.nodes.len() as u32);
                (Cut { offset: *len as u32, token, node }, u32::MAX)
            }
        };
        (editable.spans.origin, editable.nodes.origin) = (origin, origin);
        self.modes.splice(discarded as usize, origin);
        editable.resize_minima(&self.nodes);

        if let End::Meeting { old, new } = end {
            let (growth, total) = (new.cut - old.cut, self.nodes.len() + editable.nodes.len());
            let mut nodes = Nodes { head: &mut self.nodes, tail: &mut editable.nodes };
            let mut stored_at = Vec::with_capacity(open.len());
            for (index, before) in open {
                let (index, mut node) = (index.wrapping_add(growth.node), before.moved(growth));
                if let Ok(frame) =
                    old.starts.binary_search(&(before.first_token, before.first_node))
                {
                    (node.first_token, node.first_node) = new.starts[frame];
                }
                difference.compare_starts(before.first_token, node.first_token);
                nodes.relink(index, node);
                stored_at.push(total - 1 - index as usize);
            }
            let tail = editable.nodes.stored();
            editable.tail_minima.update(stored_at, |index| tail[index].first_token);
        }
        difference.tokens()
    }
}
