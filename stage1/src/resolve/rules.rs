//! Gives the reachable rules their kinds and their expressions.

use xebnf::image::{LabelId, NodeKindId, RuleId};

use super::{Definition, Meaning, Resolver, form, text};
use crate::description::Term;
use crate::diagnostic::catalogue::{description, names};
use crate::grammar::{Alternative, Expr, ExprId, MAX_ELEMENTS, Mark, Member, NodeKind, Shape};
use crate::map::Map;
use crate::source::Span;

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
            let own = text(rule.name);
            let alternatives = form::alternatives(rule.body).iter();
            for kind in alternatives.filter_map(|alternative| form::marked(alternative).kind) {
                let clash = match self.names.meanings.get(text(kind)) {
                    _ if text(kind) == own => None,
                    Some(&(Meaning::Rule(_), span)) => Some(("a rule", span)),
                    Some(&(Meaning::Token(_), span)) => Some(("a token", span)),
                    None => {
                        let (owner, span) = *owners.or_insert(text(kind), (own, kind.span));
                        (owner != own).then_some(("a kind of another rule", span))
                    }
                };
                if let Some((what, other)) = clash {
                    self.faults.push(names::duplicate_kind(text(kind), what, kind.span, other));
                }
            }
        }
    }

    pub(super) fn size_fits(&mut self) -> bool {
        let mut total = 0_u64;
        for rule in self.definitions.iter().filter(|rule| rule.id.is_some()) {
            for alternative in form::alternatives(rule.body) {
                total = total.saturating_add(size(form::marked(alternative).body));
                if total > MAX_ELEMENTS {
                    self.faults.push(description::too_large(MAX_ELEMENTS, alternative.span));
                    return false;
                }
            }
        }
        true
    }

    pub(super) fn lower_rules(&mut self) {
        let error = NodeKind { name: "ERROR".to_owned(), rule: None };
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
fn size(body: &Term) -> u64 {
    let sum = |parts: &[Term]| parts.iter().map(size).fold(0, u64::saturating_add);
    let inside = match (body.head(), body.items()) {
        (Some("Id" | "Lit"), _) => 0,
        (Some("Seq" | "Alt" | "XOr"), parts @ [_, _, ..]) => return sum(parts),
        (Some("Label"), [_, inner]) => size(inner),
        (Some("Count"), [inner, bounds @ ..]) => {
            let (least, most) = form::bounds(bounds).unwrap_or_default();
            size(inner).saturating_mul(most.unwrap_or(least.max(1)))
        }
        (_, parts) => sum(parts),
    };
    inside.saturating_add(1)
}

fn is_list(body: &Term) -> bool {
    matches!(body.head(), Some("SomeSep" | "ManySep" | "SomeSepEnd" | "ManySepEnd"))
}

impl<'d> Lowering<'_, 'd> {
    fn alternatives(&mut self, definition: usize) {
        let Definition { name, body, ref left_out, ref ranks, .. } =
            self.resolver.definitions[definition];
        let ranked = form::alternatives(body).iter().enumerate();
        let kept = ranked.filter(|(index, _)| left_out.binary_search(index).is_err());
        let kept: Vec<_> =
            kept.map(|(index, it)| (ranks.get(index).copied().unwrap_or(u32::MAX), it)).collect();
        let mut kinds = Map::default();
        let is_unmarked = |alternative| form::marked(alternative).kind.is_none();
        let is_made = !self.resolver.grammar[self.rule].hidden
            && form::alternatives(body).iter().any(is_unmarked);
        let own = is_made.then(|| self.kind(name, &mut kinds));
        let alternatives = kept.into_iter().map(|(rank, alternative)| {
            let form::Marked { body, precedence, kind } = form::marked(alternative);
            let levels = &self.resolver.precedences;
            let level =
                |symbol| levels.get(&self.resolver.subject(symbol)).map(|&(level, _)| level);
            Alternative {
                precedence: precedence.map(level),
                rank,
                kind: kind.map(|kind| self.kind(kind, &mut kinds)).or(own),
                body: self.body(body),
            }
        });
        let alternatives = alternatives.collect();
        self.resolver.grammar.rules[self.rule.index()].alternatives = alternatives;
    }

    fn kind(&mut self, name: &'d Term, known: &mut Map<&'d str, NodeKindId>) -> NodeKindId {
        *known.or_insert_with(text(name), || {
            let kinds = &mut self.resolver.grammar.kinds;
            let rule = Some(self.rule);
            kinds.push(NodeKind { name: text(name).to_owned(), rule });
            NodeKindId::new(kinds.len() - 1)
        })
    }

    fn add(&mut self, shape: Shape, span: Span) -> ExprId {
        let exprs = &mut self.resolver.grammar.exprs;
        exprs.push(Expr { shape, rule: self.rule, span });
        ExprId::new(exprs.len() - 1)
    }

    fn body(&mut self, body: &'d Term) -> ExprId {
        let shape = match (body.head().unwrap_or_default(), body.items()) {
            ("Id" | "Lit", _) => self.symbol(body),
            ("Seq" | "Alt" | "XOr", [only]) => return self.body(only),
            ("Label", [name, inner]) => return self.labelled(name, inner, body.span),
            ("Count", [inner, bounds @ ..]) => return self.count(inner, bounds, body.span),
            _ if is_list(body) => return self.list(body, None),
            ("Opt", [inner]) => Shape::Optional { body: self.body(inner), most: 1 },
            (head @ ("Some" | "Many"), [inner]) => {
                Shape::Loop { body: self.body(inner), optional: head == "Many" }
            }
            (head @ ("And" | "Or"), members) => Shape::AnyOrder {
                all: head == "And",
                members: members.iter().map(|member| self.member(member)).collect(),
            },
            (head, parts) => {
                let parts = parts.iter().map(|part| self.body(part)).collect();
                if head == "Seq" { Shape::Sequence(parts) } else { Shape::Choice(parts) }
            }
        };
        self.add(shape, body.span)
    }

    fn symbol(&self, symbol: &Term) -> Shape {
        let shape = self.resolver.meaning(symbol).and_then(|meaning| match meaning {
            Meaning::Token(token) => Some(Shape::Token(token)),
            Meaning::Rule(rule) => self.resolver.definitions[rule].id.map(Shape::Rule),
        });
        shape.expect("what a reachable rule names has been kept")
    }

    /// A label on a list goes to its items, and leaves the separators alone.
    fn labelled(&mut self, name: &'d Term, inner: &'d Term, span: Span) -> ExprId {
        if is_list(inner) {
            return self.list(inner, Some(name));
        }
        let inner = self.body(inner);
        self.label(name, inner, span)
    }

    fn label(&mut self, name: &'d Term, inner: ExprId, span: Span) -> ExprId {
        let labels = &mut self.resolver.grammar.labels;
        let label = *self.labels.or_insert_with(text(name), || {
            labels.push(text(name).to_owned());
            LabelId::new(labels.len() - 1)
        });
        self.add(Shape::Label(label, inner), span)
    }

    fn list(&mut self, list: &'d Term, label: Option<&'d Term>) -> ExprId {
        let (head, item) = (list.head().unwrap_or_default(), &list.items()[0]);
        let item = match label {
            Some(name) => self.labelled(name, item, item.span),
            None => self.body(item),
        };
        let separator = self.body(&list.items()[1]);
        let some =
            self.add(Shape::List { item, separator, trailing: head.ends_with("End") }, list.span);
        match head.starts_with("Many") {
            true => self.add(Shape::Optional { body: some, most: 1 }, list.span),
            false => some,
        }
    }

    fn member(&mut self, member: &'d Term) -> Member {
        match (member.head(), member.items()) {
            (Some("Label"), [name, inner]) if !is_list(inner) => {
                let Member { body, mark } = self.member(inner);
                Member { body: self.label(name, body, member.span), mark }
            }
            (Some("SomeRecur"), [body]) => Member { body: self.body(body), mark: Mark::Plus },
            (Some("ManyRecur"), [body]) => Member { body: self.body(body), mark: Mark::Star },
            _ => Member { body: self.body(member), mark: Mark::Once },
        }
    }

    fn count(&mut self, inner: &'d Term, bounds: &[Term], span: Span) -> ExprId {
        let (least, most) = form::bounds(bounds).unwrap_or_default();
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
