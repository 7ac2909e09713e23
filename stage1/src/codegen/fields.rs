//! Turns a node's children into fields: a view's accessors, or the parameters of a reducer's method.
//!
//! At run time a field's children are picked by their label and their kind. So children without a
//! label whose kinds overlap must share a field.

use xebnf::image::{LabelId, NodeKindId, RuleId, TokenId};
use xebnf::typed::support::Route;

use super::names::{self, Names};
use super::routes::{Wanted, route};
use super::summary::{Count, Entry, Item, Key, Summary};
use super::{Budget, Context};
use crate::analysis::{Nonterminal, Production};
use crate::base::collections::Map;
use crate::base::graph;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::reading;
use crate::grammar::{ExprId, Grammar, Shape};

/// A fixed number of children is an array, up to this size.
const LONGEST_ARRAY: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arity {
    One,
    Optional,
    Array(u32),
    Many,
}

pub(super) struct Field {
    pub name: String,
    /// As the grammar has it.
    pub written: String,
    pub label: Option<LabelId>,
    pub route: Route,
    pub arity: Arity,
    pub items: Vec<Item>,
    /// Sorted.
    pub kinds: Vec<u32>,
}

/// The rules that always yield one child, as views or reducers see it.
pub(super) struct Items {
    /// By rule: what its one child can be, through other such rules; empty if it is flattened.
    pub kinds: Vec<Vec<u32>>,
    /// Some rule has parentheses around its child, which go to the parent too.
    pub parentheses: Vec<bool>,
}

/// The tokens and rules of which an expression is a plain choice.
pub(super) fn leaves(grammar: &Grammar, expr: ExprId) -> Option<Vec<Item>> {
    let (mut pending, mut leaves) = (vec![expr], Vec::new());
    while let Some(expr) = pending.pop() {
        match &grammar[expr].shape {
            &Shape::Token(token) => leaves.push(Item::Token(token)),
            &Shape::Rule(rule) => leaves.push(Item::Rule(rule)),
            Shape::Choice(arms) => pending.extend(arms.iter().rev()),
            _ => return None,
        }
    }
    Some(leaves)
}

impl Items {
    /// `arms` has, by rule, what it is a choice of if it is one. Such a rule is still flattened if
    /// one of its arms is.
    pub fn of(
        grammar: &Grammar,
        arms: &[Option<Vec<Item>>],
        parentheses: Vec<bool>,
        budget: &Budget,
    ) -> Self {
        let rules = |arms: &Option<Vec<Item>>| {
            let rule = |item: &Item| if let Item::Rule(rule) = item { Some(rule.0) } else { None };
            arms.iter().flatten().filter_map(rule).collect()
        };
        let successors: Vec<Vec<u32>> = arms.iter().map(rules).collect();
        let mut this = Self { kinds: vec![Vec::new(); arms.len()], parentheses };
        let mut is_flattened = vec![false; arms.len()];
        graph::each_component(&successors, |component| {
            let rules = || component.iter().map(|&rule| rule as usize);
            let below = || rules().flat_map(|rule| &successors[rule]).map(|&next| next as usize);
            if rules().any(|rule| arms[rule].is_none())
                || below().any(|next| is_flattened[next])
                || budget.is_spent()
            {
                return rules().for_each(|rule| is_flattened[rule] = true);
            }
            let items: Vec<_> =
                rules().flat_map(|rule| arms[rule].iter().flatten().copied()).collect();
            let kinds = this.kinds_of(grammar, &items);
            let parentheses = rules().chain(below()).any(|rule| this.parentheses[rule]);
            budget.spend(kinds.len() * component.len());
            rules().for_each(|rule| {
                (this.kinds[rule], this.parentheses[rule]) = (kinds.clone(), parentheses)
            });
        });
        this
    }

    pub fn is_item(&self) -> Vec<bool> {
        self.kinds.iter().map(|kinds| !kinds.is_empty()).collect()
    }

    pub fn kinds_of(&self, grammar: &Grammar, items: &[Item]) -> Vec<u32> {
        let mut kinds = Vec::new();
        for &item in items {
            match item {
                Item::Token(token) => kinds.push(token.0.into()),
                Item::Kind(kind) => kinds.push(raw(grammar, kind)),
                Item::Rule(rule) => kinds.extend(&self.kinds[rule.index()]),
            }
        }
        kinds.sort();
        kinds.dedup();
        kinds
    }
}

pub(super) fn raw(grammar: &Grammar, kind: NodeKindId) -> u32 {
    grammar.tokens.len() as u32 + kind.0
}

pub(super) fn as_token(grammar: &Grammar, kind: u32) -> Option<TokenId> {
    (kind < grammar.tokens.len() as u32).then(|| TokenId::new(kind as usize))
}

pub(super) fn is_of_tokens(grammar: &Grammar, kinds: &[u32]) -> bool {
    kinds.iter().all(|&kind| as_token(grammar, kind).is_some())
}

impl Context<'_> {
    /// The node that each alternative of a rule makes, hidden ones included.
    pub(super) fn made(&self, rule: RuleId) -> impl Iterator<Item = (ExprId, Option<NodeKindId>)> {
        let alternatives = self.grammar[rule].alternatives.iter().enumerate();
        alternatives.map(move |(alternative, one)| {
            (
                one.body,
                self.analysed
                    .kind(Production { nonterminal: Nonterminal::Rule(rule), alternative }),
            )
        })
    }

    /// The children of a kind that its rule's alternatives make.
    pub(super) fn summary_by_kind(&self, summaries: &[Summary]) -> Map<NodeKindId, Summary> {
        let mut arms: Map<_, Vec<_>> = Map::default();
        for (body, kind) in self.grammar.rule_ids().flat_map(|rule| self.made(rule)) {
            kind.into_iter().for_each(|kind| {
                arms.entry(kind).or_default().push(summaries[body.index()].clone())
            });
        }
        arms.into_iter().map(|(kind, arms)| (kind, Summary::choice(arms))).collect()
    }

    pub(super) fn fields(
        &self,
        owner: NodeKindId,
        items: &Items,
        summary: &Summary,
        faults: &mut Vec<Fault>,
    ) -> Vec<Field> {
        let grammar = self.grammar;
        let mut entries = self.merge_overlaps(items, &summary.entries);
        let has_parentheses =
            |item: &Item| matches!(item, Item::Rule(rule) if items.parentheses[rule.index()]);
        let has_parentheses =
            summary.entries.iter().flat_map(|entry| &entry.items).any(has_parentheses);
        // The parentheses around a child are in no entry, and have that child's label.
        let is_stray = |&kind: &u32| {
            let literal =
                as_token(grammar, kind).and_then(|it| grammar[it].info.literal.as_deref());
            has_parentheses && matches!(literal, Some("(" | ")"))
        };
        let among_them = entries.iter_mut().filter(|(_, kinds)| kinds.iter().any(is_stray));
        among_them.for_each(|(entry, _)| entry.count = Count::ANY);
        let mut uses = Map::<u32, u32>::default();
        entries
            .iter()
            .flat_map(|entry| &entry.1)
            .for_each(|&kind| *uses.entry(kind).or_default() += 1);
        entries.retain(|(entry, _)| {
            let is_telling = !entry.count.is_fixed() && !entry.is_implied;
            is_telling || !matches!(entry.key, Key::Bare(item) if item.is_literal(grammar))
        });

        let mut names = Names::default();
        let (mut labels, mut label_names) = (Map::default(), Map::default());
        for (entry, _) in &entries {
            let Key::Label(label) = entry.key else { continue };
            let written = (&*grammar.labels[label.index()], self.label_spans[&label]);
            let name = names::snake(written.0);
            if let Some(other) = labels.insert(name.clone(), written).filter(|_| !grammar.lenient) {
                faults.push(reading::same_in_rust([other, written], &name));
            }
            label_names.insert(label, names.claim(name));
        }
        let field = |(entry, kinds): (Entry, Vec<u32>)| {
            let (name, written, label) = match entry.key {
                Key::Label(label) => {
                    let written = &grammar.labels[label.index()];
                    (label_names[&label].clone(), written.clone(), Some(label))
                }
                Key::Bare(item) => {
                    (names.claim(names::snake(&self.word(item))), self.written(item).into(), None)
                }
            };
            let arity = match entry.count {
                Count::ONE => Arity::One,
                Count { most: 1, .. } => Arity::Optional,
                Count { least, most } if least == most && most <= LONGEST_ARRAY => {
                    Arity::Array(most)
                }
                _ => Arity::Many,
            };
            let is_known_by_kind = kinds.iter().all(|kind| uses[kind] == 1 && !is_stray(kind));
            self.budget.spend(self.image.nodes[owner.index()].labelling.len() / 8);
            let route =
                route(self.image, owner, &Wanted { label, kinds: &kinds, arity, is_known_by_kind });
            Field { name, written, label, route, arity, items: entry.items, kinds }
        };
        entries.into_iter().map(field).collect()
    }

    /// Each entry with its kinds. A merged one is named after its part with the most kinds.
    fn merge_overlaps(&self, items: &Items, entries: &[Entry]) -> Vec<(Entry, Vec<u32>)> {
        let kinds: Vec<_> =
            entries.iter().map(|entry| items.kinds_of(self.grammar, &entry.items)).collect();
        self.budget.spend(kinds.iter().map(Vec::len).sum());
        let mut overlaps = vec![Vec::new(); entries.len()];
        let mut owners = Map::default();
        for (index, _) in (0..).zip(entries).filter(|(_, entry)| matches!(entry.key, Key::Bare(_)))
        {
            for &kind in &kinds[index as usize] {
                let owner = *owners.entry(kind).or_insert(index);
                overlaps[index as usize].push(owner);
                overlaps[owner as usize].push(index);
            }
        }
        let mut groups = graph::components(&overlaps);
        groups.iter_mut().for_each(|group| group.sort());
        groups.sort();
        let merge = |group: Vec<u32>| {
            let parts = || group.iter().map(|&index| &entries[index as usize]);
            let widest = group.iter().rev().max_by_key(|&&index| kinds[index as usize].len());
            let merged = Entry {
                count: parts().map(|part| part.count).fold(Count::default(), Count::plus),
                items: parts().flat_map(|part| part.items.clone()).collect(),
                ..entries[*widest? as usize].clone()
            };
            let kinds = items.kinds_of(self.grammar, &merged.items);
            Some((merged, kinds))
        };
        groups.into_iter().filter_map(merge).collect()
    }

    pub(super) fn written(&self, item: Item) -> &str {
        match item {
            Item::Token(token) => &self.grammar[token].info.name,
            Item::Rule(rule) => &self.grammar[rule].name,
            Item::Kind(kind) => &self.image.nodes[kind.index()].name,
        }
    }

    /// A name for it, which for a literal is spelt out.
    pub(super) fn word(&self, item: Item) -> String {
        match item {
            Item::Token(token) => self.constants[token.index()].clone(),
            _ => self.written(item).into(),
        }
    }
}
