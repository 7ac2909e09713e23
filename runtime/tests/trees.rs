//! Finding one's way in a tree.

use xebnf::{Parser, Trivia};
use xebnf_compiler::{Notation, parser_from_text};

fn parser() -> Parser {
    let grammar = r#"%skip SPACE whitespace ;  %skip COMMENT block_comment ;
                     calls : call* ;  call : ID "(" NUMBER ** "," ")" ;"#;
    parser_from_text(grammar, Notation::Ebnf).unwrap()
}

#[test]
fn the_node_at_an_offset_is_its_token_or_the_smallest_around_its_trivia() {
    let tree = parser().parse(" f(12, 3) g() ");
    let found =
        [0, 1, 4, 6, 9, 12, 13, 99].map(|offset| tree.node_at(offset).map(|node| node.text()));
    assert_eq!(
        found,
        [
            None,
            Some("f"),
            Some("12"),
            Some("f(12, 3)"),
            Some("f(12, 3) g()"),
            Some(")"),
            None,
            None
        ]
    );
}

#[test]
fn a_node_has_the_trivia_on_each_side() {
    let tree = parser().parse("/*a*/ f() /*b*//*c*/g()\n");
    let texts = |trivia: Trivia<'_>| Vec::from_iter(trivia.map(|piece| piece.text().to_owned()));
    let calls = Vec::from_iter(tree.root().children());
    assert_eq!(texts(calls[0].trivia_before()), ["/*a*/", " "]);
    assert_eq!(texts(calls[0].trivia_after()), [" ", "/*b*/", "/*c*/"]);
    assert_eq!(texts(calls[1].trivia_before()), texts(calls[0].trivia_after()));
    assert_eq!(texts(calls[1].trivia_after()), ["\n"]);
}

#[test]
fn an_error_has_the_kinds_that_were_inserted() {
    let parser = parser();
    let tree = parser.parse("f(1 g()");
    assert_eq!(tree.errors()[0].inserted_kinds(), [parser.kind(r#"")""#).unwrap()]);
}

#[test]
fn a_node_leads_to_those_around_it() {
    let tree = parser().parse("f(1, 2) g() h(3)");
    let g = tree.node_at(8).unwrap().parent().unwrap();
    let around = [g.previous_sibling(), g.next_sibling(), g.previous_token(), g.next_token()];
    assert_eq!(around.map(|node| node.unwrap().text()), ["f(1, 2)", "h(3)", ")", "h"]);
    assert_eq!([g.first_token(), g.last_token()].map(|it| it.unwrap().span()), [8..9, 10..11]);
    let ancestors = g.first_token().unwrap().ancestors().map(|node| node.name());
    assert_eq!(Vec::from_iter(ancestors), ["call", "calls"]);
    assert_eq!(Vec::from_iter(g.children().rev().map(|node| node.text())), [")", "(", "g"]);
}

#[test]
fn an_offset_has_a_leaf_on_each_side() {
    let tree = parser().parse("f(12 /*a*/)");
    let sides =
        |offset| <[_; 2]>::from(tree.leaves_at(offset)).map(|it| it.map_or("", |it| it.text()));
    assert_eq!(
        [0, 3, 4, 5, 10, 11, 12].map(sides),
        [["", "f"], ["12", "12"], ["12", " "], [" ", "/*a*/"], ["/*a*/", ")"], [")", ""], ["", ""]]
    );
}

#[test]
fn the_covering_node_is_the_smallest_around_a_range() {
    let tree = parser().parse(" f(12 ) g() ");
    let cover = |range| tree.covering_node(range).map_or("", |node| node.text());
    assert_eq!(
        [3..5, 3..3, 5..5, 2..4, 6..9, 11..11, 0..2, 3..99].map(cover),
        ["12", "12", "12", "f(12 )", "f(12 ) g()", ")", "", ""]
    );
}

#[test]
fn an_id_and_a_token_lead_back_to_their_node() {
    let (parser, text) = (parser(), "f(1) g(");
    let (tree, other) = (parser.parse(text), parser.parse("f"));
    for node in tree.root().descendants() {
        assert_eq!(tree.node(node.id()), Some(node));
        assert_eq!(
            node.as_token().and_then(|it| tree.node_of(it)),
            node.is_token().then_some(node)
        );
    }
    assert_eq!(other.node(tree.root().id()), None);
    assert_eq!(other.node_of(tree.leaves().next().unwrap()), None);
    assert_eq!(tree.node_of(tree.leaves_at(4).1.unwrap()), None);
}

#[test]
fn only_the_nodes_around_an_error_have_one() {
    let tree = parser().parse("e() f(1 g() h(1,,2) i()");
    let calls = tree.root().children().map(|call| call.has_error());
    assert_eq!(Vec::from_iter(calls), [false, true, false, true, false]);
    assert!(tree.root().has_error() && !parser().parse("f()").root().has_error());
}
