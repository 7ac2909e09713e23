//! The result of a search.

use std::cmp::Reverse;
use std::fmt;
use std::ops::Range;

use xebnf::{Kind, Node, Tree};

use crate::item::Hit;

/// All that a [`Search`](crate::Search) has found.
#[derive(Clone)]
pub struct Matches<'a> {
    pub(crate) tree: &'a Tree<'a>,
    pub(crate) capture_names: &'a [String],
    pub(crate) hits: Vec<Hit<'a>>,
    pub(crate) records: Vec<Record>,
}

#[derive(Clone)]
pub(crate) struct Record {
    pub pattern: u32,
    pub hits: Range<usize>,
}

/// One match of one pattern.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    all: &'a Matches<'a>,
    record: &'a Record,
}

/// A node, a token or a piece of trivia that a pattern has given a name.
#[derive(Clone, Copy)]
pub struct Capture<'a> {
    of: Match<'a>,
    hit: &'a Hit<'a>,
}

impl Matches<'_> {
    /// How many matches there are.
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether nothing has matched.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// The matches, by their outermost nodes in pre-order, then by pattern, and then by their captures.
    /// A run of siblings counts as matched at their parent.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Match<'_>> {
        self.records.iter().map(|record| Match { all: self, record })
    }

    /// The captures of all matches, as a highlighter wants them: by their starts, the longer first, and
    /// then by pattern.
    pub fn captures(&self) -> Vec<Capture<'_>> {
        let mut all = Vec::with_capacity(self.hits.len());
        all.extend(self.iter().flat_map(|found| found.captures()));
        all.sort_by_key(|it| (it.span().start, Reverse(it.span().end), it.pattern()));
        all
    }
}

impl<'a> Match<'a> {
    /// The number of its pattern in the query, from 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.record.pattern as usize
    }

    /// Its captures, in the order of the tree. One under a quantifier comes once for each node.
    #[inline]
    pub fn captures(&self) -> impl ExactSizeIterator<Item = Capture<'a>> + use<'a> {
        let of = *self;
        of.all.hits[of.record.hits.clone()].iter().map(move |hit| Capture { of, hit })
    }

    /// Its first capture of this name, which is given without the `@`.
    pub fn capture(&self, name: &str) -> Option<Capture<'a>> {
        self.captures().find(|capture| capture.name() == name)
    }
}

impl<'a> Capture<'a> {
    /// Its name, without the `@`.
    pub fn name(&self) -> &'a str {
        &self.of.all.capture_names[self.index()]
    }

    /// The place of its name in [`Query::capture_names`](crate::Query::capture_names).
    #[inline]
    pub fn index(&self) -> usize {
        self.hit.capture as usize
    }

    /// The number of its pattern in the query, from 0.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.of.pattern()
    }

    /// The node or token; `None` for trivia, which is no node.
    #[inline]
    pub fn node(&self) -> Option<Node<'a>> {
        self.hit.item.node()
    }

    /// The kind of what was captured.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.hit.item.kind()
    }

    /// Its bytes in the text.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.hit.item.span()
    }

    /// Its text.
    pub fn text(&self) -> &'a str {
        self.hit.item.text(self.of.all.tree)
    }
}

impl fmt::Debug for Matches<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.pattern())?;
        f.debug_list().entries(self.captures()).finish()
    }
}

impl fmt::Debug for Capture<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{} {:?}", self.name(), self.span())
    }
}
