//! Makes each unit's body a deterministic automaton, whose states are the items.
//!
//! An item is a set of steps. Productions keep their own ends and nothing is minimised, so for
//! plain BNF an item stands for just those of yacc's items that share a rule and a beginning.

use std::ops::Index;

use xebnf::image::{TokenId, UnitId};

use super::MAX_STATES;
use super::precedence::{self, Source};
use super::wiring::{Marker, Own, Wired};
use crate::analysis::{Analysed, Production, Unit};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::{Precedence, Shape};
use crate::tables::{Excess, Step, StepId};

/// The most steps in all items together.
const MAX_THREADS: usize = 10_000_000;

xebnf_util::index_type! {
    /// An entry of [`Items`].
    pub(super) ItemId(u32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Unit(UnitId),
    Token(TokenId),
    Marker(StepId),
}

/// A step, and the precedence that the way to it has given the production.
type Thread = (StepId, Option<Precedence>);

#[derive(Debug, Default)]
pub(super) struct Item {
    /// None around a start rule.
    pub unit: Option<UnitId>,
    /// Steps from which forks lead to all of its own.
    pub seeds: Vec<StepId>,
    /// Sorted, and none is a fork.
    pub steps: Vec<StepId>,
    /// Sorted.
    pub edges: Vec<(Symbol, ItemId)>,
    pub endings: Vec<Ending>,
    pub accepts: bool,
    /// The tokens that can come next inside the unit, and whether it can end with none.
    pub first: TokenSet,
    pub nullable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ending {
    pub unit: UnitId,
    pub production: Production,
    pub precedence: Option<Precedence>,
}

pub(super) struct Items<'g> {
    analysed: Analysed<'g>,
    pub wired: Wired<'g>,
    pub all: Vec<Item>,
    /// The first item of each unit, and of each start rule's goal.
    pub entries: Vec<ItemId>,
    pub goals: Vec<ItemId>,
}

/// What is needed only until all items are found.
#[derive(Default)]
struct Search {
    threads: Set<Vec<Thread>>,
    thread_count: usize,
    by_seeds: Map<Vec<Thread>, ItemId>,
    sources: Map<Production, Source>,
}

impl<'g> Items<'g> {
    pub fn of(analysed: Analysed<'g>) -> Result<Self, Excess> {
        let (all, entries, goals) = Default::default();
        let mut this = Self { analysed, wired: Wired::of(analysed)?, all, entries, goals };
        let mut search = Search::default();
        for goal in this.wired.goals.clone() {
            let item = this.add(&mut search, None, vec![(goal, None)]);
            this.goals.push(item);
        }
        for (unit, entry) in this.wired.entries.clone().into_iter().enumerate() {
            let item = this.add(&mut search, Some(UnitId::new(unit)), vec![(entry, None)]);
            this.entries.push(item);
        }
        let mut done = 0;
        while done < this.all.len() {
            this.expand(&mut search, ItemId::new(done))?;
            done += 1;
            if this.all.len() > 2 * MAX_STATES {
                return Err(Excess::States(MAX_STATES));
            }
        }
        this.find_firsts();
        Ok(this)
    }

    /// Of two reductions, the lower rank wins.
    pub fn rank(&self, Ending { production, .. }: Ending) -> u32 {
        let Unit::Rule(rule) = production.unit else { return u32::MAX };
        self.analysed.grammar[rule].alternatives[production.alternative].rank
    }

    /// What a step matches, and the step after it.
    pub fn edge(&self, step: StepId) -> Option<(Symbol, StepId)> {
        match self.wired.steps[step] {
            Step::Token { token, next, .. } => Some((Symbol::Token(token), next)),
            Step::Call { unit, next, .. } => {
                Some((Symbol::Unit(UnitId(self.wired.units.find(&unit)?)), next))
            }
            Step::Own(Own::Marker(marker)) => Some((Symbol::Marker(step), marker.next)),
            Step::Fork { .. } | Step::Own(Own::End | Own::Accept) => None,
        }
    }

    pub fn marker(&self, symbol: Symbol) -> Option<Marker> {
        let Symbol::Marker(step) = symbol else { return None };
        if let Step::Own(Own::Marker(marker)) = self.wired.steps[step] {
            Some(marker)
        } else {
            None
        }
    }

    /// The tokens on which the engine passes a marker.
    pub fn marked_tokens(&self, marker: Marker) -> &'g TokenSet {
        self.analysed.sets.first(self.analysed.grammar.members(marker.group)[marker.member].body)
    }

    fn add(&mut self, search: &mut Search, unit: Option<UnitId>, seeds: Vec<Thread>) -> ItemId {
        if let Some(&known) = search.by_seeds.get(&seeds) {
            return known;
        }
        let steps = &self.wired.steps;
        // A member is entered on its first token, so it cannot end at once.
        let enters_member = unit.is_some_and(|unit| {
            matches!(self.wired.unit(unit), Unit::Member(_))
                && seeds[0].0 == self.wired.entries[unit.index()]
        });
        let mut threads = Vec::new();
        for alike in seeds.chunk_by(|one, next| one.1 == next.1) {
            steps.closure(alike.iter().map(|seed| seed.0), |step| {
                match steps[step] {
                    Step::Fork { .. } => {}
                    Step::Own(Own::End) if enters_member => {}
                    _ => threads.push((step, alike[0].1)),
                }
                true
            });
        }
        threads.sort_unstable();
        threads.dedup();
        search.thread_count += threads.len();
        let id = ItemId(search.threads.add(threads));
        if id.index() == self.all.len() {
            let mut steps: Vec<_> =
                search.threads[id.index()].iter().map(|thread| thread.0).collect();
            steps.dedup();
            self.all.push(Item {
                unit,
                seeds: seeds.iter().map(|seed| seed.0).collect(),
                steps,
                ..Item::default()
            });
        }
        search.by_seeds.insert(seeds, id);
        id
    }

    fn expand(&mut self, search: &mut Search, id: ItemId) -> Result<(), Excess> {
        let (analysed, unit) = (self.analysed, self[id].unit);
        let mut moves = Vec::new();
        let mut endings = Vec::new();
        for &(step, mut precedence) in &search.threads[id.index()] {
            let production = self.wired.steps.within(step).production;
            let source = search
                .sources
                .entry(production)
                .or_insert_with(|| precedence::source(analysed, production));
            match (&self.wired.steps[step], source) {
                (&Step::Token { token, expr, .. }, Source::Taken(tokens))
                    if tokens.binary_search(&expr).is_ok() =>
                {
                    precedence = analysed.grammar[token].precedence;
                }
                (Step::Own(Own::End), source) => {
                    let precedence =
                        if let Source::Fixed(fixed) = *source { fixed } else { precedence };
                    endings.extend(unit.map(|unit| Ending { unit, production, precedence }));
                }
                (Step::Own(Own::Accept), _) => self.all[id.index()].accepts = true,
                _ => {}
            }
            moves.extend(self.edge(step).map(|(symbol, next)| (symbol, precedence, next)));
        }
        moves.sort();
        moves.dedup();
        let edge = |moves: &[(Symbol, _, _)]| {
            let seeds = moves.iter().map(|&(_, precedence, next)| (next, precedence)).collect();
            let next = self.add(search, unit, seeds);
            if search.thread_count > MAX_THREADS {
                Err(Excess::Items(MAX_THREADS))
            } else {
                Ok((moves[0].0, next))
            }
        };
        let edges =
            moves.chunk_by(|one, next| one.0 == next.0).map(edge).collect::<Result<_, _>>()?;
        let item = &mut self.all[id.index()];
        (item.edges, item.endings) = (edges, distinct(analysed, endings));
        Ok(())
    }

    fn find_firsts(&mut self) {
        let Analysed { grammar, sets, .. } = self.analysed;
        let mut firsts = vec![TokenSet::default(); self.all.len()];
        let mut onward = vec![Vec::new(); self.all.len()];
        for (index, item) in self.all.iter().enumerate() {
            if item.accepts {
                firsts[index].insert(TokenId::EOF);
            }
            for &(symbol, next) in &item.edges {
                if let Symbol::Token(token) = symbol {
                    firsts[index].insert(token);
                } else if let Symbol::Unit(unit) = symbol {
                    let unit = self.wired.unit(unit);
                    let vertex = grammar.vertex_of_unit(unit);
                    firsts[index].add(sets.first_at(vertex));
                    if sets.nullable_at(vertex) && !matches!(unit, Unit::Member(_)) {
                        onward[index].push(next.0);
                    }
                } else if let Some(marker) = self.marker(symbol) {
                    firsts[index].add(self.marked_tokens(marker));
                }
            }
        }
        graph::close_sets(&onward, &mut firsts);
        let all = &mut self.all;
        graph::each_component(&onward, |component| {
            let ends = |&item: &u32| {
                !all[item as usize].endings.is_empty()
                    || onward[item as usize].iter().any(|&next| all[next as usize].nullable)
            };
            let nullable = component.iter().any(ends);
            component.iter().for_each(|&item| all[item as usize].nullable = nullable);
        });
        self.all.iter_mut().zip(firsts).for_each(|(item, first)| item.first = first);
    }
}

/// Endings that make the same node are one, the earliest, except that plain BNF keeps its own.
fn distinct(analysed: Analysed<'_>, mut endings: Vec<Ending>) -> Vec<Ending> {
    let grammar = analysed.grammar;
    let is_plain = |ending: &Ending| {
        let Unit::Rule(rule) = ending.production.unit else { return false };
        let body = grammar[rule].alternatives[ending.production.alternative].body;
        let elements = if let Shape::Sequence(elements) = &grammar[body].shape {
            &elements[..]
        } else {
            &[body]
        };
        elements.iter().all(|&element| match grammar[element].shape {
            Shape::Rule(rule) => !analysed.outline.is_in_place(rule),
            ref shape => matches!(shape, Shape::Token(_)),
        })
    };
    endings.sort_by_key(|ending| ending.production);
    let mut earliest = Map::default();
    endings.retain(|ending| {
        let first = earliest.entry(grammar.written_kind(ending.production)).or_insert(*ending);
        first == ending || is_plain(first) && is_plain(ending)
    });
    endings
}

impl Index<ItemId> for Items<'_> {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.all[id.index()]
    }
}
