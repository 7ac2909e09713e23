//! Goals: an object for each match of a rule (after Schreiner and Kühl's oops).

use core::ops::Range;

use super::{ActionResult, Held, Match, Notice, Sink, Time};
use crate::base::platform::prelude::*;
use crate::error::Error;
use crate::image::Kind;
use crate::token::Token;

/// Stands for one node while it is parsed, and makes its value.
///
/// Under `ll` a goal is made when its node begins, and is handed each child as soon as it is sure
/// to be its own. Under `lr` all of that happens at the node's end, in the same order. Goals of
/// different types can be mixed as `Box<dyn Goal<Value = V>>`.
///
/// ```
/// use xebnf::{ActionResult, Goal, Kind, Match};
///
/// /// How deep a node is.
/// struct Depth(usize);
///
/// impl Goal for Depth {
///     type Value = usize;
///
///     fn child(&mut self, _: Kind, depth: usize) -> ActionResult {
///         self.0 = self.0.max(depth);
///         Ok(())
///     }
///
///     fn finish(&mut self, _: Match<'_>) -> ActionResult<usize> {
///         Ok(self.0 + 1)
///     }
/// }
///
/// fn depth(parser: &xebnf::Parser, text: &str) -> Result<usize, xebnf::ParseErrors> {
///     parser.pursue(text, |_node| Depth(0))
/// }
/// ```
#[allow(unused_variables, clippy::missing_errors_doc)]
pub trait Goal {
    /// What the goals of one parse make.
    type Value;

    /// Takes a child that is a token. Recovery may have [inserted](Token::is_missing) it.
    fn token(&mut self, token: Token<'_>) -> ActionResult {
        Ok(())
    }

    /// Takes the value of a child that is a node.
    fn child(&mut self, kind: Kind, value: Self::Value) -> ActionResult {
        Ok(())
    }

    /// Hears of an error between its children, after which some of them may be absent.
    fn error(&mut self, error: &Error) -> ActionResult {
        Ok(())
    }

    /// Gives its value. This is the last call.
    fn finish(&mut self, node: Match<'_>) -> ActionResult<Self::Value>;
}

impl<G: Goal + ?Sized> Goal for Box<G> {
    type Value = G::Value;

    fn token(&mut self, token: Token<'_>) -> ActionResult {
        (**self).token(token)
    }

    fn child(&mut self, kind: Kind, value: Self::Value) -> ActionResult {
        (**self).child(kind, value)
    }

    fn error(&mut self, error: &Error) -> ActionResult {
        (**self).error(error)
    }

    fn finish(&mut self, node: Match<'_>) -> ActionResult<Self::Value> {
        (**self).finish(node)
    }
}

pub(crate) struct Goals<G: Goal, F> {
    begin: F,
    open: Vec<Open<G>>,
    /// Children whose parent is not yet known, each with its time.
    waiting: Vec<(Time, Waiting<G::Value>)>,
    now: Time,
}

/// A frame that has a goal or, without one, may yet give its children to a new goal.
struct Open<G> {
    depth: usize,
    since: Time,
    goal: Option<(Kind, G)>,
}

enum Waiting<V> {
    Token(Held),
    Value(Kind, V),
    Error(Error),
}

impl<G: Goal, F: FnMut(Match<'_>) -> G> Goals<G, F> {
    pub fn new(begin: F) -> Self {
        Self { begin, open: Vec::new(), waiting: Vec::new(), now: 0 }
    }

    /// The root's value, after a parse without errors.
    pub fn into_value(mut self) -> Option<G::Value> {
        if let (_, Waiting::Value(_, value)) = self.waiting.pop()? { Some(value) } else { None }
    }

    fn innermost(&mut self) -> Option<&mut G> {
        self.open.last_mut()?.goal.as_mut().map(|goal| &mut goal.1)
    }

    /// Hands `goal` what has waited from `since` on.
    fn hand(
        waiting: &mut Vec<(Time, Waiting<G::Value>)>,
        goal: &mut G,
        since: Time,
        at: &Match<'_>,
    ) -> ActionResult {
        let first = waiting.iter().rposition(|child| child.0 < since).map_or(0, |last| last + 1);
        waiting.drain(first..).try_for_each(|(_, child)| match child {
            Waiting::Token(held) => {
                let token = held.token(at);
                goal.token(token).map_err(|cause| Error::of_action(cause, || token.place()).into())
            }
            Waiting::Value(kind, value) => goal.child(kind, value),
            Waiting::Error(error) => goal.error(&error),
        })
    }

    fn begin(&mut self, node: Match<'_>) -> ActionResult<G> {
        let mut goal = (self.begin)(node);
        Self::hand(&mut self.waiting, &mut goal, node.since(), &node).map(|()| goal)
    }
}

impl<G: Goal, F: FnMut(Match<'_>) -> G> Sink for Goals<G, F> {
    fn token(&mut self, token: Token<'_>, now: Time) -> ActionResult {
        self.now = now + 1;
        match self.innermost() {
            Some(goal) => return goal.token(token),
            None => self.waiting.push((now, Waiting::Token(Held::of(token)))),
        }
        Ok(())
    }

    fn node(&mut self, node: Match<'_>, shown: bool, now: Time) -> ActionResult {
        self.now = now + 1;
        if !shown {
            return Ok(());
        }
        let is_own = |open: &mut Open<G>| {
            open.since == node.since()
                && open.goal.as_ref().is_some_and(|goal| goal.0 == node.kind())
        };
        let mut goal = match self.open.pop_if(is_own).and_then(|open| open.goal) {
            Some((_, goal)) => goal,
            None => self.begin(node)?,
        };
        let value = goal.finish(node)?;
        match self.innermost() {
            Some(parent) => return parent.child(node.kind(), value),
            None => self.waiting.push((now, Waiting::Value(node.kind(), value))),
        }
        Ok(())
    }

    fn notice(&mut self, notice: Notice<'_>, depth: usize, at: Match<'_>) -> ActionResult {
        match notice {
            Notice::Hold => self.open.push(Open { depth, since: at.since(), goal: None }),
            Notice::Enter(node) => {
                // Recovery may go on with another alternative.
                self.open.pop_if(|open| open.depth == depth && open.goal.is_some());
                let goal = Some((node.kind(), self.begin(node)?));
                self.open.push(Open { depth, since: node.since(), goal });
            }
            Notice::Unwind => {
                while let Some(left) = self.open.pop_if(|open| open.depth > depth) {
                    if let Some(Open { goal: Some((_, goal)), .. }) = self.open.last_mut() {
                        Self::hand(&mut self.waiting, goal, left.since, &at)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn error(&mut self, error: &Error) -> ActionResult {
        match self.innermost() {
            Some(goal) => return goal.error(error),
            None => self.waiting.push((self.now, Waiting::Error(error.clone()))),
        }
        Ok(())
    }

    fn holds(&self) -> usize {
        self.waiting.len()
    }

    fn held(&self, spans: &mut Vec<Range<usize>>) {
        spans.extend(self.waiting.iter().filter_map(|child| match child.1 {
            Waiting::Token(held) => Some(held.span()),
            _ => None,
        }));
    }
}
