//! Finds the tokens on which a state could do several things, and settles them as yacc does.

use std::cmp::Ordering;

use xebnf::image::{TokenId, UnitId};

use super::Decided;
use super::automaton::{Automaton, StateId};
use super::items::{Items, Symbol};
use super::lookahead::Lookaheads;
use crate::base::token_set::TokenSet;
use crate::grammar::{Associativity, Grammar, Precedence};

/// A token that several actions of a state want.
#[derive(Debug)]
pub(super) struct Contest {
    pub token: TokenId,
    pub verdict: Verdict,
}

/// Who is left when precedence has had its say.
#[derive(Debug)]
pub(super) struct Verdict {
    pub takes: bool,
    /// Indexes of the core's reductions.
    pub reductions: Vec<usize>,
    /// `%nonassoc` makes the token an error.
    pub refused: bool,
    pub by_precedence: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Winner {
    Take,
    Reduce(usize),
    Refuse,
}

impl Verdict {
    /// Each reduction in turn is weighed against taking the token, for as long as that is left.
    pub fn of(
        token: Option<Precedence>,
        takes: bool,
        rivals: impl Iterator<Item = (usize, Option<Precedence>)>,
    ) -> Self {
        let mut verdict =
            Self { takes, reductions: Vec::new(), refused: false, by_precedence: false };
        for (reduction, precedence) in rivals {
            let (takes, reduces) = match token.zip(precedence).filter(|_| verdict.takes) {
                None => (verdict.takes, true),
                Some((token, rule)) => match (token.level.cmp(&rule.level), token.associativity) {
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
                    (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
                        (true, false)
                    }
                    (Ordering::Equal, Associativity::Forbidden) => (false, false),
                    (Ordering::Equal, Associativity::Unspecified) => (true, true),
                },
            };
            verdict.by_precedence |= takes != verdict.takes || !reduces;
            verdict.refused |= !takes && !reduces;
            verdict.takes = takes;
            verdict.reductions.extend(reduces.then_some(reduction));
        }
        verdict
    }

    /// None if nothing wanted the token.
    pub fn winner(&self) -> Option<Winner> {
        if self.refused {
            Some(Winner::Refuse)
        } else if self.takes {
            Some(Winner::Take)
        } else {
            self.reductions.first().copied().map(Winner::Reduce)
        }
    }
}

/// The tokens that several of a state's actions want, each with the reductions that do.
pub(super) fn contested(
    automaton: &Automaton,
    lookaheads: &Lookaheads,
    state: StateId,
) -> Vec<(TokenId, Vec<usize>)> {
    let core = automaton.core(state);
    let wanted = |reduction: usize| lookaheads.at(state, core.reductions[reduction].0);
    let (mut once, mut twice) = (core.takes.clone(), TokenSet::default());
    for tokens in (0..core.reductions.len()).map(wanted) {
        if once.intersects(tokens) {
            twice.add(&once.intersection(tokens));
        }
        once.add(tokens);
    }
    let rivals =
        |token| (0..core.reductions.len()).filter(|&one| wanted(one).contains(token)).collect();
    twice.iter().map(|token| (token, rivals(token))).collect()
}

impl Decided {
    pub fn new(grammar: &Grammar, automaton: Automaton, lookaheads: Lookaheads) -> Self {
        let contests_of = |state| {
            let core = automaton.core(state);
            let settle = |(token, rivals): (TokenId, Vec<usize>)| {
                let rivals = rivals.into_iter().map(|one| (one, core.reductions[one].1.precedence));
                Contest {
                    token,
                    verdict: Verdict::of(
                        grammar[token].precedence,
                        core.takes.contains(token),
                        rivals,
                    ),
                }
            };
            contested(&automaton, &lookaheads, state).into_iter().map(settle).collect()
        };
        let contests = (0..automaton.states.len()).map(StateId::new).map(contests_of).collect();
        let mut this = Self { automaton, lookaheads, contests, live: Vec::new() };
        this.live = this.automaton.reachable(|state, transition| this.is_open(state, transition));
        this
    }

    /// Whether a transition is left once conflicts are settled.
    pub fn is_open(&self, state: StateId, transition: usize) -> bool {
        match self.automaton.core(state).transitions[transition].symbol {
            Symbol::Token(token) => self.lets(state, token, Winner::Take),
            Symbol::Unit(_) | Symbol::Marker(_) => true,
        }
    }

    /// Whether an action that wants a token gets it.
    pub fn lets(&self, state: StateId, token: TokenId, action: Winner) -> bool {
        let contests = &self.contests[state.index()];
        let found = contests.binary_search_by_key(&token, |contest| contest.token).ok();
        found.is_none_or(|index| contests[index].verdict.winner() == Some(action))
    }

    pub fn live_contests(&self) -> impl Iterator<Item = (StateId, &Contest)> {
        self.live.iter().flat_map(|&state| {
            self.contests[state.index()].iter().map(move |contest| (state, contest))
        })
    }

    /// The units that could have begun at more places than the states tell apart, although no
    /// conflict is between two such places.
    pub fn unexplained_crowds(&self, items: &Items<'_>) -> Vec<UnitId> {
        let mut crowded: Vec<_> = self
            .live
            .iter()
            .flat_map(|&state| &self.automaton.core(state).crowded)
            .copied()
            .collect();
        crowded.sort();
        crowded.dedup();
        for (state, contest) in self.live_contests() {
            let core = self.automaton.core(state);
            for pair in contest.verdict.reductions.windows(2) {
                let [one, other] =
                    [pair[0], pair[1]].map(|reduction| core.slots[core.reductions[reduction].0]);
                if one.age != other.age && items[one.item].unit == items[other.item].unit {
                    crowded.retain(|&unit| Some(unit) != items[one.item].unit);
                }
            }
        }
        crowded
    }
}
