//! Finds the terminals on which a state could do several things, and settles them as yacc does. Under
//! `glr` it settles only what the grammar says, and the rest is split.

use std::borrow::Cow;
use std::cmp::Ordering;

use xebnf::image::{NonterminalId, RuleId, TokenId};

use super::Decided;
use super::automaton::{Automaton, StateId};
use super::items::{Items, Symbol};
use super::lookahead::Lookaheads;
use super::site::Site;
use crate::base::code::Code;
use crate::base::token_set::TokenSet;
use crate::grammar::{Associativity, Mark, Precedence};

/// A terminal that several actions of a state want.
#[derive(Debug)]
pub(super) struct Conflict {
    pub terminal: TokenId,
    pub resolution: Resolution,
}

/// What the grammar says about one reduction before one token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    precedence: Option<Precedence>,
    /// The rest is set only under `glr`. `%greedy` lets a shift win over it.
    yields: bool,
    /// `%allow reduce-reduce` lets the earlier of it and another win.
    is_allowed: bool,
    is_split: bool,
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
    /// If the conflict is split, the reductions that are followed beside any shift.
    pub followed: Option<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Winner {
    Shift,
    Reduce(usize),
    Reject,
}

impl Claim {
    /// Whether its fate is the same whichever other reductions want the token, if a shift's is.
    pub fn is_independent(self) -> bool {
        self.is_split && !self.is_allowed
    }
}

impl Resolution {
    /// Each reduction in turn is weighed against shifting the token, for as long as that is left.
    pub fn of(
        token: Option<Precedence>,
        shifts: bool,
        competing: impl Iterator<Item = (usize, Claim)>,
    ) -> Self {
        let mut resolution = Self {
            shifts,
            reductions: Vec::new(),
            rejected: false,
            by_precedence: false,
            followed: None,
        };
        let mut left = Vec::new();
        for (nth, claim) in competing {
            let (shifts, reduces) = match token.zip(claim.precedence).filter(|_| resolution.shifts)
            {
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
            left.extend(
                (reduces && claim != Claim { precedence: claim.precedence, ..Claim::default() })
                    .then_some((nth, claim)),
            );
        }
        if !resolution.rejected && left.iter().any(|one| one.1.is_split) {
            let claim = |nth: usize| {
                left.iter().find(|one| one.0 == nth).map_or(Claim::default(), |one| one.1)
            };
            let mut followed = Vec::<usize>::new();
            for &nth in resolution
                .reductions
                .iter()
                .filter(|&&nth| !(resolution.shifts && claim(nth).yields))
            {
                let is_beaten = followed
                    .iter()
                    .any(|&earlier| claim(earlier).is_allowed || claim(nth).is_allowed);
                followed.extend((!is_beaten).then_some(nth));
            }
            resolution.followed = Some(followed);
        }
        resolution
    }

    /// The action that is taken, or the first of those that are followed. None if nothing wanted the token.
    pub fn winner(&self) -> Option<Winner> {
        if self.rejected {
            Some(Winner::Reject)
        } else if self.shifts {
            Some(Winner::Shift)
        } else {
            self.reductions.first().copied().map(Winner::Reduce)
        }
    }

    pub fn lets(&self, action: Winner) -> bool {
        match (action, &self.followed) {
            (Winner::Reduce(nth), Some(followed)) => followed.contains(&nth),
            _ => self.winner() == Some(action),
        }
    }

    /// Whether several actions are followed.
    pub fn is_split(&self) -> bool {
        self.followed.as_ref().is_some_and(|followed| followed.len() + usize::from(self.shifts) > 1)
    }
}

/// The terminals that several of a state's actions want, each with the reductions that do.
pub(super) fn conflicting(
    site: Site<'_>,
    lookaheads: &Lookaheads,
    state: StateId,
) -> Vec<(TokenId, Vec<(usize, Claim)>)> {
    let core = site.automaton.core(state);
    let wanted: Vec<_> = (0..core.reductions.len())
        .map(|nth| lookaheads.wanted(site.automaton, state, nth))
        .collect();
    let (mut once, mut twice) = (core.shifts.clone(), TokenSet::default());
    for terminals in &wanted {
        if once.intersects(terminals) {
            twice.add(&once.intersection(terminals));
        }
        once.add(terminals);
    }
    let competing = |terminal| {
        let competing = (0..wanted.len()).filter(|&nth| wanted[nth].contains(terminal));
        competing.map(|nth| (nth, site.claim(state, terminal, nth))).collect()
    };
    twice.iter().map(|terminal| (terminal, competing(terminal))).collect()
}

impl Site<'_> {
    fn claim(self, state: StateId, terminal: TokenId, nth: usize) -> Claim {
        let (grammar, core) = (self.items.analysed.grammar, self.automaton.core(state));
        let (token, precedence) =
            (self.items.terminals.token(terminal), core.reductions[nth].1.precedence);
        if !self.items.is_glr {
            return Claim { precedence, ..Claim::default() };
        }
        let own = self.rule(core, core.reducing(nth));
        let transition = self.shifting(core, token).filter(|_| core.shifts.contains(terminal));
        let mut rules = vec![own];
        if let Some(transition) =
            transition.filter(|_| !(grammar.greedy.is_empty() && grammar.splits.is_empty()))
        {
            rules.extend(self.shifters(state, transition, core.reductions[nth].0));
        }
        Claim {
            precedence,
            yields: grammar.is_greedy(token, &rules)
                || transition.is_some_and(|it| self.must_come(state, it)),
            is_allowed: grammar.allows(Code::ReduceReduce, &[own]),
            is_split: self.items.is_split(token, &rules),
        }
    }

    /// The rules by which a declaration can be narrowed to a transition that competes with the slot `ender`.
    pub fn shifters(
        self,
        state: StateId,
        transition: usize,
        ender: usize,
    ) -> impl Iterator<Item = RuleId> {
        let core = self.automaton.core(state);
        let hosts = self.hosts(state, transition).take(core.sources(transition).len());
        hosts
            .chain(self.host(state, transition, ender))
            .flat_map(move |host| self.scopes(core, host))
    }

    /// Whether a transition begins a member without which its group cannot end, and which is not
    /// shifted once it has come. It is in no real conflict with that end.
    pub fn must_come(self, state: StateId, transition: usize) -> bool {
        let (analysed, marker) = (
            self.items.analysed,
            self.items.marker(self.automaton.core(state).transitions[transition].symbol),
        );
        marker.is_some_and(|marker| {
            !marker.opens
                && marker.members.is_power_of_two()
                && analysed.is_required(marker.group, marker.member)
                && analysed.grammar.members(marker.group)[marker.member].mark == Mark::Once
        })
    }
}

impl Decided {
    pub fn new(items: &Items<'_>, automaton: Automaton, lookaheads: Lookaheads) -> Self {
        let conflicts_of = |state| {
            let settle = |(terminal, competing): (TokenId, Vec<_>)| {
                let precedence = items.analysed.grammar[items.terminals.token(terminal)].precedence;
                let shifts = automaton.core(state).shifts.contains(terminal);
                Conflict {
                    terminal,
                    resolution: Resolution::of(precedence, shifts, competing.into_iter()),
                }
            };
            conflicting(Site { items, automaton: &automaton }, &lookaheads, state)
                .into_iter()
                .map(settle)
                .collect()
        };
        let conflicts = (0..automaton.states.len()).map(StateId::new).map(conflicts_of).collect();
        let mut this = Self { automaton, lookaheads, conflicts, live: Vec::new() };
        this.live =
            this.automaton.reachable(|state, transition| this.is_open(items, state, transition));
        this
    }

    /// Whether a transition is left once conflicts are settled.
    pub fn is_open(&self, items: &Items<'_>, state: StateId, transition: usize) -> bool {
        let core = self.automaton.core(state);
        match core.transitions[transition].symbol {
            Symbol::Token(token) => items
                .terminals
                .of_token(token)
                .any(|it| core.admits(it) && self.lets(state, it, Winner::Shift)),
            Symbol::Nonterminal(_) | Symbol::Marker(_) | Symbol::Pass(_) => true,
        }
    }

    pub fn wanted(&self, state: StateId, nth: usize) -> Cow<'_, TokenSet> {
        self.lookaheads.wanted(&self.automaton, state, nth)
    }

    pub fn resolution(&self, state: StateId, terminal: TokenId) -> Option<&Resolution> {
        let conflicts = &self.conflicts[state.index()];
        conflicts
            .binary_search_by_key(&terminal, |conflict| conflict.terminal)
            .ok()
            .map(|at| &conflicts[at].resolution)
    }

    /// Whether an action that wants a terminal gets it.
    pub fn lets(&self, state: StateId, terminal: TokenId, action: Winner) -> bool {
        self.resolution(state, terminal).is_none_or(|resolution| resolution.lets(action))
    }

    /// The reduction that a state makes when a terminal is next, unless it does more.
    pub fn reduction(&self, state: StateId, terminal: TokenId) -> Option<usize> {
        let is_split = self.resolution(state, terminal).is_some_and(Resolution::is_split);
        (0..self.automaton.core(state).reductions.len()).find(|&nth| {
            !is_split
                && self.wanted(state, nth).contains(terminal)
                && self.lets(state, terminal, Winner::Reduce(nth))
        })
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
