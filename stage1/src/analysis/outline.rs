//! Decides which rules are written in place, and which nodes the others make.
//!
//! Labels are found by matching a node's children against its rule's body. That needs each thing
//! in the body that is not written in place to be just one child. So where labels are involved, a
//! hidden rule or an any-order group that could yield more makes a hidden node. Both engines make
//! the same nodes.

use xebnf::image::{NodeKindId, NodeRole, RuleId};

use super::Analysed;
use crate::base::collections::Map;
use crate::base::graph;
use crate::grammar::{ExprId, Grammar, Mark, Member, Shape, Vertex};

/// What an engine opens a frame for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Nonterminal {
    Rule(RuleId),
    /// Stands in for a hidden start rule, since a tree needs a root.
    Root(RuleId),
    Group(ExprId),
    /// A member of a group, by its body.
    Member(ExprId),
}

/// One alternative of a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Production {
    pub nonterminal: Nonterminal,
    pub alternative: usize,
}

#[derive(Debug)]
pub struct Outline {
    in_place: Vec<bool>,
    /// By vertex, with rules written in place: whether it has a label, whether it has a token, and
    /// whether it is always just one token or rule without a label.
    labelled: Vec<bool>,
    with_token: Vec<bool>,
    single: Vec<bool>,
    /// By vertex, how many elements it has with rules written in place.
    sizes: Vec<u32>,
    /// The kinds that follow the author's, with what makes each.
    pub extra_kinds: Vec<(Production, NodeRole)>,
    extra_ids: Map<Production, NodeKindId>,
    start_kinds: Map<RuleId, NodeKindId>,
}

impl Outline {
    pub fn of(grammar: &Grammar) -> Self {
        let count = grammar.vertex_count();
        let mut outline = Self {
            in_place: in_place(grammar),
            labelled: vec![false; count],
            with_token: vec![false; count],
            single: vec![false; count],
            sizes: vec![1; count],
            extra_kinds: Vec::new(),
            extra_ids: Map::default(),
            start_kinds: Map::default(),
        };
        let inside: Vec<_> = (0..count).map(|vertex| outline.inside(grammar, vertex)).collect();
        graph::each_component(&inside, |component| {
            outline.summarise(grammar, component[0] as usize, &inside)
        });
        for &(rule, _) in &grammar.starts {
            // After an error, a root may be needed before an alternative has been chosen.
            let mut kinds =
                grammar[rule].alternatives.iter().filter_map(|alternative| alternative.kind);
            let own = kinds
                .find(|&kind| !grammar[rule].hidden && grammar[kind].name == grammar[rule].name);
            let kind = own.unwrap_or_else(|| {
                outline.add_kind(grammar, Nonterminal::Root(rule), 0, NodeRole::Root)
            });
            outline.start_kinds.insert(rule, kind);
        }
        outline.add_hidden_kinds(grammar, &inside);
        outline
    }

    /// The vertices below `vertex` that are part of the same nonterminal.
    fn inside(&self, grammar: &Grammar, vertex: Vertex) -> Vec<u32> {
        match grammar.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(&Shape::Rule(rule)) if !self.is_in_place(rule) => Vec::new(),
            Some(Shape::AnyOrder { .. }) => Vec::new(),
            _ => grammar.below(vertex).into_iter().map(|part| part as u32).collect(),
        }
    }

    fn summarise(&mut self, grammar: &Grammar, vertex: Vertex, inside: &[Vec<u32>]) {
        let shape = grammar.exprs.get(vertex).map(|expr| &expr.shape);
        let parts = || inside[vertex].iter().map(|&part| part as usize);
        self.labelled[vertex] =
            matches!(shape, Some(Shape::Label(..))) || parts().any(|part| self.labelled[part]);
        self.with_token[vertex] =
            matches!(shape, Some(Shape::Token(_))) || parts().any(|part| self.with_token[part]);
        self.single[vertex] =
            matches!(shape, None | Some(Shape::Token(_) | Shape::Rule(_) | Shape::Choice(_)))
                && parts().all(|part| self.single[part]);
        let copies = if let Some(&Shape::Optional { most, .. }) = shape { most } else { 1 };
        self.sizes[vertex] = parts()
            .map(|part| self.sizes[part].saturating_mul(copies))
            .fold(1, u32::saturating_add);
    }

    fn add_hidden_kinds(&mut self, grammar: &Grammar, inside: &[Vec<u32>]) {
        let mut nonterminals: Vec<_> = grammar
            .rule_ids()
            .filter(|&rule| !self.is_in_place(rule))
            .map(Nonterminal::Rule)
            .collect();
        nonterminals.extend(
            grammar
                .starts
                .iter()
                .filter(|start| self.is_in_place(start.0))
                .map(|start| Nonterminal::Root(start.0)),
        );
        for group in grammar.expr_ids().filter(|&expr| !grammar.members(expr).is_empty()) {
            nonterminals.push(Nonterminal::Group(group));
            nonterminals.extend(
                grammar.members(group).iter().map(|member| Nonterminal::Member(member.body)),
            );
        }
        let bodies = |nonterminal| bodies(grammar, nonterminal);

        // A vertex is `needed` if it is matched against children. Reducers have a type for a hidden
        // rule with a `->`, so that must be one child too.
        let mut pending: Vec<_> = nonterminals
            .iter()
            .flat_map(|&nonterminal| bodies(nonterminal))
            .filter(|&body| self.labelled[body])
            .collect();
        // A kind has one pattern, so its alternatives without a label are matched too.
        let alternatives = || grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let mut has_pattern = vec![false; grammar.kinds.len()];
        for one in alternatives().filter(|one| self.labelled[one.body.index()]) {
            one.kind.inspect(|kind| has_pattern[kind.index()] = true);
        }
        for one in alternatives() {
            if one.kind.is_some_and(|kind| has_pattern[kind.index()]) {
                pending.push(one.body.index());
            }
        }
        let typed = |rule: &RuleId| {
            grammar[*rule].hidden
                && grammar[*rule].alternatives.iter().any(|one| one.kind.is_some())
        };
        pending.extend(grammar.rule_ids().filter(typed).map(|rule| grammar.vertex_of(rule)));
        let mut needed = vec![false; inside.len()];
        while let Some(vertex) = pending.pop() {
            if std::mem::replace(&mut needed[vertex], true) {
                continue;
            }
            match (
                grammar.exprs.get(vertex).map(|expr| &expr.shape),
                vertex.checked_sub(grammar.exprs.len()),
            ) {
                (Some(&Shape::Rule(rule)), _) => pending.push(grammar.vertex_of(rule)),
                (_, Some(rule)) if !self.in_place[rule] => {
                    let passed_on =
                        grammar.rules[rule].alternatives.iter().filter(|one| one.kind.is_none());
                    pending.extend(
                        passed_on.map(|one| one.body.index()).filter(|&body| self.single[body]),
                    );
                }
                _ => pending.extend(inside[vertex].iter().map(|&part| part as usize)),
            }
        }

        for nonterminal in nonterminals {
            match nonterminal {
                Nonterminal::Rule(rule) => {
                    for (index, alternative) in grammar[rule].alternatives.iter().enumerate() {
                        let body = alternative.body.index();
                        let marked = self.labelled[body]
                            || needed[grammar.vertex_of(rule)] && !self.single[body];
                        if marked && alternative.kind.is_none() {
                            self.add_kind(grammar, nonterminal, index, NodeRole::Hidden);
                        }
                    }
                }
                Nonterminal::Group(expr) if needed[expr.index()] => {
                    _ = self.add_kind(grammar, nonterminal, 0, NodeRole::Hidden)
                }
                Nonterminal::Member(body) if self.labelled[body.index()] => {
                    _ = self.add_kind(grammar, nonterminal, 0, NodeRole::Hidden)
                }
                _ => {}
            }
        }
    }

    fn add_kind(
        &mut self,
        grammar: &Grammar,
        nonterminal: Nonterminal,
        alternative: usize,
        role: NodeRole,
    ) -> NodeKindId {
        let production = Production { nonterminal, alternative };
        *self.extra_ids.entry(production).or_insert_with(|| {
            self.extra_kinds.push((production, role));
            NodeKindId::new(grammar.kinds.len() + self.extra_kinds.len() - 1)
        })
    }

    /// Whether a rule acts as if its body stood in parentheses wherever it is named.
    pub fn is_in_place(&self, rule: RuleId) -> bool {
        self.in_place[rule.index()]
    }

    pub fn has_labels(&self, vertex: Vertex) -> bool {
        self.labelled[vertex]
    }

    pub fn has_token(&self, vertex: Vertex) -> bool {
        self.with_token[vertex]
    }

    pub fn size(&self, vertex: Vertex) -> u32 {
        self.sizes[vertex]
    }

    pub fn root_kind(&self, start: RuleId) -> NodeKindId {
        self.start_kinds[&start]
    }
}

/// The bodies of a nonterminal's productions. A group has none: it is made of its members.
fn bodies(grammar: &Grammar, nonterminal: Nonterminal) -> Vec<Vertex> {
    match nonterminal {
        Nonterminal::Rule(rule) => grammar.below(grammar.vertex_of(rule)),
        Nonterminal::Root(rule) => vec![grammar.vertex_of(rule)],
        Nonterminal::Group(_) => Vec::new(),
        Nonterminal::Member(body) => vec![body.index()],
    }
}

fn in_place(grammar: &Grammar) -> Vec<bool> {
    let mut hidden_uses = vec![Vec::new(); grammar.rules.len()];
    for expr in &grammar.exprs {
        if let Shape::Rule(used) = expr.shape
            && grammar[used].hidden
        {
            hidden_uses[expr.rule.index()].push(used.0);
        }
    }
    let mut in_place = vec![false; grammar.rules.len()];
    graph::each_component(&hidden_uses, |component| {
        let (id, rule) = (component[0], &grammar[RuleId(component[0])]);
        let recurs = component.len() > 1 || hidden_uses[id as usize].contains(&id);
        // Neither `->` nor `%prec` can stand in parentheses.
        let is_marked =
            rule.alternatives.iter().any(|one| one.kind.is_some() || one.precedence.is_some());
        in_place[id as usize] = rule.hidden && !rule.opaque && !recurs && !is_marked;
    });
    in_place
}

impl Grammar {
    /// The members of `expr`, if it is an any-order group.
    pub fn members(&self, expr: ExprId) -> &[Member] {
        if let Shape::AnyOrder { members, .. } = &self[expr].shape { members } else { &[] }
    }

    /// The rule that a nonterminal is written in.
    pub fn rule_of(&self, nonterminal: Nonterminal) -> RuleId {
        match nonterminal {
            Nonterminal::Rule(rule) | Nonterminal::Root(rule) => rule,
            Nonterminal::Group(expr) | Nonterminal::Member(expr) => self[expr].rule,
        }
    }

    /// The expression or the rule that a nonterminal matches.
    pub fn vertex_of_nonterminal(&self, nonterminal: Nonterminal) -> Vertex {
        match nonterminal {
            Nonterminal::Rule(rule) | Nonterminal::Root(rule) => self.vertex_of(rule),
            Nonterminal::Group(expr) | Nonterminal::Member(expr) => expr.index(),
        }
    }

    /// The nonterminal with which a parse from a start rule begins.
    pub fn start_nonterminal(&self, rule: RuleId) -> Nonterminal {
        if self[rule].hidden { Nonterminal::Root(rule) } else { Nonterminal::Rule(rule) }
    }

    /// The kind that the author gave a production.
    pub fn written_kind(&self, production: Production) -> Option<NodeKindId> {
        let Nonterminal::Rule(rule) = production.nonterminal else { return None };
        self[rule].alternatives[production.alternative].kind
    }
}

impl Analysed<'_> {
    /// The node that a production makes.
    pub fn kind(&self, production: Production) -> Option<NodeKindId> {
        self.grammar
            .written_kind(production)
            .or_else(|| self.outline.extra_ids.get(&production).copied())
    }

    /// Whether a group is incomplete without this member.
    pub fn is_required(&self, group: ExprId, index: usize) -> bool {
        let member = self.grammar.members(group)[index];
        let all = matches!(self.grammar[group].shape, Shape::AnyOrder { all: true, .. });
        all && member.mark != Mark::Star && !self.sets.nullable(member.body)
    }
}
