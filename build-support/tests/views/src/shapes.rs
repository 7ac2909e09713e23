//! The types and the behaviour that users rely on, by example.

use std::collections::HashSet;

use xebnf::Token;
use xebnf::typed::{Flow, View};

use crate::awkward_xebnf as awkward;
use crate::json_xebnf::{self as json, Value};
use crate::lua_xebnf as lua;

#[test]
fn a_choice_is_an_exhaustive_enum() {
    let tree = json::parse(r#"{"a": [1, null]}"#).into_result().unwrap().into_owned();
    let Value::Object(object) = tree.root().value() else { panic!() };
    let member = object.member().next().unwrap();
    let Value::Array(array) = member.value() else { panic!() };
    let shown = array.value().map(|value| match value {
        Value::Object(_) | Value::Array(_) => "nested",
        Value::String(token) | Value::Number(token) => token.text(),
        Value::True(_) | Value::False(_) | Value::Null(_) => "word",
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["1", "word"]);
    assert_eq!(member.key().error("twice").to_string(), "1:2: twice");
}

#[test]
fn the_count_of_a_child_decides_its_type() {
    let tree = awkward::parse("5 (9) p q s").into_result().unwrap();
    let awkward::Self_::Iterator(node) = tree.root() else { panic!() };
    let names: [Token<'_>; 3] = node.id();
    assert_eq!((node.fn_().text(), names.map(|name| name.text())), ("9", ["p", "q", "s"]));

    let tree = awkward::parse("6 mut + ` */ { }").into_result().unwrap();
    let awkward::Self_::Default(node) = tree.root() else { panic!() };
    let present = [node.mut_(), node.id(), node.plus(), node.minus()].map(|token| token.is_some());
    assert_eq!(present, [true, false, true, false]);
}

#[test]
fn a_literal_whose_number_varies_has_an_accessor() {
    let tree = awkward::parse("8 target 11 - 22 up down up").into_result().unwrap();
    let awkward::Self_::Target(node) = tree.root() else { panic!() };
    assert!(matches!(node.to(), awkward::TargetTo::Target(_)));
    assert_eq!(node.minus().map(|sign| sign.span().start).collect::<Vec<_>>(), [12]);
    assert_eq!([node.up().count(), node.down().count()], [2, 1]);
}

#[test]
fn alternatives_without_a_kind_are_named_by_their_literals() {
    let module = include_str!(concat!(env!("OUT_DIR"), "/xebnf/awkward.rs"));
    assert!(module.contains("fn signed_minus(") && module.contains("fn signed_plus("));
}

#[test]
fn the_root_of_a_text_that_is_cut_short_has_its_rules_constant() {
    let options = awkward::parser().options().recovery(xebnf::Recovery::None);
    let kind = awkward::parse_option_with(options, "?").root().kind();
    assert_eq!((awkward::parser().kind_name(kind), kind), ("Option", awkward::kind::OPTION));
}

#[test]
fn each_start_rule_has_a_typed_entry() {
    let atom = |text| format!("{:?}", awkward::parse_atom(text).into_result().unwrap().root());
    assert_eq!(["((9))", "#9", "(#9)"].map(atom), ["NUMBER@2..3", "Send@0..2", "Send@1..3"]);
    assert_eq!(awkward::parse_word("a").into_result().unwrap().root().word().text(), "a");
    let list = awkward::parse_list("with type").into_result().unwrap();
    assert!(matches!(list.root(), awkward::AnyList::List(list) if list.item().count() == 2));
}

#[test]
fn only_a_tree_of_the_right_shape_has_views() {
    let repaired = json::parse("[1, ]");
    assert!(repaired.view().is_some() && json::Json::cast(repaired.root()).is_some());
    assert!(json::Array::cast(repaired.root()).is_none());
    let stopped =
        json::parse_with(json::parser().options().recovery(xebnf::Recovery::None), "[1 2]");
    assert!(stopped.view().is_none() && json::Json::cast(stopped.root()).is_none());
    let other = xebnf::Parser::from_bytes(json::IMAGE).unwrap().parse("1");
    assert!(json::Json::cast(other.root()).is_none());
}

#[test]
fn a_visitor_can_skip_and_stop() {
    struct Names(String);

    impl<'a> lua::Visitor<'a> for Names {
        fn token(&mut self, token: Token<'a>) {
            self.0 += token.text();
        }

        fn enter_table(&mut self, _: lua::Table<'a>) -> Flow {
            Flow::Skip
        }

        fn leave_assignment(&mut self, node: lua::Assignment<'a>) {
            let targets = node.target().map(lua::Expression::from);
            self.0 += &format!("<{}>", targets.count());
        }

        fn enter_break(&mut self, _: lua::Break<'a>) -> Flow {
            Flow::Stop
        }
    }

    let (tree, mut names) = (lua::parse("a, b = {c} break d()"), Names(String::new()));
    lua::visit(tree.into_result().unwrap().root(), &mut names);
    assert_eq!(names.0, "a,b=<2>");
}

/// Notes the calls for some of Lua's enums, and skips or stops at a statement with this text.
struct Calls(String, &'static str, Flow);

impl<'a> lua::Visitor<'a> for Calls {
    fn enter_statement(&mut self, node: lua::Statement<'a>) -> Flow {
        self.0 += "{";
        if node.text() == self.1 { self.2 } else { Flow::Continue }
    }

    fn leave_statement(&mut self, _: lua::Statement<'a>) {
        self.0 += "}";
    }

    fn enter_expression(&mut self, _: lua::Expression<'a>) -> Flow {
        self.0 += "(";
        Flow::Continue
    }

    fn leave_expression(&mut self, _: lua::Expression<'a>) {
        self.0 += ")";
    }

    fn enter_variable(&mut self, _: lua::Variable<'a>) -> Flow {
        self.0 += "$";
        Flow::Continue
    }

    fn enter_operator(&mut self, _: lua::Operator<'a>) -> Flow {
        self.0 += "@";
        Flow::Continue
    }

    fn token(&mut self, token: Token<'a>) {
        self.0 += token.text();
    }
}

fn calls(text: &str, at: &'static str, flow: Flow) -> String {
    let (tree, mut calls) = (lua::parse(text), Calls(String::new(), at, flow));
    let visitor: &mut dyn lua::Visitor<'_> = &mut calls;
    lua::visit(tree.view().unwrap(), visitor);
    calls.0
}

#[test]
fn an_enum_is_entered_only_where_its_rule_matched() {
    let shown = calls("local a = -b.c - 1; f(t)", "", Flow::Continue);
    assert_eq!(shown, "{locala=((-($$b.c))@-(1))}{;}{$f(($t))}");
}

#[test]
fn a_method_for_an_enum_can_skip_and_stop() {
    let text = "a=1; b=2";
    assert_eq!(calls(text, "a=1", Flow::Skip), "{}{;}{$b=(2)}");
    assert_eq!(calls(text, ";", Flow::Skip), "{$a=(1)}{;}{$b=(2)}");
    assert_eq!(calls(text, ";", Flow::Stop), "{$a=(1)}{");
}

#[test]
fn views_are_equal_if_they_are_on_one_node() {
    let trees = [(); 2].map(|()| lua::parse("return a + a, a + a").into_result().unwrap());
    let sums = trees.iter().flat_map(|tree| tree.root().body().return_().unwrap().value());
    let sums = Vec::from_iter(sums.filter_map(|sum| lua::Binary::cast(sum.into())));
    let twice = || sums.iter().chain(&sums);
    assert_eq!(HashSet::<_>::from_iter(twice()).len(), 4);
    assert_eq!(HashSet::<_>::from_iter(twice().map(|sum| sum.operator())).len(), 4);
    assert_eq!(lua::Expression::from(sums[0]), lua::Expression::Binary(sums[0]));
    assert_ne!(sums[0].left(), sums[0].right());
    assert_eq!(Token::from(sums[1].operator()).span(), 16..17);
}

#[test]
fn a_shared_tree_keeps_its_string_and_outlives_it() {
    let text = String::from("[1, ]");
    let address = text.as_ptr();
    let shared = json::parse_shared(text);
    let clone = shared.clone();
    assert!(std::ptr::eq::<xebnf::Tree<'_>>(&*shared, &*clone) && clone.text().as_ptr() == address);
    let look = move || (clone.errors().len(), clone.view().map(|json| json.value().span()));
    assert_eq!(std::thread::spawn(look).join().unwrap(), (1, Some(0..5)));

    let options = json::parser().options().recovery(xebnf::Recovery::None);
    assert!(json::parse_shared_with(options, "[1 2]".into()).view().is_none());
    let copied = json::parse(&String::from("[]")).into_shared();
    assert_eq!(copied.view().unwrap().text(), "[]");
}

#[test]
fn a_new_entry_gives_way_to_a_start_rules() {
    assert_eq!(awkward::parse_shared("shared").into_result().unwrap().root().text(), "shared");
    assert!(awkward::parse_shared_2("6 + ` */ { }".into()).errors().is_empty());
}
