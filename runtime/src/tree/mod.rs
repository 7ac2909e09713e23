//! The tree of a text: flat, lossless, and never walked by recursion.
//!
//! A parse stores only tokens and nodes in post-order. Parents, labels and trivia are worked out
//! when somebody asks.

mod changes;
mod children;
mod contents;
mod editable;
mod labelled;
mod labels;
mod links;
mod minima;
mod navigation;
mod node;
mod parents;
mod reader;
mod sexp;
mod splice;
mod unlinked;
mod walk;

use alloc::borrow::Cow;
use core::fmt;

pub(crate) use changes::Replaced;
pub use children::Children;
pub(crate) use contents::Contents;
pub use labelled::Labelled;
pub use navigation::NodeId;
pub use node::Node;
pub(crate) use splice::{Boundary, End, Parts};
pub use walk::{Descendants, Leaves, Visit, Walk};

use crate::base::platform::{OnceLock, prelude::*};
use crate::base::{Marks, Place, Rare};
use crate::error::{Error, ErrorKind, ParseErrors};
use crate::program::{Parser, Program};
use crate::report::Report;
use crate::token::Origin;

/// A parsed text, with its errors.
///
/// Broken text has a tree too: tokens that recovery skipped are in `ERROR` nodes, and those that it
/// inserted are [missing](Node::is_missing).
///
/// ```
/// fn without_comments(parser: &xebnf::Parser, text: &str) -> Result<String, xebnf::ParseErrors> {
///     let tree = parser.parse(text).into_result()?;
///     Ok(tree.leaves().filter(|leaf| leaf.name() != "COMMENT").map(|leaf| leaf.text()).collect())
/// }
/// ```
#[derive(Clone)]
pub struct Tree<'t> {
    parser: Parser,
    text: Cow<'t, str>,
    contents: Contents,
    /// A correct text mostly has none, which keeps its tree cheap to move and to drop.
    report: Rare<Report>,
    marks: OnceLock<Box<Marks>>,
}

impl<'t> Tree<'t> {
    pub(crate) fn new(
        parser: Parser,
        text: Cow<'t, str>,
        contents: Contents,
        report: Option<Box<Report>>,
    ) -> Self {
        Self { parser, text, contents, report: report.into(), marks: OnceLock::new() }
    }

    #[inline]
    fn program(&self) -> &Program {
        self.parser.program()
    }

    #[inline]
    fn report(&self) -> &Report {
        self.report.as_deref().unwrap_or(Report::CLEAN)
    }

    /// The node of the start rule.
    pub fn root(&self) -> Node<'_> {
        Node::of_record(self, self.contents.root())
    }

    /// The text that was parsed. After [`Parser::parse_bytes`], each stray byte is U+001A in it.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The parser that made it.
    pub fn parser(&self) -> &Parser {
        &self.parser
    }

    /// The errors, in the order of the text.
    #[inline]
    pub fn errors(&self) -> &[Error] {
        &self.report().errors
    }

    /// Whether there were more errors than the options let a parse record.
    pub fn more_errors(&self) -> bool {
        self.report().more
    }

    /// Whether the first error is that the text ends too soon, so that a prompt should ask for more.
    pub fn is_incomplete(&self) -> bool {
        self.errors().first().is_some_and(|error| error.kind() == ErrorKind::Incomplete)
    }

    /// Whether the tokens outside `ERROR` nodes, the missing ones included, are a sentence. It is
    /// false where recovery stopped, or left a construct unfinished.
    pub fn is_repaired(&self) -> bool {
        !self.report().fell_short
    }

    /// Whether the parse stopped early and left the rest of the text as one `ERROR` node: recovery was
    /// off, junk used up its budget, or a limit was passed.
    pub fn gave_up(&self) -> bool {
        self.report().gave_up
    }

    /// The spans of the text that have several trees, of which the grammar's order chose one. They are
    /// sorted by their starts, and only the engine `glr` finds any.
    pub fn ambiguities(&self) -> Vec<core::ops::Range<usize>> {
        let contents = &self.contents;
        let span = |tokens: &core::ops::Range<u32>| {
            let end = self.gap_before(tokens.end.min(contents.token_count())).start;
            contents.reader().span(tokens.start).map_or(end, |first| end.min(first.start as usize))
                ..end
        };
        let mut all: Vec<_> = self.report().ambiguities.iter().map(span).collect();
        all.sort_by_key(|span| (span.start, core::cmp::Reverse(span.end)));
        all.dedup();
        all
    }

    /// The tree, if the text has no error.
    ///
    /// # Errors
    ///
    /// Every error of the text.
    pub fn into_result(mut self) -> Result<Self, ParseErrors> {
        if self.errors().is_empty() {
            return Ok(self);
        }
        self.report.take().and_then(|report| report.failure()).map_or(Ok(self), Err)
    }

    /// The same tree with a copy of its text.
    pub fn into_owned(self) -> Tree<'static> {
        Tree {
            text: Cow::Owned(self.text.into_owned()),
            parser: self.parser,
            contents: self.contents,
            report: self.report,
            marks: self.marks,
        }
    }

    /// The tree as one line: `(Sum lhs=(Number "1") op="+" rhs=(Number "2"))`.
    pub fn to_sexp(&self) -> String {
        self.root().to_sexp()
    }

    /// Every token and every piece of trivia. Their texts concatenate to the whole text.
    pub fn leaves(&self) -> Leaves<'_> {
        Leaves::new(self, 0..self.contents.token_count() as usize, 0..self.text.len())
    }

    fn place(&self, span: core::ops::Range<usize>) -> Place {
        let marks = self.marks.get_or_init(|| Box::new(Marks::of(&self.text)));
        let position = marks.known(&self.text, span.start);
        Place { span, line: position.line, column: position.column }
    }
}

impl Origin for Tree<'_> {
    fn program(&self) -> &Program {
        self.program()
    }

    fn place(&self, _: &str, span: core::ops::Range<usize>) -> Place {
        self.place(span)
    }
}

impl fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree")
            .field("root", &format_args!("{}", self.to_sexp()))
            .field("errors", &self.errors())
            .finish()
    }
}
