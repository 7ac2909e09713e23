//! Finds the faults of a resolved grammar that need no tables.
//!
//! Each check takes any grammar, also one in which another has found errors, and keeps quiet about
//! what merely follows from those.

mod above;
mod cycles;
mod dead;
mod decision;
mod example;
mod ll;
mod rules;
mod soft;
mod starved;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use dead::Losses;
pub(crate) use ll::ll;
pub(crate) use rules::{cyclic_rules, rules};
pub(crate) use soft::{Keywords, keywords, soft};
pub(crate) use starved::losses;

use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::grammar::Grammar;

/// A grammar, and what is known about it.
#[derive(Clone, Copy)]
struct Facts<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    shortest: &'g Shortest,
}
