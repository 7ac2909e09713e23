//! Turns a transition into operations on the stack, fused with the reductions that must follow.
//!
//! A state that can only reduce needs no lookahead, so the engine never has to stand in it:
//!
//! ```text
//! sum : sum "+" atom | atom ;      atom : NUMBER ;      after `1 +`, with NUMBER next
//!
//! textbook   shift ─▶ [atom : NUMBER •] ─ reduce, goto ─▶ [sum : sum "+" atom •] ─ reduce, goto ─▶ …
//! fused      Begin  Shift  Node(atom)  Drop(1)  Node(sum)  Reduce(sum)          one action
//! ```
//!
//! Every transition is first assumed to push a frame of its own, for what it matched. If a nonterminal
//! begins with it, that frame becomes the nonterminal's. If not, it is popped, and with it the frames of
//! the nonterminals that the transition has ruled out.

use xebnf::image::{NodeKindId, Op};

use super::automaton::StateId;
use super::emit::{EmittedState, Emitter};
use super::items::{Reduction, Symbol};
use crate::analysis::Nonterminal;
use crate::base::collections::distinct;

/// The most reductions that one action stands for.
const LONGEST_CHAIN: usize = 16;

/// Where a transition's own frame comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matched {
    Token,
    /// A nonterminal that matched nothing, and its node.
    Nothing(Option<NodeKindId>),
    /// A nonterminal that has ended, and left its frame.
    Nonterminal,
}

impl Emitter<'_, '_> {
    /// Writes into `ops` the action for a transition. It goes as far through states that only
    /// reduce as the runtime can in one step: it has room for a node around a frame that is pushed
    /// and popped at once, and for one around the frame that is then on top.
    pub fn fuse(
        &mut self,
        from: EmittedState,
        mut transition: usize,
        matched: Matched,
        ops: &mut Vec<Op>,
    ) {
        let automaton = &self.lr.parser.automaton;
        let core = automaton.core(from.state);
        let room = usize::from(matched != Matched::Nonterminal);
        let mut nodes = Vec::new();
        if let Matched::Nothing(kind) = matched {
            nodes.extend(kind);
        }
        ops.clear();
        for passed in 0.. {
            let target = automaton.target(from.state, transition);
            let depth =
                |&source: &u32| core.slots[source as usize].depth.saturating_sub(from.dropped);
            let newest = core.sources(transition).iter().map(depth).min().unwrap_or(0);
            let reduction = self.fused(target).filter(|_| passed < LONGEST_CHAIN);
            let kind = reduction.and_then(|reduction| self.lr.analysed.kind(reduction.production));
            let made = nodes.len() + usize::from(newest == 0 && kind.is_some());
            if made > room + usize::from(newest == 0) || passed == LONGEST_CHAIN {
                let Symbol::Nonterminal(nonterminal) = core.transitions[transition].symbol else {
                    break;
                };
                ops.push(Op::Reduce(nonterminal));
                break;
            }
            match reduction {
                Some(reduction) if newest == 0 => {
                    nodes.extend(kind);
                    transition = core
                        .transition(Symbol::Nonterminal(reduction.nonterminal))
                        .unwrap_or(transition);
                    continue;
                }
                Some(reduction) => self.reduce(newest, reduction, ops),
                None => {
                    let mut depths: Vec<_> = core.sources(transition).iter().map(depth).collect();
                    depths.sort_unstable();
                    depths.dedup();
                    self.line_up(from, transition, &depths, ops);
                    ops.push(Op::Go(self.state(EmittedState::of(target))));
                }
            }
            break;
        }
        open(matched, &nodes, ops);
    }

    /// Ends a production whose frame has `above` frames over it.
    pub fn reduce(&self, above: u32, reduction: Reduction, ops: &mut Vec<Op>) {
        ops.extend((above > 0).then_some(Op::Drop(above)));
        ops.extend(self.lr.analysed.kind(reduction.production).map(Op::Node));
        ops.push(Op::Reduce(reduction.nonterminal));
    }

    /// A group's end is not among them, since it must see the token to reject it.
    fn fused(&self, state: StateId) -> Option<Reduction> {
        let reduction = self.lr.parser.automaton.core(state).only_reduction();
        reduction
            .filter(|reduction| !matches!(reduction.production.nonterminal, Nonterminal::Group(_)))
    }

    /// Makes the frames with these numbers of frames above them the top ones.
    ///
    /// A frame's goto needs the stack below it as it was, so a frame that is ruled out between two
    /// that are not is removed only if no goto can need it. Otherwise links stand for the others.
    fn line_up(
        &mut self,
        from: EmittedState,
        transition: usize,
        depths: &[u32],
        ops: &mut Vec<Op>,
    ) {
        ops.extend((depths[0] > 0).then_some(Op::Drop(depths[0])));
        if is_gapless(depths) {
            return;
        }
        let count = depths[1] - 1;
        let shorter = EmittedState { dropped: from.dropped + count, ..from };
        if depths[0] == 0 && is_gapless(&depths[1..]) && self.can_stand(shorter, transition) {
            return ops.push(Op::Collapse { count, state: self.state(shorter) });
        }
        ops.extend(links(depths));
    }

    /// Writes the action for a pass, which keeps some of the state's frames and pushes none.
    pub fn narrow(&mut self, from: StateId, transition: usize, ops: &mut Vec<Op>) {
        let (automaton, core) = (&self.lr.parser.automaton, self.lr.parser.automaton.core(from));
        let depths = distinct(
            core.sources(transition)
                .iter()
                .map(|&source| core.slots[source as usize].depth - 1)
                .collect(),
        );
        ops.extend((depths[0] > 0).then_some(Op::Drop(depths[0])));
        ops.extend(links(&depths).filter(|_| !is_gapless(&depths)));
        ops.push(Op::Go(self.state(EmittedState::of(automaton.target(from, transition)))));
    }

    /// Whether the nonterminals that begin with a transition are of no use to the dropped frames.
    fn can_stand(&self, emitted: EmittedState, transition: usize) -> bool {
        let core = self.lr.parser.automaton.core(emitted.state);
        let needed = self.slots_for_dropped(emitted);
        core.sources(transition).iter().all(|&source| !needed[source as usize])
    }

    /// By slot, whether it is dropped or could begin inside one that is.
    pub fn slots_for_dropped(&self, emitted: EmittedState) -> Vec<bool> {
        let core = self.lr.parser.automaton.core(emitted.state);
        let mut needed = vec![false; core.slots.len()];
        let mut pending: Vec<_> =
            (0..core.kernel).filter(|&slot| core.slots[slot].depth <= emitted.dropped).collect();
        while let Some(slot) = pending.pop() {
            if !std::mem::replace(&mut needed[slot], true) {
                let edges = self.lr.items[core.slots[slot].item].edges.iter();
                let calls = edges.take_while(|edge| matches!(edge.0, Symbol::Nonterminal(_)));
                pending
                    .extend(calls.filter_map(|edge| Some(core.kernel + core.transition(edge.0)?)));
            }
        }
        needed
    }
}

/// Puts before `ops` what pushes the transition's own frame and makes `nodes` of it.
fn open(matched: Matched, nodes: &[NodeKindId], ops: &mut Vec<Op>) {
    let take = (matched == Matched::Token).then_some(Op::Shift);
    let (begin, node) = (Some(Op::Begin), |kind| Some(Op::Node(kind)));
    let opening = match (nodes, ops.first_mut()) {
        _ if matched == Matched::Nonterminal => {
            [nodes.first().copied().and_then(node), None, None, None, None, None]
        }
        (&[], Some(Op::Drop(count))) => {
            *count -= 1;
            [take, None, None, None, None, None]
        }
        (&[inner, outer], _) => [begin, begin, take, node(inner), Some(Op::Drop(1)), node(outer)],
        _ => [begin, take, nodes.first().copied().and_then(node), None, None, None],
    };
    let unneeded = usize::from(ops.first() == Some(&Op::Drop(0)));
    ops.splice(..unneeded, opening.into_iter().flatten());
}

fn is_gapless(depths: &[u32]) -> bool {
    depths.windows(2).all(|pair| pair[0] + 1 == pair[1])
}

/// A link for each of the frames with these numbers of frames above them, once those above the first
/// are dropped.
fn links(depths: &[u32]) -> impl Iterator<Item = Op> {
    depths.iter().rev().zip(0..).map(|(depth, pushed)| Op::Link(depth - depths[0] + pushed))
}
