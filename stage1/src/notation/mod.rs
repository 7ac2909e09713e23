//! Turns grammar files into a description.
//!
//! A notation is a grammar in `grammars/`, which the bootstrap compiles to a snapshot, and a module
//! that turns that grammar's trees into terms. The [`Loader`] reads a file and its bases, and
//! [`typed`] gives the result its types. [`Notation::facts`] is the one table of notations.

mod decode;
pub(crate) mod ebnf;
#[cfg(feature = "other-notations")]
pub(crate) mod foreign;
mod inherit;
pub(crate) mod json;
mod levels;
mod loader;
mod nesting;
mod sniff;
pub(crate) mod typed;

use std::path::Path;

pub use loader::Provider;
pub(crate) use loader::{Loaded, Loader};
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
    /// `.g4`: ANTLR 4.
    Antlr,
    /// `.l`, `.ll`, `.lex` and `.lpp`: a scanner of lex or flex. A text whose rules end in quoted names is
    /// read as [`Lrlex`](Self::Lrlex).
    Lex,
    /// `.l`: a scanner of grmtools.
    Lrlex,
}

/// All that differs between notations.
struct Facts {
    extensions: &'static [&'static str],
    /// For messages.
    name: &'static str,
    /// What to say beside a syntax error that no reader explains better.
    #[cfg_attr(not(feature = "other-notations"), expect(dead_code))]
    outline: &'static str,
    snapshot: fn() -> Option<&'static Parser>,
    reader: Reader,
}

enum Reader {
    Own,
    Json,
    #[cfg(feature = "other-notations")]
    Foreign(foreign::ReadFile),
    /// The feature `other-notations` is off.
    #[cfg(not(feature = "other-notations"))]
    Missing,
}

/// The parser in a snapshot, loaded once; none in the build that makes the snapshots.
macro_rules! snapshot {
    ($name:literal) => {
        || {
            #[cfg(feature = "snapshots")]
            let image: &[u8] = include_bytes!(concat!("../../snapshots/", $name, ".parser"));
            #[cfg(not(feature = "snapshots"))]
            let image: &[u8] = &[];
            static PARSER: std::sync::OnceLock<Option<Parser>> = std::sync::OnceLock::new();
            PARSER.get_or_init(|| Parser::from_bytes(image).ok()).as_ref()
        }
    };
}

/// The facts of another tool's notation.
macro_rules! foreign {
    ($snapshot:literal, $reader:path, $extensions:expr, $name:literal, $outline:literal) => {{
        #[cfg(feature = "other-notations")]
        let (snapshot, reader) = (snapshot!($snapshot), Reader::Foreign($reader));
        #[cfg(not(feature = "other-notations"))]
        let (snapshot, reader) = (|| None, Reader::Missing);
        Facts { extensions: $extensions, name: $name, outline: $outline, snapshot, reader }
    }};
}

impl Notation {
    /// Those that an extension names, in the order in which messages list them.
    const NAMED: [Self; 7] =
        [Self::Ebnf, Self::Xebnf, Self::Json, Self::Coco, Self::Yacc, Self::Antlr, Self::Lex];

    fn facts(self) -> Facts {
        let own = |extensions, name, snapshot, reader| Facts {
            extensions,
            name,
            outline: "",
            snapshot,
            reader,
        };
        match self {
            Self::Ebnf => own(&["ebnf", "bnf"], "EBNF", snapshot!("ebnf"), Reader::Own),
            Self::Xebnf => own(&["xebnf"], "XEBNF", snapshot!("xebnf"), Reader::Own),
            Self::Json => own(&["json"], "JSON", || None, Reader::Json),
            Self::Coco => foreign!(
                "coco",
                foreign::coco::read,
                &["atg"],
                "Coco/R's notation",
                "a Coco/R file runs from `COMPILER Name` over `PRODUCTIONS` to `END Name.`"
            ),
            Self::Yacc => foreign!(
                "yacc",
                foreign::yacc::read,
                &["y", "yy", "ypp"],
                "yacc's notation",
                "a yacc file has declarations, `%%`, and rules such as `a : b 'c' | ;`"
            ),
            Self::Antlr => foreign!(
                "antlr",
                foreign::antlr::read,
                &["g4"],
                "ANTLR's notation",
                "an ANTLR 4 file has `grammar Name;` and then rules such as `a : b 'c' | D ;`"
            ),
            Self::Lex => foreign!(
                "lex",
                foreign::lex::flex::read,
                &["l", "ll", "lex", "lpp"],
                "flex's notation",
                "a flex file has definitions, `%%`, and rules such as `[0-9]+ { return NUMBER; }`"
            ),
            Self::Lrlex => foreign!(
                "lrlex",
                foreign::lex::lrlex::read,
                &[],
                "the notation of grmtools' scanners",
                "a scanner of grmtools has `%%`, and then rules such as `[0-9]+ \"INT\"`"
            ),
            Self::Iso => foreign!(
                "iso",
                foreign::spec::iso::read,
                &[],
                "ISO's EBNF, whose rules use `=`",
                "by its first rule, the file is in ISO's or Wirth's EBNF: `a = b, { \"c\" } ;`"
            ),
            Self::W3c => foreign!(
                "w3c",
                foreign::spec::w3c::read,
                &[],
                "W3C's EBNF, whose rules use `::=`",
                "its first rule uses `::=`, so the file is read as W3C's EBNF: `a ::= b [c-d]*`"
            ),
        }
    }

    /// The notation that a file's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::from_extension(path.as_ref().extension()?.to_str()?)
    }

    /// The notation that an extension names, in any letter case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let has_it = |notation: &Self| {
            notation.facts().extensions.iter().any(|own| own.eq_ignore_ascii_case(extension))
        };
        Self::NAMED.into_iter().find(has_it)
    }

    /// Every extension that names a notation.
    pub fn extensions() -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().flat_map(|notation| notation.facts().extensions).copied()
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
        match self {
            Self::Ebnf => sniff::flavour(text),
            Self::Lex if sniff::is_lrlex(text) => Self::Lrlex,
            _ => self,
        }
    }

    /// The parser that reads this notation's files. Its trees keep their comments.
    #[doc(hidden)]
    pub fn parser(self) -> Option<&'static Parser> {
        (self.facts().snapshot)()
    }
}
