//! `repair`: chooses among the search's edits at the token found, and the detours.

use super::ranking::{FAR_HORIZON, HORIZON, Ranking};
use super::search::Search;
use super::{Budget, Detour, Edit};
use crate::base::platform::prelude::*;
use crate::speculate::{ExpectedSet, Fuel, Speculation};

/// A repair with fewer edits than this, and which meets another error, is held against those with one more.
const DOUBTFUL_EDITS: usize = 3;
/// How many of the search's repairs that got equally far run on, beside the detours.
const MOST_FINALISTS: usize = 4;
/// For looking for a better repair than one that is known. That is mostly in vain, and must leave the
/// reserve to other errors.
const FUEL_TO_IMPROVE: Fuel = 10_000;
const FUEL_TO_GUESS: Fuel = 10_000;

pub(crate) struct Repair {
    /// The index of the token at which a detour begins. Other edits begin at the token found.
    pub detour: Option<usize>,
    /// The last is no [`Edit::Keep`].
    pub edits: Vec<Edit>,
    /// So many tokens after them are known to hold no error.
    pub clear: Option<usize>,
}

/// The repair of one wrong token, if the likeliest meets no other error. `expected` could have come.
pub(crate) fn guess(
    at: Speculation<'_, '_, '_>,
    expected: ExpectedSet,
    budget: &mut Budget,
) -> Option<Repair> {
    let is_low = budget.is_low();
    run(at, expected, budget, |search, fuel| {
        if let Some(attempt) =
            search.guess().filter(|&attempt| is_low || search.surely_finishes(attempt))
        {
            return Some(search.repair(attempt));
        }
        search.begin_anew();
        let deadline = search.at.burnt() + FUEL_TO_GUESS.min(fuel / 8);
        for _ in 1..DOUBTFUL_EDITS {
            let found = search.deepen(deadline, true)?;
            if let Some(&first) = found.first() {
                return search.surely_finishes(first).then(|| search.repair(first));
            }
        }
        None
    })
}

/// The best repair of the error at which the parse stands.
pub(crate) fn repair(
    at: Speculation<'_, '_, '_>,
    expected: ExpectedSet,
    mut detours: Vec<Detour>,
    budget: &mut Budget,
) -> Option<Repair> {
    run(at, expected, budget, |search, fuel| {
        let since = search.at.burnt();
        let likely = detours
            .iter()
            .filter(|detour| !detour.is_drastic())
            .enumerate()
            .map(|(number, it)| it.runner(number));
        let is_mended = search.race(likely.collect(), (HORIZON, 0), since + fuel / 8).finished;
        let share = if is_mended { FUEL_TO_IMPROVE.min(fuel / 3) } else { fuel / 3 };
        let mut local = search.fewest(search.at.burnt() + share).leaders;
        local.truncate(MOST_FINALISTS);
        let edits =
            |&attempt: &usize| search.edits(attempt).iter().filter(|it| !it.is_keep()).count();
        if local.first().map(edits) == Some(1) {
            detours.retain(|detour| !detour.is_drastic());
        }
        search.best(&local, detours, search.at.burnt() + fuel / 4)
    })
}

/// At the end of the text, only a detour does better than closing all that is open.
pub(crate) fn repair_at_end(
    at: Speculation<'_, '_, '_>,
    detours: Vec<Detour>,
    budget: &mut Budget,
) -> Option<Repair> {
    run(at, ExpectedSet::default(), budget, |search, fuel| {
        search.best(&[], detours, search.at.burnt() + fuel / 2)
    })
}

/// Gives `work` a search and the fuel that is left, and charges what it burns.
fn run(
    at: Speculation<'_, '_, '_>,
    expected: ExpectedSet,
    budget: &mut Budget,
    work: impl FnOnce(&mut Search<'_, '_, '_>, Fuel) -> Option<Repair>,
) -> Option<Repair> {
    let (since, mut search) = (at.burnt(), Search::new(at, expected));
    let repair = work(&mut search, budget.left_for_repair());
    budget.charge_search(search.at.burnt() - since, search.earned);
    repair
}

/// Whether the last of `edits`, which follows a token that was kept, is likely to mend another mistake
/// than the first. One wrong token often needs an edit on each side. `between` is the text from the
/// first edit to the last.
pub(crate) fn mends_another_mistake(edits: &[Edit], between: &str) -> bool {
    let [earlier @ .., _, edit] = edits else { return false };
    let is_repeated = earlier.contains(edit) && earlier.last().is_some_and(|edit| edit.is_keep());
    between.contains('\n') || is_repeated || matches!(edit, Edit::Respell(_))
}

impl Search<'_, '_, '_> {
    fn repair(&self, attempt: usize) -> Repair {
        let mut edits = self.edits(attempt);
        while edits.pop_if(|edit| edit.is_keep()).is_some() {}
        Repair { detour: None, edits, clear: self.clear }
    }

    /// Of the `local` attempts and the `detours`, the likeliest that gets as far as any.
    fn best(
        &mut self,
        local: &[usize],
        mut detours: Vec<Detour>,
        deadline: Fuel,
    ) -> Option<Repair> {
        let penalties = local.iter().map(|&attempt| self.attempts[attempt].penalty);
        let mut order: Vec<_> =
            penalties.chain(detours.iter().map(|detour| detour.penalty)).enumerate().collect();
        order.sort_by_key(|&(_, penalty)| penalty);
        let runner =
            |(number, &(index, _)): (usize, &(usize, u32))| match index.checked_sub(local.len()) {
                None => self.runner(number, local[index]),
                Some(detour) => detours[detour].runner(number),
            };
        let runners = order.iter().enumerate().map(runner).collect();
        let (index, _) = order[*self.race(runners, (FAR_HORIZON, 1), deadline).leaders.first()?];
        Some(match index.checked_sub(local.len()) {
            None => self.repair(local[index]),
            Some(detour) => {
                let Detour { token, edits, .. } = detours.swap_remove(detour);
                Repair { detour: Some(token), edits, clear: None }
            }
        })
    }

    /// The attempts with the fewest edits that get furthest.
    fn fewest(&mut self, deadline: Fuel) -> Ranking {
        for cost in 1.. {
            let Some(found) = self.deepen(deadline, false) else { break };
            let ranking = self.rank(&found, deadline);
            if let Some(&first) = ranking.leaders.first() {
                let is_doubtful = !ranking.finished && cost < DOUBTFUL_EDITS;
                return is_doubtful
                    .then(|| self.costlier(first, deadline))
                    .flatten()
                    .unwrap_or(ranking);
            }
        }
        Ranking::default()
    }

    /// The cheapest repair runs into another error, which may be of its own making: `then` inserted
    /// in `if a do` leaves a block open. One more edit that meets no error costs no more in all.
    fn costlier(&mut self, cheapest: usize, deadline: Fuel) -> Option<Ranking> {
        let cheapest = self.edits(cheapest);
        let cheapest = cheapest.split(|edit| edit.is_keep()).next()?;
        let deadline = deadline.min(self.at.burnt() + FUEL_TO_IMPROVE);
        let mut found = self.deepen(deadline, true)?;
        // To add to the cheapest would only mend a second mistake in the wrong place.
        let inserts = cheapest.iter().any(|edit| matches!(edit, Edit::Insert(_)));
        found.retain(|&attempt| !(inserts && self.edits(attempt).starts_with(cheapest)));
        Some(self.rank(&found, deadline)).filter(|ranking| ranking.finished)
    }
}
