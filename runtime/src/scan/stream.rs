//! Reads a stream into the window, in whole characters, and never more often than the next token
//! needs: a read may block, and the reader may be waiting for an answer.

use alloc::sync::Arc;

use super::Input;
use crate::base::platform::prelude::*;
use crate::image::{ScanStateId, Scanner};

/// Small enough for the bytes to be in the cache when they are scanned.
const READ_BYTES: usize = 32 * 1024;
/// How many bytes may be scanned again for one token before the window must double between tries.
const PATIENCE: usize = 1 << 24;

/// Puts the next bytes into a buffer and says how many they are, which is 0 only at the end.
pub(crate) type Reader<'a> = Box<dyn FnMut(&mut [u8]) -> Result<usize, ReadError> + 'a>;
type ReadError = Arc<dyn core::error::Error + Send + Sync>;

/// Why a stream ended early.
#[derive(Debug)]
pub(crate) enum Breakdown {
    Io(ReadError),
    NotUtf8,
    /// It begins with the byte-order mark of UTF-16.
    Utf16,
    /// More than this many bytes would be held for scanning.
    Limit(usize),
}

pub(crate) struct Stream<'a> {
    reader: Reader<'a>,
    /// A stray byte stands for U+001A, and is no error.
    takes_bytes: bool,
    limit: usize,
    buffer: Vec<u8>,
    /// How many bytes at the buffer's start are read and not yet in the window.
    left: usize,
    /// The absolute start of the token that is waited for, and the bytes scanned for it in vain.
    waiting: (usize, usize),
    pub breakdown: Option<Breakdown>,
}

impl<'a> Stream<'a> {
    pub fn new(reader: Reader<'a>, takes_bytes: bool, limit: usize) -> Self {
        let buffer = vec![0; READ_BYTES];
        Self { reader, takes_bytes, limit, buffer, left: 0, waiting: (0, 0), breakdown: None }
    }

    /// Reads until it is worth scanning again for the token at `start`. To do so after every read
    /// would take quadratic time, so the automaton is followed from `state` while the token goes on.
    pub(super) fn extend(
        &mut self,
        input: &mut Input<'_>,
        start: usize,
        (scanner, state): (&Scanner, ScanStateId),
    ) {
        /// A token this short may be decided before the automaton stops, as a `NEWLINE` is.
        const SHORT: usize = 256;
        let pending = input.text.len() - start;
        let (token, wasted) = self.waiting;
        let wasted = pending + if token == input.base + start { wasted } else { 0 };
        self.waiting = (input.base + start, wasted);
        let wanted = input.text.len() + if wasted > PATIENCE { pending } else { 1 };
        let (mut state, mut at) = (Some(state).filter(|_| pending > SHORT), start);
        while !input.whole && (input.text.len() < wanted || state.is_some()) {
            self.read(input);
            state = state.and_then(|state| scanner.goes_on(state, &input.text.as_bytes()[at..]));
            at = input.text.len();
        }
    }

    /// Reads once. A breakdown ends the text, so that whoever is scanning comes to an end.
    pub(super) fn read(&mut self, input: &mut Input<'_>) {
        self.breakdown = self.try_read(input).err();
        input.whole |= self.breakdown.is_some();
    }

    fn try_read(&mut self, input: &mut Input<'_>) -> Result<(), Breakdown> {
        let is_wrong =
            |bytes| str::from_utf8(bytes).is_err_and(|fault| fault.error_len().is_some());
        let is_at_start = input.base == 0 && input.text.is_empty();
        match &self.buffer[..self.left] {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] if is_at_start => return Err(Breakdown::Utf16),
            // The next byte tells whether it is a mark.
            [0xfe | 0xff] if is_at_start => {}
            bytes if is_wrong(bytes) => return Err(Breakdown::NotUtf8),
            _ => {}
        }
        // What is done with does not count, as long as it is too little to be worth dropping.
        let done = self.waiting.0.saturating_sub(input.base).min(self.limit / 2);
        let most = self.limit.saturating_add(done).min(u32::MAX as usize);
        let room = most.min(usize::MAX - input.base).saturating_sub(input.text.len());
        let end = room.min(READ_BYTES);
        if end <= self.left {
            return Err(Breakdown::Limit(self.limit));
        }
        let count = (self.reader)(&mut self.buffer[self.left..end]).map_err(Breakdown::Io)?;
        input.whole = count == 0;
        let filled = end.min(self.left + count);
        let (text, mut rest) = (input.text.to_mut(), &self.buffer[..filled]);
        loop {
            let fault = match str::from_utf8(rest) {
                Ok(valid) => {
                    text.push_str(valid);
                    rest = &[];
                    break;
                }
                Err(fault) => fault,
            };
            let (valid, after) = rest.split_at(fault.valid_up_to());
            text.push_str(str::from_utf8(valid).unwrap_or_default());
            rest = after;
            if !self.takes_bytes || fault.error_len().is_none() && count > 0 {
                break;
            }
            text.push('\u{1a}');
            rest = &after[1..];
        }
        self.left = rest.len();
        self.buffer.copy_within(filled - self.left..filled, 0);
        if count == 0 && self.left > 0 { Err(Breakdown::NotUtf8) } else { Ok(()) }
    }
}

impl Scanner {
    /// The state after `bytes`, if a match could go on from there.
    pub(super) fn goes_on(&self, from: ScanStateId, bytes: &[u8]) -> Option<ScanStateId> {
        let end = bytes.iter().try_fold(from, |state, &byte| self.states[state.index()].next(byte));
        end.filter(|state| !self.states[state.index()].edges.is_empty())
    }

    /// Whether the match that has come to `from` can only go on as it is, over more white space.
    pub(super) fn stays_blank(&self, from: ScanStateId) -> bool {
        const MOST_STATES: usize = 32;
        let accepts = &self.states[from.index()].accepts;
        let is_plain = |pattern: &crate::image::PatternId| {
            let pattern = &self.patterns[pattern.index()];
            pattern.context.is_none() && pattern.delimited.is_none() && !pattern.line_end
        };
        let (mut reached, mut done) = (vec![from], 0);
        while let Some(state) = reached.get(done).map(|state| &self.states[state.index()]) {
            done += 1;
            let is_blank = |byte: u8| !byte.is_ascii() || char::from(byte).is_whitespace();
            if done > MOST_STATES
                || !state.accepts.is_empty() && state.accepts != *accepts
                || !state.edges.iter().all(|edge| (edge.first..=edge.last).all(is_blank))
            {
                return false;
            }
            for edge in &state.edges {
                if !reached.contains(&edge.target) {
                    reached.push(edge.target);
                }
            }
        }
        accepts.first().is_some_and(is_plain)
    }
}
