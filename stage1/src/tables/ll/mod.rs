//! Builds the LL(1) tables.
//!
//! Takes a grammar whose only left recursion is direct. Conflicts are settled as the checks
//! describe them: the first arm that the token starts is taken, and else the first that can be
//! empty.

mod rests;
mod rows;
mod wiring;

use xebnf::image::{Exit, NodeKindId, Op, Resume, ResumeId, State, StateId, TokenId};

use crate::analysis::{Analysed, Unit};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::tables::{
    Built, Construct, ConstructId, Excess, Inlining, Step, StepId, Steps, Store, Ways,
};
use rests::Rests;
use wiring::Wired;

/// A hidden rule up to this size is written in place, which saves the engine a frame.
const SMALL_RULE: u32 = 200;

/// LL's own steps.
#[derive(Debug)]
enum Own {
    Enter {
        kind: NodeKindId,
        next: StepId,
    },
    /// Begins a rule in which an `Enter` can come after the first child.
    Hold {
        next: StepId,
    },
    Node {
        kind: NodeKindId,
        next: StepId,
    },
    Return,
    /// Picks a member of a group; `opens` for the first. Without one, it goes to `end`.
    Members {
        group: ExprId,
        opens: bool,
        arms: Vec<StepId>,
        end: StepId,
    },
    Accept,
}

/// A state is the next step, and the constructs around the step before, for `resync`.
type StateKey = (StepId, Option<ConstructId>);

struct Builder<'g, 'w> {
    analysed: Analysed<'g>,
    steps: &'w Steps<'g, Own>,
    units: &'w Map<Unit, StepId>,
    store: Store,
    ways: Ways<'g>,
    states: Set<StateKey>,
    resumes: Vec<Option<ResumeId>>,
    rests: Rests,
}

pub(crate) fn build(analysed: Analysed<'_>) -> Result<Built, Excess> {
    let wired = Wired::of(analysed, Inlining::UpToSize(SMALL_RULE));
    let Wired { steps, units, starts } =
        wired.or_else(|_| Wired::of(analysed, Inlining::UpToSize(0)))?;
    let ways = Ways::new(analysed, &steps, |own| match *own {
        Own::Enter { next, .. }
        | Own::Hold { next }
        | Own::Node { next, .. }
        | Own::Members { end: next, .. } => Some(next),
        Own::Return | Own::Accept => None,
    });
    let resumes = vec![None; steps.constructs.len()];
    let mut builder = Builder {
        analysed,
        steps: &steps,
        units: &units,
        store: Store::new(),
        ways,
        states: Set::default(),
        resumes,
        rests: Rests::default(),
    };
    let starts =
        starts.into_iter().map(|(step, construct)| builder.state(step, construct)).collect();
    while let Some(&(step, construct)) = builder.states.get_index(builder.store.states.len()) {
        let state = State {
            row: builder.row(step)?,
            gotos: Vec::new(),
            exits: vec![builder.exit(step)],
            resume: builder.resume(construct),
            awaits: steps.awaits([step]),
        };
        builder.store.states.push(state);
    }
    Ok(Built { store: builder.store, starts })
}

impl Builder<'_, '_> {
    fn state(&mut self, step: StepId, construct: Option<ConstructId>) -> StateId {
        StateId(self.states.add((self.past_jumps(step), construct)))
    }

    fn past_jumps(&self, mut step: StepId) -> StepId {
        while let Step::Fork { arms, exit: Some(next) } = &self.steps[step]
            && arms.is_empty()
        {
            step = *next;
        }
        step
    }

    /// Ends the unit that `step` is in, with the node of the alternative that it is in.
    fn exit(&mut self, step: StepId) -> Exit {
        let rest = self.ways.of_step(&mut self.store, step);
        let end = self.ways.remainder(step).map(|remainder| &self.steps[remainder.end]);
        if let Some(Step::Own(Own::Accept)) = end {
            return Exit { rest, group: None, action: self.store.action(&[Op::Accept]) };
        }
        let production = self.steps.within(step).production;
        let group = match production.unit {
            Unit::Group(expr) => Some(self.store.group(self.analysed, &mut self.ways, expr)),
            _ => None,
        };
        let node = (production.alternative != wiring::BETWEEN)
            .then(|| self.analysed.kind(production))
            .flatten();
        let ops = [group.map(|_| Op::Drop(1)), node.map(Op::Node), Some(Op::Return)];
        Exit {
            rest,
            group,
            action: self.store.action(&ops.into_iter().flatten().collect::<Vec<_>>()),
        }
    }

    fn resume(&mut self, innermost: Option<ConstructId>) -> Option<ResumeId> {
        let constructs = &self.steps.constructs;
        let chain = std::iter::successors(innermost, |id| constructs[id.index()].outer);
        let new: Vec<_> = chain.take_while(|id| self.resumes[id.index()].is_none()).collect();
        for id in new.into_iter().rev() {
            let Construct { elements, step, choice, outer } = constructs[id.index()];
            let tokens = match elements {
                [] => self.first(step),
                _ => self.rests.first(self.analysed.sets, elements),
            };
            let resume = Resume {
                tokens: self.store.token_set(&tokens),
                state: self.state(step, (!choice).then_some(id)),
                choice,
                outer: outer.and_then(|outer| self.resumes[outer.index()]),
            };
            self.resumes[id.index()] = Some(self.store.resume(resume));
        }
        self.resumes[innermost?.index()]
    }

    /// The tokens that the step itself decides on.
    fn first(&self, step: StepId) -> TokenSet {
        let Analysed { grammar, sets, .. } = self.analysed;
        match &self.steps[step] {
            Step::Fork { arms, .. } => arms.iter().fold(TokenSet::default(), |mut tokens, arm| {
                tokens.add(&sets.first_of_sequence(arm.0));
                tokens
            }),
            &Step::Call { unit, .. } => sets.first_at(grammar.vertex_of_unit(unit)).clone(),
            &Step::Own(Own::Members { group, .. }) => sets.first(group).clone(),
            Step::Own(Own::Accept) => TokenSet::of(TokenId::EOF),
            _ => TokenSet::default(),
        }
    }
}
