//! Finds the end of a `between`, `nested`, `fenced` or recursive token.

use alloc::borrow::Cow;
use core::ops::Range;

use crate::base::platform::{FxHashMap, prelude::*};
use crate::image::recursive::{Instruction, Matcher, OutOfSteps};
use crate::image::{Delimited, PatternId};

/// Recursive matches that overlap get this many steps together, and more for each byte of the text.
/// Each level of nesting costs a few steps for each byte inside it.
const STEPS: usize = 20_000_000;
const STEPS_PER_BYTE: usize = 100;

impl Delimited {
    /// The text that closes a token with this opener.
    pub fn closer(&self, opener: &str) -> Cow<'_, str> {
        match self {
            Self::Between { closer } | Self::Nested { closer, .. } => Cow::Borrowed(closer),
            Self::Fenced { prefix, suffix, before, after } => {
                let fence =
                    opener.get(*prefix as usize..opener.len().saturating_sub(*suffix as usize));
                Cow::Owned([before, fence.unwrap_or(""), after].concat())
            }
            Self::Recursive(_) => Cow::Borrowed(""),
        }
    }

    /// How far past its closer a search may read, to see that no longer opener stands there.
    pub(super) fn lookahead(&self) -> usize {
        if let Self::Nested { opener, .. } = self { opener.len() } else { 0 }
    }
}

/// What earlier searches for closers found in one text.
///
/// A token that is soft or has a context may be given up, and the next opener inside it would then
/// search the same text again. Notes are kept only once that happens.
#[derive(Default)]
pub(super) struct Closers {
    /// How far any search has gone.
    searched: usize,
    /// There are notes up to this offset.
    pub horizon: usize,
    /// By closer: where the last search began, and the end that it found.
    flat: FxHashMap<String, (usize, Option<usize>)>,
    /// By the end of an opener: the end of its closer.
    nested: FxHashMap<(PatternId, usize), Option<usize>>,
    /// By the start of a recursive token: what was found.
    recursive: FxHashMap<(PatternId, usize), Result<Run, OutOfSteps>>,
    pub steps: usize,
    /// The steps have been more than a quarter of what any text gets.
    pub is_strained: bool,
}

/// The end of a recursive pattern's longest match, and whether more text could change it.
type Run = (Option<usize>, bool);

impl Closers {
    pub fn run(
        &mut self,
        (id, program): (PatternId, &[Instruction]),
        text: &str,
        start: usize,
    ) -> Result<Run, OutOfSteps> {
        if let Some(&known) = self.recursive.get(&(id, start)) {
            return known;
        }
        let most = text.len().saturating_mul(STEPS_PER_BYTE).saturating_add(STEPS);
        let (mut matcher, mut at) = (Matcher::new(program, most.saturating_sub(self.steps)), start);
        let run = matcher.start(0).and_then(|mut threads| {
            let mut end = None;
            while !threads.is_over() {
                let next = text[at..].chars().next();
                threads = matcher.step(&threads, next)?;
                at += next.map_or(0, char::len_utf8);
                end = if threads.accepts && at > start { Some(at) } else { end };
                if next.is_none() {
                    return Ok((end, true));
                }
            }
            Ok((end, false))
        });
        (self.steps, self.horizon) = (most - matcher.steps_left, self.horizon.max(at));
        self.is_strained |= self.steps > STEPS / 4;
        self.recursive.insert((id, start), run);
        run
    }

    pub fn forget(&mut self) {
        *self = Self { searched: self.searched, is_strained: self.is_strained, ..Self::default() };
    }

    /// The end of the token whose opener is `text[opener]`, unless it is left unclosed.
    pub fn end(
        &mut self,
        (id, delimited): (PatternId, &Delimited),
        text: &str,
        opener: Range<usize>,
    ) -> Option<usize> {
        let (from, again) = (opener.end, opener.end < self.searched);
        let closer = delimited.closer(text.get(opener)?);
        let find = || Some(from + text[from..].find(&*closer)? + closer.len());
        let end = match delimited {
            Delimited::Nested { opener, .. } => {
                let marks = [opener.as_bytes(), closer.as_bytes()];
                self.nested_end(again.then_some(id), marks, text.as_bytes(), from)
            }
            _ if !again => find(),
            _ => match self.flat.get(&*closer) {
                Some(&(began, end))
                    if began <= from && end.is_none_or(|end| from + closer.len() <= end) =>
                {
                    end
                }
                _ => {
                    let end = find();
                    self.flat.insert(closer.into_owned(), (from, end));
                    end
                }
            },
        };
        self.searched = self.searched.max(end.unwrap_or(text.len()));
        if again {
            self.horizon = self.horizon.max(end.unwrap_or(text.len()));
        }
        end
    }

    /// With `noted`, it reads and leaves notes for that pattern.
    fn nested_end(
        &mut self,
        noted: Option<PatternId>,
        marks: [&[u8]; 2],
        text: &[u8],
        from: usize,
    ) -> Option<usize> {
        let [opener, closer] = marks;
        if let Some(&end) = noted.and_then(|id| self.nested.get(&(id, from))) {
            return end;
        }
        let firsts = [*opener.first()?, *closer.first()?];
        let (mut at, mut depth) = (from, 1_usize);
        let mut open = Vec::from_iter(noted.map(|id| (id, from)));
        while depth > 0 {
            let Some(gap) = text[at..].iter().position(|byte| firsts.contains(byte)) else {
                self.nested.extend(open.into_iter().map(|key| (key, None)));
                return None;
            };
            at += gap;
            let [opens, closes] = marks.map(|mark| text[at..].starts_with(mark));
            if closes && !(opens && opener.len() > closer.len()) {
                (at, depth) = (at + closer.len(), depth - 1);
                self.nested.extend(open.pop().map(|key| (key, Some(at))));
            } else if opens {
                (at, depth) = (at + opener.len(), depth + 1);
                open.extend(noted.map(|id| (id, at)));
            } else {
                at += 1;
            }
        }
        Some(at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notes_give_the_ends_that_a_fresh_search_does() {
        let (opener, closer) = ("<".to_owned(), "->".to_owned());
        let forms =
            [Delimited::Between { closer: closer.clone() }, Delimited::Nested { opener, closer }];
        for (number, form) in (0..4_usize.pow(6)).flat_map(|n| forms.iter().map(move |f| (n, f))) {
            let text: String =
                (0..6).map(|digit| ["<", "->", "-", "<<"][number >> (2 * digit) & 3]).collect();
            let (mut noting, starts) = (Closers::default(), text.match_indices('<'));
            for (start, _) in starts.clone().chain(starts.rev()) {
                let end = |closers: &mut Closers| {
                    closers.end((PatternId(0), form), &text, start..start + 1)
                };
                assert_eq!(end(&mut noting), end(&mut Closers::default()), "{text} at {start}");
            }
        }
    }
}
