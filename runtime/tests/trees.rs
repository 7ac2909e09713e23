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
