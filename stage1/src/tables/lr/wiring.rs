//! Puts LR's own steps around the bodies.
//!
//! An any-order group is a unit whose members are units too. Before each member stands a marker,
//! which consumes nothing: the engine passes it on the member's first token, and checks the mask.

use xebnf::image::{RuleId, UnitId};

use crate::analysis::{Analysed, Unit};
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::grammar::{ExprId, Mark};
use crate::tables::{Excess, Inlining, Step, StepId, Steps, Within};

#[derive(Debug)]
pub(super) enum Own {
    /// Ends the production that the step is in.
    End,
    Marker(Marker),
    Accept,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Marker {
    pub group: ExprId,
    pub member: usize,
    /// It is the first of its group's match.
    pub opens: bool,
    pub next: StepId,
}

pub(super) struct Wired<'g> {
    pub steps: Steps<'g, Own>,
    /// Numbered by [`UnitId`].
    pub units: Set<Unit>,
    /// The first step of each unit. No other step leads to it.
    pub entries: Vec<StepId>,
    /// For each start rule, the step that calls it and then accepts.
    pub goals: Vec<StepId>,
}

impl<'g> Wired<'g> {
    pub fn of(analysed: Analysed<'g>) -> Result<Self, Excess> {
        let mut steps = Steps::new(analysed, Inlining::All);
        let goal = |&(rule, _): &(RuleId, _)| {
            let unit = analysed.grammar.start_unit(rule);
            let next = steps.add(Step::Own(Own::Accept), Within::of(unit, 0));
            steps.add(Step::Call { unit, expr: None, next }, Within::of(unit, 0))
        };
        let goals = analysed.grammar.starts.iter().map(goal).collect();
        let (mut units, mut entries) = (Set::default(), Vec::new());
        let mut index = 0;
        while index < steps.len() {
            if let Step::Call { unit, .. } = steps[StepId::new(index)]
                && units.add(unit) as usize == entries.len()
            {
                entries.push(wire(analysed, &mut steps, unit));
                steps.finish()?;
            }
            index += 1;
        }
        Ok(Self { steps, units, entries, goals })
    }

    pub fn unit(&self, id: UnitId) -> Unit {
        self.units[id.index()]
    }
}

fn wire<'g>(analysed: Analysed<'g>, steps: &mut Steps<'g, Own>, unit: Unit) -> StepId {
    let count =
        if let Unit::Rule(rule) = unit { analysed.grammar[rule].alternatives.len() } else { 1 };
    let production = |alternative| {
        let within = Within::of(unit, alternative);
        let end = steps.add(Step::Own(Own::End), within);
        match unit {
            Unit::Rule(rule) => {
                steps.expr(analysed.grammar[rule].alternatives[alternative].body, end, within)
            }
            Unit::Root(rule) => steps.rule(rule, end, within),
            Unit::Member(body) => steps.expr(body, end, within),
            Unit::Group(group) => members(analysed, steps, group, end, within),
        }
    };
    let first = fork((0..count).map(production), None);
    steps.add(first, Within::of(unit, 0))
}

/// A member that does not recur is not offered right after itself, so that its own first tokens
/// are not among those that can follow it.
fn members<'g>(
    analysed: Analysed<'g>,
    steps: &mut Steps<'g, Own>,
    group: ExprId,
    end: StepId,
    within: Within,
) -> StepId {
    let members = analysed.grammar.members(group);
    let (mut openers, mut markers, mut afters) = (Vec::new(), Vec::new(), Vec::new());
    for (member, written) in members.iter().enumerate() {
        let after = steps.reserve(within);
        let call =
            Step::Call { unit: Unit::Member(written.body), expr: Some(written.body), next: after };
        let next = steps.add(call, within);
        let mut marker = |opens| {
            steps.add(Step::Own(Own::Marker(Marker { group, member, opens, next })), within)
        };
        openers.push(marker(true));
        markers.push(marker(false));
        afters.push(after);
    }
    for (last, after) in afters.into_iter().enumerate() {
        let offered =
            (0..members.len()).filter(|&next| next != last || members[last].mark != Mark::Once);
        steps.set(after, fork(offered.map(|next| markers[next]), Some(end)));
    }
    steps.add(fork(openers, analysed.sets.nullable(group).then_some(end)), within)
}

fn fork<'g>(arms: impl IntoIterator<Item = StepId>, exit: Option<StepId>) -> Step<'g, Own> {
    Step::Fork { arms: arms.into_iter().map(|arm| (&[][..], arm)).collect(), exit }
}
