//! Puts conflicts with one cause together.

use std::hash::Hash;

use crate::base::collections::grouped;
use xebnf::image::TokenId;

use super::explain::Parting;
use crate::base::collections::Map;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::diagnostic::catalogue::lr::Others;
use crate::tables::lr::Lr;

/// The most places that a message points at beside those of its example.
const OTHER_PLACES: usize = 3;

/// A shift-reduce conflict is between a place in one production and the end of another, about a
/// token. Two that agree in any two of the three have one cause: a statement that may begin with `(` meets every place where an
/// expression can end, and an optional expression meets every token that starts one.
pub(super) fn of_shifts(lr: &Lr<'_>, partings: &[Parting]) -> Vec<Vec<Parting>> {
    let keys = |parting: &Parting| {
        let core = lr.parser.automaton.core(parting.state);
        let [one, other] = parting.courses.map(|course| Some(lr.site().production(core, course.0)));
        let (token, item) = (Some(parting.token()), core.slots[parting.courses[0].0.slot()].item);
        [(one, Some(item), other, None), (one, None, None, token), (None, None, other, token)]
    };
    let groups = linked(partings.iter().map(keys)).into_iter();
    groups.map(|group| group.into_iter().map(|at| partings[at]).collect()).collect()
}

/// The indexes of the things that chains of shared keys link, all in rising order.
pub(super) fn linked<K: Eq + Hash>(
    things: impl ExactSizeIterator<Item: IntoIterator<Item = K>>,
) -> Vec<Vec<usize>> {
    let (mut first_with, mut related) = (Map::default(), vec![Vec::new(); things.len()]);
    for (index, keys) in (0_u32..).zip(things) {
        for key in keys {
            let first: u32 = *first_with.entry(key).or_insert(index);
            related[first as usize].push(index);
            related[index as usize].push(first);
        }
    }
    let widen = |group: Vec<u32>| group.into_iter().map(|at| at as usize).collect();
    let mut groups: Vec<Vec<_>> = graph::components(&related).into_iter().map(widen).collect();
    groups.iter_mut().for_each(|group| group.sort());
    groups.sort();
    groups
}

/// Reduce-reduce conflicts have one cause if they are between the same rules, or if one rule beats
/// several others at just the same places.
pub(super) fn of_reductions(lr: &Lr<'_>, partings: &[Parting]) -> Vec<Vec<Parting>> {
    let mut by_rules = Vec::new();
    for &parting in partings {
        let core = lr.parser.automaton.core(parting.state);
        let [one, other] = parting.courses.map(|course| lr.site().production(core, course.0));
        by_rules.push(((one.nonterminal, one == other, other.nonterminal), parting));
    }
    let mut by_places = Vec::new();
    for ((winner, is_own_rival, _), partings) in grouped(by_rules) {
        let places: Vec<_> =
            partings.iter().map(|parting| (parting.state, parting.token())).collect();
        by_places.push(((winner, is_own_rival, places), partings));
    }
    grouped(by_places).into_iter().map(|group| group.1.concat()).collect()
}

impl Parting {
    pub fn token(&self) -> TokenId {
        self.courses[0].1
    }
}

pub(super) fn tokens(group: &[Parting]) -> TokenSet {
    group.iter().map(Parting::token).collect()
}

/// The first few places of a group's conflicts that the one `shown` does not have, each with its
/// side, and how many more there are.
pub(super) fn others(lr: &Lr<'_>, group: &[Parting], shown: Parting) -> Others {
    let spans = |parting: &Parting| {
        parting
            .courses
            .map(|course| lr.site().span(lr.parser.automaton.core(parting.state), course.0))
    };
    let mut places: Vec<_> =
        group.iter().flat_map(|parting| spans(parting).into_iter().zip(0..)).collect();
    places.sort();
    places.dedup_by_key(|place| place.0);
    let own = spans(&shown);
    places.retain(|place| !own.contains(&place.0));
    let more = places.len().saturating_sub(OTHER_PLACES);
    places.truncate(OTHER_PLACES);
    Others { places, more }
}
