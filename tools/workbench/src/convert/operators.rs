//! Writes out the rules whose operators are ranked by their places, as ANTLR's are.
//!
//! Each level becomes a hidden rule whose alternatives make the old rule's nodes. A guard after a right
//! operand keeps it from ending where it must go on.

use std::borrow::Cow;
use std::collections::HashMap;

use xebnf_compiler::internals::ast::{Ast, Expr, Guard, Item, Symbol, Syntax, Word};
use xebnf_compiler::internals::source::Span;
use xebnf_compiler::internals::{Analysis, climbing, owned_tokens};

use super::build::{self, name_of};
use super::{Draft, Trial, catalogue};

pub(super) fn write_out(draft: &mut Draft) {
    if !draft.items.iter().filter_map(Item::as_rule).any(|rule| rule.climbs()) {
        return;
    }
    let ast = Ast { items: draft.items.clone(), ..Ast::default() };
    let guards = guards(&ast);
    let Some(expanded) = climbing::expand(Cow::Owned(ast), &mut Vec::new(), &mut draft.losses)
    else {
        return;
    };
    draft.items = expanded.into_owned().items;
    let (mut renamed, mut kinds) = (HashMap::new(), Vec::new());
    // The tightest level may have no operator left.
    let levels = build::rules_mut(&mut draft.items);
    for rule in levels.filter(|rule| rule.climbs() || rule.name.span.instance > 0) {
        let title = &rule.name.text;
        let kind = Word::new(
            title.split('<').next().unwrap_or(title),
            Span { instance: 0, ..rule.name.span },
        );
        renamed.insert(title.clone(), (draft.names.fresh(&format!("_{title}")), kind.span));
        rule.name.span = kind.span;
        for alternative in &mut rule.alternatives {
            if let (Some(_), Syntax::Sequence(elements)) =
                (alternative.operator.take(), &mut alternative.body.syntax)
            {
                let operand = elements.last().and_then(|last| {
                    name_of(last.parts().first().unwrap_or(last)).filter(|_| is_once(last))
                });
                let guard = operand.and_then(|operand| guards.get(operand)).cloned();
                elements.extend(guard.map(|tokens| Expr {
                    syntax: Syntax::Guard(Guard::Not(tokens)),
                    span: kind.span,
                }));
            }
        }
        kinds.push((renamed[title].0.clone(), kind));
    }
    for item in &mut draft.items {
        let kept = item
            .as_rule()
            .into_iter()
            .flat_map(|rule| &rule.alternatives)
            .flat_map(|one| one.body.descendants());
        let labels = Vec::from_iter(kept.filter_map(|it| {
            if let Syntax::Label(label, _) = &it.syntax { Some(label.span) } else { None }
        }));
        for name in build::names_mut(item).into_iter().filter(|name| !labels.contains(&name.span)) {
            renamed.get(&name.text).inspect(|new| name.text.clone_from(&new.0));
        }
    }
    let kinds: HashMap<_, _> = kinds.into_iter().collect();
    for rule in build::rules_mut(&mut draft.items) {
        let Some(kind) = kinds.get(&rule.name.text) else { continue };
        rule.alternatives.iter_mut().for_each(|one| _ = one.kind.get_or_insert(kind.clone()));
    }
    // Our order of trees is another in left recursion, so no reading of such a rule may be left to it.
    let contested = Trial::of(draft.items.clone()).contested;
    let mut open = Vec::from_iter(contested.iter().filter_map(|name| kinds.get(name)));
    open.sort_by_key(|kind| kind.span);
    open.dedup();
    draft.losses.extend(open.into_iter().map(|kind| catalogue::operators(&kind.text, kind.span)));
}

fn is_once(element: &Expr) -> bool {
    matches!(element.syntax, Syntax::Symbol(_) | Syntax::Label(..))
}

/// By the title of an instance, the tokens before which it does not end, if there are any.
fn guards(ast: &Ast) -> HashMap<String, Vec<Symbol>> {
    let Some(analysis) = Analysis::of(ast, &mut Vec::new()) else { return HashMap::new() };
    let grammar = &analysis.grammar;
    let owned = owned_tokens(analysis.parts()).into_iter().filter(|(_, tokens)| !tokens.is_empty());
    owned
        .map(|(rule, tokens)| {
            (
                grammar.title(rule).to_owned(),
                tokens.iter().map(|token| build::symbol(&grammar[token])).collect(),
            )
        })
        .collect()
}
