//! A query, and its matches as numbers.

use wasm_bindgen::JsError;
use wasm_bindgen::prelude::wasm_bindgen;
use xebnf_query::Query;

use crate::findings;
use crate::parser::ParserHandle;
use crate::tree::TreeHandle;

/// In a record, the number of a piece of trivia, which is no node.
const TRIVIA: u32 = u32::MAX;

#[wasm_bindgen]
pub struct QueryHandle {
    query: Query,
    warnings: String,
}

#[wasm_bindgen]
impl QueryHandle {
    /// Throws the errors as JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(parser: &ParserHandle, text: &str) -> Result<Self, String> {
        let query = match &parser.description {
            Some(grammar) => Query::with_grammar(&parser.parser, grammar, text),
            None => Query::new(&parser.parser, text),
        };
        let query = query.map_err(|errors| findings::errors(text, errors.errors()))?;
        Ok(Self { warnings: findings::errors(text, query.warnings()), query })
    }

    pub fn warnings(&self) -> String {
        self.warnings.clone()
    }

    pub fn capture_names(&self) -> Vec<String> {
        self.query.capture_names().into()
    }

    /// For each match: its pattern and how many captures it has, and then for each of those the number of
    /// its name and its record. `range` is empty, or a start and an end.
    pub fn matches(
        &self,
        handle: &mut TreeHandle,
        number: u32,
        range: &[usize],
    ) -> Result<Vec<u32>, JsError> {
        let TreeHandle { parsed, offsets, numbers } = handle;
        let mut search = self.query.search(numbers.node(parsed.tree(), number)?);
        if let &[start, end] = range {
            search = search.within(offsets.bytes(parsed.tree().text(), start, end));
        }
        let mut words = Vec::new();
        for found in search.run()?.iter() {
            words.extend([found.pattern() as u32, found.captures().len() as u32]);
            for capture in found.captures() {
                words.push(capture.index() as u32);
                words.extend(match capture.node() {
                    Some(node) => numbers.record(node, offsets),
                    None => {
                        let [start, end] = offsets.units(capture.span());
                        [TRIVIA, capture.kind().raw() << 3, start as u32, end as u32]
                    }
                });
            }
        }
        Ok(words)
    }
}
