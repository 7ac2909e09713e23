//! A grammar whose files are strings.

use std::io;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;
use wasm_bindgen::prelude::wasm_bindgen;
use xebnf_compiler::{Description, Diagnostics};

use crate::findings::{self, Places};

#[wasm_bindgen]
pub struct GrammarHandle {
    pub(crate) description: Description,
    files: Vec<(PathBuf, String)>,
}

#[wasm_bindgen]
impl GrammarHandle {
    /// Reads the first of the files, and those of the others that it asks for.
    #[wasm_bindgen(constructor)]
    pub fn new(names: Vec<String>, texts: Vec<String>, scanner: Option<String>) -> Self {
        let files = Vec::from_iter(names.iter().map(PathBuf::from).zip(texts));
        let provider = |path: &Path| match find(&files, path) {
            Some(index) => Ok(files[index].1.clone().into_bytes()),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "it is not among the files given")),
        };
        let first = Path::new(names.first().map_or("", String::as_str));
        let scanner = scanner.as_deref().map(Path::new);
        Self { description: Description::partial(first, None, scanner, &provider), files }
    }
}

impl GrammarHandle {
    pub(crate) fn report(&self, diagnostics: &Diagnostics) -> String {
        let places = Vec::from_iter(self.files.iter().map(|(_, text)| Places::of(text)));
        let unread = Places::of("");
        let all = diagnostics.iter().map(|diagnostic| {
            findings::diagnostic(diagnostic, |path| match find(&self.files, path) {
                Some(index) => (self.files[index].0.display().to_string(), &places[index]),
                None => (path.display().to_string(), &unread),
            })
        });
        Value::from_iter(all).to_string()
    }
}

/// `..` is not resolved. The compiler knows a file by its path, and would miss a cycle through one that
/// has endless paths.
fn find(files: &[(PathBuf, String)], path: &Path) -> Option<usize> {
    let counts = |part: &Component<'_>| *part != Component::CurDir;
    let wanted = path.components().filter(counts);
    files.iter().position(|(name, _)| name.components().filter(counts).eq(wanted.clone()))
}
