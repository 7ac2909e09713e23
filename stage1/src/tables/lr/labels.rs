//! Finds children that could be labelled in two ways.
//!
//! That is so if two positions of one item match the same symbol under different labels, and the same
//! symbols can then lead both to the end of one kind of node.

use super::items::{Items, Symbol};
use super::wiring::Own;
use crate::base::collections::Set;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::lr as catalogue;
use crate::grammar::Grammar;
use crate::tables::{Position, PositionId};

/// The most pairs of positions that are looked at. Where a conflict lies beyond, the runtime gives the
/// label that is written first.
const PATIENCE: usize = 2_000_000;

struct Search<'a> {
    grammar: &'a Grammar,
    items: &'a Items<'a>,
    seen: Set<[PositionId; 2]>,
    pairs: usize,
}

/// At most one fault for each nonterminal.
pub(super) fn find(grammar: &Grammar, items: &Items<'_>) -> Vec<Fault> {
    let positions = &items.wired.positions;
    let mut search = Search { grammar, items, seen: Set::default(), pairs: 0 };
    let (mut faults, mut reported) = (Vec::new(), Set::default());
    for item in &items.all {
        if reported.contains(&item.nonterminal)
            || item.positions.iter().all(|&position| positions.within(position).label.is_none())
        {
            continue;
        }
        let way = |position| match positions[position] {
            Position::Token { expr, .. } | Position::Call { expr: Some(expr), .. } => {
                Some((expr, positions.within(position).label))
            }
            _ => None,
        };
        if let Some([Some(one), Some(other)]) =
            search.competing(&item.positions).map(|pair| pair.map(way))
        {
            reported.insert(item.nonterminal);
            faults.push(catalogue::label_conflict(grammar, [one.min(other), one.max(other)]));
        }
    }
    faults
}

impl Search<'_> {
    fn competing(&mut self, positions: &[PositionId]) -> Option<[PositionId; 2]> {
        let items = self.items;
        let label = |position| items.wired.positions.within(position).label;
        let edge = |&position: &PositionId| {
            items.edge(position).map(|(symbol, next)| (symbol, label(position), position, next))
        };
        let mut edges: Vec<_> = positions.iter().filter_map(edge).collect();
        edges.sort();
        for alike in edges.chunk_by(|one, next| one.0 == next.0) {
            for one in alike {
                for other in &alike[alike.partition_point(|other| other.1 <= one.1)..] {
                    self.pairs += 1;
                    if self.pairs > PATIENCE {
                        return None;
                    } else if self.end_together([one.3, other.3]) {
                        return Some([one.2, other.2]);
                    }
                }
            }
        }
        None
    }

    fn end_together(&mut self, start: [PositionId; 2]) -> bool {
        let positions = &self.items.wired.positions;
        let kind = |position| self.grammar.written_kind(positions.within(position).production);
        let mut pending = if kind(start[0]) == kind(start[1]) { vec![start] } else { Vec::new() };
        while let Some(pair) = pending.pop().filter(|_| self.pairs <= PATIENCE) {
            if !self.seen.insert(pair) {
                continue;
            }
            let [(ends, edges), (other_ends, other_edges)] =
                pair.map(|position| self.onward(position));
            if ends && other_ends {
                return true;
            }
            let known = pending.len();
            for &(symbol, next) in &edges {
                let alike =
                    other_edges[other_edges.partition_point(|edge| edge.0 < symbol)..].iter();
                pending
                    .extend(alike.take_while(|edge| edge.0 == symbol).map(|edge| [next, edge.1]));
            }
            self.pairs += edges.len() + other_edges.len() + pending.len() - known;
        }
        false
    }

    /// Whether the production can end at a position, and what else can come, sorted.
    fn onward(&self, from: PositionId) -> (bool, Vec<(Symbol, PositionId)>) {
        let positions = &self.items.wired.positions;
        let (mut ends, mut edges) = (false, Vec::new());
        positions.closure([from], |position| {
            ends |= matches!(positions[position], Position::Own(Own::End));
            edges.extend(self.items.edge(position));
            true
        });
        edges.sort();
        (ends, edges)
    }
}
