//! Finds labels that the kinds of a node's children do not tell apart, although the parser does.
//!
//! Labels are worked out from kinds alone. That goes wrong where the choice between two labels was made
//! by a guard, by a child being empty where a loop makes no empty round, by which of two rules made a
//! kind that they share, or by which rule made the node itself.

use xebnf::image::LabelId;

use super::labels::yields;
use super::{Inlining, Position, PositionId, Positions, Within};
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::{Map, Set, grouped};
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::lr as catalogue;
use crate::grammar::ExprId;

/// The most pairs of positions that are looked at.
const PATIENCE: usize = 2_000_000;

/// Two ways through a node's children, side by side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    positions: [PositionId; 2],
    /// Something other than the grammar's order may choose between them.
    is_foreign: bool,
    /// The first child that they label differently.
    clash: Option<[(ExprId, Option<LabelId>); 2]>,
}

struct Search<'g> {
    analysed: Analysed<'g>,
    positions: Positions<'g, ()>,
    yields: Map<Nonterminal, Vec<u32>>,
    /// By kind of node, whether several rules make it.
    is_shared: Vec<bool>,
    /// Under the other engines, a label that a guard or an empty child decides is a conflict of their own.
    is_glr: bool,
    pairs: usize,
}

pub(crate) fn find(analysed: Analysed<'_>, is_glr: bool) -> Vec<Fault> {
    let (grammar, mut is_shared, mut makers) =
        (analysed.grammar, vec![false; analysed.grammar.kinds.len()], Vec::new());
    for rule in grammar.rule_ids() {
        for (alternative, written) in grammar[rule].alternatives.iter().enumerate() {
            written
                .kind
                .inspect(|&kind| is_shared[kind.index()] |= grammar[kind].rule != Some(rule));
            let production = Production { nonterminal: Nonterminal::Rule(rule), alternative };
            makers.extend(analysed.kind(production).map(|kind| (kind, (production, written.body))));
        }
    }
    let members = grammar.expr_ids().flat_map(|expr| grammar.members(expr));
    let members = members.map(|member| {
        (Production { nonterminal: Nonterminal::Member(member.body), alternative: 0 }, member.body)
    });
    makers.extend(members.filter_map(|maker| Some((analysed.kind(maker.0)?, maker))));
    if !is_glr && !is_shared.contains(&true) {
        return Vec::new();
    }
    let positions = Positions::new(analysed, Inlining::All);
    let mut search =
        Search { analysed, positions, yields: Map::default(), is_shared, is_glr, pairs: 0 };
    let mut all = grouped(makers);
    all.retain(|(_, makers)| {
        makers.iter().any(|maker| analysed.outline.has_labels(maker.1.index()))
    });
    let clashes = all.iter().filter_map(|(_, makers)| search.clash(makers));
    clashes.map(|ways| catalogue::labels_alike(grammar, ways)).collect()
}

impl Search<'_> {
    fn clash(&mut self, makers: &[(Production, ExprId)]) -> Option<[(ExprId, Option<LabelId>); 2]> {
        let mut starts = Vec::new();
        for &(production, body) in makers {
            let within = Within::of(production.nonterminal, production.alternative);
            let end = self.positions.add(Position::Own(()), within);
            starts.push((production.nonterminal, self.positions.expr(body, end, within)));
        }
        self.positions.finish().ok()?;
        let pairs =
            (0..starts.len()).flat_map(|one| (one..starts.len()).map(move |other| [one, other]));
        let pair = |indices: [usize; 2]| {
            let [one, other] = indices.map(|index| starts[index]);
            Pair { positions: [one.1, other.1], is_foreign: one.0 != other.0, clash: None }
        };
        let (mut pending, mut seen) =
            (Vec::from_iter(pairs.take(PATIENCE).map(pair)), Set::default());
        while let Some(pair) = pending.pop().filter(|_| self.pairs < PATIENCE) {
            self.pairs += 1;
            if !seen.insert((pair.positions, pair.is_foreign, pair.clash.is_some())) {
                continue;
            }
            if pair
                .positions
                .iter()
                .all(|&position| matches!(self.positions[position], Position::Own(())))
                && pair.is_foreign
                && pair.clash.is_some()
            {
                return pair.clash;
            }
            self.advance(pair, &mut pending);
        }
        None
    }

    fn advance(&mut self, pair: Pair, pending: &mut Vec<Pair>) {
        for (side, position) in pair.positions.into_iter().enumerate() {
            if let Position::Fork { arms, exit } = &self.positions[position] {
                let is_foreign = pair.is_foreign
                    || self.is_glr
                        && self.positions.guard(position).is_some()
                        && pair.positions[0] != pair.positions[1];
                for next in arms.iter().map(|arm| arm.1).chain(*exit) {
                    let mut positions = pair.positions;
                    positions[side] = next;
                    // Both pass a guard at which they stand together.
                    if self.positions.guard(position).is_some()
                        && pair.positions[1] == pair.positions[0]
                    {
                        positions = [next; 2];
                    }
                    pending.push(Pair { positions, is_foreign, ..pair });
                }
                return;
            }
        }
        let [Some(one), Some(other)] = pair.positions.map(|position| self.child(position)) else {
            return;
        };
        let tokens = self.analysed.grammar.tokens.len();
        let mut common =
            one.kinds.iter().filter(|kind| other.kinds.binary_search(kind).is_ok()).peekable();
        if common.peek().is_some() {
            let is_shared = |&kind: &u32| {
                (kind as usize).checked_sub(tokens).and_then(|it| self.is_shared.get(it))
                    == Some(&true)
            };
            let is_foreign = pair.is_foreign
                || one.called != other.called && common.any(is_shared)
                || self.is_glr
                    && pair.positions.iter().any(|&it| self.positions.may_be_empty_round(it))
                    && pair.positions[0] != pair.positions[1];
            let clash = pair.clash.or((one.way.1 != other.way.1)
                .then_some([one.way.min(other.way), one.way.max(other.way)]));
            pending.push(Pair { positions: [one.next, other.next], is_foreign, clash });
        }
    }

    fn child(&mut self, position: PositionId) -> Option<Child> {
        let label = self.positions.within(position).label;
        Some(match self.positions[position] {
            Position::Token { token, expr, next } => {
                Child { kinds: vec![token.0.into()], called: None, way: (expr, label), next }
            }
            Position::Call { nonterminal, expr, next } => {
                let kinds = self
                    .yields
                    .entry(nonterminal)
                    .or_insert_with(|| yields(self.analysed, nonterminal))
                    .clone();
                Child { kinds, called: Some(nonterminal), way: (expr?, label), next }
            }
            Position::Fork { .. } | Position::Own(()) => return None,
        })
    }
}

/// What a position matches.
struct Child {
    kinds: Vec<u32>,
    called: Option<Nonterminal>,
    way: (ExprId, Option<LabelId>),
    next: PositionId,
}
