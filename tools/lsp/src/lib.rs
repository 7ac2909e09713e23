//! A language server for xebnf's grammars, and for any language that has one.
//!
//! The command `xebnf lsp` is [`Server::for_workspace`]. A language's own server is a few lines:
//!
//! ```no_run
//! use xebnf_lsp::{Finding, Language, Server};
//!
//! # fn main() -> Result<std::process::ExitCode, Box<dyn std::error::Error>> {
//! let parser = xebnf::Parser::from_bytes(&std::fs::read("conf.parser")?)?;
//! let language = Language::new("conf", &parser).check(|tree| {
//!     let old = tree.leaves().filter(|leaf| leaf.text() == "colour");
//!     old.map(|leaf| Finding::warning(leaf.span(), "this setting is now `color`")).collect()
//! });
//! Ok(Server::for_language(language).run())
//! # }
//! ```
//!
//! The manual's page on editors says what each request gives.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unnameable_types, clippy::missing_errors_doc)]

// Each module imports only those above it, which `xtask/tests/layers.rs` checks.
mod lines;

mod finding;

mod syntax;

mod service;

mod language;

mod files;

mod grammar;

mod workspace;

mod client;

mod requests;

mod transport;

mod server;

pub use finding::Finding;
pub use language::Language;
pub use server::Server;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/editors.md")]
struct Manual;
