//! The measurements. Each prints its own tables.

pub(crate) mod build;
pub(crate) mod edit;
pub(crate) mod features;
pub(crate) mod heap;
pub(crate) mod image;
pub(crate) mod query;
pub(crate) mod repeat;
pub(crate) mod scale;
pub(crate) mod server;
pub(crate) mod speed;
pub(crate) mod stream;
