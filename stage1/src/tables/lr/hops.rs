//! Turns a transition into operations on the stack, fused with the reductions that must follow.
//!
//! Every transition is first taken to have a frame of its own on top, for what it matched. If a
//! unit begins with it, that frame becomes the unit's; if not, it goes, and with it the frames of
//! the units that the transition has ruled out.

use xebnf::image::{NodeKindId, Op};

use super::automaton::StateId;
use super::emit::{Emitter, Stance};
use super::items::{Ending, Symbol};
use crate::analysis::Unit;

/// The most reductions that one action stands for.
const LONGEST_CHAIN: usize = 16;

/// Where a transition's own frame comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matched {
    Token,
    /// A unit that matched nothing, and its node.
    Nothing(Option<NodeKindId>),
    /// A unit that has ended, and left its frame.
    Unit,
}

impl Emitter<'_, '_> {
    /// Writes into `ops` the action for a transition. It goes as far through states that only
    /// reduce as the runtime can in one step: it has room for a node around a frame that is pushed
    /// and popped at once, and for one around the frame that is then on top.
    pub fn hop(
        &mut self,
        from: Stance,
        mut transition: usize,
        matched: Matched,
        ops: &mut Vec<Op>,
    ) {
        let automaton = &self.lr.parser.automaton;
        let core = automaton.core(from.state);
        let room = usize::from(matched != Matched::Unit);
        let mut nodes = Vec::new();
        if let Matched::Nothing(kind) = matched {
            nodes.extend(kind);
        }
        ops.clear();
        for passed in 0.. {
            let target = automaton.target(from.state, transition);
            let age = |&source: &u32| core.slots[source as usize].age.saturating_sub(from.dropped);
            let newest = core.sources(transition).iter().map(age).min().unwrap_or(0);
            let ending = self.fused(target).filter(|_| passed < LONGEST_CHAIN);
            let kind = ending.and_then(|ending| self.lr.analysed.kind(ending.production));
            let made = nodes.len() + usize::from(newest == 0 && kind.is_some());
            if made > room + usize::from(newest == 0) || passed == LONGEST_CHAIN {
                let Symbol::Unit(unit) = core.transitions[transition].symbol else { break };
                ops.push(Op::Reduce(unit));
                break;
            }
            match ending {
                Some(ending) if newest == 0 => {
                    nodes.extend(kind);
                    transition = core.transition(Symbol::Unit(ending.unit)).unwrap_or(transition);
                    continue;
                }
                Some(ending) => self.reduce(newest, ending, ops),
                None => {
                    let mut ages: Vec<_> = core.sources(transition).iter().map(age).collect();
                    ages.sort_unstable();
                    ages.dedup();
                    self.line_up(from, transition, &ages, ops);
                    ops.push(Op::Go(self.state(Stance::of(target))));
                }
            }
            break;
        }
        open(matched, &nodes, ops);
    }

    /// Ends a production whose frame has `above` frames over it.
    pub fn reduce(&self, above: u32, ending: Ending, ops: &mut Vec<Op>) {
        ops.extend((above > 0).then_some(Op::Drop(above)));
        ops.extend(self.lr.analysed.kind(ending.production).map(Op::Node));
        ops.push(Op::Reduce(ending.unit));
    }

    /// A group's end is not among them, since it must see the token to refuse it.
    fn fused(&self, state: StateId) -> Option<Ending> {
        let ending = self.lr.parser.automaton.core(state).only_ending();
        ending.filter(|ending| !matches!(ending.production.unit, Unit::Group(_)))
    }

    /// Makes the frames with these numbers of frames above them the top ones.
    ///
    /// A frame's goto needs the stack below it as it was, so a frame that is ruled out between two
    /// that are not is removed only if no goto can need it. Otherwise links stand for the others.
    fn line_up(&mut self, from: Stance, transition: usize, ages: &[u32], ops: &mut Vec<Op>) {
        let is_gapless = |ages: &[u32]| ages.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        ops.extend((ages[0] > 0).then_some(Op::Drop(ages[0])));
        if is_gapless(ages) {
            return;
        }
        let count = ages[1] - 1;
        let shorter = Stance { dropped: from.dropped + count, ..from };
        if ages[0] == 0 && is_gapless(&ages[1..]) && self.can_stand(shorter, transition) {
            return ops.push(Op::Collapse { count, state: self.state(shorter) });
        }
        let links =
            ages.iter().rev().zip(0..).map(|(age, pushed)| Op::Link(age - ages[0] + pushed));
        ops.extend(links);
    }

    /// Whether the units that begin with a transition are of no use to the dropped frames.
    fn can_stand(&self, stance: Stance, transition: usize) -> bool {
        let core = self.lr.parser.automaton.core(stance.state);
        let needed = self.slots_for_dropped(stance);
        core.sources(transition).iter().all(|&source| !needed[source as usize])
    }

    /// By slot, whether it is dropped or could begin inside one that is.
    pub fn slots_for_dropped(&self, stance: Stance) -> Vec<bool> {
        let core = self.lr.parser.automaton.core(stance.state);
        let mut needed = vec![false; core.slots.len()];
        let mut pending: Vec<_> =
            (0..core.kernel).filter(|&slot| core.slots[slot].age <= stance.dropped).collect();
        while let Some(slot) = pending.pop() {
            if !std::mem::replace(&mut needed[slot], true) {
                let edges = self.lr.items[core.slots[slot].item].edges.iter();
                let calls = edges.take_while(|edge| matches!(edge.0, Symbol::Unit(_)));
                pending
                    .extend(calls.filter_map(|edge| Some(core.kernel + core.transition(edge.0)?)));
            }
        }
        needed
    }
}

/// Puts before `ops` what pushes the transition's own frame and makes `nodes` of it.
fn open(matched: Matched, nodes: &[NodeKindId], ops: &mut Vec<Op>) {
    let take = (matched == Matched::Token).then_some(Op::Take);
    let (begin, node) = (Some(Op::Begin), |kind| Some(Op::Node(kind)));
    let opening = match (nodes, ops.first_mut()) {
        _ if matched == Matched::Unit => {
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
