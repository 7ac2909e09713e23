//! Finds what stands between a grammar and LL(1) with direct left recursion.
//!
//! The engine takes the first arm that starts with the token, else the first that can be empty;
//! options, loops, lists, tails and open members take the token whenever they can.

use xebnf::image::TokenId;

use super::Facts;
use super::decision::{Exits, Fork, Opening, Overlap};
use super::example::Examples;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::{conflicts, rules};
use crate::diagnostic::{Code, Fault, Severity};
use crate::grammar::{Grammar, Shape, Vertex};

#[derive(Debug, Default)]
pub(crate) struct LlReport {
    pub faults: Vec<Fault>,
    /// There is a conflict, if only one that `%greedy` or `%allow` has silenced.
    pub has_conflict: bool,
    /// The first of those that are silenced.
    pub settled: Option<Fault>,
}

pub(crate) fn ll(grammar: &Grammar, sets: &Sets, shortest: &Shortest) -> LlReport {
    let facts = Facts { grammar, sets, shortest };
    let mut check = Check {
        facts,
        examples: Examples::new(facts),
        exits: Exits::new(facts),
        has_groups: grammar.exprs.iter().any(|expr| matches!(expr.shape, Shape::AnyOrder { .. })),
        report: LlReport::default(),
    };
    let hopeless = check.left_recursion();
    for vertex in (0..grammar.vertex_count()).filter(|&v| !hopeless[grammar.owner(v).index()]) {
        facts.forks(vertex).iter().for_each(|fork| check.fork(fork));
        check.openings(&facts.openings(vertex));
        check.members(vertex);
    }
    check.report.faults.sort_by_key(|fault| fault.places[0].0);
    check.report
}

struct Check<'g> {
    facts: Facts<'g>,
    examples: Examples<'g>,
    exits: Exits<'g>,
    has_groups: bool,
    report: LlReport,
}

impl Check<'_> {
    /// Says for each rule whether its conflicts would only echo its recursion.
    fn left_recursion(&mut self) -> Vec<bool> {
        let Facts { grammar, shortest, .. } = self.facts;
        let mut hopeless: Vec<_> =
            grammar.rule_ids().map(|rule| shortest.rule_len(rule).is_none()).collect();
        for rule in self.facts.cyclic().into_iter().flat_map(|cycle| cycle.rules) {
            hopeless[rule.index()] = true;
        }
        for cycle in self.facts.left_recursive() {
            if !cycle.uses.iter().all(|&expr| hopeless[grammar[expr].rule.index()]) {
                self.report.faults.push(rules::left_recursion(grammar, &cycle.uses));
            }
            cycle.rules.iter().for_each(|rule| hopeless[rule.index()] = true);
        }
        self.report.has_conflict = hopeless.contains(&true);
        hopeless
    }

    fn fork(&mut self, fork: &Fork) {
        let grammar = self.facts.grammar;
        let rule = grammar.owner(fork.vertex);
        for overlap in fork.overlaps() {
            self.report.has_conflict = true;
            if let Some(overlap) = self.with_group(fork, &overlap) {
                let clash = self.examples.overlap(fork, &overlap);
                self.report.faults.push(conflicts::group_and_alternative(&clash));
            } else if !grammar.allows(Code::ChoiceConflict, &[rule]) {
                let mut fault = conflicts::choice(&self.examples.overlap(fork, &overlap));
                if grammar.lenient {
                    fault.severity = Severity::Warning;
                }
                self.report.faults.push(fault);
            } else {
                self.settle(|check| conflicts::choice(&check.examples.overlap(fork, &overlap)));
            }
        }
        let mut empty = fork.arms.iter().filter(|arm| arm.nullable).map(|arm| self.facts.span(arm));
        if let (Some(winner), Some(loser)) = (empty.next(), empty.next()) {
            self.report.has_conflict = true;
            let before = self.examples.before(fork.vertex, &fork.lead);
            let fault = conflicts::empty_choices(grammar, &before, winner, loser);
            if grammar.allows(Code::EmptyChoices, &[rule]) {
                self.settle(|_| fault);
            } else {
                self.report.faults.push(fault);
            }
        }
    }

    fn members(&mut self, vertex: Vertex) {
        let Some(Shape::AnyOrder { members, .. }) =
            self.facts.grammar.exprs.get(vertex).map(|expr| &expr.shape)
        else {
            return;
        };
        let arms = members.iter().map(|member| self.facts.arm(&member.body)).collect();
        let fork = Fork { vertex, lead: Vec::new(), arms };
        for overlap in fork.overlaps() {
            self.report.has_conflict = true;
            self.report.faults.push(conflicts::members(&self.examples.overlap(&fork, &overlap)));
        }
    }

    fn settle(&mut self, fault: impl FnOnce(&mut Self) -> Fault) {
        if self.report.settled.is_none() {
            self.report.settled = Some(conflicts::settled(fault(self)));
        }
    }

    /// Two arms of `overlap` of which one begins an any-order group that the other does not.
    fn with_group(&mut self, fork: &Fork, overlap: &Overlap) -> Option<Overlap> {
        let winner = &fork.arms[overlap.winner];
        for &loser in overlap.losers.iter().filter(|_| self.has_groups) {
            let tokens = winner.first.intersection(&fork.arms[loser].first);
            let mut group = |arm, token| self.examples.descend(arm, token).group;
            let differs =
                |&token: &TokenId| group(winner, token) != group(&fork.arms[loser], token);
            let found = tokens.iter().find(differs);
            if let Some(token) = found {
                return Some(Overlap {
                    winner: overlap.winner,
                    losers: vec![loser],
                    token,
                    tokens,
                });
            }
        }
        None
    }

    /// The openings of one vertex have one cause, what follows it, and so one message.
    fn openings(&mut self, openings: &[Opening]) {
        let (mut shown, mut tokens) = (None, TokenSet::default());
        for opening in openings {
            let shared = opening.arm.first.intersection(self.exits.tokens(opening));
            self.report.has_conflict |= !shared.is_empty();
            for token in shared.iter() {
                if self.is_meant(opening, token) {
                    self.settle(|check| {
                        let taken = (token, TokenSet::of(token));
                        conflicts::greedy(
                            &check.examples.opening(opening, &check.exits, taken, token).0,
                        )
                    });
                } else {
                    shown.get_or_insert((opening, token));
                    tokens.insert(token);
                }
            }
        }
        let Some((opening, token)) = shown else { return };
        let (clash, sequel) = self.examples.opening(opening, &self.exits, (token, tokens), token);
        // That is `empty-repeat` or `member-conflict`, which say more.
        if !sequel.is_some_and(|sequel| sequel.after_nothing) {
            self.report.faults.push(conflicts::greedy(&clash));
        }
    }

    /// A declaration can be narrowed to the rule that decides, or to the one that has the token.
    fn is_meant(&mut self, opening: &Opening, token: TokenId) -> bool {
        let grammar = self.facts.grammar;
        let rule = grammar.owner(opening.vertex);
        // To take the token always is not what its precedence asks for.
        let is_ranked = grammar[token].precedence.is_some();
        let covers = |rule| {
            !is_ranked && grammar.is_greedy(token, &[rule])
                || grammar.allows(Code::GreedyConflict, &[rule])
        };
        let is_silent = grammar.greedy.is_empty() && grammar.allowed.is_empty();
        let mut leaf = || self.examples.descend(&opening.arm, token).leaf;
        !is_silent && (covers(rule) || leaf().is_some_and(|leaf| covers(grammar[leaf].rule)))
    }
}
