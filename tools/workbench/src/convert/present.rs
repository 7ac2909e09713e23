//! Takes the empty text out of what a body matches.
//!
//! A member that can be empty is left out instead, so written out it must not be empty where it
//! stands. A rule that can be empty gets a hidden copy that can't, which has no node.

use std::collections::{HashMap, HashSet};

use xebnf_compiler::internals::ast::{
    Alternative, Ast, Declaration, END, Expr, Guard, Item, Repeat, Symbol, Syntax, Word,
};
use xebnf_compiler::internals::limits::MAX_ELEMENTS;
use xebnf_compiler::internals::names::Names;
use xebnf_compiler::internals::{Analysis, Fault};

use super::build::{self, counted, labelled, repeat, sequence};
use super::catalogue;

#[derive(Default)]
pub(super) struct Present {
    nullable: HashSet<String>,
    /// The rules that match nothing but the empty text.
    hollow: HashSet<String>,
    /// The name of each rule's copy.
    copies: HashMap<String, String>,
    /// The uses of rules whose copies are not yet written.
    pending: Vec<Word>,
    /// How many parts of sequences have been copied. Past the limit, nothing more is.
    pub copied: u64,
    pub losses: Vec<Fault>,
}

impl Present {
    pub fn new(items: &[Item]) -> Self {
        // With every rule a start, none is dropped as unreachable.
        let starts = items
            .iter()
            .filter_map(Item::as_rule)
            .filter(|rule| rule.parameters.is_empty())
            .map(|rule| (rule.name.clone(), None));
        let others = items.iter().filter(|item| !matches!(item.declaration, Declaration::Start(_)));
        let items =
            others.cloned().chain([Item::new(Declaration::Start(starts.collect()))]).collect();
        let mut present = Self::default();
        if let Some(Analysis { grammar, sets, .. }) =
            Analysis::of(&Ast { items, ..Ast::default() }, &mut Vec::new())
        {
            if grammar.guards().any(|(guard, _)| matches!(guard, Guard::End)) {
                present.nullable.insert(END.into());
                present.hollow.insert(END.into());
            }
            for rule in grammar.rule_ids().filter(|&rule| sets.rule_nullable(rule)) {
                let name = &grammar[rule].name;
                present.nullable.insert(name.clone());
                present.hollow.extend(sets.rule_first(rule).is_empty().then(|| name.clone()));
            }
        }
        present
    }

    /// Takes note of a new rule.
    pub fn note_rule(&mut self, name: &str, body: &Expr) {
        if self.is_nullable(body) {
            self.nullable.insert(name.into());
        }
    }

    /// Takes a body without groups.
    pub fn is_nullable(&self, body: &Expr) -> bool {
        match &body.syntax {
            Syntax::Symbol(symbol) => {
                symbol.name().is_some_and(|name| self.nullable.contains(name))
            }
            Syntax::Instance { rule, .. } => self.nullable.contains(&rule.text),
            Syntax::AnyToken => false,
            Syntax::Guard(_) => true,
            Syntax::Repeat(Repeat::Optional | Repeat::ZeroOrMore, _)
            | Syntax::List { may_be_empty: true, .. }
            | Syntax::Count { least: 0, .. } => true,
            Syntax::Sequence(parts) => parts.iter().all(|part| self.is_nullable(part)),
            Syntax::Choice(arms) => arms.iter().any(|arm| self.is_nullable(arm)),
            Syntax::Repeat(..)
            | Syntax::List { .. }
            | Syntax::Count { .. }
            | Syntax::Label(..)
            | Syntax::AnyOrder { .. }
            | Syntax::Recur { .. } => self.is_nullable(&body.parts()[0]),
        }
    }

    /// `body` without the empty text, if anything is left.
    pub fn of(&mut self, body: &Expr, names: &mut Names) -> Option<Expr> {
        if !self.is_nullable(body) {
            return Some(body.clone());
        }
        let span = body.span;
        let choice = |arms: Vec<Expr>| (!arms.is_empty()).then(|| build::choice(arms, span));
        match &body.syntax {
            Syntax::Symbol(Symbol::Name(name)) => self.copy(name, names),
            Syntax::Repeat(Repeat::Optional, inner) => self.of(inner, names),
            Syntax::Repeat(_, inner) => {
                Some(repeat(Repeat::OneOrMore, self.of(inner, names)?, span))
            }
            Syntax::Choice(arms) => {
                choice(arms.iter().filter_map(|arm| self.of(arm, names)).collect())
            }
            Syntax::Sequence(parts) => {
                let from = |at: usize| {
                    self.copied += (parts.len() - at) as u64;
                    let first =
                        (self.copied <= MAX_ELEMENTS).then(|| self.of(&parts[at], names))??;
                    Some(sequence([first].into_iter().chain(parts[at + 1..].iter().cloned()), span))
                };
                choice((0..parts.len()).filter_map(from).collect())
            }
            Syntax::Count { most: Some(0), .. } => None,
            Syntax::Count { body, most, .. } => Some(counted(self.of(body, names)?, 1, *most)),
            Syntax::Label(label, list) if list.is_list() => {
                let mut list = (**list).clone();
                let item = &mut list.parts_mut()[0];
                *item = Expr { syntax: Syntax::Label(label.clone(), item.clone().into()), span };
                self.of(&list, names)
            }
            Syntax::Label(label, inner) => Some(labelled(label, self.of(inner, names)?)),
            Syntax::List { parts, trailing, .. } if !self.is_nullable(&parts[0]) => Some(Expr {
                syntax: Syntax::List {
                    parts: parts.clone(),
                    may_be_empty: false,
                    trailing: *trailing,
                },
                span,
            }),
            Syntax::List { parts, .. } => {
                // The item can be empty, so a last separator needs no option of its own.
                let [item, separator] = (**parts).clone();
                let more =
                    repeat(Repeat::ZeroOrMore, sequence([separator, item.clone()], span), span);
                self.of(&Expr { syntax: Syntax::Sequence(vec![item, more]), span }, names)
            }
            Syntax::Instance { rule, .. } => {
                self.losses.push(catalogue::empty_member(&rule.text, rule.span));
                Some(body.clone())
            }
            Syntax::Symbol(Symbol::Literal(_))
            | Syntax::AnyToken
            | Syntax::Guard(_)
            | Syntax::AnyOrder { .. }
            | Syntax::Recur { .. } => None,
        }
    }

    fn copy(&mut self, used: &Word, names: &mut Names) -> Option<Expr> {
        let name = &used.text;
        if !name.starts_with('_') || self.hollow.contains(name) {
            self.losses.push(catalogue::empty_member(name, used.span));
        }
        if self.hollow.contains(name) {
            return None;
        }
        let copy = self.copies.entry(name.into()).or_insert_with(|| {
            self.pending.push(used.clone());
            names.fresh(&format!("_{}_present", name.trim_start_matches('_')))
        });
        Some(build::name(Word::new(&*copy, used.span)))
    }

    /// Adds the copies to `items`, which have no group left, and to the `scopes` of their rules.
    pub fn add_rules(
        &mut self,
        items: &mut Vec<Item>,
        names: &mut Names,
        scopes: &mut HashMap<String, Vec<Word>>,
    ) {
        let rules = items.iter().filter_map(Item::as_rule);
        let rules: HashMap<_, _> =
            rules.map(|rule| (&rule.name.text, &rule.alternatives[..])).collect();
        let mut added = Vec::new();
        while let Some(Word { text: name, span }) = self.pending.pop() {
            let mut arms = Vec::new();
            for arm in rules.get(&name).copied().unwrap_or_default() {
                if arm.kind.is_some() && name.starts_with('_') {
                    self.losses.push(catalogue::empty_member(&name, span));
                }
                let ranked = |body| Alternative {
                    precedence: arm.precedence.clone(),
                    ..Alternative::from(body)
                };
                arms.extend(self.of(&arm.body, names).map(ranked));
            }
            let copy = Word::new(&self.copies[&name], span);
            scopes.entry(name).or_default().push(copy.clone());
            added.push(build::rule(copy, arms));
        }
        items.extend(added);
        self.drop_replaced(items);
    }

    /// Removes the rules that were used only where they can't be empty.
    fn drop_replaced(&self, items: &mut Vec<Item>) {
        let is_replaced =
            |name: &String| self.copies.contains_key(name) || self.hollow.contains(name);
        let (mut unused, mut work) = (HashMap::new(), Vec::new());
        let first = items.iter().position(|item| item.as_rule().is_some());
        for (at, item) in items.iter().enumerate() {
            match item.as_rule().filter(|rule| is_replaced(&rule.name.text) && Some(at) != first) {
                Some(rule) => _ = unused.insert(rule.name.text.clone(), item),
                None => work.push(item),
            }
        }
        while let Some(item) = work.pop() {
            work.extend(build::names(item).iter().filter_map(|name| unused.remove(name)));
        }
        let unused: HashSet<_> = unused.into_keys().collect();
        items.retain(|item| item.as_rule().is_none_or(|rule| !unused.contains(&rule.name.text)));
    }
}
