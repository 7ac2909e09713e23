//! Has a repair chosen, and makes its edits.

use super::{Driver, Stop};
use crate::base::Span;
use crate::image::TokenId;
use crate::recover::{self, Edit, Repair};
use crate::scan::Lexeme;
use crate::speculate::ExpectedSet;

impl Driver<'_, '_> {
    /// Repairs the text for the error at `found`, and says whether it could.
    pub(super) fn repair(&mut self, found: &Lexeme, expected: ExpectedSet) -> Result<bool, Stop> {
        let (suspects, is_end) = (self.suspects(found), found.token == TokenId::EOF);
        let (trouble, state) = self.trouble();
        if !is_end
            && !suspects.iter().any(|suspect| suspect.is_likely)
            && let Some(repair) =
                recover::guess(state.speculate(), expected.clone(), &mut trouble.budget)
        {
            return self.make(repair, found);
        }
        let traces = core::mem::take(&mut self.traces);
        let explored = self.explore(&suspects);
        self.traces = traces;
        let (detours, checkpoints) = explored?;
        let (trouble, state) = self.trouble();
        let repair = match is_end {
            true => recover::repair_at_end(state.speculate(), detours, &mut trouble.budget),
            false => {
                let expected =
                    if suspects.is_empty() { expected } else { state.speculate().expected() };
                recover::repair(state.speculate(), expected, detours, &mut trouble.budget)
            }
        };
        let Some(repair) = repair else { return Ok(false) };
        let here = state.tokens_so_far();
        if let Some(checkpoint) =
            checkpoints.iter().find(|it| Some(it.token) == repair.detour && it.token < here)
        {
            trouble.mended_until = state.lexer.input.base + found.start() + 1;
            self.go_back(checkpoint);
            let next = self.state.speculate().peek();
            self.trace_edit("go back to", next.token, next.start());
            if matches!(repair.edits[0], Edit::Insert(_)) {
                self.trouble().0.errors.forget_opener();
            }
        }
        self.make(repair, found)
    }

    /// Says whether it could make any of the edits.
    fn make(
        &mut self,
        Repair { detour, edits, clear }: Repair,
        found: &Lexeme,
    ) -> Result<bool, Stop> {
        self.block = clear.or(self.block);
        let (mut is_one_piece, mut removed) = (true, None);
        for (index, &edit) in edits.iter().enumerate() {
            let mut at = self.state.speculate();
            let (offset, next) = (at.cursor.offset, at.peek());
            if !edit.is_keep() && removed.is_some() && edits[index - 1].is_keep() {
                let is_stuck = !at.can_shift(next.terminal());
                let between =
                    at.lexer.input.text.get(found.start()..next.start()).unwrap_or_default();
                let is_apart = between.contains('\n') || is_stuck;
                if detour.is_none()
                    && is_apart
                    && recover::mends_another_mistake(&edits[..=index], between)
                {
                    break;
                }
                is_one_piece = false;
            }
            // A recogniser's state may have moved on, and with it the tokens.
            if !self.make_one(&edits[index..], next, index == 0 || detour.is_some())? {
                return Ok(index > 0);
            }
            if !edit.is_keep() {
                let is_earlier = next.start() < found.start();
                let start = if is_earlier && matches!(edit, Edit::Insert(_)) {
                    offset
                } else {
                    next.start()
                };
                removed.get_or_insert(start..start).end = self.state.cursor.offset;
                self.suppress_errors(1);
            }
        }
        if let Some(removed) = removed.filter(|_| is_one_piece) {
            self.suggest(removed.start..removed.end.max(removed.start));
        }
        Ok(true)
    }

    /// Makes the first of `edits` at `next`, and says whether it could. With `names_opener`, a closer that
    /// is inserted has the error say what it closes.
    pub(super) fn make_one(
        &mut self,
        edits: &[Edit],
        next: Lexeme,
        names_opener: bool,
    ) -> Result<bool, Stop> {
        let mut at = self.state.speculate();
        match edits[0] {
            Edit::Insert(token) if at.can_shift(token) => {
                if names_opener {
                    let (trouble, state) = self.trouble();
                    trouble.errors.name_opener(state.scene(), token, false);
                }
                self.decide_edit(token.into(), edits)?;
                self.insert(token)?;
            }
            Edit::Respell(token) if at.can_shift(token) => {
                self.decide_edit(token.into(), edits)?;
                self.delete(next);
                self.insert(token)?;
            }
            Edit::Delete if next.token != TokenId::EOF => self.delete(next),
            Edit::Keep(token) if at.can_shift(next.terminal()) && token == next.token => {
                self.decide_edit(next.terminal(), edits)?;
                self.shift(&next)?;
            }
            Edit::Skip(end) => match at.lexer.stretch(at.cursor, end as usize) {
                Some(stretch) => self.delete(stretch),
                None => return Ok(false),
            },
            Edit::Reindent(model) => {
                let cursor = at.lexer.reindent(at.cursor, model as usize);
                let (trouble, state) = self.trouble();
                trouble.errors.note_reindented(state.scene(), cursor.offset, model as usize);
                // An empty error node marks the place in the tree.
                state.dropped.push(TokenId::INVALID, Span::empty(state.tokens.end()));
                state.move_to(cursor);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}
