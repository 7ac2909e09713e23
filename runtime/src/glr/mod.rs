//! Finds out which way the machine must go at a split.
//!
//! The recogniser starts from the machine's stack and follows all readings side by side, until one is
//! left. The machine then makes that reading's choices as it makes any other step, so trees, labels,
//! actions and streams know nothing of the others.
//!
//! ```text
//! e : name | "(" e ")" | "(" param ")" "=>" e ;      name : ID ;      param : ID ;
//!
//! machine      ( a
//! recogniser       ┬─ reduce name, reduce e ─ ) ─ ✗
//!                  └─ reduce param ─────────── ) ─ =>      one stack is left
//! machine          reduce param                )   =>  …
//! ```
//!
//! [`forest`] holds the stacks, which share what they have in common, and [`step`] moves them past a
//! token, skipping [`chains`] down a deep stack. Where two readings have come to the same stack, [`order`]
//! finds the first, and [`dominance`] drops those that can no longer come first. [`route`] lists the winner's
//! tokens and choices, and [`recognise`] leads all of that.

mod chains;
mod dominance;
mod forest;
mod order;
mod questions;
mod recognise;
mod route;
mod shortcuts;
mod step;

pub(crate) use recognise::{Failure, Next, Past, Recogniser, Text, Verdict};

use crate::engine::{Frame, Machine};
use crate::image::general::General;
use crate::program::{Address, Program};

/// The state and the stack from which readings part. The stack is in two pieces, as a probe has it.
#[derive(Clone, Copy)]
pub(crate) struct Base<'a> {
    pub program: &'a Program,
    pub general: &'a General,
    pub address: Address,
    pub lower: &'a [Frame],
    pub upper: &'a [Frame],
}

impl<'a> Base<'a> {
    /// Where a machine stands, if its engine is `glr`.
    #[inline]
    pub fn of(machine: &'a Machine<'a>) -> Option<Self> {
        let (program, address) = (machine.program(), machine.address);
        Some(Self {
            program,
            general: program.image.general.as_ref()?,
            address,
            lower: machine.stack(),
            upper: &[],
        })
    }

    #[inline]
    fn depth(&self) -> usize {
        self.lower.len() + self.upper.len()
    }

    /// The frame with this many above it.
    #[inline]
    pub fn frame(&self, above: u32) -> Option<Frame> {
        let index = self.depth().checked_sub(1)?.checked_sub(above as usize)?;
        self.lower.get(index).or_else(|| self.upper.get(index - self.lower.len())).copied()
    }

    /// How many frames are above that of the outermost construct.
    fn outermost(&self) -> Option<u32> {
        (0..self.depth() as u32)
            .rev()
            .find(|&above| self.frame(above).is_some_and(Frame::is_construct))
    }

    /// How many frames are above the one that a link stands for.
    #[inline]
    pub fn target(&self, link: Frame) -> Option<u32> {
        Some(self.depth().checked_sub(1)?.checked_sub(link.link()?)? as u32)
    }
}
