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
#![warn(clippy::missing_errors_doc)]
#![cfg_attr(not(feature = "workbench"), warn(missing_debug_implementations))]
// `internals` is hidden. The build without that feature checks that the rest is documented.
#![cfg_attr(
    feature = "workbench",
    allow(missing_docs, clippy::missing_errors_doc, clippy::len_without_is_empty)
)]

// Each module imports only those above it, which `xtask/tests/layers.rs` checks.
mod base;

mod ast;

mod grammar;

mod diagnostic;

mod notation;

mod resolve;

mod analysis;

mod scanner;

mod tables;

mod codegen;

mod backend;

mod description;

mod compile;

#[doc(hidden)]
pub use base::{output::replace_file, source::read_file};
#[doc(hidden)]
pub use codegen::{ModuleSettings, module_name};
#[doc(hidden)]
pub use compile::generate_rust;
pub use compile::{Compiled, Options, compile, parser_from_text};
pub use description::{Description, Part};
pub use diagnostic::{Code, Diagnostic, Diagnostics, Edit, Fix, Location, Related, Severity};
pub use notation::Notation;
pub use tables::lr::Conflicts;
pub use xebnf::{Engine, Parser};

/// The passes and their data, for `xebnf-workbench`.
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub mod internals {
    pub use crate::analysis::{Analysis, climbing::owned_tokens, sets::Sets, shortest::Shortest};
    pub use crate::backend::{assemble, automaton};
    pub use crate::base::{comments, limits, source, token_set::TokenSet};
    pub use crate::diagnostic::{Fault, catalogue::reading::too_many_elements};
    pub use crate::notation::{ebnf::INNER_WORDS, foreign::names};
    pub use crate::resolve::{climbing, out_of_bounds};
    pub use crate::scanner::study;
    pub use crate::tables::{lr::Lr, view};

    pub mod ast {
        pub use crate::ast::*;
    }

    pub mod grammar {
        pub use crate::grammar::*;
    }
}
