//! The judge: patterns as plain data, and a matcher that tries every assignment of nodes to them.
//!
//! It follows the manual's words, and shares no code and no method with the crate.

use std::collections::BTreeSet;
use std::ops::Range;

use xebnf::{Node, Tree};

#[derive(Clone, Debug)]
pub struct Pattern {
    pub label: Option<&'static str>,
    pub form: Form,
    /// `?`, `*`, `+` or nothing.
    pub quantifier: &'static str,
    pub captures: Vec<&'static str>,
}

#[derive(Clone, Debug)]
pub enum Form {
    Wildcard,
    Literal(&'static str),
    /// The kind may be `_` or `MISSING`.
    Node {
        kind: &'static str,
        negated: Option<&'static str>,
        children: Run,
    },
    Choice(Vec<Pattern>),
    Group(Run),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub parts: Vec<Pattern>,
    /// Whether an anchor stands before each part, and after the last.
    pub anchors: Vec<bool>,
}

/// A node, a token or a piece of trivia.
#[derive(Clone, Debug, Default)]
pub struct Thing {
    pub kind: String,
    pub label: Option<String>,
    pub span: Range<usize>,
    pub is_node: bool,
    pub is_missing: bool,
    pub is_trivia: bool,
    pub children: Vec<Thing>,
    /// The trivia right before its first token, unless it is the root.
    pub leading: Vec<Thing>,
    /// Tells it from all others.
    pub id: String,
}

/// The captures of a match, each as its name, the id of its thing, and the span of that.
pub type Captures = BTreeSet<(&'static str, String, usize, usize)>;

/// One way for a pattern to take siblings.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Taking {
    /// The indices of the first and the last that it takes.
    ends: Option<(usize, usize)>,
    ends_in_wildcard: bool,
    captures: Captures,
}

pub fn id(node: Option<Node<'_>>, span: Range<usize>) -> String {
    format!("{:?}", node.map(|node| node.id()).ok_or(span))
}

impl Thing {
    pub fn of(tree: &Tree<'_>) -> Self {
        let piece = |leaf: xebnf::Token<'_>| Self {
            kind: leaf.name().into(),
            span: leaf.span(),
            is_trivia: true,
            id: id(None, leaf.span()),
            ..Self::default()
        };
        let trivia: Vec<_> = tree.leaves().filter(|leaf| leaf.is_trivia()).map(piece).collect();
        Self::of_node(tree.root(), &trivia, &trivia)
    }

    /// `inside` is the trivia that lies in `node`.
    fn of_node(node: Node<'_>, inside: &[Self], all: &[Self]) -> Self {
        let mut children = Vec::new();
        let mut rest = inside.iter().cloned().peekable();
        for child in node.children() {
            let span = child.span();
            children.extend(std::iter::from_fn(|| rest.next_if(|it| it.span.end <= span.start)));
            let within = Vec::from_iter(std::iter::from_fn(|| {
                rest.next_if(|it| child.first_token().is_some() && it.span.end <= span.end)
            }));
            children.push(Self::of_node(child, &within, all));
        }
        children.extend(rest);
        let before = node.previous_token().map_or(0, |token| token.span().end)..node.span().start;
        let has_leading = node.parent().is_some() && node.first_token().is_some();
        let leading = all.iter().filter(|it| has_leading && before.contains(&it.span.start));
        Self {
            kind: node.name().into(),
            label: node.label().map(Into::into),
            span: node.span(),
            is_node: !node.is_token(),
            is_missing: node.is_missing(),
            is_trivia: false,
            children,
            leading: leading.cloned().collect(),
            id: id(Some(node), node.span()),
        }
    }

    fn is_named(&self) -> bool {
        !self.kind.starts_with('"')
    }

    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }
}

impl Pattern {
    /// Every match in a tree, with the span of the thing at which it is found.
    pub fn matches(&self, root: &Thing) -> Vec<(Range<usize>, Captures)> {
        let mut places = Vec::new();
        if self.is_one_node() {
            places.extend(root.all().into_iter().map(|thing| (thing, vec![thing])));
        } else {
            places.push((root, vec![root]));
            for parent in root.all().into_iter().filter(|it| it.is_node && it.kind != "ERROR") {
                let leading = parent.leading.iter().filter(|_| !self.can_be_trivia(self));
                places.push((parent, leading.chain(&parent.children).collect()));
            }
        }
        let mut all = Vec::new();
        for (place, mut siblings) in places {
            siblings.retain(|it| !it.is_trivia || self.names(&it.kind));
            let takings = self.takings(&siblings, &[], &[]).into_iter();
            let sets = BTreeSet::from_iter(takings.filter_map(|it| it.ends.map(|_| it.captures)));
            let is_longest =
                |set: &&Captures| !sets.iter().any(|it| it != *set && it.is_superset(set));
            all.extend(sets.iter().filter(is_longest).map(|set| (place.span.clone(), set.clone())));
        }
        all
    }

    fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Choice(parts) | Form::Group(Run { parts, .. }) => parts,
            _ => &[],
        }
    }

    fn is_one_node(&self) -> bool {
        let is_sequence = matches!(&self.form, Form::Group(run) if run.parts.len() > 1);
        let is_plain = self.label.is_none() && matches!(self.quantifier, "" | "?");
        is_plain && !is_sequence && self.parts().iter().all(Self::is_one_node)
    }

    /// Whether it names this kind for one of its own siblings.
    fn names(&self, name: &str) -> bool {
        matches!(self.form, Form::Node { kind, .. } if kind == name)
            || self.parts().iter().any(|part| part.names(name))
    }

    /// Whether, by kinds and labels, it can take some trivia and nothing else.
    fn can_be_trivia(&self, whole: &Self) -> bool {
        self.trivia_counts(whole, false).1
    }

    /// Whether it can take nothing, and whether it can take trivia alone.
    fn trivia_counts(&self, whole: &Self, has_label: bool) -> (bool, bool) {
        let has_label = has_label || self.label.is_some();
        let sees_any = whole.names("NOTE") || whole.names("MEMO");
        let of = |part: &Self| part.trivia_counts(whole, has_label);
        let (none, some) = match &self.form {
            Form::Wildcard | Form::Node { kind: "_", .. } => (false, sees_any && !has_label),
            Form::Node { kind: "NOTE" | "MEMO", .. } => (false, !has_label),
            Form::Node { .. } | Form::Literal(_) => (false, false),
            Form::Choice(arms) => (arms.iter().any(|it| of(it).0), arms.iter().any(|it| of(it).1)),
            Form::Group(run) => run.parts.iter().fold((true, false), |(none, some), part| {
                let (as_first, as_later) = (of(part), part.trivia_counts(whole, false));
                let is_first = part.is_first_in(run);
                let own = if is_first { as_first } else { as_later };
                (none && own.0, none && own.1 || some && (own.0 || own.1))
            }),
        };
        (none || matches!(self.quantifier, "?" | "*"), some)
    }

    fn can_be_empty(&self) -> bool {
        self.takings(&[], &[], &[]).iter().any(|taking| taking.ends.is_none())
    }

    /// Whether all before it in `run` can be empty.
    fn is_first_in(&self, run: &Run) -> bool {
        run.parts.iter().take_while(|&part| !std::ptr::eq(part, self)).all(Self::can_be_empty)
    }

    /// The labels and the captures are handed down by the groups and choices around it.
    fn takings(
        &self,
        siblings: &[&Thing],
        labels: &[&str],
        captures: &[&'static str],
    ) -> Vec<Taking> {
        let labels = [labels, self.label.as_slice()].concat();
        let captures = [captures, &self.captures].concat();
        let mut all = match &self.form {
            Form::Choice(arms) => {
                arms.iter().flat_map(|arm| arm.takings(siblings, &labels, &captures)).collect()
            }
            Form::Group(run) => run.takings(siblings, &labels, &captures),
            form => {
                let mut all = Vec::new();
                for (index, thing) in siblings.iter().enumerate() {
                    let has_labels = labels.iter().all(|&it| thing.label.as_deref() == Some(it));
                    for mut inner in form.inner(thing).into_iter().filter(|_| has_labels) {
                        let Range { start, end } = thing.span;
                        inner.extend(captures.iter().map(|&it| (it, thing.id.clone(), start, end)));
                        let ends_in_wildcard = matches!(form, Form::Wildcard);
                        all.push(Taking {
                            ends: Some((index, index)),
                            ends_in_wildcard,
                            captures: inner,
                        });
                    }
                }
                all
            }
        };
        if matches!(self.quantifier, "*" | "+") {
            let (rounds, mut known) = (all.clone(), BTreeSet::new());
            while let Some(taking) = all.pop() {
                let follows = |next: &&Taking| {
                    taking.ends.zip(next.ends).is_some_and(|(a, b)| a.1 + 1 == b.0)
                };
                if known.insert(taking.clone()) {
                    all.extend(rounds.iter().filter(follows).map(|next| taking.then(next)));
                }
            }
            all.extend(known);
        }
        all.extend(matches!(self.quantifier, "?" | "*").then(Taking::default));
        all
    }
}

impl Form {
    /// The captures inside `thing`, for each way in which it matches.
    fn inner(&self, thing: &Thing) -> BTreeSet<Captures> {
        let fits = match *self {
            Self::Literal(text) => thing.kind == format!("\"{text}\""),
            Self::Node { kind: "_", .. } => thing.is_named() && thing.kind != "ERROR",
            Self::Node { kind: "MISSING", .. } => thing.is_missing,
            Self::Node { kind, .. } => thing.kind == kind,
            _ => thing.kind != "ERROR",
        };
        let Self::Node { negated, children: run, .. } = self else {
            return fits.then(Captures::new).into_iter().collect();
        };
        let has = |label| thing.children.iter().any(|child| child.label.as_deref() == Some(label));
        if !fits || negated.is_some_and(has) {
            return BTreeSet::new();
        }
        let is_seen =
            |it: &&Thing| !it.is_trivia || run.parts.iter().any(|part| part.names(&it.kind));
        let children = Vec::from_iter(thing.children.iter().filter(is_seen));
        let (is_first, is_last) = (run.anchors[0], run.anchors[run.parts.len()]);
        let is_held = |taking: &Taking| match taking.ends {
            Some((first, last)) => {
                (!is_first || are_anonymous(&children[..first]))
                    && (!is_last || are_anonymous(&children[last + 1..]))
            }
            None => !(is_first && is_last) || are_anonymous(&children),
        };
        run.takings(&children, &[], &[]).into_iter().filter(is_held).map(|it| it.captures).collect()
    }
}

impl Run {
    fn takings(
        &self,
        siblings: &[&Thing],
        labels: &[&str],
        captures: &[&'static str],
    ) -> Vec<Taking> {
        // Each with the number of the last part that took something.
        let mut all = vec![(Taking::default(), 0)];
        for (number, part) in self.parts.iter().enumerate() {
            let takings = match part.is_first_in(self) {
                true => part.takings(siblings, labels, captures),
                false => part.takings(siblings, &[], &[]),
            };
            let mut longer = Vec::new();
            for ((before, latest), next) in
                all.iter().flat_map(|it| takings.iter().map(move |n| (it, n)))
            {
                let is_in_order =
                    before.ends.zip(next.ends).is_none_or(|((_, last), (first, _))| {
                        let is_anchored = self.anchors[latest + 1..=number].iter().all(|&it| it);
                        last < first
                            && (!is_anchored
                                || last + 1 == first
                                || !before.ends_in_wildcard
                                    && are_anonymous(&siblings[last + 1..first]))
                    });
                if is_in_order {
                    longer.push((before.then(next), next.ends.map_or(*latest, |_| number)));
                }
            }
            longer.sort();
            longer.dedup();
            all = longer;
        }
        all.into_iter().map(|it| it.0).collect()
    }
}

impl Taking {
    fn then(&self, next: &Self) -> Self {
        let Some((first, last)) = next.ends else { return self.clone() };
        Self {
            ends: Some((self.ends.map_or(first, |ends| ends.0), last)),
            ends_in_wildcard: next.ends_in_wildcard,
            captures: &self.captures | &next.captures,
        }
    }
}

fn are_anonymous(things: &[&Thing]) -> bool {
    things.iter().all(|thing| !thing.is_named())
}
