//! Lists what a state does with each token, once its conflicts are settled or split.

use xebnf::image::general::Soft;
use xebnf::image::{RuleId, TokenId, TokenRole};

use super::Lr;
use super::automaton::{Core, State, StateId};
use super::decide::Winner;
use super::items::Reduction;
use crate::analysis::check::cyclic_rules;
use crate::analysis::{Analysed, Nonterminal};
use crate::base::collections::{Map, Set};
use crate::base::graph;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Course {
    /// A shift, a marker or a pass.
    Transition(usize),
    Accept,
    Reduce(usize),
    /// By `%nonassoc`.
    Reject,
}

/// All that a state does with one terminal.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Cell {
    pub courses: Vec<Course>,
    /// The machine must ask the recogniser, for one of several courses or for one of several tokens.
    pub is_split: bool,
}

impl Cell {
    pub fn only_reduces(&self) -> bool {
        !self.is_split && matches!(self.courses[..], [] | [Course::Reduce(_)])
    }

    /// Whether a group ends in place of the course at `index`, if that is a member which is not open.
    pub fn may_end_group(&self, index: usize) -> bool {
        index == 0 && !self.courses.iter().any(|course| matches!(course, Course::Reduce(_)))
    }
}

/// How the parser could come back to a state without taking a token.
pub(super) struct Cycles {
    /// By nonterminals that match nothing.
    through_empty: bool,
    /// Those that can derive themselves, which only `glr` allows.
    pub rules: Set<RuleId>,
}

impl Cycles {
    pub fn of(lr: &Lr<'_>) -> Self {
        let (automaton, Analysed { grammar, sets, shortest, .. }) =
            (&lr.parser.automaton, lr.analysed);
        let onward = |state: &State| {
            let core = &automaton.cores[state.core];
            let gotos = core.slots[core.kernel..].iter().zip(&state.targets);
            gotos
                .filter(|(slot, _)| lr.items[slot.item].nullable)
                .map(|(_, target)| target.0)
                .collect()
        };
        let onward: Vec<_> = automaton.states.iter().map(onward).collect();
        let rules =
            if lr.items.is_glr { cyclic_rules(grammar, sets, shortest) } else { Vec::new() };
        Self { through_empty: !graph::cycles(&onward).is_empty(), rules: Set::from_iter(rules) }
    }
}

impl Lr<'_> {
    /// A token that cannot come is rejected sooner or later whatever is reduced first, so the commonest
    /// reduction is the default. An empty one is only where there is nothing else to do, and none is
    /// that could go round for ever.
    pub(super) fn usual_reduction(&self, state: StateId, cycles: &Cycles) -> Option<usize> {
        let core = self.parser.automaton.core(state);
        let is_alone = core.shifts.is_empty() && core.reductions.len() == 1;
        let is_safe = |&nth: &usize| match core.reductions[nth] {
            (slot, _) if slot >= core.kernel => is_alone && !cycles.through_empty,
            (_, Reduction { production, .. }) => {
                is_alone
                    || cycles.rules.is_empty()
                    || matches!(production.nonterminal, Nonterminal::Group(_))
            }
        };
        let candidates = (0..core.reductions.len()).filter(is_safe);
        candidates.rev().max_by_key(|&nth| self.parser.wanted(state, nth).len())
    }

    /// Whether a token is in no conflict, and follows no guard and no parting of a state.
    pub(super) fn is_unopposed(&self, token: TokenId) -> bool {
        let Self { items, parser, .. } = self;
        let is_parting =
            |core: &Core| core.admits.as_ref().is_some_and(|admitted| admitted.is_empty());
        parser
            .live_conflicts()
            .all(|(_, conflict)| items.terminals.token(conflict.terminal) != token)
            && items
                .refusals
                .keys()
                .all(|&guard| items.after_guard(guard).is_some_and(|next| !next.contains(token)))
            && !parser.automaton.cores.iter().any(is_parting)
    }

    /// Each terminal with each of its courses, other than the reduction `left_out`.
    pub(super) fn courses(
        &self,
        state: StateId,
        left_out: Option<usize>,
    ) -> Vec<(TokenId, Course)> {
        let (parser, core) = (&self.parser, self.parser.automaton.core(state));
        let shifts = core
            .shifters(&self.items)
            .into_iter()
            .map(|(terminal, it)| (terminal, Course::Transition(it)));
        let mut courses: Vec<_> =
            shifts.filter(|&(terminal, _)| parser.lets(state, terminal, Winner::Shift)).collect();
        courses.extend(core.ends(&self.items).map(|end| (end, Course::Accept)));
        for nth in (0..core.reductions.len()).filter(|&nth| Some(nth) != left_out) {
            let wanted = parser.wanted(state, nth);
            let won =
                wanted.iter().filter(|&terminal| parser.lets(state, terminal, Winner::Reduce(nth)));
            courses.extend(won.map(|terminal| (terminal, Course::Reduce(nth))));
        }
        let rejected =
            parser.conflicts[state.index()].iter().filter(|conflict| conflict.resolution.rejected);
        courses.extend(rejected.map(|conflict| (conflict.terminal, Course::Reject)));
        courses
    }

    /// Whether an empty child here could leave a loop's round or a group's member empty, which is no match.
    fn minds_empty_child(&self, state: StateId) -> bool {
        let (wired, sets) = (&self.items.wired, self.analysed.sets);
        self.parser.automaton.core(state).slots.iter().any(|slot| {
            let item = &self.items[slot.item];
            let nonterminal = item.nonterminal.map(|id| wired.nonterminal(id));
            matches!(nonterminal, Some(Nonterminal::Member(body)) if sets.nullable(body))
                || item.positions.iter().any(|&at| wired.positions.may_be_empty_round(at))
        })
    }

    /// Each token for which the state does something, with a cell for each gap. `usual` is the default.
    ///
    /// A soft token that is split is asked about in the first state that would treat a rival otherwise.
    /// Until then, the reductions that are made for it are right for the rival too.
    pub(super) fn cells(
        &self,
        state: StateId,
        usual: Option<usize>,
        soft: &[Soft],
    ) -> Map<TokenId, Vec<Cell>> {
        let (terminals, mut cells) = (&self.items.terminals, Map::<TokenId, Vec<Cell>>::default());
        let blank = || vec![Cell::default(); terminals.gaps.len()];
        for (terminal, course) in self.courses(state, None) {
            let cell = &mut cells.entry(terminals.token(terminal)).or_insert_with(blank)
                [terminals.gap(terminal) as usize];
            cell.courses.push(course);
            cell.is_split = cell.courses.len() > 1;
        }
        // Once the machine has made an empty child, its state no longer shows that the child was empty.
        if self.items.is_glr && self.minds_empty_child(state) {
            let core = self.parser.automaton.core(state);
            let is_empty = |course: &Course| matches!(*course, Course::Reduce(nth) if core.reductions[nth].0 >= core.kernel);
            for cell in cells.values_mut().flatten() {
                cell.is_split |= cell.courses.iter().any(is_empty);
            }
        }
        let default = Vec::from_iter(usual.map(Course::Reduce));
        for (soft, gap) in soft
            .iter()
            .filter(|soft| soft.is_split)
            .flat_map(|soft| (0..terminals.gaps.len()).map(move |gap| (soft, gap)))
        {
            let courses = |token| {
                cells.get(token).map(|cells| &cells[gap].courses).filter(|all| !all.is_empty())
            };
            let own = courses(&soft.token).unwrap_or(&default);
            let is_trivia =
                |&rival: &TokenId| self.analysed.grammar[rival].info.role == TokenRole::Trivia;
            if soft
                .rivals
                .iter()
                .any(|rival| is_trivia(rival) || courses(rival).is_some_and(|other| other != own))
            {
                cells.entry(soft.token).or_insert_with(blank)[gap].is_split = true;
            }
        }
        cells
    }
}
