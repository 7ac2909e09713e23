//! Finds which of several repairs gets furthest.

use super::search::{Configuration, Search};
use super::{Edit, TOKENS_TO_RECOVER};
use crate::base::Span;
use crate::base::platform::{FxHashSet, prelude::*};
use crate::engine::Outcome;
use crate::image::TokenId;
use crate::scan::{Cursor, TokenList, TokenSource};
use crate::speculate::{Fuel, Probe};

/// Over how many tokens the search's attempts are compared, and at most how many the finalists.
pub(super) const HORIZON: usize = 250;
pub(super) const FAR_HORIZON: usize = 30_000;
/// A race may burn this much more for each byte that it covers. Its winner has no error there, so a later
/// race rarely begins before that.
const FUEL_PER_BYTE: Fuel = 6;

/// A repair in a race.
pub(super) struct Runner {
    /// The lower wins a tie.
    pub number: usize,
    pub probe: Probe,
    pub cursor: Cursor,
    /// How many tokens it has shifted since the token found.
    pub passed: usize,
}

/// The repairs that got furthest, of those that got well past the token found.
#[derive(Default)]
pub(super) struct Ranking {
    /// Their numbers, rising.
    pub leaders: Vec<usize>,
    /// They met no other error in the tokens that were compared.
    pub finished: bool,
}

impl Search<'_, '_, '_> {
    /// Ranks attempts that are given from the likeliest on. The leaders are among `found`.
    pub fn rank(&mut self, found: &[usize], deadline: Fuel) -> Ranking {
        if let Some(&first) = found.first().filter(|&&first| self.surely_finishes(first)) {
            return Ranking { leaders: vec![first], finished: true };
        }
        let runner = |(number, &attempt): (usize, &usize)| self.runner(number, attempt);
        let runners = found.iter().enumerate().map(runner).collect();
        let mut ranking = self.race(runners, (HORIZON, 0), deadline);
        ranking.leaders.iter_mut().for_each(|leader| *leader = found[*leader]);
        ranking
    }

    pub fn runner(&self, number: usize, attempt: usize) -> Runner {
        let Configuration { probe, cursor, .. } = self.attempts[attempt].configuration.clone();
        Runner { number, probe, cursor, passed: TOKENS_TO_RECOVER }
    }

    /// Runs repairs side by side, over `horizon` tokens from the token found or until only `few` are left.
    /// Those that come to the same stack at the same place become one.
    pub fn race(
        &mut self,
        mut runners: Vec<Runner>,
        (horizon, few): (usize, usize),
        deadline: Fuel,
    ) -> Ranking {
        let offset = |runners: &[Runner]| runners.iter().map(|runner| runner.cursor.offset).min();
        let (start, found) = (offset(&runners).unwrap_or(0), self.at.peek().start());
        let (mut ranking, mut accepted, mut left) = (Ranking::default(), None, horizon);
        for round in 0.. {
            let Some(last) = offset(&runners) else { break };
            let sure = runners.iter().filter(|runner| runner.passed >= TOKENS_TO_RECOVER);
            if sure.clone().next().is_some() {
                ranking.leaders.clear();
                ranking.leaders.extend(sure.clone().map(|runner| runner.number));
            }
            self.earned = self.earned.max((last - start).saturating_mul(FUEL_PER_BYTE));
            let is_decided =
                accepted.is_none() && runners.len() <= few && sure.count() == runners.len();
            ranking.finished = left == 0 || is_decided;
            if ranking.finished || self.at.burnt() > deadline.saturating_add(self.earned) {
                break;
            }
            left -= usize::from(last >= found);
            runners.retain_mut(|runner| {
                if accepted.is_some_and(|winner| winner < runner.number) {
                    return false;
                } else if runner.cursor.offset > last {
                    return true;
                }
                let outcome =
                    self.advance(&mut runner.probe, &mut runner.cursor).map(|step| step.0);
                runner.passed += usize::from(runner.cursor.offset > found);
                accepted = accepted
                    .into_iter()
                    .chain((outcome == Some(Outcome::Accepted)).then_some(runner.number))
                    .min();
                outcome == Some(Outcome::Shifted)
            });
            if round % 4 == 0 && runners.len() > 1 {
                self.merge(&mut runners);
            }
        }
        accepted.map_or(ranking, |winner| Ranking { leaders: vec![winner], finished: true })
    }

    /// Of runners that stand alike, keeps the first.
    fn merge(&mut self, runners: &mut Vec<Runner>) {
        runners.iter_mut().for_each(|runner| self.at.prober.share(&mut runner.probe));
        self.at.burn(runners.iter().map(|runner| 2 + runner.probe.own_frames() / 8).sum());
        let mut distinct = FxHashSet::default();
        let is_first: Vec<_> =
            runners.iter().map(|it| distinct.insert((&it.probe, it.cursor))).collect();
        drop(distinct);
        let mut is_first = is_first.into_iter();
        runners.retain(|_| is_first.next() == Some(true));
    }

    /// Parses the next tokens at the speed of a clean parse, on a copy of the machine. The likeliest repair
    /// mostly finishes, and then there is no need to rank the others. Where a token needs more care than
    /// scanning ahead gives it, the answer is no.
    pub fn surely_finishes(&mut self, attempt: usize) -> bool {
        let shifted = self.edits(attempt).into_iter().filter_map(|edit| match edit {
            Edit::Insert(token) | Edit::Respell(token) | Edit::Keep(token) => Some(token),
            Edit::Delete | Edit::Skip(_) | Edit::Reindent(_) => None,
        });
        let room = HORIZON + 16;
        let mut tokens =
            TokenList { kinds: Vec::with_capacity(room), spans: Vec::with_capacity(room) };
        shifted.for_each(|token| tokens.push(token, Span::default()));
        let (at, mut cursor) = (&mut self.at, self.attempts[attempt].configuration.cursor);
        let is_scanned = !matches!(at.lexer.source, TokenSource::Recognizer(_));
        let Some(mut machine) = at.machine.fork().filter(|_| at.ahead.is_none() && is_scanned)
        else {
            return false;
        };
        let mut snapshot = Default::default();
        // Where errors are dense, the short first stretch saves scanning the rest.
        let stalled = [HORIZON / 10, HORIZON - HORIZON / 10].into_iter().any(|stretch| {
            let wanted = tokens.len() + stretch;
            at.lexer.fill(&mut cursor, &mut tokens, stretch);
            machine.shift_block(&mut tokens.kinds, &mut snapshot);
            machine.shifted < wanted
        });
        at.burn(32 + tokens.len() / 2 + (cursor.offset - at.cursor.offset) / 64);
        at.lexer.log.reached(at.cursor);
        let finishes = !stalled
            || machine.shifted == tokens.len()
                && at.lexer.peek(cursor, &mut |_| true).token == TokenId::EOF
                && machine.shift(TokenId::EOF.into(), |_, _, _| ()) == Ok(Outcome::Accepted);
        if finishes {
            self.clear = Some(HORIZON);
        }
        finishes
    }
}
