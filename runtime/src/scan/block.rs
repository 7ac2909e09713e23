//! Scans a block of tokens ahead of the parser.
//!
//! The quick scanner finds runs of plain tokens. A token that changes the mode ends a run, and the
//! off-side rule is applied to a run afterwards, by looking at the gaps between its tokens. Whatever
//! else comes is left to [`Lexer::try_peek`], one token at a time.

use super::{Cursor, Lexer, TokenList, TokenSource};
use crate::base::Span;
use crate::image::{Gap, Layout, ModeAction, Terminal, TokenId, TokenRole};

/// The part of a list of tokens that is being filled.
struct Block<'a> {
    kinds: &'a mut [TokenId],
    spans: &'a mut [Span],
    len: usize,
}

impl Block<'_> {
    #[inline]
    fn push(&mut self, token: TokenId, span: Span) -> Option<()> {
        (*self.kinds.get_mut(self.len)?, *self.spans.get_mut(self.len)?) = (token, span);
        self.len += 1;
        Some(())
    }

    #[inline]
    fn room(&self) -> usize {
        self.kinds.len() - self.len
    }

    #[inline]
    fn end(&self) -> u32 {
        self.len.checked_sub(1).map_or(0, |last| self.spans[last].end)
    }
}

impl Lexer<'_, '_> {
    /// Appends up to `most` tokens, each as the longest match, as if the parser took them all. It
    /// stops at the end of the text, and before a token that is invalid or needs more of a stream.
    /// Says whether it found the end.
    pub fn fill(&mut self, cursor: &mut Cursor, tokens: &mut TokenList, most: usize) -> bool {
        let len = tokens.len();
        tokens.resize(len + most);
        let mut block = Block { kinds: &mut tokens.kinds, spans: &mut tokens.spans, len };
        block.len +=
            self.cache.copy(cursor.offset, &mut block.kinds[len..], &mut block.spans[len..]);
        if block.len > len {
            cursor.offset = block.end() as usize;
            self.note(cursor, block.kinds[block.len - 1], true);
        }
        let ends = loop {
            // The cursor itself stays before trivia: an inserted token may change its mode.
            let mut ahead = *cursor;
            if matches!(self.source, TokenSource::Scanner) && !self.retraces(cursor) {
                ahead = match &self.program.image.scanner.layout {
                    _ if self.program.spacing.is_some() => self.fill_spaced(cursor, &mut block),
                    Some(layout) => self.fill_lines(layout, cursor, &mut block),
                    None => match self.fill_modes(cursor, &mut block) {
                        end if end == self.input.text.len() && self.input.whole => break true,
                        offset => Cursor { offset, ..*cursor },
                    },
                };
            }
            if block.room() == 0 {
                break false;
            }
            let Some(lexeme) = self.try_peek(&mut ahead, &mut |_| true) else { break false };
            if lexeme.token <= TokenId::INVALID {
                break lexeme.token == TokenId::EOF;
            }
            block.push(lexeme.token, self.stored_span(&lexeme, block.end()));
            *cursor = self.take(&lexeme);
            self.log.reached(*cursor);
        };
        let (len, seen) = (block.len, if ends { self.input.text.len() } else { cursor.offset });
        self.exact.furthest = self.exact.furthest.max(seen);
        tokens.truncate(len);
        ends
    }

    /// Adds runs of plain tokens, and the tokens between them that change the mode. Gives the offset
    /// after the trivia that follows them.
    #[inline(always)]
    fn fill_modes(&mut self, cursor: &mut Cursor, block: &mut Block<'_>) -> usize {
        let (image, dfa) = (&self.program.image, &self.program.dfa);
        loop {
            let (mode, len) = (cursor.modes.top, block.len);
            let (kinds, spans) = (&mut block.kinds[len..], &mut block.spans[len..]);
            let (count, start) =
                self.sweep.fill(dfa, mode, &self.input, cursor.offset, kinds, spans);
            if count > 0 {
                block.len += count;
                cursor.offset = block.end() as usize;
            }
            if image.scanner.modes.len() == 1 {
                return start;
            }
            let (verdict, end) = dfa.one(mode, self.input.text.as_bytes(), self.input.whole, start);
            let pattern = verdict.mode_change().map(|id| &image.scanner.patterns[id.index()]);
            let Some(pattern) =
                pattern.filter(|it| image.token(it.token).role != TokenRole::Trivia)
            else {
                return start;
            };
            if block.push(pattern.token, Span::new(start, end)).is_none() {
                return start;
            }
            (cursor.offset, cursor.modes) =
                (end, cursor.modes.after(pattern.action, image, &mut self.log));
            if cursor.modes.top != mode {
                self.sweep.leave(mode, count);
            }
            self.log.reached(*cursor);
        }
    }

    /// Adds runs of plain tokens in a grammar that minds its gaps, and gives the cursor after them.
    #[inline(never)]
    fn fill_spaced(&mut self, cursor: &mut Cursor, block: &mut Block<'_>) -> Cursor {
        let len = block.len;
        match (&self.program.image.scanner.layout, self.ends_lines()) {
            (None, false) => _ = self.fill_modes(cursor, block),
            (None, true) => self.fill_line_ends(cursor, block),
            (Some(layout), false) => _ = self.fill_lines(layout, cursor, block),
            (Some(_), true) => {}
        }
        if block.len > len {
            self.note(cursor, block.kinds[block.len - 1], true);
        }
        *cursor
    }

    /// Adds runs of plain tokens, with the tokens that are inserted at the ends of their lines.
    fn fill_line_ends(&mut self, cursor: &mut Cursor, block: &mut Block<'_>) {
        let Some(spacing) = &self.program.spacing else { return };
        let (mut raw, mut due) = (self.raw.take().unwrap_or_default(), cursor.behind.line_end);
        // Each token may bring one more.
        while let wanted @ 1.. = block.room() / 2 {
            if raw.len() < wanted {
                raw.resize(wanted);
            }
            let mut run =
                Block { kinds: &mut raw.kinds[..wanted], spans: &mut raw.spans[..wanted], len: 0 };
            let mut end = cursor.offset;
            self.fill_modes(cursor, &mut run);
            for (&kind, &span) in run.kinds.iter().zip(&run.spans[..run.len]) {
                if end < span.start as usize
                    && let Some(token) = due
                    && self.gap(end..span.start as usize) == Gap::Line
                {
                    block.push(token, Span::empty(block.end()));
                }
                block.push(kind, span);
                (end, due) = (span.end as usize, spacing.line_end(kind));
            }
            if run.len < wanted {
                break;
            }
        }
        *self.raw = Some(raw);
    }

    /// Adds runs of plain tokens with their layout, and gives the cursor after them.
    #[inline(never)]
    fn fill_lines(
        &mut self,
        layout: &Layout,
        cursor: &mut Cursor,
        block: &mut Block<'_>,
    ) -> Cursor {
        let (dfa, mut raw) = (&self.program.dfa, self.raw.take().unwrap_or_default());
        // Some room is left for layout, or the last tokens of each run would be scanned in vain.
        while let wanted @ 1.. = block.room() * 2 / 3 {
            if raw.len() < wanted {
                raw.resize(wanted);
            }
            let (kinds, spans) = (&mut raw.kinds[..wanted], &mut raw.spans[..wanted]);
            let (count, _) =
                self.sweep.fill(dfa, cursor.modes.top, &self.input, cursor.offset, kinds, spans);
            if self.lay_out(layout, cursor, &kinds[..count], &spans[..count], block) < wanted {
                break;
            }
        }
        *self.raw = Some(raw);
        *cursor
    }

    /// Copies tokens to the block with the layout before each, and says how many it could.
    fn lay_out(
        &mut self,
        layout: &Layout,
        cursor: &mut Cursor,
        kinds: &[TokenId],
        spans: &[Span],
        block: &mut Block<'_>,
    ) -> usize {
        let mut done = 0;
        while let Some((&kind, &span)) = kinds.get(done).zip(spans.get(done)) {
            let (before, len) = (*cursor, block.len);
            let crossed = self.cross(layout, cursor, span.start as usize, block);
            if crossed.and_then(|()| block.push(kind, span)).is_none() {
                (*cursor, block.len) = (before, len);
                break;
            }
            self.levels.take(layout, &mut cursor.lines, kind);
            let room = block.room().min(kinds.len() - done - 1);
            let (kinds, spans) = (&kinds[done + 1..][..room], &spans[done + 1..][..room]);
            let text = self.input.text.as_bytes();
            let count =
                cursor.lines.rest_of_line(&self.program.brackets, text, span.end, kinds, spans);
            block.kinds[block.len..][..count].copy_from_slice(&kinds[..count]);
            block.spans[block.len..][..count].copy_from_slice(&spans[..count]);
            (block.len, done) = (block.len + count, done + 1 + count);
            cursor.offset = block.end() as usize;
        }
        done
    }

    /// Passes the plain trivia up to a token's start, and adds the layout that comes before that token.
    #[inline]
    fn cross(
        &mut self,
        layout: &Layout,
        cursor: &mut Cursor,
        start: usize,
        block: &mut Block<'_>,
    ) -> Option<()> {
        let (text, lines) = (&*self.input.text, &mut cursor.lines);
        while cursor.offset < start {
            let at = cursor.offset;
            let (verdict, end) =
                self.program.dfa.one(cursor.modes.top, text.as_bytes(), self.input.whole, at);
            if !verdict.is_plain() || self.awaits_indentation(at..end) {
                return None;
            }
            if let Some(width) = lines.next_line(text, at, end) {
                if lines.is_open() {
                    block.push(layout.newline, Span::new(at, at))?;
                    self.levels.take(layout, lines, layout.newline);
                }
                lines.begin_line(width);
            }
            cursor.offset = end;
        }
        while let Some((token, _)) = self.levels.due(layout, lines, false) {
            let at = if token == layout.dedent { block.end() } else { start as u32 };
            block.push(token, Span::empty(at)).filter(|()| token != TokenId::INVALID)?;
            self.levels.take(layout, lines, token);
        }
        Some(())
    }

    /// What the token at `span` gives way to, if the parser can't take it and the other ends at the same
    /// place and changes nothing else. The tokens that were scanned after it then still hold.
    /// `before` is where the token before it ends.
    pub fn substitute(
        &mut self,
        (before, Terminal { token, gap }, span): (usize, Terminal, Span),
        can_shift: super::lexer::Oracle<'_>,
    ) -> Option<TokenId> {
        let program = self.program;
        // The trivia before it matters only where it can change the mode.
        let from = if program.image.scanner.modes.len() > 1 { before } else { span.start as usize };
        let mut at = Cursor::only(from, self.log.at(from));
        at.behind.gap = gap;
        let other = loop {
            let lexeme = self.piece(at, can_shift)?;
            if program.image.token(lexeme.token).role != TokenRole::Trivia {
                break lexeme;
            }
            (at.offset, at.modes) = (lexeme.end, self.modes_after(&lexeme));
        };
        let is_inert = |token: TokenId| {
            program.mode_action(at.modes.top, token) == ModeAction::Stay
                && program
                    .brackets
                    .get(token.index())
                    .is_none_or(|bracket| *bracket == Default::default())
        };
        let is_other = ![token, TokenId::INVALID].contains(&other.token) && other.span() == span;
        let ends_alike = program
            .spacing
            .as_ref()
            .is_none_or(|it| it.line_end(token) == it.line_end(other.token));
        (is_other && ends_alike && is_inert(token) && is_inert(other.token)).then_some(other.token)
    }
}
