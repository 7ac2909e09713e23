//! `resync` along the shortest completion, whose tokens are the *guides* (after Röhrich, "Methods for
//! the automatic construction of error correcting parsers", 1980).
//!
//! Tokens are dropped up to one that can come somewhere along the guides, and the guides before that
//! place are inserted.

use rustc_hash::FxHashMap;

use super::{Advice, Budget, Exhausted};
use crate::image::{Completion, Terminal, TokenId};
use crate::speculate::Speculation;

pub(crate) struct Guides {
    tokens: Vec<TokenId>,
    /// For each token that was asked about, how many guides must come before it can.
    distances: FxHashMap<Terminal, Option<usize>>,
}

impl Guides {
    /// Those of the parse's stack, as far as the budget goes.
    pub fn new(at: &mut Speculation<'_, '_, '_>, budget: &mut Budget) -> Result<Self, Exhausted> {
        let (program, since) = (at.prober.program, at.burnt());
        let most = budget.left_for_resync(&at.lexer.input) / 2;
        let legs = at.prober.shortest_completion(at.here(), most).unwrap_or_default();
        let mut completions: Vec<_> =
            legs.iter().flat_map(|&leg| at.prober.completions(leg)).collect();
        completions.reverse();
        let mut tokens = Vec::new();
        while let Some(completion) = completions.pop().filter(|_| tokens.len() < most) {
            at.burn(1);
            match program.image.tables.completions[completion.index()] {
                Completion::Both(first, second) => completions.extend([second, first]),
                Completion::Token(_) if program.completion_length(completion) > 1 => break,
                Completion::Token(token) => tokens.push(token),
            }
        }
        budget.charge_resync(at.burnt() - since, &at.lexer.input)?;
        Ok(Self { tokens, distances: FxHashMap::default() })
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
