//! Finds the places before an error at which the mistake may lie.
//!
//! The chief evidence is indentation. A construct was meant to end before the first line that stands no
//! further right than the line in which it began:
//!
//! ```text
//! function a()
//!   if x then
//!     y = 1
//! end               this `end` closes the `if`, but stands left of it: the `if` should have ended above
//!
//! function b() end  and `a` is still open here, although this line stands as far left as its first
//! ```

use super::lines::{self, Line};
use crate::base::platform::prelude::*;
use crate::engine::{Machine, Record};
use crate::image::TokenId;
use crate::program::Spelling;
use crate::scan::{Flaw, Lexeme, Lexer, QUOTES, TokenList};

/// The lines in which open constructs began are looked at from the innermost, up to this many.
const MOST_CONSTRUCTS: usize = 12;
/// For one construct. A chain of `elseif`s passes several lines that could be its end.
const MOST_ENDS: usize = 6;
/// For each open construct: those inside it that have taken another's closer.
const MOST_THIEVES: usize = 3;
/// How many lines back a lost opener is looked for.
const MOST_LINES_BACK: usize = 200;
const MOST_SUSPECT_LINES: usize = 16;
/// How far back a misspelt keyword or a runaway string is looked for, and how far a stray token.
const MOST_WORDS: usize = 12;
const MOST_STRAYS: usize = 4;
/// A word that stands among this many tokens before is a name in use, and no misspelling.
const NAMES_IN_USE: usize = 2000;

/// What may be wrong before the token with this index, or with that token.
#[derive(Clone, Copy)]
pub(crate) struct Suspect {
    pub token: usize,
    pub(super) doubt: Doubt,
    /// It is worth a look even if a single edit at the token found will do.
    pub is_likely: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// All that began at this indentation or deeper should have ended. The error may be at the next token.
    Unclosed {
        indentation: usize,
        is_at_error: bool,
    },
    /// The line whose first token is at `offset` does not belong here, or not at its indentation. The error is
    /// `distance` lines below it, at the offset `error`.
    Line {
        offset: usize,
        distance: u32,
        error: usize,
    },
    /// Nor does the rest of the line from this offset.
    RestOfLine(usize),
    /// The line before should have ended with an opening bracket.
    Unopened,
    Misspelt,
    /// The token is one too many, or a closing bracket is missing before it.
    Stray,
    /// A string of this kind should have ended somewhere before this offset, in its line.
    Unquoted(TokenId, usize),
    /// A token of this kind should have ended with one of its lines before this offset.
    Runaway(TokenId, usize),
}

struct Evidence<'e> {
    text: &'e str,
    machine: &'e Machine<'e>,
    tokens: &'e TokenList,
    lines: Vec<Line>,
    /// The first token that can be gone back to.
    from: usize,
    found: Vec<Suspect>,
}

/// The suspects from the token `from` on, for an error at `found`, in the order of the text.
pub(crate) fn suspects(
    lexer: &Lexer<'_, '_>,
    machine: &Machine<'_>,
    (tokens, from): (&TokenList, usize),
    found: &Lexeme,
) -> Vec<Suspect> {
    let text = &*lexer.input.text;
    let next = lines::next_text(text, found.start());
    let mut lines = lines::lines(text, tokens, from, next);
    lines.pop_if(|line| line.offset == text.len());
    let mut evidence = Evidence { text, machine, tokens, lines, from, found: Vec::new() };
    evidence.unclosed(lexer.program.spellings());
    evidence.unopened(lexer.program.spellings(), found);
    evidence.words(lexer, found);
    if found.token != TokenId::EOF {
        evidence.last_lines(lexer, found);
    }
    evidence.found.sort_by_key(|suspect| suspect.token);
    evidence.found
}

impl Evidence<'_> {
    fn add(&mut self, token: usize, doubt: Doubt, is_likely: bool) {
        if token >= self.from && !self.found.iter().any(|it| (it.token, it.doubt) == (token, doubt))
        {
            self.found.push(Suspect { token, doubt, is_likely });
        }
    }

    /// The lines at which the construct that begins with the token `first` should have ended.
    fn ends(&self, first: usize) -> Vec<Line> {
        let own = lines::indentation_of(self.text, self.tokens, first);
        let later = &self.lines[self.lines.partition_point(|line| line.boundary <= first)..];
        let ends = later.iter().filter(|line| Some(line.indentation) <= own);
        ends.take(MOST_ENDS).copied().collect()
    }

    /// The nodes from the first that ends with the token before `end` or later.
    fn nodes_from(&self, end: usize) -> &[Record] {
        let nodes = &self.machine.nodes;
        &nodes[nodes.partition_point(|node| (node.end_token as usize) < end)..]
    }

    fn unclosed(&mut self, spellings: &[Spelling]) {
        let open = self.machine.stack().iter().rev().filter(|frame| frame.is_construct());
        let mut firsts: Vec<_> = open.map(|frame| frame.token as usize).collect();
        firsts.dedup_by_key(|first| {
            self.lines.partition_point(|line| line.boundary <= *first) * 2
                + usize::from(self.begins_line(*first))
        });
        for first in firsts.into_iter().take(MOST_CONSTRUCTS) {
            let ends = self.ends(first);
            // A list goes on in lines like its first, once its first item is whole.
            let is_list = |end: &Line| {
                let is_separated =
                    spellings[self.tokens.kinds[end.boundary - 1].index()] == Spelling::Separator;
                self.nodes_from(end.boundary - usize::from(is_separated)).iter().any(|node| {
                    node.first_token as usize == first && node.end_token > node.first_token
                })
            };
            if ends.first().is_none_or(is_list) {
                continue;
            }
            let later = self.lines.iter().filter(|line| line.first > first);
            let thieves: Vec<_> =
                later.filter_map(|line| self.thief(line)).take(MOST_THIEVES).collect();
            let inner: Vec<_> = thieves.into_iter().flat_map(|thief| self.ends(thief)).collect();
            for line in inner.into_iter().chain(ends) {
                if self.found.len() < MOST_SUSPECT_LINES {
                    let (indentation, is_at_error) =
                        (line.indentation, line.first == self.tokens.len());
                    self.add(line.boundary, Doubt::Unclosed { indentation, is_at_error }, true);
                }
            }
        }
    }

    fn begins_line(&self, token: usize) -> bool {
        let line = self.lines.partition_point(|line| line.first < token);
        self.lines.get(line).is_some_and(|line| line.boundary <= token)
    }

    /// The first token of the node that a line's first token ends, and the indentation there.
    fn closed_by(&self, line: &Line) -> Option<(usize, usize)> {
        let node = self
            .nodes_from(line.first + 1)
            .first()
            .filter(|node| node.end_token as usize == line.first + 1)?;
        let first = node.first_token as usize;
        Some((first, lines::indentation_of(self.text, self.tokens, first)?))
    }

    /// The same token, if the node began further right.
    fn thief(&self, line: &Line) -> Option<usize> {
        self.closed_by(line).filter(|node| node.1 > line.indentation).map(|node| node.0)
    }

    /// A closer that stands right of what it closes, or closes nothing, was meant for the line that it
    /// stands under. So may be the next closer, if the error is in an indented line.
    fn unopened(&mut self, spellings: &[Spelling], found: &Lexeme) {
        let recent = self.lines[self.lines.len().saturating_sub(MOST_LINES_BACK)..].to_vec();
        let spelling =
            |token: usize| spellings[self.tokens.kinds.get(token).unwrap_or(&found.token).index()];
        let is_early = |line: &Line| {
            matches!(spelling(line.first), Spelling::Closer(_))
                && self
                    .closed_by(line)
                    .map_or(line.first == self.tokens.len(), |node| node.1 < line.indentation)
        };
        let closers =
            (0..recent.len()).filter(|&index| is_early(&recent[index])).take(MOST_THIEVES);
        let mut depths: Vec<_> =
            closers.map(|index| (index, recent[index].indentation + 1, true)).collect();
        depths.extend(recent.last().map(|last| (recent.len(), last.indentation, false)));
        let first_inside = |(end, depth, is_likely): (usize, usize, bool)| {
            let inside = recent[..end].iter().rposition(|line| line.indentation < depth)? + 1;
            let boundary = recent[..end].get(inside)?.boundary;
            (!matches!(spelling(boundary - 1), Spelling::Opener(_)))
                .then_some((boundary, is_likely))
        };
        for (boundary, is_likely) in Vec::from_iter(depths.into_iter().filter_map(first_inside)) {
            self.add(boundary, Doubt::Unopened, is_likely);
        }
    }

    /// The last few tokens, each on its own.
    fn words(&mut self, lexer: &Lexer<'_, '_>, found: &Lexeme) {
        let (Self { text, tokens, .. }, program) = (&*self, lexer.program);
        let (text, tokens, spellings) = (*text, *tokens, program.spellings());
        let keywords: Vec<_> = program
            .image
            .token_ids()
            .filter(|it| spellings[it.index()] == Spelling::Keyword)
            .collect();
        let word = |index: usize| text.get(tokens.spans[index].range()).unwrap_or_default();
        for (distance, index) in (self.from..tokens.len()).rev().take(MOST_WORDS).enumerate() {
            let (kind, own) = (tokens.kinds[index], word(index));
            if program.image.misspelt(kind, own, keywords.iter().copied()).is_some() {
                let is_in_use = (0..index).rev().take(NAMES_IN_USE).any(|other| word(other) == own);
                self.add(
                    index,
                    Doubt::Misspelt,
                    !is_in_use && (distance < MOST_STRAYS || self.begins_line(index)),
                );
            }
            if own.trim_end().contains('\n') {
                self.add(index, Doubt::Runaway(kind, tokens.spans[index].end as usize), true);
            } else if own.ends_with(QUOTES)
                && text
                    .get(tokens.spans[index].end as usize..found.start())
                    .is_some_and(|gap| !gap.contains('\n'))
            {
                self.add(index, Doubt::Unquoted(kind, tokens.spans[index].end as usize), false);
            }
            if distance < MOST_STRAYS && !own.is_empty() && found.token != TokenId::EOF {
                let is_last_separator = distance == 0
                    && spellings[kind.index()] == Spelling::Separator
                    && matches!(spellings[found.token.index()], Spelling::Closer(_));
                self.add(index, Doubt::Stray, is_last_separator);
            }
        }
        if let Some(begun) = lexer.beginning(found, tokens.spans.last().copied())
            && let Some(&kind) = begun.meant.first()
        {
            let (index, own) = (
                tokens.len() - usize::from(begun.start < found.start()),
                &text[begun.start..begun.end],
            );
            if own.trim_end().contains('\n') {
                self.add(index, Doubt::Runaway(kind, begun.end), true);
            } else if own.starts_with(QUOTES) {
                self.add(
                    index,
                    Doubt::Unquoted(kind, lines::end(text, begun.start).unwrap_or(begun.end)),
                    true,
                );
            }
        }
    }

    /// The error's line and the two before it, each as a whole; and the rest of its line, from the error and
    /// from the outermost construct that began there.
    fn last_lines(&mut self, lexer: &Lexer<'_, '_>, found: &Lexeme) {
        let is_indent =
            lexer.program.image.scanner.layout.as_ref().is_some_and(|it| it.indent == found.token);
        let is_likely = is_indent || matches!(found.flaw, Flaw::Dedent | Flaw::Tabs);
        let reached = self.lines.partition_point(|line| line.offset <= found.start());
        for index in reached.saturating_sub(3)..reached {
            let Line { boundary, offset, .. } = self.lines[index];
            self.add(
                boundary,
                Doubt::Line {
                    offset,
                    distance: (reached - index - 1) as u32,
                    error: found.start(),
                },
                is_likely,
            );
        }
        self.add(self.tokens.len(), Doubt::RestOfLine(found.start()), false);
        let line = lines::start(self.text, found.start()).unwrap_or(usize::MAX);
        let open = self.machine.stack().iter().filter(|frame| frame.is_construct());
        let mut starts = open.filter_map(|frame| {
            Some((
                frame.token as usize,
                self.tokens.spans.get(frame.token as usize)?.start as usize,
            ))
        });
        if let Some((first, offset)) =
            starts.find(|&(first, offset)| first >= self.from && offset >= line)
        {
            self.add(first, Doubt::RestOfLine(offset), false);
        }
    }
}
