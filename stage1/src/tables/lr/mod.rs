//! Builds the LALR(1) and LR(1) tables.
//!
//! Takes a grammar with no endless rule. Each nonterminal's body becomes a deterministic
//! automaton ([`items`]), and the states are sets of its places ([`automaton`]). [`lookahead`]
//! finds LALR's lookaheads, [`split`] parts the states in which merging changed what the parser
//! does, and [`decide`] settles what is left. [`emit`] writes the tables.

mod automaton;
mod conflicts;
mod decide;
mod emit;
#[cfg(feature = "workbench")]
mod explain;
mod fused;
mod items;
mod labels;
mod lookahead;
mod precedence;
mod split;
mod wiring;

use xebnf::image::Engine;

use crate::analysis::Analysed;
use crate::analysis::check::Losses;
use crate::diagnostic::Fault;
use crate::tables::{Built, LimitExceeded};
use automaton::{Automaton, StateId};
use decide::Conflict;
use items::Items;
use lookahead::Lookaheads;

/// The most states, and the most items.
const MAX_STATES: usize = 200_000;

/// The LR conflicts that precedence leaves, counted as yacc does: by state and token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Conflicts {
    /// Where a token can be shifted, or a production can end before it.
    pub shift_reduce: usize,
    /// The productions that can end where an earlier one can.
    pub reduce_reduce: usize,
}

/// How many starts of one nonterminal a state may tell apart. Where that is too few and no conflict shows
/// why, the next number is tried.
const COPIES: [usize; 3] = [2, 4, 16];

pub struct Lr<'g> {
    analysed: Analysed<'g>,
    engine: Engine,
    items: Items<'g>,
    parser: Decided,
}

/// An automaton with all its choices made.
struct Decided {
    automaton: Automaton,
    lookaheads: Lookaheads,
    /// By state, sorted by token.
    conflicts: Vec<Vec<Conflict>>,
    /// The states that can still be reached once conflicts are settled, nearest first.
    live: Vec<StateId>,
}

pub(crate) fn analyse(analysed: Analysed<'_>, engine: Engine) -> Result<Lr<'_>, LimitExceeded> {
    let items = Items::of(analysed)?;
    let attempt = |copies| {
        let mut automaton = Automaton::of(&items, copies)?;
        let mut lookaheads = Lookaheads::of(&items, &automaton);
        if engine == Engine::Lr
            && split::split(analysed.grammar, &items, &mut automaton, &lookaheads)?
        {
            lookaheads = Lookaheads::of(&items, &automaton);
        }
        Ok(Decided::new(analysed.grammar, automaton, lookaheads))
    };
    let mut parser = attempt(COPIES[0])?;
    for copies in &COPIES[1..] {
        if parser.unexplained_crowds(&items).is_empty() {
            break;
        }
        let Ok(finer) = attempt(*copies) else { break };
        parser = finer;
    }
    Ok(Lr { analysed, engine, items, parser })
}

impl Lr<'_> {
    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = conflicts::find(self);
        faults.extend(labels::find(self.analysed.grammar, &self.items));
        faults.sort_by_key(Fault::span);
        faults
    }

    /// What never matches, the way that conflicts are settled.
    pub(crate) fn losses(&self) -> Losses {
        conflicts::dead::find(self)
    }

    /// Whether precedence settles any conflict.
    pub fn needs_precedence(&self) -> bool {
        self.parser.live_conflicts().any(|(_, conflict)| conflict.resolution.by_precedence)
    }

    pub fn conflicts(&self) -> Conflicts {
        let mut counts = Conflicts::default();
        for (_, Conflict { resolution, .. }) in self.parser.live_conflicts() {
            counts.shift_reduce +=
                usize::from(resolution.shifts && !resolution.reductions.is_empty());
            counts.reduce_reduce += resolution.reductions.len().saturating_sub(1);
        }
        counts
    }

    /// The rules that could end where precedence leaves a conflict.
    #[cfg(feature = "workbench")]
    pub fn contested(&self) -> Vec<String> {
        let (grammar, mut rules) = (self.analysed.grammar, Vec::new());
        for (state, Conflict { resolution, .. }) in self.parser.live_conflicts() {
            if usize::from(resolution.shifts) + resolution.reductions.len() > 1 {
                let reductions = &self.parser.automaton.core(state).reductions;
                let nonterminal = |&index: &usize| reductions[index].1.production.nonterminal;
                rules.extend(
                    resolution.reductions.iter().map(|index| grammar.rule_of(nonterminal(index))),
                );
            }
        }
        crate::base::collections::distinct(rules)
            .into_iter()
            .map(|rule| grammar[rule].name.clone())
            .collect()
    }

    /// How many states there are, and how many are left when those that only reduce are fused.
    pub fn state_counts(&self) -> (usize, usize) {
        let Decided { automaton, live, .. } = &self.parser;
        let kept = live.iter().filter(|&&state| automaton.core(state).only_reduction().is_none());
        (live.len(), kept.count())
    }

    pub(crate) fn build(&self) -> Result<Built, LimitExceeded> {
        emit::tables(self)
    }
}
