//! Gives the readings of a split their tokens, one at a time from the lexer.

use super::expecting::is_beyond;
use super::past::History;
use crate::base::platform::prelude::*;
use crate::engine::Compacted;
use crate::glr::{Base, Next, Past, Text};
use crate::image::{Terminal, TokenId};
use crate::recover::Edit;
use crate::scan::{Cursor, Lexeme, Lexer, TokenList, TokenSource};

/// The text from the cursor on, with recovery's edits.
pub(super) struct Reader<'r, 'a, 't> {
    pub base: Base<'r>,
    pub lexer: &'r mut Lexer<'a, 't>,
    pub cursor: Cursor,
    pub edits: &'r [Edit],
    /// No token past this offset is read.
    pub horizon: usize,
    /// The tokens from the cursor on of which the user's recogniser has already been told.
    pub told: &'r mut Vec<Lexeme>,
    pub past: (&'r History, &'r TokenList, &'r Compacted),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    cursor: Cursor,
    /// How many edits are passed.
    edits: usize,
    /// How many tokens are passed, or `None` if the user's recogniser must not be told of the next.
    told: Option<usize>,
}

impl Text for Reader<'_, '_, '_> {
    type Place = Place;
    /// `None` stands for a token that recovery inserts.
    type Token = Option<Lexeme>;

    const MAY_PRUNE: bool = true;

    fn start(&self) -> Place {
        let listens = matches!(self.lexer.source, TokenSource::Recognizer(_));
        Place { cursor: self.cursor, edits: 0, told: listens.then_some(0) }
    }

    fn offset(place: Place) -> usize {
        place.cursor.offset
    }

    fn next(
        &mut self,
        mut place: Place,
        may_insert: bool,
        can_take: &mut dyn FnMut(Terminal) -> bool,
    ) -> Option<Next<Self>> {
        let image = &self.base.program.image;
        let mut kept = None;
        while let Some(&edit) = self.edits.get(place.edits).filter(|_| kept.is_none()) {
            place.edits += 1;
            if let Edit::Delete | Edit::Respell(_) = edit {
                let next = self.lexer.peek(place.cursor, &mut |_| true);
                let whole = self.lexer.whole(next, None);
                place.cursor = self.lexer.drop(&whole);
            }
            match edit {
                Edit::Delete => {}
                Edit::Skip(end) => {
                    let stretch = self.lexer.stretch(place.cursor, end as usize)?;
                    place.cursor = self.lexer.drop(&stretch);
                }
                Edit::Reindent(model) => {
                    place.cursor = self.lexer.reindent(place.cursor, model as usize)
                }
                Edit::Keep(token) => kept = Some(token),
                Edit::Insert(token) | Edit::Respell(token) => {
                    let after = Place {
                        cursor: self.lexer.insert(place.cursor, token),
                        told: None,
                        ..place
                    };
                    return Some(Next { terminal: token.into(), token: None, after });
                }
            }
        }
        let lexeme =
            place.told.and_then(|index| self.told.get(index).copied()).unwrap_or_else(|| {
                self.lexer.peek(place.cursor, &mut |next| match kept {
                    Some(kept) => next.token == kept,
                    None => {
                        (may_insert || !image.is_inserted_on_demand(next.token)) && can_take(next)
                    }
                })
            });
        let is_cut =
            self.horizon != usize::MAX && is_beyond(&lexeme, self.horizon, &self.lexer.input);
        let told = place.told.filter(|&index| index <= self.told.len()).map(|index| index + 1);
        let after = Place { cursor: self.lexer.take(&lexeme), told, ..place };
        let terminal = if is_cut { TokenId::INVALID.into() } else { lexeme.terminal() };
        Some(Next { terminal, token: Some(lexeme), after })
    }

    /// The recogniser's next answer may depend on this token, so it can't wait for the machine.
    fn agreed(&mut self, place: Place, token: Option<Lexeme>) {
        let is_new = self.edits.is_empty() && place.told == Some(self.told.len());
        if let Some(lexeme) = token.filter(|lexeme| is_new && lexeme.token != TokenId::EOF) {
            self.lexer.report_shifted(&lexeme);
            self.told.push(lexeme);
        }
    }

    fn past(&self, above: u32) -> Past {
        let (history, tokens, compacted) = self.past;
        let frame = self.base.frame(above).filter(|_| self.edits.is_empty());
        frame.map_or(Past::Repaired, |frame| {
            history.since(frame.token as usize, self.lexer, tokens, compacted)
        })
    }
}
