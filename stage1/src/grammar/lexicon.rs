//! What a description says about tokens, as plain data: the resolver fills it, the scanner's
//! builder reads it.
//!
//! Names of tokens and modes are resolved. Patterns are as written and not yet checked, so the
//! builder is the one to report `bad-pattern`, `empty-token`, `shadowed-token`, and a library
//! pattern or fragment that is undefined or defined twice.

use xebnf::image::{Layout, ModeAction, TokenId};

use crate::ast::{Pattern, Word};

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// Indexed by `ModeId`, so `main` comes first.
    pub modes: Vec<Mode>,
    /// In the order written. They are visible in every mode, and hide the library's patterns.
    pub fragments: Vec<Fragment>,
    /// `%ignorecase`.
    pub ignore_case: bool,
    /// The trivia token for default white space, if `main` has no `%skip`. It needs no entry.
    pub default_space: Option<TokenId>,
    pub layout: Option<Layout>,
}

#[derive(Clone, Debug, Default)]
pub struct Mode {
    pub name: String,
    /// In the order written, trivia included, at most one a token. The builder ranks them: literals,
    /// then declared patterns, then predefined ones, each in this order.
    pub entries: Vec<Entry>,
}

/// A token in one mode. A token of several modes has an entry in each, with equal patterns.
#[derive(Clone, Debug)]
pub struct Entry {
    pub token: TokenId,
    pub pattern: Pattern,
    pub action: ModeAction,
}

#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: Word,
    pub pattern: Pattern,
}
