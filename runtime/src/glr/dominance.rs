//! Drops readings that can never come first, so that loops which share their items stay linear.
//!
//! ```text
//! file : batch* ;      batch : stmt+ ;
//!
//! after three statements       batch from 0 ─┐
//!                              batch from 1 ─┼─ if they end ─▶ file from 0, where the order prefers the first
//!                              batch from 2 ─┘
//! ```
//!
//! Items in one slot of a vertex that go on alike are *contenders*: whenever one of them ends, all do. They
//! have parted before this place, so the order between them is the same wherever they end. To learn it,
//! they are ended here, in a step of their own that no reading goes on from. A contender that loses wherever
//! its ending leads is *dominated*: the others accept all that it could, and come before it.

use core::ops::RangeInclusive;

use super::forest::{Before, EdgeId, FEW_ITEMS, Forest, Item, ItemId, Method, VertexId};
use super::order::{Move, Need, Node, Order};
use super::step::Step;
use crate::base::platform::prelude::*;
use crate::image::general::{Act, Reduction};

/// Fewer contenders cost less than putting them in order. A larger set means that earlier tries dropped too few.
const CONTENDERS: RangeInclusive<usize> = FEW_ITEMS as usize + 1..=128;
/// How many sets of contenders are ended in one try: the first, and those of the constructs around it.
const MOST_SETS: usize = 24;
/// The share of all steps, in eighths, for tries that find at least three in four contenders dominated.
const SHARE: usize = 7;
/// The same for other tries. They leave so many that the readings still multiply.
const SHARE_IN_VAIN: usize = 1;

impl Step<'_, '_> {
    /// Drops dominated items wherever there are many, after the reductions of `heads` and before the shift.
    #[inline]
    pub fn prune(&mut self, order: &mut Order, heads: &[VertexId]) -> Result<(), Need> {
        // The order of a cyclic rule's trees shows only at the end of the text.
        if self.forest.has_crowds && !self.base.general.is_cyclic {
            let made = (self.first_vertex..self.forest.vertices.len() as u32).map(VertexId);
            let all = heads.iter().copied().chain(made);
            for vertex in Vec::from_iter(all.filter(|&it| self.is_worth_pruning(it))) {
                self.prune_vertex(order, vertex)?;
            }
        }
        Ok(())
    }

    /// Whether a vertex of this step has many items, and does more with them than reduce.
    fn is_worth_pruning(&self, id: VertexId) -> bool {
        let (forest, vertex) = (&*self.forest, self.forest[id]);
        forest.is_crowded(id)
            && (vertex.place, vertex.seen) == (self.place, forest.step)
            && (vertex.edges.some().is_some() || forest.shifts.iter().any(|shift| shift.0 == id))
    }

    /// Drops the dominated items of each slot. The one with the latest origin stays, so that the end of
    /// the ambiguous span is still reported.
    #[cold]
    fn prune_vertex(&mut self, order: &mut Order, vertex: VertexId) -> Result<(), Need> {
        for items in self.by_slot(vertex).into_iter().filter(|it| CONTENDERS.contains(&it.len())) {
            let Forest { steps, busiest, prunes_from, .. } = *self.forest;
            match self.forest.method {
                Method::Shortcuts | Method::Plain => return Err(Need::Pruning),
                Method::Pruning if steps >= prunes_from => {}
                Method::Pruning | Method::NoPruning => break,
            }
            let mut sets_left = MOST_SETS;
            let mut dominated = self.dominated(order, &items, &mut sets_left)?;
            let share = if 4 * dominated.len() < 3 * items.len() { SHARE_IN_VAIN } else { SHARE };
            let wait = ((self.forest.steps - steps) / share).saturating_mul(8);
            (self.forest.prunes_from, self.forest.busiest) =
                (prunes_from.saturating_add(wait), busiest);
            let origin = |&item: &ItemId| self.forest[self.forest[item].origin].place;
            let latest = dominated.iter().copied().max_by_key(origin);
            dominated.retain(|&item| Some(item) != latest);
            self.forest.drop_items(vertex, &dominated);
        }
        Ok(())
    }

    fn by_slot(&self, vertex: VertexId) -> Vec<Vec<ItemId>> {
        grouped(self.forest.items_of(vertex).map(|item| (self.forest[item].slot, item)))
    }

    /// Those of some items, all in one slot of a vertex, that others of them dominate.
    fn dominated(
        &mut self,
        order: &mut Order,
        items: &[ItemId],
        sets_left: &mut usize,
    ) -> Result<Vec<ItemId>, Need> {
        let (mut candidates, mut dominated) = (Vec::new(), Vec::new());
        let may_be_contenders = (2..=*CONTENDERS.end()).contains(&items.len()) && *sets_left > 0;
        let Some(reduction) = may_be_contenders.then(|| self.reduction_of(items[0])).flatten()
        else {
            return Ok(dominated);
        };
        *sets_left -= 1;
        for &item in items {
            let origin = self.forest[item].origin.some();
            if origin.is_some_and(|origin| self.forest[origin].place != self.place) {
                order.evaluate(self.forest, self.base, Node::Item(item))?;
                if let [path] = order.paths_of(Node::Item(item))[..] {
                    candidates.push((order[path].list, item));
                }
            }
        }
        for contenders in grouped(candidates) {
            dominated.extend(self.losers(order, contenders, reduction, sets_left)?);
        }
        Ok(dominated)
    }

    /// Ends some contenders, and gives those whose edges are on no path that may yet come first.
    fn losers(
        &mut self,
        order: &mut Order,
        contenders: Vec<ItemId>,
        reduction: Reduction,
        sets_left: &mut usize,
    ) -> Result<Vec<ItemId>, Need> {
        self.forest.step += 1;
        let (first_vertex, mut losers) = (self.forest.vertices.len() as u32, Vec::new());
        for item in contenders {
            let (Item { vertex, origin, .. }, edges) = (self.forest[item], self.forest.edges.len());
            self.add_ending((origin, vertex), Before::Item(item), reduction, None);
            losers
                .extend((self.forest.edges.len() > edges).then_some((EdgeId(edges as u32), item)));
        }
        for vertex in (first_vertex..self.forest.vertices.len() as u32).map(VertexId) {
            for items in self.by_slot(vertex) {
                let dominated = self.dominated(order, &items, sets_left)?;
                for item in items.into_iter().filter(|item| !dominated.contains(item)) {
                    order.evaluate(self.forest, self.base, Node::Item(item))?;
                    self.forest.steps += losers.len() / 8;
                    let paths = order.paths_of(Node::Item(item));
                    // Settled conflicts may leave an item no path that counts. All its links then stand.
                    let is_needed = |edge| match paths.is_empty() {
                        true => self.forest.links_of(item).any(|link| link.edge == edge),
                        false => paths.iter().any(
                            |&path| matches!(order[path].step, Move::Match(own, _) if own == edge),
                        ),
                    };
                    losers.retain(|loser| !is_needed(loser.0));
                }
            }
        }
        Ok(losers.into_iter().map(|loser| loser.1).collect())
    }

    /// The reduction that ends an item before some token. Any-order groups have none here, since they
    /// also differ in the members that they have seen.
    fn reduction_of(&mut self, item: ItemId) -> Option<Reduction> {
        let (Item { vertex, slot, .. }, general) = (self.forest[item], self.base.general);
        let row = general.row(self.forest[vertex].state);
        self.forest.steps += 1 + row.entries.len() / 8;
        let all = row.usual.iter().map(|usual| usual.1).chain(row.entries.iter().map(|it| it.1));
        let reduction =
            all.flat_map(|moves| &general.moves[moves.index()]).find_map(|one| match one.act {
                Act::Reduce(reduction) if reduction.slot == Some(slot) => Some(reduction),
                _ => None,
            });
        reduction.filter(|it| general.nonterminals[it.nonterminal.index()].group.is_none())
    }
}

/// The values of each key. There are few keys.
fn grouped<K: PartialEq>(entries: impl IntoIterator<Item = (K, ItemId)>) -> Vec<Vec<ItemId>> {
    let mut groups = Vec::<(K, Vec<ItemId>)>::new();
    for (key, item) in entries {
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups.into_iter().map(|group| group.1).collect()
}
