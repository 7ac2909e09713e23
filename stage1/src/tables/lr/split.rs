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
//!
//! Terminals that fare alike share an annotation, since a grammar may have a thousand keywords that can
//! all be names. A conflict that `glr` splits needs none: a reading that merging adds only fails later.

use std::collections::VecDeque;

use super::MAX_STATES;
use super::automaton::{Automaton, StateId};
use super::decide::{self, Claim, Resolution, Winner};
use super::items::Items;
use super::lookahead::Lookaheads;
use super::site::Site;
use crate::base::collections::{Map, distinct};
use crate::base::token_set::TokenSet;
use crate::grammar::Precedence;
use crate::tables::LimitExceeded;

/// The most steps for leaving annotations and walking. Only conflicts cost any.
const MAX_WORK: usize = 100_000_000;
/// What an annotation is charged, besides the slots that are looked at for it.
const ANNOTATION: usize = 30;

/// A conflict, as a state on the way to it sees it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Annotation {
    precedence: Option<Precedence>,
    shifts: bool,
    competing: Vec<(Claim, Cause)>,
}

/// What brings a reduction into a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Cause {
    Always,
    /// The terminal is a lookahead of any of these kernel slots.
    Slots(Vec<u32>),
}

/// Where a slot's lookaheads come from: its own state, and kernel slots.
struct Origin {
    own: TokenSet,
    /// Each with the terminals that guards let through, unless that is all.
    kernel: Vec<(u32, Option<TokenSet>)>,
}

/// By kernel slot, the lookaheads that a state's annotations ask about.
type Carried = Vec<TokenSet>;

struct Splitter<'a> {
    items: &'a Items<'a>,
    lalr: &'a Automaton,
    lookaheads: &'a Lookaheads,
    origins: Map<(StateId, u32), Origin>,
    /// By core, each with its terminals.
    annotations: Vec<Map<Annotation, TokenSet>>,
    work: usize,
}

/// Says whether any state was split.
pub(super) fn split(
    items: &Items<'_>,
    automaton: &mut Automaton,
    lookaheads: &Lookaheads,
) -> Result<bool, LimitExceeded> {
    let annotations = vec![Map::default(); automaton.cores.len()];
    let mut splitter = Splitter {
        items,
        lalr: automaton,
        lookaheads,
        origins: Map::default(),
        annotations,
        work: 0,
    };
    splitter.annotate()?;
    if splitter.annotations.iter().all(Map::is_empty) {
        return Ok(false);
    }
    automaton.states = splitter.walk()?;
    Ok(automaton.states.len() > automaton.cores.len())
}

impl Annotation {
    /// What becomes of the conflict if the reductions for which `competes` holds are in it.
    fn resolution(&self, competes: impl Fn(usize) -> bool) -> Resolution {
        let competing = self
            .competing
            .iter()
            .enumerate()
            .filter(|(index, (_, cause))| *cause == Cause::Always || competes(*index));
        Resolution::of(
            self.precedence,
            self.shifts,
            competing.map(|(index, competitor)| (index, competitor.0)),
        )
    }

    /// Whether no way into its state can matter. Of several reductions that are not split, each must be
    /// tracked even if it cannot win, since two that meet are a conflict.
    fn is_stable(&self) -> bool {
        let varies = |index: usize| matches!(&self.competing[index].1, Cause::Slots(slots) if !slots.is_empty());
        let all = self.resolution(varies);
        let keeps_shift = all.shifts == self.shifts && !all.rejected;
        !(0..self.competing.len()).any(varies)
            || keeps_shift && self.competing.iter().all(|competitor| competitor.0.is_independent())
            || self.competing.len() == 1 && all.winner() == self.resolution(|_| false).winner()
    }

    /// Whether two ways, which bring these reductions, each fare as they would if they were one.
    fn can_merge(&self, ways: [&dyn Fn(usize) -> bool; 2]) -> bool {
        let both = self.resolution(|index| ways.iter().any(|brings| brings(index)));
        let apart = ways.map(|brings| self.resolution(brings));
        let fares_alike = |(brings, own): (&&dyn Fn(usize) -> bool, &Resolution)| {
            let wanted = (0..self.competing.len())
                .filter(|&index| self.competing[index].1 == Cause::Always || brings(index));
            let mut actions = wanted.map(Winner::Reduce).chain([Winner::Shift, Winner::Reject]);
            own.winner().is_none() || actions.all(|action| own.lets(action) == both.lets(action))
        };
        let is_error = |resolution: &Resolution| {
            resolution.followed.is_none() && resolution.reductions.len() > 1
        };
        ways.iter().zip(&apart).all(fares_alike) && is_error(&both) == apart.iter().any(is_error)
    }
}

impl Splitter<'_> {
    fn spend(&mut self, work: usize) -> Result<(), LimitExceeded> {
        self.work += work;
        LimitExceeded::if_cancelled(self.items.analysed.grammar)?;
        if self.work > MAX_WORK { Err(LimitExceeded::Contexts(MAX_WORK)) } else { Ok(()) }
    }

    fn annotate(&mut self) -> Result<(), LimitExceeded> {
        let (lalr, items) = (self.lalr, self.items);
        // Terminals that wait for the same annotation of one state go on together.
        let mut pending = Map::default();
        for state in (0..lalr.states.len()).map(StateId::new) {
            let (core, mut own) = (lalr.core(state), Map::<_, TokenSet>::default());
            for (terminal, competing) in
                decide::conflicting(Site { items, automaton: lalr }, self.lookaheads, state)
            {
                let competitor = |(nth, claim): (usize, _)| {
                    (claim, Cause::Slots(vec![core.reductions[nth].0 as u32]))
                };
                let precedence = items.analysed.grammar[items.terminals.token(terminal)].precedence;
                let competing = competing.into_iter().map(competitor).collect();
                own.entry(Annotation {
                    precedence,
                    shifts: core.shifts.contains(terminal),
                    competing,
                })
                .or_default()
                .insert(terminal);
            }
            for (annotation, terminals) in own.iter().filter(|entry| !entry.0.is_stable()) {
                self.trace(state, annotation, terminals, |slot| slot, &mut pending);
            }
        }
        let mut before = vec![Vec::new(); if pending.is_empty() { 0 } else { lalr.states.len() }];
        for (state, from) in lalr.states.iter().enumerate().take(before.len()) {
            for (transition, target) in from.targets.iter().enumerate() {
                before[target.index()].push((StateId::new(state), transition));
            }
        }
        while !pending.is_empty() {
            for ((state, annotation), terminals) in std::mem::take(&mut pending) {
                self.spend(
                    before[state.index()].len() * (ANNOTATION + annotation.competing.len()),
                )?;
                for &(earlier, transition) in &before[state.index()] {
                    let sources = lalr.core(earlier).sources(transition);
                    self.trace(
                        earlier,
                        &annotation,
                        &terminals,
                        |slot| sources[slot as usize],
                        &mut pending,
                    );
                }
            }
        }
        Ok(())
    }

    /// Leaves in `state` what an annotation comes to there, and adds what is new to `pending`. `source`
    /// gives the state's slot for each of the annotation's.
    fn trace(
        &mut self,
        state: StateId,
        annotation: &Annotation,
        terminals: &TokenSet,
        source: impl Fn(u32) -> u32,
        pending: &mut Map<(StateId, Annotation), TokenSet>,
    ) {
        let slots = |cause: &Cause| {
            if let Cause::Slots(slots) = cause {
                slots.iter().map(|&slot| source(slot)).collect()
            } else {
                Vec::new()
            }
        };
        let slots: Vec<Vec<u32>> =
            annotation.competing.iter().map(|competitor| slots(&competitor.1)).collect();
        slots.iter().flatten().for_each(|&slot| _ = self.origin(state, slot));
        let origins = |index: usize| slots[index].iter().map(|&slot| &self.origins[&(state, slot)]);
        let sets = (0..slots.len()).flat_map(origins).flat_map(|origin| {
            origin.kernel.iter().filter_map(|it| it.1.as_ref()).chain([&origin.own])
        });
        for class in terminals.classes(sets) {
            let competitor = |(index, (claim, cause)): (usize, &(Claim, Cause))| {
                if *cause == Cause::Always
                    || origins(index).any(|origin| origin.own.intersects(&class))
                {
                    return (*claim, Cause::Always);
                }
                let brings = |(slot, allowed): &&(u32, Option<TokenSet>)| {
                    allowed.as_ref().is_none_or(|it| it.intersects(&class))
                        && self.lookaheads.at(state, *slot as usize).intersects(&class)
                };
                (
                    *claim,
                    Cause::Slots(distinct(
                        origins(index)
                            .flat_map(|origin| &origin.kernel)
                            .filter(brings)
                            .map(|it| it.0)
                            .collect(),
                    )),
                )
            };
            let traced = Annotation {
                competing: annotation.competing.iter().enumerate().map(competitor).collect(),
                ..*annotation
            };
            self.work += traced.competing.len();
            if !traced.is_stable() {
                let known = self.annotations[state.index()].entry(traced.clone()).or_default();
                let new = class.difference(known);
                if known.add(&new) {
                    pending.entry((state, traced)).or_default().add(&new);
                }
            }
        }
    }

    fn origin(&mut self, state: StateId, slot: u32) -> &Origin {
        let Self { items, lalr, .. } = *self;
        self.origins.entry((state, slot)).or_insert_with(|| {
            let (kernel, all) = (lalr.core(state).kernel, &items.terminals.all);
            let (mut own, mut reached) = (TokenSet::default(), Map::<usize, TokenSet>::default());
            let mut pending = vec![(slot as usize, all.clone())];
            while let Some((slot, allowed)) = pending.pop() {
                if reached.entry(slot).or_default().add(&allowed) && slot >= kernel {
                    for (caller, after) in lalr.moves(state, slot - kernel) {
                        own.add(&items[after].first.intersection(&allowed));
                        pending.extend(
                            items[after]
                                .nullable
                                .then(|| (caller, items[after].lets_through(&allowed))),
                        );
                    }
                }
            }
            let reached = reached.into_iter().filter(|entry| entry.0 < kernel);
            Origin {
                own,
                kernel: reached
                    .map(|(slot, allowed)| (slot as u32, Some(allowed).filter(|it| it != all)))
                    .collect(),
            }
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
        for (annotation, terminals) in &self.annotations[core] {
            asked.resize(self.lalr.cores[core].kernel, TokenSet::default());
            for (_, cause) in &annotation.competing {
                if let Cause::Slots(slots) = cause {
                    slots.iter().for_each(|&slot| _ = asked[slot as usize].add(terminals));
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
        let terminals = |(asked, &source): (&TokenSet, &u32)| {
            if asked.is_empty() {
                return TokenSet::default();
            }
            let origin = self.origin(from, source);
            let mut terminals = origin.own.clone();
            for (more, allowed) in origin
                .kernel
                .iter()
                .filter_map(|(slot, allowed)| Some((own.get(*slot as usize)?, allowed)))
            {
                match allowed {
                    Some(allowed) => terminals.add(&more.intersection(allowed)),
                    None => terminals.add(more),
                };
            }
            terminals.intersection(asked)
        };
        asked.iter().zip(sources).map(terminals).collect()
    }

    /// Whether two ways into a core can share a state.
    fn agree(&self, core: usize, old: &Carried, new: &Carried) -> bool {
        let mut differing = TokenSet::default();
        for (old, new) in old.iter().zip(new).filter(|(old, new)| old != new) {
            differing.add(&old.difference(new));
            differing.add(&new.difference(old));
        }
        self.annotations[core].iter().filter(|entry| entry.1.intersects(&differing)).all(
            |(annotation, terminals)| {
                let slots = |index: usize| {
                    if let Cause::Slots(slots) = &annotation.competing[index].1 {
                        &slots[..]
                    } else {
                        &[]
                    }
                };
                let sets = (0..annotation.competing.len())
                    .flat_map(slots)
                    .flat_map(|&slot| [&old[slot as usize], &new[slot as usize]]);
                terminals.intersection(&differing).classes(sets).iter().all(|class| {
                    let brings = |way: &Carried, index| {
                        slots(index).iter().any(|&slot| way[slot as usize].intersects(class))
                    };
                    annotation.can_merge([&|index| brings(old, index), &|index| brings(new, index)])
                })
            },
        )
    }
}

/// Says whether anything is new.
fn merge(old: &mut Option<Carried>, new: Carried) -> bool {
    match old {
        Some(old) => old.iter_mut().zip(&new).fold(false, |grew, (old, new)| old.add(new) | grew),
        None => old.replace(new).is_none(),
    }
}
