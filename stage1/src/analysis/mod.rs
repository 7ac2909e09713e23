//! What is known of a grammar before an engine is chosen. It is worked out once for a description,
//! and the tables, the generated code and the tools all share it.

#[cfg(feature = "other-notations")]
pub(crate) mod any;
pub(crate) mod check;
pub mod climbing;
mod outline;
pub mod sets;
pub mod shortest;

use crate::ast::Ast;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::instances::add_uses;
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;
use crate::resolve::resolve;
pub use outline::{Nonterminal, Outline, Production};
use sets::Sets;
use shortest::Shortest;

#[derive(Debug)]
pub struct Analysis {
    pub grammar: Grammar,
    pub lexicon: Lexicon,
    pub sets: Sets,
    pub shortest: Shortest,
    pub outline: Outline,
}

/// The parts of an [`Analysis`] that the tables are built from.
#[derive(Clone, Copy, Debug)]
pub struct Analysed<'g> {
    pub grammar: &'g Grammar,
    pub sets: &'g Sets,
    pub shortest: &'g Shortest,
    pub outline: &'g Outline,
}

impl Analysis {
    /// Adds the faults of names and rules to `faults`. Most errors still leave an analysis; there is
    /// none only if the description is past a limit or has no rule to start with.
    pub fn of(ast: &Ast, faults: &mut Vec<Fault>) -> Option<Self> {
        let (grammar, lexicon) = resolve(ast, faults)?;
        let (sets, shortest) = (Sets::of(&grammar), Shortest::of(&grammar));
        check::rules(&grammar, &sets, &shortest, faults);
        add_uses(faults, &grammar.instances);
        Some(Self { outline: Outline::of(&grammar), grammar, lexicon, sets, shortest })
    }

    pub fn parts(&self) -> Analysed<'_> {
        let Self { grammar, sets, shortest, outline, .. } = self;
        Analysed { grammar, sets, shortest, outline }
    }
}
