//! One walk over a tree, which tries at each item the patterns that can begin with its kind.

use std::ops::Range;

use xebnf::{Error, Node};
use xebnf_util::prose::in_thousands;

use crate::item::{Hit, Item};
use crate::matcher::{Among, Fuel, Matcher, OutOfFuel};
use crate::matches::{Matches, Record};
use crate::names::{Class, Names, index};
use crate::pattern::Pattern;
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
    /// Whether an outermost pattern is for a piece of trivia.
    visits_trivia: bool,
}

/// How a pattern is tried at an item.
#[derive(Clone, Copy, Debug)]
enum Entry {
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
        for (number, Pattern { outermost, .. }) in (0..).zip(&patterns) {
            let (is_rooted, needs_child) =
                (outermost.is_rooted(), !outermost.can_be_only_trivia(&names));
            for (kind, entries) in names.all().zip(&mut entries) {
                let entry = match outermost.accepting(kind, &names) {
                    _ if !is_rooted && names.class(kind) == Class::Node => {
                        Entry::Parent { needs_child }
                    }
                    positions if !is_rooted || positions == 0 => continue,
                    one if one.is_power_of_two() => Entry::Step(one.trailing_zeros() as u8),
                    _ => Entry::Choice,
                };
                entries.push((number, entry));
            }
        }
        let is_visited =
            |kind| names.class(kind) == Class::Trivia && !entries[index(kind)].is_empty();
        let visits_trivia = names.all().any(is_visited);
        Self { names, patterns, capture_names, entries, visits_trivia }
    }
}

/// The choices for one run of a query, from [`Query::search`](crate::Query::search).
#[derive(Clone, Debug)]
#[must_use]
pub struct Search<'a> {
    plan: &'a Plan,
    top: Node<'a>,
    range: Option<Range<usize>>,
    limit: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(plan: &'a Plan, top: Node<'a>) -> Self {
        Self { plan, top, range: None, limit: DEFAULT_LIMIT }
    }

    /// Keeps only the matches with a capture that overlaps these bytes. An empty range, and an empty
    /// node, stand for the byte that follows them. Only that part of the tree is searched.
    pub fn within(mut self, range: Range<usize>) -> Self {
        self.range = Some(widened(range));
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
        let (hits, records) = Default::default();
        let mut run = Run {
            search: &self,
            matcher: Matcher::new(&plan.names, tree),
            found: Matches { tree, capture_names: &plan.capture_names, hits, records },
        };
        // The top has no parent here, at which a run of siblings would find it.
        for (number, pattern) in (0..).zip(&plan.patterns) {
            if !pattern.outermost.is_rooted() {
                run.attempt(number, Entry::Choice, Item::Node(top))?;
            }
        }
        let range = self.range.clone().unwrap_or(0..usize::MAX);
        walk(top, &range, plan.visits_trivia, |item| {
            let mut entries = plan.entries[index(item.kind())].iter();
            entries.try_for_each(|&(number, entry)| run.attempt(number, entry, item))
        })?;
        Ok(run.found)
    }
}

struct Run<'s, 'a> {
    search: &'s Search<'a>,
    matcher: Matcher<'a>,
    found: Matches<'a>,
}

impl<'a> Run<'_, 'a> {
    fn attempt(&mut self, number: u32, entry: Entry, item: Item<'a>) -> Result<(), Error> {
        let Search { plan, top, range, limit } = self.search;
        let (pattern, Matches { tree, hits, records, .. }) =
            (&plan.patterns[number as usize], &mut self.found);
        let (run, first) = (&pattern.outermost, records.len());
        let mut keep = |way: &[Hit<'a>]| {
            let texts = |capture| {
                let own = way.iter().filter(move |hit| hit.capture as usize == capture);
                own.map(|hit| hit.item.text(tree))
            };
            let is_within = |range| match way {
                [] => overlaps(item.span(), range),
                _ => way.iter().any(|hit| overlaps(hit.item.span(), range)),
            };
            if range.as_ref().is_none_or(is_within)
                && pattern.predicates.iter().all(|predicate| predicate.holds(texts))
            {
                records.push(Record { pattern: number, hits: hits.len()..hits.len() + way.len() });
                way.iter().for_each(|&hit| hits.push(hit));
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
        if records.len() > first + 1 {
            let starts =
                |it: &Record| hits[it.hits.clone()].iter().map(|hit| hit.item.span().start);
            records[first..].sort_by(|one, other| starts(one).cmp(starts(other)));
        }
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

fn widened(range: Range<usize>) -> Range<usize> {
    range.start..range.end.max(range.start.saturating_add(1))
}

fn overlaps(span: Range<usize>, range: &Range<usize>) -> bool {
    span.start < range.end && range.start < widened(span).end
}
