//! Lists the ways of a run of siblings that are part of no other, in time linear in the siblings and
//! the result.
//!
//! A way is a choice of one offer for each sibling, perhaps the empty one. Two things say all about
//! the future of a way that is begun: what is awaited after exactly its hits, and what is awaited
//! after its hits and more. Ways that agree in both are one *thread*. A thread succeeds if the first
//! reaches the end and the second does not, and it dies once the second has all that the first has.
//!
//! ```text
//! (P (a)+ @x)     sibling   threads after it, as ways: awaited exactly / awaited with more hits
//!                 a1        {}: a / a at once, end     {a1}: a at once, end / nothing
//!                 a2        {}: a / a at once, end     {a1 a2}: a at once, end / nothing
//!                                                      {a1} and {a2} die: {a1 a2} awaits all they do
//! ```
//!
//! How many threads there are depends on the pattern alone. Each holds its ways as a shared graph,
//! so a sibling costs the same however many ways pass it.

use super::offers::{Offerers, Offers};
use super::{Fuel, OutOfFuel};
use crate::order::{Awaited, END, Order};

/// Only a contrived pattern has more threads than this. Those beyond cost fuel.
const FREE_THREADS: usize = 32;

/// A set of ways. The numbers are those of earlier sets.
#[derive(Clone, Copy)]
enum Ways {
    /// The one way without hits.
    Empty,
    /// Each of these, and then the offer.
    Extended {
        ways: usize,
        offer: usize,
    },
    Union(usize, usize),
}

#[derive(Clone, Copy)]
struct Thread {
    exact: Awaited,
    more: Awaited,
    ways: usize,
}

#[derive(Default)]
pub(super) struct Longest {
    sets: Vec<Ways>,
    threads: Vec<Thread>,
    earlier: Vec<Thread>,
    /// The sets that are still to be listed, each with the length of `chosen` that leads to it.
    pending: Vec<(usize, usize)>,
    chosen: Vec<usize>,
}

impl Longest {
    pub fn start(&mut self, awaited: Awaited) {
        self.sets.clear();
        self.sets.push(Ways::Empty);
        self.threads.clear();
        self.threads.push(Thread { exact: awaited, more: Awaited::default(), ways: 0 });
    }

    /// Takes every thread past the present sibling of `offers`. Only `goal` is of use after it.
    pub fn advance(
        &mut self,
        order: &Order,
        offers: &Offers<'_>,
        is_named: bool,
        goal: Awaited,
        fuel: &mut Fuel,
    ) -> Result<(), OutOfFuel> {
        std::mem::swap(&mut self.threads, &mut self.earlier);
        self.threads.clear();
        for index in 0..self.earlier.len() {
            let Thread { exact, more, ways } = self.earlier[index];
            let taking = |by: Offerers| {
                let longer = more.any() & by.exact | (exact | more).any() & by.more;
                (order.after(exact.any() & by.exact), order.after(longer))
            };
            let next = taking(offers.empty);
            let next = (next.0 | exact.past(is_named), next.1 | more.past(is_named));
            self.add(next, goal, ways, None);
            for (offer, by) in offers.present() {
                fuel.spend(self.threads.len().saturating_sub(FREE_THREADS))?;
                self.add(taking(by), goal, ways, Some(offer));
            }
        }
        Ok(())
    }

    fn add(&mut self, next: (Awaited, Awaited), goal: Awaited, ways: usize, offer: Option<usize>) {
        let (exact, more) = ((next.0 & goal).without(next.1), next.1 & goal);
        if exact.any() == 0 {
            return;
        }
        let mut new = |set| {
            self.sets.push(set);
            self.sets.len() - 1
        };
        let ways = offer.map_or(ways, |offer| new(Ways::Extended { ways, offer }));
        match self.threads.iter_mut().find(|it| it.exact == exact && it.more == more) {
            Some(same) => same.ways = new(Ways::Union(same.ways, ways)),
            None => self.threads.push(Thread { exact, more, ways }),
        }
    }

    /// Hands each way to `take` as its offers, from the last to the first.
    pub fn each_way(
        &mut self,
        mut take: impl FnMut(&[usize]) -> Result<(), OutOfFuel>,
    ) -> Result<(), OutOfFuel> {
        let succeeds = |thread: &&Thread| thread.exact.any() & !thread.more.any() & END != 0;
        self.pending.clear();
        self.pending.extend(self.threads.iter().filter(succeeds).map(|thread| (thread.ways, 0)));
        while let Some((set, length)) = self.pending.pop() {
            self.chosen.truncate(length);
            match self.sets[set] {
                Ways::Empty => take(&self.chosen)?,
                Ways::Extended { ways, offer } => {
                    self.chosen.push(offer);
                    self.pending.push((ways, length + 1));
                }
                Ways::Union(first, second) => {
                    self.pending.extend([(first, length), (second, length)])
                }
            }
        }
        Ok(())
    }
}
