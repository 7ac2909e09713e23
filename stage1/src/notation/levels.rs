//! Lines of precedence that refer to inherited ones.
//!
//! `%left "-" %prec "+" ;` is read as a level whose last item is `["Prec", SYMBOL]`. Its symbols are
//! moved to the level that it names, so no finished description has such a line.

use super::inherit::{PRECEDENCE, symbol};
use crate::ast::{Term, Value};
use crate::base::collections::Map;
use crate::base::collections::Set;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::precedence as catalogue;

fn is_level(item: &Term) -> bool {
    item.head().is_some_and(|head| PRECEDENCE.contains(&head))
}

/// A symbol as the author writes it.
fn written(term: &Term) -> String {
    match symbol(term).unwrap_or_default() {
        (true, name) => name,
        (false, literal) => xebnf::image::quoted(&literal),
    }
}

/// Moves the symbols of each of `own`'s lines with a `%prec` to the level that it names.
pub(crate) fn join(inherited: &mut [Term], own: &mut Vec<Term>) -> Vec<Fault> {
    let joins =
        |item: &mut Term| is_level(item) && item.items().last().is_some_and(|last| last.is("Prec"));
    let lines: Vec<_> = own.extract_if(.., joins).collect();
    lines
        .iter()
        .filter_map(|line| join_line(line, inherited, own).err().map(|fault| *fault))
        .collect()
}

fn join_line(line: &Term, inherited: &mut [Term], own: &mut [Term]) -> Result<(), Box<Fault>> {
    let [symbols @ .., prec] = line.items() else { return Ok(()) };
    let anchor = prec.items().first().unwrap_or(prec);
    let is_joining = |term: &Term| symbols.iter().any(|joining| joining.is_like(term));
    let has_anchor =
        |item: &Term| is_level(item) && item.items().iter().any(|term| term.is_like(anchor));
    let place = own.iter().chain(&*inherited).position(has_anchor);
    let place = place.ok_or_else(|| catalogue::no_level(&written(anchor), anchor.span))?;
    let owned = own.len();
    for (index, item) in
        own.iter_mut().chain(inherited).enumerate().filter(|(_, item)| is_level(item))
    {
        let Value::List(head, members) = &mut item.value else { continue };
        // A file that ranks one symbol twice is at fault, which `resolve` reports.
        members.retain(|member| !is_joining(member) || index < owned && index != place);
        if index == place {
            if !members.is_empty() && !line.is(head) {
                return Err(
                    catalogue::other_side(line.span, &head.to_lowercase(), item.span).into()
                );
            }
            *head = line.head().unwrap_or_default().into();
            members.extend_from_slice(symbols);
        }
    }
    Ok(())
}

/// Warns of each line that lifts an inherited symbol over others, while it seems to be about
/// something else: it adds a new symbol, or it changes the associativity.
pub(crate) fn moved(inherited: &[Term], own: &[Term]) -> Vec<Fault> {
    let [old_lines, new_lines] =
        [inherited, own].map(|items| Vec::from_iter(items.iter().filter(|item| is_level(item))));
    let ranked_anew: Set<_> = new_lines.iter().flat_map(|line| line.items()).map(symbol).collect();
    let ranked = old_lines
        .iter()
        .enumerate()
        .flat_map(|(level, line)| line.items().iter().map(move |term| (level, term)));
    let levels: Map<_, _> = ranked.clone().map(|(level, term)| (symbol(term), level)).collect();
    let Some((highest, passed)) =
        ranked.clone().rfind(|(_, term)| !ranked_anew.contains(&symbol(term)))
    else {
        return Vec::new();
    };
    let fault = |line: &&Term| {
        let level = |term: &Term| levels.get(&symbol(term)).copied();
        let (term, from) = line
            .items()
            .iter()
            .find_map(|term| Some((term, level(term).filter(|&from| from <= highest)?)))?;
        let is_a_move = line.head() == old_lines[from].head()
            && line.items().iter().all(|term| level(term).is_some());
        let side = line.head()?.to_lowercase();
        let all: Vec<_> = line.items().iter().map(written).collect();
        let places = [term, passed].map(|term| (written(term), term.span));
        let last = line.items().last()?.span;
        (!is_a_move).then(|| catalogue::moved(places, &format!("%{side} {}", all.join(" ")), last))
    };
    new_lines.iter().filter_map(fault).collect()
}
