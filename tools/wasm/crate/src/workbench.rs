//! What the playground takes from `xebnf-workbench`.

use fastrand::Rng;
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;
use xebnf::image::TokenRole;
use xebnf::{Kind, Token, Tree};
use xebnf_compiler::Notation;
use xebnf_workbench::convert::{Target, convert};
use xebnf_workbench::sentences::{Externs, Generator};
use xebnf_workbench::{format, look, page};

use crate::grammar::GrammarHandle;
use crate::offsets::Offsets;
use crate::parser::ParserHandle;
use crate::tree::TreeHandle;

/// How many tokens a random sentence may have beyond those of the shortest.
const SPARE_TOKENS: u64 = 60;
const MOST_TOKENS: u64 = 100_000;

#[wasm_bindgen]
impl GrammarHandle {
    /// A whole page of HTML.
    pub fn diagrams(&self, title: &str) -> String {
        page::html(title, &self.description)
    }

    /// The grammar in XEBNF. Throws the diagnostics as JSON.
    pub fn convert(&self) -> Result<String, String> {
        let target = Target { xebnf: true, loose: false, engine: None };
        let converted = self.description.clone().whole().and_then(|it| convert(&it, target));
        converted.map_err(|diagnostics| self.report(&diagnostics))
    }
}

#[wasm_bindgen]
impl ParserHandle {
    /// Begins at the default rule unless `start` names another.
    pub fn sentence(&self, seed: u32, start: Option<String>) -> Option<String> {
        let (parser, image) = (&self.parser, self.parser.image());
        let start = parser.starts().position(|rule| start.as_deref() == Some(rule)).unwrap_or(0);
        let tokens = (0..).map(Kind::from_raw).zip(&image.tokens);
        let externs = tokens.filter(|(_, token)| token.role == TokenRole::Extern);
        let externs = Externs(externs.map(|(kind, token)| (kind, token.name.clone())).collect());
        let rng = Rng::with_seed(seed.into());
        let mut generator = Generator::new(parser, &image.starts[start], externs, rng);
        let shortest = generator.shortest().filter(|&shortest| shortest <= MOST_TOKENS);
        generator.sentence(shortest? + SPARE_TOKENS)
    }
}

#[wasm_bindgen]
impl TreeHandle {
    /// The colours of the tokens and the trivia in a range, as JSON.
    pub fn colours(&self, start: usize, end: usize) -> String {
        let tree = self.parsed.tree();
        let range = self.offsets.bytes(tree.text(), start, end);
        let first = tree.token_ending_after(range.start);
        let tokens = std::iter::successors(first, |token| token.next_token());
        let before = first.map_or_else(|| tree.root().trivia_after(), |it| it.trivia_before());
        let leaves = tokens.flat_map(|it| it.as_token().into_iter().chain(it.trivia_after()));
        let leaves = before.chain(leaves).skip_while(|leaf| leaf.span().end <= range.start);
        colours(tree, leaves.take_while(|leaf| leaf.span().start < range.end), &self.offsets)
    }
}

/// The colours in a grammar's file, as JSON.
#[wasm_bindgen]
pub fn grammar_colours(file: &str, text: &str) -> String {
    let parser = Notation::from_path(file).and_then(|notation| notation.of_text(text).parser());
    let Some(tree) = parser.map(|parser| parser.parse(text)) else { return "[]".into() };
    colours(&tree, tree.leaves(), &Offsets::of(text))
}

#[wasm_bindgen]
pub fn has_formatter(file: &str, text: &str) -> bool {
    own_notation(file, text).is_some()
}

/// Gives nothing for another tool's notation, and for a text with a syntax error.
#[wasm_bindgen]
pub fn format(file: &str, text: &str) -> Option<String> {
    format::grammar(own_notation(file, text)?, text)
}

fn own_notation(file: &str, text: &str) -> Option<Notation> {
    let notation = Notation::from_path(file).map(|notation| notation.of_text(text));
    notation.filter(|it| matches!(it, Notation::Ebnf | Notation::Xebnf))
}

fn colours<'a>(
    tree: &Tree<'_>,
    leaves: impl Iterator<Item = Token<'a>>,
    offsets: &Offsets,
) -> String {
    let coloured = leaves.filter_map(|leaf| {
        let (look, [start, end]) = (look::of(tree, &leaf)?, offsets.units(leaf.span()));
        Some(json!([start, end, look]))
    });
    Value::from_iter(coloured).to_string()
}
