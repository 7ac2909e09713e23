//! Listeners, which hear a parse and hold nothing of it.

use super::Step;
use super::{ActionResult, Match, Notice, Sink, Time};
use crate::base::platform::prelude::*;
use crate::error::Error;
use crate::image::Kind;
use crate::token::Token;

/// Hears the tokens, the finished nodes and the errors of a parse, in the order of the text.
///
/// A node comes after its children. Trivia and the tokens that recovery skips are not heard.
///
/// ```
/// use xebnf::{ActionResult, Listener, Source, Token};
///
/// struct Total(f64);
///
/// impl Listener for Total {
///     fn token(&mut self, token: Token<'_>) -> ActionResult {
///         if token.name() == "NUMBER" {
///             self.0 += token.text().parse::<f64>()?;
///         }
///         Ok(())
///     }
/// }
///
/// fn total(parser: &xebnf::Parser, file: std::fs::File) -> Result<f64, xebnf::ParseErrors> {
///     let mut total = Total(0.0);
///     parser.listen(Source::stream(file), &mut total)?;
///     Ok(total.0)
/// }
/// ```
#[allow(unused_variables, clippy::missing_errors_doc)]
pub trait Listener {
    /// A token is taken, or [inserted](Token::is_missing).
    fn token(&mut self, token: Token<'_>) -> ActionResult {
        Ok(())
    }

    /// A node is finished.
    fn node(&mut self, node: Match<'_>) -> ActionResult {
        Ok(())
    }

    /// The text has an error here. What recovery did about it is heard next.
    ///
    /// If the parser stumbles again at once, that joins this error and is not heard. So the error
    /// that the parse returns may have more skipped and inserted tokens, and no suggestion.
    fn error(&mut self, error: &Error) -> ActionResult {
        Ok(())
    }

    /// How much it hears. It is asked once, before the parse.
    fn detail(&self) -> Detail {
        Detail::Nodes
    }

    /// A node begins. **Only with [`Detail::Entries`] or more.**
    ///
    /// `ll` knows this at once, except that the node of a left-recursive alternative begins after
    /// its first child. `lr` knows it only at the node's end. The span covers what the node has by
    /// then. After an error, a node that was entered may never be finished.
    fn enter(&mut self, node: Match<'_>) -> ActionResult {
        Ok(())
    }

    /// The engine is about to make a step. **Only with [`Detail::Steps`].**
    fn step(&mut self, step: &Step<'_>) {}
}

/// How much a [`Listener`] hears. Each level adds to the one before, and makes the parse several
/// times slower.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// Tokens, finished nodes and errors.
    #[default]
    Nodes,
    /// The beginning of each node.
    Entries,
    /// Each step of the engine and of recovery.
    Steps,
}

/// The listener behind [`Options::trace`](crate::Options::trace).
pub(crate) struct Tracer<'a>(pub &'a mut dyn FnMut(&Step<'_>));

impl Listener for Tracer<'_> {
    fn detail(&self) -> Detail {
        Detail::Steps
    }

    fn step(&mut self, step: &Step<'_>) {
        self.0(step);
    }
}

/// One listener that wants only [`Detail::Nodes`]. Its calls can be inlined.
pub(crate) struct Hearing<'a, L: ?Sized>(pub &'a mut L);

impl<L: Listener + ?Sized> Sink for Hearing<'_, L> {
    #[inline]
    fn token(&mut self, token: Token<'_>, _: Time) -> ActionResult {
        self.0.token(token)
    }

    #[inline]
    fn node(&mut self, node: Match<'_>, shown: bool, _: Time) -> ActionResult {
        if shown { self.0.node(node) } else { Ok(()) }
    }

    fn error(&mut self, error: &Error) -> ActionResult {
        self.0.error(error)
    }
}

/// The listeners that are attached to a parse. They hear each event in turn.
#[derive(Default)]
pub(crate) struct Listeners<'a> {
    listeners: Vec<(Detail, &'a mut dyn Listener)>,
    pub tracer: Option<Tracer<'a>>,
    /// The nodes that are entered: the depth of the frame, and the match at its entry.
    open: Vec<(usize, Kind, Time)>,
}

impl<'a> Listeners<'a> {
    pub fn add(&mut self, listener: &'a mut dyn Listener) {
        self.listeners.push((listener.detail(), listener));
    }

    /// The same for a shorter time, which a mutable reference does not become by itself.
    pub fn shorten<'b>(self) -> Listeners<'b>
    where
        'a: 'b,
    {
        let listeners = self.listeners.into_iter().map(|(detail, one)| (detail, one as _));
        let tracer = self.tracer.map(|tracer| Tracer(tracer.0 as _));
        Listeners { listeners: listeners.collect(), tracer, open: self.open }
    }

    /// The most that anybody hears, if there is anybody.
    pub fn detail(&self) -> Option<Detail> {
        self.listeners.iter().map(|listener| listener.0).max()
    }

    /// A trace hears only of steps, so it has no part in [`Self::detail`].
    pub fn has_trace(&self) -> bool {
        self.tracer.is_some()
    }

    pub fn step(&mut self, step: &Step<'_>) {
        self.tracer.iter_mut().for_each(|tracer| tracer.step(step));
        self.hearing(Detail::Steps).for_each(|listener| listener.step(step));
    }

    fn hearing(&mut self, least: Detail) -> impl Iterator<Item = &mut &'a mut dyn Listener> {
        self.listeners.iter_mut().filter(move |one| one.0 >= least).map(|one| &mut one.1)
    }

    fn enter(&mut self, node: Match<'_>) -> ActionResult {
        self.hearing(Detail::Entries).try_for_each(|listener| listener.enter(node))
    }
}

impl Sink for Listeners<'_> {
    fn token(&mut self, token: Token<'_>, _: Time) -> ActionResult {
        self.hearing(Detail::Nodes).try_for_each(|listener| listener.token(token))
    }

    fn node(&mut self, node: Match<'_>, shown: bool, _: Time) -> ActionResult {
        if !shown {
            return Ok(());
        }
        if self.open.pop_if(|open| (open.1, open.2) == (node.kind(), node.since())).is_none() {
            self.enter(node)?;
        }
        self.hearing(Detail::Nodes).try_for_each(|listener| listener.node(node))
    }

    fn notice(&mut self, notice: Notice<'_>, depth: usize, _: Match<'_>) -> ActionResult {
        while self.open.pop_if(|open| open.0 > depth).is_some() {}
        let Notice::Enter(node) = notice else { return Ok(()) };
        self.open.pop_if(|open| open.0 == depth);
        self.open.push((depth, node.kind(), node.since()));
        self.enter(node)
    }

    fn error(&mut self, error: &Error) -> ActionResult {
        self.hearing(Detail::Nodes).try_for_each(|listener| listener.error(error))
    }
}
