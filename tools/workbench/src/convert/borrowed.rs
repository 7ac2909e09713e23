//! Rewrites what only other notations, or a description made by hand, can say.

use std::collections::{HashMap, HashSet};

use xebnf::Engine;
use xebnf_compiler::Code;
use xebnf_compiler::internals::ast::{Declaration, Expr, Flag, Item, NEVER, Rule, Syntax, Word};
use xebnf_compiler::internals::names::is_valid;
use xebnf_compiler::internals::source::Span;

use super::build::{self, name_of, sequence};
use super::{Draft, Trial, catalogue};

pub(super) fn rewrite(draft: &mut Draft, original: &Trial) {
    without_order(draft, original);
    let opaque = without_markers(draft, original);
    let never =
        draft.take(|it| if let Declaration::Never(names) = it { Some(names) } else { None });
    let mut never: HashSet<_> = never.into_iter().map(|name| name.text).collect();
    let is_merged = never.len() > 1;
    let says_lenient = |item: &Item| matches!(item.declaration, Declaration::Flag(Flag::Lenient));
    let is_lenient = draft.items.iter().any(says_lenient);
    if is_lenient {
        never.extend(unranked(draft));
    }
    rename(draft, &never, !opaque.is_empty());
    keep_apart(draft, &opaque);
    if is_lenient {
        // Tokens that have become one may clash where the two did not.
        let merged = is_merged.then(|| Trial::of(draft.items.clone()));
        allow_conflicts(draft, merged.as_ref().unwrap_or(original));
    }
    draft.items.retain(|item| {
        !says_lenient(item) && !matches!(item.declaration, Declaration::Expect { .. })
    });
}

/// Our notations rank productions by their rules, and yacc by where each is written.
fn without_order(draft: &mut Draft, original: &Trial) {
    let order =
        draft.take(|it| if let Declaration::Order(names) = it { Some(names) } else { None });
    let conflict = original.faults.iter().find(|fault| fault.code == Code::ReduceReduce);
    if let Some(first) = order.first()
        && original.conflicts.is_some_and(|counts| counts.reduce_reduce > 0)
        && Trial::of(draft.items.clone()).image != original.image
    {
        draft.losses.push(catalogue::order(conflict.map_or(first.span, |fault| fault.span())));
    }
}

/// Drops the empty rules of yacc's actions, unless they take part in a conflict. Gives the rules
/// that must still not be written in place.
fn without_markers(draft: &mut Draft, original: &Trial) -> HashSet<String> {
    fn remove(expr: &mut Expr, markers: &HashSet<String>) {
        expr.parts_mut().iter_mut().for_each(|part| remove(part, markers));
        if name_of(expr).is_some_and(|name| markers.contains(name)) {
            *expr = sequence([], expr.span);
        } else if let Syntax::Sequence(parts) = &mut expr.syntax {
            *expr = sequence(std::mem::take(parts), expr.span);
        }
    }
    let mut names =
        draft.take(|it| if let Declaration::Opaque(names) = it { Some(names) } else { None });
    let mut opaque: HashSet<_> = names.iter().map(|name| name.text.clone()).collect();
    let is_marker = |Rule { name, alternatives, .. }: &&Rule| {
        let is_empty = matches!(&alternatives[..], [only] if only.kind.is_none() && only.precedence.is_none()
            && matches!(&only.body.syntax, Syntax::Sequence(parts) if parts.is_empty()));
        is_empty && name.text.starts_with('_') && opaque.contains(&name.text)
    };
    let markers = draft.items.iter().filter_map(Item::as_rule).filter(is_marker);
    let mut markers: HashSet<_> = markers.map(|rule| rule.name.text.clone()).collect();
    original.contested.iter().for_each(|name| _ = markers.remove(name));
    if !markers.is_empty() {
        let mut items = draft.items.clone();
        items.retain(|item| item.as_rule().is_none_or(|rule| !markers.contains(&rule.name.text)));
        let alternatives = build::rules_mut(&mut items).flat_map(|rule| &mut rule.alternatives);
        alternatives.for_each(|alternative| remove(&mut alternative.body, &markers));
        names.retain(|name| !markers.contains(&name.text));
        let trial = Trial::of(
            items.iter().cloned().chain([Item::new(Declaration::Opaque(names))]).collect(),
        );
        if (trial.engine, trial.conflicts) == (original.engine, original.conflicts) {
            draft.items = items;
            opaque.retain(|name| !markers.contains(name));
        }
    }
    opaque
}

/// A hidden rule that leads back to itself is not written in place, even if only after [`NEVER`].
fn keep_apart(draft: &mut Draft, opaque: &HashSet<String>) {
    for rule in build::rules_mut(&mut draft.items).filter(|rule| opaque.contains(&rule.name.text)) {
        let span = rule.alternatives[0].span;
        let again = [Word::new(NEVER, span), rule.name.clone()].map(build::name);
        rule.alternatives.push(sequence(again, span).into());
    }
}

/// The names after `%prec` that are neither declared nor ranked, which only yacc allows.
fn unranked(draft: &Draft) -> Vec<String> {
    let declarations = draft.items.iter().filter(|item| item.as_rule().is_none());
    let known: HashSet<_> = declarations.flat_map(build::names).collect();
    let alternatives =
        draft.items.iter().filter_map(Item::as_rule).flat_map(|rule| &rule.alternatives);
    let borrowed = alternatives.flat_map(|alternative| &alternative.precedence);
    let names = borrowed.filter(|symbol| !symbol.is_implicit()).map(|symbol| &symbol.word().text);
    names.filter(|name| !known.contains(*name)).cloned().collect()
}

/// Calls each of `never` [`NEVER`], and every other name something that can be written.
fn rename(draft: &mut Draft, never: &HashSet<String>, needs_never: bool) {
    let is_taken = (needs_never || !never.is_empty())
        && draft.items.iter().flat_map(Item::definitions).any(|(name, _)| name.text == NEVER);
    let (mut changed, mut is_ranked) = (HashMap::new(), false);
    for item in &mut draft.items {
        if let Declaration::Level { symbols, .. } = &mut item.declaration {
            // Tokens that never come need no more than one precedence between them.
            symbols.retain(|symbol| {
                !symbol.name().is_some_and(|name| never.contains(name))
                    || !std::mem::replace(&mut is_ranked, true)
            });
        }
        for Word { text: name, span } in build::names_mut(item) {
            if never.contains(name) {
                *name = NEVER.into();
            } else if !is_valid(name) || is_taken && name == NEVER {
                let new = changed.entry(name.clone()).or_insert_with(|| {
                    draft.losses.push(catalogue::name(name, *span));
                    draft.names.fresh(name)
                });
                name.clone_from(new);
            }
        }
    }
}

/// Our errors must be allowed where the other tool only warns, and so must what it expects.
fn allow_conflicts(draft: &mut Draft, trial: &Trial) {
    // Under `glr` a conflict that is not reported is split, and `%allow` would settle it.
    let counts = trial.conflicts.filter(|_| trial.engine != Some(Engine::Glr)).unwrap_or_default();
    for (code, is_needed) in [
        (Code::ChoiceConflict, trial.has(Code::ChoiceConflict)),
        (Code::ReduceReduce, trial.has(Code::ReduceReduce) || counts.reduce_reduce > 0),
        (Code::ShiftReduce, !trial.has(Code::ShiftReduce) && counts.shift_reduce > 0),
    ] {
        if is_needed {
            let codes = vec![Word::new(code.name(), Span::default())];
            draft.items.insert(0, Item::new(Declaration::Allow { codes, rules: None }));
        }
    }
}
