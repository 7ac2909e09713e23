//! Rewrites the tokens of ANTLR and lex that have several patterns, and reports what our notation
//! can't say of a token.

use std::collections::HashMap;

use xebnf_compiler::internals::Fault;
use xebnf_compiler::internals::ast::{
    Action, Ast, Declaration, Expr, Form, Guard, Item, Symbol, Syntax, Token, Word,
};

use super::build::{self, name_of};
use super::{Draft, catalogue};

/// Each further pattern becomes a token of its own, which stands wherever the first does.
pub(super) fn rewrite(draft: &mut Draft, faults: &mut Vec<Fault>) {
    let mut trivia = Vec::new();
    each_declaration(&mut draft.items, &mut |declaration| match declaration {
        Declaration::Token(token) if token.is_trivia => trivia.push(token.symbol.spelling()),
        _ => {}
    });
    let ast = Ast { items: draft.items.clone(), ..Ast::default() };
    let fallbacks =
        ast.flattened().filter(|(_, item)| matches!(item.declaration, Declaration::Otherwise(_)));
    faults.extend(fallbacks.map(|(_, item)| catalogue::fallback(item.span)));
    let mut twins = HashMap::<_, Vec<_>>::new();
    each_declaration(&mut draft.items, &mut |declaration| {
        if let Declaration::Also { token, pattern, action } = declaration.clone() {
            let (twin, is_trivia) = (
                Word::new(draft.names.fresh(&token.text), token.span),
                trivia.contains(&token.text),
            );
            draft.losses.extend(
                (!is_trivia).then(|| catalogue::further_pattern(&token.text, pattern.span)),
            );
            twins.entry(token.text).or_default().push(twin.clone());
            *declaration = Declaration::Token(Token {
                is_trivia,
                symbol: Symbol::Name(twin),
                pattern: Some(pattern),
                action,
            });
        }
        let Declaration::Token(Token { symbol, pattern, action, .. }) = declaration else { return };
        if pattern.as_ref().is_some_and(|pattern| matches!(pattern.form, Form::Recursive { .. })) {
            faults.push(catalogue::recursive_token(symbol.span()));
        }
        if let Some(Action::Chain { more, .. }) = action {
            faults.push(catalogue::chain(*more, symbol.span()));
        }
    });
    let twins_of = |symbol: &Symbol| {
        symbol.name().and_then(|name| twins.get(name)).into_iter().flatten().cloned()
    };
    for item in &mut draft.items {
        if let Declaration::Level { symbols, .. } = &mut item.declaration {
            symbols.extend(Vec::from_iter(symbols.iter().flat_map(twins_of).map(Symbol::Name)));
        }
    }
    let alternatives = build::rules_mut(&mut draft.items).flat_map(|rule| &mut rule.alternatives);
    alternatives.for_each(|alternative| widen(&mut alternative.body, &twins));
}

fn each_declaration(items: &mut [Item], visit: &mut impl FnMut(&mut Declaration)) {
    for item in items {
        match &mut item.declaration {
            Declaration::Mode { items, .. } => each_declaration(items, visit),
            declaration => visit(declaration),
        }
    }
}

fn widen(expr: &mut Expr, twins: &HashMap<String, Vec<Word>>) {
    expr.parts_mut().iter_mut().for_each(|part| widen(part, twins));
    if let Some(others) = name_of(expr).and_then(|name| twins.get(name)) {
        let arms = [expr.clone()].into_iter().chain(others.iter().cloned().map(build::name));
        *expr = build::choice(arms.collect(), expr.span);
    } else if let Syntax::Guard(Guard::Not(symbols)) = &mut expr.syntax {
        let others = symbols.iter().filter_map(|symbol| twins.get(symbol.name()?)).flatten();
        symbols.extend(Vec::from_iter(others.cloned().map(Symbol::Name)));
    }
}
