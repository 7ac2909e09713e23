//! Describes each kind of node, with the pattern by which the runtime labels its children.

use xebnf::image::{LabelStep, NodeInfo, NodeKindId, NodeRole, SetId};

use super::{Excess, Inlining, Step, StepId, Steps, Store, Within};
use crate::analysis::{Analysed, Production, Unit};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::grammar::Shape;

pub(super) fn nodes(analysed: Analysed<'_>, store: &mut Store) -> Result<Vec<NodeInfo>, Excess> {
    let Analysed { grammar, outline, .. } = analysed;
    let info =
        |name: &str, rule, role| NodeInfo { name: name.into(), rule, role, labelling: Vec::new() };
    let mut nodes: Vec<_> =
        grammar.kinds.iter().map(|kind| info(&kind.name, kind.rule, NodeRole::Visible)).collect();
    let mut makers = vec![Vec::new(); nodes.len()];
    for rule in grammar.rule_ids() {
        for (alternative, written) in grammar[rule].alternatives.iter().enumerate() {
            if let Some(kind) = written.kind {
                makers[kind.index()].push(Production { unit: Unit::Rule(rule), alternative });
            }
        }
    }
    for &(production, role) in &outline.extra_kinds {
        let rule = grammar.rule_of(production.unit);
        nodes.push(info(&grammar[rule].name, Some(rule), role));
        makers.push(vec![production]);
    }
    let mut patterns = Patterns {
        analysed,
        steps: Steps::new(analysed, Inlining::All),
        store,
        yields: Map::default(),
    };
    for (node, makers) in nodes.iter_mut().zip(makers) {
        node.labelling = patterns.pattern(&makers)?;
        if patterns.store.is_full() {
            return Err(Excess::Entries);
        }
    }
    Ok(nodes)
}

struct Patterns<'g, 's> {
    analysed: Analysed<'g>,
    /// Its own step is the end.
    steps: Steps<'g, ()>,
    store: &'s mut Store,
    yields: Map<Unit, SetId>,
}

impl Patterns<'_, '_> {
    fn pattern(&mut self, productions: &[Production]) -> Result<Vec<LabelStep>, Excess> {
        let Analysed { grammar, outline, .. } = self.analysed;
        let has_labels = |production: &Production| match production.unit {
            Unit::Rule(rule) => {
                outline.has_labels(grammar[rule].alternatives[production.alternative].body.index())
            }
            Unit::Root(rule) => {
                outline.is_in_place(rule) && outline.has_labels(grammar.vertex_of(rule))
            }
            Unit::Member(body) => outline.has_labels(body.index()),
            Unit::Group(_) => false,
        };
        let Some(first) = productions.iter().find(|production| has_labels(production)) else {
            return Ok(Vec::new());
        };
        let within = Within::of(first.unit, 0);
        let end = self.steps.add(Step::Own(()), within);
        let arm = |production: &Production| match production.unit {
            Unit::Rule(rule) => self.steps.expr(
                grammar[rule].alternatives[production.alternative].body,
                end,
                within,
            ),
            Unit::Root(rule) => self.steps.rule(rule, end, within),
            Unit::Member(body) | Unit::Group(body) => self.steps.expr(body, end, within),
        };
        let arms = productions.iter().map(arm).map(|step| (&[][..], step)).collect();
        let start = self.steps.add(Step::Fork { arms, exit: None }, within);
        self.steps.finish()?;
        Ok(self.number(start))
    }

    /// The steps that `start` leads to, in the order in which they are written.
    fn number(&mut self, start: StepId) -> Vec<LabelStep> {
        let mut order = Set::default();
        let mut pending = vec![self.past_jumps(start)];
        while let Some(step) = pending.pop() {
            let known = order.len();
            if order.add(step) as usize == known {
                pending.extend(self.successors(step).into_iter().rev());
            }
        }
        let mut pattern = Vec::new();
        for step in order.clone() {
            let successors: Vec<_> =
                self.successors(step).into_iter().map(|next| order.add(next)).collect();
            let label = self.steps.within(step).label;
            pattern.push(match self.steps[step] {
                Step::Token { token, .. } => LabelStep::Child {
                    kinds: self.store.set(vec![token.0.into()]),
                    label,
                    next: successors[0],
                },
                Step::Call { unit, .. } => {
                    LabelStep::Child { kinds: self.yields(unit), label, next: successors[0] }
                }
                Step::Fork { .. } => LabelStep::Fork(successors),
                Step::Own(()) => LabelStep::End,
            });
        }
        pattern
    }

    fn successors(&self, step: StepId) -> Vec<StepId> {
        let successors = match &self.steps[step] {
            Step::Token { next, .. } | Step::Call { next, .. } => vec![*next],
            Step::Fork { arms, exit } => arms.iter().map(|arm| arm.1).chain(*exit).collect(),
            Step::Own(()) => Vec::new(),
        };
        successors.into_iter().map(|next| self.past_jumps(next)).collect()
    }

    fn past_jumps(&self, mut step: StepId) -> StepId {
        while let Step::Fork { arms, exit } = &self.steps[step] {
            match (arms.as_slice(), *exit) {
                (&[], Some(next)) | (&[(_, next)], None) => step = next,
                _ => break,
            }
        }
        step
    }

    /// The kinds that the one child from a match of `unit` can have.
    fn yields(&mut self, unit: Unit) -> SetId {
        if let Some(&set) = self.yields.get(&unit) {
            return set;
        }
        let (analysed, grammar) = (self.analysed, self.analysed.grammar);
        let of_node = |kind: NodeKindId| grammar.tokens.len() as u32 + kind.0;
        let mut kinds = Vec::new();
        let mut seen = Set::default();
        let mut pending = vec![grammar.vertex_of_unit(unit)];
        while let Some(vertex) = pending.pop() {
            match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
                _ if !seen.insert(vertex) => {}
                Some(Shape::Token(token)) => kinds.push(token.0.into()),
                Some(Shape::AnyOrder { .. }) => {
                    kinds.extend(analysed.kind(Production { unit, alternative: 0 }).map(of_node))
                }
                Some(_) => pending.extend(grammar.below(vertex)),
                None => {
                    let rule = xebnf::image::RuleId::new(vertex - grammar.exprs.len());
                    for (alternative, written) in grammar[rule].alternatives.iter().enumerate() {
                        match analysed.kind(Production { unit: Unit::Rule(rule), alternative }) {
                            Some(kind) => kinds.push(of_node(kind)),
                            None => pending.push(written.body.index()),
                        }
                    }
                }
            }
        }
        kinds.sort();
        kinds.dedup();
        let set = self.store.set(kinds);
        self.yields.insert(unit, set);
        set
    }
}
