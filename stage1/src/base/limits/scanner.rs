//! How large patterns and their automaton may grow.

use crate::base::cancellation::Cancellation;

/// Groups, postfix operators and fragments inside each other.
pub const NESTING: u32 = 100;
/// The bounds of `a{m,n}`.
pub const COUNT: u32 = 1_000;
/// The nodes of all patterns, with repeats and fragments written out.
pub const ELEMENTS: u64 = 1_000_000;
/// The states of the finished scanner.
pub const STATES: usize = 65_000;
/// The states before minimising, which may merge many of them.
pub const UNMINIMISED_STATES: usize = 2 * STATES;
/// Few states can still be costly, if each holds very many positions.
pub const STEPS: usize = 100_000_000;

/// Whether a pattern's text alone has more characters than all patterns may have elements. Reading
/// it to find out for certain would take hundreds of bytes for each.
pub fn is_too_long(text: &str) -> bool {
    text.chars().count() as u64 > ELEMENTS
}

/// The limit that the automaton has outgrown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LimitExceeded {
    States,
    Steps,
}

/// The steps spent on one scanner.
#[derive(Default)]
pub struct Budget {
    spent: usize,
    pub cancellation: Cancellation,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), LimitExceeded> {
        self.spent += steps;
        if self.spent > STEPS || self.cancellation.is_requested() {
            Err(LimitExceeded::Steps)
        } else {
            Ok(())
        }
    }
}
