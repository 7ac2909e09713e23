//! Finds patterns in xebnf's trees, with queries in the syntax of tree-sitter.
//!
//! ```
//! use xebnf_query::Query;
//!
//! let grammar = r#"calls : call* ;  call : name=ID "(" argument=NUMBER ** "," ")" ;"#;
//! let parser = xebnf_compiler::parser_from_text(grammar, xebnf_compiler::Notation::Ebnf)?;
//! let query = Query::new(&parser, r#"(call name: (ID) @f argument: _ @n (#eq? @f "max"))"#)?;
//!
//! let tree = parser.parse("min(1) max(2, 3)");
//! let matches = query.search(tree.root()).run()?;
//! let texts = |found: xebnf_query::Match<'_, '_>| found.captures().map(|it| it.text()).collect();
//! assert_eq!(matches.iter().map(texts).collect::<Vec<String>>(), ["max2", "max3"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The manual's page on queries has the syntax and its meaning. The feature `grammar` adds
//! `Query::with_grammar`, which finds more of the patterns that can never match.

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unnameable_types, clippy::missing_errors_doc)]

// Each module imports only those above it, which `xtask/tests/layers.rs` checks.
mod syntax;

mod names;

mod order;

mod predicate;

mod pattern;

mod read;

mod children;

mod check;

mod item;

mod matcher;

mod trivia;

mod walk;

mod matches;

mod search;

mod query;

pub use matches::{Capture, Match, Matches};
pub use predicate::{Argument, Directive};
pub use query::Query;
pub use search::Search;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/queries.md")]
struct Manual;
