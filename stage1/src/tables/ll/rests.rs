//! The first sets of what is left of sequences.
//!
//! Each state in a sequence asks for one, so a long run of elements that can be empty would be read
//! once for each of them.

use crate::analysis::sets::Sets;
use crate::base::collections::Map;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;

/// A rest's set is kept if its length is a multiple of this.
const STRIDE: usize = 64;

/// By address, since a rest is a slice of the grammar.
#[derive(Default)]
pub(super) struct Rests(Map<*const [ExprId], TokenSet>);

impl Rests {
    /// As [`Sets::first_of_sequence`].
    pub fn first(&mut self, sets: &Sets, mut rest: &[ExprId]) -> TokenSet {
        let (mut first, mut passed) = (TokenSet::default(), Vec::new());
        while !rest.is_empty() {
            if let Some(known) = self.0.get(&std::ptr::from_ref(rest)) {
                first = known.clone();
                break;
            }
            let (stride, after) = rest.split_at((rest.len() - 1) % STRIDE + 1);
            passed.push((rest, stride));
            rest = if stride.iter().all(|&element| sets.nullable(element)) { after } else { &[] };
        }
        for (rest, stride) in passed.into_iter().rev() {
            first.add(&sets.first_of_sequence(stride));
            if stride.len() == STRIDE {
                self.0.insert(rest, first.clone());
            }
        }
        first
    }
}
