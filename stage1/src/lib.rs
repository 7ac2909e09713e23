//! Compiles grammars to images for the `xebnf` runtime.
//!
//! A build script wants `xebnf-build`, which calls this crate. Use it directly for grammars that
//! are only known at run time:
//!
//! ```
//! use xebnf_compiler::{Notation, parser_from_text};
//!
//! let parser = parser_from_text(r#"list : item=NUMBER ++ "," ;"#, Notation::Ebnf)?;
//! assert_eq!(parser.parse("1, 2").to_sexp(), r#"(list item="1" "," item="2")"#);
//! # Ok::<(), xebnf_compiler::Diagnostics>(())
//! ```
//!
//! In two steps, a [`Description`] is read, and [`compile`] turns it into an image:
//!
//! ```
//! use xebnf_compiler::{Code, Description, Notation, Options, compile};
//!
//! let description = Description::from_text("list : item* ;", Notation::Ebnf)?;
//! let diagnostics = compile(&description, &Options::new()).unwrap_err();
//! assert_eq!((diagnostics[0].code(), diagnostics[0].column()), (Code::UndefinedName, 8));
//! # Ok::<(), xebnf_compiler::Diagnostics>(())
//! ```
//!
//! The feature `other-notations` adds the [notations](Notation) of other tools. Keep the default
//! feature `snapshots`: without it only descriptions can be read. The feature `workbench` and all
//! that is hidden from this documentation serve xebnf's own crates, and may change in any release.

#![forbid(unsafe_code)]
#![warn(unnameable_types, clippy::missing_errors_doc)]
#![cfg_attr(not(feature = "workbench"), warn(missing_debug_implementations))]

mod backend;
mod check;
mod codegen;
mod compile;
#[cfg(feature = "workbench")]
mod convert;
mod description;
mod diagnostic;
mod grammar;
mod graph;
mod interner;
mod ll;
mod lr;
mod map;
mod notation;
mod output;
mod resolve;
mod scanner;
mod sets;
mod shortest;
mod source;
mod suggest;
mod tables;
mod token_set;
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub mod workbench;

#[doc(hidden)]
pub use codegen::{generate_rust, module_name};
pub use compile::{Compiled, Options, compile, parser_from_text};
pub use description::{Description, Part};
pub use diagnostic::{Code, Diagnostic, Diagnostics, Severity};
pub use lr::Conflicts;
pub use notation::Notation;
#[doc(hidden)]
pub use output::replace_file;
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub use scanner::study;
#[doc(hidden)]
pub use source::read_file;
pub use xebnf::{Engine, Parser};
