//! An engine's productions and states as plain data, in the author's terms, for the workbench.

mod phrase;

use crate::base::token_set::TokenSet;
use crate::grammar::Grammar;
pub use phrase::Phraser;

/// One alternative as an engine has it. They are numbered from 1.
pub struct Production {
    /// What it is an alternative of.
    pub rule: String,
    /// Its body, in the notation.
    pub body: String,
    /// The node that it makes.
    pub kind: Option<String>,
}

/// An LR state, or a place where LL decides by the next token.
#[derive(Default)]
pub struct State {
    /// A number, or under LL a rule's name or a construct.
    pub name: String,
    /// The kernel first.
    pub items: Vec<Item>,
    /// For one symbol, the action that wins comes first.
    pub actions: Vec<Action>,
    /// The tokens with which recovery's shortest way to the end may go on.
    pub guides: Vec<String>,
}

/// A production, with `•` before whatever can come next.
pub struct Item {
    /// The production and its dots.
    pub text: String,
    /// The tokens that can follow the production, unless it is yet to begin and can't be empty.
    pub lookaheads: Option<Vec<String>>,
    /// Whether it has begun.
    pub kernel: bool,
}

/// What a state does with a token or a rule.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Action {
    /// The token or the rule.
    pub on: String,
    /// Such as `shift`, `reduce` or `shift-reduce`.
    pub does: String,
    /// The state that it leads to.
    pub state: Option<usize>,
    /// The production that it reduces or predicts.
    pub production: Option<usize>,
    /// If another action wins over it: `precedence` or `conflict`.
    pub lost_to: Option<&'static str>,
}

/// The kinds of `tokens`.
pub fn names(grammar: &Grammar, tokens: &TokenSet) -> Vec<String> {
    tokens.iter().map(|token| grammar[token].info.name.clone()).collect()
}
