//! Tries each token that can come at an offset, to see in which nodes it would stand.
//!
//! The parse resumes at a waypoint without the tokens and nodes before that. It gets a *stand-in* token
//! for what lies between the start of each open construct and the next, so the first token of a node
//! still tells where it began. Each token that is tried is followed by the shortest completion.

use super::expecting::Candidate;
use super::rewind::Checkpoint;
use super::{Driver, Stop, Waypoint};
use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::engine::Record;
use crate::image::TokenId;
use crate::recover::{Edit, Guides};
use crate::scan::{Indentations, ModeLog};

/// The tokens and the nodes of a sentence in which one token was tried.
pub(crate) struct Sketch<'s> {
    /// It begins with a stand-in for each of the waypoint's starts but the last.
    pub kinds: &'s [TokenId],
    pub nodes: &'s [Record],
    /// The index of the token that was tried.
    pub tried: u32,
}

impl Driver<'_, '_> {
    /// Stands at `waypoint`, whose cursor names these stacks.
    pub fn stand_in_at(
        &mut self,
        waypoint: &Waypoint,
        (mut log, mut indentations): (ModeLog, Indentations),
    ) {
        let (state, mut checkpoint) = (&mut self.state, waypoint.checkpoint.clone());
        let mut count = 1;
        for frame in checkpoint.machine.frames.iter_mut().filter(|frame| frame.is_construct()) {
            (frame.token, frame.node, count) = (count, 0, count + 1);
        }
        (checkpoint.machine.shifted, checkpoint.machine.nodes) = (count as usize, 0);
        let at = Span::empty(waypoint.offset() as u32);
        (0..count).for_each(|_| state.tokens.push(TokenId::INVALID, at));
        state.lexer.log.swap_head(&mut log);
        state.lexer.swap_indentations(&mut indentations);
        state.stand_at(&checkpoint);
        if state.program.image.general.is_some() {
            state.seal_past();
        }
    }

    /// Makes the edits of an earlier parse again, up to the last that keeps no token. Its own recovery would
    /// not see the same text, and could choose others. It stops where they do not fit, as after `resync`.
    pub fn repeat_edits(&mut self, edits: &[Edit]) {
        for index in 0..edits.iter().rposition(|edit| !edit.is_keep()).map_or(0, |last| last + 1) {
            let next = self.state.speculate().peek();
            if !matches!(self.make_one(&edits[index..], next, false), Ok(true)) {
                break;
            }
        }
    }

    /// Gives `hear` each token that could come after those that end by `offset`, and its sketch unless the
    /// stack is too deep for one.
    pub fn try_each_at(
        &mut self,
        offset: usize,
        mut hear: impl FnMut(TokenId, Option<Sketch<'_>>),
    ) {
        let Ok(base) = self.start().and_then(|_| self.go_to(offset, true)) else { return };
        let (image, here) = (&self.state.program.image, self.state.tokens_so_far() as u32);
        self.state.splits.iter_mut().for_each(|splits| splits.horizon = 0);
        *self.trouble = None;
        for Candidate { inserted, token } in self.candidates(&base, offset) {
            // Nobody can type these.
            if token == TokenId::EOF || image.insertions.iter().any(|it| it.token == token) {
                continue;
            }
            let tokens = [&base.kept, inserted.as_slice(), &[token]].concat();
            let is_sketched =
                base.checkpoint.as_ref().is_some_and(|it| self.complete(it, tokens).is_ok());
            let (kinds, nodes) = (&self.state.tokens.kinds, &self.state.machine.nodes);
            let tried = here + u32::from(inserted.is_some());
            hear(token, is_sketched.then_some(Sketch { kinds, nodes, tried }));
        }
    }

    /// Inserts `tokens` at `base`, and then the fewest that end the sentence.
    fn complete(&mut self, base: &Checkpoint, mut tokens: Vec<TokenId>) -> Result<(), Stop> {
        self.state.stand_at(base);
        let mut at = self.state.speculate();
        let mut probe = at.here();
        tokens.iter().try_for_each(|&token| at.prober.shift(&mut probe, token).map(|_| ()))?;
        at.ahead = Some(probe);
        tokens.extend(Guides::all(&mut at));
        self.insert_each(&tokens, Self::insert)?;
        self.close_constructs();
        Ok(())
    }
}
