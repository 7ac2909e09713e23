//! One walk over a tree, which tries at each item the patterns that can begin with its kind.

use std::ops::Range;

use xebnf::{Error, Node};
use xebnf_util::prose::in_thousands;

use crate::item::{Hit, Item};
use crate::matcher::{Among, Fuel, Matcher, OutOfFuel};
use crate::matches::Matches;
use crate::names::{Class, Names, index};
use crate::pattern::Pattern;
use crate::trivia::FirstBytes;
use crate::walk::walk;

const DEFAULT_LIMIT: usize = 10_000_000;

/// A query's patterns, with an index of where each can match.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub names: Names,
    pub patterns: Vec<Pattern>,
    pub capture_names: Vec<String>,
    /// By kind, the patterns to try, in order.
    entries: Vec<Vec<(u32, Entry)>>,
    /// For the kinds of trivia that have entries, if any has.
    trivia: Option<FirstBytes>,
}

/// How a pattern is tried at an item.
#[derive(Clone, Copy, Debug)]
enum Entry {
    /// The pattern is one step, and has only this capture and tests of the item's own text.
    Leaf { capture: u32, has_tests: bool },
    /// The item's kind fits only the step at this position.
    Step(u8),
    /// It fits several arms of a choice.
    Choice,
    /// The pattern is a run of siblings, and the item may be their parent. Unless trivia alone can
    /// match, some child's kind must fit.
    Parent { needs_child: bool },
}

impl Plan {
    pub fn new(names: Names, patterns: Vec<Pattern>, capture_names: Vec<String>) -> Self {
        let mut entries: Vec<_> = names.all().map(|_| Vec::new()).collect();
        for (number, pattern) in (0..).zip(&patterns) {
            let (outermost, leaf) = (&pattern.outermost, pattern.leaf_capture());
            let has_tests = !outermost.steps[0].predicates.is_empty();
            let (is_rooted, needs_child) =
                (outermost.is_rooted(), !outermost.can_be_only_trivia(&names));
            for (kind, entries) in names.all().zip(&mut entries) {
                let entry = match outermost.accepting(kind, &names) {
                    _ if !is_rooted && names.class(kind) == Class::Node => {
                        Entry::Parent { needs_child }
                    }
                    positions if !is_rooted || positions == 0 => continue,
                    one if one.is_power_of_two() => {
                        leaf.map_or(Entry::Step(one.trailing_zeros() as u8), |capture| {
                            Entry::Leaf { capture, has_tests }
                        })
                    }
                    _ => Entry::Choice,
                };
                entries.push((number, entry));
            }
        }
        let is_visited =
            |kind| names.class(kind) == Class::Trivia && !entries[index(kind)].is_empty();
        let scanner = &names.parser.image().scanner;
        let trivia = names.all().any(is_visited).then(|| FirstBytes::new(scanner, is_visited));
        Self { names, patterns, capture_names, entries, trivia }
    }
}

/// The choices for one run of a query, from [`Query::search`](crate::Query::search).
#[derive(Clone, Debug)]
#[must_use]
pub struct Search<'a> {
    plan: &'a Plan,
    top: Node<'a>,
    range: Range<usize>,
    limit: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(plan: &'a Plan, top: Node<'a>) -> Self {
        Self { plan, top, range: 0..usize::MAX, limit: DEFAULT_LIMIT }
    }

    /// Keeps only the matches with a capture that overlaps these bytes. An empty range, and an empty
    /// node, stand for the byte that follows them. Only that part of the tree is searched.
    pub fn within(mut self, range: Range<usize>) -> Self {
        self.range = widened(range);
        self
    }

    /// Sets how many captures one pattern may try at one node, beyond 16 for each child that it looks
    /// at. The default is ten million. A pattern for all pairs of 3,200 siblings reaches that.
    pub fn limit(mut self, captures: usize) -> Self {
        self.limit = captures;
        self
    }

    /// Finds the matches.
    ///
    /// # Errors
    ///
    /// At the node where a pattern passes the [limit](Self::limit), or if the tree is of another grammar
    /// than the query.
    pub fn run(self) -> Result<Matches<'a>, Error> {
        let Self { plan, top, .. } = self;
        let tree = top.tree();
        if !plan.names.agree_with(tree.parser()) {
            return Err(top.error("the query was made for another grammar than this tree's"));
        }
        let mut run = Run {
            search: &self,
            matcher: Matcher::new(&plan.names, tree),
            found: Matches::new(tree, &plan.capture_names),
        };
        // The top has no parent here, at which a run of siblings would find it.
        for (number, pattern) in (0..).zip(&plan.patterns) {
            if !pattern.outermost.is_rooted() {
                run.attempt(number, Entry::Choice, Item::Node(top))?;
            }
        }
        walk(
            top,
            &self.range,
            plan.trivia.as_ref(),
            #[inline(always)]
            |item| run.visit(item),
        )?;
        Ok(run.found)
    }
}

struct Run<'s, 'a> {
    search: &'s Search<'a>,
    matcher: Matcher<'a>,
    found: Matches<'a>,
}

impl<'a> Run<'_, 'a> {
    #[inline(always)]
    fn visit(&mut self, item: Item<'a>) -> Result<(), Error> {
        let Search { plan, top, range, .. } = self.search;
        let entries = &plan.entries[index(item.kind())];
        if entries.is_empty() {
            return Ok(());
        }
        let span = item.span();
        let is_within = overlaps(span.clone(), range);
        let text = |_| std::iter::once(top.tree().text().get(span.clone()).unwrap_or_default());
        for &(number, entry) in entries {
            // Most matches of a highlighting query need no matcher.
            let Entry::Leaf { capture, has_tests } = entry else {
                self.attempt(number, entry, item)?;
                continue;
            };
            let tests = || &plan.patterns[number as usize].outermost.steps[0].predicates;
            if is_within && (!has_tests || tests().iter().all(|test| test.holds(text))) {
                self.found.add(number, [(Hit { item, capture }, span.clone())].into_iter());
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn attempt(&mut self, number: u32, entry: Entry, item: Item<'a>) -> Result<(), Error> {
        let Search { plan, top, range, limit } = self.search;
        let pattern = &plan.patterns[number as usize];
        let (run, first) = (&pattern.outermost, self.found.len());
        let mut keep = |way: &[Hit<'a>]| {
            let texts = |capture| {
                let own = way.iter().filter(move |hit| hit.capture as usize == capture);
                own.map(|hit| hit.item.text(top.tree()))
            };
            let is_within = match way {
                [] => overlaps(item.span(), range),
                _ => way.iter().any(|hit| overlaps(hit.item.span(), range)),
            };
            if is_within && pattern.predicates.iter().all(|predicate| predicate.holds(texts)) {
                self.found.add(number, way.iter().map(|&hit| (hit, hit.item.span())));
            }
        };
        self.matcher.fuel = Fuel(*limit);
        let result = match (entry, item) {
            (Entry::Step(at), _) => self.matcher.step(&run.steps[usize::from(at)], item, &mut keep),
            (Entry::Parent { needs_child }, Item::Node(parent)) => {
                let fits = |child: Node<'_>| run.accepting(child.kind(), &plan.names) != 0;
                if needs_child && !parent.children().any(fits) {
                    return Ok(());
                }
                self.matcher.run(run, Among::ChildrenOf(parent), &mut keep)
            }
            _ => self.matcher.run(run, Among::Only(item), &mut keep),
        };
        self.found.sort_from(first);
        result.map_err(|OutOfFuel| {
            item.node().unwrap_or(*top).error(format!(
                "the pattern in line {} of the query matches here in too many ways, past the limit \
                 of {} captures",
                pattern.line,
                in_thousands(*limit as u64)
            ))
        })
    }
}

#[inline]
fn widened(range: Range<usize>) -> Range<usize> {
    range.start..range.end.max(range.start.saturating_add(1))
}

#[inline]
fn overlaps(span: Range<usize>, range: &Range<usize>) -> bool {
    span.start < range.end && range.start < widened(span).end
}
