//! tree-sitter, with one parser kept for all texts and a cursor for the walk.

use std::cell::RefCell;
use std::hint::black_box;
use std::ops::Range;

use tree_sitter::{InputEdit, Language, Parser, Point, Tree};

use crate::{Contender, Editor, Tally};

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

/// A text with its tree. Editing the text and finding the lines of an edit are not counted, since an
/// editor has its own buffer for both.
pub struct Edited {
    parser: Parser,
    text: String,
    tree: Tree,
}

impl Edited {
    /// Parses `text` in the language whose files have this extension, if it is one of those compared.
    pub fn new(extension: &str, text: &str) -> Option<Self> {
        let language = match extension {
            "java" => tree_sitter_java::LANGUAGE,
            "json" => tree_sitter_json::LANGUAGE,
            "lua" => tree_sitter_lua::LANGUAGE,
            "py" => tree_sitter_python::LANGUAGE,
            _ => return None,
        };
        let mut parser = Parser::new();
        parser.set_language(&language.into()).ok()?;
        Some(Self { tree: parser.parse(text, None)?, parser, text: text.to_owned() })
    }
}

impl Editor for Edited {
    /// The edit must be within one line.
    fn edit(&mut self, range: Range<usize>, new: &str, time: &mut dyn FnMut(&mut dyn FnMut())) {
        let before = &self.text.as_bytes()[..range.start];
        let row = memchr::memchr_iter(b'\n', before).count();
        let line = memchr::memrchr(b'\n', before).map_or(0, |last| last + 1);
        let (start_byte, old_end_byte, new_end_byte) =
            (range.start, range.end, range.start + new.len());
        let [start_position, old_end_position, new_end_position] =
            [start_byte, old_end_byte, new_end_byte].map(|byte| Point { row, column: byte - line });
        let edit = InputEdit {
            start_byte,
            old_end_byte,
            new_end_byte,
            start_position,
            old_end_position,
            new_end_position,
        };
        self.text.replace_range(range, new);
        time(&mut || {
            self.tree.edit(&edit);
            self.tree =
                self.parser.parse(&self.text, Some(&self.tree)).expect("nothing cancels it");
            let node = self.tree.root_node().descendant_for_byte_range(start_byte, start_byte + 1);
            black_box(node.and_then(|node| node.parent()));
        });
    }

    fn has_error(&self) -> bool {
        self.tree.root_node().has_error()
    }
}
