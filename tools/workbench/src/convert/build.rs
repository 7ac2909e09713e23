//! Makes and takes apart the pieces of a description.

use xebnf_compiler::internals::ast::{
    Action, Alternative, Declaration, Expr, Form, Guard, Item, Pattern, Repeat, Rule, Symbol,
    Syntax, Word,
};
use xebnf_compiler::internals::source::Span;

pub(super) fn name(name: Word) -> Expr {
    Expr { span: name.span, syntax: Syntax::Symbol(Symbol::Name(name)) }
}

pub(super) fn name_of(expr: &Expr) -> Option<&str> {
    expr.as_symbol()?.name()
}

/// One flat sequence of `parts`.
pub(super) fn sequence(parts: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let flat =
        |part: Expr| if let Syntax::Sequence(inner) = part.syntax { inner } else { vec![part] };
    joined(Syntax::Sequence, parts.into_iter().flat_map(flat).collect(), span)
}

pub(super) fn choice(arms: Vec<Expr>, span: Span) -> Expr {
    joined(Syntax::Choice, arms, span)
}

fn joined(syntax: fn(Vec<Expr>) -> Syntax, mut parts: Vec<Expr>, span: Span) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { Expr { syntax: syntax(parts), span } }
}

pub(super) fn repeat(repeat: Repeat, body: Expr, span: Span) -> Expr {
    Expr { syntax: Syntax::Repeat(repeat, body.into()), span }
}

pub(super) fn counted(body: Expr, least: u64, most: Option<u64>) -> Expr {
    Expr { span: body.span, syntax: Syntax::Count { body: body.into(), least, most } }
}

/// `label` on all that `body` yields, which directly on a list would spare the separators.
pub(super) fn labelled(label: &Word, body: Expr) -> Expr {
    let body = if body.is_list() { counted(body, 1, Some(1)) } else { body };
    Expr { span: body.span, syntax: Syntax::Label(label.clone(), body.into()) }
}

pub(super) fn rule(name: Word, alternatives: Vec<Alternative>) -> Item {
    let mut rule = Rule { name, parameters: Vec::new(), alternatives };
    unwrap_choice(&mut rule);
    Item { span: rule.name.span, declaration: Declaration::Rule(rule) }
}

/// Where a rule's body has become a choice, makes the arms its own alternatives, as reading would.
pub(super) fn unwrap_choice(rule: &mut Rule) {
    if let [
        Alternative {
            body: Expr { syntax: Syntax::Choice(arms), .. },
            precedence: None,
            kind: None,
            ..
        },
    ] = &mut rule.alternatives[..]
    {
        rule.alternatives = arms.drain(..).map(Alternative::from).collect();
    }
}

pub(super) fn rules_mut(items: &mut [Item]) -> impl Iterator<Item = &mut Rule> {
    items.iter_mut().filter_map(|item| match &mut item.declaration {
        Declaration::Rule(rule) => Some(rule),
        _ => None,
    })
}

/// Every expression in the rules among `items`.
pub(super) fn exprs(items: &[Item]) -> impl Iterator<Item = &Expr> {
    let alternatives = items.iter().filter_map(Item::as_rule).flat_map(|rule| &rule.alternatives);
    alternatives.flat_map(|alternative| alternative.body.descendants())
}

pub(super) fn names(item: &Item) -> Vec<String> {
    names_mut(&mut item.clone()).into_iter().map(|name| std::mem::take(&mut name.text)).collect()
}

/// Every name in `item` that its author has chosen.
pub(super) fn names_mut(item: &mut Item) -> Vec<&mut Word> {
    fn in_pattern(pattern: &mut Pattern) -> Option<&mut Word> {
        if let Form::Named(name) = &mut pattern.form { Some(name) } else { None }
    }
    fn in_action(action: &mut Action) -> Vec<&mut Word> {
        match action {
            Action::Push(mode) | Action::Switch(mode) => vec![mode],
            Action::Pop => Vec::new(),
            Action::Chain { actions, .. } => actions.iter_mut().flat_map(in_action).collect(),
        }
    }
    match &mut item.declaration {
        Declaration::Rule(Rule { name, parameters, alternatives }) => {
            let mut names = vec![name];
            names.extend(parameters);
            for Alternative { body, precedence, kind, .. } in alternatives {
                in_expr(body, &mut names);
                names.extend(symbols(precedence).chain(kind));
            }
            names
        }
        Declaration::Start(starts) => {
            starts.iter_mut().flat_map(|(rule, mode)| [rule].into_iter().chain(mode)).collect()
        }
        Declaration::Token(token) => symbols([&mut token.symbol])
            .chain(token.pattern.as_mut().and_then(in_pattern))
            .chain(token.action.iter_mut().flat_map(in_action))
            .collect(),
        Declaration::Otherwise(actions) => actions.iter_mut().flat_map(in_action).collect(),
        Declaration::Also { token, pattern, action } => [token]
            .into_iter()
            .chain(in_pattern(pattern))
            .chain(action.iter_mut().flat_map(in_action))
            .collect(),
        Declaration::Fragment { name, pattern } => {
            [name].into_iter().chain(in_pattern(pattern)).collect()
        }
        Declaration::Mode { name, items } => {
            [name].into_iter().chain(items.iter_mut().flat_map(names_mut)).collect()
        }
        Declaration::Extern(names)
        | Declaration::Never(names)
        | Declaration::Opaque(names)
        | Declaration::Order(names) => names.iter_mut().collect(),
        Declaration::Soft(all) | Declaration::Level { symbols: all, .. } => symbols(all).collect(),
        Declaration::Display { symbol, .. } => symbols([symbol]).collect(),
        Declaration::Layout { tokens, pairs } => {
            tokens.iter_mut().chain(symbols(pairs.iter_mut().flatten())).collect()
        }
        Declaration::Insert { token, neighbours, .. } => {
            [token].into_iter().chain(symbols(neighbours)).collect()
        }
        Declaration::Greedy { tokens, rules } | Declaration::Split { tokens, rules } => {
            symbols(tokens).chain(rules.iter_mut().flatten()).collect()
        }
        Declaration::Allow { rules, .. } => rules.iter_mut().flatten().collect(),
        Declaration::Engine(_) | Declaration::Flag(_) | Declaration::Expect { .. } => Vec::new(),
    }
}

fn in_expr<'e>(expr: &'e mut Expr, names: &mut Vec<&'e mut Word>) {
    match expr {
        Expr { syntax: Syntax::Symbol(Symbol::Name(name)), .. } => names.push(name),
        Expr { syntax: Syntax::Label(label, body), .. } => {
            names.push(label);
            in_expr(body, names);
        }
        Expr { syntax: Syntax::Instance { rule, arguments }, .. } => {
            names.push(rule);
            arguments.iter_mut().for_each(|argument| in_expr(argument, names));
        }
        Expr { syntax: Syntax::Guard(Guard::Not(tokens)), .. } => names.extend(symbols(tokens)),
        _ => expr.parts_mut().iter_mut().for_each(|part| in_expr(part, names)),
    }
}

fn symbols<'s>(
    all: impl IntoIterator<Item = &'s mut Symbol>,
) -> impl Iterator<Item = &'s mut Word> {
    all.into_iter()
        .filter_map(|symbol| if let Symbol::Name(name) = symbol { Some(name) } else { None })
}

/// How rules name a token.
pub(super) fn symbol(token: &xebnf_compiler::internals::grammar::Token) -> Symbol {
    match token.info.literal.as_ref().filter(|_| token.info.name.starts_with('"')) {
        Some(text) => Symbol::Literal(Word::new(text, token.span)),
        None => Symbol::Name(Word::new(&token.info.name, token.span)),
    }
}
