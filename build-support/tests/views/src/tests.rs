//! Holds each grammar's views and reducer to the untyped tree, whose labels take none of their routes.

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use xebnf::typed::Flow;
use xebnf::{Kind, Match, Node, Token, Tree};

/// The spans of what a method was handed, by the name of the parameter.
type Fields = HashMap<String, Vec<Range<usize>>>;

/// Checks and counts the calls of a visitor or a reducer.
#[derive(Default)]
pub struct Tally {
    pub nodes: usize,
    /// How many values have been made, and how many handed to a method.
    pub made: Cell<usize>,
    pub handed: usize,
    /// The node that is being reduced.
    node: Option<(Kind, Range<usize>)>,
    /// What each node's method was handed.
    reduced: HashMap<(Kind, Range<usize>), Vec<Fields>>,
}

/// The span of a node or of a token, as its value.
pub struct Value(Range<usize>);

/// The span of each child in a parameter, and whether that is a value.
pub type Handed = Vec<(Range<usize>, bool)>;

/// A parameter of a reducer's method.
pub trait Spans {
    fn spans(self) -> Handed;
}

macro_rules! spans {
    ($type:ty, $it:ident => $spans:expr) => {
        impl $crate::tests::Spans for $type {
            fn spans(self) -> $crate::tests::Handed {
                let $it = self;
                $spans
            }
        }
    };
}
pub(crate) use spans;

spans!(Value, it => vec![(it.0, true)]);
spans!(Token<'_>, it => vec![(it.span(), false)]);

impl<T: Spans> Spans for Vec<T> {
    fn spans(self) -> Handed {
        self.into_iter().flat_map(T::spans).collect()
    }
}

impl<T: Spans> Spans for Option<T> {
    fn spans(self) -> Handed {
        Vec::from_iter(self).spans()
    }
}

impl<T: Spans, const N: usize> Spans for [T; N] {
    fn spans(self) -> Handed {
        Vec::from(self).spans()
    }
}

/// What an accessor gives. A view's own accessors may hide the methods of its node.
pub trait Child {
    fn place(&self) -> (Kind, Range<usize>);
}

impl Child for Token<'_> {
    fn place(&self) -> (Kind, Range<usize>) {
        (self.kind(), self.span())
    }
}

impl Child for Node<'_> {
    fn place(&self) -> (Kind, Range<usize>) {
        (self.kind(), self.span())
    }
}

/// An accessor's name in the grammar, and the kind and the span of each child that it gives.
type Accessor<'a> = (&'a str, Vec<(Kind, Range<usize>)>);

impl Tally {
    /// The accessors give each child at most once, in order and under its own label, and leave out
    /// only tokens whose text is known.
    pub fn view(&mut self, node: Node<'_>, accessors: &[Accessor<'_>]) -> Flow {
        let mut left = Vec::from_iter(node.children().filter(|child| !child.is_error()));
        for (written, given) in accessors {
            let is_label = left.iter().any(|child| child.label() == Some(written));
            let mut from = 0;
            for (kind, span) in given {
                let is_it = |child: &Node<'_>| {
                    (child.kind(), &child.span()) == (*kind, span)
                        && (child.label() == Some(written) || !is_label && child.label().is_none())
                };
                let index = left[from..].iter().position(is_it);
                from += index.unwrap_or_else(|| panic!("{written} {span:?} of {}", node.to_sexp()));
                left.remove(from);
            }
        }
        for child in left {
            let is_literal = node.tree().parser().literal(child.kind()).is_some();
            let is_parenthesis = matches!(child.name(), "\"(\"" | "\")\"");
            let is_known = child.is_token()
                && child.label().is_none()
                && (is_literal || child.text().is_empty());
            assert!(is_known || is_parenthesis, "{child:?} of {}", node.to_sexp());
        }
        for label in node.children().filter_map(|child| child.label()) {
            let indexed = node.children().filter(|child| child.label() == Some(label));
            assert!(node.labelled(label).eq(indexed), "{label} of {}", node.to_sexp());
        }
        self.nodes += 1;
        Flow::Continue
    }

    pub fn begin(&mut self, node: Match<'_>) {
        self.node = Some((node.kind(), node.span()));
    }

    pub fn of_token(&self, token: Token<'_>) -> Value {
        self.made.set(self.made.get() + 1);
        Value(token.span())
    }

    pub fn of_node(&mut self, parameters: Vec<(&str, Handed)>) -> Value {
        let (kind, span) = self.node.take().unwrap();
        let mut fields = Fields::new();
        for (name, children) in parameters {
            self.handed += children.iter().filter(|child| child.1).count();
            fields.insert(
                name.trim_end_matches('_').into(),
                children.into_iter().map(|it| it.0).collect(),
            );
        }
        self.reduced.entry((kind, span.clone())).or_default().push(fields);
        self.made.set(self.made.get() + 1);
        Value(span)
    }

    pub fn has_reduced_as(&self, other: &Self) -> bool {
        self.reduced == other.reduced
    }

    /// A child that was handed over by itself went to the parameter of its label.
    pub fn compare(&self, tree: &Tree<'_>) {
        for node in tree.root().descendants().filter(|node| !node.is_token()) {
            let Some([fields]) = self.reduced.get(&(node.kind(), node.span())).map(|all| &all[..])
            else {
                continue;
            };
            for child in node.children().filter(|child| !child.text().is_empty()) {
                let has_it = |spans: &Vec<Range<usize>>| spans.contains(&child.span());
                let own = child.label().and_then(|label| fields.get(label));
                let is_astray = own.is_some_and(|own| !has_it(own)) && fields.values().any(has_it);
                assert!(!is_astray, "{child:?} of {}", node.to_sexp());
            }
            assert!(fields.values().all(|spans| spans.is_sorted_by_key(|span| span.end)));
        }
    }
}

pub fn nodes_below_root(tree: &Tree<'_>) -> usize {
    tree.root().descendants().skip(1).filter(|node| !node.is_token()).count()
}

pub fn samples(grammar: &str, given: &[&str]) -> Vec<String> {
    let read = |path: &str| {
        std::fs::read_to_string(format!("{}/../../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    match grammar.rsplit_once('_').unwrap() {
        _ if !given.is_empty() => given.iter().map(|&text| text.into()).collect(),
        ("awkward", _) => include_str!("awkward.txt").lines().map(String::from).collect(),
        ("ebnf", _) => {
            ["ebnf", "coco", "yacc"].map(|name| read(&format!("grammars/{name}.ebnf"))).into()
        }
        ("xebnf", _) => {
            vec![read("grammars/languages/lua.xebnf"), read("grammars/languages/template.xebnf")]
        }
        ("coco", _) => vec![read("stage1/tests/notations/samples/Pascal.atg")],
        ("yacc", _) => vec![read("stage1/tests/notations/samples/calc.y")],
        ("antlr", _) => vec![read("stage1/tests/notations/samples/Markup.g4")],
        ("lex", _) => vec![read("stage1/tests/notations/samples/words.l")],
        ("lrlex", _) => vec![read("stage1/tests/notations/samples/typed.l")],
        ("iso", _) => {
            vec![r#"a = b, { ",", b }, [ ";" ] | 2 * ( "0" … "9" ) - c | ? d ? ;"#.into()]
        }
        ("w3c", _) => {
            vec!["a ::= b ( ',' b )* ';'? <?TOKENS?> b ::= ( [a-z] - 'q' )+ | #x24".into()]
        }
        _ => panic!("{grammar} needs a sample"),
    }
}

/// The text with one character taken out, at several places.
pub fn broken(text: &str) -> impl Iterator<Item = String> {
    let places = text.char_indices().step_by(text.len() / 6 + 1);
    places.map(|(at, c)| [&text[..at], &text[at + c.len_utf8()..]].concat())
}

macro_rules! check {
    ($grammar:ident, $texts:expr) => {
        #[test]
        fn every_accessor_and_method_is_called() {
            use crate::tests::{Tally, broken, nodes_below_root, samples};

            let mut valid = 0;
            for text in samples(stringify!($grammar), &$texts) {
                if let Ok(tree) = lang::parse(&text).into_result() {
                    let mut tally = Tally::default();
                    lang::visit(tree.root(), &mut tally);
                    assert!(tally.nodes >= nodes_below_root(&tree), "{text}");
                    let _root = lang::reduce(&text, &mut tally).unwrap();
                    assert_eq!(tally.made.get(), tally.handed + 1, "{text}");
                    tally.compare(&tree);
                    let mut again = Tally::default();
                    let _root = lang::reduce(::xebnf::Source::tree(&tree), &mut again).unwrap();
                    assert!(again.has_reduced_as(&tally), "{text}");
                    valid += 1;
                }
                for text in broken(&text) {
                    lang::parse(&text)
                        .view()
                        .inspect(|&view| lang::visit(view, &mut Tally::default()));
                }
            }
            assert!(valid > 0);
        }
    };
}
pub(crate) use check;
