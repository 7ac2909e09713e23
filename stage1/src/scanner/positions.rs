//! Numbers the leaves of patterns, and finds which can follow which.
//!
//! This is the construction by nullable, firstpos, lastpos and followpos (Aho, Sethi and Ullman,
//! section 3.9). A position's followpos is kept as the firstpos sets that it is the union of, so
//! a loop around n alternatives costs n entries and not n².

use xebnf::image::PatternId;

use super::regex::{ClassId, Regex, Shape, copies};
use crate::base::limits::scanner::{Budget, LimitExceeded};

/// An index of [`Positions::leaves`]. Sets of them are sorted.
pub(super) type Position = u32;

#[derive(Clone, Copy, Debug)]
pub(super) enum Leaf {
    Class(ClassId),
    /// The end marker of a pattern.
    End(PatternId),
    /// The end marker of a context that needs nothing more: no longer match is of interest.
    Stop(PatternId),
}

/// The firstpos and lastpos of a node.
#[derive(Clone, Debug, Default)]
pub(super) struct Ends {
    pub first: Vec<Position>,
    pub last: Vec<Position>,
}

/// Is shown each node of a tree in post-order, once for each copy of it.
pub(super) trait Observer {
    fn enter(&mut self, _node: &Regex) {}
    fn leave(&mut self, _node: &Regex, _ends: &Ends) {}
}

impl Observer for () {}

#[derive(Default)]
pub(super) struct Positions {
    pub leaves: Vec<Leaf>,
    pub budget: Budget,
    /// For each position, indices of `sets`.
    follow: Vec<Vec<u32>>,
    sets: Vec<Vec<Position>>,
    /// For each of `sets`, the last union that took it in.
    taken: Vec<usize>,
    unions: usize,
}

impl Positions {
    /// Adds `regex` and then `end`, and returns the firstpos of the two in sequence.
    pub fn add(
        &mut self,
        regex: &Regex,
        end: Leaf,
        observer: &mut impl Observer,
    ) -> Result<Vec<Position>, LimitExceeded> {
        let mut ends = self.node(regex, observer)?;
        let marker = self.leaf(end);
        self.append(&mut ends, regex.nullable, marker, false)?;
        Ok(ends.first)
    }

    /// The union of the followpos of `positions`.
    pub fn follow(&mut self, positions: &[Position]) -> Result<Vec<Position>, LimitExceeded> {
        self.unions += 1;
        let (mut union, mut sorted) = (Vec::new(), true);
        let mut steps = 0;
        for &position in positions {
            for &set in &self.follow[position as usize] {
                steps += 1;
                if std::mem::replace(&mut self.taken[set as usize], self.unions) != self.unions {
                    let set = &self.sets[set as usize];
                    sorted &= union.last() < set.first();
                    union.extend_from_slice(set);
                }
            }
        }
        self.budget.spend(steps * 4 + union.len() * if sorted { 1 } else { 8 })?;
        if !sorted {
            // The stable sort merges the runs that are there.
            union.sort();
            union.dedup();
        }
        Ok(union)
    }

    fn leaf(&mut self, leaf: Leaf) -> Ends {
        let position = self.leaves.len() as Position;
        self.leaves.push(leaf);
        self.follow.push(Vec::new());
        Ends { first: vec![position], last: vec![position] }
    }

    /// Lets each of `next` follow each of `previous`.
    fn link(&mut self, previous: &[Position], next: &[Position]) -> Result<(), LimitExceeded> {
        if !previous.is_empty() && !next.is_empty() {
            self.budget.spend(previous.len() * 4 + next.len())?;
            for &position in previous {
                self.follow[position as usize].push(self.sets.len() as u32);
            }
            self.sets.push(next.to_vec());
            self.taken.push(0);
        }
        Ok(())
    }

    /// Makes `left` the ends of the sequence of `left` and `right`.
    fn append(
        &mut self,
        left: &mut Ends,
        left_nullable: bool,
        right: Ends,
        right_nullable: bool,
    ) -> Result<(), LimitExceeded> {
        self.link(&left.last, &right.first)?;
        if left_nullable {
            left.first.extend(right.first);
        }
        if !right_nullable {
            left.last.clear();
        }
        left.last.extend(right.last);
        Ok(())
    }

    fn node(&mut self, regex: &Regex, observer: &mut impl Observer) -> Result<Ends, LimitExceeded> {
        observer.enter(regex);
        let mut ends = Ends::default();
        match &regex.shape {
            Shape::Class(class) => ends = self.leaf(Leaf::Class(*class)),
            Shape::Fragment { body, .. } => ends = self.node(body, observer)?,
            Shape::Sequence(parts) => {
                let mut nullable = true;
                for part in parts {
                    let next = self.node(part, observer)?;
                    self.append(&mut ends, nullable, next, part.nullable)?;
                    nullable &= part.nullable;
                }
            }
            Shape::Choice(parts) => {
                for part in parts {
                    let next = self.node(part, observer)?;
                    ends.first.extend(next.first);
                    ends.last.extend(next.last);
                }
            }
            Shape::Repeat { body, min, max } => ends = self.repeat(body, *min, *max, observer)?,
        }
        observer.leave(regex, &ends);
        Ok(ends)
    }

    /// Each copy leads only to the next, as in `(a(a(a)?)?)?`. A copy that matches nothing may as
    /// well come last, so this holds for a nullable body too, and the links stay linear.
    fn repeat(
        &mut self,
        body: &Regex,
        min: u32,
        max: Option<u32>,
        observer: &mut impl Observer,
    ) -> Result<Ends, LimitExceeded> {
        let (mut ends, mut previous) = (Ends::default(), Ends::default());
        for count in 1..=copies(min, max) {
            let copy = self.node(body, observer)?;
            self.link(&previous.last, &copy.first)?;
            if count == 1 {
                ends.first.clone_from(&copy.first);
            }
            if count >= min || body.nullable {
                ends.last.extend(&copy.last);
            }
            previous = copy;
        }
        if max.is_none() {
            self.link(&previous.last, &previous.first)?;
        }
        Ok(ends)
    }
}
