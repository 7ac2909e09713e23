//! Finds the places where a soft keyword and a name that matches its text can both be taken.
//!
//! This is the check for `ll`. Only places that some text really leads to are reported: the two
//! tokens start two ways on from one place, or one goes on where the other can follow. Two tokens
//! that merely both follow a rule may do so in different surroundings, and do not count. Each
//! keyword is reported once.

use crate::base::collections::grouped;
use xebnf::image::{PatternId, ScanStateId, Scanner, TokenId, TokenRole};

use super::Facts;
use super::decision::{Arm, Exits, Fork, Opening};
use super::example::Examples;
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::conflicts;
use crate::diagnostic::{Code, Fault};
use crate::grammar::{ExprId, Grammar, Vertex};

pub(crate) fn soft(
    grammar: &Grammar,
    sets: &Sets,
    shortest: &Shortest,
    keywords: Keywords,
    faults: &mut Vec<Fault>,
) {
    if keywords.is_empty() {
        return;
    }
    let facts = Facts { grammar, sets, shortest };
    let (examples, exits) = (Examples::new(facts), Exits::new(facts));
    let mut check = Check { facts, examples, exits, keywords, faults };
    for vertex in 0..grammar.vertex_count() {
        if !grammar.allows(Code::SoftConflict, &[grammar.owner(vertex)]) {
            check.vertex(vertex);
        }
    }
}

/// For each token with a pattern, the soft literals without a context whose text it matches too.
/// It is sorted.
pub(crate) type Keywords = Vec<(TokenId, TokenSet)>;

pub(crate) fn keywords(grammar: &Grammar, scanner: &Scanner) -> Keywords {
    let mut pairs = Vec::new();
    for (index, token) in grammar.tokens.iter().enumerate().filter(|(_, token)| token.info.soft) {
        let (keyword, Some(text)) = (TokenId::new(index), &token.info.literal) else { continue };
        for mode in &scanner.modes {
            let accepts = accepts(scanner, mode.start, text).unwrap_or_default();
            let patterns = accepts.iter().map(|pattern| &scanner.patterns[pattern.index()]);
            if patterns.clone().any(|own| own.token == keyword && own.context.is_none()) {
                for name in patterns.filter(|other| !other.literal && other.delimited.is_none()) {
                    if grammar[name.token].info.role == TokenRole::Scanned {
                        pairs.push((name.token, keyword));
                    }
                }
            }
        }
    }
    grouped(pairs).into_iter().map(|(name, own)| (name, own.into_iter().collect())).collect()
}

fn accepts<'s>(scanner: &'s Scanner, start: ScanStateId, text: &str) -> Option<&'s [PatternId]> {
    let end =
        text.bytes().try_fold(start, |state, byte| scanner.states[state.index()].next(byte))?;
    Some(&scanner.states[end.index()].accepts)
}

struct Check<'g> {
    facts: Facts<'g>,
    examples: Examples<'g>,
    exits: Exits<'g>,
    /// By name token, the keywords that have not been reported.
    keywords: Keywords,
    faults: &'g mut Vec<Fault>,
}

impl Check<'_> {
    fn vertex(&mut self, vertex: Vertex) {
        let facts = self.facts;
        let corners = facts.sets.corners(facts.grammar, vertex);
        let corners: Vec<_> = corners.into_iter().map(ExprId::new).collect();
        let mut forks = facts.forks(vertex);
        forks.retain(|fork| !fork.lead.is_empty());
        if corners.len() > 1 {
            let arms = corners.iter().map(|corner| facts.arm(corner)).collect();
            forks.push(Fork { vertex, lead: Vec::new(), arms });
        }
        let openings = facts.openings(vertex);
        if forks.is_empty() && openings.is_empty() {
            return;
        }
        for index in 0..self.keywords.len() {
            let name = self.keywords[index].0;
            forks.iter().for_each(|fork| self.fork(fork, name));
            openings.iter().for_each(|opening| self.opening(opening, name));
        }
    }

    /// Those of `tokens` that `name` matches too, which from now on count as reported.
    fn claim(&mut self, name: TokenId, tokens: &TokenSet) -> Option<(TokenId, TokenSet)> {
        let index = self.keywords.partition_point(|entry| entry.0 < name);
        let pending = &mut self.keywords[index].1;
        let claimed = pending.intersection(tokens);
        let first = claimed.iter().next()?;
        *pending = pending.difference(&claimed);
        Some((first, claimed))
    }

    fn fork(&mut self, fork: &Fork, name: TokenId) {
        let has_name = |arm: &&Arm| arm.first.contains(name);
        let Some(named) = fork.arms.iter().rfind(has_name) else { return };
        // An arm that starts with both has a place of its own for this, further in.
        for arm in fork.arms.iter().filter(|arm| !has_name(arm)) {
            if let Some((keyword, keywords)) = self.claim(name, &arm.first) {
                let sides = vec![self.examples.side(arm, keyword), self.examples.side(named, name)];
                let before = self.examples.before(fork.vertex, &fork.lead);
                let clash = self.examples.clash(fork.vertex, before, (keyword, keywords), sides);
                self.faults.push(conflicts::soft(&clash, name));
            }
        }
    }

    fn opening(&mut self, opening: &Opening, name: TokenId) {
        if self.exits.tokens(opening).contains(name)
            && let Some(keywords) = self.claim(name, &opening.arm.first)
        {
            let (clash, _) = self.examples.opening(opening, &self.exits, keywords, name);
            self.faults.push(conflicts::soft(&clash, name));
        }
        if opening.arm.first.contains(name)
            && let after = self.exits.tokens(opening).clone()
            && let Some((keyword, keywords)) = self.claim(name, &after)
        {
            let taken = (name, keywords);
            let (mut clash, _) = self.examples.opening(opening, &self.exits, taken, keyword);
            clash.token = keyword;
            clash.sides.reverse();
            self.faults.push(conflicts::soft(&clash, name));
        }
    }
}
