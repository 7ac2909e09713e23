//! Patterns that no finite automaton can match, since their rules call themselves.
//!
//! Such a pattern is a program, which all its threads run side by side in order of preference, as in
//! ANTLR's lexer. Once a thread accepts, the later ones that have passed a lazy loop are dropped:
//!
//! ```text
//! C : '(*' ( C | . )*? '*)' ;
//!
//! after `(* a *)`     1. accepts     2. is in the loop, and is dropped; so the token ends here
//! ```
//!
//! The compiler runs the same threads to turn lazy loops into regexes.

use crate::base::platform::{FxHashSet, prelude::*};
use crate::base::{StackId, Stacks};

/// A thread goes on at the next instruction, unless this one names others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// One character from these inclusive ranges, which are sorted.
    Class(Vec<(u32, u32)>),
    /// The end of the text.
    End,
    /// Goes on with each of these.
    Fork(Vec<u32>),
    /// The same, for a lazy loop or option.
    Lazy(Vec<u32>),
    Call(u32),
    /// From the outermost rule, it accepts.
    Return,
    /// A run of these says what the next characters must be, as far as the pattern goes on to take them.
    /// A thread that comes to a run before it is through the last one ends.
    Peek(Vec<(u32, u32)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Thread {
    at: u32,
    returns: StackId,
    is_lazy: bool,
    /// The [`Instruction::Peek`] for its next character.
    peek: Option<u32>,
}

/// All that a text has led to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Threads {
    /// Each waits at a class or for the end.
    waiting: Vec<Thread>,
    pub accepts: bool,
    /// A thread accepts that has no [`Instruction::Peek`] left.
    pub is_checked: bool,
}

/// A [`Matcher`] has used up its steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfSteps;

#[derive(Debug)]
pub struct Matcher<'p> {
    program: &'p [Instruction],
    pub steps_left: usize,
    stacks: Stacks<u32>,
    seen: FxHashSet<Thread>,
    pending: Vec<Thread>,
}

impl Threads {
    pub fn is_over(&self) -> bool {
        self.waiting.is_empty()
    }
}

impl<'p> Matcher<'p> {
    pub fn new(program: &'p [Instruction], steps_left: usize) -> Self {
        let (stacks, seen, pending) = Default::default();
        Self { program, steps_left, stacks, seen, pending }
    }

    /// The threads of the rule that begins with the instruction `at`, before any character.
    pub fn start(&mut self, at: u32) -> Result<Threads, OutOfSteps> {
        self.pending.push(Thread { at, returns: StackId::default(), is_lazy: false, peek: None });
        self.settle(false)
    }

    /// The threads after one more character or, without one, at the end of the text.
    pub fn step(&mut self, from: &Threads, next: Option<char>) -> Result<Threads, OutOfSteps> {
        self.steps_left = self.steps_left.checked_sub(from.waiting.len()).ok_or(OutOfSteps)?;
        for &thread in from.waiting.iter().rev() {
            if self.takes(&thread, next) {
                let peek = thread.peek.map(|at| at + 1).filter(|&at| self.is_peek(at));
                self.pending.push(Thread { at: thread.at + 1, peek, ..thread });
            }
        }
        self.settle(next.is_none())
    }

    /// For each thread, whether it takes `next`. Characters for which these are alike lead to the same threads.
    pub fn takers(&self, threads: &Threads, next: char) -> impl Iterator<Item = bool> {
        threads.waiting.iter().map(move |thread| self.takes(thread, Some(next)))
    }

    /// The ranges of all the classes at which threads wait.
    pub fn ranges(&self, threads: &Threads) -> impl Iterator<Item = (u32, u32)> {
        threads.waiting.iter().flat_map(|thread| self.conditions(thread)).flatten().copied()
    }

    fn is_peek(&self, at: u32) -> bool {
        matches!(self.program.get(at as usize), Some(Instruction::Peek(_)))
    }

    fn conditions(&self, thread: &Thread) -> impl Iterator<Item = &'p [(u32, u32)]> + use<'p> {
        let program = self.program;
        [thread.at].into_iter().chain(thread.peek).map(move |at| match &program[at as usize] {
            Instruction::Class(ranges) | Instruction::Peek(ranges) => &ranges[..],
            _ => &[],
        })
    }

    fn takes(&self, thread: &Thread, next: Option<char>) -> bool {
        let Some(next) = next.map(u32::from) else {
            return self.program[thread.at as usize] == Instruction::End;
        };
        self.conditions(thread).all(|ranges| {
            ranges
                .get(ranges.partition_point(|range| range.1 < next))
                .is_some_and(|range| range.0 <= next)
        })
    }

    /// Whether a thread is inside one call twice. Until then, there are only finitely many threads.
    pub fn recurs(&self, threads: &Threads) -> bool {
        threads.waiting.iter().any(|thread| {
            let mut calls = FxHashSet::default();
            !self.stacks.entries(thread.returns).all(|call| calls.insert(call))
        })
    }

    /// Runs the pending threads, the last first, until each waits or accepts.
    fn settle(&mut self, is_at_end: bool) -> Result<Threads, OutOfSteps> {
        let mut threads = Threads::default();
        self.seen.clear();
        while let Some(thread) = self.pending.pop() {
            self.steps_left = self.steps_left.checked_sub(1).ok_or(OutOfSteps)?;
            if threads.accepts && thread.is_lazy || !self.seen.insert(thread) {
                continue;
            }
            let next = thread.at + 1;
            match self.program.get(thread.at as usize) {
                Some(Instruction::End) if is_at_end => {
                    self.pending.push(Thread { at: next, ..thread });
                }
                Some(Instruction::Class(_) | Instruction::End) => threads.waiting.push(thread),
                Some(fork @ (Instruction::Fork(targets) | Instruction::Lazy(targets))) => {
                    let is_lazy = thread.is_lazy || matches!(fork, Instruction::Lazy(_));
                    self.pending.extend(targets.iter().rev().map(|&at| Thread {
                        at,
                        is_lazy,
                        ..thread
                    }));
                }
                Some(Instruction::Peek(_)) if thread.at > 0 && self.is_peek(thread.at - 1) => {
                    self.pending.push(Thread { at: next, ..thread })
                }
                Some(Instruction::Peek(_)) if thread.peek.is_none() => {
                    self.pending.push(Thread { at: next, peek: Some(thread.at), ..thread })
                }
                Some(&Instruction::Call(at)) => {
                    let returns = self.stacks.push(thread.returns, next);
                    self.pending.push(Thread { at, returns, ..thread });
                }
                Some(Instruction::Return) => match self.stacks.pop(thread.returns) {
                    Some((returns, at)) => self.pending.push(Thread { at, returns, ..thread }),
                    None => {
                        threads.accepts = true;
                        threads.is_checked |= thread.peek.is_none();
                    }
                },
                Some(Instruction::Peek(_)) | None => {}
            }
        }
        Ok(threads)
    }
}
