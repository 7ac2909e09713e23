//! Runs a parse for actions, which hear what the machine has done after each block.

use super::state::State;
use super::{Driver, Pace, Stop};
use crate::actions::{Batch, Detail, Listeners, Replay, Sink};
use crate::base::platform::prelude::*;
use crate::image::Engine;
use crate::report::Report;
use crate::scan::{Reading, TokenSource};

impl<'a> Driver<'a, '_> {
    pub fn attach(&mut self, listeners: Listeners<'a>) {
        self.serve(listeners.detail().unwrap_or_default());
        self.traces |= listeners.has_trace();
        self.listeners = listeners;
    }

    /// Prepares for actions that hear this much.
    pub fn serve(&mut self, detail: Detail) {
        self.traces |= detail >= Detail::Steps;
        self.is_eager = matches!(self.state.lexer.source, TokenSource::Recognizer(_));
        if detail >= Detail::Entries && self.state.program.image.engine == Engine::Ll {
            self.state.machine.journal = Some(Vec::new());
        }
    }

    /// Runs the whole parse for `sink` and the attached listeners.
    pub fn perform(&mut self, sink: &mut impl Sink) -> Report {
        let mut pace = self.start();
        let stop = loop {
            let is_starved = match pace {
                Ok(pace) => pace == Pace::Starved,
                Err(stop) => break stop,
            };
            self.compact(sink, is_starved);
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
        self.report()
    }

    /// Reads more of a stream.
    fn refill(&mut self) -> Result<Pace, Stop> {
        self.state.lexer.refill(&mut self.state.cursor);
        self.state.unless_broken_down().map(|()| Pace::Going)
    }

    /// Brings the attached listeners and `sink` up to date.
    pub(super) fn tell(&mut self, sink: &mut impl Sink) -> Result<(), Stop> {
        let State { program, root, lexer, compacted, tokens, missing, machine, .. } =
            &mut self.state;
        let reading = Reading { program, input: &lexer.input };
        let batch = Batch::new(reading, compacted, (tokens, missing), &self.replayed);
        let mut replay = Replay::new(&batch, &mut self.listeners, *root, self.replayed);
        let mut tell = || {
            while let Some(error) =
                self.trouble.as_ref().and_then(|it| it.errors.finished(replay.done.errors))
            {
                replay.error(&error, sink)?;
            }
            // What recovery made of a text that broke off must not pass for the real thing.
            if lexer.has_broken_down() {
                return Ok(());
            }
            for entry in machine.journal.iter_mut().flat_map(|journal| journal.drain(..)) {
                replay.up_to(&machine.nodes[..entry.node as usize], entry.token as usize, sink)?;
                replay.notice(entry, sink)?;
            }
            replay.up_to(&machine.nodes, machine.shifted, sink)
        };
        let told = tell();
        self.replayed = replay.done;
        told.map_err(|error| {
            self.trouble().0.errors.add(error);
            Stop::Failed
        })
    }
}
