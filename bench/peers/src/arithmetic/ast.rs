//! The boxed abstract syntax tree that all parsers to values build.

#![allow(missing_docs)]

use crate::Tally;

pub enum Statement<'t> {
    Let(&'t str, Expr<'t>),
    Print(Expr<'t>),
}

pub enum Expr<'t> {
    Binary(Operator, Box<Expr<'t>>, Box<Expr<'t>>),
    Negation(Box<Expr<'t>>),
    Group(Box<Expr<'t>>),
    Call(&'t str, Vec<Expr<'t>>),
    Name(&'t str),
    Number(&'t str),
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Operator {
    #[inline]
    pub fn of<'t>(self, left: Expr<'t>, right: Expr<'t>) -> Expr<'t> {
        Expr::Binary(self, Box::new(left), Box::new(right))
    }
}

/// Counts and reads a program.
pub fn walk(program: Vec<Statement<'_>>, tally: &mut Tally) {
    tally.count(true);
    for statement in &program {
        tally.count(true);
        let (Statement::Let(_, value) | Statement::Print(value)) = statement;
        walk_expr(value, tally);
    }
}

fn walk_expr(expr: &Expr<'_>, tally: &mut Tally) {
    match expr {
        Expr::Binary(_, left, right) => {
            [left, right].into_iter().for_each(|it| walk_expr(it, tally))
        }
        Expr::Negation(inner) | Expr::Group(inner) => walk_expr(inner, tally),
        Expr::Call(_, arguments) => arguments.iter().for_each(|it| walk_expr(it, tally)),
        Expr::Name(text) | Expr::Number(text) => return tally.read(text),
    }
    tally.count(true);
}
