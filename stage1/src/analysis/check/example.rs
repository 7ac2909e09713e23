//! Finds the examples and the places that explain a conflict.
//!
//! The searches share a budget of steps. Once it is spent, a conflict gets the shortest text that
//! leads to its place, which is known for all places at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::TokenId;

use super::Facts;
use super::above::{Above, Around};
use super::decision::{Arm, Exits, Fork, Opening, Overlap};
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::conflicts::{Clash, Group, Side};
use crate::grammar::Text;
use crate::grammar::{ExprId, Shape, Vertex};

const EXAMPLE_STEPS: usize = 100_000;
/// Where a token lies bears on a conflict's code and scope, so examples can't use these up.
const DESCENT_STEPS: usize = 1_000_000;
/// The most arms that a message points at beside the winner.
const SHOWN_LOSERS: usize = 3;

pub(super) struct Examples<'g> {
    facts: Facts<'g>,
    above: Above<'g>,
    example_steps: usize,
    descent_steps: usize,
}

/// How an arm begins with a token.
#[derive(Clone, Copy, Default)]
pub(super) struct Descent {
    /// Where the token is written.
    pub leaf: Option<ExprId>,
    /// The outermost any-order group on the way there.
    pub group: Option<ExprId>,
}

/// Where the token that an opening does not take is taken instead.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sequel {
    part: ExprId,
    /// The expression that holds `part`, and the place in it of the part that has ended.
    from: (Vertex, usize),
    /// The length of the text that the ended part has matched.
    ended: usize,
    /// A loop or a group goes on although nothing has been matched in its present part.
    pub after_nothing: bool,
}

impl<'g> Examples<'g> {
    pub fn new(facts: Facts<'g>) -> Self {
        let (example_steps, descent_steps) = (EXAMPLE_STEPS, DESCENT_STEPS);
        Self { facts, above: Above::new(facts), example_steps, descent_steps }
    }

    pub fn descend(&mut self, arm: &Arm, token: TokenId) -> Descent {
        let Facts { grammar, sets, .. } = self.facts;
        let leading = sets.leading(arm.elements).iter().rev();
        let mut work: Vec<_> = leading.map(|expr| (expr.index(), None)).collect();
        let mut seen = Set::default();
        while let Some((vertex, mut group)) = work.pop().filter(|_| self.descent_steps > 0) {
            if !sets.first_at(vertex).contains(token) || !seen.insert(vertex) {
                continue;
            }
            match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
                Some(Shape::Token(_)) => return Descent { leaf: Some(ExprId::new(vertex)), group },
                Some(Shape::AnyOrder { .. }) => group = group.or(Some(ExprId::new(vertex))),
                _ => {}
            }
            let corners = sets.corners(grammar, vertex);
            self.descent_steps = self.descent_steps.saturating_sub(corners.len());
            work.extend(corners.into_iter().rev().map(|corner| (corner, group)));
        }
        Descent::default()
    }

    /// The arms of `fork` that start alike.
    pub fn overlap(&mut self, fork: &Fork, overlap: &Overlap) -> Clash<'g> {
        let places = [overlap.winner].into_iter().chain(overlap.losers.iter().copied());
        let sides =
            places.take(1 + SHOWN_LOSERS).map(|at| self.side(&fork.arms[at], overlap.token));
        let sides = sides.collect();
        let before = self.before(fork.vertex, &fork.lead);
        self.clash(fork.vertex, before, (overlap.token, overlap.tokens.clone()), sides)
    }

    /// An opening that takes `tokens`, although `rival` can come if it is not taken.
    pub fn opening(
        &mut self,
        opening: &Opening,
        exits: &Exits,
        (token, tokens): (TokenId, TokenSet),
        rival: TokenId,
    ) -> (Clash<'g>, Option<Sequel>) {
        let mut sides = vec![self.side(&opening.arm, token)];
        let (before, sequel) = self.followed_by(opening, exits, rival).unzip();
        if let Some(Sequel { part, from: (outer, place), ended, .. }) = &sequel {
            let Facts { grammar, shortest, .. } = self.facts;
            let mut rest = self.facts.arm(part);
            if let Shape::Sequence(elements) = &grammar.exprs[*outer].shape {
                rest.elements = &elements[place + 1..];
            }
            let text = self.side(&rest, rival).text;
            sides.push(Side {
                group: Group::Closed(*ended),
                ..Side::new(grammar[*part].span, text)
            });
            let lead = shortest.joined(opening.lead.iter().copied()).unwrap_or_default();
            sides[0].group = Group::Open(lead.len());
        }
        let before = before.unwrap_or_else(|| self.before(opening.vertex, &opening.lead));
        (self.clash(opening.vertex, before, (token, tokens), sides), sequel)
    }

    pub fn clash(
        &self,
        vertex: Vertex,
        before: Text,
        (token, tokens): (TokenId, TokenSet),
        sides: Vec<Side>,
    ) -> Clash<'g> {
        let grammar = self.facts.grammar;
        let (rule, before) = (grammar.owner(vertex), Some(before));
        Clash {
            grammar,
            rule,
            before,
            token,
            tokens,
            sides,
            is_ambiguous: false,
            can_split: self.facts.grammar.engine.is_none(),
        }
    }

    /// A shortest text up to `vertex`, and then that of `lead`.
    pub fn before(&self, vertex: Vertex, lead: &[Vertex]) -> Text {
        let Facts { grammar, shortest, .. } = self.facts;
        let lead = shortest.joined(lead.iter().copied()).unwrap_or_default();
        shortest.prefix_to(grammar, vertex).map_or(lead.clone(), |prefix| prefix.then(&lead))
    }

    pub fn side(&mut self, arm: &Arm, token: TokenId) -> Side {
        let Facts { grammar, sets, shortest } = self.facts;
        let mut leading = sets.leading(arm.elements).iter().enumerate();
        let text =
            leading.find(|&(_, &expr)| sets.first(expr).contains(token)).and_then(|(at, expr)| {
                let budget = &mut self.example_steps;
                let head = shortest.starting_with(grammar, sets, (expr.index(), token), budget)?;
                Some(head.then(&shortest.joined(arm.elements[at + 1..].iter().map(|e| e.index()))?))
            });
        Side::new(self.facts.span(arm), text)
    }

    /// A shortest text that leads to `opening` in such a way that `token` can come if it is not
    /// taken. Searches outwards, guided by the shortest prefixes (A*).
    fn followed_by(
        &mut self,
        opening: &Opening,
        exits: &Exits,
        token: TokenId,
    ) -> Option<(Text, Sequel)> {
        let Facts { grammar, sets, shortest } = self.facts;
        self.example_steps = self.example_steps.checked_sub(1)?;

        let entry = |inside: Text, vertex, sequel: Option<Sequel>| {
            let whole = shortest.prefix_to(grammar, vertex)?.then(&inside);
            Some(Reverse((whole.cost(), sequel.is_none(), sequel, vertex, whole, inside)))
        };
        let lead = shortest.joined(opening.lead.iter().copied())?;
        let ends = exits.ends(opening).into_iter();
        let mut heap: BinaryHeap<_> =
            ends.filter_map(|end| entry(lead.clone(), end, None)).collect();
        self.example_steps = self.example_steps.saturating_sub(heap.len());
        let mut seen = Set::default();
        while let Some(Reverse((_, _, sequel, vertex, whole, inside))) = heap.pop() {
            if let Some(sequel) = sequel {
                return Some((whole, sequel));
            }
            if !sets.follow_at(vertex).contains(token) || !seen.insert(vertex) {
                continue;
            }
            for &(outer, place) in self.above.of(vertex) {
                let around = self.above.around(outer, place);
                self.example_steps = self.example_steps.saturating_sub(around.size());
                if self.example_steps == 0 {
                    return None;
                }
                let Around { before, next, last } = around;
                let after = |parts: Vec<Vertex>| Some(shortest.joined(parts)?.then(&inside));
                if let Some(part) = next.into_iter().find(|&part| sets.first(part).contains(token))
                {
                    let shape = &grammar.exprs[outer].shape;
                    let repeats = !matches!(shape, Shape::Sequence(_) | Shape::List { .. });
                    let (from, ended) = ((outer, place), inside.len());
                    let sequel = Sequel { part, from, ended, after_nothing: repeats && ended == 0 };
                    heap.extend(after(before).and_then(|text| entry(text, outer, Some(sequel))));
                }
                heap.extend(last.and_then(after).and_then(|text| entry(text, outer, None)));
            }
        }
        None
    }
}
