//! Replaces each use of a rule with parameters by the name of a rule of its own, its *instance*.
//!
//! An instance is named by its rule and its arguments, so equal uses share one. The rule itself stays,
//! with a token that never comes for each parameter, so that its names are checked even if it is unused.

use std::borrow::Cow;

use crate::ast::{
    Alternative, Ast, Declaration, Expr, Guard, Item, NEVER, Printer, Rule, Symbol, Syntax, Word,
};
use crate::base::collections::Map;
use crate::base::limits::{MAX_DEPTH, MAX_ELEMENTS};
use crate::base::source::Span;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::{instances as catalogue, names};
use crate::grammar::Instance;

/// The most bytes in an instance's title. Arguments that grow without end soon pass it.
const MAX_TITLE: usize = 10_000;

struct Expander<'d> {
    templates: Map<&'d str, &'d Rule>,
    /// By title, with their arguments.
    instances: Map<String, (Instance, Vec<Expr>)>,
    elements: u64,
    faults: &'d mut Vec<Fault>,
    is_past_limit: bool,
}

/// What the body that is being copied stands in.
#[derive(Clone, Copy)]
struct Scope<'s> {
    rule: &'s Rule,
    arguments: &'s [Expr],
    /// The instance's number, or 0.
    instance: u32,
}

/// The description with its instances after its own items. Nothing if they are past a limit.
pub(super) fn expand<'d>(
    ast: &'d Ast,
    faults: &mut Vec<Fault>,
) -> Option<(Cow<'d, Ast>, Vec<Instance>)> {
    let rules = || ast.flattened().filter_map(|(_, item)| item.as_rule());
    let exprs =
        || rules().flat_map(|rule| &rule.alternatives).flat_map(|one| one.body.descendants());
    let mut templates = Map::default();
    for rule in rules().filter(|rule| !rule.parameters.is_empty()) {
        templates.entry(&*rule.name.text).or_insert(rule);
        let mut seen = Map::default();
        for Word { text, span } in &rule.parameters {
            let earlier = seen.insert(text, *span);
            faults.extend(earlier.map(|earlier| {
                names::said_twice(&format!("the parameter `{text}`"), *span, earlier)
            }));
        }
    }
    if templates.is_empty() && !exprs().any(|expr| matches!(expr.syntax, Syntax::Instance { .. })) {
        return Some((Cow::Borrowed(ast), Vec::new()));
    }
    let mut expander = Expander {
        templates,
        instances: Map::default(),
        elements: 0,
        faults,
        is_past_limit: false,
    };
    let mut items = expander.items(&ast.items);
    let mut done = 0;
    while let Some((_, (instance, arguments))) =
        expander.instances.get_index(done).filter(|_| !expander.is_past_limit)
    {
        done += 1;
        let (rule, title, arguments) =
            (expander.templates[&*instance.rule], instance.title.clone(), arguments.clone());
        let scope = Scope { rule, arguments: &arguments, instance: done as u32 };
        let name = Word::new(title, scope.span(rule.name.span));
        let rule =
            Rule { name, parameters: Vec::new(), alternatives: expander.alternatives(scope) };
        items.push(Item::new(Declaration::Rule(rule)));
    }
    let instances = expander.instances.into_values().map(|entry| entry.0).collect::<Vec<_>>();
    catalogue::add_uses(expander.faults, &instances);
    (!expander.is_past_limit)
        .then_some((Cow::Owned(Ast { items, is_xebnf: ast.is_xebnf }), instances))
}

impl<'s> Scope<'s> {
    fn span(self, span: Span) -> Span {
        Span { instance: self.instance, ..span }
    }

    /// What a name stands for, if it is a parameter.
    fn argument(self, name: &Word) -> Option<Cow<'s, Expr>> {
        let index =
            self.rule.parameters.iter().position(|parameter| parameter.text == name.text)?;
        let never = || Expr {
            syntax: Syntax::Symbol(Symbol::Name(Word::new(NEVER, name.span))),
            span: name.span,
        };
        Some(self.arguments.get(index).map_or_else(|| Cow::Owned(never()), Cow::Borrowed))
    }

    /// It is the rule with parameters itself, which makes no instances.
    fn is_template(self) -> bool {
        self.arguments.len() < self.rule.parameters.len()
    }
}

impl Expander<'_> {
    fn items(&mut self, items: &[Item]) -> Vec<Item> {
        let item = |item: &Item| {
            let declaration = match &item.declaration {
                Declaration::Rule(rule) => {
                    let alternatives =
                        self.alternatives(Scope { rule, arguments: &[], instance: 0 });
                    Declaration::Rule(Rule {
                        name: rule.name.clone(),
                        parameters: rule.parameters.clone(),
                        alternatives,
                    })
                }
                Declaration::Mode { name, items } => {
                    Declaration::Mode { name: name.clone(), items: self.items(items) }
                }
                other => other.clone(),
            };
            Item { declaration, span: item.span }
        };
        items.iter().map(item).collect()
    }

    fn alternatives(&mut self, scope: Scope<'_>) -> Vec<Alternative> {
        let mut alternatives = scope.rule.alternatives.clone();
        for Alternative { body, precedence, kind, span, .. } in &mut alternatives {
            self.substitute(body, scope, 0);
            precedence.iter_mut().for_each(|symbol| self.symbol(symbol, scope));
            kind.iter_mut().for_each(|kind| kind.span = scope.span(kind.span));
            *span = scope.span(*span);
        }
        alternatives
    }

    fn substitute(&mut self, expr: &mut Expr, scope: Scope<'_>, depth: usize) {
        expr.span = scope.span(expr.span);
        expr.parts_mut().iter_mut().for_each(|part| self.substitute(part, scope, depth + 1));
        self.elements += u64::from(scope.instance > 0);
        match &mut expr.syntax {
            Syntax::Symbol(Symbol::Name(name)) => {
                match scope.argument(name).filter(|_| !self.is_past_limit) {
                    Some(argument) => self.copy(&argument, expr, scope, depth),
                    None => name.span = scope.span(name.span),
                }
            }
            Syntax::Guard(Guard::Not(symbols)) => {
                symbols.iter_mut().for_each(|symbol| self.symbol(symbol, scope))
            }
            Syntax::Instance { .. } => self.instantiate(expr, scope),
            _ => {}
        }
        if self.elements > MAX_ELEMENTS {
            self.pass_limit(
                &scope.rule.name.text,
                scope.span(scope.rule.name.span),
                "1,000,000 elements",
            );
        }
    }

    fn copy(&mut self, argument: &Expr, place: &mut Expr, scope: Scope<'_>, depth: usize) {
        fn height(expr: &Expr) -> usize {
            expr.parts().iter().map(height).max().map_or(0, |below| below + 1)
        }
        self.elements += argument.descendants().count() as u64;
        if depth + height(argument) > MAX_DEPTH / 2 {
            return self.pass_limit(&scope.rule.name.text, place.span, "nesting");
        }
        *place = argument.clone();
    }

    fn pass_limit(&mut self, name: &str, span: Span, limit: &str) {
        if !std::mem::replace(&mut self.is_past_limit, true) {
            self.faults.push(catalogue::endless(name, span, limit));
        }
    }

    /// Substitutes where only a symbol can stand.
    fn symbol(&mut self, symbol: &mut Symbol, scope: Scope<'_>) {
        let Symbol::Name(name) = &*symbol else { return };
        let Some(argument) = scope.argument(name) else { return };
        if argument.as_symbol().is_none() {
            self.faults.push(catalogue::not_a_symbol(
                &name.text,
                scope.span(name.span),
                argument.span,
            ));
        }
        *symbol = argument
            .as_symbol()
            .cloned()
            .unwrap_or_else(|| Symbol::Name(Word::new(NEVER, name.span)));
    }

    /// Replaces a use, whose arguments have no parameter left, by the instance's name.
    fn instantiate(&mut self, expr: &mut Expr, scope: Scope<'_>) {
        let never = Syntax::Symbol(Symbol::Name(Word::new(NEVER, expr.span)));
        let Syntax::Instance { rule, arguments } = std::mem::replace(&mut expr.syntax, never)
        else {
            return;
        };
        if scope.is_template() && scope.argument(&rule).is_some() {
            return;
        }
        let mut symbol = Symbol::Name(rule);
        self.symbol(&mut symbol, scope);
        let name = symbol.spelling();
        let parameters =
            self.templates.get(&*name).map(|rule| (rule.parameters.len(), rule.name.span));
        if parameters.is_none_or(|(count, _)| count != arguments.len()) {
            let is_reported = scope.instance > 0
                && self
                    .faults
                    .iter()
                    .any(|fault| fault.span() == Span { instance: 0, ..expr.span });
            return self.faults.extend((!is_reported).then(|| {
                catalogue::wrong_arguments(&name, arguments.len(), expr.span, parameters)
            }));
        }
        if scope.is_template() {
            return;
        }
        let title = format!(
            "{name}<{}>",
            Vec::from_iter(arguments.iter().map(|it| Printer::XEBNF.argument(it))).join(", ")
        );
        if title.len() > MAX_TITLE {
            return self.pass_limit(&name, expr.span, "10,000 bytes of arguments");
        }
        // A title costs as much as the elements that it names.
        self.elements += title.len() as u64 / 8;
        expr.syntax = Syntax::Symbol(Symbol::Name(Word::new(&title, expr.span)));
        let instance = Instance { rule: name, title: title.clone(), used: expr.span };
        self.instances.entry(title).or_insert((instance, arguments));
    }
}
