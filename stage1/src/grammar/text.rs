//! A run of tokens that keeps its length, but only its beginning and its end.

use std::sync::Arc;

use xebnf::image::TokenId;

/// The most tokens that an example has.
pub const CUT: usize = 100;

/// The most tokens that are kept of the end.
const ENDING: usize = 30;

/// Cheap to clone. Of two texts the cheaper is the lesser.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Text {
    cost: u32,
    tokens: Option<Arc<[TokenId]>>,
    len: u32,
    /// The last tokens, if `tokens` lacks some.
    ending: Option<Arc<[TokenId]>>,
}

impl Text {
    pub fn of(token: TokenId, cost: u32) -> Self {
        Self { cost, tokens: Some(Arc::from([token])), len: 1, ending: None }
    }

    /// No token, but a reason to prefer a text that is as long as `cost`.
    pub fn costing(cost: u32) -> Self {
        Self { cost, ..Self::default() }
    }

    /// The whole length, in which a token that never comes counts for very many.
    pub fn cost(&self) -> u32 {
        self.cost
    }

    /// The first [`CUT`] tokens.
    pub fn tokens(&self) -> &[TokenId] {
        self.tokens.as_deref().unwrap_or_default()
    }

    /// How many tokens it has. It saturates.
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// The last [`ENDING`] tokens.
    pub fn ending(&self) -> &[TokenId] {
        self.ending.as_deref().unwrap_or_else(|| last(self.tokens()))
    }

    pub fn then(&self, next: &Self) -> Self {
        let (front, back) = (self.tokens(), next.tokens());
        let tokens = if front.is_empty() {
            next.tokens.clone()
        } else if back.is_empty() || front.len() == CUT {
            self.tokens.clone()
        } else {
            Some([front, &back[..back.len().min(CUT - front.len())]].concat().into())
        };
        let len = self.len.saturating_add(next.len);
        let ending =
            (len as usize > CUT).then(|| last(&[self.ending(), next.ending()].concat()).into());
        Self { cost: self.cost.saturating_add(next.cost), tokens, len, ending }
    }
}

fn last(tokens: &[TokenId]) -> &[TokenId] {
    &tokens[tokens.len().saturating_sub(ENDING)..]
}
