//! Turns an expression over characters, and the rules that it names, into instructions.

use std::collections::HashMap;

use xebnf::image::recursive::{Instruction, Matcher};

use super::super::characters::{self, Set};
use super::super::expression::{Expr, Shape};
use super::super::{Read, Reader};
use crate::ast::Term;
use crate::base::collections::{self, Numbering};
use crate::base::source::Span;
use crate::diagnostic::catalogue::foreign as catalogue;

/// By name, a rule's body and whether its texts stand for both cases.
pub(in super::super) type Definitions<'d> = &'d dyn Fn(&str) -> Option<(&'d Expr, bool)>;

/// It begins with its first instruction.
pub(in super::super) struct Program {
    pub instructions: Vec<Instruction>,
    pub span: Span,
}

struct Writer<'r, 'a, 'd> {
    reader: &'r mut Reader<'a>,
    instructions: Vec<Instruction>,
    /// Until all are written, a call holds an index of these.
    called: collections::Set<&'d str>,
    ignore_case: bool,
}

impl Program {
    /// A name without a definition matches nothing.
    pub fn of<'d>(
        reader: &mut Reader<'_>,
        root: (&'d Expr, bool),
        definitions: Definitions<'d>,
    ) -> Read<Self> {
        let mut writer = Writer {
            reader,
            instructions: Vec::new(),
            called: Default::default(),
            ignore_case: false,
        };
        writer.rule(Some(root))?;
        let mut entries = Vec::new();
        while let Some(name) = writer.called.get_index(entries.len()) {
            entries.push(writer.here());
            writer.rule(definitions(name))?;
        }
        for instruction in &mut writer.instructions {
            if let Instruction::Call(target) = instruction {
                *target = entries[*target as usize];
            }
        }
        Ok(Self { instructions: writer.instructions, span: root.0.span })
    }

    /// Whether it may match all of `text`. If that takes long to tell, it may.
    pub fn may_match(&self, text: &str) -> bool {
        let mut matcher = Matcher::new(&self.instructions, 100_000);
        let start = matcher.start(0);
        let end = start
            .and_then(|start| text.chars().try_fold(start, |now, c| matcher.step(&now, Some(c))));
        end.map_or(true, |threads| threads.accepts)
    }

    /// The characters that a match can begin with. None if a rule begins with itself.
    pub fn first(&self) -> Option<Set> {
        let mut matcher = Matcher::new(&self.instructions, 1_000_000);
        let start = matcher.start(0).ok()?;
        let sets = Vec::from_iter(
            matcher.ranges(&start).map(|(first, last)| characters::range(first, last)),
        );
        Some(Set::new(sets.iter().flat_map(Set::iter).copied()))
    }

    /// As the pattern `Recursive` of a description, which is tried where the regex `opener` matches.
    pub fn pattern(&self, opener: Term) -> Term {
        let term = |instruction: &Instruction| {
            let (head, numbers) = match instruction {
                Instruction::Class(ranges) => {
                    ("Class", ranges.iter().flat_map(|range| [range.0, range.1]).collect())
                }
                Instruction::Peek(ranges) => {
                    ("Peek", ranges.iter().flat_map(|range| [range.0, range.1]).collect())
                }
                Instruction::End => ("End", Vec::new()),
                Instruction::Fork(targets) => ("Fork", targets.clone()),
                Instruction::Lazy(targets) => ("Lazy", targets.clone()),
                Instruction::Call(target) => ("Call", vec![*target]),
                Instruction::Return => ("Return", Vec::new()),
            };
            let numbers =
                numbers.iter().map(|number| Term::new_text(number.to_string(), self.span));
            Term::new_list(head, numbers.collect(), self.span)
        };
        let operands = [opener].into_iter().chain(self.instructions.iter().map(term));
        Term::new_list("Recursive", operands.collect(), self.span)
    }
}

impl<'d> Writer<'_, '_, 'd> {
    fn here(&self) -> u32 {
        self.instructions.len() as u32
    }

    fn add(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    fn class(&mut self, set: &Set) {
        self.add(Instruction::Class(ranges(set)));
    }

    fn rule(&mut self, definition: Option<(&'d Expr, bool)>) -> Read<()> {
        match definition {
            Some((body, ignore_case)) => {
                self.ignore_case = ignore_case;
                self.expr(body)?;
            }
            None => self.class(&Set::empty()),
        }
        self.add(Instruction::Return);
        Ok(())
    }

    fn expr(&mut self, expr: &'d Expr) -> Read<()> {
        self.reader.work(1, expr.span)?;
        match &expr.shape {
            Shape::Name(name) => {
                let index = self.called.add(name);
                self.add(Instruction::Call(index));
            }
            Shape::Text(text) => {
                self.reader.work(text.len(), expr.span)?;
                for set in text.chars().map(|c| characters::range(c.into(), c.into())) {
                    self.class(&if self.ignore_case { characters::fold(&set) } else { set });
                }
            }
            Shape::Chars(set) => {
                self.reader.work(set.ranges().len(), expr.span)?;
                self.class(set);
            }
            Shape::Adjacent => {}
            Shape::End => _ = self.add(Instruction::End),
            Shape::Sequence(parts) => parts.iter().try_for_each(|part| self.expr(part))?,
            Shape::Before(pair) => {
                self.expr(&pair[0])?;
                let arms =
                    if let Shape::Choice(arms) = &pair[1].shape { &arms[..] } else { &pair[1..] };
                self.choice(arms, Self::peek)?;
            }
            Shape::Choice(arms) => match expr.as_set(&HashMap::new()) {
                Some(set) => {
                    self.class(&if self.ignore_case { characters::fold(&set) } else { set })
                }
                None => self.choice(arms, Self::expr)?,
            },
            Shape::Repeat(head, body) => self.repeat(head, body, false)?,
            Shape::Lazy(inner) => match &inner.shape {
                Shape::Repeat(head, body) => self.repeat(head, body, true)?,
                _ => {
                    self.add(Instruction::Lazy(vec![self.here() + 1]));
                    self.expr(inner)?;
                }
            },
            Shape::Count(times, body) => {
                let (least, most) = times.split_once(',').unwrap_or((times, times));
                let least = least.parse().unwrap_or(u64::MAX);
                (0..least).try_for_each(|_| self.expr(body))?;
                match most.parse() {
                    Ok(most) => (least..most).try_for_each(|_| self.repeat("Opt", body, false))?,
                    Err(_) => self.repeat("Many", body, false)?,
                }
            }
            Shape::Except(_) => return Err(catalogue::exception(expr.span).into()),
        }
        Ok(())
    }

    fn peek(&mut self, context: &Expr) -> Read<()> {
        let sets = match &context.shape {
            Shape::Text(text) => {
                text.chars().map(|c| characters::range(c.into(), c.into())).collect()
            }
            Shape::Chars(set) => vec![set.clone()],
            _ => return Err(catalogue::inner_context(context.span).into()),
        };
        self.instructions.extend(sets.iter().map(|set| Instruction::Peek(ranges(set))));
        self.reader.work(sets.len(), context.span)
    }

    fn choice(&mut self, arms: &'d [Expr], write: fn(&mut Self, &'d Expr) -> Read<()>) -> Read<()> {
        let (fork, mut starts, mut jumps) = (self.add(Instruction::End), Vec::new(), Vec::new());
        for arm in arms {
            starts.push(self.here());
            write(self, arm)?;
            jumps.push(self.add(Instruction::End));
        }
        self.instructions[fork] = Instruction::Fork(starts);
        let join = Instruction::Fork(vec![self.here()]);
        jumps.into_iter().for_each(|jump| self.instructions[jump] = join.clone());
        Ok(())
    }

    fn repeat(&mut self, head: &str, body: &'d Expr, is_lazy: bool) -> Read<()> {
        let before = (head != "Some").then(|| self.add(Instruction::End));
        let start = self.here();
        self.expr(body)?;
        let after = (head != "Opt").then(|| self.add(Instruction::End));
        let decision = match is_lazy {
            true => Instruction::Lazy(vec![self.here(), start]),
            false => Instruction::Fork(vec![start, self.here()]),
        };
        before.into_iter().chain(after).for_each(|at| self.instructions[at] = decision.clone());
        Ok(())
    }
}

fn ranges(set: &Set) -> Vec<(u32, u32)> {
    set.iter().map(|range| (range.start().into(), range.end().into())).collect()
}
