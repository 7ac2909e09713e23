//! Shortest texts for symbols, and for what is left of an item.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use xebnf::image::TokenId;

use crate::analysis::shortest::Shortest;
use crate::analysis::{Analysed, Nonterminal};
use crate::base::collections::Set;
use crate::grammar::Text;
use crate::tables::lr::Lr;
use crate::tables::lr::items::{ItemId, Symbol};

/// What finding a text for each member that can be empty may cost, all together.
const MEMBER_FUEL: usize = 100_000;

pub(super) struct Texts<'l> {
    lr: &'l Lr<'l>,
    tokens: Vec<Text>,
    nonterminals: Vec<Text>,
    /// By item, to the end of its nonterminal.
    rests: Vec<Option<Text>>,
    empty: Text,
}

impl<'l> Texts<'l> {
    pub fn of(lr: &'l Lr<'l>) -> Self {
        let Analysed { grammar, sets, shortest, .. } = lr.analysed;
        let mut budget = MEMBER_FUEL;
        let of_nonterminal = |&nonterminal: &Nonterminal| {
            let vertex = grammar.vertex_of_nonterminal(nonterminal);
            // A member is entered on its first token, so there it cannot be empty.
            let is_entered =
                matches!(nonterminal, Nonterminal::Member(_)) && sets.nullable_at(vertex);
            let first = sets.first_at(vertex).iter().next().filter(|_| is_entered);
            first
                .and_then(|token| {
                    shortest.starting_with(grammar, sets, (vertex, token), &mut budget)
                })
                .or_else(|| shortest.at(vertex).cloned())
                .unwrap_or_default()
        };
        let tokens = (0..grammar.tokens.len()).map(TokenId::new);
        let mut this = Self {
            lr,
            tokens: tokens.map(|token| Shortest::of_token(grammar, token)).collect(),
            nonterminals: lr.items.wired.nonterminals.iter().map(of_nonterminal).collect(),
            rests: Vec::new(),
            empty: Text::default(),
        };
        this.tokens[TokenId::EOF.index()] = Text::default();
        this.rests = this.all_rests();
        this
    }

    pub fn symbol(&self, symbol: Symbol) -> &Text {
        match symbol {
            Symbol::Token(token) => &self.tokens[token.index()],
            Symbol::Nonterminal(nonterminal) => &self.nonterminals[nonterminal.index()],
            Symbol::Marker(_) | Symbol::Pass(_) => &self.empty,
        }
    }

    pub fn rest(&self, item: ItemId) -> &Text {
        self.rests[item.index()].as_ref().unwrap_or(&self.empty)
    }

    /// A shortest text that begins with `token` and leads by one of `edges` to the nonterminal's end.
    pub fn onward(
        &self,
        edges: &[(Symbol, ItemId)],
        token: TokenId,
        budget: &mut usize,
    ) -> Option<Text> {
        let (Analysed { grammar, sets, shortest, .. }, items) = (self.lr.analysed, &self.lr.items);
        let (mut pending, mut seen, mut found) = (edges.to_vec(), Set::default(), Vec::new());
        while let Some((symbol, next)) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            let (head, passes) = match symbol {
                Symbol::Token(own) => ((own == token).then(|| self.symbol(symbol).clone()), false),
                Symbol::Marker(_) | Symbol::Pass(_) => (None, true),
                Symbol::Nonterminal(nonterminal) => {
                    let vertex =
                        grammar.vertex_of_nonterminal(items.wired.nonterminal(nonterminal));
                    let head = shortest.starting_with(grammar, sets, (vertex, token), budget);
                    (head, self.symbol(symbol).cost() == 0)
                }
            };
            found.extend(head.map(|head| head.then(self.rest(next))));
            if passes && seen.insert(next) {
                pending.extend(&items[next].edges);
            }
        }
        found.into_iter().min()
    }

    fn all_rests(&self) -> Vec<Option<Text>> {
        let items = &self.lr.items.all;
        let (mut before, mut heap) = (vec![Vec::new(); items.len()], BinaryHeap::new());
        for (index, item) in items.iter().enumerate() {
            item.edges
                .iter()
                .for_each(|&(symbol, next)| before[next.index()].push((symbol, index)));
            if item.accepts || !item.reductions.is_empty() {
                heap.push(Reverse((Text::default(), index)));
            }
        }
        let mut rests = vec![None; items.len()];
        while let Some(Reverse((rest, item))) = heap.pop() {
            if rests[item].is_none() {
                let open = before[item].iter().filter(|edge| rests[edge.1].is_none());
                heap.extend(
                    open.map(|&(symbol, at)| Reverse((self.symbol(symbol).then(&rest), at))),
                );
                rests[item] = Some(rest);
            }
        }
        rests
    }
}
