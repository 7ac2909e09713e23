//! What a compiled grammar holds.
//!
//! This module is the border between the compiler and the runtime, which are released together.
//! Its types are no promise to anybody else; the bytes that they encode to are.

#![allow(missing_docs)]

mod codec;
pub mod general;
mod ids;
mod kind;
mod load_error;
pub mod recursive;
mod scanner;
mod spacing;
mod tables;
mod validate;

use crate::base::platform::prelude::*;
pub use codec::{FORMAT_VERSION, MAX_BYTES, decode, encode, seal, version};
pub use ids::*;
pub use kind::Kind;
pub use load_error::LoadError;
pub use scanner::*;
pub use spacing::*;
pub use tables::*;
pub(crate) use validate::validate;

/// A whole compiled grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub engine: Engine,
    /// Begins with [`TokenId::EOF`], [`TokenId::INVALID`] and [`TokenId::BOM`].
    pub tokens: Vec<TokenInfo>,
    /// Begins with [`NodeKindId::ERROR`].
    pub nodes: Vec<NodeInfo>,
    pub rules: Vec<RuleInfo>,
    pub labels: Vec<String>,
    /// Sorted sets of kinds. A token's kind is its id; the kinds of nodes follow the last token.
    pub sets: Vec<Vec<u32>>,
    /// The first is the default.
    pub starts: Vec<Start>,
    pub scanner: Scanner,
    pub tables: Tables,
    /// The actions among which [`Op::ByGap`] and [`Op::Split`] choose. Each is earlier in the table
    /// than any that names its list. Version 1 lacks this field and those below.
    pub choices: Vec<Vec<ActionId>>,
    pub insertions: Vec<Insertion>,
    /// Only `glr` has it.
    pub general: Option<general::General>,
    /// The actions of [`ModeAction::Chain`] and [`ModeAction::More`]. None is one of those.
    pub chains: Vec<Vec<ModeAction>>,
    /// The modes that change where none of their patterns matches, and how.
    pub fallbacks: Vec<(ModeId, ChainId)>,
    /// Its rules spell words letter by letter. A soft token may then give way inside a word, and of two
    /// readings, the one in which fewer have given way is the first.
    pub is_spelt: bool,
}

impl Image {
    /// The oldest format version that can hold it.
    pub fn version(&self) -> u16 {
        let is_plain = self.choices.is_empty()
            && self.insertions.is_empty()
            && self.general.is_none()
            && self.chains.is_empty()
            && self.fallbacks.is_empty()
            && !self.is_spelt
            && !self.scanner.patterns.iter().any(Pattern::is_recursive);
        if is_plain { 1 } else { 2 }
    }

    /// What an action does, one push, pop or switch at a time.
    pub fn changes<'a>(&'a self, action: &'a ModeAction) -> &'a [ModeAction] {
        match action {
            ModeAction::Chain(chain) | ModeAction::More(chain) => &self.chains[chain.index()],
            _ => core::slice::from_ref(action),
        }
    }

    /// What a mode does where none of its patterns matches, as the action of an empty match.
    pub(crate) fn fallback(&self, mode: ModeId) -> Option<ModeAction> {
        self.fallbacks
            .iter()
            .find(|fallback| fallback.0 == mode)
            .map(|fallback| ModeAction::More(fallback.1))
    }

    pub(crate) fn token(&self, token: TokenId) -> &TokenInfo {
        &self.tokens[token.index()]
    }

    pub(crate) fn token_ids(&self) -> impl Iterator<Item = TokenId> + use<> {
        (0..self.tokens.len()).map(TokenId::new)
    }

    /// The tokens that a parser can be given, the end of the text too.
    pub(crate) fn tokens_that_come(&self) -> impl Iterator<Item = TokenId> {
        let comes =
            |role| !matches!(role, TokenRole::Invalid | TokenRole::Trivia | TokenRole::Never);
        self.token_ids().filter(move |&token| comes(self.token(token).role))
    }

    pub(crate) fn set_contains(&self, set: SetId, kind: u32) -> bool {
        self.sets[set.index()].binary_search(&kind).is_ok()
    }
}

/// The parsing method that a grammar's tables were made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// LL(1), with direct left recursion.
    Ll,
    /// LALR(1).
    Lalr,
    /// LR(1), with LALR's states wherever those suffice.
    Lr,
    /// LR(1) that follows every reading of a conflict, and so runs any context-free grammar.
    Glr,
}

impl Engine {
    /// The name that `%engine` and `--engine` use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ll => "ll",
            Self::Lalr => "lalr",
            Self::Lr => "lr",
            Self::Glr => "glr",
        }
    }

    /// The engine with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Ll, Self::Lalr, Self::Lr, Self::Glr].into_iter().find(|engine| engine.name() == name)
    }
}

impl core::fmt::Display for Engine {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TokenInfo {
    /// The declared name or, without one, the literal in JSON quotes.
    pub name: String,
    /// The text of a token whose pattern is a literal.
    pub literal: Option<String>,
    /// What `%name` says to call it.
    pub display: Option<String>,
    pub role: TokenRole,
    pub soft: bool,
}

/// Where a token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    /// [`TokenId::EOF`].
    End,
    /// [`TokenId::INVALID`].
    Invalid,
    /// The scanner finds it.
    Scanned,
    /// The scanner finds it, and the engine never sees it.
    Trivia,
    /// The user's recogniser finds it.
    Extern,
    /// It has no text: the off-side rule or an `%insert` makes it.
    Layout,
    /// It never comes.
    Never,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NodeInfo {
    pub name: String,
    /// The first rule that makes it; none for [`NodeKindId::ERROR`].
    pub rule: Option<RuleId>,
    pub role: NodeRole,
    /// A pattern over the node's children that gives each its label, or nothing if none has one.
    /// It begins at step 0.
    pub labelling: Vec<LabelStep>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeRole {
    Visible,
    /// Not shown: its children go to its parent. It marks where a hidden rule or an any-order
    /// group began and ended, so that labels can be worked out from the children alone.
    Hidden,
    /// Stands in for a hidden start rule, and is shown unless its only child is a node.
    Root,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LabelStep {
    /// One child, of one of these kinds.
    Child {
        kinds: SetId,
        label: Option<LabelId>,
        next: u32,
    },
    /// Any of these steps; an earlier one is preferred.
    Fork(Vec<u32>),
    End,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleInfo {
    pub name: String,
    /// What `%name` says to call it.
    pub display: Option<String>,
    /// The tokens that can start it.
    pub first: SetId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub rule: RuleId,
    pub state: StateId,
    pub mode: ModeId,
    /// The root's kind when an error leaves the rule without a node.
    pub root: NodeKindId,
}

/// `text` in double quotes, escaping only what JSON must.
pub fn quoted(text: &str) -> String {
    let mut out = String::with_capacity(text.len() + 2);
    push_quoted(&mut out, text);
    out
}

pub(crate) fn push_quoted(out: &mut String, text: &str) {
    out.push('"');
    for c in text.chars() {
        match c {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            '\u{8}' => out.push_str("\\b"),
            '\u{c}' => out.push_str("\\f"),
            '\0'..='\u{1f}' => out.push_str(&format!("\\u{:04x}", c as u32)),
            _ => out.push(c),
        }
    }
    out.push('"');
}
