//! The ways to begin a parse with the default options.

use crate::actions::{ActionResult, Arguments, Goal, Listener, Match, Source};
use crate::base::platform::prelude::*;
use crate::error::{Error, ParseErrors};
use crate::image::Kind;
use crate::options::Options;
use crate::program::Parser;
use crate::scan::Tokens;
use crate::tree::Tree;

impl Parser {
    /// Parses `text` from the default start rule, and repairs its errors. There is always a tree.
    pub fn parse<'t>(&self, text: &'t str) -> Tree<'t> {
        self.options().parse(text)
    }

    /// As [`parse`](Self::parse), for text that is not all UTF-8. Offsets are unchanged, and a
    /// stray byte matches as U+001A does, so `.` and `[^"]` take it.
    pub fn parse_bytes<'t>(&self, bytes: &'t [u8]) -> Tree<'t> {
        self.options().parse_bytes(bytes)
    }

    /// Parses for a [`Listener`], and builds no tree.
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action.
    pub fn listen<'s>(
        &self,
        source: impl Into<Source<'s>>,
        listener: &mut impl Listener,
    ) -> Result<(), ParseErrors> {
        self.options().listen(source, listener)
    }

    /// Calls `reducer` for each finished node with its children's values, and gives the root's.
    ///
    /// ```
    /// // sum : lhs=sum "+" rhs=NUMBER -> Add | digits=NUMBER -> Number ;
    /// fn add_up(parser: &xebnf::Parser, text: &str) -> Result<u32, xebnf::Error> {
    ///     parser.reduce(text, |node, mut children| match node.name() {
    ///         "Add" => Ok(children.value("lhs")? + children.token("rhs")?.text().parse::<u32>()?),
    ///         _ => Ok(children.token("digits")?.text().parse::<u32>()?),
    ///     })
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// The first error of the text, or of an action.
    pub fn reduce<'s, V>(
        &self,
        source: impl Into<Source<'s>>,
        reducer: impl FnMut(Match<'_>, Arguments<'_, V>) -> ActionResult<V>,
    ) -> Result<V, Error> {
        self.options().reduce(source, reducer)
    }

    /// Has `begin` make a [`Goal`] for each node, and gives the root's value.
    ///
    /// # Errors
    ///
    /// Every error of the text, or of an action. Where recovery goes on, so do the goals.
    pub fn pursue<'s, G: Goal>(
        &self,
        source: impl Into<Source<'s>>,
        begin: impl FnMut(Match<'_>) -> G,
    ) -> Result<G::Value, ParseErrors> {
        self.options().pursue(source, begin)
    }

    /// Begins a parse with another start rule, recovery or limit, a recogniser or more listeners.
    pub fn options(&self) -> Options<'_> {
        Options::new(self)
    }

    /// Scans `text` without parsing it. The tokens' texts, trivia included, concatenate to it.
    ///
    /// With no parser to ask, a soft token is always its longest match, and `%extern` tokens never
    /// come. [`Tree::leaves`] has the tokens of a real parse.
    pub fn tokens<'a>(&'a self, text: &'a str) -> Tokens<'a> {
        Tokens::new(self.program(), self.image().starts[0].mode, text)
    }

    /// The kinds of the tokens that could come at `offset`, for completion in an editor.
    ///
    /// The tokens that end by then are parsed, and their errors repaired. To complete a word that
    /// is being typed, pass its start.
    pub fn expected_at(&self, text: &str, offset: usize) -> Vec<Kind> {
        self.options().expected_at(text, offset)
    }
}
