//! What a description says about tokens, as plain data: the resolver fills it, the scanner's
//! builder reads it.
//!
//! Names of tokens and modes are resolved. Patterns are as written and not yet checked, so the
//! builder is the one to report `bad-pattern`, `empty-token`, `shadowed-token`, and a library
//! pattern or fragment that is undefined or defined twice.

use xebnf::image::{ChainId, Layout, ModeAction, ModeId, TokenId};

use crate::ast::{Pattern, Word};
use crate::base::collections::Set;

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
    /// A token that matches a blank gives way to that.
    pub soft_blanks: bool,
    pub layout: Option<Layout>,
    /// Indexed by `ChainId`.
    pub chains: Set<Vec<ModeAction>>,
    /// The modes that change where none of their patterns matches, and how.
    pub fallbacks: Vec<(ModeId, ChainId)>,
}

impl Lexicon {
    /// The modes that an action enters.
    pub fn entered(&self, action: ModeAction) -> Vec<ModeId> {
        match action {
            ModeAction::Stay | ModeAction::Pop => Vec::new(),
            ModeAction::Push(mode) | ModeAction::Switch(mode) => vec![mode],
            ModeAction::Chain(chain) | ModeAction::More(chain) => {
                self.chains[chain.index()].iter().flat_map(|&one| self.entered(one)).collect()
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mode {
    pub name: String,
    /// In the order written, trivia included. The builder ranks them: literals,
    /// then declared patterns, then predefined ones, each in this order.
    pub entries: Vec<Entry>,
}

/// One pattern of a token in one mode.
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
