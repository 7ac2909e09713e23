//! Keeps a reading from going all the way down a deep stack at every split.
//!
//! In a list that is written by right recursion, a split before each item has a reading in which the list
//! ends. That reading reduces once for each item so far, and mostly fails a token later:
//!
//! ```text
//! s : decls stmts ;      decls : [ decl decls ] ;      stmts : [ stmt stmts ] ;
//!
//! frames        (s)  (decls)  (decls)  (decls)  …  (decls)      the next token may begin a `stmt`
//! one by one     ◀────── ◀─────── ◀─────── ◀──── … ◀───┘
//! a shortcut     ◀─────────────────────────────────────┘
//! ```
//!
//! A reduction is *forced* if the state after a nonterminal has no other move for the token. As in Leo's
//! improvement of Earley's algorithm (1991), only the last of a chain of those enters the forest, and
//! where the chain leads is remembered. That tells which readings live. If the derivation of such a
//! chain is needed, because its reading wins or must be compared, the split is decided again without shortcuts.

use super::forest::{Method, Root, VertexId};
use super::shortcuts::{BAND, Point, Start};
use super::step::Step;
use crate::base::platform::prelude::*;
use crate::image::NonterminalId;
use crate::image::general::{Act, Reduction, Source};

/// Shortcuts begin under this many frames. Most splits that are won by reducing stay above that.
const SHALLOW: u32 = 6;

impl Step<'_, '_> {
    /// The last of the forced reductions after `nonterminal` has ended at `origin`, if that is deep in the
    /// machine's stack and there are any.
    #[inline]
    pub fn shortcut(
        &mut self,
        origin: VertexId,
        nonterminal: NonterminalId,
    ) -> Option<(VertexId, NonterminalId)> {
        match self.forest[origin].root {
            Root::Frame { above: SHALLOW.., .. } if self.forest.method == Method::Shortcuts => {
                // Known shortcuts shorten a chain, so none of its steps are the split's own.
                let own_steps = self.forest.own_steps();
                let end = self.follow_chain(origin, nonterminal);
                self.forest.stack_steps = self.forest.steps - own_steps;
                end
            }
            _ => None,
        }
    }

    #[cold]
    fn follow_chain(
        &mut self,
        origin: VertexId,
        nonterminal: NonterminalId,
    ) -> Option<(VertexId, NonterminalId)> {
        let (base, mut at) = (self.base, self.forced_after(origin, nonterminal)?);
        self.forest.shortcuts.are_taken = true;
        let mut point = self.point(at)?;
        let (mut band, mut newest, mut starts) = (point.index / BAND, None, Vec::new());
        // More reductions at one frame than there are nonterminals are a cycle.
        let mut stays = 0;
        while stays <= base.general.nonterminals.len() {
            // A frame that is older than one above it has tokens, so no other stack can get an equal one.
            if let Some(&frame) = base.lower.get(point.index)
                && frame.token < *newest.get_or_insert(frame.token)
                && point.index / BAND < band
            {
                let start = Start { point, frame, next: self.next };
                if let Some(end) = self.forest.shortcuts.find(start) {
                    let above = (base.depth() - 1 - end.index) as u32;
                    (at, point) = ((self.forest.frame(base, above).some()?, end.nonterminal), end);
                    break;
                }
                band = point.index / BAND;
                starts.push(start);
            }
            let Some(next) = self.forced_after(at.0, at.1) else { break };
            // Only a damaged image leads upwards.
            let lower = self.point(next).filter(|lower| lower.index <= point.index)?;
            stays = if lower.index < point.index { 0 } else { stays + 1 };
            (at, point) = (next, lower);
        }
        starts.into_iter().for_each(|start| self.forest.shortcuts.add(base, start, point));
        Some(at)
    }

    fn point(&self, (origin, nonterminal): (VertexId, NonterminalId)) -> Option<Point> {
        let Root::Frame { above, .. } = self.forest[origin].root else { return None };
        Some(Point { index: self.base.depth() - 1 - above as usize, nonterminal })
    }

    /// The nonterminal that must end next, with its origin. Any-order groups and their members are left
    /// to the forest, which checks whether they may end.
    fn forced_after(
        &mut self,
        origin: VertexId,
        ended: NonterminalId,
    ) -> Option<(VertexId, NonterminalId)> {
        let general = self.base.general;
        self.forest.steps += 1;
        self.forest.read(self.base, origin);
        let transition = &general.transitions[self.goto(origin, ended)?.index()];
        let mut moves = self.moves(self.moves_in(transition.target)).map(|one| one.act);
        let (Some(Act::Reduce(Reduction { nonterminal, slot: Some(slot), .. })), None) =
            (moves.next(), moves.next())
        else {
            return None;
        };
        let info = general.nonterminals[nonterminal.index()];
        let origin = match *transition.sources.get(slot as usize)? {
            _ if info.group.is_some() || info.is_member => return None,
            Source::Begin(_) => origin,
            Source::Slot(slot) => {
                let mut items = self.forest.items_of(origin).map(|item| self.forest[item]);
                items.find(|item| item.slot == slot)?.origin.some()?
            }
        };
        Some((origin, nonterminal))
    }
}
