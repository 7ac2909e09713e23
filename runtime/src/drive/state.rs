//! Where a parse stands, and the two views of it that other modules get.

use core::mem::take;

use super::splits::{FailedSplit, Splits};
use super::{Settings, Stop};
use crate::base::Rare;
use crate::base::platform::prelude::*;
use crate::engine::{Compacted, Machine};
use crate::image::{NodeKindId, Start};
use crate::program::{Parser, Program};
use crate::report::{Report, Scene};
use crate::scan::{Cursor, Input, Lexeme, Lexer, TokenList, TokenSource};
use crate::speculate::{ExpectedSet, Prober, Scratch, Speculation};
use crate::tree::{Contents, Tree};

pub(super) struct State<'a, 't> {
    parser: &'a Parser,
    pub program: &'a Program,
    /// The kind of the start rule's node.
    pub root: NodeKindId,
    pub lexer: Lexer<'a, 't>,
    pub machine: Machine<'a>,
    /// After the last token that was shifted or dropped.
    pub cursor: Cursor,
    pub tokens: TokenList,
    /// The indices of inserted tokens.
    pub missing: Vec<u32>,
    /// Dropped tokens wait here until the constructs that the next token ends are closed, so that
    /// those do not take them in.
    pub dropped: TokenList,
    pub compacted: Compacted,
    /// Made when a probe is first needed.
    pub scratch: Rare<Scratch>,
    /// Made at the first split.
    pub splits: Rare<Splits<'a>>,
}

impl<'a, 't> State<'a, 't> {
    #[inline(always)]
    pub fn new(
        parser: &'a Parser,
        settings: &Settings,
        input: Input<'t>,
        source: TokenSource<'a>,
    ) -> Self {
        let program = parser.program();
        let Start { state, mode, root, .. } = program.image.starts[settings.start];
        let cursor = Cursor::first(program, &input.text, mode);
        // What can fail or allocate comes first, so that the rest is built in place.
        let address = program.cells.address(state);
        Self {
            parser,
            program,
            root,
            cursor,
            lexer: Lexer::new(program, input, source, mode),
            machine: Machine::new(program, address, settings.nesting_limit),
            tokens: TokenList::default(),
            missing: Vec::new(),
            dropped: TokenList::default(),
            compacted: Compacted::default(),
            scratch: Rare::NONE,
            splits: Rare::NONE,
        }
    }

    pub fn scene(&self) -> Scene<'_, 'a, 't> {
        let Self { parser, program, lexer, machine, tokens, compacted, .. } = self;
        Scene { parser, program, lexer, machine, tokens, compacted }
    }

    pub fn speculate(&mut self) -> Speculation<'_, 'a, 't> {
        let Self { program, lexer, machine, cursor, tokens, scratch, .. } = self;
        let prober =
            Prober { program, stack: machine.stack(), scratch: scratch.get_or_insert_default() };
        Speculation {
            machine,
            prober,
            lexer,
            cursor: *cursor,
            last: tokens.spans.last().copied(),
            ahead: None,
        }
    }

    pub fn splits(&mut self) -> &mut Splits<'a> {
        self.splits.get_or_insert_with(|| Splits::new(self.program))
    }

    /// The tokens that could come next, in any reading.
    pub fn expected(&mut self) -> ExpectedSet {
        let mut expected = self.speculate().expected();
        if let Some(split) = self.failed_split() {
            expected.widen(&split.expected);
        }
        expected
    }

    /// The split whose readings have all failed at the next token, if there is one.
    pub fn failed_split(&self) -> Option<&FailedSplit> {
        self.failure_ahead().filter(|split| split.token == self.next_number())
    }

    /// The split whose readings have all failed at the next token or a later one, if there is one.
    pub fn failure_ahead(&self) -> Option<&FailedSplit> {
        self.splits.as_ref()?.failed.as_ref().filter(|split| split.token >= self.next_number())
    }

    /// The number of the next token, which compaction does not change.
    pub fn next_number(&self) -> u64 {
        self.compacted.token_number(self.tokens_so_far())
    }

    /// How many tokens have been shifted, inserted or dropped.
    pub fn tokens_so_far(&self) -> usize {
        self.machine.shifted + self.dropped.len()
    }

    pub fn move_to(&mut self, cursor: Cursor) {
        self.cursor = cursor;
        self.lexer.log.reached(cursor);
    }

    pub fn drop_token(&mut self, lexeme: &Lexeme) {
        self.dropped.push(lexeme.token, lexeme.span());
        let cursor = self.lexer.drop(lexeme);
        self.move_to(cursor);
    }

    /// Whether the next token needs more of the stream. If so, the trivia before it is passed for
    /// good, since there may be no end to it.
    pub fn is_starved(&mut self) -> bool {
        let mut at = self.speculate();
        let (here, mut cursor) = (at.here(), at.cursor);
        let next = at.lexer.try_peek(&mut cursor, &mut |token| at.prober.can_shift(&here, token));
        if next.is_none() {
            self.cursor = cursor;
        }
        next.is_none()
    }

    pub fn unless_broken_down(&self) -> Result<(), Stop> {
        if self.lexer.has_broken_down() { Err(Stop::Breakdown) } else { Ok(()) }
    }

    #[inline]
    pub fn take_tree(&mut self, mut report: Option<Box<Report>>) -> Tree<'t> {
        if let Some(splits) = self.splits.as_mut().filter(|it| !it.ambiguities.is_empty()) {
            report.get_or_insert_default().ambiguities = take(&mut splits.ambiguities);
        }
        let Self { program, root, lexer, machine, tokens, missing, .. } = self;
        let (nodes, log) = (take(&mut machine.nodes), take(&mut lexer.log));
        let contents = Contents::new(program, *root, take(tokens), nodes, take(missing), log);
        Tree::new(self.parser.clone(), take(&mut lexer.input.text), contents, report)
    }
}

/// Makes an `ERROR` node of the `dropped` tokens.
pub(super) fn place_dropped(
    machine: &mut Machine<'_>,
    tokens: &mut TokenList,
    dropped: &mut TokenList,
) {
    machine.skip(dropped.len());
    tokens.kinds.append(&mut dropped.kinds);
    tokens.spans.append(&mut dropped.spans);
}
