//! Rewrites what only other notations, or a description made by hand, can say.

use std::collections::{HashMap, HashSet};

use super::{Draft, Trial, declaration, is_empty, rule, sequence, terms};
use crate::description::{Term, Value};
use crate::diagnostic::Code;
use crate::diagnostic::catalogue::convert as catalogue;
use crate::notation::foreign::names::is_valid;
use crate::resolve::{NEVER, is_implicit};

const RANKS: [&str; 4] = ["Left", "Right", "NonAssoc", "Precedence"];

pub(super) fn rewrite(draft: &mut Draft, original: &Trial) {
    without_order(draft, original);
    let opaque = without_markers(draft, original);
    let never = draft.take("Never");
    let mut never: HashSet<_> =
        never.iter().filter_map(|name| name.leaf("Id")).map(String::from).collect();
    let is_merged = never.len() > 1;
    let is_lenient = draft.items.iter().any(|item| item.is("Lenient"));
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
    draft.take("Expect");
    draft.take("Lenient");
}

/// Our notations rank productions by their rules, and yacc by where each is written.
fn without_order(draft: &mut Draft, original: &Trial) {
    let order = draft.take("Order");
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
    fn remove(body: &mut Term, markers: &HashSet<&str>) {
        if body.leaf("Id").is_some_and(|name| markers.contains(name)) {
            *body = sequence([], body.span);
        } else if matches!(body.head(), Some("Alt" | "XOr" | "Seq" | "Prec" | "Label")) {
            let count = if body.is("Prec") { 1 } else { body.items().len() };
            let first = usize::from(body.is("Label"));
            body.items_mut()[first..count].iter_mut().for_each(|part| remove(part, markers));
            if body.is("Seq") {
                *body = sequence(body.items().to_vec(), body.span);
            }
        }
    }
    let names = draft.take("Opaque");
    let mut opaque: HashSet<_> = names.iter().filter_map(|name| name.leaf("Id")).collect();
    let rules = draft.items.iter().filter_map(rule);
    let markers = rules.filter(|(name, body)| name.starts_with('_') && is_empty(body));
    let mut markers: HashSet<_> =
        markers.filter_map(|(name, _)| opaque.get(name).copied()).collect();
    original.contested.iter().for_each(|name| _ = markers.remove(&**name));
    if !markers.is_empty() {
        let mut items = draft.items.clone();
        items.retain(|item| rule(item).is_none_or(|(name, _)| !markers.contains(name)));
        let rules = items.iter_mut().filter(|item| item.is("Rule"));
        rules.for_each(|rule| remove(&mut rule.items_mut()[1], &markers));
        let rest =
            names.iter().filter(|name| name.leaf("Id").is_some_and(|n| !markers.contains(n)));
        let rest = Term::new_list("Opaque", rest.cloned().collect(), names[0].span);
        let trial = Trial::of(items.iter().cloned().chain([rest]).collect());
        if (trial.engine, trial.conflicts) == (original.engine, original.conflicts) {
            draft.items = items;
            opaque.retain(|name| !markers.contains(name));
        }
    }
    opaque.into_iter().map(String::from).collect()
}

/// A hidden rule that leads back to itself is not written in place, even if only after [`NEVER`].
fn keep_apart(draft: &mut Draft, opaque: &HashSet<String>) {
    for item in &mut draft.items {
        let Some((_, body)) = rule(item).filter(|(name, _)| opaque.contains(*name)) else {
            continue;
        };
        let (name, span) = (item.items()[0].clone(), body.span);
        let mut arms = crate::resolve::alternatives(body).to_vec();
        arms.push(sequence([Term::new_leaf("Id", NEVER, span), name], span));
        item.items_mut()[1] = Term::new_list("Alt", arms, span);
    }
}

/// The names after `%prec` that are neither declared nor ranked, which only yacc allows.
fn unranked(draft: &Draft) -> Vec<String> {
    let declarations = draft.items.iter().filter(|item| !item.is("Rule"));
    let known: HashSet<_> =
        declarations.flat_map(Term::items).filter_map(|t| t.leaf("Id")).collect();
    let borrowed = terms(&draft.items).filter(|term| term.is("Prec")).map(|term| &term.items()[1]);
    let names = borrowed.filter(|symbol| !is_implicit(symbol)).filter_map(|s| s.leaf("Id"));
    names.filter(|name| !known.contains(name)).map(String::from).collect()
}

/// Calls each of `never` [`NEVER`], and every other name something that can be written.
fn rename(draft: &mut Draft, never: &HashSet<String>, needs_never: bool) {
    let declared = draft.items.iter().filter(|item| !RANKS.iter().any(|head| item.is(head)));
    let is_taken = (needs_never || !never.is_empty())
        && declared.flat_map(Term::items).any(|operand| operand.leaf("Id") == Some(NEVER));
    let (mut changed, mut is_ranked) = (HashMap::new(), false);
    for item in &mut draft.items {
        if let Value::List(head, symbols) = &mut item.value
            && RANKS.contains(&&**head)
        {
            // Tokens that never come need no more than one precedence between them.
            let is_never = |symbol: &Term| symbol.leaf("Id").is_some_and(|n| never.contains(n));
            symbols.retain(|symbol| !is_never(symbol) || !std::mem::replace(&mut is_ranked, true));
        }
        let has_codes = matches!(item.head(), Some("Allow" | "Expect"));
        let operands = item.items_mut().iter_mut();
        let mut work: Vec<_> = operands.filter(|term| !has_codes || term.is("In")).collect();
        while let Some(term) = work.pop() {
            let new = match term.leaf("Id") {
                None => {
                    work.extend(term.items_mut());
                    continue;
                }
                Some(name) if never.contains(name) => NEVER.to_owned(),
                Some(name) if is_valid(name) && !(is_taken && name == NEVER) => continue,
                Some(name) => {
                    let new = changed.entry(name.to_owned()).or_insert_with(|| {
                        draft.losses.push(catalogue::name(name, term.span));
                        draft.names.fresh(name)
                    });
                    new.clone()
                }
            };
            *term = Term::new_leaf("Id", new, term.span);
        }
    }
}

/// Our errors must be allowed where the other tool only warns, and so must what it expects.
fn allow_conflicts(draft: &mut Draft, trial: &Trial) {
    let counts = trial.conflicts.unwrap_or_default();
    for (code, is_needed) in [
        (Code::ChoiceConflict, trial.has(Code::ChoiceConflict)),
        (Code::ReduceReduce, trial.has(Code::ReduceReduce) || counts.reduce_reduce > 0),
        (Code::ShiftReduce, !trial.has(Code::ShiftReduce) && counts.shift_reduce > 0),
    ] {
        if is_needed {
            draft.items.insert(0, declaration("Allow", code.name()));
        }
    }
}
