//! Finds what can come next in each item, and what its guards keep from coming.
//!
//! A state acts as if all its guards held. On the terminals for which some do not, it first passes to a
//! *variant* of itself that lacks what lies behind those. Frames then hold the variant, so that a
//! nonterminal which began there does not return to a caller whose guard has failed:
//!
//! ```text
//! s : %not( "{" ) e ";" | "{" s* "}" ;      e : ID | "{" "}" ;
//!
//! state      s : • e ";"      s : • "{" s* "}"      e : • ID      e : • "{" "}"      on "{", pass to
//! variant                     s : • "{" s* "}"
//! ```

use xebnf::image::TokenId;

use super::items::{Item, ItemId, Items, Symbol};
use super::wiring::Own;
use crate::analysis::Nonterminal;
use crate::base::collections::Set;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::Shape;
use crate::tables::{Position, PositionId};

impl Item {
    /// Those of `terminals` before which its nonterminal can end with nothing more.
    pub fn lets_through(&self, terminals: &TokenSet) -> TokenSet {
        match &self.ends_before {
            _ if !self.nullable => TokenSet::default(),
            Some(allowed) => terminals.intersection(allowed),
            None => terminals.clone(),
        }
    }
}

impl Items<'_> {
    /// The terminals that a guard refuses, and that could come after it otherwise.
    pub(super) fn refusal(&self, guard: PositionId) -> TokenSet {
        let written =
            self.wired.positions.guard(guard).map(|expr| &self.analysed.grammar[expr].shape);
        let Some(Shape::Guard(condition)) = written else { return TokenSet::default() };
        let refused = self.terminals.refused_by(condition);
        self.after_guard(guard)
            .map(|next| refused.intersection(&self.terminals.of_tokens(&next)))
            .unwrap_or(refused)
    }

    /// The tokens that can come after a guard, unless its nonterminal can end there.
    pub(super) fn after_guard(&self, guard: PositionId) -> Option<TokenSet> {
        let (grammar, sets, positions) =
            (self.analysed.grammar, self.analysed.sets, &self.wired.positions);
        let (mut next, mut can_end) = (TokenSet::default(), false);
        let (mut pending, mut seen) = (vec![guard], Set::default());
        while let Some(from) = pending.pop() {
            positions.closure([from], |position| {
                match positions[position] {
                    _ if !seen.insert(position) => return false,
                    Position::Token { token, .. } => _ = next.insert(token),
                    Position::Call { nonterminal, next: after, .. } => {
                        let vertex = grammar.vertex_of_nonterminal(nonterminal);
                        next.add(sets.first_at(vertex));
                        pending.extend(sets.nullable_at(vertex).then_some(after));
                    }
                    Position::Own(Own::End | Own::Accept | Own::Marker(_)) => can_end = true,
                    Position::Fork { .. } => {}
                }
                true
            });
        }
        (!can_end).then_some(next)
    }

    /// Each set of `guards` that fail together, with the terminals for which they do.
    pub(super) fn classes(&self, guards: &[PositionId]) -> Vec<(Vec<PositionId>, TokenSet)> {
        let (refusals, mut refused) =
            (guards.iter().map(|guard| &self.refusals[guard]), TokenSet::default());
        refusals.clone().for_each(|terminals| _ = refused.add(terminals));
        let failing = |class: &TokenSet| {
            Vec::from_iter(guards.iter().copied().filter(|it| self.refusals[it].intersects(class)))
        };
        refused.classes(refusals).into_iter().map(|class| (failing(&class), class)).collect()
    }

    pub(super) fn find_firsts(&mut self) {
        if self.refusals.is_empty() { self.find_plain_firsts() } else { self.find_guarded_firsts() }
    }

    /// The terminals on an item's own edges.
    fn direct(&self, item: &Item) -> TokenSet {
        let mut first = TokenSet::default();
        for &(symbol, _) in &item.edges {
            if let Symbol::Token(token) = symbol {
                self.terminals.of_token(token).for_each(|terminal| _ = first.insert(terminal));
            } else if let Some(marker) = self.marker(symbol) {
                first.add(&self.marked_terminals(marker));
            }
        }
        self.terminals
            .of_token(TokenId::EOF)
            .filter(|_| item.accepts)
            .for_each(|end| _ = first.insert(end));
        first
    }

    /// Each call of an item: the callee's first item, whether it may be empty there, and the item after it.
    fn calls(&self, item: &Item) -> Vec<(ItemId, bool, ItemId)> {
        let call = |&(symbol, next): &(Symbol, ItemId)| {
            let Symbol::Nonterminal(called) = symbol else { return None };
            Some((
                self.entries[called.index()],
                !matches!(self.wired.nonterminal(called), Nonterminal::Member(_)),
                next,
            ))
        };
        item.edges.iter().map_while(call).collect()
    }

    fn find_plain_firsts(&mut self) {
        let (grammar, sets) = (self.analysed.grammar, self.analysed.sets);
        let mut firsts: Vec<_> = self.all.iter().map(|item| self.direct(item)).collect();
        let mut onward = vec![Vec::new(); self.all.len()];
        for (index, item) in self.all.iter().enumerate() {
            for (entry, may_be_empty, next) in self.calls(item) {
                let Some(called) = self[entry].nonterminal else { continue };
                let vertex = grammar.vertex_of_nonterminal(self.wired.nonterminal(called));
                firsts[index].add(sets.first_at(vertex));
                onward[index].extend((may_be_empty && sets.nullable_at(vertex)).then_some(next.0));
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

    /// Guards filter the sets, so they are worked out anew wherever one that they depend on has grown.
    fn find_guarded_firsts(&mut self) {
        let direct: Vec<_> = self.all.iter().map(|item| self.direct(item)).collect();
        let (mut firsts, mut ends) =
            (vec![TokenSet::default(); direct.len()], vec![TokenSet::default(); direct.len()]);
        let mut users = vec![Vec::new(); direct.len()];
        for (index, item) in self.all.iter().enumerate() {
            let calls = self.calls(item).into_iter().flat_map(|(entry, _, next)| [entry, next]);
            calls
                .chain(item.variants.iter().map(|variant| variant.item))
                .for_each(|used| users[used.index()].push(index));
        }
        let mut pending = Set::from_iter(0..direct.len());
        while let Some(index) = pending.pop() {
            let (item, mut first) = (&self.all[index], direct[index].clone());
            let mut end = if item.reductions.is_empty() {
                TokenSet::default()
            } else {
                self.terminals.all.clone()
            };
            for (entry, may_be_empty, next) in self.calls(item) {
                first.add(&firsts[entry.index()]);
                if may_be_empty {
                    first.add(&firsts[next.index()].intersection(&ends[entry.index()]));
                    end.add(&ends[next.index()].intersection(&ends[entry.index()]));
                }
            }
            for variant in &item.variants {
                for (own, all) in [(&mut first, &firsts), (&mut end, &ends)] {
                    *own = own.difference(&variant.terminals);
                    own.add(&all[variant.item.index()].intersection(&variant.terminals));
                }
            }
            if firsts[index].add(&first) | ends[index].add(&end) {
                pending.extend(&users[index]);
            }
        }
        for ((item, first), end) in self.all.iter_mut().zip(firsts).zip(ends) {
            (item.first, item.nullable) = (first, !end.is_empty());
            item.ends_before = Some(end).filter(|end| item.nullable && *end != self.terminals.all);
        }
    }
}
