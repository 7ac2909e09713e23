//! `resync` along the shortest completion, whose tokens are the *guides* (after Röhrich, "Methods for
//! the automatic construction of error correcting parsers", 1980).
//!
//! Tokens are dropped up to one that can come somewhere along the guides, and the guides before that
//! place are inserted.

use super::{Advice, Budget, Exhausted};
use crate::base::platform::{FxHashMap, prelude::*};
use crate::image::{Terminal, TokenId};
use crate::speculate::Speculation;

pub(crate) struct Guides {
    tokens: Vec<TokenId>,
    /// For each token that was asked about, how many guides must come before it can.
    distances: FxHashMap<Terminal, Option<usize>>,
}

impl Guides {
    /// Those of the parse's stack, as far as the budget goes.
    pub fn new(at: &mut Speculation<'_, '_, '_>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (since, most) = (at.burnt(), budget.left_for_resync(&at.lexer.input) / 2);
        let (mut from, mut tokens) = (Some(at.here()), Vec::new());
        while let Some(legs) = at.prober.next_legs(&mut from, since + most) {
            if !legs.into_iter().all(|leg| at.prober.spell(leg, &mut tokens, most)) {
                break;
            }
        }
        budget.charge_resync(at.burnt() - since, &at.lexer.input)?;
        Ok(Self { tokens, distances: FxHashMap::default() })
    }

    pub fn tokens(self) -> Vec<TokenId> {
        self.tokens
    }

    pub fn advise(&mut self, at: &mut Speculation<'_, '_, '_>, next: Terminal) -> Advice<'_> {
        let distance =
            self.distances.entry(next).or_insert_with(|| distance(at, &self.tokens, next));
        distance.map_or(Advice::Delete, |count| Advice::Insert(&self.tokens[..count]))
    }
}

fn distance(
    at: &mut Speculation<'_, '_, '_>,
    guides: &[TokenId],
    token: Terminal,
) -> Option<usize> {
    let (mut probe, mut count) = (at.here(), 0);
    while !at.prober.can_shift(&probe, token) {
        at.prober.shift(&mut probe, *guides.get(count)?).ok()?;
        count += 1;
    }
    Some(count)
}
