//! Says which of two paths comes first, without recursion.

use core::cmp::Ordering;

use super::super::forest::{Forest, Root, VertexId};
use super::{Move, Need, Order, Path, PathId};
use crate::base::platform::prelude::*;

pub(super) enum Task {
    Steps(PathId, PathId),
    /// All since this was pushed has compared two derivations.
    Remember(PathId, PathId),
    /// One of two derivations has more rounds than the other.
    Decide(Ordering),
}

impl Order {
    /// The earlier of two paths, or `old` if they are alike.
    pub(super) fn contest(
        &mut self,
        forest: &mut Forest,
        old: PathId,
        new: PathId,
    ) -> Result<PathId, Need> {
        if self[old].seconds != self[new].seconds {
            return Ok(if self[old].seconds < self[new].seconds { old } else { new });
        }
        self.tasks.clear();
        let parting = self.unfold(forest, old, new)?;
        let winner = match self.compare(forest)? {
            Ordering::Equal => return Ok(old),
            Ordering::Less => old,
            Ordering::Greater => new,
        };
        let earlier =
            [old, new].map(|path| self[path].contested).into_iter().filter_map(VertexId::some);
        self[winner].contested =
            earlier.chain([parting]).min_by_key(|&it| forest[it].place).unwrap_or(parting);
        Ok(winner)
    }

    /// Does the tasks up to the first difference.
    fn compare(&mut self, forest: &mut Forest) -> Result<Ordering, Need> {
        while let Some(task) = self.tasks.pop() {
            if forest.is_exhausted() {
                return Err(Need::Steps);
            }
            let ordering = match task {
                Task::Steps(one, other) => self.compare_steps(forest, self[one], self[other])?,
                Task::Decide(ordering) => ordering,
                Task::Remember(one, other) => {
                    self.compared.insert((one, other), Ordering::Equal);
                    continue;
                }
            };
            if ordering != Ordering::Equal {
                for task in self.tasks.drain(..) {
                    if let Task::Remember(one, other) = task {
                        self.compared.insert((one, other), ordering);
                    }
                }
                return Ok(ordering);
            }
        }
        Ok(Ordering::Equal)
    }

    /// Where it takes the children to tell, it adds the tasks for those.
    fn compare_steps(
        &mut self,
        forest: &mut Forest,
        one: Path,
        other: Path,
    ) -> Result<Ordering, Need> {
        match (one.step, other.step) {
            (Move::Match(_, left), Move::Match(_, right))
                if one.rank == other.rank
                    && !one.is_round
                    && left != right
                    && left.some().and(right.some()).is_some() =>
            {
                if let Some(&known) = self.compared.get(&(left, right)) {
                    return Ok(known);
                }
                self.tasks.push(Task::Remember(left, right));
                self.unfold(forest, left, right).map(|_| Ordering::Equal)
            }
            _ => Ok(one.rank.cmp(&other.rank)),
        }
    }

    /// Adds a task for each pair of steps since two paths parted, and gives the vertex where they did.
    fn unfold(
        &mut self,
        forest: &mut Forest,
        one: PathId,
        other: PathId,
    ) -> Result<VertexId, Need> {
        let mut ends = [one, other];
        self.unfolded.iter_mut().for_each(Vec::clear);
        while ends[0] != ends[1] && ends.iter().any(|&end| self[end].length > 0) {
            let side = usize::from(self[ends[1]].length > self[ends[0]].length);
            if !matches!(self[ends[side]].step, Move::Pass(_)) {
                self.unfolded[side].push(ends[side]);
            }
            ends[side] = match self[ends[side]] {
                Path { is_round: true, step: Move::Match(_, operand), .. } => operand,
                path => path.before,
            };
            forest.steps += 1;
        }
        let vertices = ends.map(|end| self[end].vertex);
        if ends[0] != ends[1] && ends.iter().any(|&end| self[end].step == Move::Resume) {
            let above = |&vertex: &VertexId| match forest[vertex].root {
                Root::Frame { above, .. } => Some(above),
                Root::Top | Root::No => None,
            };
            return match vertices.iter().filter_map(above).max() {
                Some(above) if self.lenient_from.is_none_or(|first| above < first) => {
                    Err(Need::Past(above))
                }
                _ => Ok(vertices[0]),
            };
        }
        let steps = &self.unfolded;
        let longer = usize::from(steps[1].len() > steps[0].len());
        if steps[longer]
            .iter()
            .rev()
            .nth(steps[1 - longer].len())
            .is_some_and(|&more| self[more].is_round)
        {
            self.tasks.push(Task::Decide([Ordering::Less, Ordering::Greater][longer]));
        }
        let pairs = steps[0].iter().rev().zip(steps[1].iter().rev());
        self.tasks.extend(pairs.rev().map(|(&one, &other)| Task::Steps(one, other)));
        Ok(vertices[0])
    }
}
