//! Keeps the tokens that were scanned ahead and not taken, so that they are not scanned again.
//!
//! After an error or a soft token, the parser is mostly back at the end of one of them very soon.
//! From there the tokens still hold, provided that the lexer has no modes or layout.

use super::TokenList;
use crate::base::platform::prelude::*;
use crate::base::{Rare, Span};
use crate::image::TokenId;

#[derive(Default)]
pub(crate) struct LookaheadCache(Rare<TokenList>);

impl LookaheadCache {
    /// Keeps the tokens from `first`, unless those that it has reach as far.
    pub fn keep(&mut self, tokens: &TokenList, first: usize) {
        let kept = self.0.get_or_insert_default();
        if tokens.end() > kept.end() {
            tokens.kinds[first..].clone_into(&mut kept.kinds);
            tokens.spans[first..].clone_into(&mut kept.spans);
        }
    }

    /// Copies the tokens after the one that ends at `offset`, and says how many there was room for.
    #[inline]
    pub(super) fn copy(&self, offset: usize, kinds: &mut [TokenId], spans: &mut [Span]) -> usize {
        let Some(kept) = self.0.as_ref().filter(|kept| offset < kept.end() as usize) else {
            return 0;
        };
        let Ok(last) = kept.spans.binary_search_by_key(&offset, |span| span.end as usize) else {
            return 0;
        };
        let count = kinds.len().min(kept.len() - last - 1);
        kinds[..count].copy_from_slice(&kept.kinds[last + 1..][..count]);
        spans[..count].copy_from_slice(&kept.spans[last + 1..][..count]);
        count
    }
}
