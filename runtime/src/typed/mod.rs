//! What the typed views of [`include_grammar!`](crate::include_grammar) are made of.
//!
//! A view is a [`Node`] whose kind the compiler knows. It has an accessor for each child, and
//! dereferences to its node for the text, the span and errors of your own.

mod include;
mod macros;
#[doc(hidden)]
pub mod support;
mod visit;

use alloc::sync::Arc;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Deref;

use crate::error::ParseErrors;
use crate::tree::Labelled;
use crate::tree::{Node, Tree};

/// A typed view of a node.
///
/// Only generated code implements it, so any release may give it more required items.
pub trait View<'a>: Copy + Deref<Target = Node<'a>> {
    #[doc(hidden)]
    type Grammar: support::Grammar;

    /// The same view of a tree that lives for another time.
    type With<'b>: View<'b>;

    /// The view of a node that is known to be whole and of this grammar.
    #[doc(hidden)]
    fn wrap(node: Node<'a>) -> Option<Self>;

    /// The view of `node`, if that has the right kind and its tree has the grammar's shape: the
    /// text has no error, or [all are repaired](Tree::is_repaired).
    fn cast(node: Node<'a>) -> Option<Self> {
        Self::wrap(node).filter(|_| has_shape::<Self>(node.tree()))
    }
}

fn has_shape<'a, V: View<'a>>(tree: &Tree<'_>) -> bool {
    let parser = <V::Grammar as support::Grammar>::parser();
    tree.is_repaired() && core::ptr::eq(tree.parser().program(), parser.program())
}

/// The root may stand in for a hidden start rule whose match is a token, or is in parentheses.
fn root<'a, V: View<'a>>(tree: &'a Tree<'a>) -> Option<V> {
    V::wrap(tree.root()).or_else(|| tree.root().children().find_map(V::wrap))
}

/// A [`Tree`] that may have errors, and whose root is otherwise a `V`.
#[derive(Clone, Debug)]
pub struct Parsed<'t, V>(Tree<'t>, PhantomData<V>);

/// A [`Tree`] without errors, whose root is a `V`.
#[derive(Clone, Debug)]
pub struct Valid<'t, V>(Tree<'t>, PhantomData<V>);

/// As [`Parsed`], but it owns its text, and its clones share one tree. So it can be kept in a map
/// of open files, and sent to other threads.
#[derive(Clone, Debug)]
pub struct Shared<V>(Arc<Tree<'static>>, PhantomData<V>);

impl<'t, V: View<'t>> Parsed<'t, V> {
    /// The typed tree, if the text has no error.
    ///
    /// # Errors
    ///
    /// Every error of the text.
    pub fn into_result(self) -> Result<Valid<'t, V>, ParseErrors> {
        self.0.into_result().map(|tree| Valid(tree, PhantomData))
    }

    /// The typed root, if all errors are repaired. Its tokens may then be
    /// [missing](crate::Token::is_missing).
    pub fn view(&self) -> Option<V::With<'_>> {
        root(&self.0).filter(|_| self.is_repaired())
    }

    /// The same tree with a copy of its text.
    pub fn into_shared(self) -> Shared<V::With<'static>> {
        Shared(Arc::new(self.0.into_owned()), PhantomData)
    }

    /// The untyped tree.
    pub fn into_tree(self) -> Tree<'t> {
        self.0
    }
}

impl<'t, V: View<'t>> Valid<'t, V> {
    /// The view of the start rule's node.
    pub fn root(&self) -> V::With<'_> {
        root(&self.0).unwrap_or_else(|| support::misshapen(self.0.root()))
    }

    /// The same tree with a copy of its text.
    pub fn into_owned(self) -> Valid<'static, V::With<'static>> {
        Valid(self.0.into_owned(), PhantomData)
    }

    /// The untyped tree.
    pub fn into_tree(self) -> Tree<'t> {
        self.0
    }
}

impl<V: View<'static>> Shared<V> {
    /// As [`Parsed::view`].
    pub fn view(&self) -> Option<V::With<'_>> {
        root(&self.0).filter(|_| self.is_repaired())
    }
}

impl<V> Deref for Shared<V> {
    type Target = Tree<'static>;

    fn deref(&self) -> &Tree<'static> {
        &self.0
    }
}

impl<'t, V> Deref for Parsed<'t, V> {
    type Target = Tree<'t>;

    fn deref(&self) -> &Tree<'t> {
        &self.0
    }
}

impl<'t, V> Deref for Valid<'t, V> {
    type Target = Tree<'t>;

    fn deref(&self) -> &Tree<'t> {
        &self.0
    }
}

/// The children that an accessor gives where the grammar allows several.
#[derive(Clone)]
pub struct Many<'a, T> {
    children: Labelled<'a>,
    /// It knows the route, the label and the kinds, so that all of one step is compiled together.
    next: fn(&mut Labelled<'a>) -> Option<T>,
}

impl<T> Iterator for Many<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        (self.next)(&mut self.children)
    }
}

impl<T> core::iter::FusedIterator for Many<'_, T> {}

impl<T: Clone + fmt::Debug> fmt::Debug for Many<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// What a visitor wants after it has entered a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flow {
    /// To visit the node's children.
    #[default]
    Continue,
    /// To pass over them. The node is still left.
    Skip,
    /// To visit nothing more.
    Stop,
}
