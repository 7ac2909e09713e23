//! Tells a sink what the engine has done since it was last told.

use core::ops::Range;

use super::{ActionResult, Listeners, Match, Notice, Sink};
use crate::base::Span;
use crate::base::platform::prelude::*;
use crate::engine::{self, Compacted, Entry, Record, Time};
use crate::error::Error;
use crate::image::{NodeKindId, NodeRole, TokenId};
use crate::scan::{Reading, TokenList};
use crate::token::Token;

/// How far the sink has been told.
#[derive(Clone, Copy, Default)]
pub(crate) struct Replayed {
    tokens: usize,
    nodes: usize,
    pub errors: usize,
    /// The kind of the last node that was shown, when it began, and the time after it.
    last_node: Option<(NodeKindId, Time, Time)>,
}

impl Replayed {
    pub fn renumber(&mut self, tokens: usize, nodes: usize) {
        (self.tokens, self.nodes) = (tokens, nodes);
    }
}

/// The tokens that the engine has shifted, as matches refer to them.
pub(crate) struct Batch<'a> {
    pub reading: Reading<'a>,
    pub compacted: &'a Compacted,
    /// How many kinds of tokens there are.
    pub token_kinds: u32,
    /// The time, less the indices of the next token and the next node.
    pub epoch: Time,
    pub kinds: &'a [TokenId],
    spans: &'a [Span],
    /// The same while the window has not slid, and else none.
    absolute: &'a [Span],
    missing: &'a [u32],
}

pub(crate) struct Replay<'a, 'l> {
    batch: &'a Batch<'a>,
    /// They hear each event before the sink does.
    listeners: Option<&'a mut Listeners<'l>>,
    pub done: Replayed,
    /// The kind of the root if that stands in for a hidden start rule, or else `ERROR`.
    stand_in: NodeKindId,
}

impl<'a> Batch<'a> {
    #[inline]
    pub fn new(
        reading: Reading<'a>,
        compacted: &'a Compacted,
        (tokens, missing): (&'a TokenList, &'a [u32]),
        done: &Replayed,
    ) -> Self {
        Self {
            epoch: compacted.time(done.tokens, done.nodes) - (done.tokens + done.nodes) as Time,
            compacted,
            token_kinds: reading.program.image.tokens.len() as u32,
            kinds: &tokens.kinds,
            spans: &tokens.spans,
            absolute: if reading.input.base == 0 { &tokens.spans } else { &[] },
            missing,
            reading,
        }
    }

    /// The absolute span of a token.
    #[inline]
    pub fn span(&self, token: usize) -> Range<usize> {
        self.compacted.span(self.spans, self.reading.input.base, token)
    }

    /// A token that recovery did not insert.
    #[inline(always)]
    pub fn shifted_token(&self, index: usize) -> Option<Token<'_>> {
        let span = match self.absolute.get(index) {
            Some(span) => span.range(),
            None => self.slid_span(index),
        };
        Some(self.reading.token(*self.kinds.get(index)?, span))
    }

    #[inline(never)]
    fn slid_span(&self, token: usize) -> Range<usize> {
        self.span(token)
    }

    #[inline(never)]
    fn token(&self, index: usize) -> Token<'_> {
        let token = self.reading.token(self.kinds[index], self.span(index));
        token.missing(self.missing.binary_search(&(index as u32)).is_ok())
    }

    /// Tokens that have not been replayed are in the window, so only empty ones need care.
    #[inline(always)]
    fn each_token(&self, run: Range<usize>, now: Time, sink: &mut impl Sink) -> Result<(), Error> {
        let (reading, first) = (&self.reading, run.start);
        let (text, base) = (&*reading.input.text, reading.input.base);
        let kinds = self.kinds.get(run.clone()).unwrap_or_default();
        let tokens = kinds.iter().zip(self.spans.get(run).unwrap_or_default());
        for (offset, (&kind, &Span { start, end })) in tokens.enumerate() {
            let (start, end, now) = (start as usize, end as usize, now + offset as Time);
            let told = if start < end {
                let text = text.get(start..end).unwrap_or_default();
                sink.token(Token::cut(reading, kind, text, base + start..base + end), now)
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

impl<'a, 'l> Replay<'a, 'l> {
    /// Goes on from `done`, in a parse whose start rule has the kind `root`.
    #[inline]
    pub fn new(
        batch: &'a Batch<'a>,
        listeners: &'a mut Listeners<'l>,
        root: NodeKindId,
        done: Replayed,
    ) -> Self {
        let is_stand_in = batch.reading.program.image.nodes[root.index()].role == NodeRole::Root;
        let stand_in = if is_stand_in { root } else { NodeKindId::ERROR };
        Self { batch, listeners: listeners.detail().map(|_| listeners), done, stand_in }
    }

    pub fn error(&mut self, error: &Error, sink: &mut impl Sink) -> Result<(), Error> {
        self.done.errors += 1;
        let heard = self.listeners.as_mut().map_or(Ok(()), |it| it.error(error));
        let told = heard.and_then(|()| sink.error(error));
        told.map_err(|cause| Error::of_action(cause, || error.place()))
    }

    /// Replays what is left of `nodes`, and of the first `shifted` tokens.
    pub fn up_to(
        &mut self,
        nodes: &[Record],
        shifted: usize,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let first_hidden = self.batch.reading.program.first_hidden;
        loop {
            let rest = nodes.get(self.done.nodes..).unwrap_or_default();
            if self.listeners.is_none() {
                let is_special =
                    |it: &Record| [NodeKindId::ERROR, self.stand_in].contains(&it.kind);
                let (plain, special) =
                    rest.split_at(rest.iter().position(is_special).unwrap_or(rest.len()));
                self.feed(plain, if special.is_empty() { shifted } else { 0 }, first_hidden, sink)?;
            }
            let Some(&record) = nodes.get(self.done.nodes) else {
                return self.tokens_with_care(shifted, sink);
            };
            if record.kind == NodeKindId::ERROR {
                self.tokens_with_care(record.first_token as usize, sink)?;
                (self.done.tokens, self.done.nodes) =
                    (record.end_token as usize, self.done.nodes + 1);
                continue;
            }
            self.tokens_with_care(record.end_token as usize, sink)?;
            let (node, now) = (Match { batch: self.batch, record }, self.now());
            let gives_way = self.done.last_node.is_some_and(|(child, since, after)| {
                self.batch.reading.program.gives_way(record.kind, child)
                    && (since, after) == (node.since(), now)
            });
            let is_shown = record.kind < first_hidden && !gives_way;
            let heard = self.listeners.as_mut().map_or(Ok(()), |it| it.node(node, is_shown, now));
            heard.map_err(|cause| blame(self.batch, &record, cause))?;
            self.feed(&[record], 0, if is_shown { first_hidden } else { NodeKindId(0) }, sink)?;
        }
    }

    fn now(&self) -> Time {
        self.batch.epoch + (self.done.tokens + self.done.nodes) as Time
    }

    /// Tells the sink alone of `nodes` with the tokens before each, and then of tokens up to `shifted`.
    /// The kinds below `first_hidden` are shown. The sink's code is compiled into this loop alone.
    #[inline(never)]
    fn feed<S: Sink>(
        &mut self,
        nodes: &[Record],
        shifted: usize,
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
        if S::HEARS_TOKENS && token < shifted {
            batch.each_token(token..shifted, epoch + (nodes.len() + token) as Time, sink)?;
        }
        let token = token.max(shifted);
        if let Some(&record) = nodes.last().filter(|last| last.kind < first_hidden) {
            let after = self.batch.epoch
                + Time::from(record.end_token)
                + (self.done.nodes + nodes.len()) as Time;
            self.done.last_node = Some((record.kind, Match { batch, record }.since(), after));
        }
        (self.done.tokens, self.done.nodes) = (token, self.done.nodes + nodes.len());
        Ok(())
    }

    fn tokens_with_care(&mut self, end: usize, sink: &mut impl Sink) -> Result<(), Error> {
        while self.done.tokens < end.min(self.batch.kinds.len()) {
            let (index, now) = (self.done.tokens, self.now());
            let token = self.batch.token(index);
            let heard = self.listeners.as_mut().map_or(Ok(()), |it| it.token(token, now));
            let told = heard.and_then(|()| sink.token(token, now));
            told.map_err(|cause| Error::of_action(cause, || token.place()))?;
            self.done.tokens += 1;
        }
        Ok(())
    }

    pub fn notice(&mut self, entry: Entry, sink: &mut impl Sink) -> Result<(), Error> {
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
        let heard = self.listeners.as_mut().map_or(Ok(()), |it| it.notice(notice, entry.depth, at));
        let told = heard.and_then(|()| sink.notice(notice, entry.depth, at));
        told.map_err(|cause| blame(self.batch, &record, cause))
    }
}

#[cold]
fn blame(
    batch: &Batch<'_>,
    record: &Record,
    cause: Box<dyn core::error::Error + Send + Sync>,
) -> Error {
    Error::of_action(cause, || Match { batch, record: *record }.place())
}
