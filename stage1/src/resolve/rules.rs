//! Gives the reachable rules their kinds and their expressions.

use xebnf::image::{LabelId, NodeKindId, RuleId};

use super::{Definition, Meaning, Resolver};
use crate::ast::{self, Repeat, Symbol, Syntax, Word};
use crate::base::collections::Map;
use crate::base::limits::MAX_ELEMENTS;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{description, names};
use crate::grammar::{Alternative, Expr, ExprId, Mark, Member, NodeKind, Shape};

/// What lowering the rules adds to, one rule after the other.
struct Lowering<'r, 'd> {
    resolver: &'r mut Resolver<'d>,
    labels: Map<&'d str, LabelId>,
    rule: RuleId,
}

impl Resolver<'_> {
    /// Checks that a kind belongs to one rule and has a name of its own.
    pub(super) fn name_kinds(&mut self) {
        let mut owners = Map::default();
        for rule in &self.definitions {
            let own = &*rule.written.name.text;
            for kind in
                rule.written.alternatives.iter().filter_map(|alternative| alternative.kind.as_ref())
            {
                let clash = match self.names.meanings.get(&*kind.text) {
                    _ if kind.text == own => None,
                    Some(&(Meaning::Rule(_), span)) => Some(("a rule", span)),
                    Some(&(Meaning::Token(_), span)) => Some(("a token", span)),
                    None => {
                        let (owner, span) = *owners.entry(&*kind.text).or_insert((own, kind.span));
                        (owner != own).then_some(("a kind of another rule", span))
                    }
                };
                if let Some((what, other)) = clash {
                    self.faults.push(names::duplicate_kind(&kind.text, what, kind.span, other));
                }
            }
        }
    }

    pub(super) fn size_fits(&mut self) -> bool {
        let mut total = 0_u64;
        for rule in self.definitions.iter().filter(|rule| rule.id.is_some()) {
            for alternative in &rule.written.alternatives {
                total = total.saturating_add(size(&alternative.body));
                if total > MAX_ELEMENTS {
                    self.faults.push(description::too_large(MAX_ELEMENTS, alternative.span));
                    return false;
                }
            }
        }
        true
    }

    pub(super) fn lower_rules(&mut self) {
        let error = NodeKind { name: "ERROR".to_owned(), rule: None, span: Span::default() };
        self.grammar.kinds.push(error);
        let kept =
            self.definitions.iter().enumerate().filter_map(|(index, rule)| Some((rule.id?, index)));
        let kept: Vec<_> = kept.collect();
        let mut lowering = Lowering { resolver: self, labels: Map::default(), rule: RuleId(0) };
        for (rule, definition) in kept {
            lowering.rule = rule;
            lowering.alternatives(definition);
        }
    }
}

/// The elements that `body` has once its counts are written out. A sequence or a choice of several
/// parts is not an element itself.
fn size(expr: &ast::Expr) -> u64 {
    let inside = expr.parts().iter().map(size).fold(0, u64::saturating_add);
    match expr.syntax {
        Syntax::Sequence(_) | Syntax::Choice(_) if expr.parts().len() > 1 => inside,
        Syntax::Count { least, most, .. } => {
            inside.saturating_mul(most.unwrap_or(least.max(1))).saturating_add(1)
        }
        _ => inside.saturating_add(1),
    }
}

impl<'d> Lowering<'_, 'd> {
    fn alternatives(&mut self, definition: usize) {
        let Definition { written, ref left_out, ref ranks, .. } =
            self.resolver.definitions[definition];
        let kept = written
            .alternatives
            .iter()
            .enumerate()
            .filter(|(index, _)| left_out.binary_search(index).is_err());
        let kept: Vec<_> =
            kept.map(|(index, it)| (ranks.get(index).copied().unwrap_or(u32::MAX), it)).collect();
        let mut kinds = Map::default();
        let is_made = !self.resolver.grammar[self.rule].hidden
            && written.alternatives.iter().any(|it| it.kind.is_none());
        let own = is_made.then(|| self.kind(&written.name, &mut kinds));
        let alternatives =
            kept.into_iter().map(|(rank, ast::Alternative { body, precedence, kind, .. })| {
                let levels = &self.resolver.precedences;
                let level =
                    |symbol| levels.get(&self.resolver.subject(symbol)).map(|&(level, _)| level);
                Alternative {
                    precedence: precedence.as_ref().map(level),
                    rank,
                    kind: kind.as_ref().map(|kind| self.kind(kind, &mut kinds)).or(own),
                    body: self.body(body),
                }
            });
        let alternatives = alternatives.collect();
        self.resolver.grammar.rules[self.rule.index()].alternatives = alternatives;
    }

    fn kind(&mut self, name: &'d Word, known: &mut Map<&'d str, NodeKindId>) -> NodeKindId {
        *known.entry(&*name.text).or_insert_with(|| {
            let kinds = &mut self.resolver.grammar.kinds;
            let rule = Some(self.rule);
            kinds.push(NodeKind { name: name.text.clone(), rule, span: name.span });
            NodeKindId::new(kinds.len() - 1)
        })
    }

    fn add(&mut self, shape: Shape, span: Span) -> ExprId {
        let exprs = &mut self.resolver.grammar.exprs;
        exprs.push(Expr { shape, rule: self.rule, span });
        ExprId::new(exprs.len() - 1)
    }

    fn body(&mut self, expr: &'d ast::Expr) -> ExprId {
        let shape = match &expr.syntax {
            Syntax::Symbol(symbol) => self.symbol(symbol),
            Syntax::Sequence(parts) | Syntax::Choice(parts) if parts.len() == 1 => {
                return self.body(&parts[0]);
            }
            Syntax::Sequence(parts) => {
                Shape::Sequence(parts.iter().map(|part| self.body(part)).collect())
            }
            Syntax::Choice(arms) => Shape::Choice(arms.iter().map(|arm| self.body(arm)).collect()),
            Syntax::Label(name, inner) => return self.labelled(name, inner, expr.span),
            Syntax::Count { body, least, most } => {
                return self.count(body, *least, *most, expr.span);
            }
            Syntax::List { parts, may_be_empty, trailing } => {
                return self.list(parts, [*may_be_empty, *trailing], None, expr.span);
            }
            Syntax::Repeat(Repeat::Optional, body) => {
                Shape::Optional { body: self.body(body), most: 1 }
            }
            Syntax::Repeat(Repeat::OneOrMore, body)
            | Syntax::Recur { body, may_be_absent: false } => {
                Shape::Loop { body: self.body(body), optional: false }
            }
            Syntax::Repeat(Repeat::ZeroOrMore, body)
            | Syntax::Recur { body, may_be_absent: true } => {
                Shape::Loop { body: self.body(body), optional: true }
            }
            Syntax::AnyOrder { all, members } => Shape::AnyOrder {
                all: *all,
                members: members.iter().map(|member| self.member(member)).collect(),
            },
        };
        self.add(shape, expr.span)
    }

    fn symbol(&self, symbol: &Symbol) -> Shape {
        let shape = self.resolver.meaning(symbol).and_then(|meaning| match meaning {
            Meaning::Token(token) => Some(Shape::Token(token)),
            Meaning::Rule(rule) => self.resolver.definitions[rule].id.map(Shape::Rule),
        });
        shape.expect("what a reachable rule names has been kept")
    }

    /// A label on a list goes to its items, and leaves the separators alone.
    fn labelled(&mut self, name: &'d Word, inner: &'d ast::Expr, span: Span) -> ExprId {
        if let Syntax::List { parts, may_be_empty, trailing } = &inner.syntax {
            return self.list(parts, [*may_be_empty, *trailing], Some(name), inner.span);
        }
        let inner = self.body(inner);
        self.label(name, inner, span)
    }

    fn label(&mut self, name: &'d Word, inner: ExprId, span: Span) -> ExprId {
        let labels = &mut self.resolver.grammar.labels;
        let label = *self.labels.entry(&*name.text).or_insert_with(|| {
            labels.push(name.text.clone());
            LabelId::new(labels.len() - 1)
        });
        self.add(Shape::Label(label, inner), span)
    }

    fn list(
        &mut self,
        [item, separator]: &'d [ast::Expr; 2],
        [may_be_empty, trailing]: [bool; 2],
        label: Option<&'d Word>,
        span: Span,
    ) -> ExprId {
        let item = match label {
            Some(name) => self.labelled(name, item, item.span),
            None => self.body(item),
        };
        let separator = self.body(separator);
        let some = self.add(Shape::List { item, separator, trailing }, span);
        if may_be_empty { self.add(Shape::Optional { body: some, most: 1 }, span) } else { some }
    }

    fn member(&mut self, member: &'d ast::Expr) -> Member {
        match &member.syntax {
            Syntax::Label(name, inner) if !inner.is_list() => {
                let Member { body, mark } = self.member(inner);
                Member { body: self.label(name, body, member.span), mark }
            }
            Syntax::Recur { body, may_be_absent } => Member {
                body: self.body(body),
                mark: if *may_be_absent { Mark::Star } else { Mark::Plus },
            },
            _ => Member { body: self.body(member), mark: Mark::Once },
        }
    }

    fn count(&mut self, inner: &'d ast::Expr, least: u64, most: Option<u64>, span: Span) -> ExprId {
        if most == Some(0) {
            return self.add(Shape::Sequence(Vec::new()), span);
        }
        let body = self.body(inner);
        let mut elements = vec![body; least as usize];
        let rest = match most {
            None => Some(Shape::Loop { body, optional: elements.pop().is_none() }),
            Some(most) => {
                (most > least).then(|| Shape::Optional { body, most: (most - least) as u32 })
            }
        };
        elements.extend(rest.map(|rest| self.add(rest, span)));
        match elements[..] {
            [only] => only,
            _ => self.add(Shape::Sequence(elements), span),
        }
    }
}
