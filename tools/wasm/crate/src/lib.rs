//! The compiler, the runtime and queries as one WebAssembly module.
//!
//! Only the TypeScript in `../src` calls it, and nothing here is a promise. Every offset that crosses
//! the border counts units of UTF-16. Nodes cross as numbers, and what is rare crosses as JSON.

// Each module imports only those above it.
mod offsets;

mod findings;

mod grammar;

mod parser;

mod tree;

mod query;

mod outline;

mod workbench;
