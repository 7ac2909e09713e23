//! What a token matches, as it is written. The scanner's builder checks it.

use xebnf::image::recursive::Instruction;

use super::Word;
use crate::base::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub form: Form,
    pub context: Option<Context>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Literal(String),
    Regex(Word),
    /// A pattern of the library, or a fragment.
    Named(Word),
    /// An undeclared token's; it ranks below every declared pattern.
    Predefined(Predefined),
    Between {
        opener: Word,
        closer: Word,
    },
    Nested {
        opener: Word,
        closer: Word,
    },
    Fenced {
        opener: Word,
        closer: Word,
        fence: Word,
    },
    /// A program that is run wherever the opener matches. Only other notations have it.
    Recursive {
        opener: Word,
        program: Vec<Instruction>,
    },
}

/// `before` or, if `negated`, `not before`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Context {
    pub regex: Word,
    pub negated: bool,
}

/// What an undeclared token matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Predefined {
    Number,
    Identifier,
    String,
}

impl Predefined {
    /// The names that need no declaration, but for `TOKEN`, which has no pattern.
    pub const NAMES: [(&str, Self); 6] = [
        ("NUMBER", Self::Number),
        ("ID", Self::Identifier),
        ("IDENT", Self::Identifier),
        ("WORD", Self::Identifier),
        ("STRING", Self::String),
        ("LIT", Self::String),
    ];
}

impl Pattern {
    pub fn literal(text: &str, span: Span) -> Self {
        Self { form: Form::Literal(text.to_owned()), context: None, span }
    }

    /// The pattern of the undeclared token `name`, first used at `span`, if it is predefined.
    pub fn predefined(name: &str, span: Span) -> Option<Self> {
        let (_, which) = Predefined::NAMES.into_iter().find(|(known, _)| *known == name)?;
        Some(Self { form: Form::Predefined(which), context: None, span })
    }

    /// The text of a literal, with or without a context.
    pub fn literal_text(&self) -> Option<&str> {
        match &self.form {
            Form::Literal(text) => Some(text),
            _ => None,
        }
    }
}
