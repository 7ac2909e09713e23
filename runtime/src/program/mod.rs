//! An image made ready to run: validated, and expanded to the dense tables of the hot loops.

mod brackets;
pub(crate) mod cells;
pub(crate) mod decisions;
pub(crate) mod dfa;
mod parser;
mod spacing;
mod spelling;
mod unit_reductions;

pub(crate) use brackets::Bracket;
pub(crate) use cells::Address;
use cells::Cells;
use dfa::Dfa;
pub use parser::Parser;
pub(crate) use spacing::Spacing;
pub(crate) use spelling::{Spelling, is_stutter};

use crate::base::platform::{FxHashMap, FxHashSet, OnceLock, prelude::*};
use crate::image::{
    ActionId, Completion, CompletionId, Image, ModeAction, ModeId, NodeKindId, NodeRole, State,
    TokenId, TokenRole,
};
use crate::labelling::Patterns;

/// A validated image, and the tables that loading expands it to.
pub(crate) struct Program {
    pub image: Image,
    pub dfa: Dfa,
    pub cells: Cells,
    pub patterns: Patterns,
    pub brackets: Vec<Bracket>,
    /// Only with a guard that looks at gaps, or an `%insert`.
    pub spacing: Option<Spacing>,
    pub decisions: decisions::Pool,
    pub has_extern: bool,
    /// The kinds of nodes from this one on are hidden.
    pub first_hidden: NodeKindId,
    /// For each row, each token's action; or nothing, if that would be large.
    actions: Vec<ActionId>,
    spellings: OnceLock<Vec<Spelling>>,
    completion_lengths: OnceLock<Vec<u64>>,
    mode_actions: OnceLock<FxHashMap<(ModeId, TokenId), ModeAction>>,
}

impl Program {
    fn new(image: Image) -> Self {
        Self {
            dfa: Dfa::new(&image),
            cells: Cells::new(&image),
            patterns: Patterns::default(),
            brackets: Bracket::table(&image),
            spacing: Spacing::of(&image),
            decisions: decisions::Pool::default(),
            first_hidden: NodeKindId::new(
                image.nodes.partition_point(|node| node.role != NodeRole::Hidden),
            ),
            has_extern: image.tokens.iter().any(|token| token.role == TokenRole::Extern),
            actions: dense_actions(&image),
            spellings: OnceLock::new(),
            completion_lengths: OnceLock::new(),
            mode_actions: OnceLock::new(),
            image,
        }
    }

    /// Whether a node of the kind `parent` is left out of a tree, when its only child is a node of the
    /// kind `child`. That holds for the root that stands in for a hidden start rule.
    pub fn gives_way(&self, parent: NodeKindId, child: NodeKindId) -> bool {
        let role = |kind: NodeKindId| self.image.nodes[kind.index()].role;
        role(parent) == NodeRole::Root
            && role(child) == NodeRole::Visible
            && child != NodeKindId::ERROR
    }

    pub fn state(&self, address: Address) -> &State {
        &self.image.tables.states[self.cells.state(address).index()]
    }

    #[inline]
    pub fn action(&self, address: Address, token: TokenId) -> ActionId {
        self.actions_at(address)(token)
    }

    /// The action of a state for each token.
    #[inline(always)]
    pub fn actions_at(&self, address: Address) -> impl Fn(TokenId) -> ActionId {
        let row = self.state(address).row.index();
        let dense = self.actions.get(row * self.image.tokens.len()..).unwrap_or_default();
        move |token| match dense.get(token.index()) {
            Some(&action) => action,
            None => self.image.tables.rows[row].action(token),
        }
    }

    /// By token.
    pub fn spellings(&self) -> &[Spelling] {
        let all = || self.image.token_ids().map(|id| Spelling::of(&self.image, id)).collect();
        self.spellings.get_or_init(all)
    }

    /// How many tokens a completion has. One that never comes counts for more than any other completion.
    pub fn completion_length(&self, completion: CompletionId) -> u64 {
        let lengths = self.completion_lengths.get_or_init(|| {
            let mut lengths: Vec<u64> = Vec::new();
            for completion in &self.image.tables.completions {
                lengths.push(match *completion {
                    Completion::Token(token)
                        if self.image.token(token).role == TokenRole::Never =>
                    {
                        1 << 32
                    }
                    Completion::Token(_) => 1,
                    Completion::Both(first, second) => {
                        lengths[first.index()].saturating_add(lengths[second.index()])
                    }
                });
            }
            lengths
        });
        lengths[completion.index()]
    }

    /// What `token` would do if it were scanned in `mode`.
    pub fn mode_action(&self, mode: ModeId, token: TokenId) -> ModeAction {
        let scanner = &self.image.scanner;
        let actions = self.mode_actions.get_or_init(|| {
            let mut actions = FxHashMap::default();
            for (id, mode) in
                (0..).map(ModeId::new).zip(&scanner.modes).filter(|_| scanner.modes.len() > 1)
            {
                let mut seen = FxHashSet::default();
                let mut pending = vec![mode.line_start];
                while let Some(state) = pending.pop() {
                    let state = &scanner.states[state.index()];
                    pending.extend(
                        state
                            .edges
                            .iter()
                            .map(|edge| edge.target)
                            .filter(|&target| seen.insert(target)),
                    );
                    let patterns =
                        state.accepts.iter().map(|pattern| &scanner.patterns[pattern.index()]);
                    actions.extend(patterns.map(|pattern| ((id, pattern.token), pattern.action)));
                }
            }
            actions
        });
        actions.get(&(mode, token)).copied().unwrap_or(ModeAction::Stay)
    }
}

/// Recovery runs on the interpreter, which would spend a tenth of its time searching rows.
fn dense_actions(image: &Image) -> Vec<ActionId> {
    const MOST: usize = 1 << 18;
    let (rows, width) = (&image.tables.rows, image.tokens.len());
    let mut actions = Vec::new();
    if rows.len() <= MOST / width {
        actions.reserve_exact(rows.len() * width);
        for row in rows {
            let start = actions.len();
            actions.resize(start + width, row.default);
            for &(token, action) in &row.entries {
                actions[start + token.index()] = action;
            }
        }
    }
    actions
}
