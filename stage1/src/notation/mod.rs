//! Turns grammar files into a description.
//!
//! A notation is a grammar in `grammars/`, which the bootstrap compiles to a snapshot, and a module
//! that turns that grammar's trees into items. To add one: give it a variant of [`Notation`], its
//! rows in `EXTENSIONS` and `snapshot!`, and an arm in `foreign::read`.

mod ebnf;
#[cfg(feature = "other-notations")]
pub(crate) mod foreign;
mod loader;
mod sniff;

use std::path::Path;

pub(crate) use loader::Loader;
use xebnf::Parser;

/// A way to write a grammar down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `.ebnf` and `.bnf`: `|` is "exactly one". A text whose first rule says so is read as [`Iso`](Self::Iso)
    /// or [`W3c`](Self::W3c).
    Ebnf,
    /// `.xebnf`: `^` is "exactly one", `&` is "all, in any order" and `|` is "at least one".
    Xebnf,
    /// `.json`: a description.
    Json,
    /// `.atg`: Coco/R and Coco/LR. This one and those below need the feature `other-notations`.
    Coco,
    /// `.y`, `.yy` and `.ypp`: yacc and Bison.
    Yacc,
    /// `.ebnf` whose first rule uses `=`: ISO 14977 and Wirth's EBNF.
    Iso,
    /// `.ebnf` whose first rule uses `::=`: W3C's EBNF.
    W3c,
}

const EXTENSIONS: &[(&str, Notation)] = &[
    ("ebnf", Notation::Ebnf),
    ("xebnf", Notation::Xebnf),
    ("json", Notation::Json),
    ("atg", Notation::Coco),
    ("y", Notation::Yacc),
    ("yy", Notation::Yacc),
    ("ypp", Notation::Yacc),
    ("bnf", Notation::Ebnf),
];

/// The parser in a snapshot, loaded once; none in the build that makes the snapshots.
macro_rules! snapshot {
    ($name:literal) => {{
        #[cfg(feature = "snapshots")]
        let image: &[u8] = include_bytes!(concat!("../../snapshots/", $name, ".parser"));
        #[cfg(not(feature = "snapshots"))]
        let image: &[u8] = &[];
        static PARSER: std::sync::OnceLock<Option<Parser>> = std::sync::OnceLock::new();
        PARSER.get_or_init(|| Parser::from_bytes(image).ok()).as_ref()
    }};
}

impl Notation {
    /// The notation that a file's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_extension(path.as_ref().extension()?.to_str()?)
    }

    /// The notation that an extension names, in any letter case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        EXTENSIONS.iter().find(|row| row.0.eq_ignore_ascii_case(extension)).map(|row| row.1)
    }

    /// Every extension that names a notation.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        EXTENSIONS.iter().map(|row| row.0)
    }

    /// The notation that `text` is read in when it is given as this one.
    ///
    /// ```
    /// use xebnf_compiler::Notation;
    ///
    /// assert_eq!(Notation::Ebnf.of_text("/* a = b */ digit ::= [0-9]"), Notation::W3c);
    /// ```
    #[must_use]
    pub fn of_text(self, text: &str) -> Self {
        if self == Self::Ebnf { sniff::flavour(text) } else { self }
    }

    /// The parser that reads this notation.
    pub(crate) fn parser(self) -> Option<&'static Parser> {
        match self {
            Self::Ebnf => snapshot!("ebnf"),
            Self::Xebnf => snapshot!("xebnf"),
            #[cfg(feature = "other-notations")]
            Self::Coco => snapshot!("coco"),
            #[cfg(feature = "other-notations")]
            Self::Yacc => snapshot!("yacc"),
            #[cfg(feature = "other-notations")]
            Self::Iso => snapshot!("iso"),
            #[cfg(feature = "other-notations")]
            Self::W3c => snapshot!("w3c"),
            _ => None,
        }
    }
}
