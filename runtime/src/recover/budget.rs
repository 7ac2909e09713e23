//! How much fuel recovery may burn.
//!
//! Repairs draw on a reserve that the text between errors fills again. So a mistake gets the same care
//! wherever it stands, and junk costs in proportion to its length. `resync` has one budget for the whole
//! text, and the parse gives up when that is spent.

use super::Recovery;
use crate::image::TokenId;
use crate::scan::Input;
use crate::speculate::{Fuel, Speculation};

const RESERVE: Fuel = 80_000;
const REPAIR_PER_BYTE: Fuel = 6;
/// The first bytes after an error earn less, since junk has no others.
const NEAR: usize = 64;
const REPAIR_PER_NEAR_BYTE: Fuel = 2;
/// What an error costs besides the actions of its probes: tokens are scanned and shifted one by one.
const ERROR: Fuel = 24;
/// With less than this in the reserve, the first edit that will do is taken.
const LOW: Fuel = 10_000;
const SUSPECTS: Fuel = 100;
/// What `resync` gets for any text, and for each of its bytes.
const RESYNC: Fuel = 30_000;
const RESYNC_PER_BYTE: Fuel = 5;
/// With no repairs, `resync` meets every error and causes more, so the first bytes of a text earn more.
const FIRST_BYTES: usize = 8_000;
const RESYNC_PER_FIRST_BYTE: Fuel = 40;
/// What `resync` by guides costs besides the actions of its probes: the machine shifts what it inserts.
const GUIDES: Fuel = 40;
/// What it costs to scan a token by itself and drop it.
const DROP: Fuel = 8;
/// The same for an invalid token, which is also searched for what it was meant to be.
const DROP_INVALID: Fuel = 24;
/// What it costs to try one kind of token on the readings of a split that has failed.
const TRY_ON_READINGS: Fuel = 12;
/// A failed split costs this many times as much if it is repaired, since it is then decided again.
const FAILED_SPLIT_IN_REPAIR: Fuel = 2;
/// What it costs to put an error into words.
const MESSAGE: Fuel = 100;

/// What recovery has burnt in this parse.
pub(crate) struct Budget {
    /// What the reserve lacks at `offset`, which is absolute.
    debt: Fuel,
    offset: usize,
    /// What the searches at `offset` have burnt on the promise that the text after it has no error.
    credit: Fuel,
    resync: Fuel,
    /// How many bytes earn [`RESYNC_PER_FIRST_BYTE`].
    first_bytes: usize,
}

/// `resync` has burnt all its fuel.
pub(crate) struct Exhausted;

impl Budget {
    pub fn new(recovery: Recovery) -> Self {
        let first_bytes = if recovery == Recovery::Repair { 0 } else { FIRST_BYTES };
        Self { debt: 0, offset: 0, credit: 0, resync: 0, first_bytes }
    }

    /// Fills the reserve for the text up to an error at `offset`.
    pub fn reach(&mut self, offset: usize) {
        let bytes = offset.saturating_sub(self.offset);
        if bytes > 0 {
            // A repair may be made only in part, and then the next error comes sooner than promised.
            let credit = core::mem::take(&mut self.credit);
            self.debt += credit.saturating_sub(bytes.saturating_mul(REPAIR_PER_BYTE)).min(LOW);
        }
        let near = bytes.min(NEAR);
        let earned = (bytes - near)
            .saturating_mul(REPAIR_PER_BYTE)
            .saturating_add(near * REPAIR_PER_NEAR_BYTE);
        (self.debt, self.offset) = (self.debt.saturating_sub(earned), self.offset.max(offset));
    }

    pub fn left_for_repair(&self) -> Fuel {
        RESERVE.saturating_sub(self.debt)
    }

    pub fn is_low(&self) -> bool {
        self.left_for_repair() < LOW
    }

    /// Charges for a look at the text before an error, and says whether the reserve can follow that up.
    pub fn pay_for_suspects(&mut self) -> bool {
        let can = self.left_for_repair() > LOW / 5;
        self.debt += if can { SUSPECTS } else { 0 };
        can
    }

    pub fn charge_repair(&mut self, burnt: Fuel) {
        self.debt += burnt;
    }

    /// Charges the reserve for the words of an error that is to be repaired. It does so even if the list
    /// of errors is full, so that a repair does not depend on how many came before. A low reserve is
    /// spared: a line earns less than a message costs, and an error in every line must be borne.
    pub fn charge_message(&mut self) {
        self.debt += if self.is_low() { 0 } else { MESSAGE };
    }

    /// Charges for a search, whose races have `earned` some fuel by the text that they covered.
    pub fn charge_search(&mut self, burnt: Fuel, earned: Fuel) {
        self.debt += burnt.saturating_sub(earned);
        self.credit = self.credit.max(burnt.min(earned));
    }

    /// Charges for an error that is left to `resync` from the start. `burnt` went into its expected set.
    pub fn charge_error(
        &mut self,
        burnt: Fuel,
        is_worded: bool,
        input: &Input<'_>,
    ) -> Result<(), Exhausted> {
        self.charge_resync(ERROR + burnt + if is_worded { MESSAGE } else { 0 }, input)
    }

    /// Charges a repair for a split that has failed, in a grammar with so many kinds of `tokens`.
    pub fn charge_repaired_split(&mut self, tokens: usize) {
        self.charge_repair(LOW.min(tokens * TRY_ON_READINGS * FAILED_SPLIT_IN_REPAIR));
    }

    /// Charges `resync` for such a split.
    pub fn charge_resynced_split(
        &mut self,
        tokens: usize,
        input: &Input<'_>,
    ) -> Result<(), Exhausted> {
        self.charge_resync(tokens * TRY_ON_READINGS, input)
    }

    pub fn charge_guides(&mut self, input: &Input<'_>) -> Result<(), Exhausted> {
        self.charge_resync(GUIDES, input)
    }

    pub fn charge_drop(&mut self, token: TokenId, input: &Input<'_>) -> Result<(), Exhausted> {
        self.charge_resync(if token == TokenId::INVALID { DROP_INVALID } else { DROP }, input)
    }

    /// This one is for the whole text.
    fn left_for_resync(&self, input: &Input<'_>) -> Fuel {
        let base = RESYNC + input.size().min(self.first_bytes) * RESYNC_PER_FIRST_BYTE;
        let earned = input.size().saturating_mul(RESYNC_PER_BYTE);
        earned.saturating_add(base).saturating_sub(self.resync)
    }

    /// The burnt fuel at which `resync` has none left.
    pub fn resync_deadline(&self, at: &Speculation<'_, '_, '_>) -> Fuel {
        at.burnt().saturating_add(self.left_for_resync(&at.lexer.input))
    }

    /// Charges one more than `burnt`, so that no step of `resync` is free.
    pub fn charge_resync(&mut self, burnt: Fuel, input: &Input<'_>) -> Result<(), Exhausted> {
        self.resync += burnt + 1;
        if self.left_for_resync(input) == 0 { Err(Exhausted) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Budget, REPAIR_PER_BYTE, RESERVE, Recovery};

    #[test]
    fn a_race_is_free_only_if_its_text_has_no_error() {
        let left_after = |bytes| {
            let mut budget = Budget::new(Recovery::Repair);
            budget.charge_search(1_000 * REPAIR_PER_BYTE, 1_000 * REPAIR_PER_BYTE);
            budget.reach(bytes);
            budget.left_for_repair()
        };
        assert_eq!([0, 1_000].map(left_after), [RESERVE; 2]);
        assert!(left_after(10) < RESERVE - 900 * REPAIR_PER_BYTE);
    }
}
