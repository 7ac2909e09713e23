//! Writes the typed views and the typed entries.

use super::docs::Docs;
use super::fields::{Arity, Field, as_token, is_of_tokens, raw};
use super::names::{Names, in_docs, pascal};
use super::summary::Item;
use super::types::{Enum, Struct, Types};
use super::writer::{Writer, put};
use super::{ALLOWED, Context, visitor};
use crate::base::collections::Map;

struct Views<'a> {
    context: &'a Context<'a>,
    types: &'a Types,
    docs: Docs<'a>,
    out: &'a mut Writer,
    /// `Option`, by a path that no type of the grammar hides.
    option: &'static str,
}

pub(super) fn write(context: &Context<'_>, types: &Types, out: &mut Writer) {
    let option = if types.names.has("Option") { "::core::option::Option" } else { "Option" };
    put!(
        out,
        "
        {ALLOWED}
        mod marker {{
            #[derive(Debug)]
            pub struct Grammar;

            impl ::xebnf::typed::support::Grammar for Grammar {{
                fn parser() -> &'static ::xebnf::Parser {{
                    super::parser()
                }}
            }}
        }}

        #[allow(unused_imports)]
        pub use self::views::*;

        {ALLOWED}
        #[allow(rustdoc::bare_urls)]
        mod views {{
            use ::xebnf::typed::{{self, support}};

            use super::{{kind, token}};"
    );
    let mut views = Views { context, types, docs: Docs::new(context), out, option };
    views.entries();
    types.structs.iter().for_each(|one| views.structure(one));
    types.enums.iter().for_each(|one| views.choice(one));
    for (alias, index) in &types.aliases {
        let (about, name) = (views.about(alias), &alias.name);
        put!(views.out, "\n{about}\npub type {name}<'a> = {}<'a>;", types.enums[*index].name);
    }
    views.conversions();
    if context.settings.has_view_traits {
        views.out.lines("");
        views.traits();
    }
    visitor::write(context, types, out);
    out.lines("}");
}

impl<'a> Views<'a> {
    fn name(&self, kinds: &[u32]) -> &'a str {
        self.types.name(kinds).unwrap_or_default()
    }

    fn is_of_tokens(&self, kinds: &[u32]) -> bool {
        is_of_tokens(self.context.grammar, kinds)
    }

    fn entries(&mut self) {
        for entry in self.context.entries("parse") {
            let super::EntryPoint { name, with, shared: [shared, shared_with], rule, start } =
                entry;
            let root = self.name(&self.types.roots[start]);
            let parsed = format!("typed::Parsed<'t, {root}<'t>>");
            let owned = format!("typed::Shared<{root}<'static>>");
            put!(
                self.out,
                "
                /// Parses from the rule {rule}. There is always a tree; `into_result` gives its errors or its views.
                #[must_use]
                pub fn {name}<'t>(text: &'t str) -> {parsed} {{
                    {with}(super::parser().options(), text)
                }}

                /// As [`{name}`], with options from `parser().options()`.
                #[must_use]
                pub fn {with}<'t>(options: ::xebnf::Options<'_>, text: &'t str) -> {parsed} {{
                    support::parse(options, super::parser(), {start}, text)
                }}

                /// As [`{name}`], for a tree that owns its text and is cheap to clone.
                #[must_use]
                pub fn {shared}(text: support::String) -> {owned} {{
                    {shared_with}(super::parser().options(), text)
                }}

                /// As [`{shared}`], with options from `parser().options()`.
                #[must_use]
                pub fn {shared_with}(options: ::xebnf::Options<'_>, text: support::String) -> {owned} {{
                    support::parse_shared(options, super::parser(), {start}, text)
                }}"
            );
        }
    }

    fn structure(&mut self, one: &Struct) {
        let kind = raw(self.context.grammar, one.kind);
        let (name, constant) = (self.name(&[kind]), self.context.constant(kind));
        put!(
            self.out,
            "
            /// A node of the kind {}.{}
            #[derive(Clone, Copy)]
            pub struct {name}<'a> {{
                node: ::xebnf::Node<'a>,
            }}

            ::xebnf::__view!(struct {name} = {constant});",
            in_docs(self.context.written(Item::Kind(one.kind))),
            self.docs.of_kind(one.kind)
        );
        if !one.fields.is_empty() {
            put!(self.out, "\nimpl<'a> {name}<'a> {{");
            for (index, field) in one.fields.iter().enumerate() {
                (0..index.min(1)).for_each(|_| self.out.lines(""));
                self.accessor(field);
            }
            self.out.lines("}");
        }
    }

    fn accessor(&mut self, field: &Field) {
        let (child, wrap) = match self.types.name(&field.kinds) {
            None => ("::xebnf::Token<'a>".into(), format!("support::token::<{}>", field.kinds[0])),
            Some(name) if self.is_of_tokens(&field.kinds) => {
                (format!("{name}<'a>"), format!("{name}::wrap"))
            }
            Some(name) => (format!("{name}<'a>"), "typed::View::wrap".into()),
        };
        let (pick, result, about) = match field.arity {
            Arity::One => ("one", child, ""),
            Arity::Optional => ("optional", format!("{}<{child}>", self.option), ", if it has one"),
            Arity::Array(count) => ("array", format!("[{child}; {count}]"), " children"),
            Arity::Many => ("many", format!("typed::Many<'a, {child}>"), " children"),
        };
        let mut way = format!("support::Route::{:?}, {wrap}", field.route);
        if field.arity == Arity::Many {
            way = format!("|children| support::next(children, {way})");
        }
        put!(
            self.out,
            "/// Its {}{about}.
            #[inline]
            pub fn {}(self) -> {result} {{
                support::{pick}(self.node, {way})
            }}",
            in_docs(&field.written),
            field.name
        );
    }

    fn choice(&mut self, one: &Enum) {
        let (Enum { name, kinds, .. }, about) = (one, self.about(one));
        let (context, is_of_tokens) = (self.context, self.is_of_tokens(kinds));
        put!(self.out, "\n{about}\n#[derive(Clone, Copy)]\npub enum {name}<'a> {{");
        let (tokens, nodes) =
            kinds.split_at(kinds.partition_point(|&kind| self.is_of_tokens(&[kind])));
        let (mut variants, mut arms) = (Names::default(), [String::new(), String::new()]);
        for &kind in nodes.iter().chain(tokens) {
            let token = as_token(context.grammar, kind).map(Item::Token);
            let (variant, payload) = match token.map(|token| pascal(&context.word(token))) {
                None => (self.name(&[kind]).into(), self.name(&[kind])),
                Some(word) if variants.has(&word) => (word + "Token", "::xebnf::Node"),
                Some(word) => (word, "::xebnf::Node"),
            };
            let (variant, payload) =
                (variants.claim(variant), if is_of_tokens { "::xebnf::Token" } else { payload });
            let written = context.parser.kind_name(xebnf::Kind::from_raw(kind));
            put!(self.out, "/// {}\n{variant}({payload}<'a>),", in_docs(written));
            arms[usize::from(token.is_some())] +=
                &format!("{variant} = {},\n", context.constant(kind));
        }
        let [nodes, tokens] = arms;
        match is_of_tokens {
            true => put!(self.out, "}}\n\n::xebnf::__view!(tokens {name} {{\n{tokens}}});"),
            false => {
                put!(self.out, "}}\n\n::xebnf::__view!(enum {name} {{\n{nodes}}} {{\n{tokens}}});")
            }
        }
    }

    /// Each level of a ladder of rules has an enum of its own, and code is written for the widest.
    fn conversions(&mut self) {
        let of_tokens = |one: &&Enum| self.is_of_tokens(&one.kinds);
        let (tokens, nodes) = self.types.enums.iter().partition(of_tokens);
        self.widen(nodes, |_| "support::widen(*view, typed::View::wrap)".into());
        if self.context.settings.has_view_traits {
            self.widen(tokens, |wide| format!("support::widen_token(*view, {wide}::of_token)"));
        }
    }

    /// Turns each of `enums` into those that have all of its kinds, by the code that `body` gives.
    fn widen(&mut self, enums: Vec<&Enum>, body: fn(&str) -> String) {
        let mut having = Map::<u32, Vec<&Enum>>::default();
        enums.iter().for_each(|one| {
            one.kinds.iter().for_each(|&kind| having.entry(kind).or_default().push(one))
        });
        for narrow in enums {
            let rarest = narrow.kinds.iter().map(|kind| &having[kind]).min_by_key(|all| all.len());
            let is_within = |wide: &&&Enum| {
                self.context.budget.spend(10 + narrow.kinds.len());
                wide.kinds.len() > narrow.kinds.len()
                    && !self.context.budget.is_spent()
                    && narrow.kinds.iter().all(|kind| wide.kinds.binary_search(kind).is_ok())
            };
            for Enum { name: wide, .. } in rarest.into_iter().flatten().filter(is_within) {
                put!(
                    self.out,
                    "
                    impl<'a> ::core::convert::From<{0}<'a>> for {wide}<'a> {{
                        #[inline]
                        fn from(view: {0}<'a>) -> Self {{
                            {1}
                        }}
                    }}",
                    narrow.name,
                    body(wide)
                );
            }
        }
    }

    /// What users may have written for themselves, and so only comes on request.
    fn traits(&mut self) {
        for one in &self.types.structs {
            let name = self.name(&[raw(self.context.grammar, one.kind)]);
            put!(self.out, "::xebnf::__view!(traits {name}: Node);");
        }
        for Enum { name, kinds, .. } in &self.types.enums {
            let nodes = kinds.iter().filter(|&&kind| !self.is_of_tokens(&[kind]));
            let structs = Vec::from_iter(nodes.map(|&kind| self.name(&[kind]))).join(", ");
            match structs.is_empty() {
                true => put!(self.out, "::xebnf::__view!(traits {name}: Token);"),
                false => put!(self.out, "::xebnf::__view!(traits {name}: Node, {structs});"),
            }
        }
    }

    /// The documentation of an enum or of its alias.
    fn about(&self, one: &Enum) -> String {
        let details = one.rule.map(|rule| self.docs.of_rule(rule));
        format!("/// {}.{}", one.about, details.unwrap_or_default())
    }
}
