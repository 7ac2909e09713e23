//! Runs the tables: one machine for LL and LR.
//!
//! [`interpret`] gives every action its meaning. [`hot`] runs the common actions over a block of
//! tokens, from the program's dense cells, and leaves the others to the interpreter.
//!
//! # Frames and links
//!
//! The stack has a frame for each open construct, and not for each symbol. A frame says where its
//! construct began, so a node is made by copying the top frame, however many children it has.
//!
//! ```text
//! list : "[" item* "]" ;      item : list | ID ;
//!
//! after `[ a [ b`     frames    (list, from token 0)  (item, from 2)  (list, from 2)
//! ```
//!
//! Under LR a frame is pushed wherever a construct *may* begin, so a reduction first pops those that
//! came to nothing. Mostly the tables know how many those are. Where a loop makes the number depend
//! on the text, they push a *link*: a frame that only holds the index of the construct's own.
//!
//! ```text
//! s : ( "a" | t )* "x" ;      t : "a" "b" ;
//!
//! after `a a a`       frames    (s)  (t?)  link to 0  (t?)  link to 0
//! on `x`              the link on top leads straight down to (s)
//! ```

mod compacted;
mod hot;
pub(crate) mod interpret;
mod journal;
mod machine;

pub(crate) use compacted::{Compacted, Kept, Time};
pub(crate) use interpret::{Halt, Outcome};
pub(crate) use journal::{Entry, Notice};
pub(crate) use machine::{Block, Machine, Snapshot};

use crate::image::NodeKindId;
use crate::program::Address;

/// An open construct, a link, or the mask of an any-order group. The last two have addresses at which
/// there is no row. So the hot loop's bounds checks catch them, and it need not test for a tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
// A power of two takes a step less to index.
#[repr(align(16))]
pub(crate) struct Frame {
    pub address: Address,
    /// How many tokens and nodes there were when it began.
    pub token: u32,
    pub node: u32,
}

impl Frame {
    fn of_mask(mask: u64) -> Self {
        Self { address: Address::MASK, token: mask as u32, node: (mask >> 32) as u32 }
    }

    fn of_link(target: usize) -> Self {
        Self { address: Address::LINK, token: target as u32, node: 0 }
    }

    /// The members of an any-order group that have been seen.
    pub fn mask(self) -> Option<u64> {
        (self.address == Address::MASK)
            .then_some(u64::from(self.node) << 32 | u64::from(self.token))
    }

    /// The index of the frame that it stands for.
    pub fn link(self) -> Option<usize> {
        (self.address == Address::LINK).then_some(self.token as usize)
    }

    /// Whether it is a construct. Such a frame is pushed at most once at any depth, so with its
    /// depth it identifies the whole stack below it.
    pub fn is_construct(self) -> bool {
        self.address.0 < Address::LINK.0
    }
}

/// A finished node. They are stored in post-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Record {
    pub kind: NodeKindId,
    pub first_token: u32,
    pub end_token: u32,
    /// The first node inside it, or itself.
    pub first_node: u32,
}

impl Record {
    /// The node of all that came since `frame` was pushed.
    #[inline]
    fn of(kind: NodeKindId, frame: Frame, end_token: usize) -> Self {
        Self { kind, first_token: frame.token, end_token: end_token as u32, first_node: frame.node }
    }
}
