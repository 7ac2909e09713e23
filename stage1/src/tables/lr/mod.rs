//! Builds the tables of `lalr`, `lr` and `glr`.
//!
//! Takes a grammar with no endless rule. Each nonterminal's body becomes a deterministic
//! automaton ([`items`]), and the states are sets of its places ([`automaton`]). [`lookahead`]
//! finds LALR's lookaheads, [`split`] parts the states in which merging changed what the parser
//! does, and [`decide`] settles what is left. [`emit`] writes the tables, and [`general`] the further ones of `glr`.

mod automaton;
mod cells;
mod climbing;
mod conflicts;
mod decide;
mod emit;
#[cfg(feature = "workbench")]
mod explain;
mod firsts;
mod fused;
mod general;
mod items;
mod labels;
mod lookahead;
mod precedence;
mod site;
mod split;
mod terminals;
mod wiring;

use xebnf::Parser;
use xebnf::image::Engine;
use xebnf::image::general::Soft;

use crate::analysis::Analysed;
use crate::analysis::check::Losses;
use crate::base::collections::Set;
use crate::diagnostic::{Fault, catalogue};
use crate::tables::{Built, LimitExceeded};
use automaton::{Automaton, StateId};
use decide::Conflict;
use items::Items;
use lookahead::Lookaheads;
use site::Site;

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
    /// The engine is `glr`, or `%split` would make it so.
    can_split: bool,
    /// Why its states are only LALR's.
    excess: Option<LimitExceeded>,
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

/// `is_fixed` says that the engine was asked for. If `glr` was not, it splits only soft tokens.
pub(crate) fn analyse(
    analysed: Analysed<'_>,
    engine: Engine,
    is_fixed: bool,
) -> Result<Lr<'_>, LimitExceeded> {
    let items = Items::of(analysed, engine == Engine::Glr, !is_fixed)?;
    let attempt = |copies| {
        let mut automaton = Automaton::of(&items, copies)?;
        climbing::withhold(&items, &mut automaton);
        let mut lookaheads = Lookaheads::of(&items, &automaton);
        let is_split = if engine == Engine::Lalr {
            Ok(false)
        } else {
            split::split(&items, &mut automaton, &lookaheads)
        };
        LimitExceeded::if_cancelled(analysed.grammar)?;
        if let Ok(true) = is_split {
            lookaheads = Lookaheads::of(&items, &automaton);
        }
        Ok((Decided::new(&items, automaton, lookaheads), is_split.err()))
    };
    let (mut parser, excess) = attempt(COPIES[0])?;
    for copies in &COPIES[1..] {
        if excess.is_some() || parser.unexplained_crowds(&items).is_empty() {
            break;
        }
        let Ok((finer, None)) = attempt(*copies) else { break };
        parser = finer;
    }
    Ok(Lr {
        analysed,
        engine,
        items,
        parser,
        can_split: !is_fixed || engine == Engine::Glr,
        excess,
    })
}

impl Lr<'_> {
    fn site(&self) -> Site<'_> {
        Site { items: &self.items, automaton: &self.parser.automaton }
    }

    /// Past the limit on its work, these are LALR's conflicts, which are all that there can be.
    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = conflicts::find(self);
        if !self.items.is_glr {
            faults.extend(labels::find(self.analysed.grammar, &self.items));
        }
        faults.extend(
            self.excess.map(|excess| catalogue::tables::excess(self.analysed.grammar, excess)),
        );
        faults.sort_by_key(Fault::span);
        faults
    }

    /// The warnings for sentences in which `parser`, which was built from this, finds two trees.
    pub(crate) fn ambiguities(&self, parser: &Parser) -> Vec<Fault> {
        conflicts::ambiguous::find(self, parser)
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
        let mut seen = Set::default();
        let conflicts = self
            .parser
            .live_conflicts()
            .filter(|(state, it)| seen.insert((*state, self.items.terminals.token(it.terminal))));
        for (_, Conflict { resolution, .. }) in conflicts {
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

    pub(crate) fn build(&self, soft: &[Soft]) -> Result<Built, LimitExceeded> {
        emit::emit(self, soft).map(|(built, _)| built)
    }
}
