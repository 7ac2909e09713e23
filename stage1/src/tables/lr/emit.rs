//! Writes the tables of the states that the engine can stand in.

use xebnf::image::{self, ActionId, Exit, Op, RowId, TokenId, UnitId};

use super::Lr;
use super::automaton::{Slot, State, StateId};
use super::decide::Winner;
use super::hops::Matched;
use super::items::{Ending, Symbol};
use super::wiring::{Marker, Own};
use crate::analysis::Unit;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::graph;
use crate::tables::{Built, Excess, Store, Ways};

/// A state of the image. With frames `dropped` from under it, it serves only to look up gotos.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Stance {
    pub state: StateId,
    pub dropped: u32,
}

impl Stance {
    pub fn of(state: StateId) -> Self {
        Self { state, dropped: 0 }
    }
}

pub(super) struct Emitter<'l, 'g> {
    pub lr: &'l Lr<'g>,
    store: Store,
    ways: Ways<'g>,
    stances: Set<Stance>,
    scratch: Vec<Op>,
    /// Units that match nothing can lead from a state back to it.
    has_empty_cycle: bool,
}

pub(super) fn tables(lr: &Lr<'_>) -> Result<Built, Excess> {
    emit(lr).map(|(built, _)| built)
}

pub(super) fn ways<'g>(lr: &Lr<'g>) -> Ways<'g> {
    Ways::new(lr.analysed, &lr.items.wired.steps, |own| match own {
        Own::Marker(marker) => Some(marker.next),
        Own::End | Own::Accept => None,
    })
}

/// The tables, and what each of their states stands for.
pub(super) fn emit(lr: &Lr<'_>) -> Result<(Built, Vec<Stance>), Excess> {
    let ways = ways(lr);
    let mut emitter = Emitter {
        lr,
        store: Store::new(),
        ways,
        stances: Set::default(),
        scratch: Vec::new(),
        has_empty_cycle: has_empty_cycle(lr),
    };
    let starts =
        lr.parser.automaton.starts.iter().map(|&start| emitter.state(Stance::of(start))).collect();
    while let Some(&stance) = emitter.stances.get_index(emitter.store.states.len()) {
        let mut state = image::State { gotos: emitter.gotos(stance), ..Default::default() };
        if stance.dropped == 0 {
            let core = lr.parser.automaton.core(stance.state);
            let kernel = &core.slots[..core.kernel];
            state.row = emitter.row(stance.state)?;
            state.exits = kernel.iter().filter_map(|&slot| emitter.exit(slot)).collect();
            let seeds = kernel.iter().flat_map(|slot| &lr.items[slot.item].seeds);
            state.awaits = lr.items.wired.steps.awaits(seeds.copied());
        }
        emitter.store.states.push(state);
    }
    Ok((Built { store: emitter.store, starts }, Vec::from_iter(emitter.stances)))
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
    pub fn state(&mut self, stance: Stance) -> image::StateId {
        image::StateId(self.stances.add(stance))
    }

    fn action(&mut self, write: impl FnOnce(&mut Self, &mut Vec<Op>)) -> ActionId {
        let mut ops = std::mem::take(&mut self.scratch);
        ops.clear();
        write(self, &mut ops);
        let action = self.store.action(&ops);
        self.scratch = ops;
        action
    }

    fn gotos(&mut self, from: Stance) -> Vec<(UnitId, ActionId)> {
        let core = self.lr.parser.automaton.core(from.state);
        let lost = self.slots_for_dropped(from);
        let mut gotos = Vec::new();
        for (index, transition) in core.transitions.iter().enumerate() {
            let Symbol::Unit(unit) = transition.symbol else { break };
            if !lost[core.kernel + index] {
                gotos.push((
                    unit,
                    self.action(|this, ops| this.hop(from, index, Matched::Unit, ops)),
                ));
            }
        }
        gotos
    }

    /// A token that cannot come is refused sooner or later whatever is reduced first, so the
    /// commonest reduction is the default. An empty one is only where there is nothing else to do,
    /// and only if it cannot go round for ever.
    fn row(&mut self, state: StateId) -> Result<RowId, Excess> {
        let Lr { items, parser, .. } = self.lr;
        let core = parser.automaton.core(state);
        let wanted = |reduction: usize| parser.lookaheads.at(state, core.reductions[reduction].0);
        let is_alone = core.takes.is_empty() && core.reductions.len() == 1 && !self.has_empty_cycle;
        let candidates = (0..core.reductions.len())
            .filter(|&one| is_alone || core.reductions[one].0 < core.kernel);
        let commonest = candidates.rev().max_by_key(|&one| wanted(one).len());
        let default = commonest.map_or(ActionId::REFUSE, |one| self.reduction(state, one));

        let mut entries = Vec::new();
        for (token, transition) in core.takers(items) {
            if parser.lets(state, token, Winner::Take) {
                let action = match items.marker(core.transitions[transition].symbol) {
                    Some(marker) => {
                        self.pass(marker, parser.automaton.target(state, transition), default)
                    }
                    None => self.action(|this, ops| {
                        this.hop(Stance::of(state), transition, Matched::Token, ops)
                    }),
                };
                entries.push((token, action));
            }
        }
        if core.takes.contains(TokenId::EOF) {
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
        let refused =
            parser.contests[state.index()].iter().filter(|contest| contest.verdict.refused);
        entries.extend(refused.map(|contest| (contest.token, ActionId::REFUSE)));
        self.store.row(entries, default)
    }

    fn reduction(&mut self, state: StateId, reduction: usize) -> ActionId {
        let core = self.lr.parser.automaton.core(state);
        let (slot, ending) = core.reductions[reduction];
        self.action(|this, ops| {
            match core.transition(Symbol::Unit(ending.unit)).filter(|_| slot >= core.kernel) {
                Some(goto) => {
                    let empty = Matched::Nothing(this.lr.analysed.kind(ending.production));
                    this.hop(Stance::of(state), goto, empty, ops);
                }
                None => {
                    ops.extend(this.group(ending).map(Op::CloseGroup));
                    this.reduce(core.slots[slot].age - 1, ending, ops);
                }
            }
        })
    }

    /// Where the member is not open, the group ends, which is its state's default.
    fn pass(&mut self, marker: Marker, target: StateId, otherwise: ActionId) -> ActionId {
        let group = self.store.group(self.lr.analysed, &mut self.ways, marker.group);
        let member = Op::Member { group, member: marker.member as u8, otherwise };
        let ops = [Op::Begin, Op::OpenGroup, member, Op::Go(self.state(Stance::of(target)))];
        self.store.action(&ops[if marker.opens { 0 } else { 2 }..])
    }

    /// The group that an ending ends, whose mask lies on top of its frame.
    fn group(&mut self, ending: Ending) -> Option<image::GroupId> {
        let Unit::Group(group) = ending.production.unit else { return None };
        Some(self.store.group(self.lr.analysed, &mut self.ways, group))
    }

    fn exit(&mut self, slot: Slot) -> Option<Exit> {
        let items = &self.lr.items;
        let remainders = items[slot.item]
            .steps
            .iter()
            .filter_map(|&step| Some((step, self.ways.remainder(step)?)));
        let (step, remainder) =
            remainders.min_by_key(|(_, remainder)| (remainder.length, remainder.end))?;
        let rest = self.ways.of_step(&mut self.store, step);
        let Some(unit) = items[slot.item].unit else {
            return Some(Exit { rest, group: None, action: self.store.action(&[Op::Accept]) });
        };
        let ending = Ending {
            unit,
            production: items.wired.steps.within(remainder.end).production,
            precedence: None,
        };
        let group = self.group(ending);
        let above = slot.age - 1 + u32::from(group.is_some());
        Some(Exit { rest, group, action: self.action(|this, ops| this.reduce(above, ending, ops)) })
    }
}
