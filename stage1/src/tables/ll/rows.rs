//! Works out a state's action for each token.
//!
//! An action follows the positions as far as the runtime can go in one table entry: into a rule, into
//! one more if that is just the token, past the token, and out of the rule if that ends it.

use xebnf::image::{ActionId, Op, RowId, TokenId};

use super::{Builder, Own};
use crate::base::token_set::TokenSet;
use crate::grammar::ExprId;
use crate::tables::{ConstructId, LimitExceeded, Position, PositionId};

/// After this many options in a row, another state takes the rest, so that the rows of a long run
/// do not each hold all that follow.
const MOST_OPTIONS: usize = 48;

/// The way that some tokens go from a state.
#[derive(Clone)]
struct Path {
    position: PositionId,
    /// `None` stands for all that no other path claims.
    tokens: Option<TokenSet>,
    ops: Vec<Op>,
    /// The calls that it has made, each with the place of its operation.
    calls: Vec<(PositionId, usize)>,
}

#[derive(Default)]
struct Row {
    claimed: TokenSet,
    entries: Vec<(TokenId, ActionId)>,
    default: ActionId,
    pending: Vec<Path>,
}

impl Path {
    /// Parts off those of its tokens that are in `first` and not in `gone`, and adds them to that.
    fn branch(&self, first: &TokenSet, gone: &mut TokenSet, position: PositionId) -> Option<Self> {
        let tokens = self
            .tokens
            .as_ref()
            .map_or_else(|| first.difference(gone), |own| first.intersection(own).difference(gone));
        gone.add(&tokens);
        (!tokens.is_empty()).then(|| Self {
            position,
            tokens: Some(tokens),
            ops: self.ops.clone(),
            calls: self.calls.clone(),
        })
    }
}

impl Builder<'_, '_> {
    pub(super) fn row(&mut self, position: PositionId) -> Result<RowId, LimitExceeded> {
        let mut row = Row::default();
        row.pending.push(Path { position, tokens: None, ops: Vec::new(), calls: Vec::new() });
        while let Some(path) = row.pending.pop() {
            self.follow(path, &mut row);
        }
        self.store.row(row.entries, row.default)
    }

    fn follow(&mut self, mut path: Path, row: &mut Row) {
        let (positions, sets) = (self.positions, self.analysed.sets);
        let mut options = 0;
        loop {
            let mut gone = TokenSet::default();
            let claimed = if path.tokens.is_none() { &mut row.claimed } else { &mut gone };
            let onward = match &positions[path.position] {
                Position::Fork { .. } if options == MOST_OPTIONS && path.calls.len() < 2 => {
                    let action = self.leave(path.clone(), None);
                    return row.put(&path, action);
                }
                Position::Fork { arms, exit } => {
                    options += usize::from(!arms.is_empty() && path.calls.len() < 2);
                    for &(elements, position) in arms {
                        row.pending.extend(match elements {
                            [only] => path.branch(sets.first(*only), claimed, position),
                            _ => path.branch(&sets.first_of_sequence(elements), claimed, position),
                        });
                    }
                    let can_be_empty = |elements: &[ExprId]| {
                        elements.iter().all(|&element| sets.nullable(element))
                    };
                    exit.or_else(|| arms.iter().find(|arm| can_be_empty(arm.0)).map(|arm| arm.1))
                }
                &Position::Token { token, .. } => {
                    if let Some(own) = path.branch(&TokenSet::of(token), claimed, path.position) {
                        let action = self.take(own);
                        row.entries.push((token, action));
                    }
                    None
                }
                &Position::Call { nonterminal, .. } => {
                    let vertex = self.analysed.grammar.vertex_of_nonterminal(nonterminal);
                    if path.calls.len() == 2 {
                        let only_first = path.tokens.is_none() && !sets.nullable_at(vertex);
                        let path = if only_first {
                            path.branch(sets.first_at(vertex), claimed, path.position)
                        } else {
                            Some(path)
                        };
                        return path.iter().for_each(|path| row.put(path, self.cut(path)));
                    }
                    let (next, construct) = self.after(path.position);
                    path.calls.push((path.position, path.ops.len()));
                    path.ops.push(Op::Call(self.state(next, construct)));
                    Some(self.nonterminals[&nonterminal])
                }
                &Position::Own(Own::Enter { kind, next }) => {
                    path.ops.push(Op::Enter(kind));
                    Some(next)
                }
                &Position::Own(Own::Hold { next }) => {
                    path.ops.push(Op::Hold);
                    Some(next)
                }
                &Position::Own(Own::Members { group, opens, ref arms, end }) => {
                    let id = self.store.group(self.analysed, &mut self.completions, (group, 0));
                    let closing = Path {
                        position: end,
                        tokens: None,
                        ops: vec![Op::CloseGroup(id)],
                        calls: Vec::new(),
                    };
                    let otherwise =
                        if opens { ActionId::REJECT } else { self.leave(closing, None) };
                    for ((member, &position), written) in
                        (0..).zip(arms).zip(self.analysed.grammar.members(group))
                    {
                        row.pending.extend(
                            path.branch(sets.first(written.body), claimed, position).map(
                                |mut branch| {
                                    branch.ops.extend(opens.then_some(Op::OpenGroup));
                                    branch.ops.push(Op::Member { group: id, member, otherwise });
                                    branch
                                },
                            ),
                        );
                    }
                    path.ops.extend((!opens).then_some(Op::CloseGroup(id)));
                    (!opens || sets.nullable(group)).then_some(end)
                }
                Position::Own(Own::Node { .. } | Own::Return) => {
                    let action = if path.calls.len() == 2 {
                        self.cut(&path)
                    } else {
                        self.leave(path.clone(), None)
                    };
                    return row.put(&path, action);
                }
                Position::Own(Own::Accept) => {
                    return row.entries.push((TokenId::EOF, self.store.action(&[Op::Accept])));
                }
            };
            let Some(position) = onward else { return };
            path.position = position;
            path.tokens = path.tokens.map(|tokens| tokens.difference(&gone));
            if path.tokens.as_ref().is_some_and(TokenSet::is_empty) {
                return;
            }
        }
    }

    /// The position after a token or a call, and the constructs around that token or call.
    fn after(&self, position: PositionId) -> (PositionId, Option<ConstructId>) {
        let (Position::Token { next, .. } | Position::Call { next, .. }) = self.positions[position]
        else {
            return (position, None);
        };
        (self.past_jumps(next), self.positions.within(position).construct)
    }

    /// The action of a path that has come to its token.
    fn take(&mut self, mut path: Path) -> ActionId {
        let whole = path.clone();
        let mut last = path.position;
        path.ops.push(Op::Shift);
        let (node, end) = self.past_node(self.after(last).0);
        if let (Some(&(call, at)), Position::Own(Own::Return)) =
            (path.calls.last(), &self.positions[end])
            && path.ops[at + 1..].iter().all(|op| matches!(op, Op::Enter(_) | Op::Shift))
        {
            match node {
                Some(node) => path.ops.extend([node, Op::Drop(1)]),
                None => _ = path.ops.remove(at),
            }
            path.calls.pop();
            last = call;
        }
        if path.calls.len() == 2 {
            return self.cut(&whole);
        }
        let (position, construct) = self.after(last);
        // The choices that the token completes are over.
        let mut around =
            std::iter::successors(construct, |id| self.positions.constructs[id.index()].outer);
        let construct = around.find(|id| !self.positions.constructs[id.index()].choice);
        self.leave(Path { position, ..path }, construct)
    }

    /// Ends a path's action with the node and the return that come next, if any do.
    fn leave(&mut self, mut path: Path, construct: Option<ConstructId>) -> ActionId {
        let (node, end) = self.past_node(path.position);
        path.ops.extend(node);
        path.ops.push(match self.positions[end] {
            Position::Own(Own::Return) => Op::Return,
            _ => Op::Go(self.state(end, construct)),
        });
        self.store.action(&path.ops)
    }

    fn past_node(&self, position: PositionId) -> (Option<Op>, PositionId) {
        match self.positions[position] {
            Position::Own(Own::Node { kind, next }) => (Some(Op::Node(kind)), next),
            _ => (None, position),
        }
    }

    /// The action that stops before a path's second call.
    fn cut(&mut self, path: &Path) -> ActionId {
        let (call, at) = path.calls[1];
        let go = Op::Go(self.state(call, None));
        self.store.action(&[&path.ops[..at], &[go]].concat())
    }
}

impl Row {
    fn put(&mut self, path: &Path, action: ActionId) {
        match &path.tokens {
            Some(tokens) => self.entries.extend(tokens.iter().map(|token| (token, action))),
            None => self.default = action,
        }
    }
}
