//! Reports tokens that are shifted although something else could be done with them.

use crate::analysis::Nonterminal;
use crate::base::collections::grouped;

use super::causes;
use super::explain::{Explainer, Parting};
use super::operators::{self, Operands};
use crate::base::collections::Set;
use crate::diagnostic::catalogue::{conflicts, lr as catalogue};
use crate::diagnostic::{Code, Fault};
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::decide::Conflict;
use crate::tables::lr::site::Course;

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
        let ended = lr.site().rule(lr.parser.automaton.core(shown.state), shown.courses[1].0);
        if lr.are_members(shown) {
            faults.push(conflicts::members_left(&clash));
            continue;
        }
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
    &Conflict { terminal, ref resolution }: &Conflict,
) -> Option<Parting> {
    let (grammar, core, site) = (lr.analysed.grammar, lr.parser.automaton.core(state), lr.site());
    let token = lr.items.terminals.token(terminal);
    let reduction = core.reducing(
        *resolution
            .reductions
            .first()
            .filter(|_| resolution.shifts && resolution.followed.is_none())?,
    );
    let transition =
        site.shifting(core, token).filter(|&transition| !site.must_come(state, transition))?;
    let host = site.host(state, transition, reduction.slot())?;
    let covers =
        |rules: &[_]| grammar.is_greedy(token, rules) || grammar.allows(Code::ShiftReduce, rules);
    let enders = resolution.reductions.iter().map(|&one| site.rule(core, core.reducing(one)));
    let mut rules = enders.chain(site.shifters(state, transition, reduction.slot()));
    let is_silent = grammar.greedy.is_empty() && grammar.allowed.is_empty();
    let is_meant = !is_silent && rules.any(|rule| covers(&[rule]));
    (!is_meant)
        .then_some(Parting { state, courses: [(Course::Shift(host), token), (reduction, token)] })
}

/// Tokens that start a group and something else, or more of its members than can share a marker. Each
/// group is reported once.
pub(super) fn unknown_groups(explainer: &mut Explainer<'_>) -> Vec<Fault> {
    let (lr, mut reported, mut faults) = (explainer.lr, Set::default(), Vec::new());
    for &state in &lr.parser.live {
        let core = lr.parser.automaton.core(state);
        let marker = |transition: usize| lr.items.marker(core.transitions[transition].symbol);
        if (0..core.transitions.len() - core.passes.len()).next_back().and_then(marker).is_none() {
            continue;
        }
        let mut shifters = core.shifters(&lr.items);
        shifters.sort();
        for pair in shifters.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (token, transitions) =
                (lr.items.terminals.token(pair[0].0), [pair[1].1, pair[0].1]);
            if let [Some(group), competitor] =
                transitions.map(|one| marker(one).map(|marker| marker.group))
                && let [Some(one), Some(other)] =
                    transitions.map(|one| lr.site().hosts(state, one).next())
                && let rules = Vec::from_iter(
                    transitions
                        .into_iter()
                        .flat_map(|it| lr.site().hosts(state, it))
                        .flat_map(|host| lr.site().scopes(core, host)),
                )
                && !lr.items.is_split(token, &rules)
                && reported.insert(group)
            {
                let parting = Parting {
                    state,
                    courses: [one, other].map(|host| (Course::Shift(host), token)),
                };
                let (_, path) = explainer.best(vec![parting]);
                let mut clash = explainer.clash(parting, path.as_ref(), causes::tokens(&[parting]));
                clash.sides.iter_mut().for_each(|side| side.group = conflicts::Group::Unmarked);
                faults.push(if competitor == Some(group) {
                    conflicts::members_left(&clash)
                } else {
                    conflicts::group_and_alternative(&clash)
                });
            }
        }
    }
    faults
}

impl Lr<'_> {
    /// Whether both sides of a conflict are members of one group that begin alike.
    pub(super) fn are_members(&self, Parting { state, courses }: Parting) -> bool {
        let (grammar, core) = (self.analysed.grammar, self.parser.automaton.core(state));
        let [Nonterminal::Member(one), Nonterminal::Member(other)] =
            courses.map(|course| self.site().production(core, course.0).nonterminal)
        else {
            return false;
        };
        let has = |group, body| grammar.members(group).iter().any(|member| member.body == body);
        one != other && grammar.expr_ids().any(|group| has(group, one) && has(group, other))
    }
}
