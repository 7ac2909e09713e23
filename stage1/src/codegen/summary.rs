//! Finds what children an expression yields, and how many of each.
//!
//! Takes a grammar without errors, and the rules that always yield one child. The other hidden
//! rules are flattened. Each count is a safe bound: no node has fewer or more.

use xebnf::image::{LabelId, NodeKindId, RuleId, TokenId, TokenRole};

use super::Budget;
use crate::analysis::Analysed;
use crate::base::collections::Map;
use crate::base::graph;
use crate::grammar::{Grammar, Mark, Shape, Vertex};

/// One child, by the name that the author wrote for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    Token(TokenId),
    Rule(RuleId),
    /// From a hidden rule that is flattened.
    Kind(NodeKindId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Label(LabelId),
    Bare(Item),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Count {
    pub least: u32,
    pub most: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub key: Key,
    pub count: Count,
    /// Sorted.
    pub items: Vec<Item>,
    /// It is a bare literal that only accompanies something else, as `"else"` does.
    pub is_implied: bool,
}

/// The children of a match, in the order of their first mention.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub entries: Vec<Entry>,
    /// Of all children without a label.
    bare: Count,
}

impl Count {
    pub const ONE: Self = Self { least: 1, most: 1 };
    pub const ANY: Self = Self { least: 0, most: u32::MAX };

    pub fn is_fixed(self) -> bool {
        self.least == self.most
    }

    pub fn plus(self, other: Self) -> Self {
        let [least, most] =
            [self.least.saturating_add(other.least), self.most.saturating_add(other.most)];
        Self { least, most }
    }

    fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    fn times(self, other: Self) -> Self {
        let [least, most] =
            [self.least.saturating_mul(other.least), self.most.saturating_mul(other.most)];
        Self { least, most }
    }
}

impl Item {
    /// Whether its kind says all about it.
    pub fn is_literal(self, grammar: &Grammar) -> bool {
        let Self::Token(token) = self else { return false };
        grammar[token].info.literal.is_some() || grammar[token].info.role == TokenRole::Layout
    }
}

impl Summary {
    pub fn of(item: Item) -> Self {
        let (key, count) = (Key::Bare(item), Count::ONE);
        Self {
            entries: vec![Entry { key, count, items: vec![item], is_implied: false }],
            bare: count,
        }
    }

    pub fn choice(arms: Vec<Self>) -> Self {
        Self::combine(arms, true)
    }

    fn sequence(elements: Vec<Self>) -> Self {
        Self::combine(elements, false)
    }

    fn combine(parts: Vec<Self>, is_choice: bool) -> Self {
        let join = if is_choice { Count::or } else { Count::plus };
        let bare = parts.iter().map(|part| part.bare).reduce(join).unwrap_or_default();
        let (mut entries, total) = (Vec::<(Entry, usize)>::new(), parts.len());
        let mut places = Map::default();
        for new in parts.into_iter().flat_map(|part| part.entries) {
            let place = *places.entry(new.key).or_insert(entries.len());
            let Some((old, mentions)) = entries.get_mut(place) else {
                entries.push((new, 1));
                continue;
            };
            // In a sequence, a literal that always comes tells nothing.
            let is_mute = |one: &Entry| one.is_implied || !is_choice && one.count.is_fixed();
            old.is_implied = (old.is_implied || new.is_implied) && is_mute(old) && is_mute(&new);
            (old.count, *mentions) = (join(old.count, new.count), *mentions + 1);
            old.items.extend(new.items);
        }
        let finish = |(mut entry, mentions): (Entry, usize)| {
            if mentions < total {
                entry.count = join(entry.count, Count::default());
            }
            entry.items.sort();
            entry.items.dedup();
            entry
        };
        Self { entries: entries.into_iter().map(finish).collect(), bare }
    }

    fn times(mut self, least: u32, most: u32) -> Self {
        let counts = self.entries.iter_mut().map(|entry| &mut entry.count).chain([&mut self.bare]);
        counts.for_each(|count| *count = count.times(Count { least, most }));
        self
    }

    /// The innermost label wins, so it goes to the children that have none.
    fn labelled(self, label: LabelId) -> Self {
        let mut count = Some(self.bare);
        let relabel = |entry: Entry| {
            let entry = match entry.key {
                Key::Label(_) => entry,
                Key::Bare(_) => {
                    let (key, count) = (Key::Label(label), count.take().unwrap_or_default());
                    Entry { key, count, items: entry.items, is_implied: false }
                }
            };
            Self { entries: vec![entry], bare: Count::default() }
        };
        Self::sequence(self.entries.into_iter().map(relabel).collect())
    }

    /// Marks the literals that come exactly when some other child does.
    fn imply_literals(mut self, grammar: &Grammar) -> Self {
        let is_literal =
            |entry: &Entry| matches!(entry.key, Key::Bare(item) if item.is_literal(grammar));
        if self.entries.iter().any(|entry| entry.count.least > 0 && !is_literal(entry)) {
            for entry in self.entries.iter_mut().filter(|entry| entry.count.least > 0) {
                entry.is_implied |= is_literal(entry);
            }
        }
        self
    }

    /// Marks all literals: those of a separator or of a recursion are only its scaffolding.
    fn mute(mut self, grammar: &Grammar) -> Self {
        for entry in &mut self.entries {
            entry.is_implied = matches!(entry.key, Key::Bare(item) if item.is_literal(grammar));
        }
        self
    }
}

/// The summary of each vertex. `is_item` tells the rules that are not flattened.
pub(super) fn summaries(analysed: Analysed<'_>, is_item: &[bool], budget: &Budget) -> Vec<Summary> {
    let grammar = analysed.grammar;
    let parts = |vertex| match grammar.rule_at(vertex) {
        Some(rule) if is_item[rule.index()] => Vec::new(),
        Some(rule) => {
            let flattened = grammar[rule].alternatives.iter().filter(|one| one.kind.is_none());
            flattened.map(|one| one.body.0).collect()
        }
        None => grammar.below(vertex).into_iter().map(|part| part as u32).collect(),
    };
    let parts: Vec<Vec<u32>> = (0..grammar.vertex_count()).map(parts).collect();
    let mut all = vec![Summary::default(); parts.len()];
    graph::each_component(&parts, |component| {
        let (mut component, recurs) = (component.to_vec(), component.len() > 1);
        component.sort();
        let mut is_changing = true;
        while is_changing && !budget.is_spent() {
            is_changing = false;
            for vertex in component.iter().map(|&vertex| vertex as Vertex) {
                let mut new = summarise(analysed, is_item, vertex, &all);
                budget.spend(new.entries.iter().map(|entry| entry.items.len()).sum::<usize>() + 1);
                if recurs && grammar.rule_at(vertex).is_some() {
                    // With no counts to settle, the rounds end once no child is new.
                    new = Summary::choice(vec![all[vertex].clone(), new])
                        .times(0, u32::MAX)
                        .mute(grammar);
                    is_changing |= new != all[vertex];
                }
                all[vertex] = new;
            }
        }
    });
    all
}

fn summarise(analysed: Analysed<'_>, is_item: &[bool], vertex: Vertex, all: &[Summary]) -> Summary {
    let grammar = analysed.grammar;
    let of = |expr: &crate::grammar::ExprId| all[expr.index()].clone();
    if let Some(rule) = grammar.rule_at(vertex) {
        if is_item[rule.index()] {
            return Summary::of(Item::Rule(rule));
        }
        let arms = grammar[rule].alternatives.iter().map(|one| match one.kind {
            Some(kind) => Summary::of(Item::Kind(kind)),
            None => of(&one.body),
        });
        return Summary::choice(arms.collect());
    }
    match &grammar.exprs[vertex].shape {
        &Shape::Token(token) => Summary::of(Item::Token(token)),
        Shape::Guard(_) => Summary::default(),
        &Shape::Rule(rule) => all[grammar.vertex_of(rule)].clone(),
        Shape::Sequence(elements) => Summary::sequence(elements.iter().map(of).collect()),
        Shape::Choice(arms) => Summary::choice(arms.iter().map(of).collect()),
        Shape::Optional { body, most } => of(body).imply_literals(grammar).times(0, *most),
        Shape::Loop { body, optional } => {
            of(body).imply_literals(grammar).times(u32::from(!optional), u32::MAX)
        }
        Shape::List { item, separator, .. } => {
            let (item, separator) = (of(item).imply_literals(grammar), of(separator));
            let is_plain = separator.entries.iter().all(|entry| entry.count.is_fixed());
            let separator = if is_plain { separator.mute(grammar) } else { separator };
            Summary::sequence(vec![item.times(1, u32::MAX), separator.times(0, u32::MAX)])
        }
        Shape::Label(label, body) => of(body).labelled(*label),
        Shape::AnyOrder { members, .. } => {
            let group = crate::grammar::ExprId::new(vertex);
            let members = members.iter().enumerate().map(|(index, member)| {
                let least = u32::from(analysed.is_required(group, index));
                let most = if member.mark == Mark::Once { 1 } else { u32::MAX };
                of(&member.body).imply_literals(grammar).times(least, most)
            });
            Summary::sequence(members.collect())
        }
    }
}
