//! Names the bracket or keyword that an error leaves unclosed.

use super::{Errors, Scene, words};
use crate::base::platform::prelude::*;
use crate::error::{Error, Note};
use crate::image::TokenId;
use crate::program::Spelling;
use crate::scan::TokenList;
use crate::speculate::ended_by;

/// How far from a line's start a token may stand and still have that line's indentation looked up.
const LONGEST_LINE: usize = 256;

/// The brackets that are open, as far as the tokens have been looked at. Each error goes on from
/// where the last one stopped.
#[derive(Default)]
pub(super) struct Brackets {
    seen: usize,
    /// Each token's index, and its closer.
    open: Vec<(usize, u8)>,
    /// Those that have been closed since the tokens were last renumbered, each after its closer's index.
    closed: Vec<(usize, (usize, u8))>,
    /// The indices of brackets that recovery dropped, sorted.
    dropped: Vec<usize>,
    /// By token: 1 for a closer, and -1 for an opener.
    steps: Vec<i32>,
}

impl Brackets {
    fn catch_up(&mut self, spellings: &[Spelling], tokens: &TokenList) {
        let Self { seen, open, closed, dropped, .. } = self;
        for (index, &kind) in tokens.kinds.iter().enumerate().skip(*seen) {
            match spellings[kind.index()] {
                Spelling::Opener(_) | Spelling::Closer(_)
                    if dropped.binary_search(&index).is_ok() => {}
                Spelling::Opener(pair) => open.push((index, pair)),
                Spelling::Closer(pair) => {
                    closed.extend(open.pop_if(|top| top.1 == pair).map(|top| (index, top)))
                }
                _ => {}
            }
        }
        *seen = tokens.len();
    }

    /// The same for tokens without an error, whose brackets are taken to match. Going backwards it
    /// need only count them, with no branch to mispredict, which a stream's speed depends on.
    fn skim(&mut self, spellings: &[Spelling], tokens: &TokenList) {
        if self.steps.is_empty() {
            let step = |spelling: &Spelling| match spelling {
                Spelling::Opener(_) => -1,
                Spelling::Closer(_) => 1,
                _ => 0,
            };
            self.steps = spellings.iter().map(step).collect();
        }
        let (mut closers, mut unclosed) = (0, Vec::new());
        for (index, &kind) in tokens.kinds[self.seen..].iter().enumerate().rev() {
            closers += self.steps[kind.index()];
            if closers < 0 {
                closers = 0;
                if let Spelling::Opener(pair) = spellings[kind.index()] {
                    unclosed.push((self.seen + index, pair));
                }
            }
        }
        self.open.truncate(self.open.len().saturating_sub(closers as usize));
        self.open.extend(unclosed.into_iter().rev());
        self.seen = tokens.len();
    }
}

impl Errors {
    /// The indices of the brackets that a later hint may name. Far more than the stack's `depth` are
    /// given up: in some languages brackets never close, and a stream must not collect them.
    pub fn open_brackets(
        &mut self,
        spellings: &[Spelling],
        tokens: &TokenList,
        depth: usize,
    ) -> impl Iterator<Item = usize> {
        match self.last() {
            Some(_) => self.brackets.catch_up(spellings, tokens),
            None => self.brackets.skim(spellings, tokens),
        }
        let open = &mut self.brackets.open;
        open.drain(..open.len().saturating_sub(256 + depth));
        open.iter().map(|bracket| bracket.0)
    }

    /// Notes that only `len` tokens are left, with those of [`Self::open_brackets`] among them.
    pub fn renumber(&mut self, len: usize, mut new: impl FnMut(usize) -> usize) {
        self.brackets.seen = len;
        self.brackets.dropped.clear();
        self.brackets.closed.clear();
        self.brackets.open.iter_mut().for_each(|bracket| bracket.0 = new(bracket.0));
    }

    /// Notes that only the first `len` tokens still hold.
    pub fn go_back(&mut self, len: usize) {
        let Brackets { seen, open, closed, .. } = &mut self.brackets;
        *seen = len.min(*seen);
        while open.pop_if(|top| top.0 >= len).is_some() {}
        while let Some((_, bracket)) = closed.pop_if(|last| last.0 >= len) {
            open.extend((bracket.0 < len).then_some(bracket));
        }
    }

    /// Takes back the last error's opener, so that a repair further back can name its own.
    pub fn forget_opener(&mut self) {
        self.last().into_iter().for_each(Error::forget_opener);
    }

    /// Notes that the token at `index` is dropped, so that it opens and closes nothing.
    pub fn note_dropped(&mut self, spelling: Spelling, index: usize) {
        if matches!(spelling, Spelling::Opener(_) | Spelling::Closer(_)) && !self.more {
            self.brackets.dropped.push(index);
        }
    }

    /// If `closer`, which could come next, would end what a bracket or a keyword began, adds that
    /// opener to the last error. At the end of the text, the indentation may tell of a better one.
    pub fn name_opener(&mut self, scene: Scene<'_, '_, '_>, closer: TokenId, at_end: bool) {
        if self.last().is_none_or(|error| error.0.opener.is_some()) {
            return;
        }
        let opener = match scene.program.spellings()[closer.index()] {
            Spelling::Closer(pair) => self.open_bracket(scene, pair),
            Spelling::Keyword => scene.open_keyword(closer),
            _ => None,
        };
        let Some(opener) = opener else { return };
        let suspect = at_end.then(|| scene.closed_too_far_left(opener, closer)).flatten();
        let index = suspect.unwrap_or(opener);
        let name = words::token(&scene.program.image, scene.tokens.kinds[index]);
        let span = scene.token_span(index);
        // An opener that recovery made up is not the writer's to close.
        if !span.is_empty() {
            let place = scene.lexer.input.locate(span);
            let verdict = match suspect {
                Some(_) => "is not closed, going by the indentation",
                None => "is not closed",
            };
            let hint = format!("the {name} at {}:{} {verdict}", place.line, place.column);
            if let Some(error) = self.last() {
                error.add_note(Note { text: hint, span: Some(place.span.clone()) });
                error.0.opener = Some(place);
            }
        }
    }

    fn open_bracket(&mut self, scene: Scene<'_, '_, '_>, pair: u8) -> Option<usize> {
        self.brackets.catch_up(scene.program.spellings(), scene.tokens);
        self.brackets.open.last().filter(|top| top.1 == pair).map(|top| top.0)
    }
}

impl Scene<'_, '_, '_> {
    /// The keyword that began the construct which `closer` would end, as `end` does for `while`.
    fn open_keyword(&self, closer: TokenId) -> Option<usize> {
        let index = ended_by(self.machine, closer)?.token as usize;
        let first = *self.tokens.kinds.get(index)?;
        // Side by side they are more likely one phrase, as `not null` is.
        self.tokens.kinds.get(index + 1)?;
        matches!(self.program.spellings()[first.index()], Spelling::Keyword | Spelling::Opener(_))
            .then_some(index)
    }

    /// The first token of the first construct after `opener` whose `closer` begins a line and stands
    /// further left than that token's line. That closer was meant for a construct further out.
    fn closed_too_far_left(&self, opener: usize, closer: TokenId) -> Option<usize> {
        let text = self.lexer.input.text.as_bytes();
        // A line's indentation, and whether the token is its first.
        let indentation = |token: usize| {
            let before = text.get(..self.tokens.spans.get(token)?.start as usize)?;
            let near = &before[before.len().saturating_sub(LONGEST_LINE)..];
            let line = &near[near.iter().rposition(|byte| b"\n\r".contains(byte))? + 1..];
            let width = line.iter().take_while(|byte| b" \t".contains(byte)).count();
            Some((width, width == line.len()))
        };
        let mut last_end = 0;
        self.machine.nodes.iter().find_map(|node| {
            let (first, end) = (node.first_token as usize, node.end_token as usize);
            let is_innermost = core::mem::replace(&mut last_end, end) != end;
            let last = end
                .checked_sub(1)
                .filter(|&last| is_innermost && opener < first && first < last)?;
            self.tokens.kinds.get(last).filter(|&&kind| kind == closer)?;
            let (width, is_first) = indentation(last)?;
            (is_first && width < indentation(first)?.0).then_some(first)
        })
    }
}
