//! What every pass may use: collections, graphs, sources, limits and the codes of diagnostics.

pub mod cancellation;
pub mod code;
pub mod collections;
pub mod comments;
pub mod graph;
pub mod limits;
pub mod output;
pub mod source;
pub mod suggest;
pub mod token_set;
