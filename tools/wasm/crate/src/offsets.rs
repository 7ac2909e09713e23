//! Turns Rust's offsets, which count bytes of UTF-8, into JavaScript's, which count units of UTF-16.
//!
//! The two counts drift apart only at characters outside ASCII, so only those are recorded.

use std::ops::Range;

/// The place just after a character outside ASCII, in both counts.
#[derive(Clone, Copy, Default)]
struct Mark {
    byte: usize,
    unit: usize,
}

pub struct Offsets(Vec<Mark>);

impl Offsets {
    pub fn of(text: &str) -> Self {
        Self(marks(text, Mark::default()))
    }

    /// JavaScript's offset for a boundary between characters.
    pub fn unit(&self, byte: usize) -> usize {
        let mark = self.last(|mark| mark.byte <= byte);
        mark.unit + (byte - mark.byte)
    }

    pub fn units(&self, bytes: Range<usize>) -> [usize; 2] {
        [self.unit(bytes.start), self.unit(bytes.end)]
    }

    /// Rust's offset in `text`. One inside a surrogate pair gives the pair's start, and one beyond the
    /// text gives its end.
    pub fn byte(&self, text: &str, unit: usize) -> usize {
        let mark = self.last(|mark| mark.unit <= unit);
        let byte = mark.byte.saturating_add(unit - mark.unit).min(text.len());
        (0..=byte).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
    }

    pub fn bytes(&self, text: &str, start: usize, end: usize) -> Range<usize> {
        self.byte(text, start)..self.byte(text, end)
    }

    /// Follows an edit that has put `text` in place of the bytes at `range`.
    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        let [start, end] =
            [range.start, range.end].map(|byte| Mark { byte, unit: self.unit(byte) });
        let [first, last] =
            [start, end].map(|at| self.0.partition_point(|mark| mark.byte <= at.byte));
        let units = text.encode_utf16().count();
        for mark in &mut self.0[last..] {
            mark.byte = mark.byte - end.byte + start.byte + text.len();
            mark.unit = mark.unit - end.unit + start.unit + units;
        }
        self.0.splice(first..last, marks(text, start));
    }

    fn last(&self, is_reached: impl Fn(&Mark) -> bool) -> Mark {
        self.0[..self.0.partition_point(is_reached)].last().copied().unwrap_or_default()
    }
}

/// The marks of a text that begins at `start`.
fn marks(text: &str, start: Mark) -> Vec<Mark> {
    const CHUNK: usize = 64;
    let (mut marks, mut surplus) = (Vec::new(), 0);
    let chunks = text.as_bytes().chunks(CHUNK).enumerate();
    for (number, chunk) in chunks.filter(|(_, chunk)| !chunk.is_ascii()) {
        let firsts = (number * CHUNK..).zip(chunk).filter(|&(_, &byte)| byte >= 0xc0);
        for (at, character) in firsts.filter_map(|(at, _)| Some((at, text[at..].chars().next()?))) {
            surplus += character.len_utf8() - character.len_utf16();
            let end = at + character.len_utf8();
            marks.push(Mark { byte: start.byte + end, unit: start.unit + end - surplus });
        }
    }
    marks
}
