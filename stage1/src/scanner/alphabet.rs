//! Splits Unicode into letters: the largest sets of characters that no class tells apart.
//!
//! The automaton is built and minimised over letters, so a class of 700 ranges costs as little as
//! a class of one until the very last pass.

use super::positions::{Leaf, Positions};
use super::regex::{ClassId, Classes};
use crate::base::limits::scanner::LimitExceeded;

/// Letters are numbered in the order of their first characters.
pub(super) type Letter = u32;

pub(super) struct Alphabet {
    /// Inclusive ranges that cover all characters, in order.
    pub ranges: Vec<(char, char, Letter)>,
    pub len: usize,
    letters: Vec<Vec<Letter>>,
}

impl Alphabet {
    /// Only the classes that some position has count.
    pub fn of(classes: &Classes, positions: &mut Positions) -> Result<Self, LimitExceeded> {
        let mut used = vec![&[][..]; classes.all().len()];
        for leaf in &positions.leaves {
            if let Leaf::Class(class) = leaf {
                used[class.index()] = &classes.all()[class.index()];
            }
        }
        let mut starts = vec!['\0'];
        for &(first, last) in used.iter().copied().flatten() {
            starts.push(first);
            starts.extend((last..=char::MAX).nth(1));
        }
        starts.sort();
        starts.dedup();
        let covered = |&(first, last): &(char, char)| {
            starts.partition_point(|&c| c < first)..starts.partition_point(|&c| c <= last)
        };

        // Each class splits off what it covers of each part so far.
        let mut parts = vec![0; starts.len()];
        let mut split_off = vec![0];
        for class in &used {
            let old = split_off.len();
            for range in class.iter().map(covered) {
                positions.budget.spend(range.len() * 8)?;
                for part in &mut parts[range] {
                    if split_off[*part] < old {
                        split_off[*part] = split_off.len();
                        split_off.push(0);
                    }
                    *part = split_off[*part];
                }
            }
        }

        let mut numbers = vec![None; split_off.len()];
        let (mut len, mut ranges) = (0, Vec::new());
        for (index, (&first, &part)) in starts.iter().zip(&parts).enumerate() {
            let last = starts.get(index + 1).and_then(|&next| (first..next).next_back());
            let letter = *numbers[part].get_or_insert(len);
            len = len.max(letter + 1);
            ranges.push((first, last.unwrap_or(char::MAX), letter));
        }
        let letters = used.iter().map(|class| {
            let mut letters: Vec<_> = class.iter().flat_map(covered).map(|i| ranges[i].2).collect();
            letters.sort();
            letters.dedup();
            letters
        });
        Ok(Self { letters: letters.collect(), ranges, len: len as usize })
    }

    /// By letter, whether it has nothing but the long s and the Kelvin sign. `(?i)` lets those stand
    /// for `s` and `k`, but nobody writes a keyword with them.
    pub fn oddities(&self) -> Vec<bool> {
        let mut is_odd = vec![true; self.len];
        for &(first, last, letter) in &self.ranges {
            is_odd[letter as usize] &= first == last && matches!(first, '\u{17f}' | '\u{212a}');
        }
        is_odd
    }

    /// The sorted letters that make up `class`.
    pub fn letters(&self, class: ClassId) -> &[Letter] {
        &self.letters[class.index()]
    }
}
