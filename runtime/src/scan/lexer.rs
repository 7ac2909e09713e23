//! Gives the next token at a cursor, and the cursor after it.
//!
//! A cursor is a small value and looking ahead changes nothing, so the parser can go back to an
//! earlier token, and recovery can try several edits, by keeping copies.

use core::ops::Range;

use super::cache::LookaheadCache;
use super::exact::{Exact, Match};
use super::layout::{Levels, Lines};
use super::modes::{ModeLog, Modes};
use super::spacing::Behind;
use super::sweep::Sweep;
use super::{Input, Lookahead, Reading, Recognizer, Stream, TokenList};
use crate::base::{BOM, Rare, Span};
use crate::image::{Gap, ModeAction, ModeId, PatternId, Terminal, TokenId, TokenRole};
use crate::program::Program;

/// A place between two tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cursor {
    pub offset: usize,
    pub(super) modes: Modes,
    pub(super) lines: Lines,
    /// How many of the caller's tokens are passed.
    pub(super) supplied: u32,
    pub(super) behind: Behind,
}

/// A token that has been seen and not yet taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: TokenId,
    pub(super) gap: Gap,
    pub end: usize,
    pub flaw: Flaw,
    /// The cursor at its start, past the trivia.
    pub at: Cursor,
    pub(super) action: ModeAction,
}

/// Why a lexeme is [`TokenId::INVALID`], if more is known than that no token starts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    None,
    /// A delimited token, whose opener has `opener` bytes, runs to the end of the text.
    Unclosed {
        pattern: PatternId,
        opener: u32,
    },
    /// A token began, and broke off after this many bytes.
    BrokeOff(u32),
    /// A line's indentation is that of no open block.
    Dedent,
    /// Whether a line is deeper depends on the width of a tab.
    Tabs,
}

/// Where tokens come from.
#[derive(Default)]
pub(crate) enum TokenSource<'a> {
    /// The grammar's patterns alone.
    #[default]
    Scanner,
    /// Those, and the user's code.
    Recognizer(&'a mut dyn Recognizer),
    /// The caller's list, checked to be in order and within the text.
    Supplied(&'a TokenList),
}

pub(crate) struct Lexer<'a, 't> {
    pub program: &'a Program,
    pub input: Input<'t>,
    /// What `input` is a window on.
    pub stream: Rare<Stream<'a>>,
    pub source: TokenSource<'a>,
    pub log: ModeLog,
    pub cache: LookaheadCache,
    pub(super) exact: Exact,
    pub(super) sweep: Sweep,
    pub(super) levels: Levels<'a>,
    /// Room for the tokens of a block before layout is put among them.
    pub(super) raw: Rare<TokenList>,
    /// The absolute starts of the first and the last character of a run in which no token of that
    /// mode starts. A stream's window may end inside the run again and again, and each search for
    /// the run's end goes on from here. So does a search that begins inside the run.
    unmatched: (ModeId, Range<usize>),
}

/// The part of a stream that has been read does not decide what matches.
pub(super) struct Undecided;

type Matched = Result<Option<Lexeme>, Undecided>;

/// What the parser can take, for soft tokens and the recogniser.
pub(crate) type Oracle<'o> = &'o mut dyn FnMut(Terminal) -> bool;

impl Cursor {
    /// A cursor that knows nothing of layout.
    pub(super) fn only(offset: usize, modes: Modes) -> Self {
        Self { offset, modes, ..Self::default() }
    }

    /// The cursor before the first token.
    #[inline]
    pub fn first(program: &Program, text: &str, mode: ModeId) -> Self {
        let mut cursor = Self { modes: Modes::only(mode), ..Self::default() };
        if text.starts_with(BOM) {
            cursor.offset = BOM.len();
        }
        if program.image.scanner.layout.is_some() {
            cursor.lines.begin(text);
        }
        cursor
    }
}

impl Lexeme {
    pub fn terminal(&self) -> Terminal {
        Terminal { token: self.token, gap: self.gap }
    }

    pub fn start(&self) -> usize {
        self.at.offset
    }

    pub fn span(&self) -> Span {
        Span::new(self.at.offset, self.end)
    }
}

impl<'a, 't> Lexer<'a, 't> {
    #[inline(always)]
    pub fn new(
        program: &'a Program,
        input: Input<'t>,
        source: TokenSource<'a>,
        mode: ModeId,
    ) -> Self {
        Self {
            program,
            input,
            stream: Rare::NONE,
            source,
            log: ModeLog::starting_in(mode),
            cache: LookaheadCache::default(),
            exact: Exact::default(),
            sweep: Sweep::default(),
            levels: Levels::new(&program.brackets),
            raw: Rare::NONE,
            unmatched: (mode, 0..0),
        }
    }

    /// True without modes, layout, `%insert … after` or outside tokens: scanning can then restart from a byte offset alone.
    pub fn is_stateless(&self) -> bool {
        let scanner = &self.program.image.scanner;
        scanner.modes.len() == 1
            && scanner.layout.is_none()
            && matches!(self.source, TokenSource::Scanner)
            && !self.ends_lines()
    }

    /// Whether long matches were given up around `cursor`. Scanning ahead from there would leap past
    /// such a match, and read what follows it once for each token inside it.
    pub(super) fn retraces(&self, cursor: &Cursor) -> bool {
        self.exact.is_needed_at(cursor.offset)
    }

    /// Whether a block may be scanned from `cursor` before the parser has seen its first token. A
    /// recogniser's answers depend on the tokens that the parser has shifted.
    pub fn may_scan_ahead(&self, cursor: &Cursor) -> bool {
        !matches!(self.source, TokenSource::Recognizer(_)) && !self.retraces(cursor)
    }

    /// Where a token stands in the tree. A `DEDENT` or an inserted token ends a construct, so it must
    /// not stretch that construct's span over the trivia that follows.
    pub fn stored_span(&self, lexeme: &Lexeme, last_end: u32) -> Span {
        let image = &self.program.image;
        let ends_construct =
            image.scanner.layout.as_ref().is_some_and(|layout| layout.dedent == lexeme.token)
                || image.insertions.iter().any(|insertion| insertion.token == lexeme.token);
        if ends_construct { Span::empty(last_end) } else { lexeme.span() }
    }

    /// The next token that is not trivia.
    pub fn peek(&mut self, mut cursor: Cursor, can_shift: Oracle<'_>) -> Lexeme {
        loop {
            if let Some(lexeme) = self.try_peek(&mut cursor, can_shift) {
                return lexeme;
            }
            self.refill(&mut cursor);
        }
    }

    /// As [`Self::peek`], but `None` if the text so far does not decide it. `at` passes the
    /// trivia that is decided.
    pub fn try_peek(&mut self, at: &mut Cursor, can_shift: Oracle<'_>) -> Option<Lexeme> {
        let next = match self.source {
            TokenSource::Supplied(tokens) => {
                let (index, len) = (at.supplied as usize, self.input.text.len());
                let Range { start, end } =
                    tokens.spans.get(index).map_or(len..len, |span| span.range());
                let token = tokens.kinds.get(index).copied().unwrap_or(TokenId::EOF);
                let mut before = *at;
                self.pass(&mut before, start);
                self.with_gap(plain(token, Cursor { supplied: at.supplied + 1, ..before }, end))
            }
            _ => loop {
                if let (lexeme, false) = self.leaf(at, can_shift)? {
                    break lexeme;
                }
            },
        };
        let inserted = self.insertion(next.terminal(), next.at.behind, can_shift);
        Some(inserted.map_or(next, |token| {
            self.with_gap(plain(token, Cursor { supplied: at.supplied, ..next.at }, next.start()))
        }))
    }

    /// Whether tokens come that no pattern matches, because of a line break.
    pub fn minds_lines(&self) -> bool {
        self.program.image.scanner.layout.is_some() || self.ends_lines()
    }

    /// Passes the next token or piece of trivia of a whole text, and says whether it is trivia. The
    /// caller asks once whether the lexer [minds lines](Self::minds_lines).
    #[inline]
    pub fn next_leaf(&mut self, cursor: &mut Cursor, minds_lines: bool) -> Option<(TokenId, bool)> {
        if cursor.offset == 0 && self.input.text.starts_with(BOM) {
            cursor.offset = BOM.len();
            return Some((TokenId::BOM, true));
        }
        if !minds_lines && !self.exact.is_needed_at(cursor.offset) {
            let (verdict, end) = self.program.dfa.one(
                cursor.modes.top,
                self.input.text.as_bytes(),
                true,
                cursor.offset,
            );
            if verdict.is_plain() {
                cursor.offset = end;
                return Some((verdict.token(), verdict.is_trivia()));
            }
        }
        let (lexeme, is_trivia) =
            self.leaf(cursor, &mut |_| true).filter(|leaf| leaf.0.token != TokenId::EOF)?;
        if !is_trivia {
            *cursor = self.take(&lexeme);
        }
        Some((lexeme.token, is_trivia))
    }

    /// The next token, layout included, or else the next piece of trivia, which it passes.
    fn leaf(&mut self, at: &mut Cursor, can_shift: Oracle<'_>) -> Option<(Lexeme, bool)> {
        let image = &self.program.image;
        let layout = image.scanner.layout.as_ref();
        let empty = |this: &Self, token, at: &Cursor| this.with_gap(plain(token, *at, at.offset));
        let Some(lexeme) = self.piece(*at, can_shift) else {
            return Some((empty(self, self.line_end_anyway(*at)?, at), false));
        };
        self.exact.furthest = self.exact.furthest.max(lexeme.end);
        let is_trivia = image.token(lexeme.token).role == TokenRole::Trivia;
        if let Some(token) = at.behind.line_end
            && (lexeme.token == TokenId::EOF
                || is_trivia && self.gap(at.offset..lexeme.end) == Gap::Line)
        {
            return Some((empty(self, token, at), false));
        }
        if !is_trivia {
            let due = layout.and_then(|layout| {
                self.levels.due(layout, &mut at.lines, lexeme.token == TokenId::EOF)
            });
            let lexeme =
                due.map_or(lexeme, |(token, flaw)| Lexeme { flaw, ..empty(self, token, at) });
            return Some((Lexeme { at: *at, ..lexeme }, false));
        }
        if let Some(layout) =
            layout.filter(|_| !at.lines.pass(&self.input.text, at.offset, lexeme.end))
        {
            return Some((empty(self, layout.newline, at), false));
        }
        if layout.is_some() && self.awaits_indentation(at.offset..lexeme.end) {
            return None;
        }
        self.pass(at, lexeme.end);
        at.modes = self.modes_after(&lexeme);
        Some((lexeme, true))
    }

    /// The token or the piece of trivia that starts at `at`.
    pub(super) fn piece(&mut self, at: Cursor, can_shift: Oracle<'_>) -> Option<Lexeme> {
        if at.offset == self.input.text.len() && !self.input.whole {
            return None;
        }
        if let Some(lexeme) = self.matched(at, can_shift).ok()? {
            return match lexeme.action {
                ModeAction::More(_) => self.joined(at).map(|joined| joined.0),
                _ => Some(lexeme),
            };
        }
        if at.offset == self.input.text.len() {
            return Some(plain(TokenId::EOF, at, at.offset));
        }
        let flaw = match self.exact.stop.saturating_sub(at.offset) {
            0 => Flaw::None,
            read => Flaw::BrokeOff(read as u32),
        };
        let (mut next, base) = (at, self.input.base);
        // Recovery may drop just the first part of a run, and must not have the rest read again.
        let (mode, run) = &self.unmatched;
        let mut start = base + at.offset;
        if *mode == at.modes.top && run.contains(&start) {
            (start, next.offset) = (run.start, run.end - base);
        }
        loop {
            self.unmatched = (at.modes.top, start..base + next.offset);
            let rest = self.input.text.as_bytes()[next.offset + 1..].iter();
            next.offset += 1 + rest.take_while(|&&byte| byte & 0xc0 == 0x80).count();
            let ends_text = next.offset == self.input.text.len();
            if ends_text && !self.input.whole {
                return None;
            }
            if self.matched(next, &mut |_| true).ok()?.is_some() || ends_text {
                return Some(Lexeme { flaw, ..plain(TokenId::INVALID, at, next.offset) });
            }
        }
    }

    /// The best match at `at`, if any, of the patterns and the recogniser.
    fn matched(&mut self, at: Cursor, can_shift: Oracle<'_>) -> Matched {
        let own =
            if at.offset < self.input.text.len() { self.scanned(at, can_shift)? } else { None };
        let TokenSource::Recognizer(recognizer) = &self.source else { return Ok(own) };
        let (text, tokens) = (&*self.input.text, &self.program.image.tokens);
        let (offset, wants_more) = (at.offset, false.into());
        let mut can_shift = |token| can_shift(Terminal { token, gap: at.behind.gap });
        let can_shift = core::cell::RefCell::new(&mut can_shift as &mut dyn FnMut(_) -> _);
        let lookahead = Lookahead { text, offset, tokens: tokens.len(), can_shift, wants_more };
        let answer = recognizer.recognize(&lookahead).filter(|&(kind, len)| {
            let role = tokens.get(kind.index()).map(|token| token.role);
            let wins = match len {
                0 => role == Some(TokenRole::Extern) && lookahead.can_take(kind),
                _ => own.is_none_or(|own| own.end - offset <= len),
            };
            let known =
                matches!(role, Some(TokenRole::Extern | TokenRole::Scanned | TokenRole::Trivia));
            wins && known && lookahead.rest().is_char_boundary(len)
        });
        let answer = answer.map(|(kind, len)| plain(TokenId::new(kind.index()), at, offset + len));
        (self.input.whole || !lookahead.wants_more.get()).then_some(answer.or(own)).ok_or(Undecided)
    }

    pub(super) fn scanned(&mut self, at: Cursor, can_shift: Oracle<'_>) -> Matched {
        let Program { image, dfa, .. } = self.program;
        let (text, whole) = (&*self.input.text, self.input.whole);
        let mut can_shift = |token| can_shift(Terminal { token, gap: at.behind.gap });
        let mut stands = |token| {
            let info = image.token(token);
            !info.soft || info.role == TokenRole::Trivia || can_shift(token)
        };
        let of_pattern = |id: PatternId, end| {
            let pattern = &image.scanner.patterns[id.index()];
            Lexeme { action: pattern.action, ..plain(pattern.token, at, end) }
        };
        let near = self.exact.for_quick_scanner(text.as_bytes(), at.offset);
        let (verdict, end) =
            dfa.one(at.modes.top, near, whole && near.len() == text.len(), at.offset);
        let lexeme = match verdict.mode_change() {
            Some(pattern) => Some(of_pattern(pattern, end)),
            None => verdict.is_plain().then(|| plain(verdict.token(), at, end)),
        };
        if lexeme.is_some_and(|lexeme| stands(lexeme.token)) {
            return Ok(lexeme);
        }
        let refused = lexeme.map(|lexeme| lexeme.token);
        self.exact.scan(&image.scanner, at.modes.top, text, at.offset);
        if self.exact.saw_end && !whole {
            return Err(Undecided);
        }
        let token = |found: &Match| image.scanner.patterns[found.pattern.index()].token;
        let Some((mut best, others)) = self.exact.matches.split_first() else {
            return Ok(image
                .fallback(at.modes.top)
                .map(|action| Lexeme { action, ..plain(TokenId::BOM, at, at.offset) }));
        };
        if refused == Some(token(best)) || !stands(token(best)) {
            if !whole && best.end == text.len() {
                return Err(Undecided);
            }
            let mut others = others.iter().filter(|found| !found.inside_word || image.is_spelt);
            let fits = |found: &&Match| {
                image.token(token(found)).role == TokenRole::Trivia || can_shift(token(found))
            };
            best = others.find(fits).unwrap_or(best);
        }
        Ok(Some(if best.unclosed {
            let flaw =
                Flaw::Unclosed { pattern: best.pattern, opener: (best.end - at.offset) as u32 };
            Lexeme { flaw, ..plain(TokenId::INVALID, at, text.len()) }
        } else {
            of_pattern(best.pattern, best.end)
        }))
    }

    /// The cursor after a token that the parser takes.
    pub fn take(&mut self, lexeme: &Lexeme) -> Cursor {
        if lexeme.token == TokenId::INVALID {
            return self.drop(lexeme);
        }
        let mut cursor = Cursor { offset: lexeme.end, ..lexeme.at };
        cursor.modes = self.modes_after(lexeme);
        if let Some(layout) =
            self.program.image.scanner.layout.as_ref().filter(|_| lexeme.token != TokenId::EOF)
            && !self.program.image.insertions.iter().any(|it| it.token == lexeme.token)
        {
            self.levels.take(layout, &mut cursor.lines, lexeme.token);
        }
        self.note(&mut cursor, lexeme.token, lexeme.start() < lexeme.end);
        cursor
    }

    /// The cursor after a token that recovery drops.
    pub fn drop(&mut self, lexeme: &Lexeme) -> Cursor {
        let mut cursor = Cursor { offset: lexeme.end, ..lexeme.at };
        if let Some(layout) = &self.program.image.scanner.layout {
            self.levels.drop(layout, &mut cursor.lines, lexeme.token, lexeme.flaw);
        }
        cursor.behind.line_end.take_if(|due| *due == lexeme.token);
        cursor
    }

    pub fn changes_mode(&self, cursor: Cursor, inserted: TokenId) -> bool {
        self.program.mode_action(cursor.modes.top, inserted) != ModeAction::Stay
    }

    pub fn enters_mode(&self, cursor: Cursor, inserted: TokenId) -> bool {
        matches!(self.program.mode_action(cursor.modes.top, inserted), ModeAction::Push(mode) if mode != cursor.modes.top)
    }

    /// The cursor after a token that recovery inserts.
    pub fn insert(&mut self, mut cursor: Cursor, token: TokenId) -> Cursor {
        let action = self.program.mode_action(cursor.modes.top, token);
        cursor.modes = cursor.modes.after(action, &self.program.image, &mut self.log);
        if let Some(layout) = &self.program.image.scanner.layout {
            self.levels.insert(layout, &mut cursor.lines, token);
        }
        // In the mended text it ends the gap, as that before a word which it replaces.
        self.note(&mut cursor, token, self.program.image.token(token).role != TokenRole::Layout);
        cursor
    }

    /// The cursor at the end of the text once recovery has completed the sentence. What it inserted
    /// is no line of the text, so no more layout is due.
    pub fn end_layout(&self, cursor: Cursor) -> Cursor {
        Cursor { lines: Lines::default(), behind: Behind::default(), ..cursor }
    }

    /// Tells the recogniser of a token that the parser took.
    pub fn report_shifted(&mut self, lexeme: &Lexeme) {
        if let TokenSource::Recognizer(recognizer) = &mut self.source {
            let span = self.input.base + lexeme.start()..self.input.base + lexeme.end;
            let reading = Reading { program: self.program, input: &self.input };
            recognizer.taken(reading.token(lexeme.token, span));
        }
    }
}

pub(super) fn plain(token: TokenId, at: Cursor, end: usize) -> Lexeme {
    Lexeme { token, gap: at.behind.gap, end, flaw: Flaw::None, at, action: ModeAction::Stay }
}
