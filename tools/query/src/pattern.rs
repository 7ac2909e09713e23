//! A query as it is run: every name is a number, and every run of siblings an automaton.

use xebnf::Kind;
use xebnf::image::LabelId;

use crate::names::{Class, Names};
use crate::order::{Fragment, Order, Positions};
use crate::predicate::{Directive, Predicate};

/// One of a query's outermost patterns.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub outermost: Siblings,
    /// Those that no [`Step`] can test alone.
    pub predicates: Vec<Predicate>,
    pub directives: Vec<Directive>,
    /// Where it begins in the query, for messages.
    pub line: usize,
}

/// The pattern for a single node, token or piece of trivia.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    pub kinds: Kinds,
    pub is_missing: bool,
    /// The label that it must have in its parent.
    pub label: Option<LabelId>,
    /// The labels that none of its children may have.
    pub negated: Vec<LabelId>,
    /// Sorted.
    pub captures: Vec<u32>,
    /// Tests of its own text.
    pub predicates: Vec<Predicate>,
    pub children: Option<Box<Siblings>>,
    /// Each kind or wildcard as it is written, by its offset in the query. A choice of bare kinds is
    /// one step, and has several.
    pub spellings: Vec<(usize, Kinds)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Kinds {
    /// `_`.
    #[default]
    Any,
    /// `(_)`.
    Named,
    /// `(MISSING)`.
    Tokens,
    /// Sorted.
    Listed(Vec<Kind>),
}

/// The patterns for a run of siblings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Siblings {
    /// By position.
    pub steps: Vec<Step>,
    pub order: Order,
    /// The kinds of trivia that the steps name. These count as siblings, and other trivia does not.
    pub trivia: Vec<Kind>,
    /// Each label that is asked for, with the positions that ask for it.
    pub labels: Vec<(LabelId, Positions)>,
    pub unlabelled: Positions,
    /// Whether any step has a capture, however deep.
    pub has_captures: bool,
    /// It is one step that may stand anywhere, and whose every match captures something. Matches on
    /// different siblings then have nothing to do with each other.
    pub is_lone: bool,
    /// Whether the trivia before the parent's first token counts too.
    pub sees_leading_trivia: bool,
}

impl Pattern {
    /// Its one capture, if it is a single step that looks at no more than an item's kind and text.
    pub fn leaf_capture(&self) -> Option<u32> {
        let [step @ Step { children: None, is_missing: false, .. }] = &self.outermost.steps[..]
        else {
            return None;
        };
        let &[capture] = &step.captures[..] else { return None };
        (step.negated.is_empty() && self.predicates.is_empty()).then_some(capture)
    }
}

impl Kinds {
    #[inline]
    pub fn contains(&self, kind: Kind, names: &Names) -> bool {
        match self {
            Self::Listed(kinds) => kinds.contains(&kind),
            Self::Any => !matches!(names.class(kind), Class::Error | Class::Absent),
            Self::Named => matches!(names.class(kind), Class::Node | Class::Named | Class::Trivia),
            Self::Tokens => matches!(names.class(kind), Class::Named | Class::Anonymous),
        }
    }

    pub fn listed(&self) -> &[Kind] {
        if let Self::Listed(kinds) = self { kinds } else { &[] }
    }
}

impl Step {
    pub fn has_captures(&self) -> bool {
        !self.captures.is_empty() || self.children.as_ref().is_some_and(|it| it.has_captures)
    }
}

impl Siblings {
    /// The run without steps, which matches any siblings.
    pub fn anything() -> Self {
        let mut run = Self::default();
        run.order.finish(Fragment::EMPTY, false, false);
        run
    }

    /// Works out what follows from the steps and their order.
    pub fn finish(&mut self, names: &Names) {
        for (position, step) in self.steps.iter().enumerate() {
            let known = self.labels.iter_mut().find(|known| Some(known.0) == step.label);
            match (step.label, known) {
                (None, _) => self.unlabelled |= 1 << position,
                (Some(_), Some(known)) => known.1 |= 1 << position,
                (Some(label), None) => self.labels.push((label, 1 << position)),
            }
        }
        let named = self.steps.iter().flat_map(|step| step.kinds.listed()).copied();
        self.trivia = named.filter(|&kind| names.class(kind) == Class::Trivia).collect();
        self.has_captures = self.steps.iter().any(Step::has_captures);
        let always_captures = |step: &Step| {
            !step.captures.is_empty() || step.children.as_ref().is_some_and(|it| it.is_lone)
        };
        self.is_lone =
            matches!(&self.steps[..], [step] if always_captures(step)) && self.order.is_single();
    }

    /// The positions whose kinds include `kind`, if that counts as a sibling.
    #[inline]
    pub fn accepting(&self, kind: Kind, names: &Names) -> Positions {
        if names.class(kind) == Class::Trivia && !self.trivia.contains(&kind) {
            return 0;
        }
        let steps = self.steps.iter().enumerate();
        steps.fold(0, |all, (at, step)| all | u64::from(step.kinds.contains(kind, names)) << at)
    }

    /// Whether it can match with no other siblings than trivia.
    pub fn can_be_only_trivia(&self, names: &Names) -> bool {
        let positions = self.trivia.iter().fold(0, |all, &kind| all | self.accepting(kind, names));
        self.order.can_end_with_only(positions & self.unlabelled)
    }

    /// Whether it is about one node, and needs to know neither its siblings nor its parent.
    pub fn is_rooted(&self) -> bool {
        self.order.is_single() && self.labels.is_empty()
    }
}
