//! Reports tokens that are shifted although something else could be done with them.

use crate::base::collections::grouped;

use super::causes;
use super::explain::{Explainer, Parting};
use super::operators::{self, Operands};
use super::sides::Course;
use crate::base::collections::Set;
use crate::diagnostic::catalogue::{conflicts, lr as catalogue};
use crate::diagnostic::{Code, Fault};
use crate::grammar::Mark;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::decide::Conflict;

pub(super) fn find(explainer: &mut Explainer<'_>) -> Vec<Fault> {
    let lr = explainer.lr;
    let (mut operands, mut by_operand, mut others) = (Operands::new(lr), Vec::new(), Vec::new());
    for parting in
        lr.parser.live_conflicts().filter_map(|(state, conflict)| parting(lr, state, conflict))
    {
        match operands.shared_by(parting) {
            Some(operand) => by_operand.push((operand, parting)),
            None => others.push(parting),
        }
    }
    let by_operand = grouped(by_operand).into_iter().map(|group| group.1).collect();
    let mut faults = operators::faults(explainer, by_operand);
    for group in causes::of_shifts(lr, &others) {
        let (shown, path) = explainer.best(group.clone());
        let (clash, hide) = explainer.conflict(shown, path.as_ref(), causes::tokens(&group));
        let ended = lr.rule(lr.parser.automaton.core(shown.state), shown.courses[1].0);
        faults.push(catalogue::shift_reduce(
            &clash,
            ended,
            &hide,
            causes::others(lr, &group, shown),
        ));
    }
    faults
}

/// None unless the token is shifted, a nonterminal could end instead, and no declaration says that is meant.
fn parting(
    lr: &Lr<'_>,
    state: StateId,
    &Conflict { token, ref resolution }: &Conflict,
) -> Option<Parting> {
    let (grammar, core) = (lr.analysed.grammar, lr.parser.automaton.core(state));
    let reduction = core.reducing(*resolution.reductions.first().filter(|_| resolution.shifts)?);
    let transition = lr.shifting(core, token)?;
    // While such a member is open the group cannot end, and afterwards it is not shifted.
    if let Some(marker) = lr.items.marker(core.transitions[transition].symbol)
        && !marker.opens
        && lr.analysed.is_required(marker.group, marker.member)
        && grammar.members(marker.group)[marker.member].mark == Mark::Once
    {
        return None;
    }
    let host = lr.host(state, transition, reduction.slot())?;
    let covers =
        |rules: &[_]| grammar.is_greedy(token, rules) || grammar.allows(Code::ShiftReduce, rules);
    let enders = resolution.reductions.iter().map(|&one| lr.rule(core, core.reducing(one)));
    let shifters = lr.hosts(state, transition).take(core.sources(transition).len()).chain([host]);
    let mut rules = enders.chain(shifters.flat_map(|host| lr.scopes(core, host)));
    let is_silent = grammar.greedy.is_empty() && grammar.allowed.is_empty();
    let is_meant = !is_silent && rules.any(|rule| covers(&[rule]));
    (!is_meant)
        .then_some(Parting { state, courses: [(Course::Shift(host), token), (reduction, token)] })
}

/// Tokens that start a group and something else, once for each group. Two members of one group
/// that start alike have been reported before an engine is chosen.
pub(super) fn unknown_groups(explainer: &mut Explainer<'_>) -> Vec<Fault> {
    let (lr, mut reported, mut faults) = (explainer.lr, Set::default(), Vec::new());
    for &state in &lr.parser.live {
        let core = lr.parser.automaton.core(state);
        let marker = |transition: usize| lr.items.marker(core.transitions[transition].symbol);
        if core.transitions.len().checked_sub(1).and_then(marker).is_none() {
            continue;
        }
        let mut shifters = core.shifters(&lr.items);
        shifters.sort();
        for pair in shifters.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (token, transitions) = (pair[0].0, [pair[1].1, pair[0].1]);
            if let [Some(group), competitor] =
                transitions.map(|one| marker(one).map(|marker| marker.group))
                && competitor != Some(group)
                && let [Some(one), Some(other)] = transitions.map(|one| lr.hosts(state, one).next())
                && reported.insert(group)
            {
                let parting = Parting {
                    state,
                    courses: [one, other].map(|host| (Course::Shift(host), token)),
                };
                let (_, path) = explainer.best(vec![parting]);
                let mut clash = explainer.clash(parting, path.as_ref(), causes::tokens(&[parting]));
                clash.sides.iter_mut().for_each(|side| side.group = conflicts::Group::Unmarked);
                faults.push(conflicts::group_and_alternative(&clash));
            }
        }
    }
    faults
}
