//! What actions can run over.

use alloc::borrow::Cow;
use core::fmt;
use core::ops::Range;

#[cfg(not(target_os = "none"))]
use crate::base::platform::io;
use crate::base::platform::prelude::*;
use crate::base::{Span, locate_in};
use crate::error::{Error, ErrorKind};
use crate::image::Kind;
use crate::image::{TokenId, TokenRole};
use crate::program::Parser;
use crate::scan::{Reader, TokenList};
use crate::tree::Tree;

/// The input of a parse that runs actions. A `&str` turns into one by itself.
///
/// ```
/// use xebnf::{Error, Parser, Source};
///
/// fn count_nodes(parser: &Parser) -> Result<usize, Error> {
///     let source = Source::stream(std::io::stdin());
///     parser.reduce(source, |_, mut children| Ok(children.values().sum::<usize>() + 1))
/// }
/// ```
pub struct Source<'a>(pub(crate) Origin<'a>);

pub(crate) enum Origin<'a> {
    Text(Cow<'a, str>),
    Tokens(&'a str, Vec<(Kind, Range<usize>)>),
    Tree(&'a Tree<'a>),
    #[cfg_attr(target_os = "none", expect(dead_code))]
    Stream {
        reader: Reader<'a>,
        takes_bytes: bool,
    },
}

#[cfg(not(target_os = "none"))]
impl<'a> Source<'a> {
    /// UTF-8 text of any length, which is read as the parse needs it. It needs no buffering.
    ///
    /// An action runs as soon as the text read so far decides it, before the next read. The default
    /// recovery is [`None`](crate::Recovery::None).
    pub fn stream(reader: impl io::Read + 'a) -> Self {
        Self::reading(reader, false)
    }

    /// As [`stream`](Self::stream), with stray bytes taken as by [`Parser::parse_bytes`].
    pub fn byte_stream(reader: impl io::Read + 'a) -> Self {
        Self::reading(reader, true)
    }

    fn reading(mut reader: impl io::Read + 'a, takes_bytes: bool) -> Self {
        let reader: Reader<'a> = Box::new(move |buffer| {
            loop {
                match reader.read(buffer) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(alloc::sync::Arc::new(error)),
                    Ok(count) => return Ok(count),
                }
            }
        });
        Self(Origin::Stream { reader, takes_bytes })
    }
}

impl<'a> Source<'a> {
    /// Text that is not all UTF-8, as for [`Parser::parse_bytes`].
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self(Origin::Text(decode(bytes)))
    }

    /// A tree that the same parser made from the same start rule, so that nothing is parsed again.
    /// If it has errors, they are the result, and no action runs.
    pub fn tree(tree: &'a Tree<'a>) -> Self {
        Self(Origin::Tree(tree))
    }

    /// The tokens of the caller's own scanner, as for
    /// [`Options::parse_tokens`](crate::Options::parse_tokens).
    pub fn tokens(text: &'a str, tokens: impl IntoIterator<Item = (Kind, Range<usize>)>) -> Self {
        Self(Origin::Tokens(text, tokens.into_iter().collect()))
    }
}

impl<'a, T: AsRef<str> + ?Sized> From<&'a T> for Source<'a> {
    fn from(text: &'a T) -> Self {
        Self(Origin::Text(text.as_ref().into()))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}

/// The text, with U+001A for each stray byte.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().map(|_| '\u{1a}'));
        }
        Cow::Owned(text)
    })
}

/// The caller's tokens without trivia, if they are in order and within the text.
pub(crate) fn checked_tokens(
    parser: &Parser,
    text: &str,
    tokens: impl IntoIterator<Item = (Kind, Range<usize>)>,
) -> Result<TokenList, Error> {
    let (mut list, mut end) = (TokenList::default(), 0);
    for (kind, span) in tokens {
        let role = parser.image().tokens.get(kind.index()).map(|token| token.role);
        if span.start < end || text.get(span.clone()).is_none() || role.is_none() {
            let fault = match role {
                None => "has no token's kind",
                Some(_) => "is not after the last and within the text",
            };
            let message = format!("the supplied token at {span:?} {fault}");
            return Err(Error::new(ErrorKind::Usage, locate_in(text, end..end), message));
        }
        end = span.end;
        // The parser inserts its own tokens again where it needs them.
        let is_inserted = parser.image().is_inserted_on_demand(TokenId::new(kind.index()));
        if !matches!(role, Some(TokenRole::Trivia | TokenRole::End)) && !is_inserted {
            list.push(TokenId::new(kind.index()), Span::new(span.start, span.end));
        }
    }
    Ok(list)
}
