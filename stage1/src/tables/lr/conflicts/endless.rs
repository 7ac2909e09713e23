//! Finds conflicts that are settled so that the parser would make empty nodes for ever.
//!
//! Unless a rule derives just itself, which has a warning of its own, a run of reductions that never
//! ends must come back to a state with more on the stack, by nonterminals that match nothing. Only the
//! states on such cycles are run, once for each token on which they end an empty nonterminal.

use xebnf::image::TokenId;

use super::explain::Explainer;
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::base::graph;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::lr as catalogue;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::items::Symbol;
use crate::tables::lr::site::Course;

/// What becomes of a state that is on top of the stack, as long as one token is next.
#[derive(Clone, Copy)]
enum Fate {
    /// It is still being run.
    Open,
    /// The token is shifted or rejected, or a loop has been reported.
    Stops,
    /// The nonterminal of this kernel slot ends.
    Ends(usize),
}

pub(super) fn find(explainer: &mut Explainer<'_>) -> Vec<Fault> {
    let lr = explainer.lr;
    let (mut fates, mut reported, mut faults) = (Map::default(), Set::default(), Vec::new());
    for state in on_empty_cycles(lr) {
        let core = lr.parser.automaton.core(state);
        let empty = core.reductions.iter().filter(|nth| nth.0 >= core.kernel);
        for token in empty.flat_map(|nth| lr.parser.lookaheads.at(state, nth.0).iter()) {
            let Some(looping) = run(lr, &mut fates, state, token) else { continue };
            let Some(course) = reducing(lr, looping, token) else { continue };
            let core = lr.parser.automaton.core(looping);
            let token = lr.items.terminals.token(token);
            if reported.insert(lr.site().production(core, course)) {
                let before = explainer
                    .path(looping, [Some((course, token)), None])
                    .map(|path| path.text_from(0));
                let user = lr.site().hosts(looping, course.slot() - core.kernel).next();
                let places = [Some(course), user.map(Course::Shift)]
                    .map(|course| course.map(|course| lr.site().span(core, course)));
                faults.push(catalogue::endless(
                    lr.analysed.grammar,
                    lr.site().rule(core, course),
                    places,
                    before,
                    token,
                ));
            }
        }
    }
    faults
}

fn on_empty_cycles(lr: &Lr<'_>) -> Vec<StateId> {
    let (automaton, items) = (&lr.parser.automaton, &lr.items);
    let mut onward = vec![Vec::new(); automaton.states.len()];
    for &state in &lr.parser.live {
        for (index, transition) in automaton.core(state).transitions.iter().enumerate() {
            let Symbol::Nonterminal(nonterminal) = transition.symbol else { break };
            if items[items.entries[nonterminal.index()]].nullable {
                onward[state.index()].push(automaton.target(state, index).0);
            }
        }
    }
    graph::cycles(&onward).into_iter().flat_map(|cycle| cycle.0).map(StateId).collect()
}

fn reducing(lr: &Lr<'_>, state: StateId, token: TokenId) -> Option<Course> {
    lr.parser.reduction(state, token).map(|one| lr.parser.automaton.core(state).reducing(one))
}

/// The state that comes to lie on itself, if the run from `start` does not end.
fn run(
    lr: &Lr<'_>,
    fates: &mut Map<(StateId, TokenId), Fate>,
    start: StateId,
    token: TokenId,
) -> Option<StateId> {
    let automaton = &lr.parser.automaton;
    // Each state that waits, with the transition by which it led to the one above.
    let (mut stack, mut state) = (Vec::new(), start);
    let mut tried = Set::default();
    let looping = 'run: loop {
        let mut slot = match fates.get(&(state, token)) {
            Some(Fate::Open) => break Some(state),
            Some(Fate::Stops) => break None,
            Some(&Fate::Ends(slot)) => slot,
            None => match reducing(lr, state, token) {
                Some(course) => course.slot(),
                None => break None,
            },
        };
        while slot < automaton.core(state).kernel {
            fates.insert((state, token), Fate::Ends(slot));
            let Some((below, transition)) = stack.pop() else { break 'run None };
            (state, slot) = (below, automaton.core(below).sources(transition)[slot] as usize);
        }
        let transition = slot - automaton.core(state).kernel;
        fates.insert((state, token), Fate::Open);
        stack.push((state, transition));
        if !tried.insert((stack.len(), state, transition)) {
            break None;
        }
        state = automaton.target(state, transition);
    };
    fates.extend(stack.into_iter().map(|(state, _)| ((state, token), Fate::Stops)));
    looping
}
