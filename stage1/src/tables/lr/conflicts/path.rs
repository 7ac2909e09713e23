//! Finds a shortest way to a state on which given tokens can really follow given slots.
//!
//! A state's lookaheads are those of all ways to it, so its nearest way need not have the conflict.
//! The search runs backwards until each token has been found after a call, guided by the states'
//! distances from the start (A*); from there any way will do. Isradisaikul and Myers (2015) call
//! this the shortest lookahead-sensitive path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::{NonterminalId, TokenId};

use super::texts::Texts;
use crate::analysis::Nonterminal;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::grammar::Text;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::items::{ItemId, Symbol};
use crate::tables::lr::site::Host;
use crate::tables::lr::{Lr, wiring};

/// Added for a transition that precedence has closed, so that it is used only if no other will do.
const DETOUR: u64 = 1 << 32;

/// A state, and one of its transitions.
pub(super) type PathStep = (StateId, usize);

/// For each side of a conflict that ends a nonterminal: its slot, and the token that must follow.
pub(super) type Needs = [Option<(usize, TokenId)>; 2];

#[derive(Default)]
pub(super) struct Path {
    pub steps: Vec<PathStep>,
    /// One for each step.
    pub texts: Vec<Text>,
    pub sequels: [Sequel; 2],
}

/// What happens on one side until its token is shifted.
#[derive(Default)]
pub(super) struct Sequel {
    /// The nonterminals that end, the innermost first.
    pub ended: Vec<NonterminalId>,
    /// Where the outermost of them leaves its caller.
    pub item: Option<ItemId>,
}

pub(super) struct Paths<'l> {
    lr: &'l Lr<'l>,
    pub texts: Texts<'l>,
    /// By state: its distance from a start, and the last step on that way.
    nearest: Vec<(u64, Option<PathStep>)>,
    before: Vec<Vec<PathStep>>,
}

#[derive(Clone, Copy)]
struct Visit {
    state: StateId,
    needs: Needs,
    cost: u64,
    /// The visit that it was reached from, and how.
    from: Option<(usize, Move)>,
}

#[derive(Clone, Copy)]
enum Move {
    Back(usize),
    Return { side: usize, caller: Host },
}

impl<'l> Paths<'l> {
    pub fn of(lr: &'l Lr<'l>) -> Self {
        let automaton = &lr.parser.automaton;
        let count = automaton.states.len();
        let (nearest, before) = (vec![(u64::MAX, None); count], vec![Vec::new(); count]);
        let mut this = Self { lr, texts: Texts::of(lr), nearest, before };
        automaton.starts.iter().for_each(|start| this.nearest[start.index()].0 = 0);
        let mut heap: BinaryHeap<_> = automaton.starts.iter().map(|&at| Reverse((0, at))).collect();
        while let Some(Reverse((distance, state))) = heap.pop() {
            if distance > this.distance(state) {
                continue;
            }
            for (transition, &target) in automaton.states[state.index()].targets.iter().enumerate()
            {
                let further = distance + this.cost((state, transition));
                this.before[target.index()].push((state, transition));
                if further < this.distance(target) {
                    this.nearest[target.index()] = (further, Some((state, transition)));
                    heap.push(Reverse((further, target)));
                }
            }
        }
        this
    }

    pub fn distance(&self, state: StateId) -> u64 {
        self.nearest[state.index()].0
    }

    /// None if there is no such way, or if `budget` ends first.
    pub fn find(&self, state: StateId, needs: Needs, budget: &mut usize) -> Option<Path> {
        let mut visits = vec![Visit { state, needs, cost: 0, from: None }];
        let (mut heap, mut seen) = (BinaryHeap::from([Reverse((0, true, 0, 0))]), Set::default());
        while let Some(Reverse((_, _, _, at))) = heap.pop() {
            let Visit { state, needs, .. } = visits[at];
            if needs == [None; 2] {
                return Some(self.assemble(&visits, at, budget));
            } else if !seen.insert((state, needs)) {
                continue;
            }
            for visit in self.onward(visits[at], at) {
                *budget = budget.checked_sub(1)?;
                let can_follow = |&(slot, token): &_| {
                    self.lr.parser.lookaheads.at(visit.state, slot).contains(token)
                };
                if visit.needs.iter().flatten().all(can_follow) {
                    let left = self.distance(visit.state);
                    heap.push(Reverse((
                        visit.cost + left,
                        visit.needs != [None; 2],
                        left,
                        visits.len(),
                    )));
                    visits.push(visit);
                }
            }
        }
        None
    }

    /// Leaves a nonterminal that begins in this state for its callers, or else goes one symbol back.
    fn onward(&self, visit: Visit, at: usize) -> Vec<Visit> {
        let (automaton, items) = (&self.lr.parser.automaton, &self.lr.items);
        let core = automaton.core(visit.state);
        for (side, need) in visit.needs.into_iter().enumerate() {
            let Some((slot, token)) = need.filter(|need| need.0 >= core.kernel) else { continue };
            let symbol = core.transitions[slot - core.kernel].symbol;
            let leave = |(slot, after): (usize, ItemId)| {
                let (mut needs, is_found) = (visit.needs, items[after].first.contains(token));
                needs[side] = (!is_found).then_some((slot, token));
                let from = Some((at, Move::Return { side, caller: Host { slot, symbol, after } }));
                (is_found || !items[after].lets_through(&TokenSet::of(token)).is_empty())
                    .then_some(Visit { needs, from, ..visit })
            };
            return automaton.moves(visit.state, slot - core.kernel).filter_map(leave).collect();
        }
        let back = |&(state, transition): &PathStep| {
            let sources = automaton.core(state).sources(transition);
            Visit {
                state,
                needs: visit
                    .needs
                    .map(|need| need.map(|(slot, token)| (sources[slot] as usize, token))),
                cost: visit.cost + self.cost((state, transition)),
                from: Some((at, Move::Back(transition))),
            }
        };
        self.before[visit.state.index()].iter().map(back).collect()
    }

    fn assemble(&self, visits: &[Visit], mut at: usize, budget: &mut usize) -> Path {
        let mut path = Path::default();
        let last = |state: StateId| self.nearest[state.index()].1;
        path.steps.extend(std::iter::successors(last(visits[at].state), |step| last(step.0)));
        path.steps.reverse();
        *budget = budget.saturating_sub(path.steps.len());
        let mut markers = Vec::new();
        while let Visit { state, needs, from: Some((from, how)), .. } = visits[at] {
            match how {
                Move::Back(transition) => {
                    let slots = &self.lr.parser.automaton.core(state).slots;
                    let nonterminals = needs
                        .iter()
                        .flatten()
                        .filter_map(|need| self.lr.items[slots[need.0].item].nonterminal);
                    let marker = self.lr.items.marker(self.symbol((state, transition)));
                    let mut reduction = nonterminals
                        .map(|nonterminal| self.lr.items.wired.nonterminal(nonterminal));
                    if marker.is_some_and(|marker| {
                        reduction.any(|nonterminal| nonterminal == Nonterminal::Group(marker.group))
                    }) {
                        markers.extend(marker.map(|marker| (path.steps.len(), marker)));
                    }
                    path.steps.push((state, transition));
                }
                Move::Return { side, caller } => {
                    let sequel = &mut path.sequels[side];
                    sequel.item.get_or_insert(caller.after);
                    if let Symbol::Nonterminal(nonterminal) = caller.symbol {
                        sequel.ended.push(nonterminal);
                    }
                }
            }
            at = from;
        }
        path.sequels.iter_mut().for_each(|sequel| sequel.ended.reverse());
        path.texts =
            path.steps.iter().map(|&step| self.texts.symbol(self.symbol(step)).clone()).collect();
        for &(step, opener) in markers.iter().filter(|(_, marker)| marker.opens) {
            let own = markers.iter().filter(|(_, marker)| marker.group == opener.group);
            path.texts[step] =
                self.missing(opener.group, &own.map(|own| own.1.member).collect::<Vec<_>>());
        }
        path
    }

    /// The states let a group end after any member, but the engine only once it has these too.
    fn missing(&self, group: ExprId, present: &[usize]) -> Text {
        let (analysed, alike) = (self.lr.analysed, wiring::alike(self.lr.analysed, group));
        let members = analysed.grammar.members(group).iter().enumerate();
        let missing = members.filter(|(index, _)| {
            !present.contains(index)
                && analysed.is_required(group, *index)
                && alike >> index & 1 == 0
        });
        analysed.shortest.joined(missing.map(|(_, member)| member.body.index())).unwrap_or_default()
    }

    pub fn symbol(&self, (state, transition): PathStep) -> Symbol {
        self.lr.parser.automaton.core(state).transitions[transition].symbol
    }

    fn cost(&self, step: PathStep) -> u64 {
        let detour =
            if self.lr.parser.is_open(&self.lr.items, step.0, step.1) { 0 } else { DETOUR };
        u64::from(self.texts.symbol(self.symbol(step)).cost()) + detour
    }
}

impl Path {
    /// The text from the step at `start` to the end.
    pub fn text_from(&self, start: usize) -> Text {
        self.texts[start..].iter().fold(Text::default(), |text, next| text.then(next))
    }

    /// How many steps lie before the nonterminal of a slot of the state after `position` steps.
    pub fn beginning(
        &self,
        lr: &Lr<'_>,
        mut position: usize,
        state: StateId,
        mut slot: usize,
    ) -> usize {
        let mut core = lr.parser.automaton.core(state);
        while position > 0 && slot < core.kernel {
            position -= 1;
            core = lr.parser.automaton.core(self.steps[position].0);
            slot = core.sources(self.steps[position].1)[slot] as usize;
        }
        position
    }
}
