//! What generated code calls. It is no promise to anybody else.
//!
//! Users commit the modules that `xebnf module` writes, so whatever those call here, and the macro
//! `__view!`, must stay compatible. `tests/committed/` has such modules.

use core::marker::PhantomData;

pub use alloc::boxed::Box;
pub use alloc::string::String;
pub use alloc::vec::Vec;

pub use super::visit::{Stage, walk, walk_with_enums};
use super::{Many, Parsed, Shared};
use crate::actions::{ActionResult, Source};
pub use crate::actions::{Ended, Operand, Operands, Reduce};
use crate::base::Place;
pub use crate::base::platform::OnceLock;
use crate::error::{Error, ErrorKind};
use crate::image::Kind;
pub use crate::labelling::Route;
use crate::options::Options;
use crate::program::Parser;
use crate::token::Token;
pub use crate::tree::Labelled;
use crate::tree::Node;

/// Fails the build of a module whose image this runtime would refuse at the first parse.
///
/// ```
/// const _: () = xebnf::typed::support::require_loadable(b"XEBNF\0\x01\0");
/// ```
///
/// ```compile_fail,E0080
/// const _: () = xebnf::typed::support::require_loadable(b"XEBNF\0\x63\0");
/// ```
pub const fn require_loadable(image: &[u8]) {
    match crate::image::version(image) {
        Some(1..=crate::image::FORMAT_VERSION) => {}
        Some(_) => {
            panic!("this image is for a newer xebnf: give xebnf and xebnf-build the same version")
        }
        None => panic!("the file beside this module is no xebnf image: generate both again"),
    }
}

pub trait Grammar {
    fn parser() -> &'static Parser;
}

pub fn parse<'t, V>(
    options: Options<'_>,
    parser: &'static Parser,
    start: usize,
    text: &'t str,
) -> Parsed<'t, V> {
    Parsed(options.bound_to(parser, start).parse(text), PhantomData)
}

pub fn parse_shared<V>(
    options: Options<'_>,
    parser: &'static Parser,
    start: usize,
    text: String,
) -> Shared<V> {
    Shared(options.bound_to(parser, start).tree(text.into()).into(), PhantomData)
}

/// The next of `children` on this route that `wrap` takes.
#[inline(always)]
pub fn next<'a, T>(
    children: &mut Labelled<'a>,
    route: Route,
    wrap: impl Fn(Node<'a>) -> Option<T>,
) -> Option<T> {
    let label = match route {
        Route::After(count, _) if children.is_after(count) => None,
        _ => route.label(),
    };
    match label {
        Some(label) => core::iter::from_fn(|| children.next_with(label)).find_map(wrap),
        None => wrap(children.find_any(route != Route::NodeKind, |child| wrap(child).is_some())?),
    }
}

#[inline]
pub fn many<'a, T>(node: Node<'a>, next: fn(&mut Labelled<'a>) -> Option<T>) -> Many<'a, T> {
    Many { children: Labelled::new(node), next }
}

#[inline(always)]
pub fn optional<'a, T>(
    node: Node<'a>,
    route: Route,
    wrap: impl Fn(Node<'a>) -> Option<T>,
) -> Option<T> {
    let likely = match route {
        Route::Token(position, _) => node.token_at(position),
        Route::Kind | Route::NodeKind | Route::After(..) | Route::Label(_) => {
            return next(&mut Labelled::new(node), route, wrap);
        }
        Route::At(position, _) => node.child_at(position),
        Route::Last(_) => node.last_stored(),
    };
    likely.and_then(&wrap).or_else(|| elsewhere(node, route, wrap))
}

/// A child is out of its position only in a hidden node, or after an error.
#[cold]
fn elsewhere<'a, T>(
    node: Node<'a>,
    route: Route,
    wrap: impl Fn(Node<'a>) -> Option<T>,
) -> Option<T> {
    next(&mut Labelled::new(node), route, wrap)
}

#[inline(always)]
pub fn one<'a, T>(node: Node<'a>, route: Route, wrap: impl Fn(Node<'a>) -> Option<T>) -> T {
    match optional(node, route, wrap) {
        Some(child) => child,
        None => misshapen(node),
    }
}

#[inline]
pub fn array<'a, T, const N: usize>(
    node: Node<'a>,
    route: Route,
    wrap: impl Fn(Node<'a>) -> Option<T>,
) -> [T; N] {
    let mut children = Labelled::new(node);
    core::array::from_fn(|_| next(&mut children, route, &wrap).unwrap_or_else(|| misshapen(node)))
}

#[inline]
pub fn token<const KIND: u32>(node: Node<'_>) -> Option<Token<'_>> {
    if node.kind().raw() == KIND { node.as_token() } else { None }
}

/// One more than the highest of these kinds.
pub const fn bound<T>(mut entries: &[(Kind, T)]) -> usize {
    let mut bound = 0;
    while let [(kind, _), rest @ ..] = entries {
        if kind.raw() as usize >= bound {
            bound = kind.raw() as usize + 1;
        }
        entries = rest;
    }
    bound
}

/// A table with each value at the number of its kind.
pub const fn by_kind<T: Copy, const N: usize>(mut entries: &[(Kind, T)]) -> [Option<T>; N] {
    let mut table = [None; N];
    while let [(kind, value), rest @ ..] = entries {
        (table[kind.raw() as usize], entries) = (Some(*value), rest);
    }
    table
}

/// The same node as a view that has all of its kinds.
pub fn widen<'a, T>(node: Node<'a>, wrap: fn(Node<'a>) -> Option<T>) -> T {
    wrap(node).unwrap_or_else(|| misshapen(node))
}

/// The same for an enum of tokens.
pub fn widen_token<'a, T>(token: Token<'a>, wrap: fn(Token<'a>) -> Option<T>) -> T {
    wrap(token).unwrap_or_else(|| misshapen(token))
}

/// What tells a token from all others.
pub fn identity(token: Token<'_>) -> impl Eq + core::hash::Hash {
    token.identity()
}

/// Views are made only of trees that have the grammar's shape, so this is a fault of xebnf's own.
#[cold]
pub(super) fn misshapen(node: impl core::fmt::Debug) -> ! {
    panic!("{node:?} does not have the shape that its view was generated for")
}

pub fn reduce<R: Reduce>(
    options: Options<'_>,
    (parser, start): (&'static Parser, usize),
    source: Source<'_>,
    reducer: R,
) -> Result<R::Value, Error> {
    options.bound_to(parser, start).run_reduction(source, reducer)
}

/// As `misshapen`, for reducers.
#[cold]
pub fn mismatch() -> Error {
    let message = "a node does not have the shape that its reducer was generated for";
    Error::new(ErrorKind::Usage, Place { span: 0..0, line: 1, column: 1 }, message.into())
}

/// The same for a value of the wrong type. To drop it, each conversion would need it in memory.
#[inline(always)]
pub fn misplaced<V, T>(value: Option<V>) -> ActionResult<T> {
    core::mem::forget(value);
    Err(mismatch().into())
}

/// Puts the error of a method that was called for a token at that token.
#[inline(always)]
pub fn at<T, E: Into<Box<dyn core::error::Error + Send + Sync>>>(
    token: Token<'_>,
    method: impl FnOnce(Token<'_>) -> Result<T, E>,
) -> ActionResult<T> {
    method(token).map_err(|cause| Error::of_action(cause.into(), || token.place()).into())
}

/// Takes the children of a reducer's parameter. `fits` tells their kinds, and `convert` makes a
/// parameter of each.
impl<'a, V> Operands<'a, V> {
    #[inline(always)]
    pub fn optional<T>(
        &mut self,
        route: Route,
        fits: impl Fn(u32) -> bool + Copy,
        convert: impl Fn(Operand<'_, 'a, V>) -> ActionResult<T>,
    ) -> ActionResult<Option<T>> {
        self.find(route, fits).map(convert).transpose()
    }

    #[inline(always)]
    pub fn one<T>(
        &mut self,
        route: Route,
        fits: impl Fn(u32) -> bool + Copy,
        convert: impl Fn(Operand<'_, 'a, V>) -> ActionResult<T>,
    ) -> ActionResult<T> {
        match self.find(route, fits) {
            Some(child) => convert(child),
            None => Err(mismatch().into()),
        }
    }

    #[inline]
    pub fn array<T, const N: usize>(
        &mut self,
        route: Route,
        fits: impl Fn(u32) -> bool + Copy,
        convert: impl Fn(Operand<'_, 'a, V>) -> ActionResult<T>,
    ) -> ActionResult<[T; N]> {
        let mut slots = [const { None }; N];
        let mut free = slots.iter_mut();
        self.each(route, fits, |child| {
            *free.next().ok_or_else(mismatch)? = Some(convert(child)?);
            Ok(())
        })?;
        if slots.iter().any(Option::is_none) {
            return Err(mismatch().into());
        }
        Ok(slots.map(|slot| slot.unwrap_or_else(|| unreachable!("every slot is filled"))))
    }

    #[inline(always)]
    pub fn many<T>(
        &mut self,
        route: Route,
        fits: impl Fn(u32) -> bool + Copy,
        convert: impl Fn(Operand<'_, 'a, V>) -> ActionResult<T>,
    ) -> ActionResult<Vec<T>> {
        let mut all = Vec::with_capacity(self.count(route, fits));
        self.each(
            route,
            fits,
            #[inline(always)]
            |child| {
                // There is always room. Once the compiler sees that this push cannot grow the vector,
                // and that nothing is dropped here, it moves the value straight from registers.
                let child = convert(child)?;
                if all.len() < all.capacity() {
                    all.push(child)
                } else {
                    core::mem::forget(child)
                }
                Ok(())
            },
        )?;
        Ok(all)
    }
}
