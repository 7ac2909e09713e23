//! Finds where a `before` context, which counts for a match's length, lets the wrong token win.
//!
//! With `%token CALL identifier before /\s*\(/ ;` the text `if (` is a `CALL`. That matters only if the
//! rules let `(` follow `"if"`, so the context's automaton is run on the texts that can follow.

use std::collections::VecDeque;

use xebnf::image::{ModeAction, Pattern, ScanStateId, TokenId, sample_bytes};

use super::Traps;
use crate::base::collections::Set;
use crate::base::graph;
use crate::base::token_set::TokenSet;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::traps as catalogue;

/// The most configurations that the search for one literal visits, and that for all of a mode's.
const EACH_SEARCH: usize = 1_000;
const ALL_SEARCHES: usize = 50_000;

/// A place in a text that follows a literal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    context: ScanStateId,
    /// In the token that is being read.
    scanner: ScanStateId,
    /// Where the token after that begins.
    restart: ScanStateId,
    /// The last token that is complete and no trivia.
    last: TokenId,
}

impl Traps<'_> {
    /// At most one fault for each token with a context.
    pub(super) fn contexts(&self) -> Vec<Fault> {
        if self.scanner.patterns.iter().all(|pattern| self.context_of(pattern).is_none()) {
            return Vec::new();
        }
        let (prospects, mut budget) = (self.prospects(), ALL_SEARCHES);
        let (mut faults, mut reported) = (Vec::new(), Set::default());
        for (literal, text, has_context) in self.literals() {
            let mut state = self.start();
            for (length, &byte) in (1..).zip(text.as_bytes()) {
                let Some(next) = self.step(state, &[byte]) else { break };
                state = next;
                for rival in self.accepted(state) {
                    let Some(context) = self.context_of(rival) else { continue };
                    let fault = if reported.contains(&rival.token) {
                        None
                    } else if rival.token == literal {
                        self.split_by_context(literal, text, context)
                    } else if has_context || rival.literal && length == text.len() {
                        None
                    } else {
                        let context = self.step(context, &text.as_bytes()[length..]);
                        let sequel = context
                            .and_then(|it| self.sequel(literal, it, &prospects, &mut budget));
                        let example = sequel.map(|sequel| format!("{text}{sequel}"));
                        let wins = |example: &String| {
                            self.winner(example).is_some_and(|it| it.0.token == rival.token)
                        };
                        let tokens = [rival.token, literal].map(|token| self.named(token));
                        example.filter(wins).map(|it| catalogue::context_beats_literal(tokens, &it))
                    };
                    faults.extend(fault.inspect(|_| _ = reported.insert(rival.token)));
                }
            }
        }
        faults
    }

    /// The start of a context that counts for the length. A soft token gives way where it is wrong.
    fn context_of(&self, pattern: &Pattern) -> Option<ScanStateId> {
        let context = pattern.context.filter(|context| !context.negated)?;
        (!self.grammar[pattern.token].info.soft && pattern.delimited.is_none())
            .then_some(context.start)
    }

    /// A keyword whose context can begin with a letter takes the beginning of longer names.
    fn split_by_context(
        &self,
        keyword: TokenId,
        text: &str,
        context: ScanStateId,
    ) -> Option<Fault> {
        (b'a'..=b'z').chain(b'A'..=b'Z').find_map(|letter| {
            let word = format!("{text}{}", char::from(letter));
            let rest = self.scanner.shortest_text(self.step(context, &[letter])?)?;
            let mut names = self.accepted(self.step(self.start(), word.as_bytes())?);
            let name = names.find(|name| !name.literal && self.is_used(name.token))?;
            let example = word + &rest;
            let tokens = [keyword, name.token].map(|token| self.named(token));
            (self.winner(&example)?.0.token == keyword)
                .then(|| catalogue::context_splits_word(tokens, &example))
        })
    }

    /// By scanner state, the tokens that a match can still become.
    fn prospects(&self) -> Vec<TokenSet> {
        let states = &self.scanner.states;
        let own = |index| self.accepted(ScanStateId::new(index)).map(|it| it.token).collect();
        let mut prospects: Vec<_> = (0..states.len()).map(own).collect();
        let targets = states
            .iter()
            .map(|state| state.edges.iter().map(|edge| edge.target.0.into()).collect());
        graph::close_sets(&targets.collect::<Vec<_>>(), &mut prospects);
        prospects
    }

    /// A shortest text that the rules let follow `literal`, and that completes a context from `context`.
    fn sequel(
        &self,
        literal: TokenId,
        context: ScanStateId,
        prospects: &[TokenSet],
        budget: &mut usize,
    ) -> Option<String> {
        let entries = &self.lexicon.modes[self.mode.index()].entries;
        let action = entries.iter().find(|entry| entry.token == literal)?.action;
        let start = self.start_after(action, self.start());
        let first = Configuration { context, scanner: start, restart: start, last: literal };
        let (mut queue, mut seen) = (VecDeque::from([(first, Vec::new())]), Set::default());
        let trivia: TokenSet =
            prospects[start.index()].iter().filter(|&it| self.is_trivia(it)).collect();
        for _ in 0..EACH_SEARCH {
            *budget = budget.checked_sub(1)?;
            let (at, text) = queue.pop_front()?;
            if self.accepted(at.context).next().is_some() {
                return String::from_utf8(text).ok();
            }
            let follow = &self.follow[at.last.index()];
            for byte in sample_bytes().take(128) {
                let Some((context, scanner)) =
                    self.step(at.context, &[byte]).zip(self.step(at.scanner, &[byte]))
                else {
                    continue;
                };
                let prospects = &prospects[scanner.index()];
                let inside = (prospects.intersects(follow) || prospects.intersects(&trivia))
                    .then_some(Configuration { context, scanner, ..at });
                let complete = self.accepted(scanner).filter_map(|pattern| {
                    let restart = self.start_after(pattern.action, at.restart);
                    let last = if trivia.contains(pattern.token) { at.last } else { pattern.token };
                    let can_come = trivia.contains(pattern.token) || follow.contains(last);
                    (can_come && pattern.delimited.is_none()).then_some(Configuration {
                        context,
                        scanner: restart,
                        restart,
                        last,
                    })
                });
                // Inside trivia, such as a comment, any context could be met by chance.
                let is_met = self.accepted(context).next().is_some();
                let inside = inside.filter(|_| !is_met || prospects.intersects(follow));
                for next in inside.into_iter().chain(complete).filter(|&next| seen.insert(next)) {
                    queue.push_back((next, [&text[..], &[byte]].concat()));
                }
            }
        }
        None
    }

    /// Where a match begins after a token with this action. A pop is taken to change nothing.
    fn start_after(&self, action: ModeAction, otherwise: ScanStateId) -> ScanStateId {
        match action {
            ModeAction::Push(mode) | ModeAction::Switch(mode) => {
                self.scanner.modes[mode.index()].start
            }
            _ => otherwise,
        }
    }
}
