//! Reports places where several productions can end, or one that began at several places.

use xebnf::image::Engine;

use super::causes;
use super::explain::{Explainer, Parting};
use super::path::Path;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{conflicts, lr as catalogue};
use crate::diagnostic::{Code, Fault, Severity};
use crate::tables::lr::Lr;
use crate::tables::lr::items::Symbol;
use crate::tables::lr::site::Course;

pub(super) fn find(explainer: &mut Explainer<'_>) -> Vec<Fault> {
    let (lr, grammar) = (explainer.lr, explainer.lr.analysed.grammar);
    let report =
        |group: &Vec<Parting>| match lr.engine == Engine::Lalr && explainer.none_is_real(group) {
            true => from_merging(explainer, group),
            false => fault(explainer, group),
        };
    let mut faults: Vec<_> = causes::of_reductions(lr, &partings(lr)).iter().map(report).collect();
    for nonterminal in lr.parser.unexplained_crowds(&lr.items) {
        let rule = grammar.rule_of(lr.items.wired.nonterminal(nonterminal));
        if !grammar.allows(Code::ReduceReduce, &[rule]) {
            faults.push(catalogue::crowded(grammar, rule));
        }
    }
    if grammar.lenient {
        faults.iter_mut().for_each(|fault| fault.severity = Severity::Warning);
    }
    faults
}

fn partings(lr: &Lr<'_>) -> Vec<Parting> {
    let mut partings = Vec::new();
    for (state, conflict) in lr.parser.live_conflicts() {
        let core = lr.parser.automaton.core(state);
        let ([winner, losers @ ..], None) =
            (&conflict.resolution.reductions[..], &conflict.resolution.followed)
        else {
            continue;
        };
        for &loser in losers {
            let courses = [*winner, loser].map(|one| core.reducing(one));
            if !lr
                .analysed
                .grammar
                .allows(Code::ReduceReduce, &courses.map(|course| lr.site().rule(core, course)))
            {
                partings.push(Parting {
                    state,
                    courses: courses
                        .map(|course| (course, lr.items.terminals.token(conflict.terminal))),
                });
            }
        }
    }
    partings
}

fn fault(explainer: &mut Explainer<'_>, group: &[Parting]) -> Fault {
    let lr = explainer.lr;
    let (shown, path) = explainer.best(group.to_vec());
    let (clash, hide) = explainer.conflict(shown, path.as_ref(), causes::tokens(group));
    let [one, other] = shown
        .courses
        .map(|course| lr.site().production(lr.parser.automaton.core(shown.state), course.0));
    if lr.are_members(shown) {
        conflicts::members_left(&clash)
    } else if one == other {
        let later = path.and_then(|path| later_use(lr, shown, &path));
        catalogue::two_beginnings(&clash, later, &hide)
    } else {
        let others = causes::others(lr, group, shown);
        catalogue::reduce_reduce(
            &clash,
            lr.analysed.grammar.rule_of(other.nonterminal),
            &hide,
            others,
        )
    }
}

/// Where the rule is named that could begin at the later of two places.
fn later_use(lr: &Lr<'_>, Parting { state, courses }: Parting, path: &Path) -> Option<Span> {
    let Course::End { slot, reduction } = courses[1].0 else { return None };
    let beginning = path.beginning(lr, path.steps.len(), state, slot);
    let state = path.steps.get(beginning).map_or(state, |step| step.0);
    let core = lr.parser.automaton.core(state);
    let caller = lr
        .site()
        .hosts(state, core.transition(Symbol::Nonterminal(reduction.nonterminal))?)
        .next()?;
    Some(lr.site().span(core, Course::Shift(caller)))
}

/// No one text leads to both sides of such a conflict, so each reading has its own.
fn from_merging(explainer: &mut Explainer<'_>, group: &[Parting]) -> Fault {
    let (lr, shown) = (explainer.lr, group[0]);
    let [first, second] = shown.courses.map(Some);
    let paths = [[first, None], [None, second]].map(|courses| explainer.path(shown.state, courses));
    let mut clash = explainer.clash(shown, paths[0].as_ref(), causes::tokens(group));
    clash.sides[1] = explainer.side(shown, 1, paths[1].as_ref());
    clash.sides[1].before = paths[1].as_ref().map(|path| path.text_from(0));
    catalogue::merged(
        &clash,
        lr.site().rule(lr.parser.automaton.core(shown.state), shown.courses[1].0),
    )
}
