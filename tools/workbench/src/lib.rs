//! Tools for working on a grammar: a formatter, a converter, explanations, a page of diagrams, random
//! sentences, and files of test cases with their coverage.
//!
//! It does no I/O of its own, so the `xebnf` command and other front ends can share it. It is
//! released together with them, and nothing here is a promise to anybody else.

#![allow(missing_docs)]

pub mod convert;
pub mod corpus;
pub mod coverage;
pub mod explain;
pub mod format;
pub mod look;
pub mod page;
pub mod place;
pub mod project;
pub mod sentences;
pub mod symbols;
pub mod table;
pub mod workings;
