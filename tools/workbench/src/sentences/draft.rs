//! The text of a sentence in the making, and how the real parser reads it.

use fastrand::Rng;
use xebnf::image::{ModeId, TokenId, TokenRole};
use xebnf::{Kind, Lookahead, Parser, Recognizer, Recovery, Tree};

use super::scanning::Route;
use super::spelling::Speller;
use super::walk::Step;

/// The one text of each `%extern` token.
pub struct Externs(pub Vec<(Kind, String)>);

impl Recognizer for Externs {
    fn recognize(&self, at: &Lookahead<'_>) -> Option<(Kind, usize)> {
        let here = self.0.iter().filter(|(_, text)| at.rest().starts_with(text));
        here.map(|(kind, text)| (*kind, text.len()))
            .max_by_key(|&(kind, len)| (len, at.can_take(kind)))
    }
}

pub struct Judge<'p> {
    pub parser: &'p Parser,
    pub rule: &'p str,
    pub externs: Externs,
}

impl Judge<'_> {
    pub fn parse<'t>(&mut self, text: &'t str) -> Option<Tree<'t>> {
        let options = self.parser.options().recovery(Recovery::None).start(self.rule).ok()?;
        let is_plain = self.externs.0.is_empty();
        Some(if is_plain { options } else { options.recognizer(&mut self.externs) }.parse(text))
    }
}

/// A token, and all that stands between it and the one before.
#[derive(Clone)]
pub struct Piece {
    token: TokenId,
    route: Route,
    /// The mode of the gap, unless the off-side rule fixes the gap.
    free_in: Option<ModeId>,
    gap: String,
    /// Trivia that changes the mode.
    detour: String,
    text: String,
}

impl Piece {
    fn spell(&mut self, speller: &mut Speller<'_>, rng: &mut Rng) {
        if let Some((&(mode, own), trivia)) = self.route.split_last() {
            self.detour =
                trivia.iter().map(|&(mode, pattern)| speller.text(mode, pattern, rng)).collect();
            self.text = speller.text(mode, own, rng);
        }
    }
}

/// Its last piece is the end of the text.
#[derive(Default)]
pub struct Draft(Vec<Piece>);

pub struct Reading {
    pub text: String,
    /// The first piece that is not read as it was meant.
    pub wrong: Option<usize>,
    /// How many tokens it has, if it parses.
    pub tokens: Option<usize>,
}

impl Draft {
    pub fn push(
        &mut self,
        from: &Step<'_>,
        step: &Step<'_>,
        judge: &Judge<'_>,
        speller: &mut Speller<'_>,
        rng: &mut Rng,
    ) {
        let (image, mode, token) = (judge.parser.image(), from.modes.top(), step.token);
        let (free_in, gap) = match (image.tokens[token.index()].role, &image.scanner.layout) {
            (TokenRole::Layout, Some(layout)) if token == layout.newline => (None, "\n".into()),
            _ if image
                .insertions
                .iter()
                .any(|it| it.token == token && (it.ends_line || it.newline)) =>
            {
                (None, "\n".into())
            }
            (TokenRole::Layout, _) => (None, String::new()),
            _ if step.is_adjacent => (None, String::new()),
            (_, Some(_)) if !from.lines.is_open() => {
                (None, speller.blank(mode, &["  ", " ", "\t"]).repeat(from.lines.level))
            }
            // A token that is a line break, or ends in one, needs no blank beside it.
            _ if token == TokenId::EOF
                || self.0.last().is_none_or(|last| last.text.ends_with('\n')) =>
            {
                (Some(mode), String::new())
            }
            _ => (Some(mode), speller.blank(mode, &[" ", "\t", "\n"]).into()),
        };
        let given = judge.externs.0.iter().find(|given| given.0.raw() == u32::from(token.0));
        let (text, route) = (given.map_or("", |given| &given.1).into(), step.route.clone());
        let mut piece = Piece { token, route, free_in, gap, detour: String::new(), text };
        piece.spell(speller, rng);
        if piece.text.starts_with(['\n', '\r']) {
            piece.gap.clear();
        }
        self.0.push(piece);
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// Changes some of the texts and gaps at and after a piece, and gives what [`Self::restore`] needs.
    pub fn respell(
        &mut self,
        at: usize,
        speller: &mut Speller<'_>,
        rng: &mut Rng,
    ) -> (usize, Vec<Piece>) {
        let old: Vec<_> = self.0[at..].iter().take(3).cloned().collect();
        // A match seldom runs on for more than a token, so the third piece is seldom to blame.
        for (piece, odds) in self.0[at..].iter_mut().zip([2, 3, 1]) {
            if rng.bool() {
                piece.spell(speller, rng);
            }
            if let Some(mode) = piece.free_in.filter(|_| rng.u8(..4) < odds) {
                piece.gap = speller.any_gap(mode, rng);
            }
        }
        (at, old)
    }

    pub fn restore(&mut self, (at, old): (usize, Vec<Piece>)) {
        self.0.splice(at..at + old.len(), old);
    }

    pub fn read(&self, judge: &mut Judge<'_>) -> Reading {
        let (mut text, mut meant) = (String::new(), Vec::new());
        for piece in &self.0 {
            text.extend([&*piece.gap, &piece.detour, &piece.text]);
            let end = (!piece.text.is_empty()).then_some(text.len());
            meant.push((u32::from(piece.token.0), end, piece.text.len()));
        }
        meant.pop();
        let Some(tree) = judge.parse(&text) else {
            return Reading { text, wrong: Some(0), tokens: None };
        };
        let found: Vec<_> = tree.leaves().filter(|leaf| !leaf.is_trivia()).collect();
        let agreeing = meant.iter().zip(&found).take_while(|&(&(kind, end, length), leaf)| {
            let span = leaf.span();
            leaf.kind().raw() == kind && end.is_none_or(|end| span == (end - length..end))
        });
        let (agreeing, parses) = (agreeing.count(), tree.errors().is_empty());
        let is_right = parses && agreeing == meant.len() && agreeing == found.len();
        let tokens = parses.then_some(found.len());
        Reading { text, wrong: (!is_right).then_some(agreeing), tokens }
    }
}
