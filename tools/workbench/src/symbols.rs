//! Finds where a description defines and uses each rule and token. Nothing has to resolve.

use std::collections::HashMap;

use xebnf::image::quoted;
use xebnf_compiler::internals::ast::{self, Ast, Definition, Item, Word};
use xebnf_compiler::internals::source::Span;

pub struct Symbol<'d> {
    /// A name, or a literal in quotes.
    pub name: String,
    pub defined: Option<Defined<'d>>,
    /// Each use in a rule, with that rule's name.
    pub uses: Vec<(&'d str, Span)>,
}

#[derive(Clone, Copy)]
pub struct Defined<'d> {
    pub item: &'d Item,
    /// The name in that item.
    pub name: &'d Word,
    pub definition: Definition<'d>,
}

/// Those that are defined, in order, and then the others in order of their first use.
pub struct Symbols<'d> {
    pub all: Vec<Symbol<'d>>,
    /// A literal that a token names has that token's index.
    indices: HashMap<String, usize>,
}

impl<'d> Symbols<'d> {
    pub fn of(ast: &'d Ast) -> Self {
        let mut symbols = Self { all: Vec::new(), indices: HashMap::new() };
        for (mode, item) in ast.flattened() {
            for (name, definition) in item.definitions() {
                let index = symbols.index(name.text.clone());
                symbols.all[index].defined.get_or_insert(Defined { item, name, definition });
                if let Some(literal) = definition.alias(mode) {
                    symbols.indices.entry(quoted(literal)).or_insert(index);
                }
            }
        }
        for rule in ast.flattened().filter_map(|(_, item)| item.as_rule()) {
            let exprs =
                rule.alternatives.iter().flat_map(|alternative| alternative.body.descendants());
            let is_parameter =
                |name: &str| rule.parameters.iter().any(|parameter| parameter.text == name);
            for expr in exprs {
                let instance = match &expr.syntax {
                    ast::Syntax::Instance { rule, .. } => Some((rule.text.clone(), rule.span)),
                    _ => None,
                };
                let used = expr.symbols().iter().map(|symbol| (symbol.spelling(), symbol.span()));
                for (spelling, span) in used.chain(instance).filter(|used| !is_parameter(&used.0)) {
                    let index = symbols.index(spelling);
                    symbols.all[index].uses.push((&rule.name.text, span));
                }
            }
        }
        symbols
    }

    pub fn get(&self, symbol: &ast::Symbol) -> Option<&Symbol<'d>> {
        self.indices.get(&symbol.spelling()).map(|&index| &self.all[index])
    }

    fn index(&mut self, spelling: String) -> usize {
        *self.indices.entry(spelling).or_insert_with_key(|name| {
            self.all.push(Symbol { name: name.clone(), defined: None, uses: Vec::new() });
            self.all.len() - 1
        })
    }
}
