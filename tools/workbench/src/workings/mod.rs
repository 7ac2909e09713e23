//! A grammar's sets, productions and states as plain data, also where it has conflicts.

mod ll;

use xebnf::image::{Engine, RuleId};
use xebnf_compiler::Description;
pub use xebnf_compiler::internals::view::{Action, Item, Production, State};
use xebnf_compiler::internals::view::{Phraser, names};
use xebnf_compiler::internals::{Analysis, Fault, Lr, automaton};

/// A grammar whose names are resolved.
pub struct Workings<'d> {
    analysis: &'d Analysis,
    faults: &'d [Fault],
    /// The operator for "exactly one", between spaces.
    choice: &'static str,
}

/// What can start and follow a rule. Here and below, a token is its kind's name.
pub struct RuleSets {
    /// The rule's name.
    pub rule: String,
    /// Whether it can match nothing.
    pub nullable: bool,
    /// The tokens that can start it.
    pub first: Vec<String>,
    /// The tokens that can come after it.
    pub follow: Vec<String>,
}

/// An engine's view of the grammar.
pub struct Machine<'w> {
    /// The engine.
    pub engine: Engine,
    lr: Option<Lr<'w>>,
    workings: &'w Workings<'w>,
}

impl<'d> Workings<'d> {
    /// Nothing if the description is malformed or past a limit.
    pub fn of(description: &'d Description) -> Option<Self> {
        let (analysis, faults) = description.analysis();
        Some(Self {
            analysis: analysis?,
            faults,
            choice: if description.ast().is_xebnf { " ^ " } else { " | " },
        })
    }

    /// Those of each reachable rule, in the order written.
    pub fn sets(&self) -> Vec<RuleSets> {
        let Analysis { grammar, sets, .. } = self.analysis;
        let of = |rule: RuleId| RuleSets {
            rule: grammar[rule].name.clone(),
            nullable: sets.rule_nullable(rule),
            first: names(grammar, sets.rule_first(rule)),
            follow: names(grammar, sets.rule_follow(rule)),
        };
        grammar.rule_ids().map(of).collect()
    }

    /// The engine that compiling would use; nothing if the grammar's errors leave it none.
    pub fn machine(&self, engine: Option<Engine>) -> Option<Machine<'_>> {
        let (engine, lr) = automaton(self.analysis, engine, self.faults)?;
        Some(Machine { engine, lr, workings: self })
    }
}

impl Machine<'_> {
    /// Under `ll` without left recursion, and else with hidden rules written in place.
    pub fn productions(&self) -> Vec<Production> {
        match &self.lr {
            Some(lr) => lr.productions(self.phraser()),
            None => ll::productions(self.phraser()),
        }
    }

    /// LR's states, with the image's numbers if they are `fused`; or LL's decisions.
    pub fn states(&self, fused: bool) -> Option<Vec<State>> {
        match &self.lr {
            Some(lr) => lr.states(self.phraser(), fused),
            None => Some(ll::decisions(self.phraser(), &self.workings.analysis.sets)),
        }
    }

    fn phraser(&self) -> Phraser<'_> {
        Phraser {
            grammar: &self.workings.analysis.grammar,
            choice: self.workings.choice,
            outline: None,
        }
    }
}
