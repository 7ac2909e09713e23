//! Makes each nonterminal's body a deterministic automaton, whose states are the items.
//!
//! An item is a set of positions. Productions keep their own ends and nothing is minimised, so for
//! plain BNF an item stands for just those of yacc's items that share a rule and a beginning.

use std::ops::Index;

use xebnf::image::{NonterminalId, RuleId, TokenId};

use super::MAX_STATES;
use super::precedence::{self, Source};
use super::terminals::Terminals;
use super::wiring::{Marker, Own, Wired};
use crate::analysis::{Analysed, Nonterminal, Production};
use crate::base::collections::{self, Map, Numbering, Set};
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
    /// A way to another state that consumes nothing: an entry of `Core::passes`.
    Pass(u32),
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
    /// The terminals that can come next inside the nonterminal, and whether it can end with none.
    pub first: TokenSet,
    pub nullable: bool,
    /// If guards let it end with none only before some terminals, those.
    pub ends_before: Option<TokenSet>,
    /// The guards on the way to its positions, all of which are taken to hold. Sorted.
    pub guards: Vec<PositionId>,
    /// What it becomes where some of those do not.
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub(super) struct Variant {
    /// Sorted.
    pub failing: Vec<PositionId>,
    pub terminals: TokenSet,
    pub item: ItemId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reduction {
    pub nonterminal: NonterminalId,
    pub production: Production,
    pub precedence: Option<Precedence>,
}

pub(super) struct Items<'g> {
    pub analysed: Analysed<'g>,
    /// Under `glr`, items with the same positions in another order are not the same.
    pub is_glr: bool,
    /// Under `glr`, only soft tokens are split, and conflicts are settled as under `lr`.
    pub settles: bool,
    pub terminals: Terminals,
    /// By guard, the terminals that it keeps from going on.
    pub refusals: Map<PositionId, TokenSet>,
    pub wired: Wired<'g>,
    pub all: Vec<Item>,
    /// The first item of each nonterminal, and of each start rule's goal.
    pub entries: Vec<ItemId>,
    pub goals: Vec<ItemId>,
}

/// What is needed only until all items are found.
#[derive(Default)]
struct Search {
    /// By item: its threads and, if it has guards, its seeds and the guards that fail.
    keys: Set<(Vec<Thread>, Vec<Thread>, Vec<PositionId>)>,
    thread_count: usize,
    by_seeds: Map<Vec<Thread>, ItemId>,
    sources: Map<Production, Source>,
}

impl<'g> Items<'g> {
    pub fn of(analysed: Analysed<'g>, is_glr: bool, settles: bool) -> Result<Self, LimitExceeded> {
        let (all, entries, goals, refusals) = Default::default();
        let (terminals, wired) = (Terminals::of(analysed.grammar)?, Wired::of(analysed)?);
        let mut this =
            Self { analysed, is_glr, settles, terminals, refusals, wired, all, entries, goals };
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
            this.add_variants(&mut search, ItemId::new(done));
            done += 1;
            LimitExceeded::if_cancelled(analysed.grammar)?;
            if this.all.len() > 2 * MAX_STATES {
                return Err(LimitExceeded::States(MAX_STATES));
            }
        }
        this.find_firsts();
        Ok(this)
    }

    /// Whether the conflicts on `token` in any of `rules` are split.
    pub fn is_split(&self, token: TokenId, rules: &[RuleId]) -> bool {
        self.is_glr && !self.settles && self.analysed.grammar.is_split(token, rules)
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

    /// The terminals on which the engine passes a marker.
    pub fn marked_terminals(&self, marker: Marker) -> TokenSet {
        let (members, mut tokens) =
            (self.analysed.grammar.members(marker.group), TokenSet::default());
        for (_, member) in
            members.iter().enumerate().filter(|(index, _)| marker.members >> index & 1 == 1)
        {
            tokens.add(self.analysed.sets.first(member.body));
        }
        self.terminals.of_tokens(&tokens)
    }

    /// What an item becomes where the guards `failing` do not hold.
    pub fn variant(&self, item: ItemId, failing: &[PositionId]) -> ItemId {
        let own = self[item].guards.iter().filter(|guard| failing.contains(guard));
        self[item]
            .variants
            .iter()
            .find(|variant| variant.failing.iter().eq(own.clone()))
            .map_or(item, |variant| variant.item)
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
        let id = self.add_without(search, nonterminal, &seeds, &[]);
        search.by_seeds.insert(seeds, id);
        id
    }

    fn add_variants(&mut self, search: &mut Search, id: ItemId) {
        let (guards, seeds) = (self[id].guards.clone(), search.keys[id.index()].1.clone());
        for &guard in &guards {
            if !self.refusals.contains_key(&guard) {
                self.refusals.insert(guard, self.refusal(guard));
            }
        }
        for (failing, terminals) in self.classes(&guards) {
            let item = self.add_without(search, self[id].nonterminal, &seeds, &failing);
            self.all[id.index()].variants.push(Variant { failing, terminals, item });
        }
    }

    /// The item that `seeds` lead to, but not through the guards `failing`.
    fn add_without(
        &mut self,
        search: &mut Search,
        nonterminal: Option<NonterminalId>,
        seeds: &[Thread],
        failing: &[PositionId],
    ) -> ItemId {
        let positions = &self.wired.positions;
        // A member is entered on its first token, so it cannot end at once.
        let enters_member = nonterminal.is_some_and(|nonterminal| {
            matches!(self.wired.nonterminal(nonterminal), Nonterminal::Member(_))
                && seeds[0].0 == self.wired.entries[nonterminal.index()]
        });
        let (mut threads, mut guards) = (Vec::new(), Vec::new());
        for alike in seeds.chunk_by(|one, next| one.1 == next.1) {
            let mut visit = |position| {
                match positions[position] {
                    Position::Fork { .. } => {
                        guards.extend(positions.guard(position).map(|_| position))
                    }
                    Position::Own(Own::End) if enters_member => {}
                    _ => threads.push((position, alike[0].1)),
                }
                !failing.contains(&position)
            };
            if self.is_glr {
                let ways = positions.in_order(alike.iter().map(|seed| (seed.0, None)), |guard| {
                    !failing.contains(&guard)
                });
                ways.into_iter().for_each(|way| _ = visit(way.0));
            } else {
                positions.closure(alike.iter().map(|seed| seed.0), visit);
            }
        }
        let threads = if self.is_glr {
            Vec::from_iter(Set::from_iter(threads))
        } else {
            collections::distinct(threads)
        };
        search.thread_count += threads.len();
        let guarded = if guards.is_empty() { Vec::new() } else { seeds.to_vec() };
        let id = ItemId(search.keys.add((threads, guarded, failing.to_vec())));
        if id.index() == self.all.len() {
            self.all.push(Item {
                nonterminal,
                seeds: seeds.iter().map(|seed| seed.0).collect(),
                positions: collections::distinct(
                    search.keys[id.index()].0.iter().map(|thread| thread.0).collect(),
                ),
                guards: if failing.is_empty() { collections::distinct(guards) } else { Vec::new() },
                ..Item::default()
            });
        }
        id
    }

    fn expand(&mut self, search: &mut Search, id: ItemId) -> Result<(), LimitExceeded> {
        let (analysed, nonterminal) = (self.analysed, self[id].nonterminal);
        let mut moves = Vec::new();
        let mut reductions = Vec::new();
        for &(position, mut precedence) in &search.keys[id.index()].0 {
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
        if self.is_glr {
            moves.sort_by_key(|one| one.0);
        } else {
            moves.sort();
        }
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
