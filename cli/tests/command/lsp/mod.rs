//! Drives `xebnf lsp` over its pipes, as an editor does.

mod editor;
mod grammars;
mod languages;
mod protocol;
mod random;

use crate::{Folder, ROOT};

/// A folder with one of the shipped languages as its project.
fn shipped(name: &str, extension: &str) -> Folder {
    let place = format!("{ROOT}/grammars/languages");
    let project = format!(
        "[language.{name}]\ngrammar = '{place}/{name}.xebnf'\nextensions = ['{extension}']\n\
         queries = '{place}/queries/{name}'\n"
    );
    Folder::new().with("xebnf.toml", project)
}
