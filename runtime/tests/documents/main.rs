//! Documents. `XEBNF_ROUNDS=100` makes a hundred times as many random edits.

mod judge;
mod languages;
