//! Shows the productions and the states in the author's terms, for `xebnf explain`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use xebnf::image::{CompletionId, NonterminalId, TokenId};

use super::automaton::{Core, Slot, StateId};
use super::decide::Winner;
use super::items::{ItemId, Symbol};
use super::wiring::Own;
use super::{Lr, emit};
use crate::analysis::{Nonterminal, Production};
use crate::base::collections::Numbering;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::tables::view::{self, Action, Item, Phraser, State, names};
use crate::tables::{Position, Store};

struct Showing<'l, 'g> {
    lr: &'l Lr<'g>,
    phraser: Phraser<'l>,
    /// Sorted, which is how they are numbered.
    productions: Vec<Production>,
    /// The states that are shown, and their numbers.
    numbers: FxHashMap<StateId, usize>,
    /// For each expression, the alternative of its rule that it stands in.
    alternatives: Vec<usize>,
}

impl Lr<'_> {
    pub fn productions(&self, phraser: Phraser<'_>) -> Vec<view::Production> {
        let (grammar, outline) = (self.analysed.grammar, Some(self.analysed.outline));
        let phraser = Phraser { outline, ..phraser };
        let shown = |production: Production| view::Production {
            rule: self.name(production.nonterminal),
            body: self.body(phraser, production, &[]),
            kind: grammar.written_kind(production).map(|kind| grammar[kind].name.clone()),
        };
        self.all_productions().into_iter().map(shown).collect()
    }

    /// Nothing if the tables are past a limit.
    pub fn states(&self, phraser: Phraser<'_>, fused: bool) -> Option<Vec<State>> {
        let shown: Vec<_> = if fused {
            let emitted_states = emit::emit(self, &[]).ok()?.1.into_iter().enumerate();
            emitted_states
                .filter(|(_, emitted)| emitted.dropped == 0)
                .map(|(n, emitted)| (emitted.state, n))
                .collect()
        } else {
            self.parser.live.iter().copied().zip(0..).collect()
        };
        let grammar = self.analysed.grammar;
        let mut alternatives = vec![0; grammar.exprs.len()];
        for rule in &grammar.rules {
            rule.alternatives
                .iter()
                .enumerate()
                .for_each(|(n, one)| alternatives[one.body.index()] = n);
        }
        for expr in grammar.expr_ids().rev() {
            grammar[expr]
                .shape
                .parts()
                .iter()
                .for_each(|part| alternatives[part.index()] = alternatives[expr.index()]);
        }
        let (productions, numbers) = (self.all_productions(), shown.iter().copied().collect());
        let showing = Showing { lr: self, phraser, productions, numbers, alternatives };
        let guides = self.guides(shown.iter().map(|&(state, _)| self.parser.automaton.core(state)));
        let mut lines = FxHashMap::default();
        let state = |((state, number), guides): ((StateId, usize), TokenSet)| State {
            name: number.to_string(),
            items: showing.items(state, &mut lines),
            actions: showing.actions(state),
            guides: names(grammar, &guides),
        };
        Some(shown.into_iter().zip(guides).map(state).collect())
    }

    fn all_productions(&self) -> Vec<Production> {
        let count = |nonterminal| {
            if let Nonterminal::Rule(rule) = nonterminal {
                self.analysed.grammar[rule].alternatives.len()
            } else {
                1
            }
        };
        let of = |&nonterminal: &Nonterminal| {
            (0..count(nonterminal)).map(move |alternative| Production { nonterminal, alternative })
        };
        let mut all: Vec<_> = self.items.wired.nonterminals.iter().flat_map(of).collect();
        all.sort_unstable();
        all
    }

    fn name(&self, nonterminal: Nonterminal) -> String {
        let rule = self.analysed.grammar.title(self.analysed.grammar.rule_of(nonterminal));
        let number = self.items.wired.nonterminals.find(&nonterminal).unwrap_or(0);
        match nonterminal {
            Nonterminal::Rule(_) => rule.into(),
            Nonterminal::Root(_) => format!("{rule}/root"),
            Nonterminal::Group(_) => format!("{rule}/group{number}"),
            Nonterminal::Member(_) => format!("{rule}/member{number}"),
        }
    }

    fn body(&self, phraser: Phraser<'_>, production: Production, dotted: &[ExprId]) -> String {
        let grammar = self.analysed.grammar;
        match production.nonterminal {
            Nonterminal::Rule(rule) => {
                phraser.phrase(&[grammar[rule].alternatives[production.alternative].body], dotted)
            }
            Nonterminal::Group(expr) | Nonterminal::Member(expr) => phraser.phrase(&[expr], dotted),
            Nonterminal::Root(rule)
                if phraser.outline.is_some_and(|outline| outline.is_in_place(rule)) =>
            {
                let bodies =
                    grammar[rule].alternatives.iter().map(|one| phraser.phrase(&[one.body], &[]));
                bodies.collect::<Vec<_>>().join(phraser.choice)
            }
            Nonterminal::Root(rule) => grammar[rule].name.clone(),
        }
    }

    /// For each core, the first token of the shortest way to end each item of its kernel.
    fn guides<'c>(&self, cores: impl Iterator<Item = &'c Core>) -> Vec<TokenSet> {
        let (mut store, mut completions) = (Store::new(), emit::completions(self));
        let mut completion = |slot: &Slot| {
            let positions = self.items[slot.item].positions.iter();
            let ranked = positions.filter_map(|&position| {
                completions.remainder(position).map(|r| (r.length, r.end, position))
            });
            let (.., position) = ranked.min()?;
            completions.of_position(&mut store, position)
        };
        let of = |core: &'c Core| {
            (core, core.slots[..core.kernel].iter().filter_map(&mut completion).collect())
        };
        let found: Vec<(_, Vec<CompletionId>)> = cores.map(of).collect();
        let Ok((_, tables)) = store.finish() else { return vec![TokenSet::default(); found.len()] };
        let firsts = tables.first_tokens();
        let guides = found.into_iter().map(|(core, completions)| {
            let mut tokens: TokenSet =
                core.ends(&self.items).take(1).map(|_| TokenId::EOF).collect();
            completions
                .into_iter()
                .for_each(|completion| _ = tokens.insert(firsts[completion.index()]));
            tokens
        });
        guides.collect()
    }
}

impl Showing<'_, '_> {
    fn items(
        &self,
        state: StateId,
        known: &mut FxHashMap<ItemId, Vec<(String, bool)>>,
    ) -> Vec<Item> {
        let Lr { analysed, items, parser, .. } = self.lr;
        let (core, mut shown) = (parser.automaton.core(state), Vec::new());
        for (index, slot) in core.slots.iter().enumerate() {
            let kernel = index < core.kernel;
            for (text, ends) in known.entry(slot.item).or_insert_with(|| self.lines(slot.item)) {
                let has_any = (kernel || *ends) && items[slot.item].nonterminal.is_some();
                let lookaheads = has_any.then(|| {
                    names(
                        analysed.grammar,
                        &parser
                            .lookaheads
                            .at(state, index)
                            .iter()
                            .map(|it| items.terminals.token(it))
                            .collect(),
                    )
                });
                shown.push(Item { text: text.clone(), lookaheads, kernel });
            }
        }
        shown
    }

    /// A line for each production of an item, and whether it can end. A rule that is written in
    /// place has lines of its own.
    fn lines(&self, item: ItemId) -> Vec<(String, bool)> {
        let Lr { analysed, items, .. } = self.lr;
        let (grammar, positions) = (analysed.grammar, &items.wired.positions);
        let mut dots = BTreeMap::<_, (Vec<ExprId>, bool)>::new();
        for &position in &items[item].positions {
            let own = positions.within(position).production;
            let expr = match positions[position] {
                Position::Token { expr, .. } | Position::Call { expr: Some(expr), .. } => {
                    Some(expr)
                }
                Position::Own(Own::Marker(marker)) => {
                    Some(grammar.members(marker.group)[marker.member].body)
                }
                Position::Own(Own::End) => None,
                _ => {
                    let (name, accepts) = (self.lr.name(own.nonterminal), items[item].accepts);
                    let text = match items[item].nonterminal {
                        Some(_) => {
                            format!("{name} : • {}", grammar[grammar.rule_of(own.nonterminal)].name)
                        }
                        None if accepts => format!("start' : {name} • EOF"),
                        None => format!("start' : • {name} EOF"),
                    };
                    return vec![(text, false)];
                }
            };
            let inner = expr.filter(|&expr| {
                matches!(own.nonterminal, Nonterminal::Root(_))
                    || grammar[expr].rule != grammar.rule_of(own.nonterminal)
            });
            let inner = inner.map(|expr| Production {
                nonterminal: Nonterminal::Rule(grammar[expr].rule),
                alternative: self.alternatives[expr.index()],
            });
            let (dotted, ends) = dots.entry((own, inner)).or_default();
            dotted.extend(expr.map(|expr| grammar.unlabelled(expr)));
            *ends |= expr.is_none();
        }
        let line = |((own, inner), (mut dotted, ends)): (
            (Production, Option<Production>),
            (Vec<_>, _),
        )| {
            dotted.sort_unstable();
            let shown = inner.unwrap_or(own);
            let (name, body) =
                (self.lr.name(shown.nonterminal), self.lr.body(self.phraser, shown, &dotted));
            let host = inner
                .map_or(String::new(), |_| format!("  (in {})", self.lr.name(own.nonterminal)));
            (format!("{name} : {body}{}{host}", if ends { " •" } else { "" }), ends)
        };
        dots.into_iter().map(line).collect()
    }

    fn actions(&self, state: StateId) -> Vec<Action> {
        let Lr { analysed, items, parser, .. } = self.lr;
        let (core, conflicts) = (parser.automaton.core(state), &parser.conflicts[state.index()]);
        let does = |does: &str| Action { does: does.into(), ..Action::default() };
        let moves = |transition: usize, verb: &str| {
            let target = parser.automaton.target(state, transition);
            match (self.numbers.get(&target), parser.automaton.core(target).only_reduction()) {
                (None, Some(reduction)) => Action {
                    production: self.number(reduction.production),
                    ..does(&format!("{verb}-reduce"))
                },
                (number, _) => Action { state: number.copied(), ..does(verb) },
            }
        };
        let mut wants = Vec::new();
        wants.extend(core.ends(items).map(|end| (end, Winner::Shift, does("accept"))));
        for (token, transition) in core.shifters(items) {
            let verb = match core.transitions[transition].symbol {
                Symbol::Marker(_) => "member",
                Symbol::Pass(_) => "pass",
                _ => "shift",
            };
            wants.push((token, Winner::Shift, moves(transition, verb)));
        }
        for (one, &(_, reduction)) in core.reductions.iter().enumerate() {
            let reduce = Action { production: self.number(reduction.production), ..does("reduce") };
            wants.extend(
                parser
                    .wanted(state, one)
                    .iter()
                    .map(|token| (token, Winner::Reduce(one), reduce.clone())),
            );
        }
        wants.extend(
            conflicts
                .iter()
                .filter(|conflict| conflict.resolution.rejected)
                .map(|conflict| (conflict.terminal, Winner::Reject, does("refuse"))),
        );
        // What is done after any gap is shown once.
        let all = wants.clone();
        wants.retain(|(terminal, winner, action)| {
            let token = items.terminals.token(*terminal);
            token == *terminal
                || !all.iter().any(|it| (it.0, it.1, &it.2) == (token, *winner, action))
        });
        let settled = wants.into_iter().map(|(token, winner, action)| {
            let lost = conflicts
                .iter()
                .find(|conflict| conflict.terminal == token && !parser.lets(state, token, winner));
            let lost_to = lost.map(|conflict| match winner {
                Winner::Reduce(one) if conflict.resolution.reductions.contains(&one) => "conflict",
                _ => "precedence",
            });
            let gap =
                ["", " after a space", " after a line break"][items.terminals.gap(token) as usize];
            Action {
                on: format!("{}{gap}", analysed.grammar[items.terminals.token(token)].info.name),
                lost_to,
                ..action
            }
        });
        let gotos = core.transitions.iter().enumerate().filter_map(|(index, transition)| {
            let Symbol::Nonterminal(nonterminal) = transition.symbol else { return None };
            Some(Action { on: self.nonterminal_name(nonterminal), ..moves(index, "goto") })
        });
        let mut actions: Vec<_> = settled.chain(gotos).collect();
        actions.sort_by_key(|action| action.lost_to.is_some());
        actions
    }

    fn nonterminal_name(&self, nonterminal: NonterminalId) -> String {
        self.lr.name(self.lr.items.wired.nonterminal(nonterminal))
    }

    fn number(&self, production: Production) -> Option<usize> {
        self.productions.binary_search(&production).ok().map(|index| index + 1)
    }
}
