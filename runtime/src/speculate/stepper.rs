//! Runs an engine on kinds of tokens, with no text, for `xebnf generate`.
//!
//! It is built only with the feature `workbench`, and is no promise to anybody else.

use super::{Probe, Prober, Scratch};
use crate::base::platform::prelude::*;
use crate::image::{Start, Terminal, TokenId};
use crate::program::{Parser, Program};

/// A parser after some tokens. Taking one more leaves it as it is.
#[derive(Clone)]
pub struct Stepper<'p> {
    program: &'p Program,
    probe: Probe,
}

impl<'p> Stepper<'p> {
    /// Before the first token.
    pub fn new(parser: &'p Parser, start: &Start) -> Self {
        let program = parser.program();
        Self { program, probe: Probe::at(program.cells.address(start.state), 0) }
    }

    /// After `token`, if it can come.
    pub fn after(&self, token: Terminal) -> Option<Self> {
        // A damaged image can make the engine go round, which a parse is slow to give up on.
        let most = 2048 + 8 * (self.depth() + self.program.image.tables.actions.len());
        let (mut probe, scratch) = (self.probe.clone(), &mut Scratch::default());
        let mut prober = Prober { program: self.program, stack: &[], scratch };
        let is_quick = !probe.rivals.is_empty() || prober.is_quick(&probe, token, most);
        (is_quick && prober.shift(&mut probe, token).is_ok())
            .then_some(Self { program: self.program, probe })
    }

    /// How many constructs are open, which is what each step costs.
    pub fn depth(&self) -> usize {
        self.probe.depth()
    }

    /// The fewest tokens that lead to the end by the grammar, and the first of them. Where a
    /// conflict was settled, the engine may refuse that way. A token that never comes counts 2³².
    pub fn shortest_completion(&self) -> Option<(u64, Option<TokenId>)> {
        // The search copies a probe for each construct, so its probes share the frames.
        let (stack, scratch) = (&self.probe.own[..], &mut Scratch::default());
        let mut prober = Prober { program: self.program, stack, scratch };
        let (mut from, mut completions) =
            (Some(Probe::at(self.probe.address, stack.len())), Vec::new());
        while from.is_some() {
            let legs = prober.next_legs(&mut from, 300_000 + 768 * self.depth())?;
            completions.extend(legs.into_iter().flat_map(|leg| prober.completions(leg)));
        }
        let lengths =
            completions.iter().map(|&completion| self.program.completion_length(completion));
        let first = completions
            .first()
            .map(|&completion| self.program.image.tables.first_token(completion));
        Some((lengths.fold(0, u64::saturating_add), first))
    }
}
