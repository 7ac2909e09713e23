//! Says why a token was refused, where the list of expected tokens does not explain it.

use xebnf_util::prose::listed;

use super::{Scene, words};
use crate::base::platform::prelude::*;
use crate::image::{ActionId, Engine, GroupId, Image, Op, TokenId, TokenRole};
use crate::program::Spelling;
use crate::scan::Lexeme;
use crate::speculate::ExpectedSet;

impl Scene<'_, '_, '_> {
    /// Why text that looks like what was expected is not.
    pub(super) fn misread(&self, found: &Lexeme, expected: &ExpectedSet) -> Option<String> {
        let (image, text) = (&self.program.image, &*self.lexer.input.text);
        let word = text.get(found.start()..found.end).filter(|word| !word.is_empty())?;
        if !self.lexer.is_scanning() {
            return None;
        }
        let is_invalid = found.token == TokenId::INVALID;
        let is_expected = |token| expected.stage(token).is_some();
        let has_pattern = |token| {
            image.token(token).role == TokenRole::Scanned && image.token(token).literal.is_none()
        };
        // A pattern may be in this mode and only have lost to the token found.
        let is_wanted = |token| is_expected(token) && (is_invalid || !has_pattern(token));
        if let Some((mode, token)) = image.scanner.in_other_mode(text, found, is_wanted) {
            let (token, mode) = (words::token(image, token), words::code(&mode.name));
            return Some(format!("{token} is no token in mode {mode}"));
        }
        if is_invalid {
            let blank = match word.chars().next()? {
                ' ' => "white space",
                '\t' => "a tab",
                '\n' => "a line break",
                '\r' if text[found.start()..].starts_with("\r\n") => "a line break",
                _ => return None,
            };
            return Some(format!("{blank} is not skipped here"));
        }
        if !has_pattern(found.token) || !expected.tokens().any(has_pattern) {
            return None;
        }
        let read = words::token(image, found.token);
        let lost =
            |token| is_expected(token) && has_pattern(token) && words::token(image, token) != read;
        let has_won = image.scanner.near_matches(text, found).into_iter().any(lost);
        has_won.then(|| format!("{} was read as {read}", words::code(word)))
    }
}

/// Says so if `%nonassoc` is what rejects `found`. Nothing else makes an LR state reject one token
/// while it reduces on the others.
pub(super) fn chained(image: &Image, found: TokenId, expected: &ExpectedSet) -> Option<String> {
    let tables = &image.tables;
    let mut rows =
        expected.states.iter().map(|id| &tables.rows[tables.states[id.index()].row.index()]);
    let is_chained = image.engine != Engine::Ll
        && rows.any(|row| row.entries.contains(&(found, ActionId::REJECT)));
    is_chained.then(|| {
        format!("{} can't be chained with the operator before it", words::token(image, found))
    })
}

/// The member of an any-order group that `found` begins a second time, or those that it leaves out.
pub(super) fn members(
    image: &Image,
    before: &[TokenId],
    found: TokenId,
    expected: &ExpectedSet,
) -> Option<String> {
    /// How far back the first time is looked for.
    const NEAR: usize = 2000;
    if image.tables.groups.is_empty() {
        return None;
    }
    // An LR state may have no entry for the member that came first, so the others tell the group.
    let has_found = |(group, _): (GroupId, u8)| {
        let mut completions = image.tables.groups[group.index()].members.iter().flatten();
        completions.any(|&completion| image.tables.first_token(completion) == found)
    };
    let mut open = expected.tokens().filter_map(|token| begun_by(image, token, expected));
    if begun_by(image, found, expected).is_some() || open.any(has_found) {
        let name = words::token(image, found);
        return Some(match before.iter().rev().take(NEAR).any(|&kind| kind == found) {
            true => format!("{name} may come only once"),
            false => format!("{name} belongs to a part that has already come"),
        });
    }
    if !Spelling::of(image, found).ends() || expected.entries.len() < 2 {
        return None;
    }
    // If anything but a member can come, the group may be complete, or not needed at all.
    let (group, _) = begun_by(image, expected.entries[0].0, expected)?;
    let info = &image.tables.groups[group.index()];
    let (mut unnamed, mut missing) = (info.required & !info.recurring, Vec::new());
    for token in expected.tokens() {
        let bit = 1 << begun_by(image, token, expected).filter(|begun| begun.0 == group)?.1;
        if unnamed & bit != 0 {
            unnamed &= !bit;
            missing.push(words::token(image, token));
        }
    }
    match &missing[..] {
        [] => None,
        [one] => Some(format!("{one} is missing")),
        _ => Some(format!("{} are missing", listed(&missing, "and"))),
    }
}

/// The member that `token` would begin here, whether or not it is still open.
fn begun_by(image: &Image, token: TokenId, expected: &ExpectedSet) -> Option<(GroupId, u8)> {
    let tables = &image.tables;
    let rows = expected.states.iter().map(|id| &tables.rows[tables.states[id.index()].row.index()]);
    rows.flat_map(|row| &tables.actions[row.action(token).index()]).find_map(|op| match *op {
        Op::Member { group, member, .. } => Some((group, member)),
        _ => None,
    })
}
