//! Every message of the compiler, with its code, its places and its way out.

pub(crate) mod conflicts;
pub(crate) mod description;
#[cfg(feature = "other-notations")]
pub(crate) mod foreign;
pub(crate) mod instances;
pub(crate) mod lr;
pub(crate) mod names;
pub(crate) mod precedence;
pub(crate) mod reading;
pub(crate) mod rules;
#[cfg(feature = "other-notations")]
pub(crate) mod scanners;
pub(crate) mod tables;
pub(crate) mod tokens;
pub(crate) mod traps;
pub(crate) mod written;
