//! Finds what the LR parser never matches once its conflicts are settled.
//!
//! A reduction that wins on some tokens only lets the parser go on with just those. So the search
//! alternates. Backwards from the reductions that win, it finds the lookaheads with which each
//! slot's nonterminal can really end. Forwards, it closes the transitions that those rule out. Each round
//! only removes what is impossible, so it may stop after any.

use xebnf::image::TokenId;

use crate::analysis::check::Losses;
use crate::analysis::{Nonterminal, Production};
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::grammar::Shape;
use crate::tables::Position;
use crate::tables::lr::Lr;
use crate::tables::lr::automaton::StateId;
use crate::tables::lr::decide::Winner;
use crate::tables::lr::items::Symbol;

/// Later rounds mostly find echoes of what the first ones did.
const MOST_ROUNDS: usize = 4;

struct Search<'l> {
    lr: &'l Lr<'l>,
    /// By state, the tokens that can be next there. `None` is any, as after a shift.
    next: Vec<Option<TokenSet>>,
    /// By slot, numbered as lookaheads are, the tokens before which its nonterminal can end. Empty
    /// before the first round.
    ends: Vec<TokenSet>,
    reached: Vec<StateId>,
}

pub(in crate::tables::lr) fn find(lr: &Lr<'_>) -> Losses {
    if lr.parser.live_conflicts().next().is_none() {
        return Losses::none(lr.analysed.grammar);
    }
    let next = vec![None; lr.parser.automaton.states.len()];
    let mut search = Search { lr, next, ends: Vec::new(), reached: lr.parser.live.clone() };
    let mut size = search.size();
    for _ in 0..MOST_ROUNDS {
        search.find_ends();
        search.follow_gotos();
        if std::mem::replace(&mut size, search.size()) == size {
            break;
        }
    }
    search.losses()
}

impl Search<'_> {
    fn can_be_next(&self, state: StateId, token: TokenId) -> bool {
        let mut terminals = self.lr.items.terminals.of_token(token);
        self.next[state.index()].as_ref().is_none_or(|next| terminals.any(|it| next.contains(it)))
    }

    fn ends(&self, state: StateId, slot: usize) -> Option<&TokenSet> {
        self.ends.get(self.lr.parser.lookaheads.index(state, slot))
    }

    fn is_open(&self, state: StateId, transition: usize) -> bool {
        let core = self.lr.parser.automaton.core(state);
        match core.transitions[transition].symbol {
            Symbol::Token(token) => {
                self.lr.parser.is_open(&self.lr.items, state, transition)
                    && self.can_be_next(state, token)
            }
            Symbol::Nonterminal(_) => {
                self.ends(state, core.kernel + transition).is_none_or(|ends| !ends.is_empty())
            }
            Symbol::Marker(_) | Symbol::Pass(_) => true,
        }
    }

    fn open(&self, state: StateId) -> impl Iterator<Item = usize> {
        let count = self.lr.parser.automaton.core(state).transitions.len();
        (0..count).filter(move |&transition| self.is_open(state, transition))
    }

    /// The tokens on which a state makes one of its reductions.
    fn won(&self, state: StateId, nth: usize) -> TokenSet {
        let (parser, core) = (&self.lr.parser, self.lr.parser.automaton.core(state));
        let lost = parser.conflicts[state.index()].iter().filter(|conflict| {
            // A member that has already come is not shifted, and then the reduction is made after all.
            let token = self.lr.items.terminals.token(conflict.terminal);
            let is_member = token != TokenId::EOF
                && conflict.resolution.shifts
                && core.transition(Symbol::Token(token)).is_none();
            !conflict.resolution.lets(Winner::Reduce(nth)) && !is_member
        });
        let won =
            parser.wanted(state, nth).difference(&lost.map(|conflict| conflict.terminal).collect());
        self.next[state.index()].as_ref().map_or(won.clone(), |next| won.intersection(next))
    }

    fn winners(&self, state: StateId) -> impl Iterator<Item = usize> {
        let count = self.lr.parser.automaton.core(state).reductions.len();
        (0..count).filter(move |&nth| !self.won(state, nth).is_empty())
    }

    /// How many transitions and reductions are left.
    fn size(&self) -> usize {
        self.reached
            .iter()
            .map(|&state| self.open(state).count() + self.winners(state).count())
            .sum()
    }

    fn find_ends(&mut self) {
        let (automaton, lookaheads) = (&self.lr.parser.automaton, &self.lr.parser.lookaheads);
        let mut ends = vec![TokenSet::default(); lookaheads.len()];
        let mut onward = vec![Vec::new(); lookaheads.len()];
        for &state in &self.reached {
            let core = automaton.core(state);
            for (nth, &(slot, _)) in core.reductions.iter().enumerate() {
                ends[lookaheads.index(state, slot)].add(&self.won(state, nth));
            }
            for transition in self.open(state) {
                let target = lookaheads.index(automaton.target(state, transition), 0);
                for (slot, &source) in core.sources(transition).iter().enumerate() {
                    onward[lookaheads.index(state, source as usize)].push((target + slot) as u32);
                }
            }
        }
        graph::close_sets(&onward, &mut ends);
        self.ends = ends;
    }

    fn follow_gotos(&mut self) {
        let automaton = &self.lr.parser.automaton;
        let mut next = vec![Some(TokenSet::default()); automaton.states.len()];
        automaton.starts.iter().for_each(|start| next[start.index()] = None);
        for &state in &self.reached {
            let core = automaton.core(state);
            for (transition, target) in automaton.states[state.index()].targets.iter().enumerate() {
                let (slot, next) = (core.kernel + transition, &mut next[target.index()]);
                // In a loop, a goto and a shift may lead to the same state.
                match self.ends(state, slot).filter(|_| slot < core.slots.len()) {
                    Some(ends) => next.iter_mut().for_each(|next| _ = next.add(ends)),
                    None => *next = None,
                }
            }
        }
        self.next = next;
        self.reached = automaton.reachable(|state, transition| self.is_open(state, transition));
    }

    fn losses(&self) -> Losses {
        let Lr { analysed, items, parser, .. } = self.lr;
        let (grammar, positions) = (analysed.grammar, &items.wired.positions);
        // By item: whether a state holds it, the symbols by which it gets to an end, and the
        // productions that end in it.
        let mut held = vec![false; items.all.len()];
        let mut passed = vec![Vec::new(); items.all.len()];
        let mut ended = vec![Vec::new(); items.all.len()];
        for &state in &self.reached {
            let core = parser.automaton.core(state);
            core.slots.iter().for_each(|slot| held[slot.item.index()] = true);
            for transition in self.open(state) {
                let (symbol, target) = (
                    core.transitions[transition].symbol,
                    parser.automaton.target(state, transition),
                );
                for (slot, &source) in core.sources(transition).iter().enumerate() {
                    let passed = &mut passed[core.slots[source as usize].item.index()];
                    if let Err(at) = passed.binary_search(&symbol)
                        && self.ends(target, slot).is_some_and(|ends| !ends.is_empty())
                    {
                        passed.insert(at, symbol);
                    }
                }
            }
            for (slot, reduction) in self.winners(state).map(|nth| core.reductions[nth]) {
                ended[core.slots[slot].item.index()].push(reduction.production);
            }
        }

        let mut losses = Losses::none(grammar);
        losses.begun.fill(false);
        for (dead, expr) in losses.dead.iter_mut().zip(&grammar.exprs) {
            *dead = match expr.shape {
                Shape::Rule(rule) => !analysed.outline.is_in_place(rule),
                ref shape => matches!(shape, Shape::Token(_) | Shape::AnyOrder { .. }),
            };
        }
        let mut unended: Vec<Vec<bool>> = grammar
            .rule_ids()
            .map(|rule| vec![!analysed.outline.is_in_place(rule); grammar[rule].alternatives.len()])
            .collect();
        for (index, item) in items.all.iter().enumerate().filter(|(index, _)| held[*index]) {
            for &position in &item.positions {
                let production = positions.within(position).production;
                if item.nonterminal.is_some() {
                    losses.begun[grammar.rule_of(production.nonterminal).index()] = true;
                }
                match (&positions[position], items.edge(position), production) {
                    (
                        Position::Token { expr, .. } | Position::Call { expr: Some(expr), .. },
                        Some((symbol, _)),
                        _,
                    ) => {
                        losses.begun[grammar[*expr].rule.index()] = true;
                        losses.dead[expr.index()] &= passed[index].binary_search(&symbol).is_err();
                    }
                    (_, None, Production { nonterminal: Nonterminal::Rule(rule), alternative }) => {
                        // Without a reduction of its own, it shares one that makes the same node.
                        let is_shared =
                            item.reductions.iter().all(|it| it.production != production);
                        let mut ended = ended[index].iter();
                        unended[rule.index()][alternative] &=
                            !ended.any(|&it| is_shared || it == production);
                    }
                    _ => {}
                }
            }
        }
        for (rule, unended) in grammar.rules.iter().zip(unended) {
            for (alternative, is_unended) in rule.alternatives.iter().zip(unended) {
                losses.dead[alternative.body.index()] |= is_unended;
            }
        }
        losses
    }
}
