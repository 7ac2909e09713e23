//! Semantic tokens.

use std::ops::Range;

use lsp_types::{SemanticToken, SemanticTokenModifier, SemanticTokensLegend};
use xebnf::Tree;
use xebnf_workbench::look;

use crate::lines::Lines;

/// Each of the protocol's types that is used, with the names that tree-sitter's queries have for it.
const TYPES: [(&str, &[&str]); 16] = [
    ("keyword", &["keyword", "boolean", "conditional", "repeat", "include", "exception"]),
    ("comment", &["comment"]),
    ("string", &["string", "character", "escape"]),
    ("number", &["number", "float"]),
    ("regexp", &["string.regex", "string.regexp"]),
    ("operator", &["operator"]),
    ("function", &["function"]),
    ("method", &["method", "function.method"]),
    ("type", &["type", "constructor", "tag"]),
    ("variable", &["variable", "constant", "label"]),
    ("parameter", &["parameter", "variable.parameter"]),
    ("property", &["property", "field", "variable.member", "string.special.key"]),
    ("namespace", &["module", "namespace"]),
    ("macro", &["function.macro", "constant.macro"]),
    ("enumMember", &["constant.member"]),
    ("decorator", &["attribute"]),
];

/// A place in the [`legend`], and a bit for each of its modifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour {
    index: u32,
    modifiers: u32,
}

pub(crate) type Coloured = (Range<usize>, Colour);

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().map(|&(name, _)| name.into()).collect(),
        token_modifiers: vec![
            SemanticTokenModifier::READONLY,
            SemanticTokenModifier::DEFAULT_LIBRARY,
        ],
    }
}

impl Colour {
    /// That of a capture such as `function.method.call`, by the longest beginning that is known.
    pub fn of(capture: &str) -> Option<Self> {
        let mut beginnings =
            std::iter::successors(Some(capture), |it| Some(it.rsplit_once('.')?.0));
        let index = beginnings.find_map(|name| TYPES.iter().position(|it| it.1.contains(&name)))?;
        let has = |part| u32::from(capture.split('.').any(|own| own == part));
        Some(Self { index: index as u32, modifiers: has("constant") | has("builtin") << 1 })
    }
}

/// The colours of the tokens in `span`, by what they look like.
pub(crate) fn guess(tree: &Tree<'_>, span: Range<usize>) -> Vec<Coloured> {
    let leaves = tree.leaves().skip_while(|leaf| leaf.span().end <= span.start);
    let leaves = leaves.take_while(|leaf| leaf.span().start < span.end);
    leaves.filter_map(|leaf| Some((leaf.span(), Colour::of(look::of(tree, &leaf)?)?))).collect()
}

/// Cuts spans that lie in each other into some that are apart. `all` are sorted by their starts, the
/// longer first. Each covers those before it, and one without a colour leaves its text plain.
pub(crate) fn flatten(all: impl Iterator<Item = (Range<usize>, Option<Colour>)>) -> Vec<Coloured> {
    let (mut apart, mut open, mut done) = (Vec::new(), Vec::<(usize, Option<Colour>)>::new(), 0);
    for (span, colour) in all.chain([(usize::MAX..usize::MAX, None)]) {
        while let Some(&(end, outer)) = open.last() {
            let until = end.min(span.start);
            apart.extend(outer.filter(|_| done < until).map(|outer| (done..until, outer)));
            done = done.max(until);
            if end > span.start {
                break;
            }
            open.pop();
        }
        done = span.start;
        open.push((span.end, colour));
    }
    apart
}

/// No token of the result goes over the end of a line.
pub(crate) fn encode(coloured: &[Coloured], lines: &Lines<'_>) -> Vec<SemanticToken> {
    let (mut tokens, mut last) = (Vec::new(), lsp_types::Position::default());
    for (span, colour) in coloured {
        let mut offset = span.start;
        for piece in lines.text.get(span.clone()).unwrap_or_default().split(['\n', '\r']) {
            if !piece.is_empty() {
                let lsp_types::Range { start, end } = lines.range(offset..offset + piece.len());
                let before = if start.line == last.line { last.character } else { 0 };
                tokens.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character - before,
                    length: end.character - start.character,
                    token_type: colour.index,
                    token_modifiers_bitset: colour.modifiers,
                });
                last = start;
            }
            offset += piece.len() + 1;
        }
    }
    tokens
}
