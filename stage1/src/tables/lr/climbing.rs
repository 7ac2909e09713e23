//! Spares `glr` the readings of a rule that climbs which [can never come first](crate::analysis::climbing).

use super::automaton::Automaton;
use super::items::{Items, Symbol};
use crate::analysis::Nonterminal;
use crate::analysis::climbing::owned_tokens;

/// Sets what each core withholds from its reductions.
pub(super) fn withhold(items: &Items<'_>, automaton: &mut Automaton) {
    let owned = owned_tokens(items.analysed);
    if owned.is_empty() {
        return;
    }
    // By core, the rule that every way into it has just matched.
    let mut after = vec![None; automaton.cores.len()];
    for (index, core) in automaton.cores.iter().enumerate() {
        for (transition, target) in core.transitions.iter().zip(&automaton.states[index].targets) {
            let rule = match transition.symbol {
                Symbol::Nonterminal(called) => match items.wired.nonterminal(called) {
                    Nonterminal::Rule(rule) => Some(rule),
                    _ => None,
                },
                _ => None,
            };
            let known = after[target.index()].get_or_insert(rule);
            *known = rule.filter(|_| *known == rule);
        }
    }
    for (core, rule) in automaton.cores.iter_mut().zip(after) {
        let tokens = rule.flatten().and_then(|rule| owned.get(&rule));
        core.withheld = tokens.map(|tokens| items.terminals.of_tokens(tokens));
    }
}
