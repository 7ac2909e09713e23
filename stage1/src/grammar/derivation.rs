//! A grammar as one graph of expressions and rules, for the passes that ask what derives what.

use xebnf::image::RuleId;

use super::{Alternative, ExprId, Grammar, Mark, Shape};

/// An expression or a rule. The rules are numbered after the last expression.
pub type Vertex = usize;

/// What must be matched for a vertex to be matched.
#[derive(Debug)]
pub enum Needs {
    Token,
    All(Vec<Vertex>),
    Any(Vec<Vertex>),
}

impl Grammar {
    pub fn vertex_count(&self) -> usize {
        self.exprs.len() + self.rules.len()
    }

    pub fn vertex_of(&self, rule: RuleId) -> Vertex {
        self.exprs.len() + rule.index()
    }

    /// The rule that `vertex` is, if it is not an expression.
    pub fn rule_at(&self, vertex: Vertex) -> Option<RuleId> {
        vertex.checked_sub(self.exprs.len()).map(RuleId::new)
    }

    /// The rule that `vertex` is, or is written in.
    pub fn owner(&self, vertex: Vertex) -> RuleId {
        self.rule_at(vertex).unwrap_or_else(|| self.exprs[vertex].rule)
    }

    /// The vertices directly below `vertex`: parts, the rule named, or alternatives.
    pub fn below(&self, vertex: Vertex) -> Vec<Vertex> {
        match self.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(Shape::Rule(rule)) => vec![self.vertex_of(*rule)],
            Some(shape) => shape.parts().into_iter().map(ExprId::index).collect(),
            None => {
                let rule = &self.rules[vertex - self.exprs.len()];
                rule.alternatives.iter().map(|alternative| alternative.body.index()).collect()
            }
        }
    }

    pub fn needs(&self, vertex: Vertex) -> Needs {
        match self.exprs.get(vertex).map(|expr| &expr.shape) {
            Some(Shape::Token(_)) => Needs::Token,
            Some(Shape::Optional { .. } | Shape::Loop { optional: true, .. }) => {
                Needs::All(Vec::new())
            }
            Some(Shape::List { item, .. }) => Needs::All(vec![item.index()]),
            Some(Shape::AnyOrder { all: true, members }) => {
                let required = members.iter().filter(|member| member.mark != Mark::Star);
                Needs::All(required.map(|member| member.body.index()).collect())
            }
            None | Some(Shape::Choice(_) | Shape::AnyOrder { .. }) => {
                Needs::Any(self.below(vertex))
            }
            Some(_) => Needs::All(self.below(vertex)),
        }
    }

    /// For each vertex, those that need it, and how many of its own needs it waits for.
    pub fn dependencies(&self) -> (Vec<Vec<u32>>, Vec<u32>) {
        let mut users = vec![Vec::new(); self.vertex_count()];
        let mut waiting = Vec::with_capacity(users.len());
        for vertex in 0..users.len() {
            let (count, parts) = match self.needs(vertex) {
                Needs::Token => (1, Vec::new()),
                Needs::All(parts) => (parts.len(), parts),
                Needs::Any(parts) => (1, parts),
            };
            waiting.push(count as u32);
            for part in parts {
                users[part].push(vertex as u32);
            }
        }
        (users, waiting)
    }

    /// `expr` without the labels around it.
    pub fn unlabelled(&self, mut expr: ExprId) -> ExprId {
        while let Shape::Label(_, body) = self[expr].shape {
            expr = body;
        }
        expr
    }

    /// If `alternative` is directly left-recursive, the elements after its first.
    pub fn left_recursive_tail(
        &self,
        rule: RuleId,
        alternative: &Alternative,
    ) -> Option<&[ExprId]> {
        let Shape::Sequence(elements) = &self[self.unlabelled(alternative.body)].shape else {
            return None;
        };
        let (&head, tail) = elements.split_first()?;
        matches!(self[self.unlabelled(head)].shape, Shape::Rule(named) if named == rule)
            .then_some(tail)
    }
}
