//! xebnf's documents.

use std::hint::black_box;
use std::ops::Range;

use anyhow::Result;
use harness::{Language, Ours};
use peers::Editor;
use xebnf::{Document, Parser};

/// Unlike a peer's, its time includes the edit of the text.
pub struct Edited(pub Document);

/// A language's first parser. It is never freed, so dropping a tree frees only the tree.
pub fn parser(language: Language) -> Result<Parser> {
    let parser = Parser::from_bytes(crate::Xebnf.images(language)[0].1)?;
    Ok(Box::leak(Box::new(parser)).clone())
}

impl Editor for Edited {
    fn edit(&mut self, range: Range<usize>, new: &str, time: &mut dyn FnMut(&mut dyn FnMut())) {
        time(&mut || {
            self.0.edit(range.clone(), new).expect("the range is in the text");
            black_box(self.0.tree().node_at(range.start).and_then(|node| node.parent()));
        });
    }

    fn has_error(&self) -> bool {
        !self.0.tree().errors().is_empty()
    }
}
