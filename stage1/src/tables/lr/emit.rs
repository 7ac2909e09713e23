//! Writes the tables of the states that the engine can stand in.

use xebnf::image::general::Soft;
use xebnf::image::{self, ActionId, ChoiceId, Exit, NonterminalId, Op, RowId};

use super::automaton::{Slot, StateId};
use super::cells::{Cell, Course, Cycles};
use super::fused::Matched;
use super::items::{Reduction, Symbol};
use super::wiring::{self, Marker, Own};
use super::{Lr, general};
use crate::analysis::Nonterminal;
use crate::base::collections::{Map, Numbering, Set};
use crate::grammar::ExprId;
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
    pub store: Store,
    pub soft: &'l [Soft],
    /// By group, the members that share a marker.
    alike: Map<ExprId, u64>,
    completions: Completions<'g>,
    emitted_states: Set<EmittedState>,
    scratch: Vec<Op>,
    pub cycles: Cycles,
}

pub(super) fn completions<'g>(lr: &Lr<'g>) -> Completions<'g> {
    Completions::new(lr.analysed, &lr.items.wired.positions, |own| match own {
        Own::Marker(marker) => Some(marker.next),
        Own::End | Own::Accept => None,
    })
}

/// The tables, and what each of their states stands for.
pub(super) fn emit(
    lr: &Lr<'_>,
    soft: &[Soft],
) -> Result<(Built, Vec<EmittedState>), LimitExceeded> {
    let completions = completions(lr);
    let mut emitter = Emitter {
        lr,
        store: Store::new(),
        soft,
        alike: Map::default(),
        completions,
        emitted_states: Set::default(),
        scratch: Vec::new(),
        cycles: Cycles::of(lr),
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
    let emitted = Vec::from_iter(std::mem::take(&mut emitter.emitted_states));
    if lr.items.is_glr {
        emitter.store.general = Some(general::tables(&mut emitter, &emitted)?);
    }
    let inserted = lr.analysed.grammar.insertions.iter().map(|insertion| insertion.token);
    let unopposed = inserted.filter(|&token| lr.is_unopposed(token)).collect();
    Ok((Built { store: emitter.store, starts, unopposed }, emitted))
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

    fn row(&mut self, state: StateId) -> Result<RowId, LimitExceeded> {
        let usual = self.lr.usual_reduction(state, &self.cycles);
        let default = usual.map_or(ActionId::REJECT, |nth| self.reduction(state, nth));
        let mut reductions = vec![None; self.lr.parser.automaton.core(state).reductions.len()];
        let mut action = |this: &mut Self, course, otherwise| match course {
            Course::Transition(transition) => this.transition(state, transition, otherwise),
            Course::Accept => this.store.action(&[Op::Accept]),
            Course::Reduce(nth) => {
                *reductions[nth].get_or_insert_with(|| this.reduction(state, nth))
            }
            Course::Reject => ActionId::REJECT,
        };
        if !self.lr.items.is_glr && self.lr.items.terminals.gaps.len() == 1 {
            let courses = self.lr.courses(state, usual).into_iter();
            let entries =
                courses.map(|(token, course)| (token, action(self, course, default))).collect();
            return self.store.row(entries, default);
        }
        let mut entries = Vec::new();
        for (token, cells) in self.lr.cells(state, usual, self.soft) {
            let by_gap: Vec<_> = cells
                .iter()
                .map(|cell| {
                    let courses = cell.courses.iter().enumerate();
                    let otherwise =
                        |index| if cell.may_end_group(index) { default } else { ActionId::REJECT };
                    let actions: Vec<_> = courses
                        .map(|(index, &course)| action(self, course, otherwise(index)))
                        .collect();
                    match cell.is_split {
                        true => Some(self.choice(Op::Split, actions)),
                        false => actions.first().copied(),
                    }
                })
                .collect();
            // A reduction before a token that cannot come does no harm, and spares a look at the gap.
            let reduces = cells
                .iter()
                .all(Cell::only_reduces)
                .then(|| by_gap.iter().flatten().next().copied())
                .flatten();
            let by_gap: Vec<_> =
                by_gap.into_iter().map(|action| action.or(reduces).unwrap_or(default)).collect();
            let is_uniform = by_gap.iter().all(|&action| action == by_gap[0]);
            entries
                .push((token, if is_uniform { by_gap[0] } else { self.choice(Op::ByGap, by_gap) }));
        }
        self.store.row(entries, default)
    }

    fn choice(&mut self, op: fn(ChoiceId) -> Op, actions: Vec<ActionId>) -> ActionId {
        let choice = ChoiceId(self.store.choices.add(actions));
        self.store.action(&[op(choice)])
    }

    /// `otherwise` is done in place of passing the marker of a member that is not open.
    fn transition(&mut self, state: StateId, transition: usize, otherwise: ActionId) -> ActionId {
        let automaton = &self.lr.parser.automaton;
        let (symbol, target) = (
            automaton.core(state).transitions[transition].symbol,
            automaton.target(state, transition),
        );
        match (symbol, self.lr.items.marker(symbol)) {
            (_, Some(marker)) => self.pass(marker, target, otherwise),
            (Symbol::Pass(_), _) => self.action(|this, ops| this.narrow(state, transition, ops)),
            _ => self.action(|this, ops| {
                this.fuse(EmittedState::of(state), transition, Matched::Token, ops)
            }),
        }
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
        let group = self.group_id(marker.group);
        let member = Op::Member { group, member: marker.member as u8, otherwise };
        let ops = [Op::Begin, Op::OpenGroup, member, Op::Go(self.state(EmittedState::of(target)))];
        self.store.action(&ops[if marker.opens { 0 } else { 2 }..])
    }

    /// The group that a reduction ends, whose mask lies on top of its frame.
    fn group(&mut self, reduction: Reduction) -> Option<image::GroupId> {
        let Nonterminal::Group(group) = reduction.production.nonterminal else { return None };
        Some(self.group_id(group))
    }

    pub fn group_id(&mut self, group: ExprId) -> image::GroupId {
        let alike =
            *self.alike.entry(group).or_insert_with(|| wiring::alike(self.lr.analysed, group));
        self.store.group(self.lr.analysed, &mut self.completions, (group, alike))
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
