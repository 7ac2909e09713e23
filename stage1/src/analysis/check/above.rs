//! Looks outwards from an expression or a rule, at what holds it and what lies around it there.

use std::cell::OnceCell;

use super::Facts;
use crate::grammar::{ExprId, Mark, Needs, Shape, Vertex};

pub(super) struct Above<'g> {
    facts: Facts<'g>,
    /// Only a conflict asks for these.
    holders: OnceCell<Vec<Vec<(Vertex, usize)>>>,
}

impl<'g> Above<'g> {
    pub fn new(facts: Facts<'g>) -> Self {
        Self { facts, holders: OnceCell::new() }
    }

    /// The vertices directly above `vertex`, and its place in each.
    pub fn of(&self, vertex: Vertex) -> &[(Vertex, usize)] {
        let grammar = self.facts.grammar;
        let all = self.holders.get_or_init(|| {
            let mut holders = vec![Vec::new(); grammar.vertex_count()];
            for outer in 0..grammar.vertex_count() {
                for (place, part) in grammar.below(outer).into_iter().enumerate() {
                    holders[part].push((outer, place));
                }
            }
            holders
        });
        &all[vertex]
    }

    pub fn around(&self, outer: Vertex, place: usize) -> Around {
        let Facts { grammar, sets, .. } = self.facts;
        let mut around = Around { before: Vec::new(), next: Vec::new(), last: Some(Vec::new()) };
        match grammar.exprs.get(outer).map(|expr| &expr.shape) {
            Some(Shape::Sequence(elements)) => {
                around.before.extend(elements[..place].iter().map(|expr| expr.index()));
                around.next.extend(sets.leading(&elements[place + 1..]));
                let ends = around.next.last().is_none_or(|&expr| sets.nullable(expr));
                around.last = ends.then(|| around.before.clone());
            }
            Some(&(Shape::Optional { body, most: 2.. } | Shape::Loop { body, .. })) => {
                around.next.push(body);
            }
            Some(&Shape::List { item, separator, .. }) if place == 0 => {
                around.next.extend(sets.leading(&[separator, item]));
            }
            Some(&Shape::List { item, separator, trailing }) => {
                around.before.push(item.index());
                around.next.extend(sets.leading(&[item, separator]));
                around.last = (trailing || sets.nullable(item)).then(|| around.before.clone());
            }
            Some(Shape::AnyOrder { members, .. }) => {
                let own = members[place].body;
                let open =
                    members.iter().filter(|other| other.body != own || other.mark != Mark::Once);
                around.next.extend(open.map(|other| other.body));
                if let Needs::All(mut required) = grammar.needs(outer) {
                    required.retain(|&other| other != own.index());
                    around.last = Some(required);
                }
            }
            _ => {}
        }
        around
    }
}

/// What lies around one part of an expression.
pub(super) struct Around {
    /// What must be matched before the part.
    pub before: Vec<Vertex>,
    /// The parts that can come right after it.
    pub next: Vec<ExprId>,
    /// What must be matched before the part for the expression to end with it, if it can.
    pub last: Option<Vec<Vertex>>,
}

impl Around {
    /// The steps that it took to find.
    pub fn size(&self) -> usize {
        1 + self.before.len() + self.next.len() + self.last.as_ref().map_or(0, Vec::len)
    }
}
