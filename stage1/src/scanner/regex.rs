//! A pattern as a tree over classes of characters, with one leaf for each that was written.
//!
//! Repeats and fragments are not expanded, but each node knows how large it would become.

use std::ops::Range;
use std::rc::Rc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::base::collections::Numbering;
use crate::base::collections::Set;

xebnf_util::index_type! {
    /// An entry of [`Classes`].
    pub(super) ClassId(u32)
}

/// Sorted, disjoint and inclusive ranges of characters.
pub(super) type Ranges = Vec<(char, char)>;

/// The distinct sets of characters that patterns use. None is empty.
#[derive(Default)]
pub(super) struct Classes(Set<Ranges>);

impl Classes {
    pub fn all(&self) -> &Set<Ranges> {
        &self.0
    }

    pub fn contains(&self, class: ClassId, c: char) -> bool {
        let ranges = &self.0[class.index()];
        ranges.get(ranges.partition_point(|range| range.1 < c)).is_some_and(|range| range.0 <= c)
    }

    pub fn intern(&mut self, ranges: Ranges) -> ClassId {
        ClassId(self.0.add(ranges))
    }

    /// The choice of `arms`, in which those that match single characters are one class. A class is
    /// one position however many ranges it has, and each arm would be one.
    pub fn choice(&mut self, arms: Vec<Rc<Regex>>) -> Shape {
        let single: Vec<_> = arms.iter().filter_map(|arm| arm.as_class()).collect();
        if single.len() < 2 {
            return Shape::Choice(arms);
        }
        let ranges = single.iter().flat_map(|class| &self.all()[class.index()]);
        let union =
            ClassUnicode::new(ranges.map(|&(first, last)| ClassUnicodeRange::new(first, last)));
        let class = self.intern(union.iter().map(|range| (range.start(), range.end())).collect());
        let others = arms.into_iter().filter(|arm| arm.as_class().is_none());
        Shape::Choice(others.chain([Regex::new(Shape::Class(class), 0..0)]).collect())
    }

    /// An ASCII letter that `class` has in one case only.
    pub fn one_case_letter(&self, class: ClassId) -> Option<char> {
        let has = |c: char| self.contains(class, c);
        ('a'..='z').find(|&c| has(c) != has(c.to_ascii_uppercase()))
    }

    /// A tree that matches `text`.
    pub fn literal(&mut self, text: &str, ignore_case: bool) -> Rc<Regex> {
        let leaves = text.chars().map(|c| {
            let ranges = if ignore_case { cases(c) } else { vec![(c, c)] };
            Regex::new(Shape::Class(self.intern(ranges)), 0..0)
        });
        Regex::new(Shape::Sequence(leaves.collect()), 0..0)
    }
}

/// An ASCII letter keeps to ASCII, so that the Kelvin sign spells no keyword.
fn cases(c: char) -> Ranges {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    class.case_fold_simple();
    let ranges = class.iter().map(|range| (range.start(), range.end()));
    ranges.filter(|range| range.0.is_ascii() || !c.is_ascii()).collect()
}

#[derive(Debug)]
pub(super) struct Regex {
    pub shape: Shape,
    /// Where it stands in the text that it was read from.
    pub range: Range<usize>,
    pub nullable: bool,
    /// How many nodes it has once expanded; saturates.
    pub size: u64,
}

#[derive(Debug)]
pub(super) enum Shape {
    Class(ClassId),
    Sequence(Vec<Rc<Regex>>),
    Choice(Vec<Rc<Regex>>),
    Repeat {
        body: Rc<Regex>,
        min: u32,
        max: Option<u32>,
    },
    /// `(?&name)`. The ranges in `body` refer to `text`.
    Fragment {
        body: Rc<Regex>,
        #[cfg_attr(
            not(feature = "workbench"),
            expect(dead_code, reason = "only `study` reads it")
        )]
        text: Rc<str>,
    },
}

impl Regex {
    pub fn new(shape: Shape, range: Range<usize>) -> Rc<Self> {
        let total = |parts: &[Rc<Self>]| parts.iter().fold(1, |sum, p| p.size.saturating_add(sum));
        let (nullable, size) = match &shape {
            Shape::Class(_) => (false, 1),
            Shape::Sequence(parts) => (parts.iter().all(|part| part.nullable), total(parts)),
            Shape::Choice(parts) => (parts.iter().any(|part| part.nullable), total(parts)),
            Shape::Repeat { body, min, max } => {
                let size = body.size.saturating_mul(copies(*min, *max).into());
                (*min == 0 || body.nullable, size.max(1))
            }
            Shape::Fragment { body, .. } => (body.nullable, body.size),
        };
        Rc::new(Self { shape, range, nullable, size })
    }

    /// Its class, if it matches one character and nothing else.
    fn as_class(&self) -> Option<ClassId> {
        match &self.shape {
            Shape::Class(class) => Some(*class),
            Shape::Fragment { body, .. } => body.as_class(),
            Shape::Choice(parts) if parts.len() == 1 => parts[0].as_class(),
            Shape::Sequence(parts) => {
                // Flags and anchors leave empty sequences behind.
                let is_empty = |part: &&Rc<Self>| matches!(&part.shape, Shape::Sequence(inner) if inner.is_empty());
                let mut parts = parts.iter().filter(|part| !is_empty(part));
                parts.next().filter(|_| parts.next().is_none())?.as_class()
            }
            Shape::Choice(_) | Shape::Repeat { .. } => None,
        }
    }

    /// Whether `test` holds for any of its classes.
    pub fn has_class(&self, test: &impl Fn(ClassId) -> bool) -> bool {
        match &self.shape {
            Shape::Class(class) => test(*class),
            Shape::Sequence(parts) | Shape::Choice(parts) => {
                parts.iter().any(|it| it.has_class(test))
            }
            Shape::Repeat { max: Some(0), .. } => false,
            Shape::Repeat { body, .. } | Shape::Fragment { body, .. } => body.has_class(test),
        }
    }
}

/// How often a repeat's body is written out. Without a `max`, the last copy loops.
pub(super) fn copies(min: u32, max: Option<u32>) -> u32 {
    max.unwrap_or(min.max(1))
}
