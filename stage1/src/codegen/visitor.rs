//! Writes the visitor: its trait, and the function that leads it through a tree.
//!
//! A kind does not tell whether a child is a match of a rule: in `local a = b` both names are the
//! same token, and only `b` is an expression. So the methods for enums go by the field that the
//! child is in, and are called for every rule that the field's rules are choices of.

use xebnf::image::RuleId;

use super::Context;
use super::fields::{is_of_tokens, raw};
use super::names::{Names, snake};
use super::summary::Item;
use super::types::Types;
use super::writer::{Writer, put};
use crate::base::collections::{Map, Set};

pub(super) fn write(context: &Context<'_>, types: &Types, out: &mut Writer) {
    out.lines(
        "
        /// Is led through a tree by [`visit`]. By default a method does nothing.
        pub trait Visitor<'a> {
            /// Passes a token.
            fn token(&mut self, token: ::xebnf::Token<'a>) {}",
    );
    let mut methods = Names::default();
    let mut declare = |name: &str, about: String| {
        let method = methods.claim(snake(name).trim_matches('_').into());
        put!(
            out,
            "
            /// Comes before {about}.
            fn enter_{method}(&mut self, node: {name}<'a>) -> typed::Flow {{
                typed::Flow::Continue
            }}

            /// Comes after them.
            fn leave_{method}(&mut self, node: {name}<'a>) {{}}"
        );
        method
    };
    let (mut enter, mut leave) = (String::new(), String::new());
    for one in &types.structs {
        let kind = raw(context.grammar, one.kind);
        let (name, constant) = (types.name(&[kind]).unwrap_or_default(), context.constant(kind));
        let method = declare(name, format!("the children of each [`{name}`](struct@{name})"));
        enter += &format!("{constant} => return visitor.enter_{method}({name} {{ node }}),\n");
        leave += &format!("{constant} => visitor.leave_{method}({name} {{ node }}),\n");
    }
    let kinds = format!(
        "match step {{
            ::xebnf::Visit::Enter(node) => match node.kind() {{
                {enter}_ => {{}}
            }},
            ::xebnf::Visit::Leave(node) => match node.kind() {{
                {leave}_ => {{}}
            }},
            ::xebnf::Visit::Token(node) => node.as_token().into_iter().for_each(|it| visitor.token(it)),
        }}
        typed::Flow::Continue"
    );
    let mut enums = String::new();
    for (index, one) in types.enums.iter().enumerate() {
        if context.settings.visits_enums && one.rule.is_some() {
            let name = &one.name;
            let about = format!("the other calls for each match of [`{name}`](enum@{name})");
            let method = declare(name, about);
            let of_nodes = !is_of_tokens(context.grammar, &one.kinds);
            let wrap = if of_nodes { "typed::View" } else { name };
            enums += &format!(
                "support::Stage::Enter({index}, node) => if let Some(it) = {wrap}::wrap(node) {{ return visitor.enter_{method}(it) }},
                support::Stage::Leave({index}, node) => if let Some(it) = {wrap}::wrap(node) {{ visitor.leave_{method}(it) }},\n"
            );
        }
    }
    let walk = match enums.is_empty() {
        true => format!("support::walk(*view, |step| {{\n{kinds}\n}});"),
        false => format!(
            "let enums = |parent, label: ::core::option::Option<&str>| -> &'static [usize] {{
                match (parent, label) {{
                    {}_ => &[],
                }}
            }};
            support::walk_with_enums(*view, enums, |stage| {{
                match stage {{
                    {enums}support::Stage::Kind(step) => return {{
                        {kinds}
                    }},
                    _ => {{}}
                }}
                typed::Flow::Continue
            }});",
            enums_by_field(context, types)
        ),
    };
    put!(
        out,
        "}}

        /// Leads `visitor` through `view` and all inside it, at any depth.
        pub fn visit<'a>(
            view: impl typed::View<'a, Grammar = super::marker::Grammar>,
            visitor: &mut (impl Visitor<'a> + ?::core::marker::Sized),
        ) {{
            {walk}
        }}"
    );
}

/// The arms of a match on a parent's kind and a label. Each gives the indices of the enums that a
/// child there may be a match of, the widest first.
fn enums_by_field(context: &Context<'_>, types: &Types) -> String {
    let grammar = context.grammar;
    let mut places = Map::<String, Vec<Item>>::default();
    places.insert("(None, _)".into(), grammar.starts.iter().map(|it| Item::Rule(it.0)).collect());
    for one in &types.structs {
        let parent = context.constant(raw(grammar, one.kind));
        for field in &one.fields {
            let label = field.label.map(|label| &grammar.labels[label.index()]);
            places.entry(format!("(Some({parent}), {label:?})")).or_default().extend(&field.items);
        }
    }
    let arm = |(place, items): (String, Vec<Item>)| {
        let enums = rules_within(context, types, &items).filter_map(|rule| types.enum_of(rule));
        let mut enums = Vec::from_iter(Set::from_iter(enums));
        enums.sort_by_key(|&index| std::cmp::Reverse(types.enums[index].kinds.len()));
        (!enums.is_empty()).then(|| format!("{place} => &{enums:?},\n"))
    };
    places.into_iter().filter_map(arm).collect()
}

/// The rules among `items`, and those that they are choices of.
fn rules_within(
    context: &Context<'_>,
    types: &Types,
    items: &[Item],
) -> impl Iterator<Item = RuleId> {
    let (mut pending, mut rules) = (items.to_vec(), Set::default());
    while let Some(item) = pending.pop().filter(|_| !context.budget.is_spent()) {
        context.budget.spend(1);
        if let Item::Rule(rule) = item
            && rules.insert(rule)
        {
            pending.extend(types.arms[rule.index()].iter().flatten());
        }
    }
    rules.into_iter()
}
