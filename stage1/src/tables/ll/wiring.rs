//! Puts LL's own positions around the bodies, and turns direct left recursion into a loop.

use std::slice;

use xebnf::image::RuleId;

use super::{Own, StateKey};
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::Map;
use crate::grammar::ExprId;
use crate::tables::{Inlining, LimitExceeded, Position, PositionId, Positions, Within};

/// Stands for the alternative at positions that are in none, so that no node is open.
pub(super) const BETWEEN: usize = usize::MAX;

pub(super) struct Wired<'g> {
    pub positions: Positions<'g, Own>,
    /// The first position of each nonterminal that is called.
    pub nonterminals: Map<Nonterminal, PositionId>,
    pub starts: Vec<StateKey>,
}

impl<'g> Wired<'g> {
    pub fn of(analysed: Analysed<'g>, inlining: Inlining) -> Result<Self, LimitExceeded> {
        let mut positions = Positions::new(analysed, inlining);
        let start = |&(rule, _): &(RuleId, _)| {
            let nonterminal = analysed.grammar.start_nonterminal(rule);
            let outside = Within::of(nonterminal, BETWEEN);
            let accept = positions.add(Position::Own(Own::Accept), outside);
            let root = positions.inside(outside, &[], accept, false);
            let call =
                positions.add(Position::Call { nonterminal, expr: None, next: accept }, root);
            (call, positions.inside(root, &[], call, false).construct)
        };
        let starts = analysed.grammar.starts.iter().map(start).collect();
        let mut nonterminals = Map::default();
        let mut index = 0;
        while index < positions.len() {
            if let Position::Call { nonterminal, .. } = positions[PositionId::new(index)]
                && !nonterminals.contains_key(&nonterminal)
            {
                nonterminals.insert(
                    nonterminal,
                    Wiring { analysed, positions: &mut positions, nonterminal }.nonterminal(),
                );
                positions.finish()?;
            }
            index += 1;
        }
        Ok(Self { positions, nonterminals, starts })
    }
}

struct Wiring<'g, 's> {
    analysed: Analysed<'g>,
    positions: &'s mut Positions<'g, Own>,
    nonterminal: Nonterminal,
}

impl<'g> Wiring<'g, '_> {
    fn nonterminal(mut self) -> PositionId {
        let between = Within::of(self.nonterminal, BETWEEN);
        let leave = self.positions.add(Position::Own(Own::Return), between);
        match self.nonterminal {
            Nonterminal::Rule(rule) => self.rule(rule, leave, between),
            Nonterminal::Root(rule) => {
                self.production(0, leave, between, |positions, end, within| {
                    positions.rule(rule, end, within)
                })
            }
            Nonterminal::Member(body) => {
                self.production(0, leave, between, |positions, end, within| {
                    positions.expr(body, end, within)
                })
            }
            Nonterminal::Group(group) => {
                let analysed = self.analysed;
                self.production(0, leave, between, |positions, end, within| {
                    members(analysed, positions, group, end, within)
                })
            }
        }
    }

    fn rule(&mut self, rule: RuleId, leave: PositionId, between: Within) -> PositionId {
        let grammar = self.analysed.grammar;
        let alternatives = grammar[rule].alternatives.iter().enumerate();
        let (tails, heads): (Vec<_>, Vec<_>) =
            alternatives.partition(|(_, one)| grammar.left_recursive_tail(rule, one).is_some());
        let adopts = tails.iter().any(|(_, one)| one.kind.is_some());
        let (mut after, mut around) = (leave, between);
        if !tails.is_empty() {
            after = self.positions.reserve(between);
            around = self.positions.inside(between, &[], after, false);
            let arm = |(index, alternative)| {
                let tail = grammar.left_recursive_tail(rule, alternative).unwrap_or_default();
                (
                    tail,
                    self.production(index, after, around, |positions, end, within| {
                        positions.sequence(tail, end, within)
                    }),
                )
            };
            let arms = tails.into_iter().map(arm).collect();
            self.positions.set(after, Position::Fork { arms, exit: Some(leave) });
        }
        let start = self.positions.reserve(between);
        if heads.len() > 1 {
            around = self.positions.inside(around, &[], start, true);
        }
        let arm = |(index, alternative): (usize, &'g crate::grammar::Alternative)| {
            let body = slice::from_ref(&alternative.body);
            (
                body,
                self.production(index, after, around, |positions, end, within| {
                    positions.sequence(body, end, within)
                }),
            )
        };
        let arms = heads.into_iter().map(arm).collect();
        self.positions.set(start, Position::Fork { arms, exit: None });
        if adopts {
            self.positions.add(Position::Own(Own::Hold { next: start }), between)
        } else {
            start
        }
    }

    /// A body, between the positions that announce and make its node.
    fn production(
        &mut self,
        alternative: usize,
        next: PositionId,
        around: Within,
        body: impl FnOnce(&mut Positions<'g, Own>, PositionId, Within) -> PositionId,
    ) -> PositionId {
        let production = Production { nonterminal: self.nonterminal, alternative };
        let within = Within { production, ..around };
        let end = self.analysed.kind(production).map_or(next, |kind| {
            self.positions.add(Position::Own(Own::Node { kind, next }), within)
        });
        let next = body(self.positions, end, within);
        let written = self.analysed.grammar.written_kind(production);
        written.map_or(next, |kind| {
            self.positions.add(Position::Own(Own::Enter { kind, next }), within)
        })
    }
}

fn members<'g>(
    analysed: Analysed<'g>,
    positions: &mut Positions<'g, Own>,
    group: ExprId,
    end: PositionId,
    within: Within,
) -> PositionId {
    let again = positions.reserve(within);
    let inside = positions.inside(within, &[], again, false);
    let arm = |body| {
        let nonterminal = Nonterminal::Member(body);
        match analysed.kind(Production { nonterminal, alternative: 0 }) {
            Some(_) => {
                positions.add(Position::Call { nonterminal, expr: Some(body), next: again }, inside)
            }
            None => positions.expr(body, again, inside),
        }
    };
    let arms: Vec<_> =
        analysed.grammar.members(group).iter().map(|member| member.body).map(arm).collect();
    positions
        .set(again, Position::Own(Own::Members { group, opens: false, arms: arms.clone(), end }));
    positions.add(Position::Own(Own::Members { group, opens: true, arms, end }), within)
}
