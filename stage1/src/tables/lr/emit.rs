//! Writes the tables of the states that the engine can stand in.

use xebnf::image::{self, ActionId, Exit, NonterminalId, Op, RowId, TokenId};

use super::Lr;
use super::automaton::{Slot, State, StateId};
use super::decide::Winner;
use super::fused::Matched;
use super::items::{Reduction, Symbol};
use super::wiring::{Marker, Own};
use crate::analysis::Nonterminal;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::graph;
use crate::tables::{Built, Completions, LimitExceeded, Store};

/// A state of the image. With frames `dropped` from under it, it serves only to look up gotos.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct EmittedState {
    pub state: StateId,
    pub dropped: u32,
}

impl EmittedState {
    pub fn of(state: StateId) -> Self {
        Self { state, dropped: 0 }
    }
}

pub(super) struct Emitter<'l, 'g> {
    pub lr: &'l Lr<'g>,
    store: Store,
    completions: Completions<'g>,
    emitted_states: Set<EmittedState>,
    scratch: Vec<Op>,
    /// Nonterminals that match nothing can lead from a state back to it.
    has_empty_cycle: bool,
}

pub(super) fn tables(lr: &Lr<'_>) -> Result<Built, LimitExceeded> {
    emit(lr).map(|(built, _)| built)
}

pub(super) fn completions<'g>(lr: &Lr<'g>) -> Completions<'g> {
    Completions::new(lr.analysed, &lr.items.wired.positions, |own| match own {
        Own::Marker(marker) => Some(marker.next),
        Own::End | Own::Accept => None,
    })
}

/// The tables, and what each of their states stands for.
pub(super) fn emit(lr: &Lr<'_>) -> Result<(Built, Vec<EmittedState>), LimitExceeded> {
    let completions = completions(lr);
    let mut emitter = Emitter {
        lr,
        store: Store::new(),
        completions,
        emitted_states: Set::default(),
        scratch: Vec::new(),
        has_empty_cycle: has_empty_cycle(lr),
    };
    let starts = lr
        .parser
        .automaton
        .starts
        .iter()
        .map(|&start| emitter.state(EmittedState::of(start)))
        .collect();
    while let Some(&emitted) = emitter.emitted_states.get_index(emitter.store.states.len()) {
        let mut state = image::State { gotos: emitter.gotos(emitted), ..Default::default() };
        if emitted.dropped == 0 {
            let core = lr.parser.automaton.core(emitted.state);
            let kernel = &core.slots[..core.kernel];
            state.row = emitter.row(emitted.state)?;
            state.exits = kernel.iter().filter_map(|&slot| emitter.exit(slot)).collect();
            let seeds = kernel.iter().flat_map(|slot| &lr.items[slot.item].seeds);
            state.expected_rules = lr.items.wired.positions.expected_rules(seeds.copied());
        }
        emitter.store.states.push(state);
    }
    Ok((Built { store: emitter.store, starts }, Vec::from_iter(emitter.emitted_states)))
}

fn has_empty_cycle(lr: &Lr<'_>) -> bool {
    let automaton = &lr.parser.automaton;
    let onward = |state: &State| {
        let core = &automaton.cores[state.core];
        let gotos = core.slots[core.kernel..].iter().zip(&state.targets);
        gotos.filter(|(slot, _)| lr.items[slot.item].nullable).map(|(_, target)| target.0).collect()
    };
    !graph::cycles(&automaton.states.iter().map(onward).collect::<Vec<_>>()).is_empty()
}

impl Emitter<'_, '_> {
    pub fn state(&mut self, emitted: EmittedState) -> image::StateId {
        image::StateId(self.emitted_states.add(emitted))
    }

    fn action(&mut self, write: impl FnOnce(&mut Self, &mut Vec<Op>)) -> ActionId {
        let mut ops = std::mem::take(&mut self.scratch);
        ops.clear();
        write(self, &mut ops);
        let action = self.store.action(&ops);
        self.scratch = ops;
        action
    }

    fn gotos(&mut self, from: EmittedState) -> Vec<(NonterminalId, ActionId)> {
        let core = self.lr.parser.automaton.core(from.state);
        let lost = self.slots_for_dropped(from);
        let mut gotos = Vec::new();
        for (index, transition) in core.transitions.iter().enumerate() {
            let Symbol::Nonterminal(nonterminal) = transition.symbol else { break };
            if !lost[core.kernel + index] {
                gotos.push((
                    nonterminal,
                    self.action(|this, ops| this.fuse(from, index, Matched::Nonterminal, ops)),
                ));
            }
        }
        gotos
    }

    /// A token that cannot come is rejected sooner or later whatever is reduced first, so the
    /// commonest reduction is the default. An empty one is only where there is nothing else to do,
    /// and only if it cannot go round for ever.
    fn row(&mut self, state: StateId) -> Result<RowId, LimitExceeded> {
        let Lr { items, parser, .. } = self.lr;
        let core = parser.automaton.core(state);
        let wanted = |nth: usize| parser.lookaheads.at(state, core.reductions[nth].0);
        let is_alone =
            core.shifts.is_empty() && core.reductions.len() == 1 && !self.has_empty_cycle;
        let candidates = (0..core.reductions.len())
            .filter(|&one| is_alone || core.reductions[one].0 < core.kernel);
        let commonest = candidates.rev().max_by_key(|&one| wanted(one).len());
        let default = commonest.map_or(ActionId::REJECT, |one| self.reduction(state, one));

        let mut entries = Vec::new();
        for (token, transition) in core.shifters(items) {
            if parser.lets(state, token, Winner::Shift) {
                let action = match items.marker(core.transitions[transition].symbol) {
                    Some(marker) => {
                        self.pass(marker, parser.automaton.target(state, transition), default)
                    }
                    None => self.action(|this, ops| {
                        this.fuse(EmittedState::of(state), transition, Matched::Token, ops)
                    }),
                };
                entries.push((token, action));
            }
        }
        if core.shifts.contains(TokenId::EOF) {
            entries.push((TokenId::EOF, self.store.action(&[Op::Accept])));
        }
        for one in (0..core.reductions.len()).filter(|&one| Some(one) != commonest) {
            let won =
                wanted(one).iter().filter(|&token| parser.lets(state, token, Winner::Reduce(one)));
            let mut action = None;
            entries.extend(
                won.map(|token| (token, *action.get_or_insert_with(|| self.reduction(state, one)))),
            );
        }
        let rejected =
            parser.conflicts[state.index()].iter().filter(|conflict| conflict.resolution.rejected);
        entries.extend(rejected.map(|conflict| (conflict.token, ActionId::REJECT)));
        self.store.row(entries, default)
    }

    fn reduction(&mut self, state: StateId, nth: usize) -> ActionId {
        let core = self.lr.parser.automaton.core(state);
        let (slot, reduction) = core.reductions[nth];
        self.action(|this, ops| {
            match core
                .transition(Symbol::Nonterminal(reduction.nonterminal))
                .filter(|_| slot >= core.kernel)
            {
                Some(goto) => {
                    let empty = Matched::Nothing(this.lr.analysed.kind(reduction.production));
                    this.fuse(EmittedState::of(state), goto, empty, ops);
                }
                None => {
                    ops.extend(this.group(reduction).map(Op::CloseGroup));
                    this.reduce(core.slots[slot].depth - 1, reduction, ops);
                }
            }
        })
    }

    /// Where the member is not open, the group ends, which is its state's default.
    fn pass(&mut self, marker: Marker, target: StateId, otherwise: ActionId) -> ActionId {
        let group = self.store.group(self.lr.analysed, &mut self.completions, marker.group);
        let member = Op::Member { group, member: marker.member as u8, otherwise };
        let ops = [Op::Begin, Op::OpenGroup, member, Op::Go(self.state(EmittedState::of(target)))];
        self.store.action(&ops[if marker.opens { 0 } else { 2 }..])
    }

    /// The group that a reduction ends, whose mask lies on top of its frame.
    fn group(&mut self, reduction: Reduction) -> Option<image::GroupId> {
        let Nonterminal::Group(group) = reduction.production.nonterminal else { return None };
        Some(self.store.group(self.lr.analysed, &mut self.completions, group))
    }

    fn exit(&mut self, slot: Slot) -> Option<Exit> {
        let items = &self.lr.items;
        let remainders = items[slot.item]
            .positions
            .iter()
            .filter_map(|&position| Some((position, self.completions.remainder(position)?)));
        let (position, remainder) =
            remainders.min_by_key(|(_, remainder)| (remainder.length, remainder.end))?;
        let rest = self.completions.of_position(&mut self.store, position);
        let Some(nonterminal) = items[slot.item].nonterminal else {
            return Some(Exit {
                completion: rest,
                group: None,
                action: self.store.action(&[Op::Accept]),
            });
        };
        let reduction = Reduction {
            nonterminal,
            production: items.wired.positions.within(remainder.end).production,
            precedence: None,
        };
        let group = self.group(reduction);
        let above = slot.depth - 1 + u32::from(group.is_some());
        Some(Exit {
            completion: rest,
            group,
            action: self.action(|this, ops| this.reduce(above, reduction, ops)),
        })
    }
}
