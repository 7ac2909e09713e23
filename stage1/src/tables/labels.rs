//! Describes each kind of node, with the pattern by which the runtime labels its children.

use xebnf::image::{LabelStep, NodeInfo, NodeKindId, NodeRole, SetId};

use super::{Inlining, LimitExceeded, Position, PositionId, Positions, Store, Within};
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::grammar::Shape;

pub(super) fn nodes(
    analysed: Analysed<'_>,
    store: &mut Store,
) -> Result<Vec<NodeInfo>, LimitExceeded> {
    let Analysed { grammar, outline, .. } = analysed;
    let info =
        |name: &str, rule, role| NodeInfo { name: name.into(), rule, role, labelling: Vec::new() };
    let mut nodes: Vec<_> =
        grammar.kinds.iter().map(|kind| info(&kind.name, kind.rule, NodeRole::Visible)).collect();
    let mut makers = vec![Vec::new(); nodes.len()];
    for rule in grammar.rule_ids() {
        for (alternative, written) in grammar[rule].alternatives.iter().enumerate() {
            if let Some(kind) = written.kind {
                makers[kind.index()]
                    .push(Production { nonterminal: Nonterminal::Rule(rule), alternative });
            }
        }
    }
    for &(production, role) in &outline.extra_kinds {
        let rule = grammar.rule_of(production.nonterminal);
        nodes.push(info(&grammar[rule].name, Some(rule), role));
        makers.push(vec![production]);
    }
    let mut patterns = Patterns {
        analysed,
        positions: Positions::new(analysed, Inlining::All),
        store,
        yields: Map::default(),
    };
    for (node, makers) in nodes.iter_mut().zip(makers) {
        node.labelling = patterns.pattern(&makers)?;
        if patterns.store.is_full() {
            return Err(LimitExceeded::Entries);
        }
    }
    Ok(nodes)
}

struct Patterns<'g, 's> {
    analysed: Analysed<'g>,
    /// Its own position is the end.
    positions: Positions<'g, ()>,
    store: &'s mut Store,
    yields: Map<Nonterminal, SetId>,
}

impl Patterns<'_, '_> {
    fn pattern(&mut self, productions: &[Production]) -> Result<Vec<LabelStep>, LimitExceeded> {
        let Analysed { grammar, outline, .. } = self.analysed;
        let has_labels = |production: &Production| match production.nonterminal {
            Nonterminal::Rule(rule) => {
                outline.has_labels(grammar[rule].alternatives[production.alternative].body.index())
            }
            Nonterminal::Root(rule) => {
                outline.is_in_place(rule) && outline.has_labels(grammar.vertex_of(rule))
            }
            Nonterminal::Member(body) => outline.has_labels(body.index()),
            Nonterminal::Group(_) => false,
        };
        let Some(first) = productions.iter().find(|production| has_labels(production)) else {
            return Ok(Vec::new());
        };
        let within = Within::of(first.nonterminal, 0);
        let end = self.positions.add(Position::Own(()), within);
        let arm = |production: &Production| match production.nonterminal {
            Nonterminal::Rule(rule) => self.positions.expr(
                grammar[rule].alternatives[production.alternative].body,
                end,
                within,
            ),
            Nonterminal::Root(rule) => self.positions.rule(rule, end, within),
            Nonterminal::Member(body) | Nonterminal::Group(body) => {
                self.positions.expr(body, end, within)
            }
        };
        let arms = productions.iter().map(arm).map(|position| (&[][..], position)).collect();
        let start = self.positions.add(Position::Fork { arms, exit: None }, within);
        self.positions.finish()?;
        Ok(self.number(start))
    }

    /// The positions that `start` leads to, in the order in which they are written.
    fn number(&mut self, start: PositionId) -> Vec<LabelStep> {
        let mut order = Set::default();
        let mut pending = vec![self.past_jumps(start)];
        while let Some(position) = pending.pop() {
            let known = order.len();
            if order.add(position) as usize == known {
                pending.extend(self.successors(position).into_iter().rev());
            }
        }
        let mut pattern = Vec::new();
        for position in order.clone() {
            let successors: Vec<_> =
                self.successors(position).into_iter().map(|next| order.add(next)).collect();
            let label = self.positions.within(position).label;
            pattern.push(match self.positions[position] {
                Position::Token { token, .. } => LabelStep::Child {
                    kinds: self.store.set(vec![token.0.into()]),
                    label,
                    next: successors[0],
                },
                Position::Call { nonterminal, .. } => {
                    LabelStep::Child { kinds: self.yields(nonterminal), label, next: successors[0] }
                }
                Position::Fork { .. } => LabelStep::Fork(successors),
                Position::Own(()) => LabelStep::End,
            });
        }
        pattern
    }

    fn successors(&self, position: PositionId) -> Vec<PositionId> {
        let successors = match &self.positions[position] {
            Position::Token { next, .. } | Position::Call { next, .. } => vec![*next],
            Position::Fork { arms, exit } => arms.iter().map(|arm| arm.1).chain(*exit).collect(),
            Position::Own(()) => Vec::new(),
        };
        successors.into_iter().map(|next| self.past_jumps(next)).collect()
    }

    fn past_jumps(&self, mut position: PositionId) -> PositionId {
        while let Position::Fork { arms, exit } = &self.positions[position] {
            match (arms.as_slice(), *exit) {
                (&[], Some(next)) | (&[(_, next)], None) => position = next,
                _ => break,
            }
        }
        position
    }

    fn yields(&mut self, nonterminal: Nonterminal) -> SetId {
        if let Some(&set) = self.yields.get(&nonterminal) {
            return set;
        }
        let set = self.store.set(yields(self.analysed, nonterminal));
        self.yields.insert(nonterminal, set);
        set
    }
}

/// The kinds that the one child from a match of `nonterminal` can have. Sorted.
pub(super) fn yields(analysed: Analysed<'_>, nonterminal: Nonterminal) -> Vec<u32> {
    let grammar = analysed.grammar;
    let of_node = |kind: NodeKindId| grammar.tokens.len() as u32 + kind.0;
    let mut kinds = Vec::new();
    let mut seen = Set::default();
    let mut pending = vec![grammar.vertex_of_nonterminal(nonterminal)];
    while let Some(vertex) = pending.pop() {
        match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            _ if !seen.insert(vertex) => {}
            Some(Shape::Token(token)) => kinds.push(token.0.into()),
            Some(Shape::AnyOrder { .. }) => {
                kinds.extend(analysed.kind(Production { nonterminal, alternative: 0 }).map(of_node))
            }
            Some(_) => pending.extend(grammar.below(vertex)),
            None => {
                let rule = xebnf::image::RuleId::new(vertex - grammar.exprs.len());
                for (alternative, written) in grammar[rule].alternatives.iter().enumerate() {
                    match analysed
                        .kind(Production { nonterminal: Nonterminal::Rule(rule), alternative })
                    {
                        Some(kind) => kinds.push(of_node(kind)),
                        None => pending.push(written.body.index()),
                    }
                }
            }
        }
    }
    kinds.sort();
    kinds.dedup();
    kinds
}
