//! What the server can say about an open file, in bytes. Grammars and texts each have their answers.

use std::ops::Range;

use lsp_types::CompletionItemKind;
use xebnf::Tree;

use crate::finding::Site;
use crate::syntax::{Coloured, Entry};

pub(crate) trait Service {
    fn tree(&self) -> Option<&Tree<'_>>;

    /// At least those that overlap `span`. They are in order, and apart.
    fn colours(&self, span: Range<usize>) -> Vec<Coloured>;

    /// An entry that lies within another is a part of it.
    fn outline(&self) -> Vec<Entry>;

    /// Where the name at `offset` is defined.
    fn definitions(&self, offset: usize) -> Vec<Site>;

    /// Every place that means what the name at `offset` does, its definitions included.
    fn references(&self, offset: usize) -> Vec<Site>;

    /// The name at `offset`, or why it can't be changed.
    fn renamable(&self, offset: usize) -> Result<Range<usize>, String>;

    /// The places that are to have `name`, or why that would change the meaning.
    fn rename(&self, offset: usize, name: &str) -> Result<Vec<Site>, String>;

    fn hover(&self, offset: usize) -> Option<(Range<usize>, Vec<Paragraph>)>;

    /// The beginning of a word that is typed before `offset`, and what could stand in its place.
    fn completions(&self, offset: usize) -> (Range<usize>, Vec<Suggestion>);

    fn formatted(&self) -> Option<String> {
        None
    }
}

pub(crate) type Suggestion = (String, CompletionItemKind);

pub(crate) const NO_NAME: &str = "there is no name here";

pub(crate) enum Paragraph {
    Prose(String),
    /// With the name of its language.
    Code(&'static str, String),
}

impl Paragraph {
    pub fn plain(&self) -> String {
        let (Self::Prose(text) | Self::Code(_, text)) = self;
        text.clone()
    }

    /// Whatever its text holds stays text: no link, picture or HTML comes of it.
    pub fn markdown(&self) -> String {
        match self {
            Self::Prose(text) => {
                let escaped =
                    |c: char| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c]);
                let line = |line: &str| String::from_iter(line.trim().chars().flat_map(escaped));
                Vec::from_iter(text.split(['\n', '\r']).map(line)).join("\n")
            }
            Self::Code(language, text) => {
                let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(3.max(longest + 1));
                format!("{fence}{language}\n{text}\n{fence}")
            }
        }
    }
}

/// Whether the cursor at `offset` is in `span` or at its end.
pub(crate) fn touches(span: &Range<usize>, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}
