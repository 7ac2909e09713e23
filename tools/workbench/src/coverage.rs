//! Finds the alternatives that a set of trees has used.
//!
//! A tree does not show hidden rules or groups, and giving them nodes would change the grammar's
//! conflicts. So each node's children are matched against its rule again, by Earley's algorithm
//! (1970), since hidden rules may be recursive.

use rustc_hash::{FxHashMap, FxHashSet};
use xebnf::image::{NodeKindId, RuleId, TokenId};
use xebnf::{Node, Tree};

use crate::place::Place;
use xebnf_compiler::Description;
use xebnf_compiler::internals::grammar::{ExprId, Grammar, Shape, Vertex};
use xebnf_compiler::internals::source::Span;
use xebnf_compiler::internals::{Analysis, Sets};

/// A node that needs more, which takes a long run of ambiguous hidden rules, counts for nothing.
const MOST_ITEMS: usize = 4_000_000;

/// Which of a grammar's alternatives have been seen so far.
pub struct Coverage<'d> {
    description: &'d Description,
    grammar: &'d Grammar,
    sets: &'d Sets,
    /// By vertex.
    reached: Vec<bool>,
    /// By kind, the bodies of the alternatives that make it.
    makers: Vec<Vec<Vertex>>,
}

/// An alternative of a rule, or of a choice inside one, that no tree has used.
#[non_exhaustive]
pub struct Unreached<'d> {
    /// The rule's name.
    pub rule: String,
    /// The alternative.
    pub place: Place<'d>,
}

/// A vertex that began at the child `origin`, and how far it has come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    vertex: Vertex,
    progress: usize,
    origin: usize,
}

#[derive(Default)]
struct Chart {
    /// Each item, and those that it was first made from.
    items: Vec<(Item, [Option<usize>; 2])>,
    /// The items at the present child.
    here: FxHashSet<Item>,
}

impl Chart {
    fn add(&mut self, item: Item, from: [Option<usize>; 2]) {
        if self.here.insert(item) {
            self.items.push((item, from));
        }
    }

    fn advance(&mut self, waiter: usize, progress: usize, part: Option<usize>) {
        self.add(Item { progress, ..self.items[waiter].0 }, [Some(waiter), part]);
    }
}

impl<'d> Coverage<'d> {
    /// Nothing, unless the description's names resolve.
    pub fn of(description: &'d Description) -> Option<Self> {
        let Analysis { grammar, sets, .. } = description.analysis().0?;
        let reached = vec![false; grammar.vertex_count()];
        let mut makers = vec![Vec::new(); grammar.kinds.len()];
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.kind.inspect(|kind| makers[kind.index()].push(alternative.body.index()));
        }
        Some(Self { description, grammar, sets, reached, makers })
    }

    /// Adds a tree of this grammar. Nodes that recovery has touched count for nothing.
    pub fn add(&mut self, tree: &Tree<'_>, start: &str) {
        let mut starts = self.grammar.starts.iter().map(|start| start.0);
        let Some(start) = starts.find(|&rule| self.grammar[rule].name == start) else { return };
        let root = tree.root();
        let is_shown = self.kind(root).is_some();
        let top = if is_shown { vec![root] } else { root.children().collect() };
        self.derive(&[self.grammar.vertex_of(start)], &top);
        for node in std::iter::once(root).chain(root.descendants().filter(|&node| node != root)) {
            let Some(kind) = self.kind(node) else { continue };
            let goals = self.makers[kind.index()].clone();
            self.derive(&goals, &node.children().collect::<Vec<_>>());
        }
    }

    /// How many alternatives there are, and how many of them have been seen.
    pub fn count(&self) -> (usize, usize) {
        let (all, is_reached) = (self.alternatives(), self.is_reached());
        (all.len(), all.iter().filter(|&&(expr, _)| is_reached(expr)).count())
    }

    /// Those that have not been seen, in the order written, less those inside another.
    pub fn unreached(&self) -> Vec<Unreached<'d>> {
        let is_reached = self.is_reached();
        let outermost = self
            .alternatives()
            .into_iter()
            .filter(|&(expr, around)| !is_reached(expr) && around.is_none_or(&is_reached));
        let describe = |(expr, _): (ExprId, _)| Unreached {
            rule: self.grammar[self.grammar[expr].rule].name.clone(),
            place: Place::new(self.description, self.grammar[expr].span),
        };
        outermost.map(describe).collect()
    }

    /// Where an expression is written, which is the same in all instances of its rule.
    fn written(&self, expr: ExprId) -> Span {
        Span { instance: 0, ..self.grammar[expr].span }
    }

    fn is_reached(&self) -> impl Fn(ExprId) -> bool {
        let reached = self.grammar.expr_ids().filter(|expr| self.reached[expr.index()]);
        let reached: FxHashSet<_> = reached.map(|expr| self.written(expr)).collect();
        move |expr| reached.contains(&self.written(expr))
    }

    /// Every alternative as it is written, with the one around it.
    fn alternatives(&self) -> Vec<(ExprId, Option<ExprId>)> {
        let own = self.grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let mut pending: Vec<_> = own.rev().map(|own| (own.body, None, true)).collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((expr, mut around, is_alternative)) = pending.pop() {
            if !seen.insert(expr) {
                continue;
            }
            if is_alternative {
                found.push((expr, around.replace(expr)));
            }
            let shape = &self.grammar[expr].shape;
            let chooses = matches!(shape, Shape::Choice(_) | Shape::AnyOrder { all: false, .. });
            pending.extend(shape.parts().into_iter().rev().map(|part| (part, around, chooses)));
        }
        let mut seen = FxHashSet::default();
        found.retain(|&(expr, _)| seen.insert(self.written(expr)));
        found
    }

    /// A node's kind, if the author named it.
    fn kind(&self, node: Node<'_>) -> Option<NodeKindId> {
        let index = (node.kind().raw() as usize).checked_sub(self.grammar.tokens.len())?;
        (index < self.grammar.kinds.len()).then(|| NodeKindId::new(index))
    }

    /// Marks the vertices of one way in which one of `goals` yields `children`.
    fn derive(&mut self, goals: &[Vertex], children: &[Node<'_>]) {
        let mut chart = Chart::default();
        let mut waiting: FxHashMap<(Vertex, usize), Vec<(usize, usize)>> = FxHashMap::default();
        let mut complete = FxHashMap::default();
        for &vertex in goals {
            chart.add(Item { vertex, progress: 0, origin: 0 }, [None; 2]);
        }
        let mut index = 0;
        for at in 0..=children.len() {
            let mut scanned = Vec::new();
            complete.clear();
            // Without this, a right-recursive list would end at every child, and at every depth.
            let next =
                children.get(at).and_then(|child| child.leaves().find(|leaf| !leaf.is_trivia()));
            let next = next.map(|leaf| TokenId::new(leaf.kind().raw() as usize));
            let may_end =
                |vertex| next.is_none_or(|next| self.sets.follow_at(vertex).contains(next));
            while let Some(&(item, _)) = chart.items.get(index) {
                let (is_complete, parts) = self.ahead(item);
                if is_complete
                    && may_end(item.vertex)
                    && *complete.entry((item.vertex, item.origin)).or_insert(index) == index
                {
                    let waiters = waiting.get(&(item.vertex, item.origin)).into_iter().flatten();
                    waiters.for_each(|&(waiter, next)| chart.advance(waiter, next, Some(index)));
                }
                for (vertex, next) in parts {
                    waiting.entry((vertex, at)).or_default().push((index, next));
                    chart.add(Item { vertex, progress: 0, origin: at }, [None; 2]);
                    if let Some(&empty) = complete.get(&(vertex, at)) {
                        chart.advance(index, next, Some(empty));
                    }
                }
                if item.progress == 0 && children.get(at).is_some_and(|&c| self.is(item.vertex, c))
                {
                    scanned.push(index);
                }
                index += 1;
            }
            if chart.items.len() > MOST_ITEMS {
                return;
            }
            chart.here.clear();
            scanned.into_iter().for_each(|index| chart.advance(index, 1, None));
        }
        // A node does not show which instance of a rule has made it.
        let matched = goals.iter().filter_map(|&goal| Some((goal, *complete.get(&(goal, 0))?)));
        let written =
            |goal: Vertex| self.grammar.exprs.get(goal).map(|_| self.written(ExprId::new(goal)));
        let first = matched.clone().next().map(|(goal, _)| written(goal));
        let mut pending: Vec<_> =
            matched.filter(|&(goal, _)| Some(written(goal)) == first).map(|it| it.1).collect();
        let mut seen = FxHashSet::default();
        while let Some(index) = pending.pop() {
            let (item, from) = chart.items[index];
            self.reached[item.vertex] = true;
            pending.extend(from.into_iter().flatten().filter(|&index| seen.insert(index)));
        }
    }

    /// Whether `child` is all that `vertex` yields.
    fn is(&self, vertex: Vertex, child: Node<'_>) -> bool {
        match self.grammar.rule_at(vertex) {
            Some(rule) => self.kind(child).is_some_and(|kind| {
                self.makers[kind.index()].iter().any(|&body| self.grammar.owner(body) == rule)
            }),
            None => matches!(self.grammar.exprs[vertex].shape,
                Shape::Token(token) if child.kind().raw() == u32::from(token.0) && !child.is_missing()),
        }
    }

    /// Whether an item can end, and each part that can come next with the progress after it.
    fn ahead(&self, Item { vertex, progress, .. }: Item) -> (bool, Vec<(Vertex, usize)>) {
        let then = |part: ExprId, progress| vec![(part.index(), progress)];
        let any = || self.grammar.below(vertex).into_iter().map(|part| (part, 1)).collect();
        let Some(expr) = self.grammar.exprs.get(vertex) else {
            let rule = &self.grammar[RuleId::new(vertex - self.grammar.exprs.len())];
            let nodeless = rule.alternatives.iter().filter(|a| a.kind.is_none() && progress == 0);
            return (progress == 1, nodeless.map(|a| (a.body.index(), 1)).collect());
        };
        match expr.shape {
            Shape::Sequence(ref parts) => match parts.get(progress) {
                Some(&part) => (false, then(part, progress + 1)),
                None => (true, Vec::new()),
            },
            Shape::Optional { body, most } if progress < most as usize => {
                (true, then(body, progress + 1))
            }
            Shape::List { separator, .. } if progress == 1 => (true, then(separator, 2)),
            Shape::List { item, trailing, .. } => (trailing && progress == 2, then(item, 1)),
            // The parser has already seen to it that a group's members come as often as they may.
            Shape::Loop { .. } | Shape::AnyOrder { .. } => {
                (progress == 1 || self.sets.nullable_at(vertex), any())
            }
            Shape::Guard(_) => (true, Vec::new()),
            _ if progress == 0 => (false, any()),
            _ => (true, Vec::new()),
        }
    }
}
