//! The highlighting query for Lua.

use peers::highlight::{Highlighter, Order, Search};
use xebnf::{ParseErrors, Parser};
use xebnf_query::{Capture, Query};

pub(crate) struct Xebnf {
    parser: Parser,
    query: Query,
}

impl Xebnf {
    pub fn new(parser: Parser) -> Result<Self, ParseErrors> {
        Ok(Self { query: Query::new(&parser, include_str!("../../queries/xebnf.scm"))?, parser })
    }
}

impl Highlighter for Xebnf {
    fn prepare<'a>(&'a self, text: &'a str) -> Option<Search<'a>> {
        let tree = self.parser.parse(text).into_result().ok()?;
        Some(Box::new(move |order, range, take| {
            let found = self.query.search(tree.root()).within(range).run();
            let found = found.expect("each pattern matches a node in few ways");
            let take = |capture: Capture<'_, '_>| take(capture.name(), capture.span());
            match order {
                Order::Matches => found.iter().flat_map(|it| it.captures()).for_each(take),
                Order::Text => found.captures().into_iter().for_each(take),
            }
        }))
    }
}
