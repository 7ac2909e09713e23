//! Makes each nonterminal's body a deterministic automaton, whose states are the items.
//!
//! An item is a set of positions. Productions keep their own ends and nothing is minimised, so for
//! plain BNF an item stands for just those of yacc's items that share a rule and a beginning.

use std::ops::Index;

use xebnf::image::{NonterminalId, TokenId};

use super::MAX_STATES;
use super::precedence::{self, Source};
use super::wiring::{Marker, Own, Wired};
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::Map;
use crate::base::collections::Numbering;
use crate::base::collections::Set;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::{Precedence, Shape};
use crate::tables::{LimitExceeded, Position, PositionId};

/// The most positions in all items together.
const MAX_THREADS: usize = 10_000_000;

xebnf_util::index_type! {
    /// An entry of [`Items`].
    pub(super) ItemId(u32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Nonterminal(NonterminalId),
    Token(TokenId),
    Marker(PositionId),
}

/// A position, and the precedence that the way to it has given the production.
type Thread = (PositionId, Option<Precedence>);

#[derive(Debug, Default)]
pub(super) struct Item {
    /// None around a start rule.
    pub nonterminal: Option<NonterminalId>,
    /// Positions from which forks lead to all of its own.
    pub seeds: Vec<PositionId>,
    /// Sorted, and none is a fork.
    pub positions: Vec<PositionId>,
    /// Sorted.
    pub edges: Vec<(Symbol, ItemId)>,
    pub reductions: Vec<Reduction>,
    pub accepts: bool,
    /// The tokens that can come next inside the nonterminal, and whether it can end with none.
    pub first: TokenSet,
    pub nullable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reduction {
    pub nonterminal: NonterminalId,
    pub production: Production,
    pub precedence: Option<Precedence>,
}

pub(super) struct Items<'g> {
    analysed: Analysed<'g>,
    pub wired: Wired<'g>,
    pub all: Vec<Item>,
    /// The first item of each nonterminal, and of each start rule's goal.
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
    pub fn of(analysed: Analysed<'g>) -> Result<Self, LimitExceeded> {
        let (all, entries, goals) = Default::default();
        let mut this = Self { analysed, wired: Wired::of(analysed)?, all, entries, goals };
        let mut search = Search::default();
        for goal in this.wired.goals.clone() {
            let item = this.add(&mut search, None, vec![(goal, None)]);
            this.goals.push(item);
        }
        for (nonterminal, entry) in this.wired.entries.clone().into_iter().enumerate() {
            let item =
                this.add(&mut search, Some(NonterminalId::new(nonterminal)), vec![(entry, None)]);
            this.entries.push(item);
        }
        let mut done = 0;
        while done < this.all.len() {
            this.expand(&mut search, ItemId::new(done))?;
            done += 1;
            if this.all.len() > 2 * MAX_STATES {
                return Err(LimitExceeded::States(MAX_STATES));
            }
        }
        this.find_firsts();
        Ok(this)
    }

    /// Of two reductions, the lower rank wins.
    pub fn rank(&self, Reduction { production, .. }: Reduction) -> u32 {
        let Nonterminal::Rule(rule) = production.nonterminal else { return u32::MAX };
        self.analysed.grammar[rule].alternatives[production.alternative].rank
    }

    /// What a position matches, and the position after it.
    pub fn edge(&self, position: PositionId) -> Option<(Symbol, PositionId)> {
        match self.wired.positions[position] {
            Position::Token { token, next, .. } => Some((Symbol::Token(token), next)),
            Position::Call { nonterminal, next, .. } => Some((
                Symbol::Nonterminal(NonterminalId(self.wired.nonterminals.find(&nonterminal)?)),
                next,
            )),
            Position::Own(Own::Marker(marker)) => Some((Symbol::Marker(position), marker.next)),
            Position::Fork { .. } | Position::Own(Own::End | Own::Accept) => None,
        }
    }

    pub fn marker(&self, symbol: Symbol) -> Option<Marker> {
        let Symbol::Marker(position) = symbol else { return None };
        if let Position::Own(Own::Marker(marker)) = self.wired.positions[position] {
            Some(marker)
        } else {
            None
        }
    }

    /// The tokens on which the engine passes a marker.
    pub fn marked_tokens(&self, marker: Marker) -> &'g TokenSet {
        self.analysed.sets.first(self.analysed.grammar.members(marker.group)[marker.member].body)
    }

    fn add(
        &mut self,
        search: &mut Search,
        nonterminal: Option<NonterminalId>,
        seeds: Vec<Thread>,
    ) -> ItemId {
        if let Some(&known) = search.by_seeds.get(&seeds) {
            return known;
        }
        let positions = &self.wired.positions;
        // A member is entered on its first token, so it cannot end at once.
        let enters_member = nonterminal.is_some_and(|nonterminal| {
            matches!(self.wired.nonterminal(nonterminal), Nonterminal::Member(_))
                && seeds[0].0 == self.wired.entries[nonterminal.index()]
        });
        let mut threads = Vec::new();
        for alike in seeds.chunk_by(|one, next| one.1 == next.1) {
            positions.closure(alike.iter().map(|seed| seed.0), |position| {
                match positions[position] {
                    Position::Fork { .. } => {}
                    Position::Own(Own::End) if enters_member => {}
                    _ => threads.push((position, alike[0].1)),
                }
                true
            });
        }
        threads.sort_unstable();
        threads.dedup();
        search.thread_count += threads.len();
        let id = ItemId(search.threads.add(threads));
        if id.index() == self.all.len() {
            let mut positions: Vec<_> =
                search.threads[id.index()].iter().map(|thread| thread.0).collect();
            positions.dedup();
            self.all.push(Item {
                nonterminal,
                seeds: seeds.iter().map(|seed| seed.0).collect(),
                positions,
                ..Item::default()
            });
        }
        search.by_seeds.insert(seeds, id);
        id
    }

    fn expand(&mut self, search: &mut Search, id: ItemId) -> Result<(), LimitExceeded> {
        let (analysed, nonterminal) = (self.analysed, self[id].nonterminal);
        let mut moves = Vec::new();
        let mut reductions = Vec::new();
        for &(position, mut precedence) in &search.threads[id.index()] {
            let production = self.wired.positions.within(position).production;
            let source = search
                .sources
                .entry(production)
                .or_insert_with(|| precedence::source(analysed, production));
            match (&self.wired.positions[position], source) {
                (&Position::Token { token, expr, .. }, Source::Taken(tokens))
                    if tokens.binary_search(&expr).is_ok() =>
                {
                    precedence = analysed.grammar[token].precedence;
                }
                (Position::Own(Own::End), source) => {
                    let precedence =
                        if let Source::Fixed(fixed) = *source { fixed } else { precedence };
                    reductions.extend(nonterminal.map(|nonterminal| Reduction {
                        nonterminal,
                        production,
                        precedence,
                    }));
                }
                (Position::Own(Own::Accept), _) => self.all[id.index()].accepts = true,
                _ => {}
            }
            moves.extend(self.edge(position).map(|(symbol, next)| (symbol, precedence, next)));
        }
        moves.sort();
        moves.dedup();
        let edge = |moves: &[(Symbol, _, _)]| {
            let seeds = moves.iter().map(|&(_, precedence, next)| (next, precedence)).collect();
            let next = self.add(search, nonterminal, seeds);
            if search.thread_count > MAX_THREADS {
                Err(LimitExceeded::Items(MAX_THREADS))
            } else {
                Ok((moves[0].0, next))
            }
        };
        let edges =
            moves.chunk_by(|one, next| one.0 == next.0).map(edge).collect::<Result<_, _>>()?;
        let item = &mut self.all[id.index()];
        (item.edges, item.reductions) = (edges, distinct(analysed, reductions));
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
                } else if let Symbol::Nonterminal(nonterminal) = symbol {
                    let nonterminal = self.wired.nonterminal(nonterminal);
                    let vertex = grammar.vertex_of_nonterminal(nonterminal);
                    firsts[index].add(sets.first_at(vertex));
                    if sets.nullable_at(vertex) && !matches!(nonterminal, Nonterminal::Member(_)) {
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
                !all[item as usize].reductions.is_empty()
                    || onward[item as usize].iter().any(|&next| all[next as usize].nullable)
            };
            let nullable = component.iter().any(ends);
            component.iter().for_each(|&item| all[item as usize].nullable = nullable);
        });
        self.all.iter_mut().zip(firsts).for_each(|(item, first)| item.first = first);
    }
}

/// Reductions that make the same node are one, the earliest, except that plain BNF keeps its own.
fn distinct(analysed: Analysed<'_>, mut reductions: Vec<Reduction>) -> Vec<Reduction> {
    let grammar = analysed.grammar;
    let is_plain = |reduction: &Reduction| {
        let Nonterminal::Rule(rule) = reduction.production.nonterminal else { return false };
        let body = grammar[rule].alternatives[reduction.production.alternative].body;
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
    reductions.sort_by_key(|reduction| reduction.production);
    let mut earliest = Map::default();
    reductions.retain(|reduction| {
        let first =
            earliest.entry(grammar.written_kind(reduction.production)).or_insert(*reduction);
        first == reduction || is_plain(first) && is_plain(reduction)
    });
    reductions
}

impl Index<ItemId> for Items<'_> {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.all[id.index()]
    }
}
