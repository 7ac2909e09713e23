//! Takes probes through the splits of `glr`.
//!
//! Whether a token can come is asked of the recogniser, and is exact. A probe that moves on keeps a
//! few readings as plain stacks, so that equal probes can be told in a search. That may cost recovery
//! a repair, and never costs a text its tree.

use super::{FUEL_TO_REMEMBER, Fuel, Probe, Prober};
use crate::base::platform::prelude::*;
use crate::engine::interpret::Next;
use crate::engine::{Halt, Outcome};
use crate::glr::Base;
use crate::image::Terminal;

const MOST_READINGS: usize = 16;
/// The most splits that are followed for one token. Hidden left recursion has no end of them.
const MOST_SPLITS: usize = 64;
/// What the recogniser gets for one token, besides some steps for each frame.
const STEPS: Fuel = 10_000_000;

impl Prober<'_> {
    /// Whether a probe that stands at a split can shift `next`, one way or another.
    #[cold]
    pub(super) fn any_reading_shifts(&mut self, probe: &Probe, next: Terminal) -> bool {
        let Some(general) = &self.program.image.general else { return false };
        let (lower, upper) = (&self.stack[..probe.shared], &probe.own[..]);
        let base = Base { program: self.program, general, address: probe.address, lower, upper };
        let is_taken = self.scratch.recogniser.can_take(&base, next, STEPS + 64 * probe.depth());
        self.scratch.burnt += self.scratch.recogniser.steps() * 3 / 4;
        is_taken
    }

    /// As [`Self::shift`], but a soft keyword that is split is also read as the name that it spells.
    pub fn shift_any(&mut self, probe: &mut Probe, next: Terminal) -> Result<Outcome, Halt> {
        let soft = self.program.image.general.as_ref().and_then(|general| general.soft(next.token));
        let twin =
            soft.filter(|soft| soft.is_split && soft.has_twin).and_then(|soft| soft.rivals.first());
        let Some(&token) = twin else { return self.shift(probe, next) };
        self.scratch.burnt += probe.own_frames() / 8;
        let mut other = probe.clone();
        let own = self.shift(probe, next);
        match (own, self.shift(&mut other, Terminal { token, ..next })) {
            (Err(_), outcome) => {
                *probe = other;
                return outcome;
            }
            (Ok(_), Ok(_)) => {
                let rivals = core::mem::take(&mut other.rivals);
                probe.rivals.extend([other].into_iter().chain(rivals));
                probe.rivals.truncate(MOST_READINGS - 1);
            }
            (Ok(_), Err(_)) => {}
        }
        own
    }

    /// Moves all of a probe's readings past `next`. Its own has already come to `first`.
    #[cold]
    pub(super) fn shift_readings(
        &mut self,
        probe: &mut Probe,
        first: Result<Outcome, Halt>,
        next: Terminal,
    ) -> Result<Outcome, Halt> {
        let rivals = core::mem::take(&mut probe.rivals).into_iter();
        let mut pending: Vec<_> =
            rivals.map(|mut rival| (self.run(&mut rival, Next::Token, next), rival)).collect();
        pending.insert(0, (first, core::mem::take(probe)));
        let (mut splits, mut alive, mut done) = (Vec::new(), Vec::new(), 0);
        // Breadth first, so that a reading that goes round does not use up the splits.
        while let Some((outcome, reading)) =
            pending.get_mut(done).map(|entry| (entry.0, core::mem::take(&mut entry.1)))
        {
            done += 1;
            self.scratch.burnt += reading.own.len() / 8;
            match outcome {
                Ok(Outcome::Accepted) => return outcome,
                Ok(Outcome::Shifted)
                    if alive.len() < MOST_READINGS && !alive.contains(&reading) =>
                {
                    alive.push(reading)
                }
                Err(Halt::Split(choice))
                    if splits.len() < MOST_SPLITS && !splits.contains(&reading) =>
                {
                    for &action in &self.program.image.choices[choice.index()] {
                        self.scratch.burnt += FUEL_TO_REMEMBER;
                        let mut copy = reading.clone();
                        pending.push((self.run(&mut copy, Next::Action(action), next), copy));
                    }
                    splits.push(reading);
                }
                _ => {}
            }
        }
        let mut alive = alive.into_iter();
        *probe = alive.next().ok_or(Halt::Rejected)?;
        probe.rivals = alive.collect();
        Ok(Outcome::Shifted)
    }
}
