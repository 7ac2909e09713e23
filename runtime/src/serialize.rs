//! Trees and errors for `serde`.
//!
//! A tree is a flat list in which each node names its parent, since serializers recurse on what is
//! nested. Every field is always there and every length is known, as compact formats need.

use serde::ser::{Serialize, SerializeSeq, SerializeStruct, Serializer};

use crate::base::platform::prelude::*;
use crate::error::{Error, ErrorKind, Note, ParseErrors, TextEdit};
use crate::tree::{Node, Tree, Visit};

/// Serializes a type as a struct with these fields.
macro_rules! fields {
    ($type:ty, $name:literal, |$it:ident| { $($field:ident: $value:expr,)* }) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let ($it, count) = (self, [$(stringify!($field)),*].len());
                let mut fields = serializer.serialize_struct($name, count)?;
                $(fields.serialize_field(stringify!($field), &$value)?;)*
                fields.end()
            }
        }
    };
}

fields!(Tree<'_>, "Tree", |tree| {
    nodes: tree.root(),
    errors: tree.errors(),
    more_errors: tree.more_errors(),
});

/// The node and all inside it, as a list in pre-order.
impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.descendants().count()))?;
        let (mut open, mut index) = (Vec::new(), 0);
        for visit in self.walk() {
            let (Visit::Enter(node) | Visit::Token(node)) = visit else {
                open.pop();
                continue;
            };
            list.serialize_element(&Entry { node, parent: open.last().copied() })?;
            open.extend((!node.is_token()).then_some(index));
            index += 1;
        }
        list.end()
    }
}

/// A node, with its parent's index in the list.
struct Entry<'a> {
    node: Node<'a>,
    parent: Option<usize>,
}

fields!(Entry<'_>, "Node", |it| {
    kind: it.node.name(),
    label: it.node.label(),
    parent: it.parent,
    start: it.node.span().start,
    end: it.node.span().end,
    text: it.node.as_token().map(|token| token.text()),
    missing: it.node.is_missing(),
});

fields!(ParseErrors, "ParseErrors", |it| {
    errors: it.errors(),
    more_errors: it.more_errors(),
});

fields!(Error, "Error", |error| {
    kind: name(error.kind()),
    start: error.span().start,
    end: error.span().end,
    line: error.line(),
    column: error.column(),
    message: error.message(),
    found: error.found(),
    expected: Vec::from_iter(error.expected()),
    skipped: Vec::from_iter(error.skipped()),
    inserted: Vec::from_iter(error.inserted()),
    headline: error.headline(),
    notes: error.notes(),
    edits: error.edits(),
});

fields!(Note, "Note", |note| {
    text: note.text(),
    start: note.span().map(|span| span.start),
    end: note.span().map(|span| span.end),
});

fields!(TextEdit, "TextEdit", |edit| {
    start: edit.span().start,
    end: edit.span().end,
    text: edit.text(),
});

fn name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Syntax => "syntax",
        ErrorKind::Incomplete => "incomplete",
        ErrorKind::Limit => "limit",
        ErrorKind::Usage => "usage",
        ErrorKind::Io => "io",
        ErrorKind::Custom => "custom",
    }
}
