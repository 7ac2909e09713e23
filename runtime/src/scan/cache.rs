//! Keeps the tokens that were scanned ahead and not taken, so that they are not scanned again.
//!
//! After an error or a soft token, the parser is mostly back at the end of one of them very soon.
//! From there the tokens still hold, provided that the lexer has no modes or layout.

use super::TokenList;
use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::image::TokenId;

#[derive(Default)]
pub(crate) struct LookaheadCache(TokenList);

impl LookaheadCache {
    /// Keeps the tokens from `first`, unless those that it has reach as far.
    pub fn keep(&mut self, tokens: &TokenList, first: usize) {
        if tokens.end() > self.0.end() {
            tokens.kinds[first..].clone_into(&mut self.0.kinds);
            tokens.spans[first..].clone_into(&mut self.0.spans);
        }
    }

    /// Copies the tokens after the one that ends at `offset`, and says how many there was room for.
    #[inline]
    pub(super) fn copy(&self, offset: usize, kinds: &mut [TokenId], spans: &mut [Span]) -> usize {
        if offset >= self.0.end() as usize {
            return 0;
        }
        let Ok(last) = self.0.spans.binary_search_by_key(&offset, |span| span.end as usize) else {
            return 0;
        };
        let count = kinds.len().min(self.0.len() - last - 1);
        kinds[..count].copy_from_slice(&self.0.kinds[last + 1..][..count]);
        spans[..count].copy_from_slice(&self.0.spans[last + 1..][..count]);
        count
    }
}
