//! Arithmetic to the peers' abstract syntax tree, by a reducer and by views.

use std::convert::Infallible;

use peers::Contender;
use peers::arithmetic::ast::{self, Expr, Operator, Statement};
use xebnf::Token;

xebnf::include_grammar!(lang = "arithmetic");

pub fn parsers() -> Vec<Contender> {
    vec![
        Contender::of_values("xebnf-reducer", |text, work| {
            Some(work.on(lang::reduce(text, &mut Build(text)).ok()?, ast::walk))
        }),
        Contender::of_values("xebnf-views", |text, work| {
            let tree = lang::parse(text).into_result().ok()?;
            let program = tree.root().statement().map(|it| Build(text).statement(it));
            Some(work.on(program.collect(), ast::walk))
        }),
    ]
}

#[derive(Clone, Copy)]
struct Build<'t>(&'t str);

type Built<T> = Result<T, Infallible>;

fn additive(op: lang::SumOp<'_>) -> Operator {
    match op {
        lang::SumOp::Plus(_) => Operator::Add,
        lang::SumOp::Minus(_) => Operator::Subtract,
    }
}

fn multiplicative(op: lang::ProductOp<'_>) -> Operator {
    match op {
        lang::ProductOp::Star(_) => Operator::Multiply,
        lang::ProductOp::Slash(_) => Operator::Divide,
    }
}

impl<'t> lang::Reducer for Build<'t> {
    type Error = Infallible;
    type Program = Vec<Statement<'t>>;
    type Statement = Statement<'t>;
    type Expr = Expr<'t>;

    fn program(&mut self, statements: Vec<Statement<'t>>) -> Built<Self::Program> {
        Ok(statements)
    }

    fn let_(&mut self, name: Token<'_>, value: Expr<'t>) -> Built<Statement<'t>> {
        Ok(Statement::Let(&self.0[name.span()], value))
    }

    fn print(&mut self, value: Expr<'t>) -> Built<Statement<'t>> {
        Ok(Statement::Print(value))
    }

    fn sum(&mut self, left: Expr<'t>, op: lang::SumOp<'_>, right: Expr<'t>) -> Built<Expr<'t>> {
        Ok(additive(op).of(left, right))
    }

    fn product(
        &mut self,
        left: Expr<'t>,
        op: lang::ProductOp<'_>,
        right: Expr<'t>,
    ) -> Built<Expr<'t>> {
        Ok(multiplicative(op).of(left, right))
    }

    fn negation(&mut self, operand: Expr<'t>) -> Built<Expr<'t>> {
        Ok(Expr::Negation(Box::new(operand)))
    }

    fn power(&mut self, left: Expr<'t>, right: Expr<'t>) -> Built<Expr<'t>> {
        Ok(Operator::Power.of(left, right))
    }

    fn group(&mut self, inner: Expr<'t>) -> Built<Expr<'t>> {
        Ok(Expr::Group(Box::new(inner)))
    }

    fn call(&mut self, function: Token<'_>, arguments: Vec<Expr<'t>>) -> Built<Expr<'t>> {
        Ok(Expr::Call(&self.0[function.span()], arguments))
    }

    fn expr_name(&self, token: Token<'_>) -> Built<Expr<'t>> {
        Ok(Expr::Name(&self.0[token.span()]))
    }

    fn expr_number(&self, token: Token<'_>) -> Built<Expr<'t>> {
        Ok(Expr::Number(&self.0[token.span()]))
    }
}

impl<'t> Build<'t> {
    fn statement(self, view: lang::Statement<'_>) -> Statement<'t> {
        match view {
            lang::Statement::Let(it) => {
                Statement::Let(&self.0[it.name().span()], self.expr(it.value()))
            }
            lang::Statement::Print(it) => Statement::Print(self.expr(it.value())),
        }
    }

    fn expr(self, view: lang::Expr<'_>) -> Expr<'t> {
        use lang::Expr::*;
        match view {
            Sum(it) => additive(it.op()).of(self.expr(it.left()), self.expr(it.right())),
            Product(it) => multiplicative(it.op()).of(self.expr(it.left()), self.expr(it.right())),
            Power(it) => Operator::Power.of(self.expr(it.left()), self.expr(it.right())),
            Negation(it) => Expr::Negation(Box::new(self.expr(it.operand()))),
            Group(it) => Expr::Group(Box::new(self.expr(it.inner()))),
            Call(it) => {
                let arguments = it.argument().map(|argument| self.expr(argument));
                Expr::Call(&self.0[it.function().span()], arguments.collect())
            }
            Name(name) => Expr::Name(&self.0[name.span()]),
            Number(number) => Expr::Number(&self.0[number.span()]),
        }
    }
}
