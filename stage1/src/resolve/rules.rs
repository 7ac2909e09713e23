//! Gives the reachable rules their kinds and their expressions.

use xebnf::image::{LabelId, NodeKindId, RuleId, TokenId, TokenRole};

use super::{Definition, Meaning, Resolver};
use crate::ast::{self, Repeat, Symbol, Syntax, Word};
use crate::base::collections::Map;
use crate::base::limits::MAX_ELEMENTS;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{description, names};
use crate::grammar::{Alternative, Expr, ExprId, Grammar, Guard, Mark, Member, NodeKind, Shape};

/// What lowering the rules adds to, one rule after the other.
struct Lowering<'r, 'd> {
    resolver: &'r mut Resolver<'d>,
    labels: Map<&'d str, LabelId>,
    kinds: Map<&'d str, NodeKindId>,
    rule: RuleId,
}

impl Resolver<'_> {
    /// Checks that no kind has the name of a token, or of a rule other than its own.
    pub(super) fn name_kinds(&mut self) {
        for rule in self
            .definitions
            .iter()
            .map(|rule| rule.written)
            .filter(|rule| rule.name.span.instance == 0)
        {
            for kind in rule.alternatives.iter().filter_map(|alternative| alternative.kind.as_ref())
            {
                let (what, other) = match self
                    .names
                    .meanings
                    .get(&*kind.text)
                    .filter(|_| kind.text != rule.name.text)
                {
                    Some(&(Meaning::Rule(_), span)) => ("a rule", span),
                    Some(&(Meaning::Token(_), span)) => ("a token", span),
                    None => continue,
                };
                self.faults.push(names::duplicate_kind(&kind.text, what, kind.span, other));
            }
        }
    }

    pub(super) fn size_fits(&mut self) -> bool {
        let mut total = 0_u64;
        for rule in self.definitions.iter().filter(|rule| rule.id.is_some()) {
            for alternative in &rule.written.alternatives {
                total =
                    total.saturating_add(size(&alternative.body, self.grammar.tokens.len() as u64));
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
        let mut lowering = Lowering {
            resolver: self,
            labels: Map::default(),
            kinds: Map::default(),
            rule: RuleId(0),
        };
        for (rule, definition) in kept {
            lowering.rule = rule;
            lowering.alternatives(definition);
        }
    }
}

/// The elements that `body` has once its counts are written out. A sequence or a choice of several
/// parts is not an element itself.
fn size(expr: &ast::Expr, tokens: u64) -> u64 {
    let inside = expr.parts().iter().map(|part| size(part, tokens)).fold(0, u64::saturating_add);
    match expr.syntax {
        Syntax::Sequence(_) | Syntax::Choice(_) if expr.parts().len() > 1 => inside,
        Syntax::Count { least, most, .. } => {
            inside.saturating_mul(most.unwrap_or(least.max(1))).saturating_add(1)
        }
        Syntax::AnyToken => tokens,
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
        let is_made = !self.resolver.grammar[self.rule].hidden
            && written.alternatives.iter().any(|it| it.kind.is_none());
        let own =
            is_made.then(|| self.kind(self.resolver.written_name(written), written.name.span));
        let alternatives =
            kept.into_iter().map(|(rank, ast::Alternative { body, precedence, kind, .. })| {
                let levels = &self.resolver.precedences;
                let level =
                    |symbol| levels.get(&self.resolver.subject(symbol)).map(|&(level, _)| level);
                Alternative {
                    precedence: precedence.as_ref().map(level),
                    rank,
                    kind: kind.as_ref().map(|kind| self.kind(&kind.text, kind.span)).or(own),
                    body: self.body(body),
                }
            });
        let alternatives = alternatives.collect();
        self.resolver.grammar.rules[self.rule.index()].alternatives = alternatives;
    }

    fn kind(&mut self, name: &'d str, span: Span) -> NodeKindId {
        *self.kinds.entry(name).or_insert_with(|| {
            let kinds = &mut self.resolver.grammar.kinds;
            let rule = Some(self.rule);
            kinds.push(NodeKind { name: name.into(), rule, span });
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
            Syntax::Symbol(symbol) if self.resolver.is_end(symbol) => Shape::Guard(Guard::End),
            Syntax::Symbol(symbol) => self.symbol(symbol),
            Syntax::Instance { .. } => unreachable!("instances have been replaced by their names"),
            Syntax::AnyToken => self.any_token(expr.span),
            Syntax::Guard(guard) => Shape::Guard(self.guard(guard)),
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

    fn guard(&self, guard: &Guard<Symbol>) -> Guard<TokenId> {
        let token = |symbol: &Symbol| match self.resolver.meaning(symbol) {
            Some(Meaning::Token(token)) => Some(token),
            _ => self.resolver.is_end(symbol).then_some(TokenId::EOF),
        };
        match guard {
            Guard::Adjacent => Guard::Adjacent,
            Guard::SameLine => Guard::SameLine,
            Guard::Not(symbols) => Guard::Not(symbols.iter().filter_map(token).collect()),
            Guard::End => Guard::End,
        }
    }

    /// A choice of all the tokens that come whether or not the parser wants them.
    fn any_token(&mut self, span: Span) -> Shape {
        let Grammar { tokens, insertions, .. } = &self.resolver.grammar;
        let comes = |&token: &TokenId| {
            matches!(
                tokens[token.index()].info.role,
                TokenRole::Scanned | TokenRole::Extern | TokenRole::Layout
            ) && !insertions
                .iter()
                .any(|insertion| insertion.token == token && !insertion.ends_line)
        };
        let all: Vec<_> = (0..tokens.len()).map(TokenId::new).filter(comes).collect();
        Shape::Choice(all.into_iter().map(|token| self.add(Shape::Token(token), span)).collect())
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
        let rest = rest.map(|rest| self.add(rest, span));
        self.resolver.grammar.counts.extend(rest.filter(|_| most.is_some()));
        elements.extend(rest);
        match elements[..] {
            [only] => only,
            _ => self.add(Shape::Sequence(elements), span),
        }
    }
}
