//! Remembers how short splits were decided, so that most need no second look.
//!
//! A decision depends only on the few frames and tokens that the recogniser asked for. Those
//! questions make a tree, in which each answer leads to the next question or to the outcome:
//!
//! ```text
//! state 412 ─▶ top frame? ─ state 97 ─▶ token 0? ─ "." ─▶ token 1? ─ ID ─▶ token 2? ─ "(" ─▶ reduce
//!                                                                                    └ ID ──▶ shift
//! ```
//!
//! An outcome is just what the recogniser would find again, its cost included. So what is remembered
//! changes the speed of a parse and nothing else.

use super::Address;
use crate::base::platform::{FxHashMap, Mutex, prelude::*};
use crate::image::TokenId;

/// Past this many nodes, which take some 10 MB, all are forgotten.
const MOST_NODES: usize = 1 << 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// The frame with this many above it.
    Frame(u32),
    /// How many tokens have come since that frame was pushed.
    Age(u32),
    /// The token this far from the next one.
    Token(i32),
}

/// Where a span at which the order decided begins or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// This many tokens from the next one.
    Token(i32),
    /// Where the frame with this many above it was pushed.
    Frame(u32),
}

/// The winning reading, from a split up to where no other is left.
#[derive(Clone, Debug)]
pub(crate) struct Route<T = TokenId> {
    pub tokens: Vec<T>,
    /// What the machine does at each split on the way.
    pub choices: Vec<u16>,
    pub ambiguities: Vec<[Bound; 2]>,
    /// The most stacks that were alive at once.
    pub stacks: usize,
    pub steps: usize,
}

#[derive(Clone, Copy)]
enum Next {
    Ask(Question),
    Route(u32),
}

#[derive(Default)]
pub(crate) struct Decisions {
    /// From a node and the answer to its question, to the next node. The root is 0, and asks for the
    /// machine's state.
    edges: FxHashMap<(u32, u64), (u32, Next)>,
    routes: Vec<Route>,
}

impl Decisions {
    /// `answer` gives none for what is not at hand.
    #[inline]
    pub fn find(
        &self,
        address: Address,
        answer: impl Fn(Question) -> Option<u64>,
    ) -> Option<&Route> {
        let mut key = (0, address.0.into());
        loop {
            match *self.edges.get(&key)? {
                (node, Next::Ask(question)) => key = (node, answer(question)?),
                (_, Next::Route(route)) => return Some(&self.routes[route as usize]),
            }
        }
    }

    /// `answers` are in the order in which they were asked for.
    pub fn add(&mut self, address: Address, answers: &[(Question, u64)], route: Route) {
        if self.edges.len() > MOST_NODES {
            *self = Self::default();
        }
        let mut key = (0, address.0.into());
        for &(question, answer) in answers {
            let new = self.edges.len() as u32 + 1;
            key = (self.edges.entry(key).or_insert((new, Next::Ask(question))).0, answer);
        }
        self.edges.insert(key, (0, Next::Route(self.routes.len() as u32)));
        self.routes.push(route);
    }
}

/// A parse borrows one [`Decisions`] for its whole length, so that threads never wait for each other.
#[derive(Default)]
pub(crate) struct Pool(Mutex<Vec<Decisions>>);

pub(crate) struct Loan<'p> {
    pool: &'p Pool,
    pub decisions: Decisions,
}

impl Pool {
    pub fn lend(&self) -> Loan<'_> {
        let spare = self.0.lock().pop();
        Loan { pool: self, decisions: spare.unwrap_or_default() }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let decisions = core::mem::take(&mut self.decisions);
        self.pool.0.lock().push(decisions);
    }
}
