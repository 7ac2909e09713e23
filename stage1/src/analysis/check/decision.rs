//! The places where one token decides what comes next, as a top-down parser meets them.

use std::borrow::Cow;
use std::slice;

use xebnf::image::{RuleId, TokenId};

use super::Facts;
use crate::base::collections::Map;
use crate::base::source::Span;
use crate::base::token_set::TokenSet;
use crate::grammar::{ExprId, Mark, Member, Shape, Vertex};

/// One way to go on.
#[derive(Clone)]
pub(super) struct Arm<'g> {
    /// Never empty.
    pub elements: &'g [ExprId],
    pub first: Cow<'g, TokenSet>,
    pub nullable: bool,
}

/// Arms of which the next token must pick one.
pub(super) struct Fork<'g> {
    pub vertex: Vertex,
    /// What is matched in `vertex` before the choice comes.
    pub lead: Vec<Vertex>,
    pub arms: Vec<Arm<'g>>,
}

/// A place where `vertex` can end, but can also go on with `arm`.
pub(super) struct Opening<'g> {
    pub vertex: Vertex,
    /// What is matched in `vertex` before that place.
    pub lead: Vec<Vertex>,
    pub arm: Arm<'g>,
    /// The arm is the tail of a left-recursive alternative.
    pub is_tail: bool,
}

/// Arms that start with `tokens`, as the earlier arm `winner` does.
pub(super) struct Overlap {
    pub winner: usize,
    /// The first of them starts with `token`.
    pub losers: Vec<usize>,
    pub token: TokenId,
    pub tokens: TokenSet,
}

impl Fork<'_> {
    pub fn overlaps(&self) -> Vec<Overlap> {
        let mut seen = TokenSet::default();
        let apart = |arm: &Arm| {
            let is_apart = !arm.first.intersects(&seen);
            seen.add(&arm.first);
            is_apart
        };
        if self.arms.iter().all(apart) {
            return Vec::new();
        }
        let (mut seen, mut owners) = (TokenSet::default(), Map::default());
        let mut overlaps: Vec<_> = self.arms.iter().map(|_| None).collect();
        for (place, arm) in self.arms.iter().enumerate() {
            owners.extend(arm.first.difference(&seen).iter().map(|token| (token.index(), place)));
            if let Some(token) = arm.first.intersection(&seen).iter().next() {
                let winner = owners[&token.index()];
                let (losers, tokens) = (Vec::new(), TokenSet::default());
                let overlap =
                    overlaps[winner].get_or_insert(Overlap { winner, losers, token, tokens });
                overlap.losers.push(place);
                overlap.tokens.add(&arm.first.intersection(&self.arms[winner].first));
            }
            seen.add(&arm.first);
        }
        overlaps.into_iter().flatten().collect()
    }
}

impl<'g> Facts<'g> {
    pub(super) fn arm(self, expr: &'g ExprId) -> Arm<'g> {
        let first = Cow::Borrowed(self.sets.first(*expr));
        Arm { elements: slice::from_ref(expr), first, nullable: self.sets.nullable(*expr) }
    }

    pub(super) fn span(self, arm: &Arm) -> Span {
        let first = self.grammar[arm.elements[0]].span;
        let last = self.grammar[arm.elements[arm.elements.len() - 1]].span;
        if first.file == last.file { Span { end: last.end.max(first.end), ..first } } else { first }
    }

    /// A rule's alternatives that are not left-recursive, and the tails of those that are.
    fn alternatives(self, rule: RuleId) -> (Vec<Arm<'g>>, Vec<Arm<'g>>) {
        let (mut bases, mut tails) = (Vec::new(), Vec::new());
        for alternative in &self.grammar[rule].alternatives {
            match self.grammar.left_recursive_tail(rule, alternative) {
                None => bases.push(self.arm(&alternative.body)),
                Some([]) => {}
                Some(elements) => tails.push(Arm {
                    elements,
                    first: Cow::Owned(self.sets.first_of_sequence(elements)),
                    nullable: elements.iter().all(|&element| self.sets.nullable(element)),
                }),
            }
        }
        (bases, tails)
    }

    /// The "exactly one" choices that `vertex` makes itself.
    pub(super) fn forks(self, vertex: Vertex) -> Vec<Fork<'g>> {
        let mut forks = Vec::new();
        if let Some(rule) = self.grammar.rule_at(vertex) {
            let (bases, tails) = self.alternatives(rule);
            forks.push(Fork { vertex, lead: Vec::new(), arms: bases });
            forks.push(Fork { vertex, lead: vec![vertex], arms: tails });
        } else if let Shape::Choice(arms) = &self.grammar.exprs[vertex].shape {
            let arms = arms.iter().map(|arm| self.arm(arm)).collect();
            forks.push(Fork { vertex, lead: Vec::new(), arms });
        }
        forks.retain(|fork| fork.arms.len() > 1);
        forks
    }

    /// Leaves out the arms that can be empty, since those have an opening inside for each token.
    /// A separator is the exception: what follows the list need not follow the separator.
    pub(super) fn openings(self, vertex: Vertex) -> Vec<Opening<'g>> {
        let mut openings = Vec::new();
        let mut open = |lead: Vec<Vertex>, arm: Arm<'g>, is_tail| {
            if !arm.nullable {
                openings.push(Opening { vertex, lead, arm, is_tail });
            }
        };
        let mut arms = Vec::new();
        match self.grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            None => {
                let rule = self.grammar.owner(vertex);
                let (bases, tails) = self.alternatives(rule);
                tails.into_iter().for_each(|tail| open(vec![vertex], tail, true));
                arms = bases;
            }
            Some(Shape::Choice(parts)) => arms.extend(parts.iter().map(|part| self.arm(part))),
            Some(Shape::Optional { body, .. } | Shape::Loop { body, .. }) => {
                open(vec![vertex], self.arm(body), false);
            }
            Some(Shape::List { item, separator, trailing }) => {
                let can_end_list = *trailing || self.sets.nullable(*item);
                let nullable = self.sets.nullable(*separator) && can_end_list;
                open(vec![vertex], Arm { nullable, ..self.arm(separator) }, false);
                if *trailing || self.sets.nullable(*separator) {
                    open(vec![vertex, separator.index()], self.arm(item), false);
                }
            }
            Some(Shape::AnyOrder { all, members }) => {
                for member in members {
                    if let Some(lead) = self.complete_beside(vertex, *all, members, member) {
                        open(lead, self.arm(&member.body), false);
                    }
                }
            }
            Some(_) => {}
        }
        if arms.iter().any(|arm| arm.nullable) {
            arms.into_iter().for_each(|arm| open(Vec::new(), arm, false));
        }
        openings
    }

    /// What makes a group complete and leaves `member` open, if anything does.
    fn complete_beside(
        self,
        group: Vertex,
        all: bool,
        members: &[Member],
        member: &Member,
    ) -> Option<Vec<Vertex>> {
        if member.mark != Mark::Once {
            return Some(vec![group]);
        }
        let others =
            members.iter().map(|other| other.body).filter(|&body| !all && body != member.body);
        others.min_by_key(|&body| self.shortest.len(body)).map(|body| vec![body.index()])
    }

    /// By expression, whether it is the use of a rule that makes an alternative directly left-recursive.
    pub(super) fn left_recursive_heads(self) -> Vec<bool> {
        let grammar = self.grammar;
        let mut heads = vec![false; grammar.exprs.len()];
        for rule in grammar.rule_ids() {
            for alternative in &grammar[rule].alternatives {
                if let Some(tail) = grammar.left_recursive_tail(rule, alternative) {
                    let head = grammar[grammar.unlabelled(alternative.body)].shape.parts()[0];
                    // A count uses the same expression in the tail too.
                    let repeats =
                        |&next: &ExprId| next == head || grammar[next].shape.parts() == [head];
                    heads[grammar.unlabelled(head).index()] = !tail.first().is_some_and(repeats);
                }
            }
        }
        heads
    }

    /// The uses of each rule, but for those that make an alternative directly left-recursive.
    fn outer_uses(self) -> Vec<Vec<ExprId>> {
        let (grammar, heads) = (self.grammar, self.left_recursive_heads());
        let mut uses = vec![Vec::new(); grammar.rules.len()];
        for expr in grammar.expr_ids().filter(|expr| !heads[expr.index()]) {
            if let Shape::Rule(rule) = grammar[expr].shape {
                uses[rule.index()].push(expr);
            }
        }
        uses
    }
}

/// Gives the tokens that can come if an opening is not taken.
pub(super) struct Exits<'g> {
    facts: Facts<'g>,
    outer_uses: Vec<Vec<ExprId>>,
    /// The union for the rule that was last asked about.
    latest: Option<(Vertex, TokenSet)>,
}

impl<'g> Exits<'g> {
    pub fn new(facts: Facts<'g>) -> Self {
        Self { facts, outer_uses: facts.outer_uses(), latest: None }
    }

    /// The vertices that end where `opening` is not taken.
    pub fn ends(&self, opening: &Opening) -> Vec<Vertex> {
        match self.facts.grammar.rule_at(opening.vertex).filter(|_| opening.is_tail) {
            Some(rule) => self.outer_uses[rule.index()].iter().map(|expr| expr.index()).collect(),
            None => vec![opening.vertex],
        }
    }

    pub fn tokens(&mut self, opening: &Opening) -> &TokenSet {
        if !opening.is_tail {
            return self.facts.sets.follow_at(opening.vertex);
        }
        let latest = self.latest.take().filter(|(vertex, _)| *vertex == opening.vertex);
        let latest = latest.unwrap_or_else(|| {
            let mut union = TokenSet::default();
            for end in self.ends(opening) {
                union.add(self.facts.sets.follow_at(end));
            }
            (opening.vertex, union)
        });
        &self.latest.insert(latest).1
    }
}
