//! Splits LALR's states wherever merging changed what the parser does (IELR, after Denny and
//! Malloy 2010).
//!
//! ```text
//! s : "a" x "c" | "a" y "d" | "b" x "d" | "b" y "c" ;      x : "e" ;      y : "e" ;
//!
//! LALR    ─ a ─▶ ○ ─ e ─┐                         split   ─ a ─▶ ○ ─ e ─▶ x on c, y on d
//!                       ├─▶ x or y, on c and d
//!         ─ b ─▶ ○ ─ e ─┘                                 ─ b ─▶ ○ ─ e ─▶ x on d, y on c
//! ```
//!
//! Each conflict leaves an annotation in the states that lead to it, saying which of their lookaheads
//! bring which reduction into the conflict. The automaton is then walked again with just those
//! lookaheads, and two paths share a state only if every annotation's outcome stays the same. Unlike
//! the paper's, an outcome includes whether reductions still conflict, so merging never makes an
//! error that canonical LR(1) does not have.

use std::collections::VecDeque;

use xebnf::image::TokenId;

use super::MAX_STATES;
use super::automaton::{Automaton, StateId};
use super::decide::{self, Resolution, Winner};
use super::items::Items;
use super::lookahead::Lookaheads;
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::{Grammar, Precedence};
use crate::tables::LimitExceeded;

/// The most steps for leaving annotations and walking. Only conflicts cost any.
const MAX_WORK: usize = 100_000_000;
/// What an annotation is charged, besides the slots that are looked at for it.
const ANNOTATION: usize = 30;

/// A conflict, as a state on the way to it sees it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Annotation {
    token: TokenId,
    shifts: bool,
    competing: Vec<(Option<Precedence>, Cause)>,
}

/// What brings a reduction into a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cause {
    Always,
    /// The token is a lookahead of any of these kernel slots.
    Slots(Vec<u32>),
}

/// Where a slot's lookaheads come from: its own state, and kernel slots.
struct Origin {
    own: TokenSet,
    kernel: Vec<u32>,
}

/// By kernel slot, the lookaheads that a state's annotations ask about.
type Carried = Vec<TokenSet>;

struct Splitter<'a> {
    grammar: &'a Grammar,
    items: &'a Items<'a>,
    lalr: &'a Automaton,
    lookaheads: &'a Lookaheads,
    origins: Map<(StateId, u32), Origin>,
    /// By core.
    annotations: Vec<Vec<Annotation>>,
    work: usize,
}

/// Says whether any state was split.
pub(super) fn split(
    grammar: &Grammar,
    items: &Items<'_>,
    automaton: &mut Automaton,
    lookaheads: &Lookaheads,
) -> Result<bool, LimitExceeded> {
    let annotations = vec![Vec::new(); automaton.cores.len()];
    let mut splitter = Splitter {
        grammar,
        items,
        lalr: automaton,
        lookaheads,
        origins: Map::default(),
        annotations,
        work: 0,
    };
    splitter.annotate()?;
    if splitter.annotations.iter().all(Vec::is_empty) {
        return Ok(false);
    }
    automaton.states = splitter.walk()?;
    Ok(automaton.states.len() > automaton.cores.len())
}

impl Splitter<'_> {
    fn spend(&mut self, work: usize) -> Result<(), LimitExceeded> {
        self.work += work;
        if self.work > MAX_WORK { Err(LimitExceeded::Contexts(MAX_WORK)) } else { Ok(()) }
    }

    fn annotate(&mut self) -> Result<(), LimitExceeded> {
        let lalr = self.lalr;
        let mut pending = Vec::new();
        for state in (0..lalr.states.len()).map(StateId::new) {
            let core = lalr.core(state);
            for (token, competing) in decide::conflicting(lalr, self.lookaheads, state) {
                let competitor = |nth: usize| {
                    let (slot, reduction) = core.reductions[nth];
                    (reduction.precedence, self.cause(state, [slot as u32].into_iter(), token))
                };
                let competing = competing.into_iter().map(competitor).collect();
                pending.push((
                    state,
                    Annotation { token, shifts: core.shifts.contains(token), competing },
                ));
            }
        }
        let mut before = vec![Vec::new(); if pending.is_empty() { 0 } else { lalr.states.len() }];
        for (state, from) in lalr.states.iter().enumerate().take(before.len()) {
            for (transition, target) in from.targets.iter().enumerate() {
                before[target.index()].push((StateId::new(state), transition));
            }
        }
        let mut seen = Set::default();
        while let Some((state, annotation)) = pending.pop() {
            if self.is_stable(&annotation) || !seen.insert((state, annotation.clone())) {
                continue;
            }
            self.spend(before[state.index()].len() * (ANNOTATION + annotation.competing.len()))?;
            for &(earlier, transition) in &before[state.index()] {
                let sources = lalr.core(earlier).sources(transition);
                let competitor = |(precedence, cause): &(_, Cause)| match cause {
                    Cause::Always => (*precedence, Cause::Always),
                    Cause::Slots(slots) => (
                        *precedence,
                        self.cause(
                            earlier,
                            slots.iter().map(|&slot| sources[slot as usize]),
                            annotation.token,
                        ),
                    ),
                };
                pending.push((
                    earlier,
                    Annotation {
                        competing: annotation.competing.iter().map(competitor).collect(),
                        ..annotation
                    },
                ));
            }
            self.annotations[state.index()].push(annotation);
        }
        Ok(())
    }

    /// Whether no way into the annotation's state can matter. Of several reductions each must be tracked
    /// even if it cannot win, since two that meet are a conflict.
    fn is_stable(&self, annotation: &Annotation) -> bool {
        let varies = |competitor: &(_, Cause)| matches!(&competitor.1, Cause::Slots(slots) if !slots.is_empty());
        !annotation.competing.iter().any(varies)
            || annotation.competing.len() == 1
                && self.outcome(annotation, |_| true) == self.outcome(annotation, |_| false)
    }

    /// The winner, and whether reductions conflict, given which kernel slots have the token.
    fn outcome(
        &self,
        annotation: &Annotation,
        has: impl Fn(usize) -> bool,
    ) -> (Option<Winner>, bool) {
        let competing =
            annotation.competing.iter().enumerate().filter(|(_, competitor)| match &competitor.1 {
                Cause::Always => true,
                Cause::Slots(slots) => slots.iter().any(|&slot| has(slot as usize)),
            });
        let competing = competing.map(|(index, competitor)| (index, competitor.0));
        let resolution =
            Resolution::of(self.grammar[annotation.token].precedence, annotation.shifts, competing);
        (resolution.winner(), resolution.reductions.len() > 1)
    }

    /// What makes `token` a lookahead of any of these slots.
    fn cause(&mut self, state: StateId, slots: impl Iterator<Item = u32>, token: TokenId) -> Cause {
        let lookaheads = self.lookaheads;
        let mut kernel = Vec::new();
        for slot in slots {
            let origin = self.origin(state, slot);
            if origin.own.contains(token) {
                return Cause::Always;
            }
            kernel.extend(
                origin
                    .kernel
                    .iter()
                    .filter(|&&slot| lookaheads.at(state, slot as usize).contains(token)),
            );
        }
        self.work += kernel.len();
        kernel.sort();
        kernel.dedup();
        Cause::Slots(kernel)
    }

    fn origin(&mut self, state: StateId, slot: u32) -> &Origin {
        let Self { items, lalr, .. } = *self;
        self.origins.entry((state, slot)).or_insert_with(|| {
            let mut origin = Origin { own: TokenSet::default(), kernel: Vec::new() };
            let (mut pending, mut seen) = (vec![slot as usize], Set::default());
            while let Some(slot) = pending.pop() {
                match slot.checked_sub(lalr.core(state).kernel) {
                    _ if !seen.insert(slot) => {}
                    None => origin.kernel.push(slot as u32),
                    Some(transition) => {
                        lalr.moves(state, transition).for_each(|(caller, after)| {
                            origin.own.add(&items[after].first);
                            pending.extend(items[after].nullable.then_some(caller));
                        })
                    }
                }
            }
            origin
        })
    }

    /// The states, of which those past LALR's are new.
    fn walk(&mut self) -> Result<Vec<super::automaton::State>, LimitExceeded> {
        let lalr = self.lalr;
        let asked: Vec<_> = (0..lalr.cores.len()).map(|core| self.asked(core)).collect();
        let mut states = lalr.states.clone();
        let mut carried: Vec<Option<Carried>> = vec![None; states.len()];
        let mut twins: Vec<_> = (0..states.len()).map(|core| vec![StateId::new(core)]).collect();
        let mut queued = vec![false; states.len()];
        let mut queue = VecDeque::from(lalr.starts.clone());
        lalr.starts.iter().for_each(|start| carried[start.index()] = Some(Vec::new()));
        while let Some(state) = queue.pop_front() {
            queued[state.index()] = false;
            let from = StateId::new(states[state.index()].core);
            for transition in 0..states[state.index()].targets.len() {
                let present = states[state.index()].targets[transition];
                let core = states[present.index()].core;
                self.spend(twins[core].len() * self.annotations[core].len())?;
                let own = carried[state.index()].as_deref().unwrap_or_default();
                let brought = self.bring(from, transition, own, &asked[core]);
                let fits = |twin: &StateId| {
                    carried[twin.index()].as_ref().is_none_or(|old| self.agree(core, old, &brought))
                };
                let target = std::iter::once(&present).chain(&twins[core]).copied().find(fits);
                let target = target.unwrap_or_else(|| {
                    states.push(lalr.states[core].clone());
                    carried.push(None);
                    queued.push(false);
                    twins[core].push(StateId::new(states.len() - 1));
                    StateId::new(states.len() - 1)
                });
                states[state.index()].targets[transition] = target;
                if merge(&mut carried[target.index()], brought)
                    && !std::mem::replace(&mut queued[target.index()], true)
                {
                    queue.push_back(target);
                }
            }
            if states.len() > MAX_STATES {
                return Err(LimitExceeded::States(MAX_STATES));
            }
        }
        Ok(states)
    }

    /// Empty for a core without annotations.
    fn asked(&self, core: usize) -> Carried {
        let mut asked = Carried::new();
        for annotation in &self.annotations[core] {
            asked.resize(self.lalr.cores[core].kernel, TokenSet::default());
            for (_, cause) in &annotation.competing {
                if let Cause::Slots(slots) = cause {
                    slots
                        .iter()
                        .for_each(|&slot| _ = asked[slot as usize].insert(annotation.token));
                }
            }
        }
        asked
    }

    /// What a transition brings to its target, of what is `asked` there.
    fn bring(
        &mut self,
        from: StateId,
        transition: usize,
        own: &[TokenSet],
        asked: &[TokenSet],
    ) -> Carried {
        let sources = self.lalr.core(from).sources(transition);
        let tokens = |(asked, &source): (&TokenSet, &u32)| {
            if asked.is_empty() {
                return TokenSet::default();
            }
            let origin = self.origin(from, source);
            let mut tokens = origin.own.clone();
            origin
                .kernel
                .iter()
                .filter_map(|&slot| own.get(slot as usize))
                .for_each(|more| _ = tokens.add(more));
            tokens.intersection(asked)
        };
        asked.iter().zip(sources).map(tokens).collect()
    }

    /// Whether two ways into a core can share a state.
    fn agree(&self, core: usize, old: &Carried, new: &Carried) -> bool {
        old == new
            || self.annotations[core].iter().all(|annotation| {
                let [in_old, in_new] =
                    [old, new].map(|sets| move |slot: usize| sets[slot].contains(annotation.token));
                let (old, new) =
                    (self.outcome(annotation, in_old), self.outcome(annotation, in_new));
                let both = self.outcome(annotation, |slot| in_old(slot) || in_new(slot));
                [old.0, new.0].iter().all(|winner| winner.is_none() || *winner == both.0)
                    && both.1 == (old.1 || new.1)
            })
    }
}

/// Says whether anything is new.
fn merge(old: &mut Option<Carried>, new: Carried) -> bool {
    match old {
        Some(old) => old.iter_mut().zip(&new).fold(false, |grew, (old, new)| old.add(new) | grew),
        None => old.replace(new).is_none(),
    }
}
