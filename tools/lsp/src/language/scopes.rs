//! Says which names of a text mean the same, by the scopes of `locals.scm`.
//!
//! A reference means the last definition before it, in the innermost scope that has one. A definition
//! does not hold within its own value:
//!
//! ```text
//! local a = 1       a¹
//! do
//!   local a = a     a² = a¹
//!   print(a)        a², and `print` is free
//! end
//! ```
//!
//! In a scope that *hoists*, all definitions of a name are one, which also holds before them. Names that
//! no scope defines are *free*, and mean the same wherever they are spelt alike.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use xebnf::Tree;
use xebnf_query::{Match, Query};

use super::has_directive;
use crate::service::touches;

/// The names of a text, in order.
#[derive(Default)]
pub(super) struct Names {
    pub all: Vec<Name>,
}

#[derive(Clone)]
pub(super) struct Name {
    pub span: Range<usize>,
    pub defines: bool,
    /// The index of its first definition, unless it is free.
    pub binding: Option<usize>,
}

struct Scope {
    span: Range<usize>,
    parent: Option<usize>,
    hoists: bool,
    /// It sees the definitions of the scopes around it.
    inherits: bool,
    /// The scopes in it see its definitions.
    shares: bool,
}

/// What the captures of one name say.
#[derive(Default)]
struct Captured {
    defines: bool,
    is_ignored: bool,
    /// Its scope leaves it to those around, whatever else there defines it.
    is_outer: bool,
    /// How many scopes further out it is defined.
    levels: usize,
    value: Range<usize>,
}

impl Names {
    pub fn of(query: Option<&Query>, tree: &Tree<'_>) -> Self {
        let Some((query, Ok(matches))) = query.map(|it| (it, it.search(tree.root()).run())) else {
            return Self::default();
        };
        let (mut scopes, mut names) = (Vec::new(), HashMap::new());
        for found in matches.iter() {
            note(query, found, &mut scopes, &mut names);
        }
        scopes.sort_by_key(|scope: &Scope| (scope.span.start, Reverse(scope.span.end)));
        // All lies in one scope, which is the root's if the query gives it one.
        if scopes.first().is_none_or(|first| first.span != tree.root().span()) {
            scopes.insert(
                0,
                Scope { span: 0..0, parent: None, hoists: false, inherits: true, shares: true },
            );
        }
        scopes[0].span = 0..usize::MAX;
        let mut names = Vec::from_iter(
            names.into_iter().filter(|(span, it)| !span.is_empty() && !it.is_ignored),
        );
        names.sort_by_key(|(span, _)| (span.start, span.end));
        let homes = nest(&mut scopes, names.iter().map(|name| name.0.start));
        Self { all: bind(tree.text(), &scopes, &names, &homes) }
    }

    pub fn at(&self, offset: usize) -> Option<&Name> {
        let started = self.all.partition_point(|name| name.span.start <= offset);
        self.all[..started].last().filter(|name| touches(&name.span, offset))
    }

    pub fn exactly(&self, span: &Range<usize>) -> Option<&Name> {
        self.at(span.start).filter(|name| name.span == *span)
    }

    pub fn within(&self, span: &Range<usize>) -> impl Iterator<Item = &Name> {
        let first = self.all.partition_point(|name| name.span.end <= span.start);
        self.all[first..].iter().take_while(|name| name.span.start < span.end)
    }

    pub fn definition_of(&self, name: &Name) -> Option<Range<usize>> {
        Some(self.all[name.binding?].span.clone())
    }
}

fn note(
    query: &Query,
    found: Match<'_>,
    scopes: &mut Vec<Scope>,
    names: &mut HashMap<Range<usize>, Captured>,
) {
    let sets = |key: &str, value: &str| {
        has_directive(
            query,
            found.pattern(),
            "set!",
            |words| matches!(words, [own, set] if own.ends_with(key) && *set == value),
        )
    };
    for capture in found.captures() {
        let role =
            capture.name().trim_start_matches("local.").split('.').next().unwrap_or_default();
        match role {
            "scope" => scopes.push(Scope {
                span: capture.span(),
                parent: None,
                hoists: sets("scope-hoists", "true"),
                inherits: !sets("scope-inherits", "false"),
                shares: !sets("scope-shares", "false"),
            }),
            "definition" => {
                let name = names.entry(capture.span()).or_default();
                name.defines = true;
                name.levels = name.levels.max(if sets(".scope", "global") {
                    usize::MAX
                } else {
                    sets(".scope", "parent").into()
                });
                if let Some(value) = found.capture("local.definition-value") {
                    name.value = value.span();
                }
            }
            "reference" => _ = names.entry(capture.span()).or_default(),
            "outer" => names.entry(capture.span()).or_default().is_outer = true,
            "ignore" => names.entry(capture.span()).or_default().is_ignored = true,
            _ => {}
        }
    }
}

/// Gives each of the sorted `scopes` its parent, and each of the sorted `offsets` its innermost scope.
fn nest(scopes: &mut [Scope], offsets: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut innermost, mut next) = (0, 1);
    let around = |scopes: &[Scope], mut scope: usize, offset: usize| {
        while let Some(parent) = scopes[scope].parent.filter(|_| scopes[scope].span.end <= offset) {
            scope = parent;
        }
        scope
    };
    let home = |offset| {
        while scopes.get(next).is_some_and(|scope| scope.span.start <= offset) {
            scopes[next].parent = Some(around(scopes, innermost, scopes[next].span.start));
            (innermost, next) = (next, next + 1);
        }
        innermost = around(scopes, innermost, offset);
        innermost
    };
    offsets.map(home).collect()
}

/// Scopes further out than this from a name are not searched, so that deep nesting costs no more than its length.
const MOST_SCOPES: usize = 1000;

fn bind(
    text: &str,
    scopes: &[Scope],
    names: &[(Range<usize>, Captured)],
    homes: &[usize],
) -> Vec<Name> {
    let outwards = |scope| {
        std::iter::successors(Some(scope), |&it: &usize| scopes[it].parent).take(MOST_SCOPES)
    };
    let spelling = |index: usize| &text[names[index].0.clone()];
    let outer = (0..names.len()).filter(|&index| names[index].1.is_outer);
    let outer: HashSet<_> = outer.map(|index| (homes[index], spelling(index))).collect();
    // By scope and spelling, the definitions in order; and by name, the scope that it defines in.
    let (mut definitions, mut owners) = (HashMap::<_, Vec<usize>>::new(), vec![None; names.len()]);
    for (index, (_, name)) in names.iter().enumerate().filter(|(_, name)| name.1.defines) {
        let owner = outwards(homes[index]).nth(name.levels).unwrap_or(0);
        if owner == 0 || !outer.contains(&(owner, spelling(index))) {
            definitions.entry((owner, spelling(index))).or_default().push(index);
            owners[index] = Some(owner);
        }
    }
    let visible = |scope: usize, index: usize| {
        let (all, at) = (definitions.get(&(scope, spelling(index)))?, names[index].0.start);
        if scopes[scope].hoists {
            return Some(all[0])
                .filter(|&first| !names[first].1.value.contains(&at) || first == index);
        }
        let earlier = &all[..all.partition_point(|&other| other <= index)];
        earlier.iter().copied().rfind(|&other| other == index || names[other].1.value.end <= at)
    };
    let binding = |index: usize| {
        let home = owners[index].unwrap_or(homes[index]);
        for scope in outwards(home) {
            let found = visible(scope, index).filter(|_| scope == home || scopes[scope].shares);
            if found.is_some() || !scopes[scope].inherits {
                return found;
            }
        }
        None
    };
    let name = |index: usize| Name {
        span: names[index].0.clone(),
        defines: owners[index].is_some(),
        binding: binding(index),
    };
    (0..names.len()).map(name).collect()
}
