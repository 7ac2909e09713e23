//! Gives the children of a node their labels, by matching their kinds against its rule's pattern.
//!
//! LR knows a child's label only at the rule's end, and most parses never ask for one, so neither
//! engine records labels. The image has a pattern for each kind of node instead: the rule's body as
//! a nondeterministic automaton over the kinds of children.
//!
//! ```text
//! set : ( target=ID "=" )+ value=ID ;       0 ── ID: target ─▶ 1 ── "=" ─▶ 2 ── ID: value ─▶ end
//!                                           ▲───────────────────────────────┘
//! ```
//!
//! In `a = b = c`, only step 0 can match `a`, so that is a `target`. Steps 0 and 2 can both match `b`,
//! and the `=` after it rules step 2 out. An [`Automaton`] has such answers in a table. Where they
//! depend on more than the next child, or the children do not fit, the [`Matcher`] searches.

mod automaton;
mod matcher;

use crate::base::platform::{FxHashMap, OnceLock, prelude::*};
use crate::image::{Image, LabelId, NodeKindId};
pub(crate) use automaton::{Automaton, LabelState};
use matcher::Matcher;

/// How generated code finds the children of one field. The compiler picks the quickest that is sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// No other child of the node has one of the field's kinds.
    Kind,
    /// The same, and none of them is a token's.
    NodeKind,
    /// The same holds after this many children, of which none is the field's unless it is hidden.
    /// They have this label, or none.
    After(u8, Option<u16>),
    /// They have this label, or none.
    Label(Option<u16>),
    /// As `Label`, but there is only one, and a child of its kinds at this position is the one.
    At(u8, Option<u16>),
    /// The same, where it is a token and so are all before it.
    Token(u8, Option<u16>),
    /// As `At`, for the last position.
    Last(Option<u16>),
}

impl Route {
    /// The label to look for, unless any will do.
    #[inline(always)]
    pub(crate) fn label(self) -> Option<Option<LabelId>> {
        match self {
            Self::Kind | Self::NodeKind => None,
            Self::After(_, label)
            | Self::Label(label)
            | Self::At(_, label)
            | Self::Token(_, label)
            | Self::Last(label) => Some(label.map(LabelId)),
        }
    }
}

/// What a parser derives from its patterns, each part when it is first needed.
#[derive(Default)]
pub(crate) struct Patterns {
    automata: OnceLock<Box<[OnceLock<Automaton>]>>,
    ids: OnceLock<FxHashMap<String, LabelId>>,
}

impl Patterns {
    /// The automaton for a kind of node, unless its pattern has no label.
    #[inline]
    pub fn automaton<'a>(&'a self, image: &Image, kind: NodeKindId) -> Option<&'a Automaton> {
        let steps = &image.nodes[kind.index()].labelling;
        let all =
            self.automata.get_or_init(|| image.nodes.iter().map(|_| OnceLock::new()).collect());
        let kinds = image.tokens.len() + image.nodes.len();
        (!steps.is_empty())
            .then(|| all[kind.index()].get_or_init(|| Automaton::new(&image.sets, kinds, steps)))
    }

    #[inline]
    pub fn id(&self, image: &Image, label: &str) -> Option<LabelId> {
        let all = || image.labels.iter().cloned().zip((0..).map(LabelId::new)).collect();
        self.ids.get_or_init(all).get(label).copied()
    }
}

/// Labels all the children of a node at once, and keeps its memory for the next node.
#[derive(Default)]
pub(crate) struct Labeller {
    matcher: Matcher,
    labels: Vec<Option<LabelId>>,
}

impl Labeller {
    /// A label for each of `children`, which are kinds; or nothing, if the pattern has no label.
    pub fn label(
        &mut self,
        (image, patterns): (&Image, &Patterns),
        kind: NodeKindId,
        children: &[u32],
    ) -> &[Option<LabelId>] {
        self.labels.clear();
        let Some(automaton) = patterns.automaton(image, kind) else { return &[] };
        let mut state = LabelState::START;
        for (index, &child) in children.iter().enumerate() {
            match automaton.step(&mut state, child, || children.get(index + 1).copied()) {
                Some(label) => self.labels.push(label),
                None => {
                    let steps = &image.nodes[kind.index()].labelling;
                    return self.matcher.label(&image.sets, steps, children);
                }
            }
        }
        &self.labels
    }
}
