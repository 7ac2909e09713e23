//! Finds the places where a soft keyword and a name that matches its text can both be shifted.
//!
//! That is so in a state that does different things with the two, if one way to it has both as
//! lookaheads. Where it does the same, they part in a later state. Each keyword is reported once.

use xebnf::image::{RuleId, TokenId};

use super::explain::{Explainer, Parting};
use crate::analysis::check::Keywords;
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::conflicts;
use crate::diagnostic::{Code, Fault};
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::decide::Winner;
use crate::tables::lr::site::Course;

impl Lr<'_> {
    pub(crate) fn soft_conflicts(&self, keywords: Keywords) -> Vec<Fault> {
        let (mut explainer, mut faults) = (Explainer::new(self), Vec::new());
        let is_settled = |&token: &TokenId| {
            !(self.items.is_glr && self.analysed.grammar.is_split_anywhere(token))
        };
        for (name, pending) in keywords {
            let mut pending: TokenSet = pending.iter().filter(is_settled).collect();
            for &state in &self.parser.live {
                let Some(named) = self.action(state, name).filter(|_| !pending.is_empty()) else {
                    continue;
                };
                let real = |keyword| {
                    let own = self.action(state, keyword).filter(|&own| own != named)?;
                    explainer.first_real(self.soft_parting(state, [(own, keyword), (named, name)]))
                };
                let found: Vec<_> = pending.iter().filter_map(real).collect();
                let Some((parting, path)) = found.first() else { continue };
                let tokens: TokenSet = found.iter().map(|(parting, _)| parting.token()).collect();
                pending = pending.difference(&tokens);
                let mut clash = explainer.clash(*parting, Some(path), tokens);
                // The name's rule is one that all of these keywords have in common.
                clash.rule =
                    self.site().rule(self.parser.automaton.core(state), parting.courses[1].0);
                faults.push(conflicts::soft(&clash, name));
            }
        }
        faults
    }

    fn action(&self, state: StateId, token: TokenId) -> Option<Action> {
        let (parser, core) = (&self.parser, self.parser.automaton.core(state));
        if core.shifts.contains(token) && parser.lets(state, token, Winner::Shift) {
            return self.site().shifting(core, token).map(Action::Shift);
        }
        self.parser.reduction(state, token).map(Action::Reduce)
    }

    /// None if `%allow` names a rule that shifts either token here, or that ends before it.
    fn soft_parting(&self, state: StateId, actions: [(Action, TokenId); 2]) -> Option<Parting> {
        let core = self.parser.automaton.core(state);
        let mut rules: Vec<RuleId> = Vec::new();
        let [one, other] = actions.map(|(action, token)| {
            let course = match action {
                Action::Shift(transition) => {
                    rules.extend(
                        self.site()
                            .hosts(state, transition)
                            .flat_map(|host| self.site().scopes(core, host)),
                    );
                    Course::Shift(self.site().hosts(state, transition).next()?)
                }
                Action::Reduce(nth) => core.reducing(nth),
            };
            rules.push(self.site().rule(core, course));
            Some((course, token))
        });
        let parting = Parting { state, courses: [one?, other?] };
        (!self.analysed.grammar.allows(Code::SoftConflict, &rules)).then_some(parting)
    }
}

/// An index of a core's transitions, or of its reductions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Shift(usize),
    Reduce(usize),
}
