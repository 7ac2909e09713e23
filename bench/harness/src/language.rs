//! The languages of the comparison, and what belongs to each.

use std::path::Path;

use anyhow::{Context, Result};
use peers::{Contender, Editor};

/// A language that xebnf and some peers parse.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Language {
    /// RFC 8259.
    Json,
    /// Statements of `grammars/arithmetic.ebnf`, dense in tokens and operators.
    Arithmetic,
    /// Lua 5.4.
    Lua,
    /// Python 3.11.
    Python,
    /// Java 17.
    Java,
    /// ES2022.
    JavaScript,
    /// Go 1.19.
    Go,
}

impl Language {
    /// Every language.
    pub const ALL: [Self; 7] = [
        Self::Json,
        Self::Arithmetic,
        Self::Lua,
        Self::Python,
        Self::Java,
        Self::JavaScript,
        Self::Go,
    ];
    /// Those that are parsed on generated input. The others run only on files.
    pub const GENERATED: [Self; 4] = [Self::Json, Self::Arithmetic, Self::Lua, Self::Python];

    pub(crate) fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|language| extension.eq_ignore_ascii_case(language.extension()))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Arithmetic => "Arithmetic",
            Self::Lua => "Lua",
            Self::Python => "Python",
            Self::Java => "Java",
            Self::JavaScript => "JavaScript",
            Self::Go => "Go",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Arithmetic => "arith",
            Self::Lua => "lua",
            Self::Python => "py",
            Self::Java => "java",
            Self::JavaScript => "js",
            Self::Go => "go",
        }
    }

    /// A valid text of a few tokens.
    pub(crate) fn least_text(self) -> &'static str {
        match self {
            Self::Json => "0",
            Self::Arithmetic => "print 0;",
            Self::Lua | Self::Python | Self::JavaScript => "return 0",
            Self::Java => "class A {}",
            Self::Go => "package a",
        }
    }

    pub(crate) fn peers(self) -> Vec<Contender> {
        match self {
            Self::Json => peers::json::parsers(),
            Self::Arithmetic => peers::arithmetic::parsers(),
            Self::Lua => peers::lua::parsers(),
            Self::Python => peers::python::parsers(),
            Self::Java => vec![peers::tree_sitter::java()],
            Self::JavaScript => vec![peers::tree_sitter::javascript()],
            Self::Go => vec![peers::tree_sitter::go()],
        }
    }

    pub(crate) fn peer_editor(self, text: &str) -> Result<Box<dyn Editor>> {
        let editor = peers::tree_sitter::Edited::new(self.extension(), text);
        Ok(Box::new(editor.with_context(|| format!("tree-sitter edits no {}", self.name()))?))
    }

    pub(crate) fn peer_scanner(self) -> Option<Contender> {
        match self {
            Self::Json => Some(peers::json::scanner()),
            Self::Arithmetic => Some(peers::arithmetic::scanner()),
            Self::Lua => Some(peers::lua::scanner()),
            Self::Python | Self::Java | Self::JavaScript | Self::Go => None,
        }
    }
}
