//! A hand-written Pratt parser that builds xebnf's tree, flat.

use super::{POWER, PRODUCT, SUM, Token};
use crate::flat::{self, Element, MAX_DEPTH};
use crate::{Tally, Work};

pub(super) fn run(text: &str, work: Work) -> Option<Tally> {
    Some(work.on(program(text)?, |tree, tally| {
        flat::walk(&tree, text, tally, |element| matches!(element, Element::Node { .. }));
    }))
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Kind {
    Program,
    Let,
    Print,
    Sum,
    Product,
    Negation,
    Power,
    Group,
    Call,
}

type Builder<'t> = flat::Builder<'t, Token, Kind>;

fn program(text: &str) -> Option<Vec<Element<Token, Kind>>> {
    let mut builder = Builder::new(text)?;
    while builder.next != Token::End {
        let first = builder.mark();
        let kind = if builder.take_if(Token::Let) {
            builder.expect(Token::Name)?;
            builder.expect(Token::Equals)?;
            Kind::Let
        } else {
            builder.expect(Token::Print)?;
            Kind::Print
        };
        expression(&mut builder, SUM, 0)?;
        builder.expect(Token::Semicolon)?;
        builder.close(kind, first);
    }
    builder.close(Kind::Program, 0);
    builder.finish()
}

/// Parses an operand, then the operators that bind at least as tightly as `loosest`.
fn expression(builder: &mut Builder<'_>, loosest: u8, depth: u32) -> Option<()> {
    if depth == MAX_DEPTH {
        return None;
    }
    let first = builder.mark();
    operand(builder, depth + 1)?;
    loop {
        let (kind, left, right) = match builder.next {
            Token::Plus | Token::Minus => (Kind::Sum, SUM, PRODUCT),
            Token::Star | Token::Slash => (Kind::Product, PRODUCT, POWER),
            Token::Caret => (Kind::Power, POWER, POWER),
            _ => return Some(()),
        };
        if left < loosest {
            return Some(());
        }
        builder.take();
        expression(builder, right, depth + 1)?;
        builder.close(kind, first);
    }
}

#[inline]
fn operand(builder: &mut Builder<'_>, depth: u32) -> Option<()> {
    let first = builder.mark();
    match builder.next {
        Token::Number => builder.take(),
        Token::Name => {
            builder.take();
            if builder.take_if(Token::Open) {
                builder
                    .list(Token::Comma, Token::Close, |builder| expression(builder, SUM, depth))?;
                builder.close(Kind::Call, first);
            }
        }
        Token::Minus => {
            builder.take();
            expression(builder, POWER, depth)?;
            builder.close(Kind::Negation, first);
        }
        Token::Open => {
            builder.take();
            expression(builder, SUM, depth)?;
            builder.expect(Token::Close)?;
            builder.close(Kind::Group, first);
        }
        _ => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::{Element, program};

    fn bracketed(text: &str) -> Option<String> {
        let mut finished: Vec<(u32, String)> = Vec::new();
        for (index, element) in (0..).zip(program(text)?) {
            let shown = match element {
                Element::Token { start, end, .. } => text[start as usize..end as usize].to_owned(),
                Element::Node { first, .. } => {
                    let children =
                        finished.drain(finished.partition_point(|(at, _)| *at < first)..);
                    format!("[{}]", children.map(|(_, child)| child).collect::<Vec<_>>().join(" "))
                }
            };
            finished.push((index, shown));
        }
        finished.pop().map(|(_, root)| root)
    }

    #[test]
    fn operators_bind_as_the_grammar_says() {
        assert_eq!(
            bracketed("print a - b - -c ^ d ^ e * f(1, (2));").as_deref(),
            Some("[[print [[a - b] - [[- [c ^ [d ^ e]]] * [f ( 1 , [( 2 )] )]]] ;]]")
        );
    }

    #[test]
    fn broken_statements_are_rejected() {
        for text in ["print 1", "let 1 = 2;", "print f(1,);", "print 1 +;", "a;", "print 1.;"] {
            assert_eq!(bracketed(text), None, "{text}");
        }
    }
}
