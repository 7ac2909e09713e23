//! The expressions that Coco/R, ISO and W3C share, before it is known which of them make tokens.
//!
//! The three grammars give their operators the same kinds, so one walk serves all of them. It
//! keeps to the limit on nesting, so passes may recurse along an expression.

use std::collections::HashMap;

use xebnf::Node;

use super::characters::{self, Set};
use super::{Read, Reader, id, lit, parts};
use crate::ast::Term;
use crate::base::limits::MAX_NESTING;
use crate::base::source::Span;
use crate::diagnostic::catalogue::{foreign as catalogue, reading};

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub shape: Shape,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// In our spelling.
    Name(String),
    /// Never empty.
    Text(String),
    Chars(Set),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// With its head in a description: `Opt`, `Some` or `Many`.
    Repeat(&'static str, Box<Expr>),
    /// Around a repeat that stops rather than goes on. Around anything else, the first match wins.
    Lazy(Box<Expr>),
    /// The end of the text, inside a token.
    End,
    /// No white space may stand here.
    Adjacent,
    /// With what a regex has in its braces. In a rule that is one number.
    Count(String, Box<Expr>),
    /// The first without the others.
    Except(Vec<Expr>),
    /// The first, where the second follows.
    Before(Box<[Expr; 2]>),
}

impl Shape {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
}

/// What a notation reads in its own way.
pub(super) trait Dialect {
    /// The code points of one of the tokens of a `text`.
    fn literal(&self, reader: &Reader<'_>, token: Node<'_>) -> Read<Vec<u32>>;

    /// The meaning of a node that is no operator and no `text`.
    fn leaf(&mut self, reader: &mut Reader<'_>, node: Node<'_>) -> Read<Shape>;
}

impl Expr {
    /// A sequence or a choice of one is its element.
    pub fn joined(shape: fn(Vec<Self>) -> Shape, mut parts: Vec<Self>, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { shape: shape(parts), span } }
    }

    pub fn is_empty(&self) -> bool {
        matches!(&self.shape, Shape::Sequence(parts) if parts.is_empty())
    }

    /// The arms of a choice, or else the expression alone.
    pub fn into_arms(self) -> Vec<Self> {
        match self.shape {
            Shape::Choice(arms) => arms,
            _ => vec![self],
        }
    }

    pub fn parts(&self) -> &[Self] {
        match &self.shape {
            Shape::Name(_) | Shape::Text(_) | Shape::Chars(_) | Shape::End | Shape::Adjacent => &[],
            Shape::Sequence(parts) | Shape::Choice(parts) | Shape::Except(parts) => parts,
            Shape::Repeat(_, body) | Shape::Lazy(body) | Shape::Count(_, body) => {
                std::slice::from_ref(body)
            }
            Shape::Before(pair) => &pair[..],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match &mut self.shape {
            Shape::Name(_) | Shape::Text(_) | Shape::Chars(_) | Shape::End | Shape::Adjacent => {
                &mut []
            }
            Shape::Sequence(parts) | Shape::Choice(parts) | Shape::Except(parts) => parts,
            Shape::Repeat(_, body) | Shape::Lazy(body) | Shape::Count(_, body) => {
                std::slice::from_mut(body)
            }
            Shape::Before(pair) => &mut pair[..],
        }
    }

    /// Itself and all that is in it, each before its parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|it| pending.extend(it.parts().iter().rev()))
        })
    }

    /// The expressions in it that have no parts, in the order written.
    pub fn leaves(&self) -> Vec<&Self> {
        self.descendants().filter(|expr| expr.parts().is_empty()).collect()
    }

    /// Its characters, if it matches single characters and nothing else. `sets` are the names that do.
    pub fn as_set(&self, sets: &HashMap<String, Set>) -> Option<Set> {
        match &self.shape {
            Shape::Name(name) => sets.get(name).cloned(),
            Shape::Text(text) if text.chars().count() == 1 => Some(characters::set_of(text)),
            Shape::Chars(set) => Some(set.clone()),
            Shape::Choice(arms) => {
                let arms: Vec<_> =
                    arms.iter().map(|arm| arm.as_set(sets)).collect::<Option<_>>()?;
                Some(Set::new(arms.iter().flat_map(Set::iter).copied()))
            }
            _ => None,
        }
    }

    /// Whether it matches the empty text. `names` says that of each name.
    pub fn is_nullable(&self, names: &impl Fn(&str) -> bool) -> bool {
        let mut parts = self.parts().iter().map(|part| part.is_nullable(names));
        match &self.shape {
            Shape::Name(name) => names(name),
            Shape::Text(_) | Shape::Chars(_) => false,
            Shape::End | Shape::Adjacent | Shape::Repeat("Opt" | "Many", _) => true,
            Shape::Count(times, _)
                if times.bytes().take_while(u8::is_ascii_digit).all(|digit| digit == b'0') =>
            {
                true
            }
            Shape::Sequence(_) => parts.all(|is_nullable| is_nullable),
            Shape::Choice(_) => parts.any(|is_nullable| is_nullable),
            _ => parts.next() == Some(true),
        }
    }

    /// The same without the arms that need a character from an empty set, such as one of
    /// surrogates. None if no arm is left.
    pub fn possible(self) -> Option<Self> {
        let shape = match self.shape {
            Shape::Chars(set) if set.ranges().is_empty() => return None,
            Shape::Sequence(parts) => {
                Shape::Sequence(parts.into_iter().map(Self::possible).collect::<Option<_>>()?)
            }
            Shape::Choice(arms) => {
                let arms: Vec<_> = arms.into_iter().filter_map(Self::possible).collect();
                return (!arms.is_empty()).then(|| Self::joined(Shape::Choice, arms, self.span));
            }
            Shape::Repeat(head, body) => match body.possible() {
                Some(body) => Shape::Repeat(head, body.into()),
                None if head == "Some" => return None,
                None => Shape::EMPTY,
            },
            Shape::Lazy(repeat) => Shape::Lazy(repeat.possible()?.into()),
            Shape::Before(pair) => {
                let [token, context] = pair.map(Self::possible);
                Shape::Before(Box::new([token?, context?]))
            }
            shape => shape,
        };
        Some(Self { shape, ..self })
    }

    /// Replaces each leaf for which `change` has another shape.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&Self) -> Read<Option<Shape>>) -> Read<()> {
        if !self.parts().is_empty() {
            return self.parts_mut().iter_mut().try_for_each(|part| part.rewrite(change));
        }
        if let Some(shape) = change(self)? {
            self.shape = shape;
        }
        Ok(())
    }

    /// As the body of a rule.
    pub fn body(&self) -> Read<Term> {
        let parts = || self.parts().iter().map(Self::body).collect::<Read<Vec<_>>>();
        let (head, items) = match &self.shape {
            Shape::Name(name) => return Ok(id(name, self.span)),
            Shape::Text(text) => return Ok(lit(text, self.span)),
            Shape::Adjacent => ("Adjacent", Vec::new()),
            Shape::Sequence(_) => ("Seq", parts()?),
            Shape::Choice(_) => {
                let flat = |arm: Term| if arm.is("Alt") { arm.items().to_vec() } else { vec![arm] };
                ("Alt", parts()?.into_iter().flat_map(flat).collect())
            }
            Shape::Repeat(head, body) => return Ok(Term::repeated(head, body.body()?, self.span)),
            Shape::Count(times, body) => {
                let bound = Term::new_text(times, self.span);
                ("Count", vec![body.body()?, bound.clone(), bound])
            }
            Shape::Chars(_) | Shape::Except(_) | Shape::Before(_) | Shape::Lazy(_) | Shape::End => {
                return Err(catalogue::only_in_tokens(self.span).into());
            }
        };
        Ok(Term::new_list(head, items, self.span))
    }
}

impl Reader<'_> {
    /// `depth` counts the brackets and postfix operators around `node`.
    pub(super) fn expression(
        &mut self,
        dialect: &mut dyn Dialect,
        node: Node<'_>,
        depth: usize,
    ) -> Read<Expr> {
        let (span, children) = (self.span(node), parts(node));
        if depth > MAX_NESTING {
            return Err(reading::too_deep(span).into());
        }
        let mut inside = || self.expression(dialect, children[1], depth + 1);
        let shape = match node.name() {
            "group" | "context" => return inside(),
            "option" => repeat("Opt", inside()?),
            "loop" => repeat("Many", inside()?),
            "choice" => return self.choice(dialect, node, depth),
            "sequence" => return self.sequence(dialect, node, depth),
            "difference" | "special" => return self.difference(dialect, node, depth),
            "factor" => return self.factor(dialect, &children, depth),
            "text" => self.text_or_range(dialect, node)?,
            _ => dialect.leaf(self, node)?,
        };
        self.count(usize::from(node.is_token()), span)?;
        Ok(Expr { shape, span })
    }

    fn choice(&mut self, dialect: &mut dyn Dialect, node: Node<'_>, depth: usize) -> Read<Expr> {
        let mut arms: Vec<Expr> = Vec::new();
        let mut nodes = node.children().step_by(2);
        while let Some(arm) = nodes.next() {
            if arm.name() != "DOTS" {
                arms.push(self.expression(dialect, arm, depth)?);
                continue;
            }
            // `"a" | "b" | … | "z"`.
            let last = nodes.next().filter(|last| !last.is_token());
            let last = last.map(|last| self.expression(dialect, last, depth)).transpose()?;
            let (Some(first), Some(last)) = (arms.pop(), last) else {
                return Err(catalogue::bad_range(self.span(arm)).into());
            };
            let span = first.span.to(last.span);
            let ends = [first, last].map(|end| match end.shape {
                Shape::Text(text) => characters::codes(&text),
                _ => Vec::new(),
            });
            arms.push(Expr { shape: range(ends, span)?, span });
        }
        Ok(Expr::joined(Shape::Choice, arms, self.span(node)))
    }

    fn sequence(&mut self, dialect: &mut dyn Dialect, node: Node<'_>, depth: usize) -> Read<Expr> {
        let (span, mut elements) = (self.span(node), Vec::new());
        for child in node.children().filter(|child| child.name() != r#"",""#) {
            let element = self.expression(dialect, child, depth)?;
            if child.name() == "context" {
                let token = Expr::joined(Shape::Sequence, elements, span);
                return Ok(Expr { shape: Shape::Before(Box::new([token, element])), span });
            }
            elements.extend(Some(element).filter(|element| !element.is_empty()));
        }
        Ok(Expr::joined(Shape::Sequence, elements, span))
    }

    fn difference(
        &mut self,
        dialect: &mut dyn Dialect,
        node: Node<'_>,
        depth: usize,
    ) -> Read<Expr> {
        let (span, mut operands) = (self.span(node), Vec::new());
        for operand in node.children().filter(|child| child.name() != r#""-""#) {
            operands.push(self.expression(dialect, operand, depth)?);
        }
        let lacks_last = node.children().last().is_some_and(|last| last.name() == r#""-""#);
        let written = operands.len() + usize::from(lacks_last);
        let first = operands.remove(0);
        operands.retain(|operand| !operand.is_empty());
        let first = match first.shape {
            _ if operands.len() + 1 == written => first,
            // `{ a }-` is how ISO says "one or more".
            Shape::Repeat("Many", body) => Expr { shape: Shape::Repeat("Some", body), span },
            Shape::Repeat("Opt", body) => *body,
            _ => return Err(catalogue::exception(span).into()),
        };
        operands.insert(0, first);
        Ok(Expr::joined(Shape::Except, operands, span))
    }

    fn factor(
        &mut self,
        dialect: &mut dyn Dialect,
        nodes: &[Node<'_>],
        depth: usize,
    ) -> Read<Expr> {
        let (count, rest) = nodes.split_at(if nodes[0].name() == "NUMBER" { 2 } else { 0 });
        let mut expr = self.expression(dialect, rest[0], depth + rest.len() - 1)?;
        let mut span = self.span(rest[0]);
        for &mark in &rest[1..] {
            span = span.to(self.span(mark));
            let head = match mark.text() {
                "?" => "Opt",
                "+" => "Some",
                _ => "Many",
            };
            expr = Expr { shape: repeat(head, expr), span };
        }
        Ok(match count.first() {
            Some(&times) => {
                let shape = Shape::Count(times.text().into(), expr.into());
                Expr { shape, span: self.span(times).to(span) }
            }
            None => expr,
        })
    }

    pub(super) fn text_or_range(&self, dialect: &dyn Dialect, node: Node<'_>) -> Read<Shape> {
        let (children, span) = (parts(node), self.span(node));
        let first = dialect.literal(self, children[0])?;
        if let Some(&last) = children.get(2) {
            return range([first, dialect.literal(self, last)?], span);
        }
        if let [surrogate @ 0xD800..0xE000] = first[..] {
            return Ok(Shape::Chars(characters::range(surrogate, surrogate)));
        }
        match first.into_iter().map(char::from_u32).collect::<Option<String>>() {
            Some(text) if text.is_empty() => Ok(Shape::EMPTY),
            Some(text) => Ok(Shape::Text(text)),
            None => Err(catalogue::no_character(span).into()),
        }
    }
}

/// Nothing is left of a repeat around what was passed over.
fn repeat(head: &'static str, body: Expr) -> Shape {
    if body.is_empty() { Shape::EMPTY } else { Shape::Repeat(head, body.into()) }
}

fn range(ends: [Vec<u32>; 2], span: Span) -> Read<Shape> {
    match (&ends[0][..], &ends[1][..]) {
        (&[first], &[last]) if first <= last => Ok(Shape::Chars(characters::range(first, last))),
        _ => Err(catalogue::bad_range(span).into()),
    }
}
