//! Works out which patterns can win where several match the same text.
//!
//! A pattern that can't is dropped from that state, so that more states merge; a token that wins
//! nowhere is `shadowed-token`.

use crate::base::collections::distinct;
use xebnf::image::{Pattern, PatternId, TokenInfo};

use super::alphabet::Alphabet;
use super::automaton::{Automaton, Move};
use super::plan::Plan;
use crate::base::collections::Set;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::tokens as catalogue;
use crate::grammar::lexicon::Lexicon;

pub(super) struct Contest<'a> {
    pub plan: &'a Plan<'a>,
    pub tokens: &'a [&'a TokenInfo],
}

/// Whether a context adds to the length of its matches.
fn reads_on(pattern: &Pattern) -> bool {
    pattern.context.is_some_and(|context| !context.negated)
}

impl Contest<'_> {
    fn pattern(&self, id: PatternId) -> &Pattern {
        &self.plan.patterns[id.index()]
    }

    fn is_soft(&self, id: PatternId) -> bool {
        self.tokens[self.pattern(id).token.index()].soft
    }

    /// Whether it wins wherever the automaton accepts it and nothing better.
    fn is_certain(&self, id: PatternId) -> bool {
        let pattern = self.pattern(id);
        !self.is_soft(id)
            && pattern.context.is_none()
            && !pattern.line_end
            && !pattern.is_recursive()
    }

    /// Whether `rival` is taken rather than `id` whenever both accept the same text.
    fn beats(&self, rival: PatternId, id: PatternId) -> bool {
        let (a, b) = (self.pattern(rival), self.pattern(id));
        let precedes = (a.delimited.is_none(), rival) < (b.delimited.is_none(), id);
        let holds_too = a.context == b.context && a.line_end <= b.line_end && !a.is_recursive();
        let is_as_long = !reads_on(b) || (a.delimited.is_some() && !b.literal);
        precedes && (self.is_certain(rival) && is_as_long || holds_too && !self.is_soft(rival))
    }

    /// Warns of each entry that no text can be scanned as.
    pub fn shadowed(
        &self,
        automaton: &Automaton,
        alphabet: &Alphabet,
        lexicon: &Lexicon,
    ) -> Vec<Fault> {
        let oddities = alphabet.oddities();
        let is_usual =
            |step: &&Move| (step.first..=step.last).any(|letter| !oddities[letter as usize]);
        let key = |id: PatternId| (self.plan.origins[id.index()].mode, self.pattern(id).token);
        let (mut winners, mut losers) = (Set::default(), Set::default());
        let mut defeats = Vec::new();
        // Beside each state goes the opener that was passed on the way, if any.
        let starts = &automaton.starts[..2 * lexicon.modes.len()];
        let mut pending: Vec<_> = starts.iter().map(|&start| (start, None)).collect();
        let mut seen = vec![[false; 2]; automaton.states.len()];
        while let Some((index, opener)) = pending.pop() {
            let state = &automaton.states[index as usize];
            for &id in &state.accepts {
                let pattern = self.pattern(id);
                let passed = opener.filter(|_| !pattern.literal && pattern.delimited.is_none());
                match passed.or(state.accepts.iter().copied().find(|&rival| self.beats(rival, id)))
                {
                    Some(rival) if losers.insert(key(id)) => defeats.push((id, rival)),
                    Some(_) => {}
                    None => _ = winners.insert(key(id)),
                }
            }
            let opens =
                |&id: &PatternId| self.pattern(id).delimited.is_some() && self.is_certain(id);
            let opener = opener.or(state.accepts.iter().copied().find(opens));
            for step in state.moves.iter().filter(is_usual) {
                let seen = &mut seen[step.target as usize][usize::from(opener.is_some())];
                if !std::mem::replace(seen, true) {
                    pending.push((step.target, opener));
                }
            }
        }
        defeats.retain(|&(id, _)| !winners.contains(&key(id)));
        defeats.sort_by_key(|&(id, _)| key(id));
        let name = |id| &*self.tokens[self.pattern(id).token.index()].name;
        let span = |id: PatternId| Some(self.plan.origins[id.index()].entry?.pattern.span);
        let faults = defeats.into_iter().filter_map(|(id, rival)| {
            let mode = (lexicon.modes.len() > 1).then(|| &*lexicon.modes[key(id).0].name);
            let (loser, winner) = ((name(id), span(id)?), (name(rival), span(rival)?));
            Some(catalogue::shadowed(loser, winner, self.pattern(rival), mode))
        });
        faults.collect()
    }

    /// Drops what follows a certain winner. Literals, openers and patterns with a context stay,
    /// since they compete with matches of other lengths. Everything stays in a mode with a soft
    /// token, where any match may be the next best.
    pub fn trim(&self, automaton: &mut Automaton) {
        let mode = |id: PatternId| self.plan.origins[id.index()].mode;
        let ids = (0..self.plan.patterns.len()).map(PatternId::new);
        let soft_modes = distinct(ids.filter(|&id| self.is_soft(id)).map(mode).collect());
        for state in &mut automaton.states {
            let mut decided = false;
            state.accepts.retain(|&id| {
                let pattern = self.pattern(id);
                let keep =
                    !decided || pattern.literal || pattern.delimited.is_some() || reads_on(pattern);
                decided |= self.is_certain(id) && soft_modes.binary_search(&mode(id)).is_err();
                keep
            });
        }
    }
}
