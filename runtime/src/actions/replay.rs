//! Tells a sink what the engine has done since it was last told.

use std::ops::Range;

use super::{ActionResult, Audience, Match, Notice, Past, Sink, Time};
use crate::drive::{Driver, Pace, Stop};
use crate::engine::{self, Entry, Record};
use crate::error::Report;
use crate::image::{NodeKindId, NodeRole, TokenId};
use crate::token::Reading;
use crate::{Error, Token};

/// How far the sink has been told.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replayed {
    tokens: usize,
    nodes: usize,
    errors: usize,
    /// When the last visible node began, and the time after it.
    last_node: Option<(Time, Time)>,
}

impl Replayed {
    pub(super) fn renumber(&mut self, tokens: usize, nodes: usize) {
        (self.tokens, self.nodes) = (tokens, nodes);
    }
}

/// The tokens that the engine has taken, as matches refer to them.
pub(crate) struct Batch<'a> {
    pub reading: Reading<'a>,
    pub past: &'a Past,
    /// How many kinds of tokens there are.
    pub token_kinds: u32,
    /// The time, less the indices of the next token and the next node.
    pub epoch: Time,
    pub kinds: &'a [u16],
    spans: &'a [[u32; 2]],
    /// The same while the window has not slid, and else none.
    absolute: &'a [[u32; 2]],
    missing: &'a [u32],
}

struct Replay<'a, 'l> {
    batch: &'a Batch<'a>,
    /// They hear each event before the sink does.
    audience: Option<&'a mut Audience<'l>>,
    done: Replayed,
    /// The kind of the root if that stands in for a hidden start rule, or else `ERROR`.
    stand_in: NodeKindId,
}

impl Driver<'_, '_> {
    /// Runs the whole parse for `sink` and the audience.
    pub(crate) fn perform(mut self, sink: &mut impl Sink) -> Report {
        let mut pace = self.start();
        let stop = loop {
            let is_starved = match pace {
                Ok(pace) => pace == Pace::Starved,
                Err(stop) => break stop,
            };
            self.forget(sink, is_starved);
            pace = if is_starved { self.refill() } else { self.advance() };
            if let Err(stop) = self.tell(sink) {
                break stop;
            }
        };
        self.report_stop(stop);
        if matches!(stop, Stop::Limit(_) | Stop::Breakdown) {
            // The parse has failed already, and an action's error would only hide why.
            _ = self.tell(sink);
        }
        self.errors.finish(false)
    }

    /// Brings the audience up to date, when there is no other sink.
    pub(crate) fn tell_audience(&mut self) -> Result<(), Stop> {
        self.tell(&mut ())
    }

    fn tell(&mut self, sink: &mut impl Sink) -> Result<(), Stop> {
        let image = &self.loaded.image;
        let root = image.starts[self.settings.start].root;
        let is_stand_in = image.nodes[root.index()].role == NodeRole::Root;
        let stand_in = if is_stand_in { root } else { NodeKindId::ERROR };
        let Self { loaded, lexer, past, tokens, missing, machine, errors, audience, .. } = self;
        let (reading, done) = (Reading { loaded, input: &lexer.input }, self.replayed);
        let epoch = past.time(done.tokens, done.nodes) - (done.tokens + done.nodes) as Time;
        let batch = &Batch {
            epoch,
            reading,
            past,
            token_kinds: image.tokens.len() as u32,
            kinds: &tokens.kinds,
            spans: &tokens.spans,
            absolute: if lexer.input.base == 0 { &tokens.spans } else { &[] },
            missing,
        };
        let audience = audience.detail().map(|_| audience);
        let mut replay = Replay { batch, audience, done, stand_in };
        let mut tell = || {
            while let Some(error) = errors.finished(replay.done.errors) {
                replay.done.errors += 1;
                let heard = replay.audience.as_mut().map_or(Ok(()), |it| it.error(&error));
                let told = heard.and_then(|()| sink.error(&error));
                told.map_err(|cause| Error::of_action(cause, || error.place()))?;
            }
            // What recovery made of a text that broke off must not pass for the real thing.
            if lexer.has_broken_down() {
                return Ok(());
            }
            for entry in machine.journal.iter_mut().flat_map(|journal| journal.drain(..)) {
                replay.up_to(&machine.nodes[..entry.node as usize], entry.token as usize, sink)?;
                replay.notice(entry, sink)?;
            }
            replay.up_to(&machine.nodes, machine.taken, sink)
        };
        let told = tell();
        self.replayed = replay.done;
        told.map_err(|error| {
            self.errors.add(error);
            Stop::Failed
        })
    }
}

impl Batch<'_> {
    /// The absolute span of a token.
    #[inline]
    pub fn span(&self, token: usize) -> Range<usize> {
        self.past.span(self.spans, self.reading.input.base, token)
    }

    /// A token that recovery did not insert.
    #[inline(always)]
    pub fn taken_token(&self, index: usize) -> Option<Token<'_>> {
        let span = match self.absolute.get(index) {
            Some(&[start, end]) => start as usize..end as usize,
            None => self.slid_span(index),
        };
        Some(self.reading.token(TokenId(*self.kinds.get(index)?), span))
    }

    #[inline(never)]
    fn slid_span(&self, token: usize) -> Range<usize> {
        self.span(token)
    }

    #[inline(never)]
    fn token(&self, index: usize) -> Token<'_> {
        let token = self.reading.token(TokenId(self.kinds[index]), self.span(index));
        token.missing(self.missing.binary_search(&(index as u32)).is_ok())
    }

    /// Tokens that have not been replayed are in the window, so only empty ones need care.
    #[inline(always)]
    fn each_token(&self, run: Range<usize>, now: Time, sink: &mut impl Sink) -> Result<(), Error> {
        let (reading, first) = (&self.reading, run.start);
        let (text, base) = (&*reading.input.text, reading.input.base);
        let kinds = self.kinds.get(run.clone()).unwrap_or_default();
        let tokens = kinds.iter().zip(self.spans.get(run).unwrap_or_default());
        for (offset, (&kind, &[start, end])) in tokens.enumerate() {
            let (start, end, now) = (start as usize, end as usize, now + offset as Time);
            let told = if start < end {
                let text = text.get(start..end).unwrap_or_default();
                sink.token(Token::cut(reading, TokenId(kind), text, base + start..base + end), now)
            } else {
                self.empty_token(first + offset, now, sink)
            };
            told.map_err(|cause| Error::of_action(cause, || self.token(first + offset).place()))?;
        }
        Ok(())
    }

    #[cold]
    fn empty_token(&self, index: usize, now: Time, sink: &mut impl Sink) -> ActionResult {
        sink.token(self.token(index), now)
    }
}

impl Replay<'_, '_> {
    /// Replays what is left of `nodes`, and of the first `taken` tokens.
    fn up_to(&mut self, nodes: &[Record], taken: usize, sink: &mut impl Sink) -> Result<(), Error> {
        let first_hidden = self.batch.reading.loaded.first_hidden;
        loop {
            let rest = nodes.get(self.done.nodes..).unwrap_or_default();
            if self.audience.is_none() {
                let is_special =
                    |it: &Record| [NodeKindId::ERROR, self.stand_in].contains(&it.kind);
                let (plain, special) =
                    rest.split_at(rest.iter().position(is_special).unwrap_or(rest.len()));
                self.feed(plain, if special.is_empty() { taken } else { 0 }, first_hidden, sink)?;
            }
            let Some(&record) = nodes.get(self.done.nodes) else {
                return self.tokens_with_care(taken, sink);
            };
            if record.kind == NodeKindId::ERROR {
                self.tokens_with_care(record.first_token as usize, sink)?;
                (self.done.tokens, self.done.nodes) =
                    (record.end_token as usize, self.done.nodes + 1);
                continue;
            }
            self.tokens_with_care(record.end_token as usize, sink)?;
            let (node, now) = (Match { batch: self.batch, record }, self.now());
            // The stand-in for a hidden start rule gives way to its only child, as it does in a tree.
            let gives_way =
                record.kind == self.stand_in && self.done.last_node == Some((node.since(), now));
            let is_shown = record.kind < first_hidden && !gives_way;
            let heard = self.audience.as_mut().map_or(Ok(()), |it| it.node(node, is_shown, now));
            heard.map_err(|cause| blame(self.batch, &record, cause))?;
            self.feed(&[record], 0, if is_shown { first_hidden } else { NodeKindId(0) }, sink)?;
        }
    }

    fn now(&self) -> Time {
        self.batch.epoch + (self.done.tokens + self.done.nodes) as Time
    }

    /// Tells the sink alone of `nodes` with the tokens before each, and then of tokens up to `taken`.
    /// The kinds below `first_hidden` are shown. The sink's code is compiled into this loop alone.
    #[inline(never)]
    fn feed<S: Sink>(
        &mut self,
        nodes: &[Record],
        taken: usize,
        first_hidden: NodeKindId,
        sink: &mut S,
    ) -> Result<(), Error> {
        let (batch, mut token) = (self.batch, self.done.tokens);
        let epoch = batch.epoch + self.done.nodes as Time;
        for (record, epoch) in nodes.iter().zip(epoch..) {
            let end = record.end_token as usize;
            if S::HEARS_TOKENS && token < end {
                batch.each_token(token..end, epoch + token as Time, sink)?;
            }
            token = end;
            let (node, now) = (Match { batch, record: *record }, epoch + token as Time);
            sink.node(node, record.kind < first_hidden, now)
                .map_err(|it| blame(batch, record, it))?;
        }
        if S::HEARS_TOKENS && token < taken {
            batch.each_token(token..taken, epoch + (nodes.len() + token) as Time, sink)?;
        }
        let token = token.max(taken);
        if let Some(&record) = nodes.last().filter(|last| last.kind < first_hidden) {
            let after = self.batch.epoch
                + Time::from(record.end_token)
                + (self.done.nodes + nodes.len()) as Time;
            self.done.last_node = Some((Match { batch, record }.since(), after));
        }
        (self.done.tokens, self.done.nodes) = (token, self.done.nodes + nodes.len());
        Ok(())
    }

    fn tokens_with_care(&mut self, end: usize, sink: &mut impl Sink) -> Result<(), Error> {
        while self.done.tokens < end.min(self.batch.kinds.len()) {
            let (index, now) = (self.done.tokens, self.now());
            let token = self.batch.token(index);
            let heard = self.audience.as_mut().map_or(Ok(()), |it| it.token(token, now));
            let told = heard.and_then(|()| sink.token(token, now));
            told.map_err(|cause| Error::of_action(cause, || token.place()))?;
            self.done.tokens += 1;
        }
        Ok(())
    }

    fn notice(&mut self, entry: Entry, sink: &mut impl Sink) -> Result<(), Error> {
        let (kind, first_token, first_node) = match entry.what {
            engine::Notice::Enter(kind, frame) => (kind, frame.token, frame.node),
            _ => (NodeKindId::ERROR, entry.token, entry.node),
        };
        let record = Record { kind, first_token, end_token: entry.token, first_node };
        let at = Match { batch: self.batch, record };
        let notice = match entry.what {
            engine::Notice::Enter(..) => Notice::Enter(at),
            engine::Notice::Hold => Notice::Hold,
            engine::Notice::Unwind => Notice::Unwind,
        };
        let heard = self.audience.as_mut().map_or(Ok(()), |it| it.notice(notice, entry.depth, at));
        let told = heard.and_then(|()| sink.notice(notice, entry.depth, at));
        told.map_err(|cause| blame(self.batch, &record, cause))
    }
}

#[cold]
fn blame(
    batch: &Batch<'_>,
    record: &Record,
    cause: Box<dyn std::error::Error + Send + Sync>,
) -> Error {
    Error::of_action(cause, || Match { batch, record: *record }.place())
}
