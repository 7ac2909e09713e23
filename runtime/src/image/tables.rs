//! The engine's part of an image.
//!
//! LL and LR share one machine: a state, a stack with a frame for each open construct, and a table
//! that gives an action for the state and the next token. A frame holds a state and the place in
//! the text and the tree where its construct began. The engines differ in what their actions do:
//! LL pushes the state to return to, LR the state to look up a goto in.

use super::{
    ActionId, ChoiceId, CompletionId, GroupId, NodeKindId, NonterminalId, ResumeId, RowId, RuleId,
    SetId, StateId, TokenId,
};
use crate::base::platform::prelude::*;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tables {
    pub states: Vec<State>,
    pub rows: Vec<Row>,
    /// Begins with [`ActionId::REJECT`]. Every other action ends in its only final operation, and
    /// shifts at most one token.
    pub actions: Vec<Vec<Op>>,
    pub groups: Vec<Group>,
    pub resumes: Vec<Resume>,
    pub completions: Vec<Completion>,
}

impl Tables {
    pub fn first_token(&self, mut completion: CompletionId) -> TokenId {
        loop {
            match self.completions[completion.index()] {
                Completion::Token(token) => return token,
                Completion::Both(first, _) => completion = first,
            }
        }
    }

    /// That of every completion, in one pass.
    #[cfg(feature = "workbench")]
    pub fn first_tokens(&self) -> Vec<TokenId> {
        let mut firsts = Vec::with_capacity(self.completions.len());
        for completion in &self.completions {
            firsts.push(match *completion {
                Completion::Token(token) => token,
                Completion::Both(first, _) => firsts[first.index()],
            });
        }
        firsts
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct State {
    pub row: RowId,
    /// What [`Op::Reduce`] does when its frame holds this state. Sorted; these shift no token.
    pub gotos: Vec<(NonterminalId, ActionId)>,
    /// The ways to end a construct that is open here.
    pub exits: Vec<Exit>,
    /// LL: the innermost construct around this place in its rule.
    pub resume: Option<ResumeId>,
    /// The rules that could begin here, outermost only, for messages.
    pub expected_rules: Vec<RuleId>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Row {
    /// Sorted.
    pub entries: Vec<(TokenId, ActionId)>,
    /// For every other token. It shifts none.
    pub default: ActionId,
}

impl Row {
    pub fn action(&self, token: TokenId) -> ActionId {
        let found = self.entries.binary_search_by_key(&token, |entry| entry.0);
        found.map_or(self.default, |index| self.entries[index].1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Pushes a frame with this state.
    Call(StateId),
    /// Pushes a frame with the present state.
    Begin,
    /// Pops this many frames.
    Drop(u32),
    /// Pushes a link to the frame with this many frames above it. Where [`Op::Node`] or
    /// [`Op::Reduce`] finds a link on top, it first pops down to that frame.
    Link(u32),
    /// Removes `count` frames from under the top one, and gives that one a new state.
    Collapse { count: u32, state: StateId },
    /// LL: announces a node. The top frame's children so far are its first.
    Enter(NodeKindId),
    /// Consumes the token.
    Shift,
    /// Makes a node of all that came since the top frame was pushed.
    Node(NodeKindId),
    /// Pushes an empty mask.
    OpenGroup,
    /// Marks a member in the mask on top or, if it is not open, does `otherwise` instead of the rest.
    Member { group: GroupId, member: u8, otherwise: ActionId },
    /// Pops the mask, and rejects the token unless the group is complete.
    CloseGroup(GroupId),
    /// Final: changes the state.
    Go(StateId),
    /// Final: pops a frame and goes on in its state.
    Return,
    /// Final: does the goto of the top frame's state.
    Reduce(NonterminalId),
    /// Final: the text is a sentence.
    Accept,
    /// LL: announces that the top frame may have children before an [`Op::Enter`] comes.
    Hold,
    /// Final: does one of three actions, by the [`Gap`](super::Gap) before the token.
    ByGap(ChoiceId),
    /// Final: does the action with which the winning reading goes on.
    Split(ChoiceId),
}

impl Op {
    pub fn is_final(self) -> bool {
        matches!(
            self,
            Self::Go(_)
                | Self::Return
                | Self::Reduce(_)
                | Self::Accept
                | Self::ByGap(_)
                | Self::Split(_)
        )
    }
}

/// An `&` or `|`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// The members without which it is not complete, a bit each.
    pub required: u64,
    /// The members that stay open.
    pub recurring: u64,
    /// A shortest text for each member.
    pub members: Vec<Option<CompletionId>>,
}

/// A way to end one open construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exit {
    /// The fewest tokens that it still needs.
    pub completion: Option<CompletionId>,
    /// If set, the mask on top is this group's, and its missing members come after the completion.
    pub group: Option<GroupId>,
    /// Ends it without those tokens.
    pub action: ActionId,
}

/// A shortest sequence of tokens that ends something. Its parts come earlier in the table, so long ones share their pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Completion {
    Token(TokenId),
    Both(CompletionId, CompletionId),
}

/// A construct that LL's `resync` can ask whether it goes on with a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Resume {
    pub tokens: SetId,
    pub state: StateId,
    /// A choice is over once its alternative is, so it is asked only if something inside is open.
    pub choice: bool,
    /// The construct around it, earlier in the table.
    pub outer: Option<ResumeId>,
}
