//! JSON to the peers' values, by each route that xebnf has.

use std::convert::Infallible;
use std::ops::Range;

use peers::json::{Value, walk_value};
use peers::{Contender, Work};
use xebnf::{ActionResult, Argument, Goal, Kind, Match, Node, Token};

xebnf::include_grammar!(values);
use values::{kind, token};

pub fn parsers() -> Vec<Contender> {
    vec![
        route("xebnf-reducer", |text| values::reduce(text, &mut Build(text)).ok()),
        route("xebnf-views", |text| {
            let tree = values::parse(text).into_result().ok()?;
            Some(of_view(text, tree.root().value()))
        }),
        route("xebnf-nodes", |text| {
            let tree = values::parser().parse(text).into_result().ok()?;
            of_node(text, tree.root().child("value")?)
        }),
        route("xebnf-closure", by_closure),
        route("xebnf-goals", |text| {
            let begin = |_: Match<'_>| Gather { text, ..Gather::default() };
            values::parser().pursue(text, begin).ok().map(|(_, value)| value)
        }),
    ]
}

fn route(name: &'static str, build: fn(&str) -> Option<Value<'_>>) -> Contender {
    Contender::of_values(name, move |text, work: Work| {
        Some(work.on(build(text)?, |value, tally| walk_value(&value, tally)))
    })
}

struct Build<'t>(&'t str);

impl<'t> values::Reducer for Build<'t> {
    type Error = Infallible;
    type Json = Value<'t>;
    type Member = (&'t str, Value<'t>);
    type Value = Value<'t>;

    fn json(&mut self, value: Value<'t>) -> Result<Value<'t>, Infallible> {
        Ok(value)
    }

    fn member(&mut self, key: Token<'_>, value: Value<'t>) -> Result<Self::Member, Infallible> {
        Ok((&self.0[key.span()], value))
    }

    fn object(&mut self, members: Vec<Self::Member>) -> Result<Value<'t>, Infallible> {
        Ok(Value::Object(members))
    }

    fn array(&mut self, items: Vec<Value<'t>>) -> Result<Value<'t>, Infallible> {
        Ok(Value::Array(items))
    }

    fn value_string(&self, token: Token<'_>) -> Result<Value<'t>, Infallible> {
        Ok(Value::String(&self.0[token.span()]))
    }

    fn value_number(&self, token: Token<'_>) -> Result<Value<'t>, Infallible> {
        Ok(Value::Number(&self.0[token.span()]))
    }

    fn value_true(&self, token: Token<'_>) -> Result<Value<'t>, Infallible> {
        Ok(Value::Word(&self.0[token.span()]))
    }

    fn value_false(&self, token: Token<'_>) -> Result<Value<'t>, Infallible> {
        self.value_true(token)
    }

    fn value_null(&self, token: Token<'_>) -> Result<Value<'t>, Infallible> {
        self.value_true(token)
    }
}

fn of_view<'t>(text: &'t str, view: values::Value<'_>) -> Value<'t> {
    match view {
        values::Value::Object(object) => {
            let pair = |it: values::Member<'_>| (&text[it.key().span()], of_view(text, it.value()));
            Value::Object(object.member().map(pair).collect())
        }
        values::Value::Array(array) => {
            Value::Array(array.item().map(|item| of_view(text, item)).collect())
        }
        values::Value::String(string) => Value::String(&text[string.span()]),
        values::Value::Number(number) => Value::Number(&text[number.span()]),
        values::Value::True(word) | values::Value::False(word) | values::Value::Null(word) => {
            Value::Word(&text[word.span()])
        }
    }
}

fn of_node<'t>(text: &'t str, node: Node<'_>) -> Option<Value<'t>> {
    let pair = |member: Node<'_>| {
        Some((&text[member.child("key")?.span()], of_node(text, member.child("value")?)?))
    };
    let item = |item| of_node(text, item);
    match node.kind() {
        kind::OBJECT => node.labelled("member").map(pair).collect::<Option<_>>().map(Value::Object),
        kind::ARRAY => node.labelled("item").map(item).collect::<Option<_>>().map(Value::Array),
        kind => scalar(text, kind, node.span()),
    }
}

fn scalar(text: &str, kind: Kind, span: Range<usize>) -> Option<Value<'_>> {
    match kind {
        token::STRING => Some(Value::String(&text[span])),
        token::NUMBER => Some(Value::Number(&text[span])),
        token::TRUE | token::FALSE | token::NULL => Some(Value::Word(&text[span])),
        _ => None,
    }
}

/// The untyped routes have one type for all nodes: a value, with the key if it is a member's.
type Keyed<'t> = (&'t str, Value<'t>);

/// The values among a node's children.
#[derive(Default)]
struct Gather<'t> {
    text: &'t str,
    members: Vec<Keyed<'t>>,
    /// A member has two values, and needs no list for them.
    first: [Option<Value<'t>>; 2],
    items: Vec<Value<'t>>,
}

impl<'t> Gather<'t> {
    fn add(&mut self, value: Value<'t>) {
        match &mut self.first {
            [slot @ None, _] | [_, slot @ None] if self.items.is_empty() => *slot = Some(value),
            first => self.items.extend(first.iter_mut().filter_map(Option::take).chain([value])),
        }
    }
}

impl<'t> Goal for Gather<'t> {
    type Value = Keyed<'t>;

    fn token(&mut self, token: Token<'_>) -> ActionResult {
        scalar(self.text, token.kind(), token.span()).into_iter().for_each(|it| self.add(it));
        Ok(())
    }

    fn child(&mut self, kind: Kind, child: Keyed<'t>) -> ActionResult {
        match kind {
            kind::MEMBER => self.members.push(child),
            _ => self.add(child.1),
        }
        Ok(())
    }

    fn finish(&mut self, node: Match<'_>) -> ActionResult<Keyed<'t>> {
        Ok(match (node.kind(), std::mem::take(&mut self.first)) {
            (kind::OBJECT, _) => ("", Value::Object(std::mem::take(&mut self.members))),
            (kind::ARRAY, first) => {
                self.items.extend(first.into_iter().flatten());
                ("", Value::Array(std::mem::take(&mut self.items)))
            }
            (_, [Some(Value::String(key)), Some(value)]) => (key, value),
            (_, [value, _]) => ("", value.ok_or("no value")?),
        })
    }
}

fn by_closure(text: &str) -> Option<Value<'_>> {
    let root = values::parser().reduce(text, |node, mut children| {
        if node.kind() == kind::OBJECT {
            return Ok(("", Value::Object(children.values().collect())));
        }
        let key = match node.kind() {
            kind::MEMBER => &text[children.token("key")?.span()],
            _ => "",
        };
        let mut values = children.filter_map(|(_, child)| match child {
            Argument::Token(token) => scalar(text, token.kind(), token.span()),
            Argument::Value((_, value)) => Some(value),
        });
        Ok(match node.kind() {
            kind::ARRAY => (key, Value::Array(values.collect())),
            _ => (key, values.by_ref().last().ok_or("no value")?),
        })
    });
    root.ok().map(|(_, value)| value)
}
