//! The pairs of tokens between which `%layout` ignores line breaks.

use crate::base::platform::prelude::*;
use crate::image::Image;

/// What a token does to the count of open brackets. One that can do both closes if it can.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Bracket {
    opens: bool,
    closes: bool,
}

impl Bracket {
    /// That of each token; or nothing, without layout.
    pub fn table(image: &Image) -> Vec<Self> {
        let Some(layout) = &image.scanner.layout else { return Vec::new() };
        let mut table = vec![Self::default(); image.tokens.len()];
        for (opener, closer) in &layout.pairs {
            (table[opener.index()].opens, table[closer.index()].closes) = (true, true);
        }
        table
    }

    /// The count after this token.
    #[inline]
    pub fn after(self, open: u32) -> u32 {
        let closes = self.closes & (open > 0);
        open + u32::from(self.opens & !closes) - u32::from(closes)
    }
}
