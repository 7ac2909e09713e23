//! Finds every token that a probe can shift, in one walk.
//!
//! Tokens that a row gives the same action go on together, so the reductions that they share run
//! once and not once for each token. That holds down to the bottom of the stack, however deep it is.

use super::{Probe, Prober};
use crate::base::platform::prelude::*;
use crate::engine::Halt;
use crate::engine::interpret::Next;
use crate::image::{ActionId, Op, StateId, TokenId};

/// After so many rows, a group goes on by a walk that leaves shortcuts. Since a shortcut skips rows, later
/// ones add nothing to the stages and states of the set.
const MOST_ROWS: u32 = 32;

/// The tokens that could come next.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct ExpectedSet {
    /// Sorted, each with a count that grows with the constructs that end before it.
    pub entries: Vec<(TokenId, u32)>,
    /// The states that were asked.
    pub states: Vec<StateId>,
}

/// Tokens, sorted, that have all led to one probe.
struct TokenGroup {
    probe: Probe,
    tokens: Vec<TokenId>,
    stage: u32,
    /// How many rows have been asked.
    rows: u32,
}

impl ExpectedSet {
    pub fn tokens(&self) -> impl Iterator<Item = TokenId> {
        self.entries.iter().map(|entry| entry.0)
    }

    /// Adds what other readings could have taken.
    pub fn widen(&mut self, tokens: &[TokenId]) {
        let outermost = self.entries.iter().map(|entry| entry.1).max().unwrap_or(0);
        self.entries.extend(tokens.iter().map(|&token| (token, outermost)));
        self.entries.sort_unstable();
        self.entries.dedup_by_key(|entry| entry.0);
    }

    pub fn stage(&self, token: TokenId) -> Option<u32> {
        let index = self.entries.binary_search_by_key(&token, |entry| entry.0).ok()?;
        Some(self.entries[index].1)
    }
}

impl Prober<'_> {
    /// Fills `expected` with what `probe` can shift of the tokens that ever come.
    pub fn expected(&mut self, probe: &Probe, expected: &mut ExpectedSet) {
        let image = &self.program.image;
        let mut tokens = Vec::with_capacity(image.tokens.len());
        tokens.extend(image.tokens_that_come());
        expected.entries.clear();
        expected.states.clear();
        let group = |probe, tokens| TokenGroup { probe, tokens, stage: 0, rows: 0 };
        let mut own = probe.clone();
        let mut pending: Vec<_> =
            own.rivals.drain(..).map(|rival| group(rival, tokens.clone())).collect();
        pending.push(group(own, tokens));
        while let Some(group) = pending.pop() {
            if group.rows < MOST_ROWS {
                self.split(group, expected, &mut pending);
            } else {
                self.descend(group, expected, &mut pending);
            }
        }
        expected.entries.sort_unstable();
        expected.entries.dedup_by_key(|entry| entry.0);
    }

    /// Takes a group down the stack until its tokens are shifted, are rejected or part ways.
    fn descend(
        &mut self,
        group: TokenGroup,
        expected: &mut ExpectedSet,
        pending: &mut Vec<TokenGroup>,
    ) {
        let TokenGroup { mut probe, mut tokens, stage, rows } = group;
        // Only the end of the text can be accepted, so it goes alone.
        if tokens.len() > 1 && tokens[0] == TokenId::EOF {
            let end = vec![tokens.remove(0)];
            pending.push(TokenGroup { probe: probe.clone(), tokens: end, stage, rows });
        }
        if let [token] = tokens[..] {
            expected.entries.extend(self.can_shift(&probe, token).then_some((token, stage)));
            return;
        }
        match self.run_together(&mut probe, &tokens) {
            Some(Ok(_)) => {}
            Some(Err(Halt::Split(_))) => {
                tokens.retain(|&token| self.any_reading_shifts(&probe, token.into()));
            }
            Some(Err(_)) => return,
            None => {
                let action = |&token: &TokenId| self.program.action(probe.address, token);
                tokens.sort_by_cached_key(action);
                let parts = tokens.chunk_by(|one, other| action(one) == action(other));
                pending.extend(parts.map(|part| TokenGroup {
                    probe: probe.clone(),
                    tokens: part.to_vec(),
                    stage,
                    rows,
                }));
                self.scratch.burnt += tokens.len() / 2;
                return;
            }
        }
        expected.entries.extend(tokens.into_iter().map(|token| (token, stage)));
    }

    /// Asks one row about a group of tokens.
    fn split(
        &mut self,
        group: TokenGroup,
        expected: &mut ExpectedSet,
        pending: &mut Vec<TokenGroup>,
    ) {
        let TokenGroup { probe, mut tokens, stage, rows } = group;
        let tables = &self.program.image.tables;
        let row = &tables.rows[self.program.state(probe.address).row.index()];
        expected.states.push(self.program.cells.state(probe.address));
        self.scratch.burnt += 1 + tokens.len() / 16;
        let (action_for, mut others) = (self.program.actions_at(probe.address), Vec::new());
        if !row.entries.is_empty() {
            for token in tokens.extract_if(.., |token| action_for(*token) != row.default) {
                let action = action_for(token);
                if token != TokenId::EOF && surely_shifts(&tables.actions[action.index()]) {
                    expected.entries.push((token, stage));
                } else {
                    others.push((action, token));
                }
            }
        }
        others.sort_unstable();
        let groups = others.chunk_by(|one, other| one.0 == other.0);
        let groups = groups.map(|group| (group[0].0, group.iter().map(|entry| entry.1).collect()));
        for (action, tokens) in groups.chain([(row.default, tokens)]) {
            if action == ActionId::REJECT || tokens.is_empty() {
                continue;
            }
            let goes_on = matches!(tables.actions[action.index()].last(), Some(Op::Go(_)));
            let stage = stage + u32::from(action == row.default || !goes_on);
            let mut moved = probe.clone();
            match self.perform(&mut moved, action) {
                Ok(Some((_, true))) => {
                    expected.entries.extend(tokens.into_iter().map(|token| (token, stage)));
                }
                Ok(Some((Next::Token, _))) => {
                    pending.push(TokenGroup { probe: moved, tokens, stage, rows: rows + 1 });
                }
                Ok(Some(_)) if tokens[0] == TokenId::EOF => {
                    expected.entries.push((TokenId::EOF, stage))
                }
                Ok(None) => pending.push(TokenGroup {
                    probe: probe.clone(),
                    tokens,
                    stage,
                    rows: MOST_ROWS,
                }),
                Ok(Some(_)) | Err(_) => {}
            }
        }
    }
}

/// Whether an action shifts its token whatever the stack holds.
fn surely_shifts(ops: &[Op]) -> bool {
    let decides = |op: &&Op| matches!(op, Op::Shift | Op::Member { .. } | Op::CloseGroup(_));
    ops.iter().find(decides) == Some(&Op::Shift)
}
