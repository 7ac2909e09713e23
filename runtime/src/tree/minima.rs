//! Finds the next number in an array that is no more than a bound, in logarithmic time.
//!
//! It keeps the least number of each whole block of 16, the least of each 16 blocks, and so on. A
//! search passes the largest block that begins where it stands and has nothing small enough.

use crate::base::platform::prelude::*;

const BITS: usize = 4;
const BLOCK: usize = 1 << BITS;

/// The minima of an array that grows and shrinks at its end. Its methods get the array as a function.
#[derive(Clone, Default)]
pub(super) struct Minima {
    levels: Vec<Vec<u32>>,
}

impl Minima {
    /// Notes that the array has `len` numbers, of which those that it had before are unchanged.
    pub fn resize(&mut self, len: usize, number: impl Fn(usize) -> u32) {
        while len >> BITS >> (BITS * self.levels.len()) > 0 {
            self.levels.push(Vec::new());
        }
        for level in 0..self.levels.len() {
            let blocks = len >> BITS >> (BITS * level);
            self.levels[level].truncate(blocks);
            for block in self.levels[level].len()..blocks {
                let least = self.least(level, block, &number);
                self.levels[level].push(least);
            }
        }
    }

    /// Notes that the numbers at these sorted indices have changed.
    pub fn update(&mut self, mut changed: Vec<usize>, number: impl Fn(usize) -> u32) {
        for level in 0..self.levels.len() {
            changed.iter_mut().for_each(|index| *index >>= BITS);
            changed.dedup();
            changed.retain(|&block| block < self.levels[level].len());
            for &block in &changed {
                self.levels[level][block] = self.least(level, block, &number);
            }
        }
    }

    fn least(&self, level: usize, block: usize, number: impl Fn(usize) -> u32) -> u32 {
        let inside = block * BLOCK..(block + 1) * BLOCK;
        match level.checked_sub(1) {
            None => inside.map(number).fold(u32::MAX, u32::min),
            Some(below) => self.levels[below][inside].iter().copied().fold(u32::MAX, u32::min),
        }
    }

    /// How many numbers from `index` upwards are known to be above `bound`.
    pub fn above_from(&self, index: usize, bound: u32) -> usize {
        self.above(index, 0, bound)
    }

    /// The same for those below `index`, downwards.
    pub fn above_until(&self, index: usize, bound: u32) -> usize {
        self.above(index, 1, bound)
    }

    /// The size of the largest block above `bound`, of those that begin `back` blocks before `edge`.
    fn above(&self, edge: usize, back: usize, bound: u32) -> usize {
        let sizes = core::iter::successors(Some(BLOCK), |size| size.checked_mul(BLOCK));
        let is_above = |&(size, level): &(usize, &Vec<u32>)| {
            edge.is_multiple_of(size)
                && level.get((edge / size).wrapping_sub(back)).is_some_and(|&least| least > bound)
        };
        sizes.zip(&self.levels).take_while(is_above).last().map_or(0, |block| block.0)
    }
}
