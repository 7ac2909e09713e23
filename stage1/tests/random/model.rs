//! Makes random grammars, each as text and in a few plain forms that a judge can read.

use std::collections::HashMap;
use std::rc::Rc;

use fastrand::Rng;

use crate::LETTERS;

#[derive(Clone)]
pub enum Form {
    Token(char),
    Rule(usize),
    Then(Rc<[Form; 2]>),
    Any(Rc<[Form]>),
    Empty,
    /// Any number of matches that are not empty.
    Star(Rc<Form>),
    NotEmpty(Rc<Form>),
    /// Matches nothing, if the form can.
    IfNullable(Rc<Form>),
    Label(char, Rc<Form>),
    /// A list, and the same in the other forms.
    List(Rc<(List, Form)>),
    /// The same for an any-order group.
    Group(Rc<(Group, Form)>),
    Guard(Guard),
}

pub struct Group {
    pub all: bool,
    /// Each with its `+`, its `*` or neither.
    pub members: Vec<(Form, &'static str)>,
}

#[derive(Clone, Copy)]
pub enum Guard {
    Adjacent,
    SameLine,
    Not(char),
    End,
}

#[derive(Clone)]
pub struct List {
    item: Form,
    separator: Form,
    may_be_empty: bool,
    trailing: bool,
}

impl List {
    fn form(self) -> Form {
        let more = Form::Star(sequence([self.separator.clone(), self.item.clone()]).into());
        let last = self.trailing.then(|| optional(self.separator.clone()));
        let some = sequence([self.item.clone(), more].into_iter().chain(last));
        let form = if self.may_be_empty { optional(some) } else { some };
        Form::List((self, form).into())
    }
}

/// A label right on a list goes to its items alone.
fn labelled(label: char, form: &Form) -> Form {
    match form {
        Form::List(list) => List { item: labelled(label, &list.0.item), ..list.0.clone() }.form(),
        _ => Form::Label(label, form.clone().into()),
    }
}

fn counted(form: &Form, least: usize, most: Option<usize>) -> Form {
    let rest = match most {
        None => Form::Star(form.clone().into()),
        Some(most) => {
            let round = Form::NotEmpty(form.clone().into());
            (least..most).fold(Form::Empty, |rest, _| optional(sequence([round.clone(), rest])))
        }
    };
    sequence(std::iter::repeat_n(form.clone(), least).chain([rest]))
}

pub struct Alternative {
    pub form: Form,
    /// The kind of its node.
    pub kind: Option<String>,
    /// Without its kind.
    text: String,
}

pub struct Grammar {
    pub text: String,
    names: Vec<String>,
    pub rules: Vec<Vec<Alternative>>,
}

fn sequence(forms: impl IntoIterator<Item = Form>) -> Form {
    forms.into_iter().fold(Form::Empty, |first, next| Form::Then([first, next].into()))
}

fn optional(form: Form) -> Form {
    Form::Any([form, Form::Empty].into())
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        Self::with(rng, LETTERS, false)
    }

    /// Its tokens are `letters`. The fewer they are, the more ambiguous it is.
    pub fn with(rng: &mut Rng, letters: &str, has_guards: bool) -> Self {
        // With a first letter for each alternative, larger grammars are free of conflicts.
        let is_marked = rng.bool() && letters == LETTERS;
        let name = |rule| format!("{}r{rule}", if rule > 0 && rng.bool() { "_" } else { "" });
        let names: Vec<_> = (0..4).map(name).collect();
        let names = &names[..rng.usize(1..=4)];
        let mut grammar = Self { text: String::new(), names: names.to_vec(), rules: Vec::new() };
        for (rule, name) in names.iter().enumerate() {
            let (mut texts, mut alternatives) = (Vec::new(), Vec::new());
            for _ in 0..rng.usize(1..=3) {
                let depth = rng.choice([0, 0, 1, 1, 1, 2, 2, 3]).unwrap();
                let mut parts: Vec<_> = (0..rng.usize(1..=3))
                    .map(|_| {
                        let (stars, calls_more) = (HashMap::new(), false);
                        Maker { rng, names, letters, has_guards, calls_more, stars }.part(depth)
                    })
                    .collect();
                if is_marked {
                    let letter: char =
                        LETTERS.as_bytes()[(rule + texts.len()) % LETTERS.len()].into();
                    parts.truncate(2);
                    parts.insert(0, (format!("\"{letter}\""), Form::Token(letter)));
                }
                if !texts.is_empty() && rng.u8(..5) == 0 {
                    parts.insert(0, (name.clone(), Form::Rule(rule)));
                }
                let (bare, forms) = joined(parts, " ");
                let mut text = bare.clone();
                let written = (rng.u8(..4) == 0).then(|| format!("K{rule}{}", rng.u8(..2)));
                text.extend(written.iter().map(|kind| format!(" -> {kind}")));
                let kind = written.or_else(|| (!name.starts_with('_')).then(|| name.clone()));
                texts.push(text);
                alternatives.push(Alternative { form: sequence(forms), kind, text: bare });
            }
            grammar.text += &format!("{name} : {} ;\n", texts.join(" ^ "));
            grammar.rules.push(alternatives);
        }
        grammar
    }

    /// One rule that is mostly calls, and two for it to call that can be empty.
    pub fn of_empty_rules(rng: &mut Rng, letters: &str, has_guards: bool) -> Self {
        let names = Vec::from(["r0", "r1", "r2"].map(String::from));
        let stars = HashMap::new();
        let mut maker = Maker { rng, names: &names, letters, has_guards, calls_more: true, stars };
        let (start, forms) = joined([1, 2, 0].map(|depth| maker.part(depth)).into(), " ");
        let bodies = [
            (start, sequence(forms)),
            (r#""a"?"#.into(), optional(Form::Token('a'))),
            (r#"r1 "b"?"#.into(), sequence([Form::Rule(1), optional(Form::Token('b'))])),
        ];
        let (mut text, mut rules) = (String::new(), Vec::new());
        for (name, (body, form)) in names.iter().zip(bodies) {
            text += &format!("{name} : {body} ;\n");
            rules.push(vec![Alternative { form, kind: Some(name.clone()), text: body }]);
        }
        Self { text, names, rules }
    }

    /// Its text from line 2 on, with a line for each alternative. That of the rule `r1` on line 5
    /// has the kind `r1_5_`.
    pub fn with_kinds_by_line(&self) -> String {
        let (mut text, mut line) = (String::new(), 1);
        for (name, alternatives) in self.names.iter().zip(&self.rules) {
            let own = alternatives.iter().map(|alternative| {
                line += 1;
                format!("{} -> {}_{line}_", alternative.text, name.trim_start_matches('_'))
            });
            text += &format!("\n{name} : {} ;", own.collect::<Vec<_>>().join("\n ^ "));
        }
        text
    }
}

fn joined(parts: Vec<(String, Form)>, separator: &str) -> (String, Vec<Form>) {
    let (texts, forms): (Vec<_>, _) = parts.into_iter().unzip();
    (texts.join(separator), forms)
}

struct Maker<'a> {
    rng: &'a mut Rng,
    names: &'a [String],
    letters: &'a str,
    has_guards: bool,
    /// Most of what would be tokens are calls, and none calls the first rule.
    calls_more: bool,
    /// `(a+)?` and `(a?)+` are read as `a*`. By such a text, its `a`.
    stars: HashMap<String, Form>,
}

impl Maker<'_> {
    fn part(&mut self, depth: usize) -> (String, Form) {
        let (text, form) = self.bare(depth);
        if self.rng.u8(..4) > 0 {
            return (text, form);
        }
        let label = self.rng.char('x'..='y');
        // With its label it is no longer a list to a label further out.
        (format!("({label}={text})"), sequence([labelled(label, &form)]))
    }

    fn letter(&mut self) -> char {
        self.rng.choice(self.letters.bytes()).unwrap().into()
    }

    fn guard(&mut self) -> (String, Form) {
        let letter = self.letter();
        let (text, guard) = match self.rng.u8(..6) {
            0..2 => ("%adjacent".into(), Guard::Adjacent),
            2 => ("%sameline".into(), Guard::SameLine),
            3 => ("EOF".into(), Guard::End),
            _ => (format!("%not( \"{letter}\" )"), Guard::Not(letter)),
        };
        (text, Form::Guard(guard))
    }

    fn bare(&mut self, depth: usize) -> (String, Form) {
        if self.has_guards && self.rng.u8(..6) == 0 {
            return self.guard();
        }
        match self.rng.usize(..if depth == 0 { 6 } else { 16 }) {
            choice @ 0..4 if choice == 0 || !self.calls_more => {
                let letter = self.letter();
                (format!("\"{letter}\""), Form::Token(letter))
            }
            0..6 => {
                let rule = self.rng.usize(self.calls_more.into()..self.names.len());
                (self.names[rule].clone(), Form::Rule(rule))
            }
            6..8 => {
                let count = self.rng.choice([0, 2, 2, 2, 3]).unwrap();
                let (text, forms) = joined((0..count).map(|_| self.part(depth - 1)).collect(), " ");
                (format!("({text})"), sequence(forms))
            }
            8..10 => {
                let (text, forms) = joined((0..2).map(|_| self.part(depth - 1)).collect(), " ^ ");
                (format!("({text})"), Form::Any(forms.into()))
            }
            10..15 => self.repeat(depth - 1),
            _ => self.group(depth - 1),
        }
    }

    fn repeat(&mut self, depth: usize) -> (String, Form) {
        let (text, form) = self.part(depth);
        let body = form.clone();
        let (operator, form): (String, _) = match self.rng.u8(..9) {
            0..2 => ("?".into(), optional(form)),
            2..4 => ("*".into(), counted(&form, 0, None)),
            4 => ("+".into(), counted(&form, 1, None)),
            5 => {
                let least = self.rng.usize(..3);
                let most =
                    self.rng.choice([None, Some(least), Some(least + 1), Some(least + 2)]).unwrap();
                let bound = most.map_or(String::new(), |most| most.to_string());
                (format!("<{least},{bound}>"), counted(&form, least, most))
            }
            _ => {
                let (separator, between) = match self.rng.u8(..3) {
                    0 => self.part(depth),
                    1 => self.part(0),
                    _ => {
                        let (text, form) = self.part(0);
                        (format!("({text}?)"), optional(form))
                    }
                };
                let list = List {
                    item: form,
                    separator: between,
                    may_be_empty: self.rng.bool(),
                    // The manual leaves open how the ways of a last separator rank against one more item.
                    trailing: self.rng.bool()
                        && (self.letters == LETTERS || !separator.contains(['(', 'r', '%', 'E'])),
                };
                let operator = ["++", "**"][usize::from(list.may_be_empty)];
                (
                    format!(" {operator}{} {separator}", if list.trailing { "?" } else { "" }),
                    list.form(),
                )
            }
        };
        let text = format!("({text}{operator})");
        if let Some(body) = self.stars.get(&text) {
            return (text, counted(body, 0, None));
        }
        match &*operator {
            "+" => self.stars.insert(format!("({text}?)"), body),
            "?" => self.stars.insert(format!("({text}+)"), body),
            _ => None,
        };
        (text, form)
    }

    fn group(&mut self, depth: usize) -> (String, Form) {
        let (all, count) = (self.rng.bool(), self.rng.usize(2..=3));
        let marks: Vec<_> =
            (0..count).map(|_| self.rng.choice(["", "", "", "+", "*"]).unwrap()).collect();
        let member = |mark| {
            let (text, form) = self.part(depth);
            (format!("{text}{mark}"), form)
        };
        let (text, forms) =
            joined(marks.iter().map(member).collect(), if all { " & " } else { " | " });
        let form = rest_of_group(all, &forms, &marks, 0);
        (
            format!("({text})"),
            Form::Group(
                (Group { all, members: forms.into_iter().zip(marks).collect() }, form).into(),
            ),
        )
    }
}

/// What can still come once the members in the mask `seen` have.
fn rest_of_group(all: bool, members: &[Form], marks: &[&str], seen: usize) -> Form {
    let (old, new): (Vec<_>, Vec<_>) =
        (0..members.len()).partition(|member| seen >> member & 1 == 1);
    let again = old
        .iter()
        .filter(|&&member| !marks[member].is_empty())
        .map(|&member| members[member].clone());
    let absent = |&member: &usize| Form::IfNullable(members[member].clone().into());
    let end = match (all, seen) {
        (true, _) => sequence(new.iter().filter(|&&member| marks[member] != "*").map(absent)),
        (false, 0) => Form::Any(new.iter().map(absent).collect()),
        (false, _) => Form::Empty,
    };
    let next = |&member: &usize| {
        sequence([
            Form::NotEmpty(members[member].clone().into()),
            rest_of_group(all, members, marks, seen | 1 << member),
        ])
    };
    sequence([
        Form::Star(Form::Any(again.collect()).into()),
        Form::Any(new.iter().map(next).chain([end]).collect()),
    ])
}
