//! A parser, from a grammar or from an image.

use serde_json::{Value, json};
use wasm_bindgen::JsError;
use wasm_bindgen::prelude::wasm_bindgen;
use xebnf::Parser;
use xebnf_compiler::{Description, Options, compile};

use crate::grammar::GrammarHandle;

#[wasm_bindgen]
pub struct ParserHandle {
    pub(crate) parser: Parser,
    /// An image has none.
    pub(crate) description: Option<Description>,
    image: Vec<u8>,
    warnings: String,
}

#[wasm_bindgen]
impl ParserHandle {
    /// Throws the diagnostics as JSON.
    pub fn compile(grammar: &GrammarHandle) -> Result<Self, String> {
        let whole = grammar.description.clone().whole();
        let compiled = whole.and_then(|description| compile(&description, &Options::new()));
        let compiled = compiled.map_err(|diagnostics| grammar.report(&diagnostics))?;
        Ok(Self {
            description: Some(grammar.description.clone()),
            image: compiled.image().into(),
            warnings: grammar.report(compiled.warnings()),
            parser: compiled.into_parser(),
        })
    }

    pub fn load(image: Vec<u8>) -> Result<Self, JsError> {
        let parser = Parser::from_bytes(&image)?;
        Ok(Self { parser, description: None, image, warnings: "[]".into() })
    }

    pub fn image(&self) -> Vec<u8> {
        self.image.clone()
    }

    pub fn warnings(&self) -> String {
        self.warnings.clone()
    }

    /// Its engine and its names, as JSON. Kinds and labels are in the order of their numbers.
    pub fn facts(&self) -> String {
        let parser = &self.parser;
        let count = parser.kinds().map(|kind| kind.raw() as usize + 1).max().unwrap_or(0);
        let mut kinds = vec![""; count];
        parser.kinds().for_each(|kind| kinds[kind.raw() as usize] = parser.kind_name(kind));
        let facts = json!({
            "engine": parser.engine().name(),
            "starts": Value::from_iter(parser.starts()),
            "kinds": kinds,
            "labels": Value::from_iter(parser.image().labels.iter().map(|label| &**label)),
        });
        facts.to_string()
    }
}
