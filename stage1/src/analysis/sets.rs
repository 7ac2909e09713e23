//! Finds what can be empty, and the tokens that can start and follow each expression and rule.
//!
//! Takes any resolved grammar, endless rules included. The sets are solved by strongly connected
//! component, so a chain of rules costs one round, and a set that adds nothing to another is shared.

use xebnf::image::{RuleId, TokenId};

use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::{ExprId, Grammar, Mark, Shape, Vertex};

#[derive(Debug)]
pub struct Sets {
    first_rule: Vertex,
    nullable: Vec<bool>,
    /// Each vertex's first set, then each vertex's follow set, as places in `pool`.
    places: Vec<u32>,
    /// The empty set, the set of each single token, then the unions.
    pool: Vec<TokenSet>,
}

impl Sets {
    pub fn of(grammar: &Grammar) -> Self {
        let count = grammar.vertex_count();
        let singles = (0..grammar.tokens.len()).map(|token| TokenSet::of(TokenId::new(token)));
        let mut sets = Self {
            first_rule: grammar.exprs.len(),
            nullable: nullable(grammar),
            places: vec![0; 2 * count],
            pool: std::iter::once(TokenSet::default()).chain(singles).collect(),
        };
        for (vertex, expr) in grammar.exprs.iter().enumerate() {
            if let Shape::Token(token) = expr.shape {
                sets.places[vertex] = 1 + u32::from(token.0);
            }
        }
        for &(rule, _) in &grammar.starts {
            sets.places[count + grammar.vertex_of(rule)] = 1 + u32::from(TokenId::EOF.0);
        }
        let includes = sets.inclusions(grammar);
        graph::each_component(&includes, |component| sets.solve(component, &includes));
        sets
    }

    pub fn nullable(&self, expr: ExprId) -> bool {
        self.nullable[expr.index()]
    }

    pub fn first(&self, expr: ExprId) -> &TokenSet {
        self.first_at(expr.index())
    }

    pub fn rule_nullable(&self, rule: RuleId) -> bool {
        self.nullable[self.first_rule + rule.index()]
    }

    pub fn rule_first(&self, rule: RuleId) -> &TokenSet {
        self.first_at(self.first_rule + rule.index())
    }

    pub fn rule_follow(&self, rule: RuleId) -> &TokenSet {
        self.follow_at(self.first_rule + rule.index())
    }

    /// The tokens that can start `elements`, one after the other.
    pub fn first_of_sequence(&self, elements: &[ExprId]) -> TokenSet {
        let mut first = TokenSet::default();
        for &element in self.leading(elements) {
            first.add(self.first(element));
        }
        first
    }

    /// Those of `elements` that can hold the first token.
    pub fn leading<'e>(&self, elements: &'e [ExprId]) -> &'e [ExprId] {
        let solid = elements.iter().position(|&element| !self.nullable(element));
        solid.map_or(elements, |last| &elements[..=last])
    }

    /// The vertices directly below `vertex` that can hold its first token.
    pub fn corners(&self, grammar: &Grammar, vertex: Vertex) -> Vec<Vertex> {
        let mut parts = grammar.below(vertex);
        if let Some(Shape::Sequence(_) | Shape::List { .. }) =
            grammar.exprs.get(vertex).map(|expr| &expr.shape)
            && let Some(last) = parts.iter().position(|&part| !self.nullable[part])
        {
            parts.truncate(last + 1);
        }
        parts
    }

    pub fn nullable_at(&self, vertex: Vertex) -> bool {
        self.nullable[vertex]
    }

    pub fn first_at(&self, vertex: Vertex) -> &TokenSet {
        &self.pool[self.places[vertex] as usize]
    }

    /// For a part that a count repeats, what can follow any of its uses.
    pub fn follow_at(&self, vertex: Vertex) -> &TokenSet {
        &self.pool[self.places[self.nullable.len() + vertex] as usize]
    }

    /// By token, those that the rules let come after it. It is empty if no rule uses the token.
    pub fn token_follows(&self, grammar: &Grammar) -> Vec<TokenSet> {
        let mut follow = vec![TokenSet::default(); grammar.tokens.len()];
        for (vertex, expr) in grammar.exprs.iter().enumerate() {
            if let Shape::Token(token) = expr.shape {
                follow[token.index()].add(self.follow_at(vertex));
            }
        }
        follow
    }

    /// For each of `questions`: what can follow its rules, other than what follows its expressions.
    pub fn follow_apart(
        &self,
        grammar: &Grammar,
        questions: &[(Vec<RuleId>, Vec<ExprId>)],
    ) -> Vec<TokenSet> {
        let count = grammar.vertex_count();
        let includes = if questions.is_empty() { Vec::new() } else { self.inclusions(grammar) };
        let answer = |(rules, apart): &(Vec<RuleId>, Vec<ExprId>)| {
            let (mut tokens, mut seen) = (TokenSet::of(TokenId::EOF), vec![false; 2 * count]);
            apart.iter().for_each(|expr| seen[count + expr.index()] = true);
            let mut pending =
                Vec::from_iter(rules.iter().map(|&rule| count + grammar.vertex_of(rule)));
            while let Some(entry) = pending.pop() {
                if entry < count {
                    tokens.add(self.first_at(entry));
                } else {
                    let sources = includes[entry].iter().map(|&source| source as usize);
                    pending.extend(
                        sources.filter(|&source| !std::mem::replace(&mut seen[source], true)),
                    );
                }
            }
            tokens
        };
        questions.iter().map(answer).collect()
    }

    /// For each entry of `places`, the entries whose sets it includes.
    fn inclusions(&self, grammar: &Grammar) -> Vec<Vec<u32>> {
        let count = grammar.vertex_count();
        let first = |expr: ExprId| expr.0;
        let follow = |expr: ExprId| count as u32 + expr.0;
        let mut includes = vec![Vec::new(); 2 * count];
        for vertex in 0..count {
            includes[vertex] = self.corners(grammar, vertex).iter().map(|&v| v as u32).collect();
            let outer = (count + vertex) as u32;
            let shape = grammar.exprs.get(vertex).map(|expr| &expr.shape);
            if !matches!(shape, Some(Shape::Sequence(_) | Shape::List { .. })) {
                for part in grammar.below(vertex) {
                    includes[count + part].push(outer);
                }
            }
            let mut follows = |expr: ExprId, set: u32| includes[count + expr.index()].push(set);
            match shape {
                Some(Shape::Sequence(elements)) => {
                    for pair in elements.windows(2) {
                        follows(pair[0], first(pair[1]));
                        if self.nullable(pair[1]) {
                            follows(pair[0], follow(pair[1]));
                        }
                    }
                    if let Some(&last) = elements.last() {
                        follows(last, outer);
                    }
                }
                Some(&(Shape::Optional { body, most: 2.. } | Shape::Loop { body, .. })) => {
                    follows(body, first(body));
                }
                Some(&Shape::List { item, separator, trailing }) => {
                    follows(item, outer);
                    for (before, after) in [(item, separator), (separator, item)] {
                        follows(before, first(after));
                        if self.nullable(after) {
                            follows(before, first(before));
                        }
                    }
                    if trailing || self.nullable(item) {
                        follows(separator, outer);
                    }
                }
                Some(Shape::AnyOrder { members, .. }) => {
                    for member in members {
                        for other in members {
                            if other.body != member.body || member.mark != Mark::Once {
                                follows(member.body, first(other.body));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        includes
    }

    fn solve(&mut self, component: &[u32], includes: &[Vec<u32>]) {
        let mut shared = 0;
        let mut grown: Option<TokenSet> = None;
        for member in component {
            for &source in std::iter::once(member).chain(&includes[*member as usize]) {
                let place = self.places[source as usize] as usize;
                if shared == 0 {
                    shared = place;
                } else if place != 0 && place != shared {
                    grown.get_or_insert_with(|| self.pool[shared].clone()).add(&self.pool[place]);
                }
            }
        }
        if let Some(grown) = grown.filter(|grown| *grown != self.pool[shared]) {
            shared = self.pool.len();
            self.pool.push(grown);
        }
        for &member in component {
            self.places[member as usize] = shared as u32;
        }
    }
}

fn nullable(grammar: &Grammar) -> Vec<bool> {
    let (users, mut waiting) = grammar.dependencies();
    let mut work: Vec<Vertex> = (0..waiting.len()).filter(|&vertex| waiting[vertex] == 0).collect();
    while let Some(vertex) = work.pop() {
        for &user in &users[vertex] {
            let count = &mut waiting[user as usize];
            if *count == 1 {
                work.push(user as usize);
            }
            *count = count.saturating_sub(1);
        }
    }
    waiting.into_iter().map(|count| count == 0).collect()
}
