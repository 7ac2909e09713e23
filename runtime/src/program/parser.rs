//! The public handle on a [`Program`]. Its methods that parse are in `parse.rs`, at the top of the crate.

use alloc::sync::Arc;
use core::fmt;

use super::Program;
use crate::base::platform::prelude::*;
use crate::image::{self, Engine, Image, Kind, LoadError, NodeRole};

/// A grammar that is ready to parse.
///
/// It is `Send + Sync`, no parse can change the result of another, and a clone is cheap.
///
/// It comes from [`include_grammar!`](crate::include_grammar), from
/// [`from_bytes`](Self::from_bytes), or from the crate `xebnf-compiler`.
#[derive(Clone)]
pub struct Parser(Arc<Program>);

impl Parser {
    /// Loads an image, as `compile_grammar` and `xebnf compile` write it.
    ///
    /// # Errors
    ///
    /// If the bytes are not a whole image that this release can read. One that loads cannot cause a
    /// panic or an endless loop, whoever made it.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        Self::from_image(image::decode(bytes)?)
    }

    #[doc(hidden)]
    pub fn from_image(image: Image) -> Result<Self, LoadError> {
        image::validate(&image).map_err(|fault| LoadError::Damaged(format!("it has {fault}")))?;
        Ok(Self(Arc::new(Program::new(image))))
    }

    #[doc(hidden)]
    pub fn image(&self) -> &Image {
        &self.0.image
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.0
    }

    /// The engine that its tables are for.
    pub fn engine(&self) -> Engine {
        self.0.image.engine
    }

    /// The names of its start rules; the first is the default.
    pub fn starts(&self) -> impl Iterator<Item = &str> {
        self.0.image.starts.iter().map(|start| &*self.0.image.rules[start.rule.index()].name)
    }

    /// Every kind that its tokens and nodes can have; those of tokens come first.
    pub fn kinds(&self) -> impl Iterator<Item = Kind> {
        let image = &self.0.image;
        let nodes = (image.tokens.len()..)
            .zip(&image.nodes)
            .filter(|(_, node)| node.role != NodeRole::Hidden);
        (0..image.tokens.len())
            .chain(nodes.map(|(index, _)| index))
            .map(|index| Kind::from_raw(index as u32))
    }

    /// The kind with this name: that of a rule, a `-> Kind` or a token, or a literal in double
    /// quotes, as in `"\"+\""`. The grammar's own names come before `EOF`, `INVALID` and `ERROR`.
    pub fn kind(&self, name: &str) -> Option<Kind> {
        let tokens = &self.0.image.tokens;
        let spelled = || {
            tokens.iter().position(|token| {
                token.literal.as_deref().is_some_and(|text| image::quoted(text) == name)
            })
        };
        self.kinds()
            .filter(|&kind| self.kind_name(kind) == name)
            .last()
            .or_else(|| Some(Kind::from_raw(spelled()? as u32)))
    }

    /// The name of a kind, or `""` if it is none of this parser's.
    pub fn kind_name(&self, kind: Kind) -> &str {
        kind.name(&self.0.image)
    }

    /// The text of a kind of token that is a literal, named or not.
    pub fn literal(&self, kind: Kind) -> Option<&str> {
        self.0.image.tokens.get(kind.index())?.literal.as_deref()
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let starts: Vec<_> = self.starts().collect();
        f.debug_struct("Parser")
            .field("engine", &self.engine())
            .field("starts", &starts)
            .finish_non_exhaustive()
    }
}
