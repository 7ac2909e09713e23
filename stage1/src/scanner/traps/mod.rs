//! Finds texts in which the longest match is not the token that the author can have meant.
//!
//! Takes the finished scanner. Each check makes up a suspect text, and warns only if the runtime's
//! own scanner does read it wrongly.

mod contexts;
mod lines;
mod overlaps;

use xebnf::image::{
    ModeAction, ModeId, Pattern, PatternId, ScanStateId, Scanner, TokenId, TokenRole,
};

use crate::analysis::sets::Sets;
use crate::base::token_set::TokenSet;
use crate::diagnostic::Fault;
use crate::diagnostic::catalogue::traps::Named;
use crate::grammar::Grammar;
use crate::grammar::lexicon::Lexicon;

pub(crate) fn find(
    grammar: &Grammar,
    sets: &Sets,
    lexicon: &Lexicon,
    scanner: &Scanner,
) -> Vec<Fault> {
    let follow = sets.token_follows(grammar);
    let mut faults = Vec::new();
    for mode in (0..scanner.modes.len()).map(ModeId::new) {
        let traps = Traps { grammar, lexicon, scanner, follow: &follow, mode };
        faults.extend(traps.contexts());
        faults.extend(traps.split_words());
        faults.extend(traps.empty_delimited());
        faults.extend(traps.line_breaks());
    }
    faults.retain(|fault| !grammar.allows(fault.code, &[]));
    faults
}

/// The checks of one mode.
struct Traps<'g> {
    grammar: &'g Grammar,
    lexicon: &'g Lexicon,
    scanner: &'g Scanner,
    /// By token, those that the rules let come after it. It is empty if no rule uses the token.
    follow: &'g [TokenSet],
    mode: ModeId,
}

impl<'g> Traps<'g> {
    fn named(&self, token: TokenId) -> Named<'g> {
        (&self.grammar[token].info.name, self.grammar[token].span)
    }

    fn pattern(&self, id: PatternId) -> &'g Pattern {
        &self.scanner.patterns[id.index()]
    }

    fn is_trivia(&self, token: TokenId) -> bool {
        self.grammar[token].info.role == TokenRole::Trivia
    }

    fn is_used(&self, token: TokenId) -> bool {
        !self.follow[token.index()].is_empty()
    }

    /// The mode's literals that rules use, each with its text and whether it has a context.
    fn literals(&self) -> impl Iterator<Item = (TokenId, &'g str, bool)> {
        let entries = self.lexicon.modes[self.mode.index()].entries.iter();
        entries.filter(|entry| self.is_used(entry.token)).filter_map(|entry| {
            Some((entry.token, entry.pattern.literal_text()?, entry.pattern.context.is_some()))
        })
    }

    /// Where a match begins inside a line.
    fn start(&self) -> ScanStateId {
        self.scanner.modes[self.mode.index()].start
    }

    fn step(&self, from: ScanStateId, text: &[u8]) -> Option<ScanStateId> {
        text.iter().try_fold(from, |state, &byte| self.scanner.states[state.index()].next(byte))
    }

    fn accepted(&self, state: ScanStateId) -> impl Iterator<Item = &'g Pattern> {
        self.scanner.states[state.index()].accepts.iter().map(|&id| self.pattern(id))
    }

    /// The pattern that wins where `text` stands inside a line, and the length of its match. That is
    /// none for a delimited token that `text` does not close.
    fn winner(&self, text: &str) -> Option<(&'g Pattern, Option<usize>)> {
        let (id, end) = self.scanner.winner(self.mode, &format!(" {text}"), 1)?;
        Some((self.pattern(id), end.map(|end| end - 1)))
    }

    /// The tokens and trivia that make up all of `text`, unless one of them changes the mode.
    fn tokens(&self, mut text: &str) -> Option<Vec<TokenId>> {
        let mut tokens = Vec::new();
        while !text.is_empty() {
            let (pattern, length) =
                self.winner(text).filter(|it| it.0.action == ModeAction::Stay)?;
            tokens.push(pattern.token);
            text = &text[length?..];
        }
        Some(tokens)
    }
}
