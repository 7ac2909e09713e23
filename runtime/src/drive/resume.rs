//! Parses a stretch of a document, from a waypoint on, and leaves new waypoints.
//!
//! The result must be that of a parse of the whole text, whose blocks end elsewhere and which has other
//! things in its caches. Where that cannot be vouched for, the run says so and stops.

use core::mem::take;
use core::ops::Range;

use super::rewind::Checkpoint;
use super::splits::{STEPS, STEPS_PER_BYTE};
use super::state::State;
use super::{Driver, LARGEST_BLOCK, Settings, Stop, Waypoint};
use crate::base::platform::prelude::*;
use crate::base::{Cut, make_room};
use crate::image::NodeKindId;
use crate::program::Parser;
use crate::recover::Recovery;
use crate::report::Report;
use crate::scan::{Indentations, Input, TokenSource};
use crate::tree::Contents;

/// A whole parse may decide some splits again, so a document keeps to this share of the steps for those.
const SHARE_OF_STEPS: usize = 4;

/// Why a run cannot go on.
#[derive(Clone, Copy)]
pub(crate) enum Interruption {
    /// It must begin no later than the token with this index.
    Earlier(usize),
    /// The text has come near a limit, and only a parse of all of it can tell the result.
    Unsure,
}

/// What a run has seen.
#[derive(Default)]
pub(super) struct Trail {
    /// The first is where the run began.
    waypoints: Vec<Waypoint>,
    interruption: Option<Interruption>,
    /// Recovery has been at work since the last waypoint.
    is_troubled: bool,
    /// Where the first split began that has failed since the last repair.
    failed_split: Option<usize>,
    /// The earliest token that a split has read again, or at which an ambiguity begins.
    looked_from: usize,
    /// The furthest end of an ambiguity. A split records those before the machine has come to them.
    ambiguous_until: usize,
    /// The steps for splits that the text has not made up for yet.
    debt: usize,
}

/// A parse that jumps over the stretches of a text that need not be parsed again.
pub(crate) struct Resumed<'a> {
    driver: Driver<'a, 'a>,
}

/// What a run leaves.
pub(crate) struct Run {
    /// The waypoints after the one at which the run began.
    pub waypoints: Vec<Waypoint>,
    /// Recovery has been at work after the last of them.
    pub is_troubled: bool,
    /// A split has looked past all waypoints after this token.
    pub looked_from: usize,
}

impl Trail {
    /// Forgets the waypoints after the token with this index.
    pub fn go_back(&mut self, token: usize) {
        while self.waypoints.pop_if(|last| last.token() > token).is_some() {}
    }

    /// The last place from which the parse comes to the token `goal` just as it does from `barrier`.
    pub fn nearest(&mut self, barrier: Checkpoint, goal: usize) -> Result<Checkpoint, Stop> {
        let goal = self.failed_split.map_or(goal, |split| split.min(goal));
        let Some(nearest) = self.waypoints.iter().rfind(|it| it.token() <= goal) else {
            self.interruption = Some(Interruption::Earlier(goal));
            return Err(Stop::GaveUp);
        };
        Ok(if nearest.token() > barrier.token { nearest.checkpoint.clone() } else { barrier })
    }

    pub fn note_failed_split(&mut self, token: usize) {
        self.failed_split.get_or_insert(token);
    }

    pub fn note_repair(&mut self) {
        self.failed_split = None;
    }

    /// Notes that recovery begins. Without `is_repeatable`, its fuel depends on earlier probes.
    pub fn note_trouble(&mut self, is_repeatable: bool) {
        self.is_troubled = true;
        if !is_repeatable {
            self.interruption = Some(Interruption::Unsure);
        }
    }

    fn look_from(&mut self, token: usize) {
        self.looked_from = self.looked_from.min(token);
        let later = self.waypoints.iter_mut().rev().take_while(|it| it.token() > token);
        later.for_each(|waypoint| waypoint.is_looked_past = true);
    }
}

impl<'a> Resumed<'a> {
    pub fn new(parser: &'a Parser, settings: Settings, text: &'a str) -> Self {
        let input = Input::whole(text.into());
        let mut driver = Driver::new(parser, settings, input, TokenSource::Scanner);
        driver.may_go_back = settings.recovery == Recovery::Repair;
        Self { driver }
    }

    /// The waypoint before the first token, unless the text is refused as a whole.
    pub fn first_waypoint(&self) -> Option<Waypoint> {
        self.driver.start().ok()?;
        let mut checkpoint = self.driver.state.first_checkpoint(self.driver.settings.start)?;
        // A byte-order mark may come and go.
        checkpoint.cursor.offset = 0;
        Some(Waypoint { checkpoint, reach: 0, is_looked_past: false })
    }

    /// Borrows the heads of a tree's arrays, the indentations that waypoints name, and the ambiguities so
    /// far. A second call gives them back.
    pub fn swap(
        &mut self,
        contents: &mut Contents,
        indentations: &mut Indentations,
        ambiguities: &mut Vec<Range<u32>>,
    ) {
        let State { tokens, machine, lexer, program, .. } = &mut self.driver.state;
        contents.swap_heads(tokens, &mut machine.nodes, &mut lexer.log);
        lexer.swap_indentations(indentations);
        if program.image.general.is_some() {
            core::mem::swap(&mut self.driver.state.splits().ambiguities, ambiguities);
        }
    }

    /// Begins a run at `start`. All errors before it must have been in earlier runs.
    pub fn begin(&mut self, start: &Waypoint) {
        let Driver { state, trail, block, settings, .. } = &mut self.driver;
        let first = (start.token() == 0).then(|| state.first_checkpoint(settings.start)).flatten();
        state.stand_at(first.as_ref().unwrap_or(&start.checkpoint));
        state.lexer.resume_at(state.cursor, start.token() == 0);
        // What the waypoint says of errors is from an earlier parse.
        let checkpoint = state.checkpoint().unwrap_or_else(|| start.checkpoint.clone());
        let failed_split = trail.as_ref().and_then(|trail| trail.failed_split);
        let waypoints = vec![Waypoint { checkpoint, ..*start }];
        let new = Trail { waypoints, failed_split, looked_from: usize::MAX, ..Trail::default() };
        (**trail, *block) = (Some(Box::new(new)), Some(LARGEST_BLOCK));
    }

    pub fn offset(&self) -> usize {
        self.driver.state.cursor.offset
    }

    pub fn depth(&self) -> usize {
        self.driver.state.machine.stack().len()
    }

    /// The kind of a root that must be added.
    pub fn root(&self) -> NodeKindId {
        self.driver.state.root
    }

    /// How many tokens have come since the last waypoint.
    pub fn distance(&self) -> usize {
        let last = self.driver.trail.as_ref().and_then(|trail| trail.waypoints.last());
        self.driver.state.tokens_so_far() - last.map_or(0, Waypoint::token)
    }

    /// Scans and shifts up to `most` tokens, or those of one split or one repair. Says whether the text
    /// goes on.
    pub fn advance(&mut self, most: usize) -> Result<bool, Interruption> {
        let driver = &mut self.driver;
        let (offset, block, state) = (driver.state.cursor.offset, driver.block, &mut driver.state);
        let before = state.splits.as_ref().map_or((0, 0), |it| (it.steps, it.ambiguities.len()));
        let first = driver.trail.as_ref().and_then(|trail| trail.waypoints.first());
        let (from, State { tokens, machine, .. }) =
            (first.map_or(Cut::default(), Waypoint::cut), state);
        reserve(&mut tokens.kinds, from.token, most + 1);
        reserve(&mut tokens.spans, from.token, most + 1);
        reserve(&mut machine.nodes, from.node, 2 * most + 8);
        driver.block = block.map(|size| size.min(most));
        let pace = driver.advance();
        driver.block = driver.block.map(|size| size.max(block.unwrap_or(0)));

        let (trail, state) = (driver.trail.get_or_insert_default(), &mut driver.state);
        if let Some(splits) = &mut *state.splits {
            let found = splits.ambiguities.get(before.1..).unwrap_or_default();
            let starts = found.iter().map(|tokens| tokens.start as usize);
            trail.look_from(
                starts.fold(splits.past.earliest.take().unwrap_or(usize::MAX), usize::min),
            );
            let ends = found.iter().map(|tokens| tokens.end as usize);
            trail.ambiguous_until = ends.fold(trail.ambiguous_until, usize::max);
            trail.debt += splits.steps - before.0;
        }
        if trail.debt > STEPS / SHARE_OF_STEPS || state.lexer.is_strained() {
            return Err(Interruption::Unsure);
        }
        let bytes = state.cursor.offset.saturating_sub(offset);
        trail.debt =
            trail.debt.saturating_sub(bytes.saturating_mul(STEPS_PER_BYTE / SHARE_OF_STEPS));
        match (trail.interruption, pace) {
            (Some(interruption), _) => return Err(interruption),
            (_, Ok(_)) => return Ok(true),
            (_, Err(Stop::Accepted)) => {}
            (_, Err(Stop::GaveUp)) => driver.wind_up(Stop::GaveUp),
            (_, Err(_)) => return Err(Interruption::Unsure),
        }
        self.leave_root_to_last_stretch().map(|()| false)
    }

    /// A tree gets its root by changes to the nodes that end with the last token that was not skipped.
    /// So no waypoint may stand after that token.
    fn leave_root_to_last_stretch(&mut self) -> Result<(), Interruption> {
        let (trail, state) = (self.driver.trail.get_or_insert_default(), &self.driver.state);
        let mut end = state.tokens.len() as u32;
        for node in state.machine.nodes.iter().rev() {
            if (node.kind, node.end_token) != (NodeKindId::ERROR, end) {
                break;
            }
            end = node.first_token;
        }
        let last = (end as usize).saturating_sub(1);
        let dropped = trail.waypoints.iter().filter(|it| it.token() > last);
        trail.is_troubled |= dropped.map(|it| it.reach).any(|it| it == Waypoint::EVERYWHERE);
        trail.go_back(last);
        if trail.waypoints.is_empty() { Err(Interruption::Earlier(last)) } else { Ok(()) }
    }

    /// Whether the last token has a text. Only then is it plain which tokens come before an offset.
    pub fn is_after_text(&self) -> bool {
        let State { tokens, cursor, dropped, .. } = &self.driver.state;
        let last = tokens.spans.last().filter(|_| dropped.len() == 0);
        last.is_some_and(|last| last.start < last.end && last.end as usize == cursor.offset)
    }

    /// A waypoint for where the parse stands, if that tells all that the rest of the parse depends on.
    pub fn here(&self) -> Option<Waypoint> {
        let (trail, state) = (self.driver.trail.as_ref()?, &self.driver.state);
        let next = state.tokens.len();
        let is_in_split = trail.ambiguous_until > next || state.failure_ahead().is_some();
        let is_in_debt = trail.debt > 0 || !state.lexer.is_resumable(state.cursor);
        if !self.is_after_text() || is_in_split || is_in_debt {
            return None;
        }
        let reach = match trail.is_troubled {
            true => Waypoint::EVERYWHERE,
            false => state.lexer.reach(state.cursor),
        };
        Some(Waypoint { checkpoint: state.checkpoint()?, reach, is_looked_past: false })
    }

    /// Keeps what [`Self::here`] has just given.
    pub fn leave(&mut self, waypoint: Waypoint) {
        let trail = self.driver.trail.get_or_insert_default();
        trail.waypoints.push(waypoint);
        trail.is_troubled = false;
    }

    pub fn end_run(&mut self) -> Run {
        let trail = self.driver.trail.get_or_insert_default();
        let waypoints = trail.waypoints.drain(..).skip(1).collect();
        Run { waypoints, is_troubled: trail.is_troubled, looked_from: trail.looked_from }
    }

    /// The errors of all runs, and the indices of the tokens that they inserted.
    pub fn finish(&mut self) -> (Report, Vec<u32>) {
        (self.driver.report(), take(&mut self.driver.state.missing))
    }
}

/// Makes room for `count` items, and for as many again as a run has added since `first`. A block would
/// make room for all the rest of the text, which a document has in its tails.
fn reserve<T>(items: &mut Vec<T>, first: u32, count: usize) {
    if items.capacity() - items.len() < count {
        make_room(items, count + items.len() - first as usize);
    }
}
