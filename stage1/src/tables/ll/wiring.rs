//! Puts LL's own steps around the bodies, and turns direct left recursion into a loop.

use std::slice;

use xebnf::image::RuleId;

use super::{Own, StateKey};
use crate::analysis::{Analysed, Production, Unit};
use crate::base::collections::Map;
use crate::grammar::ExprId;
use crate::tables::{Excess, Inlining, Step, StepId, Steps, Within};

/// Stands for the alternative at steps that are in none, so that no node is open.
pub(super) const BETWEEN: usize = usize::MAX;

pub(super) struct Wired<'g> {
    pub steps: Steps<'g, Own>,
    /// The first step of each unit that is called.
    pub units: Map<Unit, StepId>,
    pub starts: Vec<StateKey>,
}

impl<'g> Wired<'g> {
    pub fn of(analysed: Analysed<'g>, inlining: Inlining) -> Result<Self, Excess> {
        let mut steps = Steps::new(analysed, inlining);
        let start = |&(rule, _): &(RuleId, _)| {
            let unit = analysed.grammar.start_unit(rule);
            let outside = Within::of(unit, BETWEEN);
            let accept = steps.add(Step::Own(Own::Accept), outside);
            let root = steps.inside(outside, &[], accept, false);
            let call = steps.add(Step::Call { unit, expr: None, next: accept }, root);
            (call, steps.inside(root, &[], call, false).construct)
        };
        let starts = analysed.grammar.starts.iter().map(start).collect();
        let mut units = Map::default();
        let mut index = 0;
        while index < steps.len() {
            if let Step::Call { unit, .. } = steps[StepId::new(index)]
                && !units.contains_key(&unit)
            {
                units.insert(unit, Wiring { analysed, steps: &mut steps, unit }.unit());
                steps.finish()?;
            }
            index += 1;
        }
        Ok(Self { steps, units, starts })
    }
}

struct Wiring<'g, 's> {
    analysed: Analysed<'g>,
    steps: &'s mut Steps<'g, Own>,
    unit: Unit,
}

impl<'g> Wiring<'g, '_> {
    fn unit(mut self) -> StepId {
        let between = Within::of(self.unit, BETWEEN);
        let leave = self.steps.add(Step::Own(Own::Return), between);
        match self.unit {
            Unit::Rule(rule) => self.rule(rule, leave, between),
            Unit::Root(rule) => self
                .production(0, leave, between, |steps, end, within| steps.rule(rule, end, within)),
            Unit::Member(body) => self
                .production(0, leave, between, |steps, end, within| steps.expr(body, end, within)),
            Unit::Group(group) => {
                let analysed = self.analysed;
                self.production(0, leave, between, |steps, end, within| {
                    members(analysed, steps, group, end, within)
                })
            }
        }
    }

    fn rule(&mut self, rule: RuleId, leave: StepId, between: Within) -> StepId {
        let grammar = self.analysed.grammar;
        let alternatives = grammar[rule].alternatives.iter().enumerate();
        let (tails, heads): (Vec<_>, Vec<_>) =
            alternatives.partition(|(_, one)| grammar.left_recursive_tail(rule, one).is_some());
        let adopts = tails.iter().any(|(_, one)| one.kind.is_some());
        let (mut after, mut around) = (leave, between);
        if !tails.is_empty() {
            after = self.steps.reserve(between);
            around = self.steps.inside(between, &[], after, false);
            let arm = |(index, alternative)| {
                let tail = grammar.left_recursive_tail(rule, alternative).unwrap_or_default();
                (
                    tail,
                    self.production(index, after, around, |steps, end, within| {
                        steps.sequence(tail, end, within)
                    }),
                )
            };
            let arms = tails.into_iter().map(arm).collect();
            self.steps.set(after, Step::Fork { arms, exit: Some(leave) });
        }
        let start = self.steps.reserve(between);
        if heads.len() > 1 {
            around = self.steps.inside(around, &[], start, true);
        }
        let arm = |(index, alternative): (usize, &'g crate::grammar::Alternative)| {
            let body = slice::from_ref(&alternative.body);
            (
                body,
                self.production(index, after, around, |steps, end, within| {
                    steps.sequence(body, end, within)
                }),
            )
        };
        let arms = heads.into_iter().map(arm).collect();
        self.steps.set(start, Step::Fork { arms, exit: None });
        if adopts { self.steps.add(Step::Own(Own::Hold { next: start }), between) } else { start }
    }

    /// A body, between the steps that announce and make its node.
    fn production(
        &mut self,
        alternative: usize,
        next: StepId,
        around: Within,
        body: impl FnOnce(&mut Steps<'g, Own>, StepId, Within) -> StepId,
    ) -> StepId {
        let production = Production { unit: self.unit, alternative };
        let within = Within { production, ..around };
        let end = self
            .analysed
            .kind(production)
            .map_or(next, |kind| self.steps.add(Step::Own(Own::Node { kind, next }), within));
        let next = body(self.steps, end, within);
        let written = self.analysed.grammar.written_kind(production);
        written.map_or(next, |kind| self.steps.add(Step::Own(Own::Enter { kind, next }), within))
    }
}

fn members<'g>(
    analysed: Analysed<'g>,
    steps: &mut Steps<'g, Own>,
    group: ExprId,
    end: StepId,
    within: Within,
) -> StepId {
    let again = steps.reserve(within);
    let inside = steps.inside(within, &[], again, false);
    let arm = |body| {
        let unit = Unit::Member(body);
        match analysed.kind(Production { unit, alternative: 0 }) {
            Some(_) => steps.add(Step::Call { unit, expr: Some(body), next: again }, inside),
            None => steps.expr(body, again, inside),
        }
    };
    let arms: Vec<_> =
        analysed.grammar.members(group).iter().map(|member| member.body).map(arm).collect();
    steps.set(again, Step::Own(Own::Members { group, opens: false, arms: arms.clone(), end }));
    steps.add(Step::Own(Own::Members { group, opens: true, arms, end }), within)
}
