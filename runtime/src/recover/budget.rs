//! How much fuel recovery may burn. It grows with the text, so recovery as a whole stays linear.

use crate::scan::Input;
use crate::speculate::Fuel;

/// What each part of recovery has burnt in this parse.
#[derive(Default)]
pub(crate) struct Budget {
    pub(super) repair: Fuel,
    /// Spent on looking for a better repair than one already found.
    pub(super) improvement: Fuel,
    resync: Fuel,
}

/// `resync` has burnt all its fuel.
pub(crate) struct Exhausted;

fn allowance(input: &Input<'_>, per_byte: Fuel) -> Fuel {
    input.size().saturating_mul(per_byte).saturating_add(4_000_000)
}

impl Budget {
    /// Junk would use any amount, and to little purpose, so this is less than what `resync` gets.
    pub fn left_for_repair(&self, input: &Input<'_>) -> Fuel {
        allowance(input, 16).saturating_sub(self.repair)
    }

    pub(super) fn left_for_improvement(&self, input: &Input<'_>) -> Fuel {
        (allowance(input, 64) / 16).saturating_sub(self.improvement)
    }

    pub(super) fn left_for_resync(&self, input: &Input<'_>) -> Fuel {
        allowance(input, 64).saturating_sub(self.resync)
    }

    /// Charges one more than `burnt`, so that no step of `resync` is free.
    pub fn charge_resync(&mut self, burnt: Fuel, input: &Input<'_>) -> Result<(), Exhausted> {
        self.resync += burnt + 1;
        if self.resync > allowance(input, 64) { Err(Exhausted) } else { Ok(()) }
    }
}
