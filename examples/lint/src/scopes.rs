//! Finds the variables that `local` declares, and what is done with each.

use std::collections::HashMap;

use xebnf::Token;
use xebnf::typed::{Flow, View};

use crate::lua::{self, LocalName, Statement, Variable};

pub struct Local<'a> {
    pub name: Token<'a>,
    pub statement: Statement<'a>,
    pub is_read: bool,
    /// Its name wherever it is assigned to.
    pub writes: Vec<Token<'a>>,
}

/// The locals of a file, in the order of the text.
pub fn locals(chunk: lua::Chunk<'_>) -> Vec<Local<'_>> {
    let mut scopes = Scopes::default();
    lua::visit(chunk, &mut scopes);
    scopes.locals.sort_by_key(|local| local.name.span().start);
    scopes.locals
}

#[derive(Default)]
struct Scopes<'a> {
    locals: Vec<Local<'a>>,
    /// What each name stands for, the innermost last: a local's index, or none for a parameter or
    /// a loop's variable.
    meanings: HashMap<&'a str, Vec<Option<usize>>>,
    /// The names that each open block has declared.
    blocks: Vec<Vec<&'a str>>,
}

impl<'a> Scopes<'a> {
    fn bind(&mut self, name: &'a str, local: Option<usize>) {
        self.meanings.entry(name).or_default().push(local);
        self.blocks.last_mut().into_iter().for_each(|block| block.push(name));
    }

    fn declare(&mut self, name: Token<'a>, statement: Statement<'a>, is_read: bool) {
        self.bind(name.text(), Some(self.locals.len()));
        self.locals.push(Local { name, statement, is_read, writes: Vec::new() });
    }

    fn mention(&mut self, name: Token<'a>, is_write: bool) {
        let meaning = self.meanings.get(name.text()).and_then(|meanings| *meanings.last()?);
        match meaning.map(|index| &mut self.locals[index]) {
            Some(local) if is_write => local.writes.push(name),
            Some(local) => local.is_read = true,
            None => {}
        }
    }

    fn close_block(&mut self) {
        for name in self.blocks.pop().into_iter().flatten() {
            self.meanings.get_mut(name).and_then(Vec::pop);
        }
    }
}

impl<'a> lua::Visitor<'a> for Scopes<'a> {
    fn enter_block(&mut self, block: lua::Block<'a>) -> Flow {
        self.blocks.push(Vec::new());
        let parameters = block.previous_sibling().and_then(lua::Parameters::cast);
        parameters.iter().flat_map(|it| it.name()).for_each(|name| self.bind(name.text(), None));
        match block.parent().and_then(Statement::cast) {
            Some(Statement::NumericFor(it)) => self.bind(it.name().text(), None),
            Some(Statement::GenericFor(it)) => {
                it.name().for_each(|name| self.bind(name.text(), None))
            }
            Some(Statement::Function(it)) if it.name().method().is_some() => {
                self.bind("self", None)
            }
            _ => {}
        }
        Flow::Continue
    }

    fn leave_block(&mut self, block: lua::Block<'a>) {
        // The condition after `until` still sees the block's locals.
        if block.parent().and_then(lua::Repeat::cast).is_none() {
            self.close_block();
        }
    }

    fn leave_repeat(&mut self, _: lua::Repeat<'a>) {
        self.close_block();
    }

    /// The values do not see the names yet.
    fn leave_local(&mut self, local: lua::Local<'a>) {
        for name in local.name() {
            let (name, is_closed) = match name {
                LocalName::Name(name) => (name.as_token(), false),
                LocalName::Attributed(it) => (Some(it.name()), it.attribute().text() == "close"),
            };
            name.into_iter()
                .for_each(|name| self.declare(name, Statement::Local(local), is_closed));
        }
    }

    fn enter_local_function(&mut self, function: lua::LocalFunction<'a>) -> Flow {
        self.declare(function.name(), Statement::LocalFunction(function), false);
        Flow::Continue
    }

    /// `function f()` assigns to `f`, and `function t.f()` reads `t`.
    fn enter_function_name(&mut self, name: lua::FunctionName<'a>) -> Flow {
        let is_write = name.path().count() == 1 && name.method().is_none();
        name.path().take(1).for_each(|first| self.mention(first, is_write));
        Flow::Continue
    }

    fn enter_variable(&mut self, variable: Variable<'a>) -> Flow {
        if let Some(name) = variable.as_token() {
            self.mention(name, variable.label() == Some("target"));
        }
        Flow::Continue
    }
}
