//! Judges a word by trying every way to match it.

use std::collections::BTreeSet;

use crate::model::{Form, Grammar};
use crate::{LETTERS, Verdict};

/// Offsets, a bit each. The one past the word's end stands for all that could be added to it.
type Offsets = u32;

/// The children that a match yields, each with its label.
type Children = Vec<(Option<char>, String)>;

struct Chart<'a> {
    grammar: &'a Grammar,
    word: &'a [u8],
    /// By rule and start, where it can end.
    ends: Vec<Vec<Offsets>>,
}

/// Panics if the word has two trees.
pub fn judge(grammar: &Grammar, word: &str) -> Verdict {
    let chart = Chart::of(grammar, word);
    if chart.ends[0][0] >> word.len() & 1 == 1 {
        let trees = Vec::from_iter(chart.children(&Form::Rule(0), 0, word.len()));
        assert_eq!(trees.len(), 1, "{trees:?} are all trees of\n{}", grammar.text);
        return Verdict::Tree(trees[0][0].1.clone());
    }
    let reach = |word: &str| Chart::of(grammar, word).ends[0][0] >> word.len();
    let offset = (0..=word.len()).rfind(|&length| reach(&word[..length]) != 0).unwrap();
    let end = (reach(&word[..offset]) & 1 == 1).then_some('$');
    let letters =
        LETTERS.chars().filter(|letter| reach(&format!("{}{letter}", &word[..offset])) != 0);
    Verdict::Error(offset, end.into_iter().chain(letters).collect())
}

impl<'a> Chart<'a> {
    fn of(grammar: &'a Grammar, word: &'a str) -> Self {
        let ends = vec![vec![0; word.len() + 2]; grammar.rules.len()];
        let mut chart = Self { grammar, word: word.as_bytes(), ends };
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
            Form::IfNullable(form) => each(&|start| self.after(form, 1 << start) & 1 << start),
            Form::Label(_, form) => self.after(form, starts),
            Form::List(list) => self.after(&list.1, starts),
        }
    }

    fn matches(&self, form: &Form, start: usize, end: usize) -> bool {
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
            Form::Empty | Form::Star(_) | Form::IfNullable(_) => [Vec::new()].into(),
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

fn node(kind: &str, children: &Children) -> Children {
    let child = |(label, child): &(Option<char>, String)| {
        label.map_or(format!(" {child}"), |label| format!(" {label}={child}"))
    };
    vec![(None, format!("({kind}{})", children.iter().map(child).collect::<String>()))]
}
