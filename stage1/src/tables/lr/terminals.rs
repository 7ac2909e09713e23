//! Numbers all that the engine can see next: a token and, if guards ask for it, the gap before it.
//!
//! A *terminal* has the type of a token, so that sets of tokens can hold it. A token with no gap keeps
//! its own number. Every guard that holds for another gap holds for that one too, so messages and their
//! examples can speak of tokens alone.

use xebnf::image::{Gap, TokenId, TokenRole};

use crate::base::token_set::TokenSet;
use crate::grammar::{Grammar, Guard};
use crate::tables::LimitExceeded;

pub(super) struct Terminals {
    tokens: usize,
    /// Those that are told apart.
    pub gaps: &'static [Gap],
    /// Those that rules can see.
    pub all: TokenSet,
}

impl Terminals {
    pub fn of(grammar: &Grammar) -> Result<Self, LimitExceeded> {
        let sees_gaps =
            grammar.guards().any(|(guard, _)| matches!(guard, Guard::Adjacent | Guard::SameLine));
        let (tokens, gaps) =
            (grammar.tokens.len(), if sees_gaps { &Gap::ALL[..] } else { &[Gap::None] });
        let most = usize::from(u16::MAX) / gaps.len();
        if tokens > most {
            return Err(LimitExceeded::Terminals(most));
        }
        let is_seen = |&token: &TokenId| {
            !matches!(grammar[token].info.role, TokenRole::Invalid | TokenRole::Trivia)
        };
        let mut this = Self { tokens, gaps, all: TokenSet::default() };
        this.all = this.of_tokens(&(0..tokens).map(TokenId::new).filter(is_seen).collect());
        Ok(this)
    }

    /// One for each gap.
    pub fn of_token(&self, token: TokenId) -> impl Iterator<Item = TokenId> + use<> {
        let tokens = self.tokens;
        (0..self.gaps.len()).map(move |gap| TokenId::new(gap * tokens + token.index()))
    }

    pub fn of_tokens(&self, tokens: &TokenSet) -> TokenSet {
        match self.gaps {
            [_] => tokens.clone(),
            _ => tokens.iter().flat_map(|token| self.of_token(token)).collect(),
        }
    }

    pub fn token(&self, terminal: TokenId) -> TokenId {
        TokenId::new(terminal.index() % self.tokens)
    }

    pub fn gap(&self, terminal: TokenId) -> Gap {
        self.gaps[terminal.index() / self.tokens]
    }

    /// Those before which a guard does not hold.
    pub fn refused_by(&self, guard: &Guard<TokenId>) -> TokenSet {
        let is_refused = |&terminal: &TokenId| match guard {
            Guard::Adjacent => self.gap(terminal) > Gap::None,
            Guard::SameLine => self.gap(terminal) > Gap::Space,
            Guard::Not(tokens) => tokens.contains(&self.token(terminal)),
            Guard::End => self.token(terminal) != TokenId::EOF,
        };
        self.all.iter().filter(is_refused).collect()
    }
}
