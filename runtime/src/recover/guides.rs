//! The shortest way from the present stack to the end of a sentence, and `resync` along it (after
//! Röhrich, "Methods for the automatic construction of error correcting parsers", 1980).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::drive::{Driver, Stop};
use crate::engine::{Outcome, Probe, Prober};
use crate::image::{ActionId, Exit, TokenId, TokenRole, Way, WayId};

/// An exit on the way to the end, and the members that its group had seen.
type Leg = (Exit, u64);

impl Driver<'_, '_> {
    /// Drops tokens, if it `may_drop`, until one that the parser can take somewhere on the way to
    /// the end, and inserts guides until it can.
    pub(super) fn resync_by_guides(&mut self, may_drop: bool) -> Result<(), Stop> {
        let since = self.shortcuts.steps;
        let guides = self.guides();
        self.charge(since)?;
        let mut distances = FxHashMap::default();
        let start = self.peek().start();
        loop {
            let since = self.shortcuts.steps;
            let lexeme = self.peek();
            let distance = *distances
                .entry(lexeme.token)
                .or_insert_with(|| self.distance(&guides, lexeme.token));
            self.charge(since)?;
            match distance {
                Some(count) => {
                    let removed = start..self.cursor.offset.max(start);
                    guides[..count].iter().try_for_each(|&guide| self.supply(guide))?;
                    if lexeme.token == TokenId::EOF {
                        self.cursor = self.lexer.end_layout(self.cursor);
                    }
                    self.suggest(removed);
                    return Ok(());
                }
                None if lexeme.token == TokenId::EOF || !may_drop => return Err(Stop::GaveUp),
                None => self.discard(lexeme),
            }
        }
    }

    /// Inserts a guide, unless the layout has it ready, as it has `NEWLINE` once a bracket is closed.
    fn supply(&mut self, guide: TokenId) -> Result<(), Stop> {
        let next = (self.loaded.image.token(guide).role == TokenRole::Layout).then(|| self.peek());
        match next.filter(|next| next.token == guide) {
            Some(next) => self.take(&next),
            None => self.insert(guide),
        }
    }

    /// Ends every open construct as it stands.
    pub(crate) fn close_constructs(&mut self) {
        let budget = 100_000 + 256 * self.machine.stack().len();
        let here = self.machine.probe();
        for (exit, _) in self.prober().way_out(here, budget).unwrap_or_default() {
            if self.machine.exit(exit.action) != Ok(Outcome::Taken) {
                break;
            }
        }
    }

    /// How many guides must come before `token` can.
    fn distance(&mut self, guides: &[TokenId], token: TokenId) -> Option<usize> {
        let (mut probe, mut prober) = (self.machine.probe(), self.prober());
        let mut count = 0;
        while !prober.can_take(&probe, token) {
            prober.take(&mut probe, *guides.get(count)?).ok()?;
            count += 1;
        }
        Some(count)
    }

    /// The tokens of a shortest way to the end, as far as the budget goes.
    fn guides(&mut self) -> Vec<TokenId> {
        let budget = self.allowance().saturating_sub(self.recoverer.resync_steps) / 2;
        let (here, mut prober) = (self.machine.probe(), self.prober());
        let legs = prober.way_out(here, budget).unwrap_or_default();
        let mut ways: Vec<_> = legs.iter().flat_map(|&leg| prober.ways(leg)).collect();
        ways.reverse();
        let mut guides = Vec::new();
        while let Some(way) = ways.pop().filter(|_| guides.len() < budget) {
            self.shortcuts.steps += 1;
            match self.loaded.image.tables.ways[way.index()] {
                Way::Both(first, second) => ways.extend([second, first]),
                Way::Token(_) if self.loaded.way_length(way) > 1 => break,
                Way::Token(token) => guides.push(token),
            }
        }
        guides
    }
}

impl Prober<'_> {
    /// The tokens of a leg.
    pub fn ways(&self, (exit, seen): Leg) -> impl Iterator<Item = WayId> {
        let group = exit.group.map(|group| &self.loaded.image.tables.groups[group.index()]);
        let missing = group.into_iter().flat_map(move |group| {
            let members = group.members.iter().enumerate();
            members
                .filter(move |(index, _)| (group.required & !seen) >> index & 1 == 1)
                .filter_map(|(_, way)| *way)
        });
        exit.rest.into_iter().chain(missing)
    }

    /// The exits that end all constructs with the fewest tokens, by Dijkstra's algorithm. Under LL
    /// each state has just one.
    pub fn way_out(&mut self, from: Probe, budget: usize) -> Option<Vec<Leg>> {
        let (loaded, since) = (self.loaded, self.shortcuts.steps);
        let start = (Exit { rest: None, group: None, action: ActionId::REFUSE }, 0);
        // Each entry: the one before, the leg from it, and the probe after it unless that is the end.
        let mut reached = vec![(0, start, Some(from))];
        let mut queue = BinaryHeap::from([(Reverse(0_u64), 0)]);
        let mut settled = FxHashSet::default();
        while let Some((Reverse(length), index)) =
            queue.pop().filter(|_| self.shortcuts.steps - since < budget)
        {
            let Some(probe) = reached[index].2.take() else {
                let path = std::iter::successors(Some(index), |&index| Some(reached[index].0));
                let mut legs: Vec<_> =
                    path.take_while(|&index| index > 0).map(|index| reached[index].1).collect();
                legs.reverse();
                return Some(legs);
            };
            if !settled.insert(probe.clone()) {
                continue;
            }
            let seen = self.mask(&probe).unwrap_or(0);
            for &exit in &loaded.state(probe.address).exits {
                let mut moved = probe.clone();
                let Ok(outcome) = self.exit(&mut moved, exit.action) else { continue };
                let longer = self
                    .ways((exit, seen))
                    .map(|way| loaded.way_length(way))
                    .fold(length, u64::saturating_add);
                queue.push((Reverse(longer), reached.len()));
                reached.push((index, (exit, seen), (outcome == Outcome::Taken).then_some(moved)));
            }
        }
        None
    }
}
