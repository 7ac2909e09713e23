//! `repair`: chooses the fewest insertions and deletions that let the parse go on.

use super::search::Search;
use super::{Budget, Edit};
use crate::speculate::{ExpectedSet, Fuel, Speculation};

/// This many edits are always searched; more only while the error has used little fuel.
const SURE_EDITS: usize = 3;
const FUEL_FOR_MORE_EDITS: Fuel = 100_000;

pub(crate) struct Repair {
    /// The last is no [`Edit::Keep`].
    pub edits: Vec<Edit>,
    /// So many tokens after them are known to hold no error.
    pub clear: Option<usize>,
}

/// The best repair of the error at which the parse stands, where `expected` could have come.
pub(crate) fn repair(
    at: Speculation<'_, '_, '_>,
    expected: ExpectedSet,
    budget: &mut Budget,
) -> Option<Repair> {
    let (since, improved) = (at.burnt(), budget.improvement);
    let mut search = Search::new(at, expected);
    let edits = search.best(budget);
    budget.repair += search.at.burnt() - since - (budget.improvement - improved);
    let mut edits = edits?;
    while edits.pop_if(|edit| edit.is_keep()).is_some() {}
    Some(Repair { edits, clear: search.clear })
}

/// Whether the last of `edits`, which follows a token that was kept, is likely to mend another mistake
/// than the first. One wrong token often needs an edit on each side. `between` is the text from the
/// first edit to the last.
pub(crate) fn mends_another_mistake(edits: &[Edit], between: &str) -> bool {
    let [earlier @ .., _, edit] = edits else { return false };
    let signs = [
        earlier.contains(edit),
        earlier.last().is_some_and(|edit| edit.is_keep()),
        between.contains('\n'),
    ];
    signs.into_iter().filter(|&sign| sign).count() >= 2 || matches!(edit, Edit::Respell(_))
}

impl Search<'_, '_, '_> {
    fn best(&mut self, budget: &mut Budget) -> Option<Vec<Edit>> {
        let since = self.at.burnt();
        let left = budget.left_for_repair(&self.at.lexer.input);
        if let Some(attempt) = self.guess() {
            return Some(self.edits(attempt));
        }
        let mut cost = 0;
        let winner = loop {
            cost += 1;
            let fuel = if cost <= SURE_EDITS { left } else { left.min(FUEL_FOR_MORE_EDITS) };
            let found = self.deepen(since + fuel, false)?;
            if let Some(winner) = self.rank(&found) {
                break winner;
            }
        };
        let edits = self.edits(winner.attempt);
        let is_doubtful = !winner.finished && cost < SURE_EDITS;
        Some(is_doubtful.then(|| self.costlier(&edits, budget)).flatten().unwrap_or(edits))
    }

    /// The cheapest repair runs into another error, which may be of its own making: `then` inserted
    /// in `if a do` leaves a block open. One more edit that meets no error costs no more in all.
    fn costlier(&mut self, cheapest: &[Edit], budget: &mut Budget) -> Option<Vec<Edit>> {
        let since = self.at.burnt();
        let left = budget.left_for_improvement(&self.at.lexer.input);
        let deadline = since + left.min(FUEL_FOR_MORE_EDITS);
        let cheapest = cheapest.split(|edit| edit.is_keep()).next()?;
        let mut found = self.deepen(deadline, true).unwrap_or_default();
        // To add to the cheapest would only mend a second mistake in the wrong place.
        let inserts = cheapest.iter().any(|edit| matches!(edit, Edit::Insert(_)));
        found.retain(|&attempt| !(inserts && self.edits(attempt).starts_with(cheapest)));
        let better = self.rank(&found).filter(|winner| winner.finished);
        budget.improvement += self.at.burnt() - since;
        better.map(|winner| self.edits(winner.attempt))
    }
}
