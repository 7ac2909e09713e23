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
use std::collections::HashMap;
use std::ops::Range;

use xebnf::Tree;
use xebnf_query::{Match, Query};

use super::directives;
use crate::service::touches;

/// The names of a text, in order.
#[derive(Default)]
pub(super) struct Names {
    pub all: Vec<Name>,
    /// Text that may use names in ways that the query can't follow, and the sort of definition that it can
    /// reach from anywhere. Without a sort, it reaches the definitions whose scopes it lies in.
    unseen: Vec<(Range<usize>, String)>,
}

#[derive(Clone)]
pub(super) struct Name {
    pub span: Range<usize>,
    /// The bytes of the scope in which it defines a name.
    pub defines: Option<Range<usize>>,
    /// What follows `@local.definition.`; or `member`, in a scope that does not share its names.
    sort: String,
    is_implied: bool,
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
    /// It is no scope, but a part of one that is worked out in the scope around that.
    is_outside: bool,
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
    sort: String,
    /// The name that it defines without spelling it.
    implied: Option<String>,
}

/// All that the query's matches say.
#[derive(Default)]
struct Notes {
    scopes: Vec<Scope>,
    names: HashMap<Range<usize>, Captured>,
    unseen: Vec<(Range<usize>, String)>,
}

impl Scope {
    fn plain(span: Range<usize>) -> Self {
        Self { span, parent: None, hoists: false, inherits: true, shares: true, is_outside: false }
    }
}

impl Names {
    pub fn of(query: Option<&Query>, tree: &Tree<'_>) -> Self {
        let Some((query, Ok(matches))) = query.map(|it| (it, it.search(tree.root()).run())) else {
            return Self::default();
        };
        let mut notes = Notes::default();
        matches.iter().for_each(|found| notes.add(query, found));
        let Notes { mut scopes, names, unseen } = notes;
        scopes.sort_by_key(|scope| (scope.span.start, Reverse(scope.span.end), !scope.is_outside));
        // All lies in one scope, which is the root's if the query gives it one.
        if scopes.first().is_none_or(|first| first.span != tree.root().span() || first.is_outside) {
            scopes.insert(0, Scope::plain(0..0));
        }
        scopes[0].span = 0..usize::MAX;
        let mut names = Vec::from_iter(
            names.into_iter().filter(|(span, it)| !span.is_empty() && !it.is_ignored),
        );
        names.sort_by_key(|(span, _)| (span.start, span.end));
        let homes = nest(&mut scopes, names.iter().map(|name| name.0.start));
        Self { all: bind(tree.text(), &scopes, &names, &homes), unseen }
    }

    /// Where the definitions at `spans` may be used by `word` without the query's knowing.
    pub fn unseen_use(
        &self,
        text: &str,
        spans: &[Range<usize>],
        word: &str,
    ) -> Option<Range<usize>> {
        let definitions = Vec::from_iter(spans.iter().filter_map(|span| self.exactly(span)));
        let reaches = |(span, sort): &&(Range<usize>, String)| {
            definitions.iter().any(|name| match sort.is_empty() {
                true => name.defines.as_ref().is_none_or(|scope| scope.contains(&span.start)),
                false => name.sort == *sort,
            })
        };
        let spells = |(span, _): &&(Range<usize>, String)| {
            text[span.clone()]
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .any(|own| own == word)
        };
        self.unseen.iter().filter(spells).find(reaches).map(|unseen| unseen.0.clone())
    }

    pub fn at(&self, offset: usize) -> Option<&Name> {
        let started = self.all.partition_point(|name| name.span.start <= offset);
        self.all[..started]
            .iter()
            .rfind(|name| !name.is_implied)
            .filter(|name| touches(&name.span, offset))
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

impl Notes {
    fn add(&mut self, query: &Query, found: Match<'_, '_>) {
        let setting = |key: &str| {
            let mut all = directives(query, found.pattern(), "set!");
            all.find_map(|words| {
                if let [own, value] = words[..]
                    && own.ends_with(key)
                {
                    Some(value)
                } else {
                    None
                }
            })
        };
        let levels = match setting(".scope") {
            Some("global") => usize::MAX,
            scope => usize::from(scope == Some("parent")),
        };
        for capture in found.captures() {
            let (span, role) = (capture.span(), capture.name().trim_start_matches("local."));
            match role.split_once('.').unwrap_or((role, "")) {
                ("scope", _) => self.scopes.push(Scope {
                    hoists: setting("scope-hoists") == Some("true"),
                    inherits: setting("scope-inherits") != Some("false"),
                    shares: setting("scope-shares") != Some("false"),
                    ..Scope::plain(span)
                }),
                ("outside", _) => {
                    self.scopes.push(Scope { is_outside: true, ..Scope::plain(span) })
                }
                ("definition", sort) => {
                    let name = self.names.entry(span).or_default();
                    (name.defines, name.levels, name.sort) =
                        (true, name.levels.max(levels), sort.into());
                    name.implied = setting(".name").map(String::from);
                    if let Some(value) = found.capture("local.definition-value") {
                        name.value = value.span();
                    }
                }
                ("outer", _) => {
                    let name = self.names.entry(span).or_default();
                    (name.is_outer, name.levels) = (true, levels);
                }
                ("reference", _) => _ = self.names.entry(span).or_default(),
                ("ignore", _) => self.names.entry(span).or_default().is_ignored = true,
                ("unseen", sort) => self.unseen.push((span, sort.into())),
                _ => {}
            }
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
    let homes = Vec::from_iter(offsets.map(home));
    // Each scope stands for itself, but an outside part for the scope around its own. Parents come first.
    let mut meant = Vec::<usize>::new();
    for index in 0..scopes.len() {
        let parent = scopes[index].parent.map(|parent| meant[parent]);
        scopes[index].parent = parent;
        meant.push(if scopes[index].is_outside {
            parent.and_then(|it| scopes[it].parent).unwrap_or(0)
        } else {
            index
        });
    }
    homes.into_iter().map(|home| meant[home]).collect()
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
    let spelling =
        |index: usize| names[index].1.implied.as_deref().unwrap_or(&text[names[index].0.clone()]);
    // By scope and spelling, whether an outer name is the root's.
    let outer = (0..names.len()).filter(|&index| names[index].1.is_outer && homes[index] != 0);
    let outer: HashMap<_, _> =
        outer.map(|it| ((homes[it], spelling(it)), names[it].1.levels == usize::MAX)).collect();
    // By scope and spelling, the definitions in order; and by name, the scope that it defines in.
    let (mut definitions, mut owners) = (HashMap::<_, Vec<usize>>::new(), vec![None; names.len()]);
    for (index, (_, name)) in names.iter().enumerate().filter(|(_, name)| name.1.defines) {
        let owner = outwards(homes[index]).nth(name.levels).unwrap_or(0);
        let owner = match outer.get(&(owner, spelling(index))) {
            Some(false) => continue,
            Some(true) => 0,
            None => owner,
        };
        definitions.entry((owner, spelling(index))).or_default().push(index);
        owners[index] = Some(owner);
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
            let is_open = scope == home || scopes[scope].shares;
            if is_open && outer.get(&(scope, spelling(index))) == Some(&true) {
                return visible(0, index);
            }
            let found = visible(scope, index).filter(|_| is_open);
            if found.is_some() || !scopes[scope].inherits {
                return found;
            }
        }
        None
    };
    let name = |index: usize| Name {
        span: names[index].0.clone(),
        defines: owners[index].map(|owner| scopes[owner].span.clone()),
        sort: match owners[index] {
            Some(owner) if !scopes[owner].shares => "member".into(),
            _ => names[index].1.sort.clone(),
        },
        is_implied: names[index].1.implied.is_some(),
        binding: binding(index),
    };
    (0..names.len()).map(name).collect()
}
