//! The steps of a parse, for people who want to watch one.

use core::fmt;

use crate::base::platform::prelude::*;
use crate::image::{Engine, Op, StateId, TokenId};
use crate::program::Program;
use xebnf_util::prose::counted;

/// One step of an engine or of recovery. It prints as a line, whose wording is for people and may
/// change.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    program: &'a Program,
    /// None for a step that needs no lookahead.
    token: Option<TokenId>,
    offset: usize,
    what: What<'a>,
}

#[derive(Clone, Copy)]
enum What<'a> {
    Action { depth: usize, state: StateId, ops: &'a [Op] },
    Edit(&'static str),
    Split(Split),
}

/// How long several readings were followed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// Where the last token that it took ends.
    pub end: usize,
    pub tokens: usize,
    /// The most that were alive at once.
    pub stacks: usize,
}

impl<'a> Step<'a> {
    pub(crate) fn of_split(program: &'a Program, offset: usize, split: Split) -> Self {
        Self { program, token: None, offset, what: What::Split(split) }
    }

    #[doc(hidden)]
    pub fn split(&self) -> Option<Split> {
        if let What::Split(split) = self.what { Some(split) } else { None }
    }

    pub(crate) fn action(
        program: &'a Program,
        token: Option<TokenId>,
        offset: usize,
        depth: usize,
        state: StateId,
        ops: &'a [Op],
    ) -> Self {
        Self { program, token, offset, what: What::Action { depth, state, ops } }
    }

    pub(crate) fn edit(
        verb: &'static str,
        program: &'a Program,
        token: TokenId,
        offset: usize,
    ) -> Self {
        Self { program, token: Some(token), offset, what: What::Edit(verb) }
    }

    /// Where in the text the next token starts.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let image = &self.program.image;
        let token = self.token.map_or("", |token| &image.token(token).name);
        let (depth, state, ops) = match self.what {
            What::Action { depth, state, ops } => (depth, state, ops),
            What::Edit(verb) => return write!(f, "recovery: {verb} {token}"),
            What::Split(Split { tokens, stacks, .. }) => {
                return write!(
                    f,
                    "split: {} with at most {}",
                    counted(tokens, "token"),
                    counted(stacks, "stack")
                );
            }
        };
        let [shift, end] =
            if image.engine == Engine::Ll { ["match", "finish"] } else { ["shift", "reduce"] };
        let words = ops.iter().filter_map(|&op| match op {
            Op::Enter(kind) => Some(format!("enter {}", image.nodes[kind.index()].name)),
            Op::Shift => Some(format!("{shift} {token}")),
            Op::Node(kind) => Some(format!("{end} {}", image.nodes[kind.index()].name)),
            Op::Member { member, .. } => Some(format!("try member {}", u32::from(member) + 1)),
            Op::CloseGroup(_) => Some("close the group".into()),
            Op::Go(state) => Some(format!("go to {}", state.0)),
            Op::Return => Some("return".into()),
            Op::Reduce(_) if !ops.iter().any(|op| matches!(op, Op::Node(_))) => {
                Some("reduce without a node".into())
            }
            Op::Accept => Some("accept".into()),
            Op::ByGap(_) => Some("look at the gap".into()),
            Op::Split(_) => Some("follow the winning reading".into()),
            _ => None,
        });
        let at = if self.token.is_some() { ", at " } else { "" };
        let words = words.collect::<Vec<_>>().join(", ");
        write!(f, "state {}, depth {depth}{at}{token}: {words}", state.0)
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
