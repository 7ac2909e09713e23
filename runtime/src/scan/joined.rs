//! Joins a match that is marked `more` with those after it, up to the first that is not. A mode's
//! fallback is such a match, and is empty.

use super::lexer::plain;
use super::modes::Modes;
use super::{Cursor, Flaw, Lexeme, Lexer};
use crate::image::{ModeAction, TokenId};

/// So many fallbacks may come in a row. Modes could hand on to each other for ever.
pub(super) const MOST_FALLBACKS: usize = 64;

impl Lexer<'_, '_> {
    /// The modes once a token or a piece of trivia is passed.
    #[inline]
    pub(super) fn modes_after(&mut self, lexeme: &Lexeme) -> Modes {
        match lexeme.action {
            ModeAction::Stay => lexeme.at.modes,
            ModeAction::More(_) => {
                self.joined(lexeme.at).map_or(lexeme.at.modes, |joined| joined.1)
            }
            action => lexeme.at.modes.after(action, &self.program.image, &mut self.log),
        }
    }

    /// The whole token at `at`, with the action of its first match, and the modes after it. Nothing
    /// if the text so far does not decide it.
    #[cold]
    pub(super) fn joined(&mut self, at: Cursor) -> Option<(Lexeme, Modes)> {
        let (mut next, mut first, mut fallbacks) = (at, None, 0);
        while let Some(piece) = self.scanned(next, &mut |_| true).ok()? {
            let first = *first.get_or_insert(piece);
            fallbacks = if piece.end == next.offset { fallbacks + 1 } else { 0 };
            next.offset = piece.end;
            next.modes = next.modes.after(piece.action, &self.program.image, &mut self.log);
            if piece.token == TokenId::INVALID || fallbacks > MOST_FALLBACKS {
                break;
            }
            if !matches!(piece.action, ModeAction::More(_)) {
                return Some((Lexeme { token: piece.token, end: piece.end, ..first }, next.modes));
            }
        }
        if !self.input.whole && next.offset == self.input.text.len() {
            return None;
        }
        let flaw = if next.offset > at.offset {
            Flaw::BrokeOff((next.offset - at.offset) as u32)
        } else {
            Flaw::None
        };
        let least =
            at.offset + self.input.text[at.offset..].chars().next().map_or(0, char::len_utf8);
        Some((Lexeme { flaw, ..plain(TokenId::INVALID, at, next.offset.max(least)) }, at.modes))
    }
}
