//! The children of a kind, from the rules that make it.
//!
//! Guards and precedence are not looked at, and an any-order group is taken for a loop of its members.

use xebnf::Kind;
use xebnf::image::{Image, NodeKindId, RuleId};
use xebnf_compiler::internals::grammar::{ExprId, Grammar, Shape};

use super::{Child, Children, Gap};

/// A count above this is taken for a loop.
const MOST_ROUNDS: u32 = 8;

/// Whether `image` numbers its kinds and labels as `grammar` does.
pub(crate) fn is_of(grammar: &Grammar, image: &Image) -> bool {
    let nodes = image.nodes.iter().map(|node| &node.name).take(grammar.kinds.len());
    grammar.tokens.iter().map(|token| &token.info).eq(&image.tokens)
        && grammar.kinds.iter().map(|kind| &kind.name).eq(nodes)
        && grammar.rules.len() == image.rules.len()
        && grammar.labels == image.labels
}

pub(crate) fn of(grammar: &Grammar, image: &Image, kind: NodeKindId) -> Children {
    let mut builder = Builder { grammar, children: Children::new(), pending: Vec::new() };
    let alternatives = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
    let makers = alternatives.filter(|alternative| alternative.kind == Some(kind));
    builder.pending.extend(makers.map(|maker| (maker.body, Gap::WHOLE)));
    // The root that stands in for a hidden start rule is no kind of the author's.
    if let Some(start) = image.nodes[kind.index()].rule.filter(|_| builder.pending.is_empty()) {
        builder.rule(start, Gap::WHOLE);
    }
    while let Some((expr, gap)) = builder.pending.pop() {
        builder.expr(expr, gap);
    }
    builder.children.with_strays()
}

struct Builder<'g> {
    grammar: &'g Grammar,
    children: Children,
    pending: Vec<(ExprId, Gap)>,
}

impl Builder<'_> {
    fn expr(&mut self, expr: ExprId, gap: Gap) {
        match &self.grammar[expr].shape {
            Shape::Token(token) => self.child(token.0.into(), gap),
            Shape::Rule(rule) => self.rule(*rule, gap),
            Shape::Guard(_) => self.skip(gap),
            Shape::Label(label, body) => {
                self.pending.push((*body, Gap { label: Some(*label), ..gap }))
            }
            Shape::Choice(arms) => self.pending.extend(arms.iter().map(|&arm| (arm, gap))),
            Shape::Sequence(parts) => {
                let rest = parts.iter().fold(gap, |rest, &part| self.then(part, rest));
                self.skip(rest);
            }
            &Shape::Optional { body, most: most @ ..=MOST_ROUNDS } => {
                let rest = (0..most).fold(gap, |rest, _| {
                    self.skip(rest);
                    self.then(body, rest)
                });
                self.skip(rest);
            }
            &Shape::Optional { body, .. } | &Shape::Loop { body, optional: true } => {
                self.repeat(&[body], None, gap);
                self.skip(gap);
            }
            &Shape::Loop { body, .. } => _ = self.repeat(&[body], None, gap),
            &Shape::List { item, separator, trailing } => {
                let round = self.repeat(&[item], Some(separator), gap);
                if trailing {
                    self.pending.push((separator, Gap { from: round.to, ..gap }));
                }
            }
            Shape::AnyOrder { members, .. } => {
                self.repeat(&Vec::from_iter(members.iter().map(|member| member.body)), None, gap);
                self.skip(gap);
            }
        }
    }

    fn rule(&mut self, rule: RuleId, gap: Gap) {
        let (grammar, mut copy) = (self.grammar, None);
        for alternative in &grammar[rule].alternatives {
            if let Some(kind) = alternative.kind {
                self.child(grammar.tokens.len() as u32 + kind.0, gap);
            } else {
                let copy = *copy.get_or_insert_with(|| self.children.call(rule.index(), gap));
                self.pending.extend(copy.map(|copy| (alternative.body, copy)));
            }
        }
    }

    /// One or more rounds, each of one of `arms`. It gives the gap of a round.
    fn repeat(&mut self, arms: &[ExprId], separator: Option<ExprId>, gap: Gap) -> Gap {
        let round = Gap { from: self.children.state(), to: self.children.state(), ..gap };
        self.pending.extend(arms.iter().map(|&arm| (arm, round)));
        self.skip(Gap { to: round.from, ..gap });
        self.skip(Gap { from: round.to, ..gap });
        let back = Gap { from: round.to, to: round.from, ..gap };
        match separator {
            Some(separator) => self.pending.push((separator, back)),
            None => self.skip(back),
        }
        round
    }

    /// Fills the start of `gap` with `expr`, and gives the rest.
    fn then(&mut self, expr: ExprId, gap: Gap) -> Gap {
        let middle = self.children.state();
        self.pending.push((expr, Gap { to: middle, ..gap }));
        Gap { from: middle, ..gap }
    }

    fn child(&mut self, kind: u32, gap: Gap) {
        self.children.join(gap.from, Child::One(Kind::from_raw(kind), gap.label), gap.to);
    }

    fn skip(&mut self, gap: Gap) {
        self.children.join(gap.from, Child::None, gap.to);
    }
}
