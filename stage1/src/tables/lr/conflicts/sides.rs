//! What a state could do with a token, and where the author wrote that.

use std::collections::VecDeque;

use xebnf::image::{RuleId, TokenId};

use crate::analysis::{Nonterminal, Production};
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::grammar::ExprId;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::{Core, StateId};
use crate::tables::lr::decide::Winner;
use crate::tables::lr::items::{ItemId, Reduction, Symbol};
use crate::tables::{Position, PositionId};

/// One of the things that a state could do with a token.
#[derive(Clone, Copy)]
pub(super) enum Course {
    Shift(Host),
    End { slot: usize, reduction: Reduction },
}

/// A slot that goes on with a symbol, which is the token or begins with it.
#[derive(Clone, Copy)]
pub(super) struct Host {
    pub slot: usize,
    pub symbol: Symbol,
    pub after: ItemId,
}

impl Course {
    pub fn slot(self) -> usize {
        match self {
            Self::Shift(Host { slot, .. }) | Self::End { slot, .. } => slot,
        }
    }
}

impl Core {
    pub(super) fn reducing(&self, nth: usize) -> Course {
        let (slot, reduction) = self.reductions[nth];
        Course::End { slot, reduction }
    }
}

impl Lr<'_> {
    /// The transition by which a state shifts a token.
    pub(super) fn shifting(&self, core: &Core, token: TokenId) -> Option<usize> {
        let is_marked = |transition: &usize| {
            let marker = self.items.marker(core.transitions[*transition].symbol);
            marker.is_some_and(|marker| self.items.marked_tokens(marker).contains(token))
        };
        core.transition(Symbol::Token(token))
            .or_else(|| (0..core.transitions.len()).find(is_marked))
    }

    /// The nth that a state makes when a token is next.
    pub(super) fn reduction(&self, state: StateId, token: TokenId) -> Option<usize> {
        let reductions = &self.parser.automaton.core(state).reductions;
        (0..reductions.len()).find(|&one| {
            self.parser.lookaheads.at(state, reductions[one].0).contains(token)
                && self.parser.lets(state, token, Winner::Reduce(one))
        })
    }

    /// The slots that have a transition's symbol next, then those that call them, and so on.
    pub(super) fn hosts(&self, state: StateId, transition: usize) -> impl Iterator<Item = Host> {
        let automaton = &self.parser.automaton;
        let core = automaton.core(state);
        let direct = move |transition: usize| {
            let symbol = core.transitions[transition].symbol;
            automaton.moves(state, transition).map(move |(slot, after)| Host {
                slot,
                symbol,
                after,
            })
        };
        let (mut pending, mut seen) = (VecDeque::from_iter(direct(transition)), Set::default());
        std::iter::from_fn(move || {
            let host = pending.pop_front()?;
            if host.slot >= core.kernel && seen.insert(host.slot) {
                pending.extend(direct(host.slot - core.kernel));
            }
            Some(host)
        })
    }

    /// Where shifting a token parts from ending the nonterminal at `competitor`. That is the innermost slot which
    /// has matched something, or which an empty competitor belongs to as well.
    pub(super) fn host(
        &self,
        state: StateId,
        transition: usize,
        competitor: usize,
    ) -> Option<Host> {
        let kernel = self.parser.automaton.core(state).kernel;
        let callers =
            competitor.checked_sub(kernel).into_iter().flat_map(|call| self.hosts(state, call));
        let shared: Set<_> = callers.map(|host| host.slot).chain([competitor]).collect();
        self.hosts(state, transition).find(|host| host.slot < kernel || shared.contains(&host.slot))
    }

    /// The positions by which a host matches its symbol.
    pub(super) fn positions_of(&self, core: &Core, host: Host) -> impl Iterator<Item = PositionId> {
        let positions = self.items[core.slots[host.slot].item].positions.iter().copied();
        positions.filter(move |&position| {
            self.items.edge(position).is_some_and(|edge| edge.0 == host.symbol)
        })
    }

    pub(super) fn production(&self, core: &Core, course: Course) -> Production {
        match course {
            Course::End { reduction, .. } => reduction.production,
            Course::Shift(host) => {
                let productions = self
                    .positions_of(core, host)
                    .map(|position| self.items.wired.positions.within(position).production);
                productions.min().expect("an edge comes from a step")
            }
        }
    }

    pub(super) fn rule(&self, core: &Core, course: Course) -> RuleId {
        self.analysed.grammar.rule_of(self.production(core, course).nonterminal)
    }

    /// The rules by which a declaration can be narrowed to a host: the one that it acts in, and
    /// the one that it is written in.
    pub(super) fn scopes(&self, core: &Core, host: Host) -> impl Iterator<Item = RuleId> {
        let grammar = self.analysed.grammar;
        let written = self.positions_of(core, host).filter_map(|position| self.written(position));
        written.map(|expr| grammar[expr].rule).chain([self.rule(core, Course::Shift(host))])
    }

    pub(super) fn span(&self, core: &Core, course: Course) -> Span {
        let (grammar, production) = (self.analysed.grammar, self.production(core, course));
        let Course::Shift(host) = course else { return self.span_of(production) };
        let positions = self.positions_of(core, host);
        let own = positions.filter(|&position| {
            self.items.wired.positions.within(position).production == production
        });
        let spans =
            own.filter_map(|position| self.written(position)).map(|expr| grammar[expr].span);
        spans.min().unwrap_or_else(|| self.span_of(production))
    }

    pub(super) fn span_of(&self, production: Production) -> Span {
        let grammar = self.analysed.grammar;
        match production.nonterminal {
            Nonterminal::Rule(rule) => {
                grammar[grammar[rule].alternatives[production.alternative].body].span
            }
            Nonterminal::Root(rule) => grammar[rule].span,
            Nonterminal::Group(expr) | Nonterminal::Member(expr) => grammar[expr].span,
        }
    }

    /// What a reading calls a production's match. The parts of a group have no name.
    pub(super) fn name_of(&self, production: Production) -> Option<&str> {
        let grammar = self.analysed.grammar;
        let (Nonterminal::Rule(rule) | Nonterminal::Root(rule)) = production.nonterminal else {
            return None;
        };
        Some(
            grammar
                .written_kind(production)
                .map_or(&grammar[rule].name, |kind| &grammar[kind].name),
        )
    }

    fn written(&self, position: PositionId) -> Option<ExprId> {
        match self.items.wired.positions[position] {
            Position::Token { expr, .. } => Some(expr),
            Position::Call { expr, .. } => expr,
            _ => {
                let marker = self.items.marker(Symbol::Marker(position))?;
                Some(self.analysed.grammar.members(marker.group)[marker.member].body)
            }
        }
    }
}
