//! Judges a word by trying every way to match it.

use std::collections::BTreeSet;

use crate::model::{Form, Grammar, Guard};
use crate::{LETTERS, Verdict};

/// Offsets, a bit each. The one past the word's end stands for all that could be added to it.
type Offsets = u32;

/// The children that a match yields, each with its label.
pub type Children = Vec<(Option<char>, String)>;

pub struct Chart<'a> {
    pub grammar: &'a Grammar,
    pub word: Vec<u8>,
    /// Before each letter and before the end: nothing, a space or a line break.
    gaps: Vec<Option<u8>>,
    /// The word may go on, so every guard holds at its end.
    is_open: bool,
    /// That of the empty word, if this is another.
    empty: Option<Box<Chart<'a>>>,
    /// By rule and start, where it can end.
    ends: Vec<Vec<Offsets>>,
}

/// Panics if the word has two trees.
pub fn judge(grammar: &Grammar, word: &str) -> Verdict {
    judge_by(grammar, word, |chart| {
        let trees = Vec::from_iter(chart.children(&Form::Rule(0), 0, word.len()));
        assert_eq!(trees.len(), 1, "{trees:?} are all trees of\n{}", grammar.text);
        trees[0][0].1.clone()
    })
}

/// `tree` gives that of a word which has one.
pub fn judge_by(grammar: &Grammar, word: &str, tree: impl Fn(&Chart<'_>) -> String) -> Verdict {
    let is_sentence = |chart: &Chart<'_>| chart.matches(&Form::Rule(0), 0, chart.word.len());
    let chart = Chart::of(grammar, word, false);
    if is_sentence(&chart) {
        return Verdict::Tree(tree(&chart));
    }
    let can_begin = |word: &str| {
        let chart = Chart::of(grammar, word, true);
        chart.ends[0][0] >> chart.word.len() != 0
    };
    let ends = (1..=word.len()).filter(|&length| word.as_bytes()[length - 1].is_ascii_graphic());
    let before = &word[..ends.rev().find(|&length| can_begin(&word[..length])).unwrap_or(0)];
    let end = is_sentence(&Chart::of(grammar, before, false)).then_some('$');
    let letters = LETTERS.chars().filter(|letter| can_begin(&format!("{before}{letter}")));
    let offset = word.len() - word[before.len()..].trim_start().len();
    Verdict::Error(offset, end.into_iter().chain(letters).collect())
}

impl<'a> Chart<'a> {
    fn of(grammar: &'a Grammar, text: &str, is_open: bool) -> Self {
        let (mut word, mut gaps) = (Vec::new(), vec![None]);
        for byte in text.bytes() {
            if byte.is_ascii_graphic() {
                word.push(byte);
                gaps.push(None);
            } else {
                gaps[word.len()] = Some(byte);
            }
        }
        let ends = vec![vec![0; word.len() + 2]; grammar.rules.len()];
        let empty = (!text.is_empty() || !is_open).then(|| Self::of(grammar, "", true).into());
        let mut chart = Self { grammar, word: word.clone(), gaps, is_open, empty, ends };
        for start in (0..word.len() + 2).rev() {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (rule, alternatives) in grammar.rules.iter().enumerate() {
                    let ends = alternatives
                        .iter()
                        .fold(0, |ends, one| ends | chart.after(&one.form, 1 << start));
                    grew |= std::mem::replace(&mut chart.ends[rule][start], ends) != ends;
                }
            }
        }
        chart
    }

    /// Where a form can end if it begins at any of `starts`.
    fn after(&self, form: &Form, starts: Offsets) -> Offsets {
        let beyond = self.word.len() + 1;
        let each = |ends: &dyn Fn(usize) -> Offsets| {
            (0..=beyond)
                .filter(|start| starts >> start & 1 == 1)
                .fold(0, |all, start| all | ends(start))
        };
        match form {
            _ if starts == 0 => 0,
            Form::Token(letter) => each(&|start| match self.word.get(start) {
                Some(&byte) => Offsets::from(byte == *letter as u8) << (start + 1),
                None => 1 << beyond,
            }),
            Form::Rule(rule) => each(&|start| self.ends[*rule][start]),
            Form::Then(forms) => self.after(&forms[1], self.after(&forms[0], starts)),
            Form::Any(forms) => forms.iter().fold(0, |ends, form| ends | self.after(form, starts)),
            Form::Empty => starts,
            Form::Star(body) => match starts | self.after(body, starts) {
                same if same == starts => starts,
                more => self.after(form, more),
            },
            Form::NotEmpty(form) => {
                each(&|start| self.after(form, 1 << start) & !(1 << start & !(1 << beyond)))
            }
            Form::IfNullable(form) => starts * Offsets::from(self.is_nullable(form)),
            Form::Guard(guard) => each(&|start| Offsets::from(self.holds(*guard, start)) << start),
            Form::Group(group) => self.after(&group.1, starts),
            Form::Label(_, form) => self.after(form, starts),
            Form::List(list) => self.after(&list.1, starts),
        }
    }

    /// Whether it can be empty, guards aside.
    pub fn is_nullable(&self, form: &Form) -> bool {
        self.empty.as_deref().unwrap_or(self).matches(form, 0, 0)
    }

    fn holds(&self, guard: Guard, at: usize) -> bool {
        match guard {
            _ if at > self.word.len() || at == self.word.len() && self.is_open => true,
            Guard::Adjacent => self.gaps[at].is_none(),
            Guard::SameLine => self.gaps[at] != Some(b'\n'),
            Guard::Not(letter) => self.word.get(at) != Some(&(letter as u8)),
            Guard::End => at == self.word.len(),
        }
    }

    pub fn matches(&self, form: &Form, start: usize, end: usize) -> bool {
        self.after(form, 1 << start) >> end & 1 == 1
    }

    fn children(&self, form: &Form, start: usize, end: usize) -> BTreeSet<Children> {
        match form {
            _ if !self.matches(form, start, end) => BTreeSet::new(),
            Form::Token(letter) => [vec![(None, format!("\"{letter}\""))]].into(),
            Form::Rule(rule) => {
                let alternatives = self.grammar.rules[*rule].iter();
                let all = alternatives.flat_map(|one| {
                    self.children(&one.form, start, end)
                        .into_iter()
                        .map(move |children| (one, children))
                });
                all.map(|(one, children)| {
                    one.kind.as_ref().map_or(children.clone(), |kind| node(kind, &children))
                })
                .collect()
            }
            Form::Then(forms) => self.pairs(&forms[0], &forms[1], start, end),
            Form::Any(forms) => {
                forms.iter().flat_map(|form| self.children(form, start, end)).collect()
            }
            Form::Star(body) if start < end => {
                self.pairs(&Form::NotEmpty(body.clone()), form, start, end)
            }
            Form::Group(group) => self.children(&group.1, start, end),
            Form::Empty | Form::Star(_) | Form::IfNullable(_) | Form::Guard(_) => {
                [Vec::new()].into()
            }
            Form::NotEmpty(form) => self.children(form, start, end),
            Form::List(list) => self.children(&list.1, start, end),
            Form::Label(label, form) => {
                let labelled = |children: Children| {
                    children
                        .into_iter()
                        .map(|(inner, child)| (inner.or(Some(*label)), child))
                        .collect()
                };
                self.children(form, start, end).into_iter().map(labelled).collect()
            }
        }
    }

    fn pairs(&self, first: &Form, second: &Form, start: usize, end: usize) -> BTreeSet<Children> {
        let mut all = BTreeSet::new();
        for middle in (start..=end).filter(|&middle| {
            self.matches(first, start, middle) && self.matches(second, middle, end)
        }) {
            let rights = self.children(second, middle, end);
            for left in self.children(first, start, middle) {
                all.extend(rights.iter().map(|right| [&left[..], right].concat()));
            }
        }
        all
    }
}

pub fn node(kind: &str, children: &Children) -> Children {
    let child = |(label, child): &(Option<char>, String)| {
        label.map_or(format!(" {child}"), |label| format!(" {label}={child}"))
    };
    vec![(None, format!("({kind}{})", children.iter().map(child).collect::<String>()))]
}
