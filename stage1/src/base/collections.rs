//! Maps and sets that keep the order of insertion, so that no order of a hash table reaches an output.

use std::hash::Hash;

use indexmap::{Equivalent, IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

pub type Map<K, V> = IndexMap<K, V, FxBuildHasher>;
pub type Set<T> = IndexSet<T, FxBuildHasher>;

/// Uses a [`Set`] to number distinct values. The limits on a grammar keep the numbers within `u32`.
pub trait Numbering<T> {
    /// The number of `item`, which is added if it is new.
    fn add(&mut self, item: T) -> u32;

    fn find<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<u32>;

    /// As [`Self::add`], copying the item only if it is new.
    fn add_borrowed<Q: Hash + Equivalent<T> + ToOwned<Owned = T> + ?Sized>(
        &mut self,
        item: &Q,
    ) -> u32 {
        self.find(item).unwrap_or_else(|| self.add(item.to_owned()))
    }
}

impl<T: Eq + Hash> Numbering<T> for Set<T> {
    fn add(&mut self, item: T) -> u32 {
        self.insert_full(item).0 as u32
    }

    fn find<Q: Hash + Equivalent<T> + ?Sized>(&self, item: &Q) -> Option<u32> {
        self.get_index_of(item).map(|index| index as u32)
    }
}

/// Each item once, in rising order.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

/// Each key once, in rising order, with its values in the order in which they came.
pub fn grouped<K: Ord, V>(pairs: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups = std::collections::BTreeMap::<_, Vec<_>>::new();
    pairs.into_iter().for_each(|(key, value)| groups.entry(key).or_default().push(value));
    groups.into_iter().collect()
}
