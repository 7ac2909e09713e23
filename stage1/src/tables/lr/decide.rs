//! Finds the tokens on which a state could do several things, and settles them as yacc does.

use std::cmp::Ordering;

use xebnf::image::{NonterminalId, TokenId};

use super::Decided;
use super::automaton::{Automaton, StateId};
use super::items::{Items, Symbol};
use super::lookahead::Lookaheads;
use crate::base::token_set::TokenSet;
use crate::grammar::{Associativity, Grammar, Precedence};

/// A token that several actions of a state want.
#[derive(Debug)]
pub(super) struct Conflict {
    pub token: TokenId,
    pub resolution: Resolution,
}

/// The actions that remain after precedence and associativity are applied.
#[derive(Debug)]
pub(super) struct Resolution {
    pub shifts: bool,
    /// Indexes of the core's reductions.
    pub reductions: Vec<usize>,
    /// `%nonassoc` makes the token an error.
    pub rejected: bool,
    pub by_precedence: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Winner {
    Shift,
    Reduce(usize),
    Reject,
}

impl Resolution {
    /// Each reduction in turn is weighed against shifting the token, for as long as that is left.
    pub fn of(
        token: Option<Precedence>,
        shifts: bool,
        competing: impl Iterator<Item = (usize, Option<Precedence>)>,
    ) -> Self {
        let mut resolution =
            Self { shifts, reductions: Vec::new(), rejected: false, by_precedence: false };
        for (nth, precedence) in competing {
            let (shifts, reduces) = match token.zip(precedence).filter(|_| resolution.shifts) {
                None => (resolution.shifts, true),
                Some((token, rule)) => match (token.level.cmp(&rule.level), token.associativity) {
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                        (true, false)
                    }
                    (Ordering::Equal, Associativity::Forbidden) => (false, false),
                    (Ordering::Equal, Associativity::Unspecified) => (true, true),
                },
            };
            resolution.by_precedence |= shifts != resolution.shifts || !reduces;
            resolution.rejected |= !shifts && !reduces;
            resolution.shifts = shifts;
            resolution.reductions.extend(reduces.then_some(nth));
        }
        resolution
    }

    /// None if nothing wanted the token.
    pub fn winner(&self) -> Option<Winner> {
        if self.rejected {
            Some(Winner::Reject)
        } else if self.shifts {
            Some(Winner::Shift)
        } else {
            self.reductions.first().copied().map(Winner::Reduce)
        }
    }
}

/// The tokens that several of a state's actions want, each with the reductions that do.
pub(super) fn conflicting(
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    state: StateId,
) -> Vec<(TokenId, Vec<usize>)> {
    let core = automaton.core(state);
    let wanted = |nth: usize| lookaheads.at(state, core.reductions[nth].0);
    let (mut once, mut twice) = (core.shifts.clone(), TokenSet::default());
    for tokens in (0..core.reductions.len()).map(wanted) {
        if once.intersects(tokens) {
            twice.add(&once.intersection(tokens));
        }
        once.add(tokens);
    }
    let competing =
        |token| (0..core.reductions.len()).filter(|&one| wanted(one).contains(token)).collect();
    twice.iter().map(|token| (token, competing(token))).collect()
}

impl Decided {
    pub fn new(grammar: &Grammar, automaton: Automaton, lookaheads: Lookaheads) -> Self {
        let conflicts_of = |state| {
            let core = automaton.core(state);
            let settle = |(token, competing): (TokenId, Vec<usize>)| {
                let competing =
                    competing.into_iter().map(|one| (one, core.reductions[one].1.precedence));
                Conflict {
                    token,
                    resolution: Resolution::of(
                        grammar[token].precedence,
                        core.shifts.contains(token),
                        competing,
                    ),
                }
            };
            conflicting(&automaton, &lookaheads, state).into_iter().map(settle).collect()
        };
        let conflicts = (0..automaton.states.len()).map(StateId::new).map(conflicts_of).collect();
        let mut this = Self { automaton, lookaheads, conflicts, live: Vec::new() };
        this.live = this.automaton.reachable(|state, transition| this.is_open(state, transition));
        this
    }

    /// Whether a transition is left once conflicts are settled.
    pub fn is_open(&self, state: StateId, transition: usize) -> bool {
        match self.automaton.core(state).transitions[transition].symbol {
            Symbol::Token(token) => self.lets(state, token, Winner::Shift),
            Symbol::Nonterminal(_) | Symbol::Marker(_) => true,
        }
    }

    /// Whether an action that wants a token gets it.
    pub fn lets(&self, state: StateId, token: TokenId, action: Winner) -> bool {
        let conflicts = &self.conflicts[state.index()];
        let found = conflicts.binary_search_by_key(&token, |conflict| conflict.token).ok();
        found.is_none_or(|index| conflicts[index].resolution.winner() == Some(action))
    }

    pub fn live_conflicts(&self) -> impl Iterator<Item = (StateId, &Conflict)> {
        self.live.iter().flat_map(|&state| {
            self.conflicts[state.index()].iter().map(move |conflict| (state, conflict))
        })
    }

    /// The nonterminals that could have begun at more places than the states tell apart, although no
    /// conflict is between two such places.
    pub fn unexplained_crowds(&self, items: &Items<'_>) -> Vec<NonterminalId> {
        let mut crowded: Vec<_> = self
            .live
            .iter()
            .flat_map(|&state| &self.automaton.core(state).crowded)
            .copied()
            .collect();
        crowded.sort();
        crowded.dedup();
        for (state, conflict) in self.live_conflicts() {
            let core = self.automaton.core(state);
            for pair in conflict.resolution.reductions.windows(2) {
                let [one, other] = [pair[0], pair[1]].map(|nth| core.slots[core.reductions[nth].0]);
                if one.depth != other.depth
                    && items[one.item].nonterminal == items[other.item].nonterminal
                {
                    crowded.retain(|&nonterminal| Some(nonterminal) != items[one.item].nonterminal);
                }
            }
        }
        crowded
    }
}
