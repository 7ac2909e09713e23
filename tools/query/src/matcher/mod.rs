//! Finds the ways in which a pattern matches at one place.
//!
//! A *way* is the set of hits of one match. Matches with the same hits count as one, and a way that
//! is part of another does not count, which is what makes quantifiers greedy.
//!
//! A run of siblings is first only tested: its automaton goes forwards over them, and then backwards,
//! which leaves each sibling the positions that take it in some whole match. Only for those are
//! ways worked out, so no work goes into a match that fails later. The functions here recurse on the
//! depth of the pattern, and never on that of the tree.

mod longest;
mod offers;

use xebnf::{Node, Tree};

use crate::item::{self, Hit, Item};
use crate::names::Names;
use crate::order::{Awaited, END, Positions, each};
use crate::pattern::{Siblings, Step};
use longest::Longest;
use offers::Offers;

/// The fuel that each sibling adds, so that a pattern whose work is linear never runs out.
const FUEL_PER_SIBLING: usize = 16;

/// The work that is left for one pattern at one node, counted in hits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fuel(pub usize);

#[derive(Debug)]
pub(crate) struct OutOfFuel;

impl Fuel {
    #[inline]
    fn spend(&mut self, amount: usize) -> Result<(), OutOfFuel> {
        self.0 = self.0.checked_sub(amount).ok_or(OutOfFuel)?;
        Ok(())
    }

    #[inline]
    fn earn(&mut self, siblings: usize) {
        self.0 = self.0.saturating_add(FUEL_PER_SIBLING * siblings);
    }
}

/// Takes a way, after the hits of the steps around it.
pub(crate) type Emit<'e, 'a> = &'e mut dyn FnMut(&[Hit<'a>]);

/// What a run of siblings is matched against.
#[derive(Clone, Copy)]
pub(crate) enum Among<'a> {
    ChildrenOf(Node<'a>),
    Only(Item<'a>),
}

struct Sibling<'a> {
    item: Item<'a>,
    is_named: bool,
    /// The positions that can match it. Each pass leaves fewer.
    takers: Positions,
    /// What leads to a match after it.
    goal: Awaited,
}

/// The memory for one run of siblings.
#[derive(Default)]
struct Scratch<'a> {
    siblings: Vec<Sibling<'a>>,
    offers: Offers<'a>,
    longest: Longest,
}

pub(crate) struct Matcher<'a> {
    names: &'a Names,
    tree: &'a Tree<'a>,
    pub fuel: Fuel,
    /// The hits of the steps around the present one.
    open: Vec<Hit<'a>>,
    #[allow(clippy::vec_box, reason = "it is taken and put back for each run")]
    spare: Vec<Box<Scratch<'a>>>,
}

impl<'a> Matcher<'a> {
    pub fn new(names: &'a Names, tree: &'a Tree<'a>) -> Self {
        Self { names, tree, fuel: Fuel::default(), open: Vec::new(), spare: Vec::new() }
    }

    /// Emits the ways in which `step` matches `item`, whose kind and label fit it.
    #[inline]
    pub fn step(
        &mut self,
        step: &Step,
        item: Item<'a>,
        emit: Emit<'_, 'a>,
    ) -> Result<(), OutOfFuel> {
        if !self.passes(step, item) {
            return Ok(());
        }
        let outer = self.open.len();
        step.captures.iter().for_each(|&capture| self.open.push(Hit { item, capture }));
        let result = match (&step.children, item) {
            (Some(children), Item::Node(node)) => self.run(children, Among::ChildrenOf(node), emit),
            (Some(children), _) if !matches_nothing(children) => Ok(()),
            _ => self.fuel.spend(self.open.len()).map(|()| emit(&self.open)),
        };
        self.open.truncate(outer);
        result
    }

    /// Emits the ways in which `run` matches.
    pub fn run(
        &mut self,
        run: &Siblings,
        among: Among<'a>,
        emit: Emit<'_, 'a>,
    ) -> Result<(), OutOfFuel> {
        if let Among::ChildrenOf(parent) = among
            && run.is_lone
            && run.trivia.is_empty()
        {
            let (step, names) = (&run.steps[0], self.names);
            let each = |child: Node<'a>| {
                self.fuel.earn(1);
                let fits = step.kinds.contains(child.kind(), names);
                if fits { self.step(step, Item::Node(child), emit) } else { Ok(()) }
            };
            return match step.label {
                Some(label) => parent.labelled(names.label_name(label)).try_for_each(each),
                None => parent.children().try_for_each(each),
            };
        }
        self.with_scratch(|matcher, scratch| {
            if !matcher.test(run, among, &mut scratch.siblings, !run.has_captures) {
                return Ok(());
            }
            matcher.fuel.earn(scratch.siblings.len());
            if !run.has_captures {
                return matcher.fuel.spend(matcher.open.len()).map(|()| emit(&matcher.open));
            }
            matcher.ways(run, scratch, emit)
        })
    }

    /// Emits the ways of a run that has passed its test.
    fn ways(
        &mut self,
        run: &Siblings,
        Scratch { siblings, offers, longest }: &mut Scratch<'a>,
        emit: Emit<'_, 'a>,
    ) -> Result<(), OutOfFuel> {
        let mut goal = Awaited::AT_END;
        for sibling in siblings.iter_mut().rev() {
            (sibling.takers, sibling.goal) = (run.order.leading_to(sibling.takers, goal), goal);
            goal = goal.before(sibling.takers, sibling.is_named);
        }
        let outer = self.open.len();
        offers.clear();
        longest.start(run.order.start & goal);
        for sibling in siblings.iter() {
            offers.next_sibling();
            for position in each(sibling.takers) {
                let mut add = |hits: &[Hit<'a>]| offers.add(position, &hits[outer..]);
                self.step(&run.steps[position], sibling.item, &mut add)?;
            }
            offers.compare(&mut self.fuel)?;
            longest.advance(&run.order, offers, sibling.is_named, sibling.goal, &mut self.fuel)?;
        }
        longest.each_way(|chosen| {
            chosen.iter().rev().for_each(|&offer| self.open.extend(offers.hits(offer)));
            let result = self.fuel.spend(self.open.len()).map(|()| emit(&self.open));
            self.open.truncate(outer);
            result
        })
    }

    /// Whether `run` matches. Unless `is_hasty`, each sibling is left with the positions that are
    /// awaited there and match it.
    fn test(
        &mut self,
        run: &Siblings,
        among: Among<'a>,
        siblings: &mut Vec<Sibling<'a>>,
        is_hasty: bool,
    ) -> bool {
        self.gather(run, among, siblings);
        let mut awaited = run.order.start;
        for Sibling { item, is_named, takers, .. } in siblings {
            if awaited.any() == 0 || is_hasty && awaited.is_sure() {
                break;
            }
            let tried = each(*takers & awaited.any());
            let matching = tried.filter(|&position| self.matches(&run.steps[position], *item));
            *takers = matching.fold(0, |all, position| all | 1 << position);
            awaited = awaited.past(*is_named) | run.order.after(*takers);
        }
        awaited.any() & END != 0
    }

    /// Lists the siblings, each with the positions that its kind and its label fit.
    fn gather(&self, run: &Siblings, among: Among<'a>, siblings: &mut Vec<Sibling<'a>>) {
        siblings.clear();
        let mut take = |item: Item<'a>| {
            let takers = run.accepting(item.kind(), self.names) & run.unlabelled;
            let is_named = self.names.class(item.kind()).is_named();
            siblings.push(Sibling { item, is_named, takers, goal: Awaited::default() });
        };
        let parent = match among {
            Among::ChildrenOf(parent) => parent,
            Among::Only(item) => return take(item),
        };
        item::children(parent, &run.trivia, run.sees_leading_trivia, take);
        for &(label, positions) in &run.labels {
            let mut rest = siblings.iter_mut();
            for child in parent.labelled(self.names.label_name(label)) {
                if let Some(sibling) = rest.find(|sibling| sibling.item == Item::Node(child)) {
                    sibling.takers |= run.accepting(child.kind(), self.names) & positions;
                }
            }
        }
    }

    /// Whether `step` matches `item`, whose kind and label fit it.
    fn matches(&mut self, step: &Step, item: Item<'a>) -> bool {
        self.passes(step, item)
            && step.children.as_ref().is_none_or(|children| match item {
                Item::Node(node) => self.with_scratch(|matcher, scratch| {
                    matcher.test(children, Among::ChildrenOf(node), &mut scratch.siblings, true)
                }),
                Item::Trivia { .. } => matches_nothing(children),
            })
    }

    /// Whether `item` passes the tests of `step` that are not about its children's patterns.
    #[inline]
    fn passes(&self, step: &Step, item: Item<'a>) -> bool {
        let has = |label| item.node().and_then(|node| node.child(self.names.label_name(label)));
        let text = |_| std::iter::once(item.text(self.tree));
        (!step.is_missing || item.node().is_some_and(|node| node.is_missing()))
            && step.negated.iter().all(|&label| has(label).is_none())
            && step.predicates.iter().all(|predicate| predicate.holds(text))
    }

    fn with_scratch<T>(&mut self, work: impl FnOnce(&mut Self, &mut Scratch<'a>) -> T) -> T {
        let mut scratch = self.spare.pop().unwrap_or_default();
        let result = work(self, &mut scratch);
        self.spare.push(scratch);
        result
    }
}

/// Whether `run` matches where there are no siblings.
fn matches_nothing(run: &Siblings) -> bool {
    run.order.start.any() & END != 0
}
