//! `xebnf.toml`, which says which grammar the files of a folder are in.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

pub const FILE_NAME: &str = "xebnf.toml";

#[derive(Clone, Default)]
pub struct Project {
    /// By name.
    pub languages: Vec<Language>,
}

#[derive(Clone)]
pub struct Language {
    pub name: String,
    pub grammar: Named,
    /// In lower case, each with its dot.
    extensions: Vec<String>,
    /// The folder of `highlights.scm`, `tags.scm` and `locals.scm`.
    pub queries: Option<Named>,
}

/// A path, and the bytes of the project's file that name it.
#[derive(Clone)]
pub struct Named {
    pub path: PathBuf,
    pub span: Range<usize>,
}

pub struct Mistake {
    pub span: Range<usize>,
    pub message: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenProject {
    #[serde(default)]
    language: BTreeMap<String, WrittenLanguage>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as `[language.conf]`")]
struct WrittenLanguage {
    grammar: Spanned<PathBuf>,
    extensions: Spanned<Vec<Spanned<String>>>,
    queries: Option<Spanned<PathBuf>>,
}

/// Where the project's file for `path` may be, the nearest place first. `path` is absolute.
pub fn places(path: &Path) -> impl Iterator<Item = PathBuf> {
    path.ancestors().map(|folder| folder.join(FILE_NAME))
}

impl Project {
    /// Reads the `text` of the project's file at `path`.
    pub fn read(path: &Path, text: &str) -> Result<Self, Mistake> {
        let written: WrittenProject = toml::from_str(text).map_err(|error| Mistake {
            span: error.span().unwrap_or_default(),
            message: error.message().into(),
        })?;
        let named = |written: Spanned<PathBuf>| Named {
            path: path.with_file_name("").join(written.get_ref()),
            span: written.span(),
        };
        let (mut languages, mut owners) = (Vec::new(), BTreeMap::new());
        for (name, WrittenLanguage { grammar, extensions: written, queries }) in written.language {
            if written.get_ref().is_empty() {
                let message = format!("`{name}` has no extension, so no file is in it");
                return Err(Mistake { span: written.span(), message });
            }
            let mut extensions = Vec::new();
            for extension in written.into_inner() {
                let (span, bare) = (extension.span(), extension.get_ref().trim_start_matches('.'));
                if bare.is_empty() || bare.contains(['*', '/', '\\']) {
                    let message = "an extension is what follows a dot, such as `conf`".into();
                    return Err(Mistake { span, message });
                }
                let dotted = format!(".{}", bare.to_lowercase());
                if let Some(owner) = owners.insert(dotted.clone(), name.clone()) {
                    let message = format!("`{dotted}` is already an extension of `{owner}`");
                    return Err(Mistake { span, message });
                }
                extensions.push(dotted);
            }
            let (grammar, queries) = (named(grammar), queries.map(named));
            languages.push(Language { name, grammar, extensions, queries });
        }
        Ok(Self { languages })
    }

    /// The language with the longest extension that ends the file's name, in any letter case.
    pub fn language_of(&self, file: &Path) -> Option<&Language> {
        let name = file.file_name()?.to_string_lossy().to_lowercase();
        let all =
            self.languages.iter().flat_map(|it| it.extensions.iter().map(move |end| (end, it)));
        all.filter(|(end, _)| name.ends_with(*end)).max_by_key(|(end, _)| end.len()).map(|it| it.1)
    }
}
