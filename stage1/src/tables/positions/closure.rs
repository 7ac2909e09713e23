//! Follows forks, to find what can be matched next.

use xebnf::image::RuleId;

use super::{Position, PositionId, Positions, Way};
use crate::analysis::Nonterminal;
use crate::base::collections::Set;
use crate::grammar::ExprId;

impl<X> Positions<'_, X> {
    /// The guard that a position is.
    pub fn guard(&self, position: PositionId) -> Option<ExprId> {
        self.guards.get(&position).copied()
    }

    /// All that `from` leads to by forks alone, in the grammar's order and with no empty round of a
    /// loop on the way. The guards are among them, and it goes on through those that `passes`.
    pub fn in_order(
        &self,
        from: impl IntoIterator<Item = Way>,
        passes: impl Fn(PositionId) -> bool,
    ) -> Vec<Way> {
        let mut pending: Vec<_> = from.into_iter().collect();
        pending.reverse();
        let (mut found, mut seen) = (Vec::new(), Set::default());
        while let Some(way @ (position, end)) = pending.pop() {
            if end == Some(position) || !seen.insert(way) {
                continue;
            }
            let is_guard = self.guards.contains_key(&position);
            match &self[position] {
                Position::Fork { arms, exit } if !is_guard || passes(position) => {
                    found.extend(is_guard.then_some(way));
                    let inside = self.rounds.get(&position).copied().or(end);
                    pending.extend(exit.map(|exit| (exit, end)));
                    pending.extend(arms.iter().rev().map(|arm| (arm.1, inside)));
                }
                _ => found.push(way),
            }
        }
        found
    }

    /// Calls `visit` on each position that `from` leads to by forks alone, itself too, in order of
    /// preference. It goes on through a fork if `visit` says so.
    pub fn closure(
        &self,
        from: impl IntoIterator<Item = PositionId>,
        mut visit: impl FnMut(PositionId) -> bool,
    ) {
        let mut pending: Vec<_> = from.into_iter().collect();
        pending.reverse();
        let mut seen = Set::default();
        while let Some(position) = pending.pop() {
            let is_fork = matches!(self[position], Position::Fork { .. });
            if (!is_fork || seen.insert(position))
                && visit(position)
                && let Position::Fork { arms, exit } = &self[position]
            {
                pending.extend(exit);
                pending.extend(arms.iter().rev().map(|arm| arm.1));
            }
        }
    }

    /// The outermost rules that could begin at these positions.
    pub fn expected_rules(&self, from: impl IntoIterator<Item = PositionId>) -> Vec<RuleId> {
        // Messages name only a few, and a long run of options would be walked from each of them.
        let (mut rules, mut forks) = (Vec::new(), 0);
        self.closure(from, |position| {
            forks += usize::from(matches!(self[position], Position::Fork { exit: Some(_), .. }));
            let called = if let Position::Call {
                nonterminal: Nonterminal::Rule(rule) | Nonterminal::Root(rule),
                ..
            } = self[position]
            {
                Some(rule)
            } else {
                None
            };
            let rule = self.begins[position.index()].or(called);
            rules.extend(rule.filter(|&rule| self.analysed.sets.rule_first(rule).len() > 1));
            rule.is_none() && forks < 200
        });
        rules.sort();
        rules.dedup();
        rules
    }
}
