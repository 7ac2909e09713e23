//! Shows the productions and the states in the author's terms, for `xebnf explain`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use xebnf::image::{TokenId, UnitId, WayId};

use super::automaton::{Core, Slot, StateId};
use super::decide::Winner;
use super::items::{ItemId, Symbol};
use super::wiring::Own;
use super::{Lr, emit};
use crate::analysis::{Production, Unit};
use crate::base::collections::Numbering;
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::tables::view::{self, Action, Item, Phraser, State, names};
use crate::tables::{Step, Store};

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
            rule: self.name(production.unit),
            body: self.body(phraser, production, &[]),
            kind: grammar.written_kind(production).map(|kind| grammar[kind].name.clone()),
        };
        self.all_productions().into_iter().map(shown).collect()
    }

    /// Nothing if the tables are past a limit.
    pub fn states(&self, phraser: Phraser<'_>, fused: bool) -> Option<Vec<State>> {
        let shown: Vec<_> = if fused {
            let stances = emit::emit(self).ok()?.1.into_iter().enumerate();
            stances
                .filter(|(_, stance)| stance.dropped == 0)
                .map(|(n, stance)| (stance.state, n))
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
        let count = |unit| {
            if let Unit::Rule(rule) = unit {
                self.analysed.grammar[rule].alternatives.len()
            } else {
                1
            }
        };
        let of = |&unit: &Unit| {
            (0..count(unit)).map(move |alternative| Production { unit, alternative })
        };
        let mut all: Vec<_> = self.items.wired.units.iter().flat_map(of).collect();
        all.sort_unstable();
        all
    }

    fn name(&self, unit: Unit) -> String {
        let rule = &self.analysed.grammar[self.analysed.grammar.rule_of(unit)].name;
        let number = self.items.wired.units.find(&unit).unwrap_or(0);
        match unit {
            Unit::Rule(_) => rule.clone(),
            Unit::Root(_) => format!("{rule}/root"),
            Unit::Group(_) => format!("{rule}/group{number}"),
            Unit::Member(_) => format!("{rule}/member{number}"),
        }
    }

    fn body(&self, phraser: Phraser<'_>, production: Production, dotted: &[ExprId]) -> String {
        let grammar = self.analysed.grammar;
        match production.unit {
            Unit::Rule(rule) => {
                phraser.phrase(&[grammar[rule].alternatives[production.alternative].body], dotted)
            }
            Unit::Group(expr) | Unit::Member(expr) => phraser.phrase(&[expr], dotted),
            Unit::Root(rule)
                if phraser.outline.is_some_and(|outline| outline.is_in_place(rule)) =>
            {
                let bodies =
                    grammar[rule].alternatives.iter().map(|one| phraser.phrase(&[one.body], &[]));
                bodies.collect::<Vec<_>>().join(phraser.choice)
            }
            Unit::Root(rule) => grammar[rule].name.clone(),
        }
    }

    /// For each core, the first token of the shortest way to end each item of its kernel.
    fn guides<'c>(&self, cores: impl Iterator<Item = &'c Core>) -> Vec<TokenSet> {
        let (mut store, mut ways) = (Store::new(), emit::ways(self));
        let mut way = |slot: &Slot| {
            let steps = self.items[slot.item].steps.iter();
            let ranked =
                steps.filter_map(|&step| ways.remainder(step).map(|r| (r.length, r.end, step)));
            let (.., step) = ranked.min()?;
            ways.of_step(&mut store, step)
        };
        let of = |core: &'c Core| {
            (core, core.slots[..core.kernel].iter().filter_map(&mut way).collect())
        };
        let found: Vec<(_, Vec<WayId>)> = cores.map(of).collect();
        let Ok((_, tables)) = store.finish() else { return vec![TokenSet::default(); found.len()] };
        let firsts = tables.first_tokens();
        let guides = found.into_iter().map(|(core, ways)| {
            let mut tokens = core.takes.intersection(&TokenSet::of(TokenId::EOF));
            ways.into_iter().for_each(|way| _ = tokens.insert(firsts[way.index()]));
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
                let has_any = (kernel || *ends) && items[slot.item].unit.is_some();
                let lookaheads =
                    has_any.then(|| names(analysed.grammar, parser.lookaheads.at(state, index)));
                shown.push(Item { text: text.clone(), lookaheads, kernel });
            }
        }
        shown
    }

    /// A line for each production of an item, and whether it can end. A rule that is written in
    /// place has lines of its own.
    fn lines(&self, item: ItemId) -> Vec<(String, bool)> {
        let Lr { analysed, items, .. } = self.lr;
        let (grammar, steps) = (analysed.grammar, &items.wired.steps);
        let mut dots = BTreeMap::<_, (Vec<ExprId>, bool)>::new();
        for &step in &items[item].steps {
            let own = steps.within(step).production;
            let expr = match steps[step] {
                Step::Token { expr, .. } | Step::Call { expr: Some(expr), .. } => Some(expr),
                Step::Own(Own::Marker(marker)) => {
                    Some(grammar.members(marker.group)[marker.member].body)
                }
                Step::Own(Own::End) => None,
                _ => {
                    let (name, accepts) = (self.lr.name(own.unit), items[item].accepts);
                    let text = match items[item].unit {
                        Some(_) => {
                            format!("{name} : • {}", grammar[grammar.rule_of(own.unit)].name)
                        }
                        None if accepts => format!("start' : {name} • EOF"),
                        None => format!("start' : • {name} EOF"),
                    };
                    return vec![(text, false)];
                }
            };
            let inner = expr.filter(|&expr| {
                matches!(own.unit, Unit::Root(_)) || grammar[expr].rule != grammar.rule_of(own.unit)
            });
            let inner = inner.map(|expr| Production {
                unit: Unit::Rule(grammar[expr].rule),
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
                (self.lr.name(shown.unit), self.lr.body(self.phraser, shown, &dotted));
            let host =
                inner.map_or(String::new(), |_| format!("  (in {})", self.lr.name(own.unit)));
            (format!("{name} : {body}{}{host}", if ends { " •" } else { "" }), ends)
        };
        dots.into_iter().map(line).collect()
    }

    fn actions(&self, state: StateId) -> Vec<Action> {
        let Lr { analysed, items, parser, .. } = self.lr;
        let (core, contests) = (parser.automaton.core(state), &parser.contests[state.index()]);
        let does = |does: &str| Action { does: does.into(), ..Action::default() };
        let moves = |transition: usize, verb: &str| {
            let target = parser.automaton.target(state, transition);
            match (self.numbers.get(&target), parser.automaton.core(target).only_ending()) {
                (None, Some(ending)) => Action {
                    production: self.number(ending.production),
                    ..does(&format!("{verb}-reduce"))
                },
                (number, _) => Action { state: number.copied(), ..does(verb) },
            }
        };
        let mut wants = Vec::new();
        wants.extend(
            core.takes.contains(TokenId::EOF).then(|| (TokenId::EOF, Winner::Take, does("accept"))),
        );
        for (token, transition) in core.takers(items) {
            let is_marker = items.marker(core.transitions[transition].symbol).is_some();
            wants.push((
                token,
                Winner::Take,
                moves(transition, if is_marker { "member" } else { "shift" }),
            ));
        }
        for (one, &(slot, ending)) in core.reductions.iter().enumerate() {
            let reduce = Action { production: self.number(ending.production), ..does("reduce") };
            wants.extend(
                parser
                    .lookaheads
                    .at(state, slot)
                    .iter()
                    .map(|token| (token, Winner::Reduce(one), reduce.clone())),
            );
        }
        wants.extend(
            contests
                .iter()
                .filter(|contest| contest.verdict.refused)
                .map(|contest| (contest.token, Winner::Refuse, does("refuse"))),
        );
        let settled = wants.into_iter().map(|(token, winner, action)| {
            let lost = contests
                .iter()
                .find(|contest| contest.token == token && !parser.lets(state, token, winner));
            let lost_to = lost.map(|contest| match winner {
                Winner::Reduce(one) if contest.verdict.reductions.contains(&one) => "conflict",
                _ => "precedence",
            });
            Action { on: analysed.grammar[token].info.name.clone(), lost_to, ..action }
        });
        let gotos = core.transitions.iter().enumerate().filter_map(|(index, transition)| {
            let Symbol::Unit(unit) = transition.symbol else { return None };
            Some(Action { on: self.unit_name(unit), ..moves(index, "goto") })
        });
        let mut actions: Vec<_> = settled.chain(gotos).collect();
        actions.sort_by_key(|action| action.lost_to.is_some());
        actions
    }

    fn unit_name(&self, unit: UnitId) -> String {
        self.lr.name(self.lr.items.wired.unit(unit))
    }

    fn number(&self, production: Production) -> Option<usize> {
        self.productions.binary_search(&production).ok().map(|index| index + 1)
    }
}
