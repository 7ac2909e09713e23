//! What an untyped reducer is handed.

use core::fmt;
use core::marker::PhantomData;

use super::pending::{Child, Cursor, Pending};
use super::reducer::Slot;
use super::{ActionResult, Ended, Match, Reduce};
use crate::base::platform::prelude::*;
use crate::image::LabelId;
use crate::token::Token;

/// An untyped reducer, which is called for the nodes that a tree would show.
pub(crate) struct Untyped<F, V>(pub F, pub PhantomData<V>);

impl<V, F: FnMut(Match<'_>, Arguments<'_, V>) -> ActionResult<V>> Reduce for Untyped<F, V> {
    type Value = V;

    #[inline(always)]
    fn reduce(&mut self, ended: Ended<'_, V>) -> ActionResult {
        if !ended.is_shown {
            ended.pass_on();
            return Ok(());
        }
        let mut operands = ended.operands(true);
        operands.label();
        let (Ended { node, pending, values, .. }, start) = (&mut operands.ended, operands.start);
        let (node, rest) = (*node, Place { cursor: start, position: 0 });
        let arguments = Arguments { node, pending, rest, values, left_from: Vec::new() };
        let value = (self.0)(node, arguments)?;
        values[start.node..].iter_mut().for_each(|slot| _ = slot.take());
        operands.finish(value);
        Ok(())
    }
}

/// A child of the node that is being reduced.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a, V> {
    /// A token.
    Token(Token<'a>),
    /// What a node was reduced to.
    Value(V),
}

/// The children of the node that is being reduced. As an iterator it gives each with its label.
///
/// A value can be taken out only once.
pub struct Arguments<'a, V> {
    node: Match<'a>,
    pending: &'a Pending,
    values: &'a mut [Slot<V>],
    /// Before the children that the iterator has not given.
    rest: Place,
    /// For labels in long lists, the place of the last value that was taken.
    left_from: Vec<(LabelId, Place)>,
}

/// A cursor, and how many children it has passed.
#[derive(Clone, Copy)]
struct Place {
    cursor: Cursor,
    position: usize,
}

impl Place {
    #[inline(always)]
    fn next(&mut self, pending: &Pending) -> Option<(Option<LabelId>, Child)> {
        let child = self.cursor.next(&pending.nodes)?;
        self.position += 1;
        Some((pending.labels.get(self.position - 1).copied().flatten(), child))
    }
}

impl<'a, V> Arguments<'a, V> {
    /// Takes the next value that has this label.
    ///
    /// # Errors
    ///
    /// If there is none, with a message that says so.
    pub fn value(&mut self, label: &str) -> ActionResult<V> {
        /// A search this short is made again from the start.
        const SHORT: usize = 16;
        let (node, labels) = (self.node, self.labels());
        let known = self.left_from.iter().position(|known| labels[known.0.index()] == label);
        let left = known.map(|at| self.left_from[at].1);
        let mut place = left.filter(|left| left.position > self.rest.position).unwrap_or(self.rest);
        while let Some(child) = place.next(self.pending) {
            if let (Some(id), Child::Node(index)) = child
                && labels[id.index()] == label
                && let Some(value) = self.values[index].take()
            {
                match known {
                    Some(at) => self.left_from[at].1 = place,
                    None if place.position > SHORT => self.left_from.push((id, place)),
                    None => {}
                }
                return Ok(value);
            }
        }
        Err(format!("this {} has no value labelled `{label}`", node.name()).into())
    }

    /// The first token that has this label.
    ///
    /// # Errors
    ///
    /// If there is none, with a message that says so.
    pub fn token(&self, label: &str) -> ActionResult<Token<'a>> {
        let (node, labels, mut place) = (self.node, self.labels(), self.rest);
        let found =
            core::iter::from_fn(|| place.next(self.pending)).find_map(|child| match child {
                (Some(id), Child::Token(index)) if labels[id.index()] == label => {
                    node.batch.shifted_token(index)
                }
                _ => None,
            });
        found.ok_or_else(|| format!("this {} has no token labelled `{label}`", node.name()).into())
    }

    /// Takes the values that are left, in order.
    pub fn values(&mut self) -> impl Iterator<Item = V> {
        self.values[self.rest.cursor.node..].iter_mut().filter_map(|slot| slot.take())
    }

    /// The tokens, in order.
    pub fn tokens(&self) -> impl Iterator<Item = Token<'a>> + use<'a, V> {
        let batch = self.node.batch;
        self.rest.cursor.children(&self.pending.nodes).filter_map(|child| match child {
            Child::Token(index) => batch.shifted_token(index),
            Child::Node(_) => None,
        })
    }

    #[inline]
    fn labels(&self) -> &'a [String] {
        &self.node.batch.reading.program.image.labels
    }
}

impl<'a, V> Iterator for Arguments<'a, V> {
    type Item = (Option<&'a str>, Argument<'a, V>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (label, child) = self.rest.next(self.pending)?;
            let argument = match child {
                Child::Token(index) => self.node.batch.shifted_token(index).map(Argument::Token),
                Child::Node(index) => self.values.get_mut(index)?.take().map(Argument::Value),
            };
            if let Some(argument) = argument {
                let label = label.and_then(|label| self.labels().get(label.index()));
                return Some((label.map(String::as_str), argument));
            }
        }
    }
}

impl<V> core::iter::FusedIterator for Arguments<'_, V> {}

impl<V> fmt::Debug for Arguments<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arguments").field("of", &self.node).finish_non_exhaustive()
    }
}
