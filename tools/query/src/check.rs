//! Finds the patterns that no tree of the grammar can match, and the parts that can match in none.
//!
//! Patterns are checked from the inside out. The automaton of a step's children is run beside that
//! of each kind that the step names, forwards and backwards. A position is *live* for a kind of child
//! if some run takes such a child there and reaches the end of both.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use xebnf::Kind;
use xebnf::image::{LabelId, NodeKindId};
use xebnf_util::prose::listed;

use crate::children::{Child, Children, Edge, FINISH, START, State};
use crate::names::{Class, Names, index};
use crate::order::{Awaited, END, Positions, each};
use crate::pattern::{Kinds, Siblings, Step};

/// How many alternatives a message lists.
const MOST_LISTED: usize = 12;

/// A message, and the offset of the token in the query that it is about.
pub(crate) type Fault = (usize, String);

pub(crate) struct Checker<'c> {
    names: &'c Names,
    make: &'c dyn Fn(NodeKindId) -> Children,
    /// By kind, each made when it is first needed.
    automata: Vec<OnceCell<Children>>,
}

/// What a check of one pattern has found.
#[derive(Default)]
struct Findings {
    /// A step that can't match is taken to match the kinds that it names, so that the steps around it
    /// are not blamed too.
    is_forgiving: bool,
    faults: Vec<Fault>,
}

/// A run of siblings, with the kinds that each position can match as far as its own children go.
struct Run<'r> {
    siblings: &'r Siblings,
    kinds: Vec<BTreeSet<Kind>>,
    negated: &'r [LabelId],
    /// The positions that accept trivia or an `ERROR` node.
    strays: Positions,
}

/// What running the automata side by side has shown.
struct Outcome {
    /// The parents in which the run can match.
    parents: BTreeSet<Kind>,
    /// The positions that have matched on some way, if only on one that led nowhere.
    reached: Positions,
    /// By position.
    live: Vec<BTreeSet<Kind>>,
}

impl<'c> Checker<'c> {
    pub fn new(names: &'c Names, make: &'c dyn Fn(NodeKindId) -> Children) -> Self {
        Self { names, make, automata: names.all().map(|_| OnceCell::new()).collect() }
    }

    /// Whether a pattern can match at all, and which of its parts can't.
    pub fn check(&self, pattern: &Siblings) -> (bool, Vec<Fault>) {
        let mut findings = Findings { is_forgiving: true, faults: Vec::new() };
        self.outermost(pattern, &mut findings);
        let is_possible =
            findings.faults.is_empty() || self.outermost(pattern, &mut Findings::default());
        findings.faults.sort();
        (is_possible, findings.faults)
    }

    fn outermost(&self, pattern: &Siblings, findings: &mut Findings) -> bool {
        let run = self.run(pattern, &[], findings);
        // A root has no parent to say what it can be.
        let possible = run.kinds.iter().enumerate().filter(|(_, kinds)| !kinds.is_empty());
        let alone = possible.fold(0, |all, (position, _)| all | 1 << position)
            & pattern.order.leading_to(pattern.order.start.any(), Awaited::AT_END)
            & pattern.unlabelled;
        if pattern.is_rooted() {
            return alone != 0;
        }
        let parents = self.names.all().filter(|&kind| self.names.class(kind) == Class::Node);
        let parents = parents.collect();
        let mut outcome = self.outcome(&run, &parents);
        each(alone).for_each(|position| outcome.live[position].clone_from(&run.kinds[position]));
        let is_possible = alone != 0 || !outcome.parents.is_empty();
        let place = pattern.steps[0].spellings[0].0;
        findings.faults.extend(self.faults(&run, &parents, &outcome, is_possible, place));
        is_possible
    }

    fn run<'r>(
        &self,
        siblings: &'r Siblings,
        negated: &'r [LabelId],
        to: &mut Findings,
    ) -> Run<'r> {
        let counts = |&kind: &Kind| siblings.accepting(kind, self.names) != 0;
        let possible = |step| self.step(step, to).into_iter().filter(counts).collect();
        let kinds: Vec<BTreeSet<_>> = siblings.steps.iter().map(possible).collect();
        let has_stray = |&at: &usize| kinds[at].iter().any(|&kind| self.is_stray(kind));
        let strays = each(siblings.unlabelled).filter(has_stray).fold(0, |all, at| all | 1 << at);
        Run { siblings, kinds, negated, strays }
    }

    /// The kinds that a step can match, wherever it stands.
    fn step(&self, step: &Step, findings: &mut Findings) -> BTreeSet<Kind> {
        let named = self.names.all().filter(|&kind| step.kinds.contains(kind, self.names));
        let (named, place): (BTreeSet<_>, _) = (named.collect(), step.spellings[0].0);
        let is_token = |&kind: &Kind| Kinds::Tokens.contains(kind, self.names);
        let mut possible = named.clone();
        if step.is_missing && !named.iter().any(is_token) {
            findings.faults.push((place, "only a token can be missing".into()));
            possible.clear();
        } else if step.children.is_some() || !step.negated.is_empty() {
            let anything = Siblings::anything();
            let run =
                self.run(step.children.as_deref().unwrap_or(&anything), &step.negated, findings);
            let outcome = self.outcome(&run, &named);
            let is_possible = !outcome.parents.is_empty();
            findings.faults.extend(self.faults(&run, &named, &outcome, is_possible, place));
            possible = outcome.parents;
        }
        if possible.is_empty() && findings.is_forgiving { named } else { possible }
    }

    fn outcome(&self, run: &Run<'_>, parents: &BTreeSet<Kind>) -> Outcome {
        let live = vec![BTreeSet::new(); run.kinds.len()];
        let mut outcome = Outcome { parents: BTreeSet::new(), reached: 0, live };
        let order = &run.siblings.order;
        for &parent in parents {
            let children = self.children(parent);
            let fits: Vec<_> = children.edges.iter().map(|edge| self.fits(run, edge)).collect();
            let forward = spread(&children.leaving, (START, order.start), |edge, awaited| {
                let next = fits[edge].map_or(Awaited::default(), |(fits, is_named)| {
                    awaited.past(is_named) | order.after(awaited.any() & fits)
                });
                let Edge { child, to, .. } = children.edges[edge];
                (to, if matches!(child, Child::None) { awaited } else { next })
            });
            let backward = spread(&children.entering, (FINISH, Awaited::AT_END), |edge, goal| {
                let before = fits[edge].map_or(Awaited::default(), |(fits, is_named)| {
                    goal.before(order.leading_to(fits, goal), is_named)
                });
                let Edge { child, from, .. } = children.edges[edge];
                (from, if matches!(child, Child::None) { goal } else { before })
            });
            if forward[FINISH].any() & END != 0 {
                outcome.parents.insert(parent);
            }
            for (edge, fits) in children.edges.iter().zip(fits) {
                let taken = forward[edge.from].any() & fits.map_or(0, |fits| fits.0);
                outcome.reached |= taken;
                for position in each(order.leading_to(taken, backward[edge.to])) {
                    let (live, all) = (&mut outcome.live[position], &run.kinds[position]);
                    match edge.child {
                        Child::One(kind, _) => _ = live.insert(kind),
                        Child::Stray => live.extend(all.iter().filter(|&&it| self.is_stray(it))),
                        Child::Unknown | Child::None => live.clone_from(all),
                    }
                }
            }
        }
        outcome
    }

    /// The positions that can match an edge's child, and whether that is sure to be named. It is
    /// `None` if there is no child, or one that the pattern rules out.
    fn fits(&self, run: &Run<'_>, edge: &Edge) -> Option<(Positions, bool)> {
        let all = |is_wanted: &dyn Fn(&Step, &BTreeSet<Kind>) -> bool| {
            let steps = run.siblings.steps.iter().zip(&run.kinds).enumerate();
            steps.fold(0, |all, (at, (step, kinds))| all | u64::from(is_wanted(step, kinds)) << at)
        };
        match edge.child {
            Child::None => None,
            Child::One(_, Some(label)) if run.negated.contains(&label) => None,
            Child::One(kind, label) => Some((
                all(&|step, kinds| kinds.contains(&kind) && step.label.or(label) == label),
                self.names.class(kind).is_named(),
            )),
            Child::Unknown => Some((all(&|_, kinds| !kinds.is_empty()), false)),
            Child::Stray => Some((run.strays, true)),
        }
    }

    fn children(&self, kind: Kind) -> &Children {
        self.automata[index(kind)].get_or_init(|| match self.names.class(kind) {
            Class::Node => {
                (self.make)(NodeKindId::new(index(kind) - self.names.parser.image().tokens.len()))
            }
            Class::Error => Children::any(),
            _ => Children::none(),
        })
    }

    fn is_stray(&self, kind: Kind) -> bool {
        matches!(self.names.class(kind), Class::Trivia | Class::Error)
    }

    /// Each kind that is named in vain or, if the run can't match, the likeliest cause of that.
    fn faults(
        &self,
        run: &Run<'_>,
        parents: &BTreeSet<Kind>,
        outcome: &Outcome,
        is_possible: bool,
        place: usize,
    ) -> Vec<Fault> {
        let parent = match Vec::from_iter(parents)[..] {
            [&only] => format!("`{}`", self.names.parser.kind_name(only)),
            _ => "a node".into(),
        };
        let (mut faults, mut out_of_order) = (Vec::new(), Vec::new());
        for (position, step) in run.siblings.steps.iter().enumerate() {
            let is_reached = outcome.reached & 1 << position != 0;
            for (offset, named) in &step.spellings {
                let is_named = |kind: &&Kind| named.contains(**kind, self.names);
                if outcome.live[position].iter().any(|kind| is_named(&kind)) {
                    continue;
                }
                let kinds = run.kinds[position].iter().filter(is_named).copied().collect();
                let child = match named {
                    Kinds::Listed(kinds) => format!("`{}`", self.names.parser.kind_name(kinds[0])),
                    Kinds::Any => "`_`".into(),
                    Kinds::Named => "`(_)`".into(),
                    Kinds::Tokens => "`(MISSING)`".into(),
                };
                let words = [&*parent, &child];
                if let Some(cause) = self.absence(parents, step.label, &kinds, words) {
                    faults.push((*offset, cause));
                } else if is_possible || !is_reached {
                    let cause = format!("{child} can never stand here in {parent}");
                    out_of_order.push((*offset, cause));
                }
            }
        }
        if is_possible {
            faults.extend(out_of_order);
        } else if faults.is_empty() {
            let whole = || match run.negated {
                [_, ..] if run.kinds.is_empty() => format!("{parent} never lacks these labels"),
                _ => format!("{parent} never has its children as this pattern describes them"),
            };
            faults.push(out_of_order.into_iter().min().unwrap_or_else(|| (place, whole())));
        }
        faults
    }

    /// Why `parents` have no child of these kinds with this label, unless they have one somewhere.
    fn absence(
        &self,
        parents: &BTreeSet<Kind>,
        label: Option<LabelId>,
        kinds: &BTreeSet<Kind>,
        [parent, child]: [&str; 2],
    ) -> Option<String> {
        let (mut labels, mut others) = (BTreeSet::new(), BTreeSet::new());
        for edge in parents.iter().flat_map(|&parent| &self.children(parent).edges) {
            match edge.child {
                Child::Stray if label.is_some() || !kinds.iter().any(|&it| self.is_stray(it)) => {}
                Child::Stray | Child::Unknown => return None,
                Child::One(kind, own) if label.or(own) == own && kinds.contains(&kind) => {
                    return None;
                }
                Child::One(kind, own) if label.or(own) == own => _ = others.insert(kind),
                Child::One(_, own) => labels.extend(own),
                Child::None => {}
            }
        }
        let hint = |words: &str, all: Vec<&str>| match all.len() {
            1..=MOST_LISTED => {
                let all = Vec::from_iter(all.iter().map(|name| format!("`{name}`")));
                format!("; {words} {}", listed(&all, "or"))
            }
            _ => String::new(),
        };
        let others = Vec::from_iter(others.iter().map(|&kind| self.names.parser.kind_name(kind)));
        Some(match label.map(|label| self.names.label_name(label)) {
            Some(label) if others.is_empty() => {
                let labels = labels.iter().map(|&label| self.names.label_name(label)).collect();
                format!("{parent} never has the label `{label}`{}", hint("it can have", labels))
            }
            Some(label) => {
                format!("the `{label}` of {parent} is never {child}{}", hint("it can be", others))
            }
            None if others.is_empty() => format!("{parent} has no children"),
            None => format!("{parent} never has a child {child}{}", hint("it can have", others)),
        })
    }
}

/// For each state, all that reaches it from `origin`. `cross` takes a value over an edge.
fn spread(
    edges: &[Vec<usize>],
    origin: (State, Awaited),
    cross: impl Fn(usize, Awaited) -> (State, Awaited),
) -> Vec<Awaited> {
    let (mut values, mut pending) = (vec![Awaited::default(); edges.len()], vec![origin]);
    while let Some((state, value)) = pending.pop() {
        if value.without(values[state]).any() != 0 {
            values[state] |= value;
            pending.extend(edges[state].iter().map(|&edge| cross(edge, values[state])));
        }
    }
    values
}
