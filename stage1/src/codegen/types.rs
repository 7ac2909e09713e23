//! Plans the types of the views: a struct for each kind, and an enum for each choice of kinds.

use xebnf::image::{NodeKindId, RuleId};

use super::Context;
use super::fields::{Field, Items, as_token, leaves, raw};
use super::names::{Names, pascal};
use super::summary::{self, Item};
use crate::base::collections::{Map, Set};
use crate::diagnostic::Fault;
use crate::grammar::{ExprId, Grammar, Shape};

pub(super) struct Struct {
    pub kind: NodeKindId,
    pub fields: Vec<Field>,
}

pub(super) struct Enum {
    pub name: String,
    /// What it stands for, for its documentation.
    pub about: String,
    pub kinds: Vec<u32>,
    /// The rule that it is named after, unless it is a field's.
    pub rule: Option<RuleId>,
}

pub(super) struct Types {
    pub structs: Vec<Struct>,
    pub enums: Vec<Enum>,
    /// Other names of enums, with the enum's index.
    pub aliases: Vec<(Enum, usize)>,
    /// By rule, what it is a choice of, if it is one.
    pub arms: Vec<Option<Vec<Item>>>,
    /// The index of each rule's enum.
    by_rules: Map<RuleId, usize>,
    /// The kinds of each start rule's root.
    pub roots: Vec<Vec<u32>>,
    pub names: Names,
    /// By set of kinds, the name of its struct or enum.
    by_kinds: Map<Vec<u32>, (String, usize)>,
}

impl Types {
    pub fn plan(context: &Context<'_>, faults: &mut Vec<Fault>) -> Self {
        let grammar = context.grammar;
        let (items, arms) = items(context);
        let summaries = summary::summaries(context.analysed, &items.is_item(), &context.budget);
        let mut this = Self {
            structs: Vec::new(),
            enums: Vec::new(),
            aliases: Vec::new(),
            arms,
            by_rules: Map::default(),
            roots: Vec::new(),
            names: Names::reserving(&["Reducer", "Visitor"]),
            by_kinds: Map::default(),
        };
        let by_kind = context.summary_by_kind(&summaries);
        for (kind, info) in (0..).map(NodeKindId::new).zip(&grammar.kinds) {
            let (Some(rule), Some(summary)) = (info.rule, by_kind.get(&kind)) else { continue };
            let name = pascal(&info.name);
            let is_one_of_several =
                items.kinds[rule.index()].len() > 1 && name == pascal(&grammar[rule].name);
            let name = if is_one_of_several { format!("Plain{name}") } else { name };
            this.add_struct(grammar, kind, name, context.fields(kind, &items, summary, faults));
        }
        let mut seen = Set::default();
        for rule in grammar
            .rule_ids()
            .filter(|rule| seen.insert((&grammar[*rule].name, &items.kinds[rule.index()])))
        {
            this.add_rule(context, rule, &items.kinds[rule.index()]);
        }
        for rule in grammar.rule_ids().filter(|rule| items.kinds[rule.index()].len() > 1) {
            this.by_rules.insert(rule, this.by_kinds[&items.kinds[rule.index()]].1);
        }
        for &(rule, _) in &grammar.starts {
            let mut kinds = items.kinds[rule.index()].clone();
            if kinds.iter().all(|&kind| as_token(grammar, kind).is_some()) {
                // A root stands in for the hidden rule, unless that has just one node.
                let (root, summary) =
                    (context.analysed.outline.root_kind(rule), &summaries[grammar.vertex_of(rule)]);
                let fields = context.fields(root, &items, summary, faults);
                let is_never_alone =
                    summary.entries.iter().filter(|entry| entry.count.least > 0).count() > 1;
                kinds = fields.iter().flat_map(|field| field.kinds.clone()).collect();
                kinds.retain(|&kind| as_token(grammar, kind).is_none() && !is_never_alone);
                kinds.push(raw(grammar, root));
                kinds.sort();
                kinds.dedup();
                this.add_struct(grammar, root, pascal(&grammar[rule].name), fields);
                this.add_rule(context, rule, &kinds);
            }
            this.roots.push(kinds);
        }
        let structs = std::mem::take(&mut this.structs);
        for one in &structs {
            one.fields.iter().for_each(|field| this.add_field(context, one.kind, field));
        }
        Self { structs, ..this }
    }

    /// The struct or the enum of a set of kinds. One kind of token has neither.
    pub fn name(&self, kinds: &[u32]) -> Option<&str> {
        self.by_kinds.get(kinds).map(|entry| &*entry.0)
    }

    /// The index of the enum for a rule that has one.
    pub fn enum_of(&self, rule: RuleId) -> Option<usize> {
        self.by_rules.get(&rule).copied()
    }

    /// Gives a field's choice of kinds an enum, unless it has that of a rule.
    pub fn add_field(&mut self, context: &Context<'_>, owner: NodeKindId, field: &Field) {
        let is_named =
            matches!(field.items[..], [Item::Rule(_)]) && self.name(&field.kinds).is_some();
        if field.kinds.len() > 1 && !is_named {
            let owner = context.written(Item::Kind(owner));
            let [shown, owner_shown] = [&field.written, owner].map(super::names::in_docs);
            let about = format!("The {shown} of each {owner_shown}");
            self.add_enum(pascal(&format!("{owner}_{}", field.name)), about, &field.kinds, None);
        }
    }

    fn add_struct(
        &mut self,
        grammar: &Grammar,
        kind: NodeKindId,
        name: String,
        fields: Vec<Field>,
    ) {
        self.by_kinds.insert(vec![raw(grammar, kind)], (self.names.claim(name), 0));
        self.structs.push(Struct { kind, fields });
    }

    fn add_rule(&mut self, context: &Context<'_>, rule: RuleId, kinds: &[u32]) {
        if kinds.len() > 1 {
            let written = &context.grammar[rule].name;
            let name = pascal(written);
            let name = if self.names.has(&name) { format!("Any{name}") } else { name };
            self.add_enum(
                name,
                format!("A match of {}", super::names::in_docs(written)),
                kinds,
                Some(rule),
            );
        }
    }

    fn add_enum(&mut self, name: String, about: String, kinds: &[u32], rule: Option<RuleId>) {
        let one = Enum { name: self.names.claim(name), about, kinds: kinds.to_vec(), rule };
        match self.by_kinds.get(kinds) {
            Some(&(_, index)) => self.aliases.push((one, index)),
            None => {
                self.by_kinds.insert(kinds.to_vec(), (one.name.clone(), self.enums.len()));
                self.enums.push(one);
            }
        }
    }
}

/// A tree shows no hidden node, so a hidden rule is one child only if each alternative is. Those in
/// parentheses count, since `"(" _sum ")"` is how nearly every grammar says "the same".
fn items(context: &Context<'_>) -> (Items, Vec<Option<Vec<Item>>>) {
    let grammar = context.grammar;
    let mut parentheses = vec![false; grammar.rules.len()];
    let arms = grammar.rules.iter().zip(&mut parentheses).map(|(rule, has_parentheses)| {
        let arms = rule.alternatives.iter().map(|one| match one.kind {
            Some(kind) => Some(vec![Item::Kind(kind)]),
            None => {
                let inside = in_parentheses(grammar, one.body);
                *has_parentheses |= inside.is_some();
                leaves(grammar, inside.unwrap_or(one.body))
            }
        });
        Some(arms.collect::<Option<Vec<_>>>()?.concat())
    });
    let arms: Vec<_> = arms.collect();
    (Items::of(grammar, &arms, parentheses, &context.budget), arms)
}

fn in_parentheses(grammar: &Grammar, expr: ExprId) -> Option<ExprId> {
    let Shape::Sequence(elements) = &grammar[expr].shape else { return None };
    let &[opener, inside, closer] = &elements[..] else { return None };
    let literal = |expr: ExprId| match grammar[expr].shape {
        Shape::Token(token) => grammar[token].info.literal.as_deref(),
        _ => None,
    };
    ((literal(opener), literal(closer)) == (Some("("), Some(")"))).then_some(inside)
}
