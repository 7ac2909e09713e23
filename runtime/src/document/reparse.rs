//! Brings a document's tree up to date after an edit.
//!
//! A stretch is *stale* if it has read a byte that the edit replaces, or has an error. A run begins at
//! the waypoint before a stale stretch, and ends at the first old waypoint where it stands as the old
//! parse did, and after which nothing stale comes at once. Then the next stale stretch is looked for.
//!
//! ```text
//! waypoints   0───────1───────2───────3───────4───────5──────
//! stale                  edit                    error
//! runs                ├───────┤               ├───────┤
//! ```

use core::ops::Range;

use super::Memory;
use crate::base::platform::prelude::*;
use crate::drive::{Interruption, Resumed, Settings, Waypoint};
use crate::report::Limit;
use crate::tree::{End, Parts, Replaced};

/// The scanner looks at no more than a character before a token.
const LOOK_BEHIND: usize = 4;

/// After so many runs that had to begin earlier, the text is parsed afresh.
const MOST_RESTARTS: usize = 8;

/// The work for one edit.
pub(super) struct Reparse<'r> {
    pub tree: Parts<'r>,
    pub memory: &'r mut Memory,
    pub settings: Settings,
    /// About so many tokens stand between two waypoints.
    pub spacing: usize,
    /// Until a run has passed it, the tails and the waypoints have the offsets of the old text.
    pub edit: Option<Replaced>,
    /// The bytes of the new text in which each run has changed the tree.
    pub changed: Vec<Range<usize>>,
}

impl Reparse<'_> {
    /// After an interruption the tree is in no known state, and the text must be parsed afresh.
    pub fn perform(&mut self) -> Result<(), Interruption> {
        let mut restarts = 0..MOST_RESTARTS;
        while let Err((interruption, index)) = self.run_all() {
            match (interruption, restarts.next()) {
                (Interruption::Earlier(token), Some(_)) => {
                    self.memory.waypoints.spoil(token, index)
                }
                _ => return Err(interruption),
            }
        }
        self.memory.waypoints.trim();
        if self.tree.contents.size() > Limit::MOST_NODES {
            Err(Interruption::Unsure)
        } else {
            Ok(())
        }
    }

    /// Parses each stale stretch. An interruption comes with the index of the waypoint where its run began.
    fn run_all(&mut self) -> Result<(), (Interruption, usize)> {
        let parse = &mut Resumed::new(self.tree.parser, self.settings, self.tree.text);
        let first = parse.first_waypoint().ok_or((Interruption::Unsure, 0))?;
        let offset = self.edit.as_ref().map_or(Waypoint::EVERYWHERE - 1, |edit| edit.old.start);
        self.memory.waypoints.go_before(offset, first);
        self.tree.contents.begin_edit();
        let mut skipped = Vec::new();
        while self.edit.is_some() || self.memory.waypoints.has_trouble_ahead() {
            while !self.is_before_stale() && self.memory.waypoints.go_on() {}
            let index = self.memory.waypoints.index();
            let is_last = self.run(parse, &mut skipped).map_err(|it| (it, index))?;
            // A root that takes in leading errors depends on all that stands beside them.
            if skipped.first() == Some(&0) {
                self.memory.waypoints.spoil_end();
            }
            if is_last {
                break;
            }
        }
        let (report, missing) = parse.finish();
        let ambiguities = core::mem::replace(self.tree.report, report).ambiguities;
        self.tree.report.ambiguities = ambiguities;
        self.tree.contents.end_edit(missing, skipped);
        Ok(())
    }

    /// Whether the stretch after the current waypoint must be parsed again.
    fn is_before_stale(&self) -> bool {
        let waypoints = &self.memory.waypoints;
        let (start, reach) = (waypoints.current().offset(), waypoints.next_reach());
        let is_read =
            |edit: &Replaced| reach > edit.old.start && start < edit.old.end + LOOK_BEHIND;
        reach == Waypoint::EVERYWHERE || self.edit.as_ref().is_some_and(is_read)
    }

    /// Parses from the current waypoint on, and splices the result in. Says whether it came to the end.
    fn run(
        &mut self,
        parse: &mut Resumed<'_>,
        skipped: &mut Vec<u32>,
    ) -> Result<bool, Interruption> {
        let (index, start) = (self.memory.waypoints.index(), self.memory.waypoints.current());
        let (from, earlier) = (start.boundary(), start.ambiguities());
        let Parts { contents, report, .. } = &mut self.tree;
        contents.cut_at(from.cut);
        let later = report.ambiguities.split_off(earlier);
        parse.swap(contents, &mut self.memory.indentations, &mut report.ambiguities);
        parse.begin(start);
        let met = self.parse_to_meeting(parse, from.cut.token as usize);
        let Parts { contents, report, parser, text } = &mut self.tree;
        parse.swap(contents, &mut self.memory.indentations, &mut report.ambiguities);
        let has_met = met.inspect_err(|_| {
            contents.undo(from.cut);
            report.ambiguities.splice(earlier.., later.iter().cloned());
        })?;

        let (run, waypoints) = (parse.end_run(), &mut self.memory.waypoints);
        let (old, mut end) = (waypoints.current(), End::Text(text.len(), parse.root()));
        let edit = self.edit.take_if(|edit| !has_met || old.offset() > edit.old.end);
        if let Some(new) = run.waypoints.last().filter(|_| has_met) {
            let moved = |token: u32| token.wrapping_add((new.cut() - old.cut()).token);
            let later = later[old.ambiguities() - earlier..].iter();
            report.ambiguities.extend(later.map(|tokens| moved(tokens.start)..moved(tokens.end)));
            end = End::Meeting { old: old.boundary(), new: new.boundary() };
        }
        skipped.extend(contents.skipped_since(from.cut));
        let tokens = contents.splice(parser.program(), (&from, &end), edit.as_ref());
        self.changed.extend(tokens.map(|tokens| contents.around(tokens, text.len())));
        waypoints.replace(index, run, !has_met);
        Ok(!has_met)
    }

    /// Says whether the parse, which began at the token `first`, has met the old one. That is then at
    /// the current waypoint.
    fn parse_to_meeting(
        &mut self,
        parse: &mut Resumed<'_>,
        first: usize,
    ) -> Result<bool, Interruption> {
        let (mut goal, mut due) = (self.next_goal(first, 0), self.spacing);
        loop {
            let left = goal.map_or(usize::MAX, |_| self.tokens_to_goal(parse, first));
            let (distance, is_near) = (parse.distance(), left < self.spacing / 2);
            if distance >= due && !is_near && parse.is_after_text() {
                due = distance + self.spacing;
                if let Some(here) = parse.here() {
                    parse.leave(here);
                    // The frames of a deep stack would take more room than its tokens.
                    due = self.spacing * (1 + parse.depth() / 64);
                }
            }
            let most = if is_near { left } else { left.min(due.saturating_sub(parse.distance())) };
            if !parse.advance(most.max(1))? {
                return Ok(false);
            }
            while let Some(offset) = goal.filter(|&offset| offset <= parse.offset()) {
                let old = self.memory.waypoints.current();
                let here = (offset == parse.offset()).then(|| parse.here()).flatten();
                if let Some(here) = here.filter(|here| here.is_like(old)) {
                    parse.leave(here);
                    return Ok(true);
                }
                goal = self.next_goal(first, parse.offset());
            }
        }
    }

    /// Goes on to the next waypoint at which a run from the token `first` may end, and gives its offset in
    /// the new text. That is `least` or more.
    fn next_goal(&mut self, first: usize, least: usize) -> Option<usize> {
        while self.memory.waypoints.go_on() {
            let old = self.memory.waypoints.current();
            let offset = match &self.edit {
                Some(edit) if old.offset() > edit.old.end => {
                    old.offset() - edit.old.end + edit.new_end
                }
                _ => old.offset(),
            };
            let is_far = offset >= least && old.token() - first > self.spacing / 4;
            if is_far && !old.is_looked_past && !self.is_before_stale() {
                return Some(offset);
            }
        }
        None
    }

    /// How many tokens can be scanned without passing the current waypoint, going by the old tokens.
    fn tokens_to_goal(&self, parse: &Resumed<'_>, first: usize) -> usize {
        let (offset, goal) = (parse.offset(), self.memory.waypoints.current());
        let left = |offset| {
            (goal.token() - first).saturating_sub(self.tree.contents.tail_tokens_until(offset))
        };
        let has_insertions = !self.tree.parser.program().image.insertions.is_empty();
        match self.edit.as_ref().filter(|edit| goal.offset() > edit.old.end) {
            // The edit may have taken tokens away, or brought many.
            Some(edit) if offset < edit.new_end => {
                (left(edit.old.end) / 2).max((edit.new_end - offset) / 4)
            }
            Some(edit) => {
                left(offset - edit.new_end + edit.old.end) / (1 + usize::from(has_insertions))
            }
            None => left(offset) / (1 + usize::from(has_insertions)),
        }
    }
}
