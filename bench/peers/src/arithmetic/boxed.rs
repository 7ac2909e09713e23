//! A hand-written Pratt parser that builds the abstract syntax tree.

use logos::{Lexer, Logos};

use super::ast::{self, Expr, Operator, Statement};
use super::{POWER, PRODUCT, SUM, Token};
use crate::{Tally, Work};

struct Parser<'t> {
    text: &'t str,
    lexer: Lexer<'t, Token>,
    next: Token,
}

pub(super) fn run(text: &str, work: Work) -> Option<Tally> {
    let mut parser = Parser { text, lexer: Token::lexer(text.as_bytes()), next: Token::End };
    parser.scan();
    let mut program = Vec::new();
    while parser.next != Token::End {
        program.push(parser.statement()?);
    }
    Some(work.on(program, ast::walk))
}

impl<'t> Parser<'t> {
    fn scan(&mut self) {
        self.next = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
    }

    #[inline]
    fn take(&mut self) -> &'t str {
        let text = &self.text[self.lexer.span()];
        self.scan();
        text
    }

    #[inline]
    fn expect(&mut self, token: Token) -> Option<()> {
        (self.next == token).then(|| self.scan())
    }

    fn statement(&mut self) -> Option<Statement<'t>> {
        let statement = if self.expect(Token::Let).is_some() {
            let name = (self.next == Token::Name).then(|| self.take())?;
            self.expect(Token::Equals)?;
            Statement::Let(name, self.expression(SUM)?)
        } else {
            self.expect(Token::Print)?;
            Statement::Print(self.expression(SUM)?)
        };
        self.expect(Token::Semicolon).map(|()| statement)
    }

    fn expression(&mut self, loosest: u8) -> Option<Expr<'t>> {
        let mut expr = self.operand()?;
        loop {
            let (operator, left, right) = match self.next {
                Token::Plus => (Operator::Add, SUM, PRODUCT),
                Token::Minus => (Operator::Subtract, SUM, PRODUCT),
                Token::Star => (Operator::Multiply, PRODUCT, POWER),
                Token::Slash => (Operator::Divide, PRODUCT, POWER),
                Token::Caret => (Operator::Power, POWER, POWER),
                _ => return Some(expr),
            };
            if left < loosest {
                return Some(expr);
            }
            self.scan();
            expr = operator.of(expr, self.expression(right)?);
        }
    }

    #[inline]
    fn operand(&mut self) -> Option<Expr<'t>> {
        Some(match self.next {
            Token::Number => Expr::Number(self.take()),
            Token::Name => {
                let name = self.take();
                match self.expect(Token::Open) {
                    Some(()) => Expr::Call(name, self.arguments()?),
                    None => Expr::Name(name),
                }
            }
            Token::Minus => {
                self.scan();
                Expr::Negation(Box::new(self.expression(POWER)?))
            }
            _ => {
                self.expect(Token::Open)?;
                let inner = self.expression(SUM)?;
                self.expect(Token::Close)?;
                Expr::Group(Box::new(inner))
            }
        })
    }

    fn arguments(&mut self) -> Option<Vec<Expr<'t>>> {
        let mut arguments = Vec::new();
        while self.expect(Token::Close).is_none() {
            if !arguments.is_empty() {
                self.expect(Token::Comma)?;
            }
            arguments.push(self.expression(SUM)?);
        }
        Some(arguments)
    }
}
