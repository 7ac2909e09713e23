//! Writes the typed reducer: its trait, and the code that calls it with each node's children.

use xebnf::image::{NodeKindId, NodeRole};

use super::fields::{Arity, Field};
use super::names::{Names, in_docs, pascal};
use super::summary::Item;
use super::types::Types;
use super::values::{Leaf, Method, Values};
use super::writer::{Writer, put};
use super::{ALLOWED, Context, EntryPoint};
use crate::base::collections::Map;
use crate::base::collections::Set;

/// A conversion of up to this many lines is copied into each use.
const SHORT_CONVERSION: usize = 12;

/// How one sort of child becomes a parameter.
struct Conversion {
    /// The parameter's type, with `{R}` for the reducer and `{a}` for the lifetime.
    shape: String,
    /// The arms of a match on the child.
    arms: String,
}

/// The index of a kind of node, and the code that reduces it.
type Call = (u32, String);

struct Reducer<'a> {
    context: &'a Context<'a>,
    values: &'a Values,
    types: &'a mut Types,
    /// Some kind of node has no method, and leaves its children to its parent.
    passes_on: bool,
    conversions: Vec<Conversion>,
    by_leaves: Map<Vec<Leaf>, usize>,
    /// The enums for choices that have a value among them.
    choices: Writer,
    choice_names: Names,
}

/// The text of the reducer's modules. It adds the enums of tokens that the views lack.
pub(super) fn write(context: &Context<'_>, values: &Values, types: &mut Types) -> String {
    let (conversions, by_leaves, choices) = Default::default();
    let choice_names = Names::reserving(&["R"]);
    let mut hidden = (0..).map(NodeKindId::new).zip(&context.image.nodes);
    let reduced: Set<_> = values.methods.iter().map(|method| method.kind).collect();
    let passes_on =
        hidden.any(|(kind, info)| info.role == NodeRole::Hidden && !reduced.contains(&kind));
    let mut this = Reducer {
        context,
        values,
        types,
        passes_on,
        conversions,
        by_leaves,
        choices,
        choice_names,
    };
    let mut out = Writer::default();
    put!(
        out,
        "
        #[allow(unused_imports)]
        pub use self::reducer::*;

        {ALLOWED}
        mod reducer {{
            use ::xebnf::typed::support::{{self, Box, Ended, Operand, Route, Vec}};
            use ::xebnf::{{ActionResult, Error, Match, Options, Source, Token}};"
    );
    this.entries(&mut out);
    let calls = this.methods(&mut out);
    this.glue(&calls, &mut out);
    out.lines("}");
    if !this.choices.text.is_empty() {
        let about = "/// The choices that a [`Reducer`] is handed, where they are not all tokens.";
        put!(out, "\n{about}\n{ALLOWED}\npub mod choice {{{}}}", this.choices.text);
    }
    out.text
}

impl Reducer<'_> {
    fn entries(&self, out: &mut Writer) {
        for EntryPoint { name, with, rule, start, .. } in self.context.entries("reduce") {
            let class = &self.values.classes[self.values.roots[start]].name;
            put!(
                out,
                "
                /// Parses a text or a stream from the rule {rule}, and gives its value. No tree is built.
                ///
                /// # Errors
                ///
                /// The first error of the text, or of a method.
                pub fn {name}<'s, R: Reducer>(
                    source: impl Into<Source<'s>>,
                    reducer: &mut R,
                ) -> Result<R::{class}, Error> {{
                    {with}(super::parser().options(), source, reducer)
                }}

                /// As [`{name}`], with options from `parser().options()`.
                ///
                /// # Errors
                ///
                /// The first error of the text, or of a method.
                pub fn {with}<'s, R: Reducer>(
                    options: Options<'_>,
                    source: impl Into<Source<'s>>,
                    reducer: &mut R,
                ) -> Result<R::{class}, Error> {{
                    match run(options, {start}, source.into(), reducer)? {{
                        Value::{class}(value) => Ok(value),
                        _ => Err(support::mismatch()),
                    }}
                }}"
            );
        }
    }

    /// Writes the trait, and returns the code that calls its methods.
    fn methods(&mut self, out: &mut Writer) -> Vec<Call> {
        let (context, values) = (self.context, self.values);
        out.lines(
            "
            /// Gives each node a value, from those of its children. Nodes come in the order in which they end.
            pub trait Reducer: Sized {
                /// What a method fails with. The parse then ends with it, at the method's node.
                type Error: Into<Box<dyn ::core::error::Error + Send + Sync>>;",
        );
        for class in &values.classes {
            let rules = class.rules.iter().map(|&rule| in_docs(&context.grammar[rule].name));
            put!(
                out,
                "/// The value of {}.\ntype {};",
                Vec::from_iter(Set::from_iter(rules)).join(", "),
                class.name
            );
        }
        out.lines(
            "
            /// Comes just before a node's method, for reducers that want its span.
            fn before(&mut self, node: Match<'_>) {}",
        );
        let calls = values.methods.iter().map(|method| self.method(method, out)).collect();
        for class in &values.classes {
            for (token, method) in &class.tokens {
                put!(
                    out,
                    "
                    /// The value of each {} that makes no node.
                    ///
                    /// It is asked for only when the parent is reduced, and so may change nothing.
                    fn {method}(&self, token: Token<'_>) -> Result<Self::{}, Self::Error>;",
                    in_docs(context.written(Item::Token(*token))),
                    class.name
                );
            }
        }
        out.lines("}");
        calls
    }

    fn method(&mut self, method: &Method, out: &mut Writer) -> Call {
        let (mut parameters, mut arguments) = (String::new(), String::new());
        for field in &method.fields {
            let conversion = self.conversion(method, field);
            let shape =
                self.conversions[conversion].shape.replace("{R}", "Self").replace("{a}", "'_");
            let (pick, shape) = match field.arity {
                Arity::One => ("one", shape),
                Arity::Optional => ("optional", format!("Option<{shape}>")),
                Arity::Array(count) => ("array", format!("[{shape}; {count}]")),
                Arity::Many => ("many", format!("Vec<{shape}>")),
            };
            let Field { name, route, kinds, .. } = field;
            let kinds = kinds.iter().map(u32::to_string).collect::<Vec<_>>().join(" | ");
            parameters += &format!("{name}: {shape},\n");
            arguments += &format!(
                "node.{pick}(Route::{route:?}, |kind| matches!(kind, {kinds}), |child| convert_{conversion}(reducer, child))?,\n"
            );
        }
        let (kind, class) = (method.kind.0, &self.values.classes[method.class].name);
        let operands = format!("let mut node = node.operands({});", self.passes_on);
        let Some(name) = &method.name else {
            let value = arguments.trim_end_matches([',', '\n']);
            return (
                kind,
                format!("{operands}\nlet value = {value};\nnode.finish(Value::{class}(value));"),
            );
        };
        let info = &self.context.image.nodes[method.kind.index()];
        let about = match info.role {
            NodeRole::Visible => "each",
            _ => "an alternative without `->` of",
        };
        let list = if parameters.is_empty() {
            "&mut self".into()
        } else {
            format!("\n&mut self,\n{parameters}")
        };
        put!(
            out,
            "\n/// The value of {about} {}.\nfn {name}({list}) -> Result<Self::{class}, Self::Error>;",
            in_docs(&info.name)
        );
        let call = format!(
            "R::before(reducer, node.node());
            {operands}
            let value = reducer.{name}(\n{arguments});
            node.finish(Value::{class}(value.map_err(Into::into)?));"
        );
        (kind, call)
    }

    fn conversion(&mut self, method: &Method, field: &Field) -> usize {
        let leaves = self.values.leaves(self.context, field);
        if let Some(&known) = self.by_leaves.get(&leaves) {
            return known;
        }
        let conversion = match leaves[..] {
            [Leaf::Token(_)] => Conversion {
                shape: "Token<{a}>".into(),
                arms: "Operand::Token(_, token) => Ok(token),\n".into(),
            },
            [leaf @ Leaf::Class(class)] => {
                let shape = format!("{{R}}::{}", self.values.classes[class].name);
                Conversion { shape, arms: self.dispatch(&[(leaf, String::new())]) }
            }
            [.., Leaf::Token(_)] => {
                if self.types.name(&field.kinds).is_none() {
                    self.types.add_field(self.context, method.kind, field);
                }
                let name = self.types.name(&field.kinds).unwrap_or_default();
                let arms = format!(
                    "Operand::Token(_, token) => Ok(super::views::{name}::of_token(token).ok_or_else(support::mismatch)?),\n"
                );
                Conversion { shape: format!("super::views::{name}<{{a}}>"), arms }
            }
            _ => self.choice(method, field, &leaves),
        };
        self.conversions.push(conversion);
        self.by_leaves.insert(leaves, self.conversions.len() - 1);
        self.conversions.len() - 1
    }

    fn choice(&mut self, method: &Method, field: &Field, leaves: &[Leaf]) -> Conversion {
        let context = self.context;
        let owner = context.written(Item::Kind(method.kind));
        let (name, about) = match field.items[..] {
            [rule @ Item::Rule(_)] => (
                pascal(context.written(rule)),
                format!("A match of {}", in_docs(context.written(rule))),
            ),
            _ => (
                pascal(&format!("{owner}_{}", field.name)),
                format!("The {} of each {}", in_docs(&field.written), in_docs(owner)),
            ),
        };
        let (name, has_token) =
            (self.choice_names.claim(name), matches!(leaves, [Leaf::Token(_), ..]));
        let lifetime = if has_token { "{a}, " } else { "" };
        put!(
            self.choices,
            "\n/// {about}.\npub enum {name}<{}R: super::Reducer> {{",
            lifetime.replace("{a}", "'a")
        );
        let (mut variants, mut arms) = (Names::default(), Vec::new());
        for &leaf in leaves {
            let (variant, written, payload) = match leaf {
                Leaf::Token(token) => {
                    let token = Item::Token(token);
                    (
                        pascal(&context.word(token)),
                        context.written(token),
                        "::xebnf::Token<'a>".into(),
                    )
                }
                Leaf::Class(class) => {
                    let name = &self.values.classes[class].name;
                    (name.clone(), &**name, format!("R::{name}"))
                }
            };
            let variant = variants.claim(variant);
            put!(self.choices, "/// {}\n{variant}({payload}),", in_docs(written));
            arms.push((leaf, format!("super::choice::{name}::{variant}")));
        }
        self.choices.lines("}");
        Conversion {
            shape: format!("super::choice::{name}<{lifetime}{{R}}>"),
            arms: self.dispatch(&arms),
        }
    }

    /// The arms that make a leaf of a child, and hand it to that leaf's variant if it has one.
    fn dispatch(&self, leaves: &[(Leaf, String)]) -> String {
        let (mut tokens, mut values) = (String::new(), String::new());
        for (leaf, variant) in leaves {
            let made = |value: &str| {
                if variant.is_empty() { value.into() } else { format!("{variant}({value})") }
            };
            let class = match *leaf {
                Leaf::Token(token) => {
                    tokens +=
                        &format!("Operand::Token({}, token) => Ok({}),\n", token.0, made("token"));
                    continue;
                }
                Leaf::Class(class) => &self.values.classes[class],
            };
            for (token, method) in &class.tokens {
                let value = format!("support::at(token, |token| R::{method}(reducer, token))?");
                tokens += &format!("Operand::Token({}, token) => Ok({}),\n", token.0, made(&value));
            }
            values += &format!("Some(Value::{}(value)) => Ok({}),\n", class.name, made("value"));
        }
        format!(
            "{tokens}Operand::Value(value) => match value.take() {{
                {values}other => support::misplaced(other),
            }},\n"
        )
    }

    fn glue(&self, calls: &[Call], out: &mut Writer) {
        let classes = self.values.classes.iter();
        let variants = classes.map(|class| format!("{0}(R::{0}),\n", class.name));
        let arms = calls.iter().map(|(kind, _)| format!("{kind} => node_{kind}(reducer, node),\n"));
        put!(
            out,
            "
            enum Value<R: Reducer> {{
                {}}}

            fn run<R: Reducer>(
                options: Options<'_>,
                start: usize,
                source: Source<'_>,
                reducer: &mut R,
            ) -> Result<Value<R>, Error> {{
                support::reduce(options, (super::parser(), start), source, Calls(reducer))
            }}

            struct Calls<'r, R>(&'r mut R);

            impl<R: Reducer> support::Reduce for Calls<'_, R> {{
                type Value = Value<R>;

                #[inline(always)]
                fn reduce(&mut self, node: Ended<'_, Value<R>>) -> ActionResult {{
                    let reducer = &mut *self.0;
                    match node.index() {{
                        {}_ => Ok(node.pass_on()),
                    }}
                }}
            }}",
            variants.collect::<String>(),
            arms.collect::<String>()
        );
        for (kind, call) in calls {
            put!(
                out,
                "
                #[inline]
                fn node_{kind}<R: Reducer>(reducer: &mut R, node: Ended<'_, Value<R>>) -> ActionResult {{
                    {call}
                    Ok(())
                }}"
            );
        }
        for (index, Conversion { shape, arms }) in self.conversions.iter().enumerate() {
            let inline =
                if arms.lines().count() > SHORT_CONVERSION { "inline" } else { "inline(always)" };
            put!(
                out,
                "
                #[{inline}]
                fn convert_{index}<'a, R: Reducer>(reducer: &R, child: Operand<'_, 'a, Value<R>>) -> ActionResult<{}> {{
                    match child {{
                        {arms}_ => Err(support::mismatch().into()),
                    }}
                }}",
                shape.replace("{R}", "R").replace("{a}", "'a")
            );
        }
    }
}
