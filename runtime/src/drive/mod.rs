//! Leads one parse. No other module changes one.
//!
//! The driver has the lexer scan a block of tokens, and the machine run over it ([`blocks`]). Where
//! that stalls, it gives one token more care ([`single`]), which may take [`recovery`]. After each of
//! these the actions hear what was done ([`listening`]).

mod ahead;
mod blocks;
mod compaction;
mod expecting;
mod listening;
mod past;
mod reader;
mod recovery;
mod repairs;
mod resume;
mod rewind;
mod single;
mod splits;
mod state;
mod stopping;
mod trying;
mod waypoint;

use blocks::{LARGEST_BLOCK, SMALLEST_BLOCK};
use recovery::Trouble;
use resume::Trail;
pub(crate) use resume::{Interruption, Resumed, Run};
use state::State;
pub(crate) use trying::Sketch;
pub(crate) use waypoint::Waypoint;

use crate::actions::{Listeners, Replayed};
use crate::base::Rare;
use crate::base::platform::prelude::*;
use crate::engine::{Halt, Snapshot};
use crate::program::Parser;
use crate::recover::Recovery;
use crate::report::Limit;
use crate::scan::{Input, Stream, TokenSource};
use crate::tree::Tree;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// An entry of the image's starts.
    pub start: usize,
    pub recovery: Recovery,
    pub text_limit: usize,
    pub nesting_limit: usize,
    pub error_limit: usize,
}

impl Settings {
    /// Offsets in a tree have 32 bits.
    pub const MOST_BYTES: usize = u32::MAX as usize;
}

impl Default for Settings {
    #[inline]
    fn default() -> Self {
        Self {
            start: 0,
            recovery: Recovery::Repair,
            text_limit: Self::MOST_BYTES,
            nesting_limit: 1_000_000,
            error_limit: 1000,
        }
    }
}

/// Why a parse cannot go on.
#[derive(Clone, Copy, Debug)]
enum Stop {
    Accepted,
    /// An error is recorded, and recovery is off or has spent its budget.
    GaveUp,
    Limit(Limit),
    /// An action's error is recorded.
    Failed,
    /// The stream ended early.
    Breakdown,
}

impl From<Halt> for Stop {
    fn from(_: Halt) -> Self {
        Self::Limit(Limit::Steps)
    }
}

/// How a parse can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pace {
    Going,
    /// All is done that the text so far decides.
    Starved,
}

pub(crate) struct Driver<'a, 't> {
    settings: Settings,
    state: State<'a, 't>,
    /// Made when it is first needed, so that a short and correct text does not pay for it.
    trouble: Rare<Trouble>,
    /// Kept only for a document.
    trail: Rare<Trail>,
    listeners: Listeners<'a>,
    replayed: Replayed,
    traces: bool,
    /// A recogniser may depend on what actions do, so they must be up to date before it is asked.
    is_eager: bool,
    /// No action has heard of the tokens so far, so a repair may change them.
    may_go_back: bool,
    /// The size of the next block, or none if a single step is due.
    block: Option<usize>,
    /// How many tokens the last block shifted.
    stride: usize,
    snapshot: Snapshot,
    /// How many empty tokens a recogniser has given in a row.
    empty_tokens: u32,
}

impl<'a, 't> Driver<'a, 't> {
    /// It is built in place: on a small text, moves would cost as much as scanning.
    #[inline(always)]
    pub fn new(
        parser: &'a Parser,
        settings: Settings,
        input: Input<'t>,
        source: TokenSource<'a>,
    ) -> Self {
        Self {
            settings,
            state: State::new(parser, &settings, input, source),
            trouble: Rare::NONE,
            trail: Rare::NONE,
            listeners: Listeners::default(),
            replayed: Replayed::default(),
            traces: false,
            is_eager: false,
            may_go_back: false,
            block: Some(LARGEST_BLOCK),
            stride: 0,
            snapshot: Snapshot::default(),
            empty_tokens: 0,
        }
    }

    /// Makes the input a window on `stream`.
    pub fn read_from(&mut self, stream: Stream<'a>) {
        *self.state.lexer.stream = Some(Box::new(stream));
    }

    /// Runs the whole parse, and moves its text and its result into a tree.
    #[inline(always)]
    pub fn make_tree(&mut self) -> Tree<'t> {
        let is_heard = self.listeners.detail().is_some();
        self.may_go_back = !is_heard
            && self.settings.recovery == Recovery::Repair
            && matches!(self.state.lexer.source, TokenSource::Scanner);
        let mut pace = self.start();
        while pace.is_ok() {
            pace = self.advance();
            if is_heard {
                pace = self.tell(&mut ()).and(pace);
            }
        }
        match pace {
            Ok(_) | Err(Stop::Accepted) => {}
            Err(stop) => self.wind_up(stop),
        }
        if is_heard && !matches!(pace, Err(Stop::Failed)) {
            // The tree is complete, and an action's error is recorded in it.
            _ = self.tell(&mut ());
        }
        let report = self.trouble.is_some().then(|| Box::new(self.report()));
        self.state.take_tree(report)
    }

    #[inline]
    fn start(&self) -> Result<Pace, Stop> {
        let State { program, lexer, .. } = &self.state;
        if lexer.input.whole && lexer.input.text.len() > self.settings.text_limit {
            return Err(Stop::Limit(Limit::Text(self.settings.text_limit as u32)));
        }
        if program.has_extern && matches!(lexer.source, TokenSource::Scanner) {
            return Err(Stop::Limit(Limit::NoRecognizer));
        }
        Ok(Pace::Going)
    }

    /// Shifts a block of tokens or, where a block has stalled or can't be scanned, takes a single step.
    fn advance(&mut self) -> Result<Pace, Stop> {
        let State { machine, tokens, dropped, lexer, cursor, .. } = &self.state;
        if machine.nodes.len().max(tokens.len()) > Limit::MOST_NODES {
            return Err(Stop::Limit(Limit::Nodes));
        }
        let is_calm = dropped.len() == 0;
        if let Some(size) =
            self.block.filter(|_| is_calm && !self.traces && lexer.may_scan_ahead(cursor))
        {
            let (before, went_well) =
                (tokens.len(), self.state.shift_block(size, &mut self.snapshot)?);
            self.block = went_well.then(|| LARGEST_BLOCK.min(size * 2));
            self.stride = self.state.tokens.len() - before;
            return Ok(Pace::Going);
        }
        if is_calm && self.is_eager && self.reduce_by_default()? {
            return Ok(Pace::Going);
        }
        if is_calm && !self.state.lexer.input.whole && self.state.is_starved() {
            self.block = Some(LARGEST_BLOCK);
            return self.reduce_by_default().map(|_| Pace::Starved);
        }
        self.block = self
            .block
            .filter(|_| !is_calm)
            .or(Some(self.stride.clamp(SMALLEST_BLOCK, LARGEST_BLOCK)));
        let stepped = self.step();
        self.state.unless_broken_down().and(stepped).map(|()| Pace::Going)
    }
}
