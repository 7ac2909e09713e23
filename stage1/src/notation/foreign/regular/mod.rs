//! Says with plain regular expressions what other notations say with lazy loops or with `A - B`.
//!
//! [`program`] turns an expression into instructions, [`automaton`] finds all that their threads can
//! come to, and [`eliminate`] turns that back into an expression.

mod automaton;
mod eliminate;
mod program;

pub(super) use automaton::{Automaton, Mark};
pub(super) use program::Program;
