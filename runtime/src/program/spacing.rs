//! What a grammar needs to know of the gaps between its tokens.

use crate::base::platform::prelude::*;
use crate::image::{Gap, Image, Op, Terminal, TokenId};

pub(crate) struct Spacing {
    /// By token, the one that is inserted if a line ends with it.
    line_ends: Vec<Option<TokenId>>,
    pub has_line_ends: bool,
    /// The parser's actions, or what is inserted for it, depend on gaps.
    pub sees_gaps: bool,
}

impl Spacing {
    pub fn of(image: &Image) -> Option<Self> {
        let sees_gaps = image.insertions.iter().any(|insertion| insertion.newline)
            || image.tables.actions.iter().any(|ops| matches!(ops[..], [Op::ByGap(_)]));
        (sees_gaps || !image.insertions.is_empty()).then(|| {
            let mut line_ends = vec![None; image.tokens.len()];
            for insertion in image.insertions.iter().filter(|insertion| insertion.ends_line) {
                for last in &insertion.neighbours {
                    line_ends[last.index()].get_or_insert(insertion.token);
                }
            }
            Self { has_line_ends: line_ends.iter().any(Option::is_some), line_ends, sees_gaps }
        })
    }

    #[inline]
    pub fn line_end(&self, last: TokenId) -> Option<TokenId> {
        self.line_ends[last.index()]
    }
}

impl Image {
    /// The tokens that may be inserted before `next`, if the parser can't take that.
    pub(crate) fn insertions_before(&self, next: Terminal) -> impl Iterator<Item = TokenId> {
        let fitting = self.insertions.iter().filter(move |it| {
            !it.ends_line
                && (it.newline && next.gap == Gap::Line
                    || it.neighbours.binary_search(&next.token).is_ok())
        });
        fitting.map(|insertion| insertion.token)
    }

    /// Whether an `%insert … before` makes this token.
    pub(crate) fn is_inserted_on_demand(&self, token: TokenId) -> bool {
        self.insertions.iter().any(|insertion| insertion.token == token && !insertion.ends_line)
    }
}
