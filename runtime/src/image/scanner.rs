//! The scanner's part of an image: one deterministic automaton over UTF-8 bytes, with several
//! starts.

use alloc::collections::VecDeque;

use super::recursive::Instruction;
use super::{ChainId, ModeId, PatternId, ScanStateId, TokenId};
use crate::base::platform::{FxHashSet, prelude::*};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scanner {
    /// There is no dead state: a byte without an edge ends the match.
    pub states: Vec<ScanState>,
    /// Of two matches of one length, the earlier pattern wins. A pattern belongs to one mode.
    pub patterns: Vec<Pattern>,
    pub modes: Vec<Mode>,
    pub layout: Option<Layout>,
}

impl Scanner {
    /// A shortest text that leads from `start` to a state that accepts.
    pub fn shortest_text(&self, start: ScanStateId) -> Option<String> {
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([(start, Vec::new())]);
        while let Some((id, text)) = queue.pop_front() {
            let state = &self.states[id.index()];
            if !state.accepts.is_empty() {
                return String::from_utf8(text).ok();
            }
            for byte in sample_bytes() {
                if let Some(next) = state.next(byte).filter(|&next| seen.insert(next)) {
                    queue.push_back((next, [&text[..], &[byte]].concat()));
                }
            }
        }
        None
    }
}

/// Every byte, beginning with those that read best in an example.
pub fn sample_bytes() -> impl Iterator<Item = u8> {
    (b'a'..=b'~').chain(b' '..b'a').chain(0..b' ').chain(0x7f..=0xff)
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ScanState {
    /// Sorted and disjoint.
    pub edges: Vec<Edge>,
    /// The patterns that end here, sorted. Those that can never be asked for, since an earlier one
    /// always wins and is not soft, may be left out. In a context's automaton, any entry means
    /// that the context has matched.
    pub accepts: Vec<PatternId>,
}

impl ScanState {
    pub fn next(&self, byte: u8) -> Option<ScanStateId> {
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.last < byte))?;
        (edge.first <= byte).then_some(edge.target)
    }
}

/// The bytes `first..=last` lead to `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub first: u8,
    pub last: u8,
    pub target: ScanStateId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    pub token: TokenId,
    /// A longer literal beats the opener of a delimited token; other patterns do not.
    pub literal: bool,
    /// If set, the automaton matches only the opener.
    pub delimited: Option<Delimited>,
    pub context: Option<Context>,
    /// `$`: a line break or the end of the text must follow.
    pub line_end: bool,
    pub action: ModeAction,
}

impl Pattern {
    pub fn is_recursive(&self) -> bool {
        matches!(self.delimited, Some(Delimited::Recursive(_)))
    }
}

/// How to find the end of a token after its opener.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Delimited {
    Between {
        closer: String,
    },
    Nested {
        opener: String,
        closer: String,
    },
    /// The fence is the opener less `prefix` bytes at its start and `suffix` bytes at its end. The
    /// closer is `before`, the fence, then `after`.
    Fenced {
        prefix: u32,
        suffix: u32,
        before: String,
        after: String,
    },
    /// The program matches the whole token, or else there is no match. It competes by its length.
    Recursive(Vec<Instruction>),
}

/// `before` or, if `negated`, `not before`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    pub start: ScanStateId,
    pub negated: bool,
    /// The context ends in `$`.
    pub line_end: bool,
}

/// What taking a token does to the stack of modes. Popping the last mode leaves it in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ModeAction {
    Stay,
    Push(ModeId),
    Pop,
    Switch(ModeId),
    Chain(ChainId),
    /// The same, and the match is only the beginning of the next one's token.
    More(ChainId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mode {
    pub name: String,
    /// Where a match begins inside a line.
    pub start: ScanStateId,
    /// Where a match begins at the start of a line: as `start`, with the `^` patterns added.
    pub line_start: ScanStateId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub newline: TokenId,
    pub indent: TokenId,
    pub dedent: TokenId,
    /// Openers and closers between which line breaks do not count.
    pub pairs: Vec<(TokenId, TokenId)>,
}
