//! Why an image is refused.

use core::fmt;

use crate::base::platform::prelude::*;

/// Why bytes could not be loaded as a parser.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// They do not begin as an image does.
    NotAnImage,
    /// The image is in a format that this release does not know.
    #[non_exhaustive]
    Version {
        /// The image's format.
        found: u16,
        /// The newest format that this release reads.
        supported: u16,
    },
    /// The image is larger than 256 MiB.
    TooLarge,
    /// The image is damaged, as the text says.
    Damaged(String),
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnImage => {
                f.write_str("this is not a parser image: `xebnf compile` makes one from a grammar")
            }
            Self::Version { found, supported } => write!(
                f,
                "the image has format version {found}, and this xebnf reads up to {supported}: \
                 upgrade xebnf, or compile the grammar again with this release"
            ),
            Self::TooLarge => f.write_str("the image is larger than the limit of 256 MiB"),
            Self::Damaged(fault) => {
                write!(f, "the image is damaged ({fault}): compile the grammar again")
            }
        }
    }
}

impl core::error::Error for LoadError {}
