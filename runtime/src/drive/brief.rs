//! Parses a short, plain and correct text without a [`Driver`](super::Driver).
//!
//! Setting one up is much of the time that a line takes. This does only what its first block would,
//! and gives up on anything else. The driver then starts afresh, and one block's work is lost.

use super::LARGEST_BLOCK;
use crate::engine::{Machine, Outcome, Snapshot};
use crate::image::{Start, TokenId};
use crate::options::Settings;
use crate::parser::Loaded;
use crate::scan::{BOM, ModeLog, TokenList};
use crate::tree::Contents;

/// The tree of `text`, if the quick scanner finds all its tokens and the engine accepts them.
#[inline]
pub(crate) fn parse_brief(loaded: &Loaded, settings: &Settings, text: &str) -> Option<Contents> {
    let is_plain = loaded.image.scanner.layout.is_none() && !loaded.has_extern;
    if !is_plain || text.len() >= LARGEST_BLOCK.min(settings.text_limit) || text.starts_with(BOM) {
        return None;
    }
    let Start { state, mode, root, .. } = loaded.image.starts[settings.start];
    let room = text.len() + 1;
    let mut tokens = TokenList { kinds: Vec::with_capacity(room), spans: Vec::with_capacity(room) };
    tokens.resize(room);
    let (count, end) =
        loaded.quick.fill(mode, text.as_bytes(), true, 0, &mut tokens.kinds, &mut tokens.spans);
    if end < text.len() {
        return None;
    }
    tokens.kinds[count] = TokenId::EOF.0;
    let mut machine = Machine::new(loaded, state, settings.nesting_limit);
    machine.nodes = Vec::with_capacity(count / 2 + 4);
    if machine.take_block(&tokens.kinds[..=count], &mut Snapshot::default()) != Outcome::Accepted {
        return None;
    }
    tokens.kinds.truncate(count);
    tokens.spans.truncate(count);
    let modes = ModeLog::starting_in(mode);
    Some(Contents::new(loaded, root, tokens, machine.nodes, Vec::new(), modes))
}
