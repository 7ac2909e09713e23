//! Chooses the start among ANTLR's parser rules, of which none is declared to be one.

use super::super::{Reader, start};
use crate::ast::{END, Term};
use crate::base::collections::{Map, Set};
use crate::diagnostic::catalogue::foreign as catalogue;

/// The rule that ends in `EOF`, or else the start that a specification would have.
pub(super) fn choose(reader: &mut Reader<'_>, rules: &[Term]) -> Option<Term> {
    fn named<'t>(term: &'t Term, found: &mut Vec<&'t str>) {
        match term.items() {
            [_, body] if term.is("Label") => named(body, found),
            parts => {
                found.extend(term.leaf("Id"));
                parts.iter().for_each(|part| named(part, found));
            }
        }
    }
    fn ends(body: &Term, always: bool) -> bool {
        match (body.head().unwrap_or_default(), body.items()) {
            ("Seq", [.., last]) | ("Kind" | "Operator", [last, _]) => ends(last, always),
            ("Opt", [last]) => !always && ends(last, always),
            ("Alt", arms) if always => arms.iter().all(|arm| ends(arm, always)),
            ("Alt", arms) => arms.iter().any(|arm| ends(arm, always)),
            _ => body.leaf("Id") == Some(END),
        }
    }
    let places: Map<_, _> =
        rules.iter().zip(0..).map(|(rule, at)| (rule.items()[0].leaf("Id"), at)).collect();
    let uses = |rule: &Term| {
        let mut names = Vec::new();
        named(&rule.items()[1], &mut names);
        names.into_iter().filter_map(|name| places.get(&Some(name)).copied()).collect()
    };
    let uses: Vec<Vec<u32>> = rules.iter().map(uses).collect();
    let is_used: Set<_> = (0..)
        .zip(&uses)
        .flat_map(|(user, used)| used.iter().filter(move |&&it| it != user))
        .collect();
    let ending =
        (0..rules.len()).filter(|&at| ends(&rules[at].items()[1], is_used.contains(&(at as u32))));
    let ending = Vec::from_iter(ending);
    let start = start::widest(&uses, &ending).or_else(|| start::choose(&uses, |_| true))?;
    let name = rules[start].items()[0].clone();
    if ending.len() != 1 || !start::reached(&uses, vec![start]).contains(&0) {
        reader.guesses.push(catalogue::guessed_antlr_start(
            name.leaf("Id")?,
            ending.len(),
            name.span,
        ));
    }
    Some(name)
}
