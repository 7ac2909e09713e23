//! Makes soft those tokens of a specification that would otherwise keep a text of its language out.
//!
//! ```text
//! value ::= 'true' | '"' [^"]* '"'        in "it is true", the longest match is no letter
//! ```
//!
//! That holds of a literal if tokens that may follow each other spell its text too.

use xebnf::image::{Scanner, TokenId, TokenRole};

use crate::analysis::Analysis;
use crate::base::token_set::TokenSet;

pub(crate) fn soften(analysis: &mut Analysis) {
    let Analysis { grammar, lexicon, sets, .. } = analysis;
    let Some(scanner) =
        grammar.is_spelt.then(|| super::build(grammar, lexicon, &mut Vec::new())).flatten()
    else {
        return;
    };
    let follow = sets.token_follows(grammar);
    let mut literals = Vec::from_iter(
        grammar
            .tokens
            .iter()
            .zip(0..)
            .filter_map(|(token, id)| Some((token.info.literal.as_deref()?, TokenId(id)))),
    );
    literals.retain(|&(_, token)| {
        !follow[token.index()].is_empty() && grammar[token].info.role == TokenRole::Scanned
    });
    literals.sort();
    let speller = Speller { scanner: &scanner, follow: &follow, literals: &literals };
    let respelt =
        Vec::from_iter(literals.iter().filter(|it| speller.can_spell(it.0)).map(|it| it.1));
    let blank = speller
        .pieces(" ")
        .next()
        .map(|piece| piece.0)
        .filter(|_| lexicon.soft_blanks && lexicon.default_space.is_some());
    for &token in respelt.iter().chain(&blank) {
        let info = &mut grammar.tokens[token.index()].info;
        info.soft |= info.role == TokenRole::Scanned;
    }
    grammar.respelt = respelt;
}

struct Speller<'s> {
    scanner: &'s Scanner,
    /// By token, those that rules let come after it.
    follow: &'s [TokenSet],
    /// Those that rules use, sorted.
    literals: &'s [(&'s str, TokenId)],
}

impl Speller<'_> {
    /// The literals and the single characters that `text` begins with, with their lengths.
    fn pieces(&self, text: &str) -> impl Iterator<Item = (TokenId, usize)> {
        let Scanner { states, patterns, modes, .. } = self.scanner;
        let passed = text.bytes().scan(modes[0].start, |state, byte| {
            states[state.index()].next(byte).inspect(|&next| *state = next)
        });
        let first = text.chars().next().map_or(0, char::len_utf8);
        passed.zip(1..).filter_map(move |(state, length)| {
            let pattern = &patterns[states[state.index()].accepts.first()?.index()];
            (pattern.literal || length == first).then_some((pattern.token, length))
        })
    }

    /// Whether several tokens in a row make `text`, or a text that begins with it.
    fn can_spell(&self, text: &str) -> bool {
        // By offset, the tokens that can come there.
        let mut next = vec![TokenSet::default(); text.len() + 1];
        for (token, length) in self.pieces(text).filter(|piece| piece.1 < text.len()) {
            next[length].add(&self.follow[token.index()]);
        }
        (1..text.len()).filter(|&at| text.is_char_boundary(at)).any(|at| {
            let (rest, can_come) = (&text[at..], std::mem::take(&mut next[at]));
            let longer = self.literals[self.literals.partition_point(|it| it.0 < rest)..].iter();
            let mut pieces = self.pieces(rest).filter(|piece| can_come.contains(piece.0));
            !can_come.is_empty()
                && (longer
                    .take_while(|it| it.0.starts_with(rest))
                    .any(|it| can_come.contains(it.1))
                    || pieces.any(|(token, length)| {
                        next[at + length].add(&self.follow[token.index()]);
                        length == rest.len()
                    }))
        })
    }
}
