//! Works out the repairs that a suspect calls for, while the parse stands at its token.

use super::Edit;
use super::lines;
use super::ranking::Runner;
use super::suspects::{Doubt, Suspect};
use crate::base::platform::prelude::*;
use crate::engine::Outcome;
use crate::image::{TokenId, TokenRole};
use crate::program::Spelling;
use crate::scan::{Cursor, Lexeme, TokenList};
use crate::speculate::{Fuel, Probe, Speculation};

// On the scale of the search's penalties, where a forgotten closer has 2 and a stray token 4.
const PENALTY_BY_INDENTATION: u32 = 1;
const PENALTY_BRACKET: u32 = 3;
const PENALTY_EARLIER_CLOSER: u32 = 5;
const PENALTY_STRAY_SEPARATOR: u32 = 4;
const PENALTY_MADE_UP: u32 = 6;
const PENALTY_STRAY: u32 = 9;
const PENALTY_REST_OF_LINE: u32 = 14;
const PENALTY_LINE: u32 = 16;

const MOST_INSERTED: usize = 32;
const FUEL_TO_CLOSE: Fuel = 4_000;
/// The places at which a runaway token is tried to end.
const MOST_CUTS: usize = 64;
/// The indentations that a line is tried with, and how many lines away they are looked for.
const MOST_MODELS: usize = 5;
const MOST_LINES_AWAY: usize = 100;

/// Edits that may begin before the token found, and where they lead.
#[derive(Clone)]
pub(crate) struct Detour {
    /// The index of the token at which the edits begin.
    pub token: usize,
    pub edits: Vec<Edit>,
    probe: Probe,
    cursor: Cursor,
    pub(super) penalty: u32,
}

impl Detour {
    pub(super) fn runner(&self, number: usize) -> Runner {
        Runner { number, probe: self.probe.clone(), cursor: self.cursor, passed: 0 }
    }

    /// Whether it drops text wholesale, and so might hide other mistakes.
    pub(super) fn is_drastic(&self) -> bool {
        self.penalty >= PENALTY_REST_OF_LINE
    }
}

struct Planner<'p, 's, 'a, 't> {
    at: &'p mut Speculation<'s, 'a, 't>,
    tokens: &'p TokenList,
    found: Vec<Detour>,
}

/// Their probes share nothing with the machine.
pub(crate) fn detours(
    at: &mut Speculation<'_, '_, '_>,
    tokens: &TokenList,
    suspect: Suspect,
) -> Vec<Detour> {
    let Suspect { token, doubt, is_likely } = suspect;
    let start =
        Detour { token, edits: Vec::new(), probe: at.here(), cursor: at.cursor, penalty: 0 };
    let with = |penalty| Detour { penalty, ..start.clone() };
    let mut planner = Planner { at, tokens, found: Vec::new() };
    match doubt {
        Doubt::Unclosed { indentation, is_at_error } => {
            planner.close(with(PENALTY_BY_INDENTATION), indentation, is_at_error)
        }
        Doubt::Line { offset, distance, error } => {
            planner.line(with(PENALTY_BY_INDENTATION + distance), offset, error)
        }
        Doubt::RestOfLine(offset) => planner.rest_of_line(with(PENALTY_REST_OF_LINE), offset),
        Doubt::Misspelt => planner.respell(with(if is_likely { 0 } else { PENALTY_STRAY })),
        Doubt::Unopened => {
            planner.bracket(with(PENALTY_BRACKET), |it| matches!(it, Spelling::Opener(_)))
        }
        Doubt::Stray => {
            planner.bracket(with(PENALTY_EARLIER_CLOSER), |it| matches!(it, Spelling::Closer(_)));
            planner.delete(start)
        }
        Doubt::Unquoted(kind, end) => planner.unquote(with(PENALTY_BY_INDENTATION), kind, end),
        Doubt::Runaway(kind, end) => planner.run_out(with(PENALTY_BY_INDENTATION), kind, end),
    };
    let Planner { at, mut found, .. } = planner;
    found.iter_mut().for_each(|detour| at.prober.detach(&mut detour.probe));
    at.burn(found.iter().map(|detour| 4 + detour.probe.own_frames() / 8).sum());
    found
}

/// Each method gives up with `None`.
impl Planner<'_, '_, '_, '_> {
    fn text(&self) -> &str {
        &self.at.lexer.input.text
    }

    fn peek(&mut self, detour: &Detour) -> Lexeme {
        self.at.peek_at(detour.cursor, &detour.probe)
    }

    fn keep(&mut self, detour: &mut Detour, next: &Lexeme) -> Option<()> {
        self.at
            .prober
            .shift(&mut detour.probe, next.terminal())
            .ok()
            .filter(|&it| it == Outcome::Shifted)?;
        detour.cursor = self.at.lexer.take(next);
        detour.edits.push(Edit::Keep(next.token));
        Some(())
    }

    /// `edit` is one that inserts `token`.
    fn insert(&mut self, detour: &mut Detour, edit: Edit, token: TokenId) -> Option<()> {
        self.at.prober.shift(&mut detour.probe, token).ok()?;
        detour.cursor = self.at.lexer.insert(detour.cursor, token);
        detour.edits.push(edit);
        Some(())
    }

    fn skip(&mut self, detour: &mut Detour, end: usize) -> Option<()> {
        let stretch = self.at.lexer.stretch(detour.cursor, end)?;
        detour.cursor = self.at.lexer.drop(&stretch);
        detour.edits.push(Edit::Skip(end as u32));
        Some(())
    }

    fn offer(&mut self, detour: &Detour) {
        let next = self.peek(detour);
        if self.at.prober.can_shift(&detour.probe, next.terminal()) {
            self.found.push(detour.clone());
        }
    }

    /// Ends the constructs that began at `indentation` or deeper, one token after another. At the error,
    /// the search is better at making up what is missing inside them.
    fn close(&mut self, mut detour: Detour, indentation: usize, is_at_error: bool) -> Option<()> {
        let deadline = self.at.burnt() + FUEL_TO_CLOSE;
        let mut guides = Vec::new();
        for leg in self.at.prober.next_legs(&mut Some(detour.probe.clone()), deadline)? {
            let began = leg
                .closes
                .and_then(|first| lines::indentation_of(self.text(), self.tokens, first as usize));
            if began.is_some_and(|began| began < indentation)
                || !self.at.prober.spell(leg, &mut guides, MOST_INSERTED)
            {
                break;
            }
        }
        for guide in guides {
            let next = self.peek(&detour);
            if next.token == guide
                && self.at.prober.program.image.token(guide).role == TokenRole::Layout
            {
                self.keep(&mut detour, &next)?;
            } else {
                let image = &self.at.prober.program.image;
                let is_first = detour.edits.iter().all(|edit| edit.is_keep());
                if is_at_error
                    && is_first
                    && image.rules.iter().any(|rule| image.set_contains(rule.first, guide.0.into()))
                    && matches!(
                        self.at.prober.program.spellings()[guide.index()],
                        Spelling::Value | Spelling::Keyword
                    )
                {
                    detour.penalty = PENALTY_MADE_UP;
                }
                self.insert(&mut detour, Edit::Insert(guide), guide)?;
                self.offer(&detour);
            }
        }
        Some(())
    }

    fn rest_of_line(&mut self, mut detour: Detour, offset: usize) -> Option<()> {
        let end = lines::end(self.text(), offset)?;
        let indentation = lines::indentation(self.text(), lines::next_text(self.text(), end))?;
        self.skip(&mut detour, end)?;
        self.offer(&detour);
        self.close(detour, indentation, false)
    }

    /// Drops a line, alone or with those up to the error's. Under layout it also moves it.
    fn line(&mut self, mut detour: Detour, offset: usize, error: usize) -> Option<()> {
        let next = self.at.lexer.peek(detour.cursor, &mut |_| true);
        if next.start() < offset {
            self.keep(&mut detour, &next)?;
        }
        if self.at.prober.program.image.scanner.layout.is_some() {
            self.at.burn(2 * MOST_LINES_AWAY);
            for model in models(self.text(), offset).unwrap_or_default() {
                let mut moved = detour.clone();
                moved.cursor = self.at.lexer.reindent(moved.cursor, model);
                moved.edits.push(Edit::Reindent(model as u32));
                self.offer(&moved);
            }
        }
        let mut ends = vec![lines::end(self.text(), offset)?];
        ends.extend(lines::end(self.text(), error).filter(|&end| end > ends[0]));
        for (end, penalty) in ends.into_iter().zip([PENALTY_LINE, 2 * PENALTY_LINE]) {
            let mut without = Detour { penalty: penalty + detour.penalty, ..detour.clone() };
            self.skip(&mut without, end)?;
            self.offer(&without);
        }
        Some(())
    }

    /// A word may be near several keywords, as `fro` is near `for` and `from`.
    fn respell(&mut self, detour: Detour) -> Option<()> {
        let (next, expected, image) =
            (self.peek(&detour), self.at.expected(), &self.at.prober.program.image);
        let (word, mut candidates) =
            (self.text().get(next.span().range())?.to_owned(), expected.tokens());
        while let Some(keyword) = image.misspelt(next.token, &word, &mut candidates) {
            let mut with = Detour { cursor: self.at.lexer.drop(&next), ..detour.clone() };
            self.insert(&mut with, Edit::Respell(keyword), keyword)?;
            self.offer(&with);
        }
        Some(())
    }

    fn delete(&mut self, mut detour: Detour) -> Option<()> {
        let next = Some(self.peek(&detour)).filter(|next| next.start() < next.end)?;
        detour.penalty = match self.at.prober.program.spellings()[next.token.index()] {
            Spelling::Separator => PENALTY_STRAY_SEPARATOR,
            _ => PENALTY_STRAY,
        };
        detour.cursor = self.at.lexer.drop(&next);
        detour.edits.push(Edit::Delete);
        self.offer(&detour);
        Some(())
    }

    /// Inserts each bracket that can come and is `wanted`.
    fn bracket(&mut self, detour: Detour, wanted: fn(Spelling) -> bool) -> Option<()> {
        let spellings = self.at.prober.program.spellings();
        for token in
            (0..spellings.len()).filter(|&token| wanted(spellings[token])).map(TokenId::new)
        {
            let mut with = detour.clone();
            if self.insert(&mut with, Edit::Insert(token), token).is_some() {
                self.offer(&with);
            }
        }
        Some(())
    }

    /// Takes the text up to `end` for a token of this kind.
    fn cut(&mut self, mut detour: Detour, kind: TokenId, end: usize) -> Option<()> {
        self.skip(&mut detour, end)?;
        self.insert(&mut detour, Edit::Insert(kind), kind)?;
        self.offer(&detour);
        Some(())
    }

    /// Ends a token with each of its lines in turn.
    fn run_out(&mut self, detour: Detour, kind: TokenId, end: usize) -> Option<()> {
        let mut offset = self.peek(&detour).start();
        for _ in 0..MOST_CUTS {
            let line_end = lines::end(self.text(), offset).filter(|&it| it < end)?;
            self.cut(detour.clone(), kind, line_end)?;
            offset = lines::next_text(self.text(), line_end);
        }
        Some(())
    }

    /// Ends a string before each of its signs and spaces, the last first.
    fn unquote(&mut self, detour: Detour, kind: TokenId, end: usize) -> Option<()> {
        let start = self.peek(&detour).start() + 1;
        let signs = self
            .text()
            .get(start..end)?
            .rmatch_indices(|c: char| c.is_ascii_punctuation() || c == ' ');
        let cuts: Vec<_> = signs.map(|(at, _)| start + at).take(MOST_CUTS).collect();
        cuts.into_iter().try_for_each(|cut| self.cut(detour.clone(), kind, cut))
    }
}

/// The starts of lines that the line at `offset` may have been meant to align with: its neighbours, and
/// those that they stand under or above.
fn models(text: &str, offset: usize) -> Option<Vec<usize>> {
    let own = lines::start(text, offset)?;
    let above = |&start: &usize| lines::start(text, text[..start].trim_end().len().checked_sub(1)?);
    let below =
        |&start: &usize| lines::start(text, lines::next_text(text, lines::end(text, start)?));
    let blanks = |start: usize| &text[start..lines::next_text(text, start)];
    let (mut models, mut seen) = (Vec::new(), vec![blanks(own)]);
    for step in [&above as &dyn Fn(&usize) -> _, &below] {
        let mut least = usize::MAX;
        for start in core::iter::successors(step(&own), step).take(MOST_LINES_AWAY) {
            let indentation = lines::indentation(text, start)?;
            if indentation < least && !seen.contains(&blanks(start)) {
                models.push(start);
                seen.push(blanks(start));
            }
            least = least.min(indentation);
        }
    }
    let indentation = lines::indentation(text, own)?;
    models.sort_by_key(|&model| {
        lines::indentation(text, model).map(|other| other.abs_diff(indentation))
    });
    models.truncate(MOST_MODELS);
    Some(models)
}
