//! Writes the typed views, the typed entries and the visitor.

use super::fields::{Arity, Field, as_token, raw};
use super::names::{Names, in_docs, pascal, snake};
use super::summary::Item;
use super::types::{Enum, Struct, Types};
use super::writer::{Writer, put};
use super::{ALLOWED, Context};
use crate::base::collections::Map;

struct Views<'a> {
    context: &'a Context<'a>,
    types: &'a Types,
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
        mod views {{
            use ::xebnf::typed::{{self, support}};

            use super::{{kind, token}};"
    );
    let mut views = Views { context, types, out, option };
    views.entries();
    types.structs.iter().for_each(|one| views.structure(one));
    types.enums.iter().for_each(|one| views.choice(one));
    for (name, about, index) in &types.aliases {
        put!(views.out, "\n/// {about}.\npub type {name}<'a> = {}<'a>;", types.enums[*index].name);
    }
    views.conversions();
    views.visitor();
    out.lines("}");
}

impl<'a> Views<'a> {
    fn name(&self, kinds: &[u32]) -> &'a str {
        self.types.name(kinds).unwrap_or_default()
    }

    fn is_of_tokens(&self, kinds: &[u32]) -> bool {
        kinds.iter().all(|&kind| as_token(self.context.grammar, kind).is_some())
    }

    fn entries(&mut self) {
        for entry in self.context.entries("parse") {
            let super::EntryPoint { name, with, rule, start } = entry;
            let parsed = format!("typed::Parsed<'t, {}<'t>>", self.name(&self.types.roots[start]));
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
            /// A node of the kind {}.
            #[derive(Clone, Copy)]
            pub struct {name}<'a> {{
                node: ::xebnf::Node<'a>,
            }}

            ::xebnf::__view!(struct {name} = {constant});",
            in_docs(self.context.written(Item::Kind(one.kind)))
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

    fn choice(&mut self, Enum { name, about, kinds }: &Enum) {
        let (context, is_of_tokens) = (self.context, self.is_of_tokens(kinds));
        put!(self.out, "\n/// {about}.\n#[derive(Clone, Copy)]\npub enum {name}<'a> {{");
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
        let enums: Vec<_> =
            self.types.enums.iter().filter(|one| !self.is_of_tokens(&one.kinds)).collect();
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
                            support::widen(*view, typed::View::wrap)
                        }}
                    }}",
                    narrow.name
                );
            }
        }
    }

    fn visitor(&mut self) {
        self.out.lines(
            "
            /// Is led through a tree by [`visit`]. By default a method does nothing.
            pub trait Visitor<'a> {
                /// Passes a token.
                fn token(&mut self, token: ::xebnf::Token<'a>) {}",
        );
        let (mut methods, mut enter, mut leave) = (Names::default(), String::new(), String::new());
        for one in &self.types.structs {
            let kind = raw(self.context.grammar, one.kind);
            let (name, constant) = (self.name(&[kind]), self.context.constant(kind));
            let method = methods.claim(snake(name).trim_matches('_').into());
            put!(
                self.out,
                "
                /// Comes before the children of each [`{name}`](struct@{name}).
                fn enter_{method}(&mut self, node: {name}<'a>) -> typed::Flow {{
                    typed::Flow::Continue
                }}

                /// Comes after them.
                fn leave_{method}(&mut self, node: {name}<'a>) {{}}"
            );
            enter += &format!("{constant} => return visitor.enter_{method}({name} {{ node }}),\n");
            leave += &format!("{constant} => visitor.leave_{method}({name} {{ node }}),\n");
        }
        put!(
            self.out,
            "}}

            /// Leads `visitor` through `view` and all inside it, at any depth.
            pub fn visit<'a>(
                view: impl typed::View<'a, Grammar = super::marker::Grammar>,
                visitor: &mut impl Visitor<'a>,
            ) {{
                support::walk(*view, |step| {{
                    match step {{
                        ::xebnf::Visit::Enter(node) => match node.kind() {{
                            {enter}_ => {{}}
                        }},
                        ::xebnf::Visit::Leave(node) => match node.kind() {{
                            {leave}_ => {{}}
                        }},
                        ::xebnf::Visit::Token(node) => node.as_token().into_iter().for_each(|it| visitor.token(it)),
                    }}
                    typed::Flow::Continue
                }});
            }}"
        );
    }
}
