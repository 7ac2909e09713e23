//! Finds a shortest text for each expression and rule, by Knuth's algorithm (1977).
//!
//! Takes any resolved grammar. Lengths saturate, and texts are cut at 100 tokens, so rules
//! that double at each level cost no more than others. Following the best alternatives and arms
//! always comes to an end, also where lengths tie.

mod search;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use xebnf::image::{RuleId, TokenId, TokenRole};

use crate::grammar::Text;
use crate::grammar::{ExprId, Grammar, Guard, Needs, Shape, Vertex};

#[derive(Debug)]
pub struct Shortest {
    first_rule: Vertex,
    /// None where there is no finite text.
    texts: Vec<Option<Text>>,
    /// For a rule, a choice or a `|` group, the place of the part that its text comes from.
    best: Vec<u32>,
    /// Only a conflict asks for these.
    prefixes: OnceLock<Vec<Option<Text>>>,
}

impl Shortest {
    /// What a token that never comes adds to a length.
    pub const NEVER: u32 = 1 << 20;

    /// What `EOF` adds. It holds at only one place, so a token in its stead is the better example.
    const END: u32 = 2;

    pub fn of(grammar: &Grammar) -> Self {
        let (users, mut waiting) = grammar.dependencies();
        let mut shortest = Self {
            first_rule: grammar.exprs.len(),
            texts: vec![None; users.len()],
            best: vec![0; users.len()],
            prefixes: OnceLock::new(),
        };
        let mut lengths = vec![0_u32; users.len()];
        let mut ready = Vec::new();
        for vertex in 0..users.len() {
            if let Some(&Shape::Token(token)) = grammar.exprs.get(vertex).map(|expr| &expr.shape) {
                (lengths[vertex], waiting[vertex]) = (cost(grammar, token), 0);
            }
            if ends_text(grammar, vertex) {
                lengths[vertex] = Self::END;
            }
            if waiting[vertex] == 0 {
                ready.push((lengths[vertex], vertex));
            }
        }
        // Most vertices are ready at once, or are as long as the one that made them ready. Keeping
        // those out of the heap matters in an unoptimised build.
        ready.sort_by_key(|&(length, _)| length);
        ready.reverse();
        let mut heap = BinaryHeap::new();
        loop {
            let next = match (ready.last(), heap.peek()) {
                (Some(near), Some(Reverse(far))) if near <= far => ready.pop(),
                (_, None) => ready.pop(),
                _ => heap.pop().map(|Reverse(entry)| entry),
            };
            let Some((length, vertex)) = next else { return shortest };
            shortest.settle(grammar, vertex);
            for user in users[vertex].iter().map(|&user| user as usize) {
                if waiting[user] == 0 {
                    continue;
                }
                waiting[user] -= 1;
                lengths[user] = lengths[user].saturating_add(length);
                match waiting[user] {
                    0 if lengths[user] == length => ready.push((length, user)),
                    0 => heap.push(Reverse((lengths[user], user))),
                    _ => {}
                }
            }
        }
    }

    fn settle(&mut self, grammar: &Grammar, vertex: Vertex) {
        self.texts[vertex] = match grammar.needs(vertex) {
            Needs::Token => match grammar.exprs[vertex].shape {
                Shape::Token(token) => Some(Self::of_token(grammar, token)),
                _ => None,
            },
            Needs::All(_) if ends_text(grammar, vertex) => Some(Text::costing(Self::END)),
            Needs::All(parts) => self.joined(parts),
            Needs::Any(parts) => {
                let settled = (0..).zip(parts).filter_map(|(i, part)| Some((i, self.at(part)?)));
                let best = settled.min_by_key(|(_, text)| text.cost());
                let (place, text) = best.map(|(place, text)| (place, text.clone())).unzip();
                self.best[vertex] = place.unwrap_or(0);
                text
            }
        };
    }

    pub fn of_token(grammar: &Grammar, token: TokenId) -> Text {
        Text::of(token, cost(grammar, token))
    }

    /// The length of a shortest text, or `u32::MAX` if `expr` has no finite one.
    pub fn len(&self, expr: ExprId) -> u32 {
        self.at(expr.index()).map_or(u32::MAX, Text::cost)
    }

    /// None for an endless rule.
    pub fn rule_len(&self, rule: RuleId) -> Option<u32> {
        self.at(self.first_rule + rule.index()).map(Text::cost)
    }

    /// The place of the shortest alternative of a rule, arm of a choice, or member of a `|` group.
    pub fn best_at(&self, vertex: Vertex) -> usize {
        self.best[vertex] as usize
    }

    pub fn at(&self, vertex: Vertex) -> Option<&Text> {
        self.texts[vertex].as_ref()
    }

    /// The shortest texts of `parts`, one after the other.
    pub fn joined(&self, parts: impl IntoIterator<Item = Vertex>) -> Option<Text> {
        parts.into_iter().try_fold(Text::default(), |text, part| Some(text.then(self.at(part)?)))
    }
}

fn cost(grammar: &Grammar, token: TokenId) -> u32 {
    if grammar[token].info.role == TokenRole::Never { Shortest::NEVER } else { 1 }
}

fn ends_text(grammar: &Grammar, vertex: Vertex) -> bool {
    grammar.exprs.get(vertex).is_some_and(|expr| matches!(expr.shape, Shape::Guard(Guard::End)))
}
