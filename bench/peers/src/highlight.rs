//! Runs a highlighting query on the tree of a Lua text.

use std::cell::RefCell;
use std::ops::Range;

use tree_sitter::{Parser, Query, QueryCapture, QueryCursor, StreamingIterator};

/// The order in which a query gives its captures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Match after match.
    Matches,
    /// That of the text.
    Text,
}

/// Runs a query on one tree and a range of its bytes, and hands over each capture's name and span.
pub type Search<'a> = Box<dyn Fn(Order, Range<usize>, &mut dyn FnMut(&str, Range<usize>)) + 'a>;

/// A query with the parser for its trees.
pub trait Highlighter {
    /// Parses `text`, unless it has an error.
    fn prepare<'a>(&'a self, text: &'a str) -> Option<Search<'a>>;
}

/// tree-sitter, with one cursor kept for all runs on a tree.
pub struct TreeSitter(Query);

impl TreeSitter {
    /// Compiles the query.
    pub fn new() -> Result<Self, tree_sitter::QueryError> {
        let text = include_str!("../../queries/tree-sitter.scm");
        Query::new(&tree_sitter_lua::LANGUAGE.into(), text).map(Self)
    }
}

impl Highlighter for TreeSitter {
    fn prepare<'a>(&'a self, text: &'a str) -> Option<Search<'a>> {
        let mut parser = Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).ok()?;
        let tree = parser.parse(text, None).filter(|tree| !tree.root_node().has_error())?;
        let (query, cursor) = (&self.0, RefCell::new(QueryCursor::new()));
        Some(Box::new(move |order, range, take| {
            let (mut cursor, names) = (cursor.borrow_mut(), query.capture_names());
            let cursor = cursor.set_byte_range(range);
            let mut take =
                |it: &QueryCapture<'_>| take(names[it.index as usize], it.node.byte_range());
            match order {
                Order::Matches => cursor
                    .matches(query, tree.root_node(), text.as_bytes())
                    .for_each(|found| found.captures().iter().for_each(&mut take)),
                Order::Text => cursor
                    .captures(query, tree.root_node(), text.as_bytes())
                    .for_each(|(found, index)| take(&found.captures()[*index])),
            }
        }))
    }
}
