//! Plans a typed reducer: the types of its values, and its methods.
//!
//! A visible rule has a type, and so has a hidden one with a `->`. Where such a rule passes on the
//! value of another, both have the same.

use crate::base::collections::distinct;
use xebnf::image::{NodeKindId, NodeRole, RuleId, TokenId};

use super::Context;
use super::fields::{Field, Items, leaves};
use super::names::{Names, pascal, snake};
use super::summary::{self, Item, Key, Summary};
use crate::base::collections::{Map, Set};
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::diagnostic::Fault;

/// An associated type.
pub(super) struct Class {
    pub name: String,
    pub rules: Vec<RuleId>,
    /// The tokens that its rules pass on, each with the method that gives its value.
    pub tokens: Vec<(TokenId, String)>,
}

pub(super) struct Method {
    pub kind: NodeKindId,
    /// None for a root that only passes on its child's value.
    pub name: Option<String>,
    pub class: usize,
    pub fields: Vec<Field>,
}

/// What one child becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Leaf {
    Token(TokenId),
    Class(usize),
}

pub(super) struct Values {
    pub classes: Vec<Class>,
    pub methods: Vec<Method>,
    /// The class of each start rule.
    pub roots: Vec<usize>,
    /// By rule.
    class: Vec<Option<usize>>,
    arms: Vec<Option<Vec<Item>>>,
}

impl Values {
    pub fn plan(context: &Context<'_>, faults: &mut Vec<Fault>) -> Self {
        let (grammar, outline) = (context.grammar, context.analysed.outline);
        let arms = |rule| {
            let arms = context.made(rule).map(|(body, kind)| match kind {
                Some(kind) => Some(vec![Item::Kind(kind)]),
                None => leaves(grammar, body),
            });
            Some(arms.collect::<Option<Vec<_>>>()?.concat())
        };
        let mut arms: Vec<_> = grammar.rule_ids().map(arms).collect();
        let is_typed = typed_rules(context, &arms);
        for rule in
            grammar.rule_ids().filter(|&rule| !is_typed[rule.index()] && !outline.is_in_place(rule))
        {
            arms[rule.index()] = None;
        }
        let items = Items::of(grammar, &arms, vec![false; arms.len()], &context.budget);
        let class = vec![None; arms.len()];
        let mut this =
            Self { classes: Vec::new(), methods: Vec::new(), roots: Vec::new(), class, arms };
        let summaries = summary::summaries(context.analysed, &items.is_item(), &context.budget);
        let by_kind = context.summary_by_kind(&summaries);
        let (mut types, mut methods) =
            (Names::reserving(&["Error"]), Names::reserving(&["before"]));
        let passed = this.add_classes(context, &is_typed, &mut types);

        let mut kinds: Vec<_> = by_kind.keys().copied().collect();
        kinds.sort();
        let mut unnamed = vec![0; grammar.rules.len()];
        for info in kinds.iter().map(|kind| &context.image.nodes[kind.index()]) {
            info.rule
                .inspect(|rule| unnamed[rule.index()] += u32::from(info.role == NodeRole::Hidden));
        }
        for kind in kinds {
            let info = &context.image.nodes[kind.index()];
            let Some(class) = info.rule.and_then(|rule| this.class[rule.index()]) else { continue };
            let has_siblings = info.rule.is_some_and(|rule| unnamed[rule.index()] > 1);
            let name = match info.role == NodeRole::Hidden && has_siblings {
                true => format!("{}_{}", info.name, signature(context, &by_kind[&kind])),
                false => info.name.clone(),
            };
            let (name, fields) = (
                methods.claim(snake(&name)),
                context.fields(kind, &items, &by_kind[&kind], faults),
            );
            this.methods.push(Method { kind, name: Some(name), class, fields });
        }
        for &(rule, _) in &grammar.starts {
            let (written, own) = (&grammar[rule].name, this.class[rule.index()]);
            let class = own.unwrap_or(this.classes.len());
            if own.is_none() {
                this.classes.push(Class {
                    name: types.claim(pascal(written)),
                    rules: vec![rule],
                    tokens: Vec::new(),
                });
            }
            if grammar[rule].hidden {
                let name = own.is_none().then(|| methods.claim(snake(written)));
                let (kind, summary) =
                    (outline.root_kind(rule), &summaries[grammar.vertex_of(rule)]);
                let fields = context.fields(kind, &items, summary, faults);
                this.methods.push(Method { kind, name, class, fields });
            }
            this.roots.push(class);
        }
        for (class, tokens) in this.classes.iter_mut().zip(passed) {
            let mut method = |token| {
                methods.claim(snake(&format!(
                    "{}_{}",
                    class.name,
                    context.word(Item::Token(token))
                )))
            };
            class.tokens = tokens.iter().map(|token| (token, method(token))).collect();
        }
        this
    }

    /// Returns the tokens that each class passes on.
    fn add_classes(
        &mut self,
        context: &Context<'_>,
        is_typed: &[bool],
        names: &mut Names,
    ) -> Vec<TokenSet> {
        let grammar = context.grammar;
        let mut joined = vec![Vec::new(); is_typed.len()];
        let mut passed = vec![Vec::new(); is_typed.len()];
        let mut first_named = Map::default();
        for rule in grammar.rule_ids().filter(|rule| is_typed[rule.index()]) {
            // Rules that share a kind share its method, and the instances of a rule share its name.
            let makers =
                grammar[rule].alternatives.iter().filter_map(|one| grammar[one.kind?].rule);
            for other in makers.chain([*first_named.entry(&grammar[rule].name).or_insert(rule)]) {
                joined[rule.index()].push(other.0);
                joined[other.index()].push(rule.0);
            }
            let arms = self.arms[rule.index()].clone().unwrap_or_default();
            for item in self.through_choices(context, arms, |rule| is_typed[rule.index()]) {
                match item {
                    Item::Token(token) => passed[rule.index()].push(token),
                    Item::Rule(other) => {
                        joined[rule.index()].push(other.0);
                        joined[other.index()].push(rule.0);
                    }
                    Item::Kind(_) => {}
                }
            }
        }
        let mut groups = graph::components(&joined);
        groups.retain(|group| is_typed[group[0] as usize]);
        groups.iter_mut().for_each(|group| group.sort());
        groups.sort();
        let mut tokens = Vec::new();
        for group in groups {
            let rules: Vec<_> = group.into_iter().map(RuleId).collect();
            rules.iter().for_each(|rule| self.class[rule.index()] = Some(self.classes.len()));
            // The rule that passes values on is the more general.
            let first = rules.iter().find(|&&rule| grammar[rule].hidden).unwrap_or(&rules[0]);
            tokens.push(rules.iter().flat_map(|rule| passed[rule.index()].clone()).collect());
            self.classes.push(Class {
                name: names.claim(pascal(&grammar[*first].name)),
                rules,
                tokens: Vec::new(),
            });
        }
        tokens
    }

    /// What a field's children can become, sorted.
    pub fn leaves(&self, context: &Context<'_>, field: &Field) -> Vec<Leaf> {
        let items = self.through_choices(context, field.items.clone(), |rule| {
            self.class[rule.index()].is_some()
        });
        let leaves = items.into_iter().filter_map(|item| match item {
            Item::Token(token) => Some(Leaf::Token(token)),
            Item::Rule(rule) => self.class[rule.index()].map(Leaf::Class),
            Item::Kind(_) => None,
        });
        distinct(leaves.collect())
    }

    /// The items, with each rule that has no type replaced by its arms.
    fn through_choices(
        &self,
        context: &Context<'_>,
        mut pending: Vec<Item>,
        is_typed: impl Fn(RuleId) -> bool,
    ) -> Vec<Item> {
        let mut seen = Set::default();
        while let Some(item) = pending.pop().filter(|_| !context.budget.is_spent()) {
            context.budget.spend(1);
            if let (true, Item::Rule(rule)) = (seen.insert(item), item)
                && !is_typed(rule)
            {
                pending.extend(self.arms[rule.index()].iter().flatten());
            }
        }
        seen.into_iter()
            .filter(|item| !matches!(item, &Item::Rule(rule) if !is_typed(rule)))
            .collect()
    }
}

/// Tells an alternative without `->` from its siblings, by its literals or else by its children. A
/// number would pass to another when they are reordered, and the user's code would still compile.
fn signature(context: &Context<'_>, summary: &Summary) -> String {
    let (mut literals, mut others) = (Vec::new(), Vec::new());
    for entry in &summary.entries {
        match entry.key {
            Key::Bare(item) if item.is_literal(context.grammar) => {
                literals.push(context.word(item))
            }
            Key::Bare(item) => others.push(context.word(item)),
            Key::Label(label) => others.push(context.grammar.labels[label.index()].clone()),
        }
    }
    if literals.is_empty() { others } else { literals }.join("_")
}

/// A recursive hidden rule that a typed one passes on must have one value, and so a type too.
fn typed_rules(context: &Context<'_>, arms: &[Option<Vec<Item>>]) -> Vec<bool> {
    let grammar = context.grammar;
    let has_kind = |rule: &RuleId| grammar[*rule].alternatives.iter().any(|one| one.kind.is_some());
    let mut pending: Vec<_> = grammar.rule_ids().filter(has_kind).collect();
    let mut reached = vec![false; arms.len()];
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule.index()], true) {
            let rule_of =
                |item: &Item| if let Item::Rule(rule) = item { Some(*rule) } else { None };
            pending.extend(arms[rule.index()].iter().flatten().filter_map(rule_of));
        }
    }
    grammar
        .rule_ids()
        .map(|rule| reached[rule.index()] && !context.analysed.outline.is_in_place(rule))
        .collect()
}
