//! `resync` in LL: asks the active constructs, from the innermost outwards, whether they can go on
//! with the token, and drops it if none can (after Schreiner and Kühl's oops).

use super::Advice;
use crate::base::platform::{FxHashSet, prelude::*};
use crate::engine::Frame;
use crate::image::{StateId, Terminal, TokenId};
use crate::program::Address;
use crate::speculate::{Probe, Speculation};

/// A fruitless walk down the stack is remembered at depths this far apart.
const REMEMBER_EVERY: usize = 16;

#[derive(Default)]
pub(crate) struct Constructs {
    /// Frames, by depth, from which down no construct goes on with the token.
    barren: FxHashSet<(usize, Frame, TokenId)>,
}

impl Constructs {
    pub fn advise(&mut self, at: &mut Speculation<'_, '_, '_>, next: Terminal) -> Advice<'static> {
        if at.can_shift(next) {
            return Advice::Insert(&[]);
        }
        self.resumer(at, next.token)
            .map_or(Advice::Delete, |(depth, state)| Advice::Resume(depth, state))
    }

    /// The depth and the state in which the first willing construct goes on.
    fn resumer(
        &mut self,
        at: &mut Speculation<'_, '_, '_>,
        token: TokenId,
    ) -> Option<(usize, StateId)> {
        let here = at.here();
        let mut open_inside = false;
        if let Some(state) = ask(at, here.address, here.depth(), token, &mut open_inside) {
            return Some((here.depth(), state));
        }
        let mut passed = Vec::new();
        for depth in (0..here.depth()).rev() {
            let frame = at.machine.stack()[depth];
            if !frame.is_construct() {
                continue;
            }
            if open_inside && depth % REMEMBER_EVERY < 2 {
                if self.barren.contains(&(depth, frame, token)) {
                    break;
                }
                passed.push((depth, frame, token));
            }
            if let Some(state) = ask(at, frame.address, depth, token, &mut open_inside) {
                return Some((depth, state));
            }
        }
        if passed.len() > 2 {
            self.barren.extend(passed);
        }
        None
    }
}

/// Asks the constructs around one place in a rule.
fn ask(
    at: &mut Speculation<'_, '_, '_>,
    address: Address,
    depth: usize,
    token: TokenId,
    open_inside: &mut bool,
) -> Option<StateId> {
    let (program, image) = (at.prober.program, &at.prober.program.image);
    let mut next = program.state(address).resume;
    at.burn(1);
    while let Some(id) = next {
        let resume = image.tables.resumes[id.index()];
        at.burn(1);
        *open_inside |= !resume.choice;
        // The set does not know which members of a group are still open; the probe does.
        if *open_inside
            && image.set_contains(resume.tokens, token.0.into())
            && at.prober.can_shift(&Probe::at(program.cells.address(resume.state), depth), token)
        {
            return Some(resume.state);
        }
        next = resume.outer;
    }
    None
}
