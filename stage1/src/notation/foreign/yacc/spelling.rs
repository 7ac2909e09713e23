//! Guesses what the tokens of a yacc file match, from their aliases and their numbers.
//!
//! Authors use an alias either to spell a token or to describe it in messages, and a number either
//! for a character's code or just to fix the numbering.

use std::collections::HashSet;

use super::super::{id, lit};
use crate::ast::Predefined;
use crate::ast::Term;
use crate::base::source::Span;

/// Words that describe a token with a value, and are hardly ever keywords.
const CLASSES: &str = "identifier id literal constant";
/// Words that often do so, but in capitals or among keywords may be keywords too.
const CLASSES_OR_KEYWORDS: &str = "name variable number string symbol word integer character";
/// Words that are more often keywords, at least in capitals or among others.
const KEYWORDS_OR_CLASSES: &str = "function int float real double char text";

#[derive(Default)]
pub(super) struct Token {
    /// In our spelling; a character or a string alone has none.
    pub name: Option<String>,
    pub span: Span,
    pub alias: Option<Alias>,
    pub number: Option<u64>,
    pub spelling: Option<String>,
    pub is_spelt_by_number: bool,
    pub display: Option<String>,
    pub is_end: bool,
    pub is_error: bool,
    pub is_used: bool,
    /// A `%prec` names it.
    pub is_borrowed: bool,
}

pub(super) struct Alias {
    pub text: String,
    /// It is written `_("…")`.
    pub is_translated: bool,
    /// The `<type>` before it.
    pub value_type: Option<String>,
}

/// Gives each named token its spelling, or its name in messages.
pub(super) fn choose(tokens: &mut [Token]) {
    let aliases = tokens.iter().filter_map(|token| token.alias.as_ref());
    let keywords = aliases.filter(|alias| alias.is_surely_a_keyword());
    let keyword_types: HashSet<_> = keywords.filter_map(|alias| alias.value_type.clone()).collect();
    // One small number that is no character shows that all are just numbers.
    let mut small = tokens.iter().filter(|token| matches!(token.number, Some(1..256)));
    let has_codes = small.all(|token| token.character().is_some());

    for token in tokens {
        let Some(name) = &token.name else { continue };
        if let Some(alias) = &token.alias {
            let quoted =
                alias.text.strip_prefix(['\'', '`']).and_then(|rest| rest.strip_suffix('\''));
            let among_keywords =
                alias.value_type.as_ref().is_some_and(|own| keyword_types.contains(own));
            match quoted.filter(|text| !text.is_empty()) {
                _ if alias.describes(name, among_keywords) => {
                    token.display = Some(alias.text.clone())
                }
                text => token.spelling = Some(text.unwrap_or(&alias.text).into()),
            }
        }
        if let Some(character) = token.character().filter(|_| has_codes && !is_predefined(name)) {
            let other = token
                .spelling
                .replace(character.into())
                .filter(|old| *old != character.to_string());
            token.display = token.display.take().or(other);
            token.is_spelt_by_number = true;
        }
    }
}

impl Alias {
    fn is_among(&self, words: &str) -> bool {
        words.split(' ').any(|word| word.eq_ignore_ascii_case(&self.text))
    }

    fn is_surely_a_keyword(&self) -> bool {
        !self.is_translated
            && self.text.starts_with(char::is_alphabetic)
            && self.text.chars().all(|c| c.is_alphanumeric() || c == '_')
            && ![CLASSES, CLASSES_OR_KEYWORDS, KEYWORDS_OR_CLASSES]
                .iter()
                .any(|it| self.is_among(it))
    }

    fn describes(&self, name: &str, among_keywords: bool) -> bool {
        let text = &self.text;
        let in_capitals = !text.contains(char::is_lowercase);
        let is_class = self.is_among(CLASSES)
            || self.is_among(CLASSES_OR_KEYWORDS) && !(in_capitals && among_keywords)
            || self.is_among(KEYWORDS_OR_CLASSES) && !(in_capitals || among_keywords);
        self.is_translated
            || text.starts_with(char::is_alphabetic) && is_predefined(name)
            || is_class && self.value_type.is_some()
            || text.trim().contains(' ')
            || text.starts_with("end-of-")
            || text.starts_with('<') && text.ends_with('>') && text.contains(char::is_alphabetic)
    }
}

impl Token {
    pub fn set_number(&mut self, number: u64) {
        self.number = Some(number);
        self.is_end |= number == 0;
    }

    /// The character whose code is its number. A letter or a digit counts only if the name ends in it.
    fn character(&self) -> Option<char> {
        let character = char::from(u8::try_from(self.number?).ok()?);
        let last = self.name.as_deref()?.rsplit('_').next()?;
        let is_named = last.eq_ignore_ascii_case(&character.to_string());
        (character.is_ascii_punctuation() || " \t\n\r".contains(character) || is_named)
            .then_some(character)
    }

    pub fn term(&self, span: Span, by_name: bool) -> Term {
        match (&self.name, &self.spelling) {
            (Some(name), spelling) if by_name || spelling.is_none() || self.is_end => {
                id(name, span)
            }
            (_, spelling) => lit(spelling.clone().unwrap_or_default(), span),
        }
    }
}

pub(super) fn is_predefined(name: &str) -> bool {
    Predefined::NAMES.iter().any(|(known, _)| *known == name)
}
