//! Builds the LL(1) tables.
//!
//! Takes a grammar whose only left recursion is direct. Conflicts are settled as the checks
//! describe them: the first arm that the token starts is taken, and else the first that can be
//! empty.

mod rests;
mod rows;
mod wiring;

use xebnf::image::{Exit, NodeKindId, Op, Resume, ResumeId, State, StateId, TokenId};

use crate::analysis::{Analysed, Nonterminal};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::tables::{
    Built, Completions, Construct, ConstructId, Inlining, LimitExceeded, Position, PositionId,
    Positions, Store,
};
use rests::Rests;
use wiring::Wired;

/// A hidden rule up to this size is written in place, which saves the engine a frame.
const SMALL_RULE: u32 = 200;

/// LL's own positions.
#[derive(Debug)]
enum Own {
    Enter {
        kind: NodeKindId,
        next: PositionId,
    },
    /// Begins a rule in which an `Enter` can come after the first child.
    Hold {
        next: PositionId,
    },
    Node {
        kind: NodeKindId,
        next: PositionId,
    },
    Return,
    /// Picks a member of a group; `opens` for the first. Without one, it goes to `end`.
    Members {
        group: ExprId,
        opens: bool,
        arms: Vec<PositionId>,
        end: PositionId,
    },
    Accept,
}

/// A state is the next position, and the constructs around the position before, for `resync`.
type StateKey = (PositionId, Option<ConstructId>);

struct Builder<'g, 'w> {
    analysed: Analysed<'g>,
    positions: &'w Positions<'g, Own>,
    nonterminals: &'w Map<Nonterminal, PositionId>,
    store: Store,
    completions: Completions<'g>,
    states: Set<StateKey>,
    resumes: Vec<Option<ResumeId>>,
    rests: Rests,
}

pub(crate) fn build(analysed: Analysed<'_>) -> Result<Built, LimitExceeded> {
    let wired = Wired::of(analysed, Inlining::UpToSize(SMALL_RULE));
    let Wired { positions, nonterminals, starts } =
        wired.or_else(|_| Wired::of(analysed, Inlining::UpToSize(0)))?;
    let completions = Completions::new(analysed, &positions, |own| match *own {
        Own::Enter { next, .. }
        | Own::Hold { next }
        | Own::Node { next, .. }
        | Own::Members { end: next, .. } => Some(next),
        Own::Return | Own::Accept => None,
    });
    let resumes = vec![None; positions.constructs.len()];
    let mut builder = Builder {
        analysed,
        positions: &positions,
        nonterminals: &nonterminals,
        store: Store::new(),
        completions,
        states: Set::default(),
        resumes,
        rests: Rests::default(),
    };
    let starts = starts
        .into_iter()
        .map(|(position, construct)| builder.state(position, construct))
        .collect();
    while let Some(&(position, construct)) = builder.states.get_index(builder.store.states.len()) {
        let state = State {
            row: builder.row(position)?,
            gotos: Vec::new(),
            exits: vec![builder.exit(position)],
            resume: builder.resume(construct),
            expected_rules: positions.expected_rules([position]),
        };
        builder.store.states.push(state);
    }
    Ok(Built { store: builder.store, starts, unopposed: Vec::new() })
}

impl Builder<'_, '_> {
    fn state(&mut self, position: PositionId, construct: Option<ConstructId>) -> StateId {
        StateId(self.states.add((self.past_jumps(position), construct)))
    }

    fn past_jumps(&self, mut position: PositionId) -> PositionId {
        while let Position::Fork { arms, exit: Some(next) } = &self.positions[position]
            && arms.is_empty()
        {
            position = *next;
        }
        position
    }

    /// Ends the nonterminal that `position` is in, with the node of the alternative that it is in.
    fn exit(&mut self, position: PositionId) -> Exit {
        let rest = self.completions.of_position(&mut self.store, position);
        let end =
            self.completions.remainder(position).map(|remainder| &self.positions[remainder.end]);
        if let Some(Position::Own(Own::Accept)) = end {
            return Exit {
                completion: rest,
                group: None,
                action: self.store.action(&[Op::Accept]),
            };
        }
        let production = self.positions.within(position).production;
        let group = match production.nonterminal {
            Nonterminal::Group(expr) => {
                Some(self.store.group(self.analysed, &mut self.completions, (expr, 0)))
            }
            _ => None,
        };
        let node = (production.alternative != wiring::BETWEEN)
            .then(|| self.analysed.kind(production))
            .flatten();
        let ops = [group.map(|_| Op::Drop(1)), node.map(Op::Node), Some(Op::Return)];
        Exit {
            completion: rest,
            group,
            action: self.store.action(&ops.into_iter().flatten().collect::<Vec<_>>()),
        }
    }

    fn resume(&mut self, innermost: Option<ConstructId>) -> Option<ResumeId> {
        let constructs = &self.positions.constructs;
        let chain = std::iter::successors(innermost, |id| constructs[id.index()].outer);
        let new: Vec<_> = chain.take_while(|id| self.resumes[id.index()].is_none()).collect();
        for id in new.into_iter().rev() {
            let Construct { elements, position, choice, outer } = constructs[id.index()];
            let tokens = match elements {
                [] => self.first(position),
                _ => self.rests.first(self.analysed.sets, elements),
            };
            let resume = Resume {
                tokens: self.store.token_set(&tokens),
                state: self.state(position, (!choice).then_some(id)),
                choice,
                outer: outer.and_then(|outer| self.resumes[outer.index()]),
            };
            self.resumes[id.index()] = Some(self.store.resume(resume));
        }
        self.resumes[innermost?.index()]
    }

    /// The tokens that the position itself decides on.
    fn first(&self, position: PositionId) -> TokenSet {
        let Analysed { grammar, sets, .. } = self.analysed;
        match &self.positions[position] {
            Position::Fork { arms, .. } => {
                arms.iter().fold(TokenSet::default(), |mut tokens, arm| {
                    tokens.add(&sets.first_of_sequence(arm.0));
                    tokens
                })
            }
            &Position::Call { nonterminal, .. } => {
                sets.first_at(grammar.vertex_of_nonterminal(nonterminal)).clone()
            }
            &Position::Own(Own::Members { group, .. }) => sets.first(group).clone(),
            Position::Own(Own::Accept) => TokenSet::of(TokenId::EOF),
            _ => TokenSet::default(),
        }
    }
}
