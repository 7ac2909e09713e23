//! For each kind of node, an automaton over the children that it can have in a text without errors.
//!
//! An automaton may allow too much, but never too little. A hidden rule can call itself, which no
//! finite automaton follows. So its first few uses get a copy each, and later ones share the last
//! copy, which then returns to all of them.

#[cfg(feature = "grammar")]
pub(crate) mod grammar;
pub(crate) mod image;

use rustc_hash::FxHashMap;
use xebnf::Kind;
use xebnf::image::LabelId;

const MOST_COPIES: usize = 4;

pub(crate) type State = usize;
pub(crate) const START: State = 0;
pub(crate) const FINISH: State = 1;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Child {
    None,
    One(Kind, Option<LabelId>),
    /// Any kind, with any label.
    Unknown,
    /// Trivia or an `ERROR` node, which can stand anywhere.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: State,
    pub child: Child,
    pub to: State,
}

#[derive(Debug)]
pub(crate) struct Children {
    pub edges: Vec<Edge>,
    /// By state, the edges that leave it and those that enter it.
    pub leaving: Vec<Vec<usize>>,
    pub entering: Vec<Vec<usize>>,
    /// For each hidden rule and the label that it hands on, its copies.
    copies: FxHashMap<(usize, Option<LabelId>), Vec<Gap>>,
}

/// A piece of an automaton that is still to be built.
#[derive(Clone, Copy, Debug)]
struct Gap {
    from: State,
    to: State,
    /// For the children that get no other.
    label: Option<LabelId>,
}

impl Gap {
    const WHOLE: Self = Self { from: START, to: FINISH, label: None };
}

impl Children {
    /// With the states [`START`] and [`FINISH`], and no edge.
    fn new() -> Self {
        let no_edges = vec![Vec::new(); 2];
        let copies = FxHashMap::default();
        Self { edges: Vec::new(), leaving: no_edges.clone(), entering: no_edges, copies }
    }

    /// Those of a token.
    pub fn none() -> Self {
        let mut children = Self::new();
        children.join(START, Child::None, FINISH);
        children
    }

    /// Those of an `ERROR` node, or of one about which nothing is known.
    pub fn any() -> Self {
        let mut children = Self::none();
        children.join(START, Child::Unknown, START);
        children
    }

    fn state(&mut self) -> State {
        self.leaving.push(Vec::new());
        self.entering.push(Vec::new());
        self.leaving.len() - 1
    }

    fn join(&mut self, from: State, child: Child, to: State) {
        self.leaving[from].push(self.edges.len());
        self.entering[to].push(self.edges.len());
        self.edges.push(Edge { from, child, to });
    }

    /// Fills `gap` with a use of a hidden rule. If that takes a new copy, the caller must build it.
    fn call(&mut self, rule: usize, gap: Gap) -> Option<Gap> {
        let key = (rule, gap.label);
        let shared = self.copies.get(&key).and_then(|copies| copies.get(MOST_COPIES - 1)).copied();
        let copy = shared.unwrap_or_else(|| Gap { from: self.state(), to: self.state(), ..gap });
        self.join(gap.from, Child::None, copy.from);
        self.join(copy.to, Child::None, gap.to);
        shared.is_none().then(|| {
            self.copies.entry(key).or_default().push(copy);
            copy
        })
    }

    fn with_strays(mut self) -> Self {
        (0..self.leaving.len()).for_each(|state| self.join(state, Child::Stray, state));
        self
    }
}
