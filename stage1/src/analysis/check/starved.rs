//! Finds what `ll` never matches, because something else always takes its first token.
//!
//! That is an earlier arm of the same choice, or a loop just before it, as in `"a"* "a"`.

use super::{Facts, Losses};
use crate::analysis::sets::Sets;
use crate::analysis::shortest::Shortest;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::{ExprId, Grammar, Shape, Vertex};

pub(crate) fn losses(grammar: &Grammar, sets: &Sets, shortest: &Shortest) -> Losses {
    Facts { grammar, sets, shortest }.losses()
}

impl Facts<'_> {
    fn losses(self) -> Losses {
        let mut losses = Losses::none(self.grammar);
        // By vertex, the tokens that are never next after a match of it that is not empty. Within a
        // cycle of rules some are still unknown, and count as none.
        let mut absent = vec![TokenSet::default(); self.grammar.vertex_count()];
        let below = self.edges(|vertex| self.grammar.below(vertex));
        let heads = self.left_recursive_heads();
        for mut component in graph::components(&below) {
            component.sort_unstable();
            for vertex in component.into_iter().map(|vertex| vertex as usize) {
                self.find_outrun_arms(vertex, &mut losses);
                if heads.get(vertex) != Some(&true) {
                    absent[vertex] = self.absent_after(vertex, &absent, &mut losses);
                }
            }
        }
        losses
    }

    fn find_outrun_arms(self, vertex: Vertex, losses: &mut Losses) {
        for fork in self.forks(vertex) {
            let (mut taken, mut has_empty) = (TokenSet::default(), false);
            for arm in &fork.arms {
                let has_own_token = taken.add(&arm.first);
                let is_first_empty = arm.nullable && !std::mem::replace(&mut has_empty, true);
                if !has_own_token && !is_first_empty {
                    losses.dead[arm.elements[0].index()] = true;
                }
            }
        }
    }

    fn absent_after(self, vertex: Vertex, absent: &[TokenSet], losses: &mut Losses) -> TokenSet {
        let Facts { grammar, sets, .. } = self;
        let after = |expr: ExprId| absent[expr.index()].clone();
        let with = |mut set: TokenSet, more: &TokenSet| {
            set.add(more);
            set
        };
        match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(Shape::Token(_) | Shape::AnyOrder { .. }) => TokenSet::default(),
            Some(Shape::Sequence(elements)) => {
                let mut gone = TokenSet::default();
                for &element in elements {
                    let first = sets.first(element);
                    let is_starved = !first.is_empty() && first.difference(&gone).is_empty();
                    gone = if sets.nullable(element) {
                        losses.idle[element.index()] |=
                            is_starved && is_option(&grammar[grammar.unlabelled(element)].shape);
                        if is_starved {
                            gone
                        } else {
                            after(element).intersection(&with(gone, first))
                        }
                    } else {
                        losses.dead[vertex] |= is_starved;
                        after(element)
                    };
                }
                gone
            }
            Some(&Shape::Loop { body, .. }) => with(after(body), sets.first(body)),
            Some(&Shape::List { item, separator, trailing: false }) if !sets.nullable(item) => {
                with(after(item), sets.first(separator))
            }
            Some(Shape::List { .. }) => TokenSet::default(),
            _ => {
                let each = grammar.below(vertex).into_iter().map(|part| absent[part].clone());
                each.reduce(|all, one| all.intersection(&one)).unwrap_or_default()
            }
        }
    }
}

fn is_option(shape: &Shape) -> bool {
    matches!(shape, Shape::Optional { .. } | Shape::Loop { .. })
}
