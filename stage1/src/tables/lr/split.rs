//! Splits LALR's states wherever merging changed what the parser does (IELR, after Denny and
//! Malloy 2010).
//!
//! Each contested token leaves a note in the states that lead to it, saying which of their
//! lookaheads bring which reduction into the contest. The automaton is then walked again with just
//! those lookaheads, and two ways share a state only if every note's outcome stays the same. Unlike
//! the paper's, an outcome includes whether reductions still conflict, so merging never makes an
//! error that canonical LR(1) does not have.

use std::collections::VecDeque;

use xebnf::image::TokenId;

use super::MAX_STATES;
use super::automaton::{Automaton, StateId};
use super::decide::{self, Verdict, Winner};
use super::items::Items;
use super::lookahead::Lookaheads;
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::{Grammar, Precedence};
use crate::tables::Excess;

/// The most steps for leaving notes and walking. Only conflicts cost any.
const MAX_WORK: usize = 100_000_000;
/// What a note is charged, besides the slots that are looked at for it.
const NOTE: usize = 30;

/// A contest, as a state on the way to it sees it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Note {
    token: TokenId,
    takes: bool,
    rivals: Vec<(Option<Precedence>, Cause)>,
}

/// What brings a reduction into a contest.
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

/// By kernel slot, the lookaheads that a state's notes ask about.
type Carried = Vec<TokenSet>;

struct Splitter<'a> {
    grammar: &'a Grammar,
    items: &'a Items<'a>,
    lalr: &'a Automaton,
    lookaheads: &'a Lookaheads,
    origins: Map<(StateId, u32), Origin>,
    /// By core.
    notes: Vec<Vec<Note>>,
    work: usize,
}

/// Says whether any state was split.
pub(super) fn split(
    grammar: &Grammar,
    items: &Items<'_>,
    automaton: &mut Automaton,
    lookaheads: &Lookaheads,
) -> Result<bool, Excess> {
    let notes = vec![Vec::new(); automaton.cores.len()];
    let mut splitter = Splitter {
        grammar,
        items,
        lalr: automaton,
        lookaheads,
        origins: Map::default(),
        notes,
        work: 0,
    };
    splitter.leave_notes()?;
    if splitter.notes.iter().all(Vec::is_empty) {
        return Ok(false);
    }
    automaton.states = splitter.walk()?;
    Ok(automaton.states.len() > automaton.cores.len())
}

impl Splitter<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Excess> {
        self.work += work;
        if self.work > MAX_WORK { Err(Excess::Contexts(MAX_WORK)) } else { Ok(()) }
    }

    fn leave_notes(&mut self) -> Result<(), Excess> {
        let lalr = self.lalr;
        let mut pending = Vec::new();
        for state in (0..lalr.states.len()).map(StateId::new) {
            let core = lalr.core(state);
            for (token, rivals) in decide::contested(lalr, self.lookaheads, state) {
                let rival = |reduction: usize| {
                    let (slot, ending) = core.reductions[reduction];
                    (ending.precedence, self.cause(state, [slot as u32].into_iter(), token))
                };
                let rivals = rivals.into_iter().map(rival).collect();
                pending.push((state, Note { token, takes: core.takes.contains(token), rivals }));
            }
        }
        let mut before = vec![Vec::new(); if pending.is_empty() { 0 } else { lalr.states.len() }];
        for (state, from) in lalr.states.iter().enumerate().take(before.len()) {
            for (transition, target) in from.targets.iter().enumerate() {
                before[target.index()].push((StateId::new(state), transition));
            }
        }
        let mut seen = Set::default();
        while let Some((state, note)) = pending.pop() {
            if self.is_stable(&note) || !seen.insert((state, note.clone())) {
                continue;
            }
            self.spend(before[state.index()].len() * (NOTE + note.rivals.len()))?;
            for &(earlier, transition) in &before[state.index()] {
                let sources = lalr.core(earlier).sources(transition);
                let rival = |(precedence, cause): &(_, Cause)| match cause {
                    Cause::Always => (*precedence, Cause::Always),
                    Cause::Slots(slots) => (
                        *precedence,
                        self.cause(
                            earlier,
                            slots.iter().map(|&slot| sources[slot as usize]),
                            note.token,
                        ),
                    ),
                };
                pending.push((
                    earlier,
                    Note { rivals: note.rivals.iter().map(rival).collect(), ..note },
                ));
            }
            self.notes[state.index()].push(note);
        }
        Ok(())
    }

    /// Whether no way into the note's state can matter. Of several reductions each must be tracked
    /// even if it cannot win, since two that meet are a conflict.
    fn is_stable(&self, note: &Note) -> bool {
        let varies =
            |rival: &(_, Cause)| matches!(&rival.1, Cause::Slots(slots) if !slots.is_empty());
        !note.rivals.iter().any(varies)
            || note.rivals.len() == 1
                && self.outcome(note, |_| true) == self.outcome(note, |_| false)
    }

    /// The winner, and whether reductions conflict, given which kernel slots have the token.
    fn outcome(&self, note: &Note, has: impl Fn(usize) -> bool) -> (Option<Winner>, bool) {
        let rivals = note.rivals.iter().enumerate().filter(|(_, rival)| match &rival.1 {
            Cause::Always => true,
            Cause::Slots(slots) => slots.iter().any(|&slot| has(slot as usize)),
        });
        let rivals = rivals.map(|(index, rival)| (index, rival.0));
        let verdict = Verdict::of(self.grammar[note.token].precedence, note.takes, rivals);
        (verdict.winner(), verdict.reductions.len() > 1)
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
    fn walk(&mut self) -> Result<Vec<super::automaton::State>, Excess> {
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
                self.spend(twins[core].len() * self.notes[core].len())?;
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
                return Err(Excess::States(MAX_STATES));
            }
        }
        Ok(states)
    }

    /// Empty for a core without notes.
    fn asked(&self, core: usize) -> Carried {
        let mut asked = Carried::new();
        for note in &self.notes[core] {
            asked.resize(self.lalr.cores[core].kernel, TokenSet::default());
            for (_, cause) in &note.rivals {
                if let Cause::Slots(slots) = cause {
                    slots.iter().for_each(|&slot| _ = asked[slot as usize].insert(note.token));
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
            || self.notes[core].iter().all(|note| {
                let [in_old, in_new] =
                    [old, new].map(|sets| move |slot: usize| sets[slot].contains(note.token));
                let (old, new) = (self.outcome(note, in_old), self.outcome(note, in_new));
                let both = self.outcome(note, |slot| in_old(slot) || in_new(slot));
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
