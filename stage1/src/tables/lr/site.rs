//! What a state could do with a token, and where the author wrote that.

use std::collections::VecDeque;

use xebnf::image::{RuleId, TokenId};

use super::automaton::{Automaton, Core, StateId};
use super::items::{ItemId, Items, Reduction, Symbol};
use crate::analysis::{Nonterminal, Production};
use crate::base::collections::Set;
use crate::base::source::Span;
use crate::grammar::ExprId;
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
    pub fn reducing(&self, nth: usize) -> Course {
        let (slot, reduction) = self.reductions[nth];
        Course::End { slot, reduction }
    }
}

/// An automaton, before or after its conflicts are settled.
#[derive(Clone, Copy)]
pub(super) struct Site<'l> {
    pub items: &'l Items<'l>,
    pub automaton: &'l Automaton,
}

impl<'l> Site<'l> {
    /// The transition by which a state shifts a token.
    pub fn shifting(self, core: &Core, token: TokenId) -> Option<usize> {
        let is_marked = |transition: &usize| {
            let marker = self.items.marker(core.transitions[*transition].symbol);
            marker.is_some_and(|marker| self.items.marked_terminals(marker).contains(token))
        };
        core.transition(Symbol::Token(token))
            .or_else(|| (0..core.transitions.len()).find(is_marked))
    }

    /// The slots that have a transition's symbol next, then those that call them, and so on.
    pub fn hosts(self, state: StateId, transition: usize) -> impl Iterator<Item = Host> {
        let automaton = self.automaton;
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
    pub fn host(self, state: StateId, transition: usize, competitor: usize) -> Option<Host> {
        let kernel = self.automaton.core(state).kernel;
        let callers =
            competitor.checked_sub(kernel).into_iter().flat_map(|call| self.hosts(state, call));
        let shared: Set<_> = callers.map(|host| host.slot).chain([competitor]).collect();
        self.hosts(state, transition).find(|host| host.slot < kernel || shared.contains(&host.slot))
    }

    /// The positions by which a host matches its symbol.
    pub fn positions_of(self, core: &Core, host: Host) -> impl Iterator<Item = PositionId> {
        let positions = self.items[core.slots[host.slot].item].positions.iter().copied();
        positions.filter(move |&position| {
            self.items.edge(position).is_some_and(|edge| edge.0 == host.symbol)
        })
    }

    pub fn production(self, core: &Core, course: Course) -> Production {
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

    pub fn rule(self, core: &Core, course: Course) -> RuleId {
        self.items.analysed.grammar.rule_of(self.production(core, course).nonterminal)
    }

    /// The rules by which a declaration can be narrowed to a host: the one that it acts in, and
    /// the one that it is written in.
    pub fn scopes(self, core: &Core, host: Host) -> impl Iterator<Item = RuleId> {
        let grammar = self.items.analysed.grammar;
        let written =
            self.positions_of(core, host).filter_map(move |position| self.written(position));
        written.map(move |expr| grammar[expr].rule).chain([self.rule(core, Course::Shift(host))])
    }

    pub fn span(self, core: &Core, course: Course) -> Span {
        let (grammar, production) = (self.items.analysed.grammar, self.production(core, course));
        let Course::Shift(host) = course else { return self.span_of(production) };
        let positions = self.positions_of(core, host);
        let own = positions.filter(|&position| {
            self.items.wired.positions.within(position).production == production
        });
        let spans =
            own.filter_map(|position| self.written(position)).map(|expr| grammar[expr].span);
        spans.min().unwrap_or_else(|| self.span_of(production))
    }

    pub fn span_of(self, production: Production) -> Span {
        let grammar = self.items.analysed.grammar;
        match production.nonterminal {
            Nonterminal::Rule(rule) => {
                grammar[grammar[rule].alternatives[production.alternative].body].span
            }
            Nonterminal::Root(rule) => grammar[rule].span,
            Nonterminal::Group(expr) | Nonterminal::Member(expr) => grammar[expr].span,
        }
    }

    /// What a reading calls a production's match. The parts of a group have no name.
    pub fn name_of(self, production: Production) -> Option<&'l str> {
        let grammar = self.items.analysed.grammar;
        let (Nonterminal::Rule(rule) | Nonterminal::Root(rule)) = production.nonterminal else {
            return None;
        };
        Some(
            grammar
                .written_kind(production)
                .map_or(&grammar[rule].name, |kind| &grammar[kind].name),
        )
    }

    fn written(self, position: PositionId) -> Option<ExprId> {
        match self.items.wired.positions[position] {
            Position::Token { expr, .. } => Some(expr),
            Position::Call { expr, .. } => expr,
            _ => {
                let marker = self.items.marker(Symbol::Marker(position))?;
                Some(self.items.analysed.grammar.members(marker.group)[marker.member].body)
            }
        }
    }
}
