//! Finds which of several repairs gets furthest.

use rustc_hash::FxHashSet;

use super::Edit;
use super::search::Search;
use crate::base::Span;
use crate::engine::Outcome;
use crate::image::TokenId;
use crate::scan::TokenList;

/// How far ahead repairs are compared.
const HORIZON: usize = 250;

/// The repair that got furthest.
pub(super) struct Winner {
    pub attempt: usize,
    /// It met no other error in the tokens that were compared.
    pub finished: bool,
}

impl Search<'_, '_, '_> {
    /// The first of `found` that gets as far as any. They run side by side, and those that come to
    /// the same configuration become one.
    pub fn rank(&mut self, found: &[usize]) -> Option<Winner> {
        let mut best = *found.first()?;
        if self.surely_finishes(best) {
            return Some(Winner { attempt: best, finished: true });
        }
        let mut candidates: Vec<_> = found
            .iter()
            .map(|&index| (index, self.attempts[index].configuration.clone()))
            .collect();
        for round in 0..HORIZON {
            let Some(last) = candidates.iter().map(|candidate| candidate.1.cursor.offset).min()
            else {
                break;
            };
            best = candidates[0].0;
            if round == 4 && best != found[0] && self.surely_finishes(best) {
                return Some(Winner { attempt: best, finished: true });
            }
            let mut accepted = None;
            candidates.retain_mut(|(index, configuration)| {
                configuration.cursor.offset > last
                    || self.advance(configuration).is_some_and(|(outcome, _)| {
                        accepted = accepted.or((outcome == Outcome::Accepted).then_some(*index));
                        true
                    })
            });
            if let Some(attempt) = accepted {
                return Some(Winner { attempt, finished: true });
            }
            if round % 4 == 0 && candidates.len() > 1 {
                let mut distinct = FxHashSet::default();
                let first: Vec<_> = candidates
                    .iter()
                    .map(|(_, candidate)| distinct.insert((&candidate.probe, candidate.cursor)))
                    .collect();
                let mut first = first.into_iter();
                candidates.retain(|_| first.next() == Some(true));
            }
        }
        let attempt = candidates.first().map_or(best, |candidate| candidate.0);
        Some(Winner { attempt, finished: !candidates.is_empty() })
    }

    /// Parses the next tokens at the speed of a clean parse, on a copy of the machine. The likeliest repair
    /// mostly finishes, and then there is no need to rank the others. Where a token needs more care than
    /// scanning ahead gives it, the answer is no.
    pub fn surely_finishes(&mut self, attempt: usize) -> bool {
        let shifted = self.edits(attempt).into_iter().filter_map(|edit| match edit {
            Edit::Insert(token) | Edit::Respell(token) | Edit::Keep(token) => Some(token),
            Edit::Delete => None,
        });
        let room = HORIZON + 16;
        let mut tokens =
            TokenList { kinds: Vec::with_capacity(room), spans: Vec::with_capacity(room) };
        shifted.for_each(|token| tokens.push(token, Span::default()));
        let (at, mut cursor) = (&mut self.at, self.attempts[attempt].configuration.cursor);
        let Some(mut machine) =
            at.machine.fork().filter(|_| at.ahead.is_none() && at.lexer.may_scan_ahead(&cursor))
        else {
            return false;
        };
        let mut snapshot = Default::default();
        // Where errors are dense, the short first stretch saves scanning the rest.
        let stalled = [HORIZON / 10, HORIZON - HORIZON / 10].into_iter().any(|stretch| {
            let wanted = tokens.len() + stretch;
            at.lexer.fill(&mut cursor, &mut tokens, stretch);
            machine.shift_block(&mut tokens.kinds, &mut snapshot);
            machine.shifted < wanted
        });
        at.burn(tokens.len() / 8 + (cursor.offset - at.cursor.offset) / 64);
        at.lexer.log.reached(at.cursor);
        let finishes = !stalled
            || machine.shifted == tokens.len()
                && at.lexer.peek(cursor, &mut |_| true).token == TokenId::EOF
                && machine.shift(TokenId::EOF.into(), |_, _, _| ()) == Ok(Outcome::Accepted);
        if finishes {
            self.clear = Some(HORIZON);
        }
        finishes
    }
}
