//! tree-sitter, with one parser kept for all texts and a cursor for the walk.

use std::cell::RefCell;

use tree_sitter::{Language, Parser, Tree};

use crate::{Contender, Tally};

/// A walk counts the keyword `if`.
pub fn java() -> Contender {
    contender(&tree_sitter_java::LANGUAGE.into(), &["if"])
}

/// A walk counts `if` statements, since a property can have the keyword's name.
pub fn javascript() -> Contender {
    contender(&tree_sitter_javascript::LANGUAGE.into(), &["if_statement"])
}

/// A walk counts the keyword `if`.
pub fn go() -> Contender {
    contender(&tree_sitter_go::LANGUAGE.into(), &["if"])
}

/// Counts the nodes whose kinds are named in `counted`.
pub(crate) fn contender(language: &Language, counted: &[&str]) -> Contender {
    let is_value: Vec<bool> = (0..=u16::MAX)
        .map_while(|id| language.node_kind_for_id(id))
        .map(|kind| counted.contains(&kind))
        .collect();
    let mut parser = Parser::new();
    parser.set_language(language).expect("the locked grammar suits the locked tree-sitter");
    let parser = RefCell::new(parser);
    let mut contender = Contender::new("tree-sitter", move |text, work| {
        let tree = parser.borrow_mut().parse(text, None)?;
        let valid = !tree.root_node().has_error();
        valid.then(|| work.on(tree, |tree, tally| walk(&tree, text, &is_value, tally)))
    });
    contender.rust_heap = false;
    contender
}

fn walk(tree: &Tree, text: &str, is_value: &[bool], tally: &mut Tally) {
    let mut cursor = tree.walk();
    loop {
        let node = cursor.node();
        tally.count(is_value[usize::from(node.kind_id())]);
        if cursor.goto_first_child() {
            continue;
        }
        tally.read(&text[node.byte_range()]);
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
        }
    }
}
