//! The errors that end a parse although the text may be right: limits, and streams that break down.

use core::ops::Range;

use xebnf_util::prose::{in_thousands, listed};

use super::{Errors, Scene};
use crate::base::platform::prelude::*;
use crate::error::{Error, ErrorKind};
use crate::image::{RuleId, TokenRole};
use crate::scan::Breakdown;

/// What stops a parse of a text that may well be right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Text(u32),
    Nesting(u32),
    Nodes,
    Steps,
    /// The readings of this rule have used up the steps that the text so far allows.
    Readings(RuleId),
    /// Their order depends on more tokens than a stream keeps.
    Past(RuleId),
    EmptyTokens,
    NoRecognizer,
}

impl Limit {
    /// Indices of nodes and tokens have 32 bits, and this leaves room for one more block.
    pub const MOST_NODES: usize = 0xf000_0000;
    pub const MOST_PAST: usize = 1_000_000;
    pub const MOST_EMPTY_TOKENS: u32 = 1_000_000;
}

impl Errors {
    /// Records why the parse stops. This one is kept even beyond the limit on errors.
    pub fn report_limit(&mut self, scene: Scene<'_, '_, '_>, limit: Limit, span: Range<usize>) {
        self.flush();
        let name = |rule: RuleId| &scene.program.image.rules[rule.index()].name;
        let (kind, message) = match limit {
            Limit::Readings(rule) => (ErrorKind::Limit, format!("the readings of `{}` that part here pass the limit of steps: the text is too ambiguous, or stays undecided for too long", name(rule))),
            Limit::Past(rule) => (ErrorKind::Limit, format!("the order of two readings of `{}` depends on more than the last {} tokens, which is the limit in a stream", name(rule), in_thousands(Limit::MOST_PAST as u64))),
            Limit::Text(most) => (ErrorKind::Limit, format!("the text is larger than the limit of {} bytes", in_thousands(most.into()))),
            Limit::Nesting(most) => (ErrorKind::Limit, format!("the nesting is deeper than the limit of {} open constructs", in_thousands(most.into()))),
            Limit::Nodes => (ErrorKind::Limit, format!("the tree is larger than the limit of {} nodes", in_thousands(Limit::MOST_NODES as u64))),
            Limit::Steps => (ErrorKind::Limit, "the parser passed its limit of steps without a token: millions of empty rules match here, a settled conflict makes it go round, or its image is damaged".into()),
            Limit::EmptyTokens => (ErrorKind::Limit, format!("the recogniser passed the limit of {} empty tokens in a row: where it finds nothing, it must return `None`", in_thousands(Limit::MOST_EMPTY_TOKENS.into()))),
            Limit::NoRecognizer => {
                let tokens = scene.program.image.tokens.iter().filter(|token| token.role == TokenRole::Extern);
                let names: Vec<_> = tokens.map(|token| token.name.clone()).collect();
                let (noun, verb) = if names.len() == 1 { ("token", "needs") } else { ("tokens", "need") };
                let names = listed(&names, "and");
                (ErrorKind::Usage, format!("the grammar's %extern {noun} {names} {verb} a recogniser written in Rust, and the parse was given none"))
            }
};
        let mut error = Error::new(kind, scene.place(span.clone()), message);
        error.0.found =
            scene.lexer.input.text.get(span).filter(|text| !text.is_empty()).map(str::to_owned);
        self.list.push(error);
    }

    /// Records why a stream ended early, when the parse was at the offset `next`.
    pub fn report_breakdown(
        &mut self,
        scene: Scene<'_, '_, '_>,
        breakdown: Breakdown,
        next: usize,
    ) {
        self.flush();
        let end = scene.lexer.input.text.len();
        let error = match breakdown {
            Breakdown::Io(cause) => {
                let message = format!("the text can't be read from here on: {cause}");
                let mut error = Error::new(ErrorKind::Io, scene.place(end..end), message);
                error.0.cause = Some(cause);
                error
            }
            Breakdown::NotUtf8 | Breakdown::Utf16 => {
                let message = match breakdown {
                    Breakdown::Utf16 => "the text is UTF-16, and must be UTF-8",
                    _ => "the text is not UTF-8 here",
                };
                Error::new(ErrorKind::Io, scene.place(end..end), message.into())
            }
            Breakdown::Limit(most) => {
                let most = in_thousands(most as u64);
                let message = format!("more than the limit of {most} bytes must be held from here");
                Error::new(ErrorKind::Limit, scene.place(next..next), message)
            }
        };
        self.list.push(error);
    }
}
