//! Runs the parsers that xebnf compiles.
//!
//! A grammar is compiled to an *image*, usually by `xebnf-build` in a build script. A [`Parser`]
//! loads the image and gives a [`Tree`] for any text, with its [`Error`]s.
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let parser = xebnf::Parser::from_bytes(&std::fs::read("lang.parser")?)?;
//! let tree = parser.parse("1 + 2");
//! for error in tree.errors() {
//!     eprintln!("{error}");
//! }
//! println!("{}", tree.to_sexp());
//! # Ok(()) }
//! ```
//!
//! | to | use |
//! |---|---|
//! | bring in the parser that a build script made | [`include_grammar!`] |
//! | read a tree | [`Node`], or the [`typed`] views |
//! | find the comments of a node, or change the text | [`Comments`], a [`Rewrite`] |
//! | keep a tree up to date while its text is edited | a [`Document`] |
//! | compute a value, with no tree | [`Parser::reduce`], or a [`Goal`] |
//! | read more than fits into memory | a [`Listener`] on a [`Source::stream`] |
//! | choose the start rule, the recovery or a limit | [`Options`] |
//! | scan tokens in Rust | a [`Recognizer`] |
//!
//! The default feature `draw` adds `Error::draw`, which shows an error with its source lines. The
//! feature `serde` makes trees, nodes and errors `Serialize`. The
//! feature `workbench` and all that is hidden from this documentation serve xebnf's own crates and
//! the code that they generate, and may change in any release.
//!
//! On a target without an operating system the crate needs only `alloc`, and has no streams.

#![no_std]
#![forbid(unsafe_code)]
#![warn(unnameable_types, clippy::missing_errors_doc)]
#![cfg_attr(not(feature = "workbench"), warn(missing_debug_implementations))]

#[macro_use]
extern crate alloc;

// Each module imports only those above it, which `xtask/tests/layers.rs` checks.
mod base;

#[doc(hidden)]
pub mod image;

mod labelling;

mod program;

mod error;

mod token;

mod scan;

mod engine;
mod glr;

mod speculate;

mod recover;

mod report;

mod tree;

mod comments;

mod rewrite;

#[cfg(feature = "serde")]
mod serialize;

mod actions;

mod drive;

mod document;

mod options;

mod parse;

pub mod typed;

pub mod value;

#[doc(hidden)]
pub use actions::Split;
pub use actions::{ActionResult, Argument, Arguments, Detail, Goal, Listener, Match, Source, Step};
pub use base::{ColumnUnit, LineIndex};
pub use comments::{Comments, Placement};
pub use document::{Completion, Document, EditError};
pub use error::{Error, ErrorKind, Note, ParseErrors, TextEdit};
pub use image::{Engine, Kind, LoadError};
pub use options::{Options, UnknownStart};
pub use program::Parser;
pub use recover::Recovery;
pub use rewrite::Rewrite;
pub use scan::{Lookahead, Recognizer, Tokens, Trivia};
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub use speculate::Stepper;
pub use token::Token;
pub use tree::{Children, Descendants, Leaves, Node, NodeId, Tree, Visit, Walk};
