//! Leads one parse: scans a block of tokens, runs the engine over it, and gives single tokens more
//! care where that stalls.
//!
//! Scanning ahead assumes that the parser takes each longest match. Where it does not, because the
//! token is soft or wrong, the rest of the block is put aside. Blocks start small after that and
//! double, so the waste stays in proportion to the work.

mod brief;
mod stopping;

pub(crate) use brief::parse_brief;

use crate::Parser;
use crate::actions::{Audience, Detail, Past, Replayed};
use crate::engine::{Halt, Machine, Outcome, Probe, Prober, Shortcuts, Snapshot};
use crate::error::{Errors, Limit};
use crate::image::{Engine, Op, Start, TokenId, TokenRole};
use crate::options::Settings;
use crate::parser::Loaded;
use crate::recover::Recoverer;
use crate::scan::{Cursor, Input, Lexeme, Lexer, Outside, TokenList};
use crate::trace::Step;
use crate::tree::{Contents, Tree};

const LARGEST_BLOCK: usize = 1024;
const SMALLEST_BLOCK: usize = 4;

/// Why a parse cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    Accepted,
    /// An error is recorded, and recovery is off or has spent its budget.
    GaveUp,
    Limit(Limit),
    /// An action's error is recorded.
    Failed,
    /// The stream ended early.
    Breakdown,
}

/// How a parse can go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    Going,
    /// All is done that the text so far decides.
    Starved,
}

pub(crate) struct Driver<'a, 't> {
    pub parser: &'a Parser,
    pub loaded: &'a Loaded,
    pub settings: Settings,
    pub lexer: Lexer<'a, 't>,
    pub machine: Machine<'a>,
    pub shortcuts: Shortcuts,
    /// After the last token that was taken or dropped.
    pub cursor: Cursor,
    pub tokens: TokenList,
    /// The indices of inserted tokens.
    pub missing: Vec<u32>,
    /// Dropped tokens wait here until the constructs that the next token ends are closed, so that
    /// those do not take them in.
    dropped: TokenList,
    pub errors: Errors,
    pub recoverer: Recoverer,
    pub audience: Audience<'a>,
    pub replayed: Replayed,
    pub past: Past,
    traces: bool,
    /// A recogniser may depend on what actions do, so they must be up to date before it is asked.
    is_eager: bool,
    /// The size of the next block, or none if a single step is due.
    pub block: Option<usize>,
    snapshot: Snapshot,
    empty_tokens: u32,
}

impl From<Halt> for Stop {
    fn from(_: Halt) -> Self {
        Self::Limit(Limit::Steps)
    }
}

impl<'a, 't> Driver<'a, 't> {
    /// It is built in place: for a listener on a small text, moves would cost as much as scanning.
    pub fn new(
        parser: &'a Parser,
        settings: Settings,
        input: Input<'t>,
        outside: Outside<'a>,
    ) -> Self {
        let loaded = parser.loaded();
        let Start { state, mode, .. } = loaded.image.starts[settings.start];
        let cursor = Cursor::first(loaded, &input.text, mode);
        let machine = Machine::new(loaded, state, settings.nesting_limit);
        Self {
            parser,
            loaded,
            settings,
            cursor,
            lexer: Lexer::new(loaded, input, outside, mode),
            machine,
            shortcuts: Shortcuts::default(),
            tokens: TokenList::default(),
            missing: Vec::new(),
            dropped: TokenList::default(),
            errors: Errors::default(),
            recoverer: Recoverer::default(),
            audience: Audience::default(),
            replayed: Replayed::default(),
            past: Past::default(),
            traces: false,
            is_eager: false,
            block: Some(LARGEST_BLOCK),
            snapshot: Snapshot::default(),
            empty_tokens: 0,
        }
    }

    /// Prepares for actions that hear this much.
    pub fn serve(&mut self, detail: Detail) {
        self.traces |= detail >= Detail::Steps;
        self.is_eager = matches!(self.lexer.outside, Outside::Recognizer(_));
        if detail >= Detail::Entries && self.loaded.image.engine == Engine::Ll {
            self.machine.journal = Some(Vec::new());
        }
    }

    pub fn into_tree(mut self) -> Tree<'t> {
        let is_heard = self.audience.detail().is_some();
        let mut pace = self.start();
        while pace.is_ok() {
            pace = self.advance();
            if is_heard {
                pace = self.tell_audience().and(pace);
            }
        }
        match pace {
            Ok(_) | Err(Stop::Accepted) => {}
            Err(stop) => self.wind_up(stop),
        }
        if is_heard && !matches!(pace, Err(Stop::Failed)) {
            // The tree is complete, and an action's error is recorded in it.
            _ = self.tell_audience();
        }
        let root = self.loaded.image.starts[self.settings.start].root;
        let (nodes, log) = (self.machine.nodes, self.lexer.log);
        let contents = Contents::new(self.loaded, root, self.tokens, nodes, self.missing, log);
        let report = self.errors.finish(self.recoverer.fell_short);
        Tree::new(self.parser.clone(), self.lexer.input.text, contents, report)
    }

    pub fn start(&self) -> Result<Pace, Stop> {
        self.obstacle().map_or(Ok(Pace::Going), |limit| Err(Stop::Limit(limit)))
    }

    /// Takes a block of tokens, or one with care. An error comes before all else that it does.
    pub fn advance(&mut self) -> Result<Pace, Stop> {
        if self.machine.nodes.len().max(self.tokens.len()) > Limit::MOST_NODES {
            return Err(Stop::Limit(Limit::Nodes));
        }
        let is_calm = self.dropped.len() == 0;
        let runs_ahead = !self.traces
            && !matches!(self.lexer.outside, Outside::Recognizer(_))
            && !self.lexer.retraces(&self.cursor);
        if let Some(size) = self.block.filter(|_| is_calm && runs_ahead) {
            self.block = self.take_block(size)?.then(|| LARGEST_BLOCK.min(size * 2));
            return Ok(Pace::Going);
        }
        if is_calm && self.is_eager && self.settle()? {
            return Ok(Pace::Going);
        }
        if is_calm && !self.lexer.input.whole && self.is_starved() {
            self.block = Some(LARGEST_BLOCK);
            return self.settle().map(|_| Pace::Starved);
        }
        self.block = self.block.filter(|_| !is_calm).or(Some(SMALLEST_BLOCK));
        let stepped = self.step();
        self.unless_broken_down().and(stepped).map(|()| Pace::Going)
    }

    /// Reads more of a stream.
    pub fn refill(&mut self) -> Result<Pace, Stop> {
        self.lexer.refill(&mut self.cursor);
        self.unless_broken_down().map(|()| Pace::Going)
    }

    fn unless_broken_down(&self) -> Result<(), Stop> {
        if self.lexer.has_broken_down() { Err(Stop::Breakdown) } else { Ok(()) }
    }

    /// Whether the next token needs more of the stream. If so, the trivia before it is passed for
    /// good, since there may be no end to it.
    fn is_starved(&mut self) -> bool {
        let (mut cursor, here) = (self.cursor, self.machine.probe());
        let Self { loaded, machine, shortcuts, lexer, .. } = self;
        let mut prober = Prober { loaded, stack: machine.stack(), shortcuts };
        let next = lexer.try_peek(&mut cursor, &mut |token| prober.can_take(&here, token));
        if next.is_none() {
            self.cursor = cursor;
        }
        next.is_none()
    }

    /// Does what every token would cause, and says whether there was anything.
    fn settle(&mut self) -> Result<bool, Stop> {
        let offset = self.lexer.input.base + self.cursor.offset;
        let Self { loaded, machine, audience, traces, .. } = self;
        let settled = machine.settle(|machine, state, ops| {
            if *traces {
                audience.step(&Step::action(
                    loaded,
                    None,
                    offset,
                    machine.stack().len(),
                    state,
                    ops,
                ));
            }
        });
        Ok(settled?)
    }

    /// What keeps the parse from starting. [`brief`] must leave all of these to the driver.
    fn obstacle(&self) -> Option<Limit> {
        if self.lexer.input.whole && self.lexer.input.text.len() > self.settings.text_limit {
            return Some(Limit::Text(self.settings.text_limit as u32));
        }
        (self.loaded.has_extern && matches!(self.lexer.outside, Outside::None))
            .then_some(Limit::NoRecognizer)
    }

    /// Scans and takes up to `size` tokens, and says whether all went well.
    fn take_block(&mut self, size: usize) -> Result<bool, Stop> {
        let (cursor, first) = (self.cursor, self.tokens.len());
        let size = size.min(self.lexer.input.text.len() - cursor.offset + 1);
        self.reserve(size);
        let ends = self.lexer.fill(&mut self.cursor, &mut self.tokens, size);
        let scanned = self.tokens.len();
        if ends && !self.lexer.has_broken_down() {
            self.tokens.kinds.push(TokenId::EOF.0);
        }
        let mut outcome = self.machine.take_block(&self.tokens.kinds, &mut self.snapshot);
        while self.machine.taken < scanned && self.give_way(first, cursor.offset) {
            outcome = self.machine.take_block(&self.tokens.kinds, &mut self.snapshot);
        }
        self.tokens.kinds.truncate(scanned);
        if outcome == Outcome::Accepted {
            return Err(Stop::Accepted);
        }
        if self.machine.taken == scanned {
            return Ok(scanned == first + size);
        }
        self.cursor = cursor;
        if self.lexer.is_stateless() && self.machine.taken > first {
            self.lexer.spare.keep(&self.tokens, self.machine.taken - 1);
            self.tokens.resize(self.machine.taken);
            self.cursor.offset = self.tokens.end() as usize;
            return Ok(false);
        }
        // Only scanning again gives the cursor, and it knows nothing of tokens that gave way.
        let taken = self.tokens.kinds[first..self.machine.taken].to_vec();
        self.tokens.resize(first);
        self.lexer.log.reached(cursor);
        self.lexer.fill(&mut self.cursor, &mut self.tokens, taken.len());
        self.tokens.kinds.truncate(first);
        self.tokens.kinds.extend(taken);
        Ok(false)
    }

    /// Replaces the soft token at which a block has stalled, if that leaves the rest of the block
    /// as it is. The block begins with the token `first`, after `offset`.
    #[inline(never)]
    fn give_way(&mut self, first: usize, offset: usize) -> bool {
        let Self { loaded, machine, shortcuts, lexer, tokens, .. } = self;
        let (index, here) = (machine.taken, machine.probe());
        let token = TokenId(tokens.kinds[index]);
        let before = if index > first { tokens.spans[index - 1][1] as usize } else { offset };
        let mut prober = Prober { loaded, stack: machine.stack(), shortcuts };
        let may = loaded.image.token(token).soft && matches!(lexer.outside, Outside::None);
        let other = may.then(|| {
            lexer.substitute((before, token, tokens.spans[index]), &mut |it| {
                prober.can_take(&here, it)
            })
        });
        other.flatten().map(|other| tokens.kinds[index] = other.0).is_some()
    }

    /// Makes room for a block. Doubling would waste up to half of the memory, so the arrays grow to
    /// what the text so far suggests for the whole.
    fn reserve(&mut self, size: usize) {
        #[inline]
        fn grow<T>(items: &mut Vec<T>, room: usize, share_done: f64) {
            let len = items.len();
            if items.capacity() == 0 {
                *items = Vec::with_capacity(room);
            } else if items.capacity() - len < room {
                let expected = (len as f64 / share_done * 1.1) as usize;
                // A guess from a short beginning is not trusted. The step towards it stays well
                // short of it, or the last step would copy nearly all.
                let goal =
                    if expected > len * 16 { (expected / 8).min(len * 16) } else { expected };
                items.reserve_exact(goal.saturating_sub(len).max(len / 8) + room);
            }
        }
        let share_done = (self.cursor.offset + 1) as f64 / (self.lexer.input.text.len() + 1) as f64;
        grow(&mut self.tokens.kinds, size, share_done);
        grow(&mut self.tokens.spans, size, share_done);
        let nodes = &mut self.machine.nodes;
        grow(nodes, if nodes.is_empty() { size / 4 + 4 } else { size }, share_done);
    }

    /// Takes one token, or recovers from it.
    pub fn step(&mut self) -> Result<(), Stop> {
        let lexeme = self.peek();
        let here = self.machine.probe();
        let tried = self.prober().with_copy(&here, |prober, probe| {
            prober.take(probe, lexeme.token).map(|_| probe.depth())
        });
        match tried {
            Ok(depth) if depth > self.settings.nesting_limit => {
                Err(Stop::Limit(Limit::Nesting(self.settings.nesting_limit as u32)))
            }
            Ok(_) if self.stands_still(&lexeme) => Err(Stop::Limit(Limit::EmptyTokens)),
            Ok(_) => self.take(&lexeme),
            Err(Halt::Refused) => self.recover(&lexeme),
            Err(halt) => Err(halt.into()),
        }
    }

    /// Whether a recogniser has given too many empty tokens in a row. It may rightly give one for
    /// each open construct.
    fn stands_still(&mut self, next: &Lexeme) -> bool {
        let is_own = self.loaded.image.token(next.token).role == TokenRole::Extern
            && matches!(self.lexer.outside, Outside::Recognizer(_));
        let is_empty = is_own && next.end == next.start();
        self.empty_tokens = if is_empty { self.empty_tokens + 1 } else { 0 };
        self.empty_tokens > Limit::MOST_EMPTY_TOKENS
    }

    /// How many tokens have been taken, inserted or dropped.
    pub fn tokens_so_far(&self) -> usize {
        self.machine.taken + self.dropped.len()
    }

    pub fn prober(&mut self) -> Prober<'_> {
        Prober { loaded: self.loaded, stack: self.machine.stack(), shortcuts: &mut self.shortcuts }
    }

    pub fn can_take(&mut self, token: TokenId) -> bool {
        let here = self.machine.probe();
        self.prober().can_take(&here, token)
    }

    /// Every token that could come next.
    pub fn expected(&mut self) -> Vec<TokenId> {
        let (here, mut survey) = (self.machine.probe(), Default::default());
        self.prober().survey(&here, &mut survey);
        survey.tokens().collect()
    }

    pub fn peek(&mut self) -> Lexeme {
        self.peek_at(self.cursor, &self.machine.probe())
    }

    pub fn peek_at(&mut self, cursor: Cursor, probe: &Probe) -> Lexeme {
        let mut prober = Prober {
            loaded: self.loaded,
            stack: self.machine.stack(),
            shortcuts: &mut self.shortcuts,
        };
        self.lexer.peek(cursor, &mut |token| prober.can_take(probe, token))
    }

    /// Takes a token that the parser can take.
    pub fn take(&mut self, lexeme: &Lexeme) -> Result<(), Stop> {
        self.feed(lexeme.token, lexeme.start())?;
        self.tokens.push(lexeme.token, self.lexer.stored_span(lexeme, self.tokens.end()));
        self.cursor = self.lexer.take(lexeme);
        self.lexer.log.reached(self.cursor);
        self.lexer.report_taken(lexeme);
        Ok(())
    }

    /// Takes a token that is not in the text, and adds it to the last error.
    pub fn insert(&mut self, token: TokenId) -> Result<(), Stop> {
        self.trace_edit("insert", token, self.cursor.offset);
        self.feed(token, self.cursor.offset)?;
        self.missing.push(self.tokens.len() as u32);
        self.tokens.push(token, [self.tokens.end(); 2]);
        self.cursor = self.lexer.insert(self.cursor, token);
        self.lexer.log.reached(self.cursor);
        self.errors.note_inserted(token);
        Ok(())
    }

    /// Passes a token without taking it, and adds it to the last error.
    pub fn skip(&mut self, lexeme: &Lexeme) {
        self.trace_edit("skip", lexeme.token, lexeme.start());
        let text = self.lexer.input.text.get(lexeme.start()..lexeme.end).unwrap_or_default();
        self.errors.note_skipped(std::iter::once(text));
        self.drop_token(lexeme);
    }

    fn drop_token(&mut self, lexeme: &Lexeme) {
        self.dropped.push(lexeme.token, lexeme.span());
        self.cursor = self.lexer.drop(lexeme);
        self.lexer.log.reached(self.cursor);
    }

    fn trace_edit(&mut self, verb: &'static str, token: TokenId, offset: usize) {
        if self.traces {
            self.audience.step(&Step::edit(
                verb,
                self.loaded,
                token,
                self.lexer.input.base + offset,
            ));
        }
    }

    fn feed(&mut self, token: TokenId, offset: usize) -> Result<(), Stop> {
        let offset = self.lexer.input.base + offset;
        let Self { loaded, machine, tokens, dropped, audience, traces, .. } = self;
        let mut next = Some(token);
        let outcome = machine.take(token, |machine, state, ops| {
            let opens = |op: &Op| matches!(op, Op::Take | Op::Call(_) | Op::Begin | Op::Accept);
            if dropped.len() > 0 && ops.iter().any(opens) {
                place_dropped(machine, tokens, dropped);
            }
            if *traces {
                let depth = machine.stack().len();
                audience.step(&Step::action(loaded, next, offset, depth, state, ops));
                next = next.filter(|_| !ops.contains(&Op::Take));
            }
        });
        match outcome? {
            Outcome::Taken => Ok(()),
            Outcome::Accepted => Err(Stop::Accepted),
        }
    }
}

fn place_dropped(machine: &mut Machine<'_>, tokens: &mut TokenList, dropped: &mut TokenList) {
    machine.skip(dropped.len());
    tokens.kinds.append(&mut dropped.kinds);
    tokens.spans.append(&mut dropped.spans);
}
