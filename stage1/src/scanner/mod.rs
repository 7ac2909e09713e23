//! Builds the scanner from the tokens' patterns.
//!
//! Patterns are read into trees, and the automaton comes straight from their positions, with no
//! nondeterministic one between. It is minimal, and its numbering depends on the lexicon alone.

mod alphabet;
mod automaton;
mod checked;
mod contest;
mod minimise;
mod plan;
mod positions;
mod reader;
mod regex;
pub(crate) mod rivals;
pub(crate) mod spelling;
#[cfg(feature = "workbench")]
pub mod study;
mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod traps;
mod utf8;

use xebnf::image::{Mode, ScanStateId, Scanner, TokenInfo};

use crate::ast::Pattern;
use crate::base::cancellation::Cancellation;
use crate::base::collections::Map;
use crate::base::limits::scanner as limits;
use crate::base::limits::scanner::LimitExceeded;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::tokens as catalogue;
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;
use alphabet::Alphabet;
use automaton::Subsets;
use checked::Checked;
use contest::Contest;
use plan::Plan;
use reader::Reader;

/// Adds every fault of the patterns to `faults`, and returns the scanner unless one is an error.
pub(crate) fn build(
    grammar: &Grammar,
    lexicon: &Lexicon,
    faults: &mut Vec<Fault>,
) -> Option<Scanner> {
    let tokens: Vec<_> = grammar.tokens.iter().map(|token| &token.info).collect();
    let mut found = Vec::new();
    let scanner = build_for(&tokens, lexicon, &grammar.cancellation, &mut found);
    faults.extend(found.into_iter().filter(|fault| !grammar.allows(fault.code, &[])));
    scanner
}

fn build_for(
    tokens: &[&TokenInfo],
    lexicon: &Lexicon,
    cancellation: &Cancellation,
    faults: &mut Vec<Fault>,
) -> Option<Scanner> {
    let mut reader = Reader::new(&lexicon.fragments);
    let checked = check(tokens, lexicon, &mut reader);
    let has_error = reader.faults.iter().any(Fault::is_error);
    faults.append(&mut reader.faults);
    if has_error {
        return None;
    }
    let (mut plan, mut subsets) = (Plan::default(), Subsets::default());
    plan.positions.budget.cancellation = cancellation.clone();
    let built = plan
        .fill(lexicon, &checked, &mut reader)
        .and_then(|()| assemble(tokens, lexicon, &reader, &mut plan, &mut subsets, faults));
    built
        .map_err(|excess| {
            // The pattern that was growing last is the likeliest cause.
            let latest = subsets.sets.iter().rev().take(16).flat_map(|set| set.iter().copied());
            let span = plan.owner(latest).map(|entry| entry.pattern.span);
            faults.push(catalogue::excess(excess, span.unwrap_or_default()));
        })
        .ok()
}

/// Reads each pattern once, however many modes it is in.
fn check<'l>(
    tokens: &[&TokenInfo],
    lexicon: &'l Lexicon,
    reader: &mut Reader,
) -> Map<&'l Pattern, Checked> {
    let mut checked = Map::default();
    let mut size = 0;
    for entry in lexicon.modes.iter().flat_map(|mode| &mode.entries) {
        let name = &tokens[entry.token.index()].name;
        let read = || reader.token(name, &entry.pattern, lexicon);
        size +=
            checked.entry(&entry.pattern).or_insert_with(read).as_ref().map_or(0, Checked::size);
        if size > limits::ELEMENTS {
            reader.outgrow::<()>(catalogue::too_large(entry.pattern.span));
            break;
        }
    }
    checked.into_iter().filter_map(|(pattern, checked)| Some((pattern, checked?))).collect()
}

fn assemble(
    tokens: &[&TokenInfo],
    lexicon: &Lexicon,
    reader: &Reader,
    plan: &mut Plan,
    subsets: &mut Subsets,
    faults: &mut Vec<Fault>,
) -> Result<Scanner, LimitExceeded> {
    let alphabet = Alphabet::of(&reader.classes, &mut plan.positions)?;
    let mut automaton = subsets.explore(&plan.starts, &mut plan.positions, &alphabet)?;
    let contest = Contest { plan, tokens };
    faults.extend(contest.shadowed(&automaton, &alphabet, lexicon));
    contest.trim(&mut automaton);
    let automaton = minimise::minimise(&automaton);
    let states = utf8::encode(&automaton, &alphabet, &mut plan.positions.budget)?;

    let start = |index: usize| ScanStateId::new(automaton.starts[index] as usize);
    let mut patterns = std::mem::take(&mut plan.patterns);
    for context in patterns.iter_mut().filter_map(|pattern| pattern.context.as_mut()) {
        context.start = start(context.start.index());
    }
    let modes = lexicon.modes.iter().enumerate().map(|(index, mode)| Mode {
        name: mode.name.clone(),
        start: start(2 * index),
        line_start: start(2 * index + 1),
    });
    Ok(Scanner { states, patterns, modes: modes.collect(), layout: lexicon.layout.clone() })
}
