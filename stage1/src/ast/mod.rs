//! The description, twice: as the untyped [`Term`]s that the notations make, and as the typed [`Ast`]
//! that every pass reads.
//!
//! `notation/typed.rs` turns the first into the second. Names are still as written, and nothing is
//! known to be defined.

mod expr;
pub mod library;
mod pattern;
mod print;
mod term;

use xebnf::image::{TokenRole, quoted};

use crate::base::source::Span;
pub use expr::{Expr, Guard, Repeat, Syntax};
pub use pattern::{Context, Form, Pattern, Predefined};
pub use print::Printer;
#[cfg(feature = "workbench")]
pub use print::literal;
pub use term::{Term, Value};

/// The predefined token that never comes.
pub const NEVER: &str = "TOKEN";
/// The guard that holds at the end of the text, unless the grammar defines this name.
pub const END: &str = "EOF";
/// The mode that items outside any `%mode` are in.
pub const MAIN_MODE: &str = "main";

#[derive(Clone, Debug, Default)]
pub struct Ast {
    /// In the order written.
    pub items: Vec<Item>,
    /// "Exactly one" is written `^` somewhere, or there is an any-order group.
    pub is_xebnf: bool,
}

/// A name, a literal's text or a regex, and where it was written, with any quotes or slashes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Symbol {
    /// Of a rule or a token.
    Name(Word),
    Literal(Word),
}

#[derive(Clone, Debug)]
pub struct Item {
    pub declaration: Declaration,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Rule(Rule),
    /// Each rule with its mode.
    Start(Vec<(Word, Option<Word>)>),
    Token(Token),
    Fragment {
        name: Word,
        pattern: Pattern,
    },
    /// No item of it is a mode.
    Mode {
        name: Word,
        items: Vec<Item>,
    },
    Extern(Vec<Word>),
    Soft(Vec<Symbol>),
    /// `%name`.
    Display {
        symbol: Symbol,
        text: Word,
    },
    /// `NEWLINE`, `INDENT` and `DEDENT`, and the pairs between which they are not made.
    Layout {
        tokens: [Word; 3],
        pairs: Vec<[Symbol; 2]>,
    },
    Engine(Word),
    /// A line of precedence.
    Level {
        associativity: Associativity,
        symbols: Vec<Symbol>,
    },
    /// Without `rules`, it holds everywhere.
    Greedy {
        tokens: Vec<Symbol>,
        rules: Option<Vec<Word>>,
    },
    Split {
        tokens: Vec<Symbol>,
        rules: Option<Vec<Word>>,
    },
    /// `%insert`, with `after` if `ends_line` and else with `before`.
    Insert {
        token: Word,
        ends_line: bool,
        neighbours: Vec<Symbol>,
        newline: bool,
    },
    Allow {
        codes: Vec<Word>,
        rules: Option<Vec<Word>>,
    },
    Flag(Flag),
    /// Tokens that never come. Only other notations have this and those below.
    Never(Vec<Word>),
    /// Just so many LR conflicts of this code need no warning.
    Expect {
        code: Word,
        count: u64,
    },
    /// Hidden rules that are not written in place.
    Opaque(Vec<Word>),
    /// The rule of each production, in the order in which they win a reduce-reduce conflict.
    Order(Vec<Word>),
    /// The changes of mode where no pattern of its mode matches.
    Otherwise(Vec<Action>),
    /// One more pattern for a token that is defined elsewhere.
    Also {
        token: Word,
        pattern: Pattern,
        action: Option<Action>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    SkipNone,
    IgnoreCase,
    SoftAll,
    /// Conflicts that `%allow` could settle are warnings. Only other notations have it.
    Lenient,
    /// Unless an engine is fixed, it is `glr` if the others find errors. Only other notations have it and
    /// those below.
    GlrIfNeeded,
    /// Rules may spell a literal's text with shorter tokens, to which it then gives way.
    Spelt,
    /// A token that matches a blank gives way to white space.
    SoftBlanks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: a tie is an error in the input.
    Forbidden,
    /// Bison's `%precedence`: a tie stays a conflict.
    Unspecified,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Word,
    pub parameters: Vec<Word>,
    /// The arms of its body if that is an "exactly one" choice, or else its body alone. Never empty.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub body: Expr,
    /// `%prec X`.
    pub precedence: Option<Symbol>,
    /// `-> Kind`.
    pub kind: Option<Word>,
    /// It is an operator whose level is its place in the rule, as in ANTLR. Only other notations have it.
    pub operator: Option<Associativity>,
    /// With those three.
    pub span: Span,
}

/// A `%token` or a `%skip`. Without a pattern, it adds a token to one more mode.
#[derive(Clone, Debug)]
pub struct Token {
    pub is_trivia: bool,
    /// A name, if there is a pattern.
    pub symbol: Symbol,
    pub pattern: Option<Pattern>,
    pub action: Option<Action>,
}

/// A change of mode.
#[derive(Clone, Debug)]
pub enum Action {
    Push(Word),
    Pop,
    Switch(Word),
    /// Several of the above. With `more`, the match is only the beginning of the next one's token.
    /// Only other notations have it.
    Chain {
        actions: Vec<Action>,
        more: bool,
    },
}

/// What a declaration makes of a name.
#[derive(Clone, Copy, Debug)]
pub enum Definition<'a> {
    Rule(&'a Rule),
    /// Only scanned tokens and trivia have a pattern.
    Token(TokenRole, Option<&'a Pattern>),
}

impl Ast {
    /// Every item that is no mode, with the name of the mode that it stands in.
    pub fn flattened(&self) -> impl Iterator<Item = (&str, &Item)> {
        self.items.iter().flat_map(|item| {
            let (mode, items) = match &item.declaration {
                Declaration::Mode { name, items } => (&*name.text, &items[..]),
                _ => (MAIN_MODE, std::slice::from_ref(item)),
            };
            items.iter().map(move |item| (mode, item))
        })
    }
}

impl Item {
    /// An item that stands in no file.
    pub fn new(declaration: Declaration) -> Self {
        Self { declaration, span: Span::default() }
    }

    pub fn as_rule(&self) -> Option<&Rule> {
        if let Declaration::Rule(rule) = &self.declaration { Some(rule) } else { None }
    }

    /// The rules and tokens that it defines.
    pub fn definitions<'a>(&'a self) -> Vec<(&'a Word, Definition<'a>)> {
        let tokens = |names: &'a [Word], role| {
            names.iter().map(|name| (name, Definition::Token(role, None))).collect()
        };
        match &self.declaration {
            Declaration::Rule(rule) => vec![(&rule.name, Definition::Rule(rule))],
            Declaration::Token(Token { is_trivia, symbol, pattern: Some(pattern), .. }) => {
                let role = if *is_trivia { TokenRole::Trivia } else { TokenRole::Scanned };
                vec![(symbol.word(), Definition::Token(role, Some(pattern)))]
            }
            Declaration::Extern(names) => tokens(names, TokenRole::Extern),
            Declaration::Never(names) => tokens(names, TokenRole::Never),
            Declaration::Layout { tokens: names, .. } => tokens(names, TokenRole::Layout),
            Declaration::Insert { token, .. } => {
                tokens(std::slice::from_ref(token), TokenRole::Layout)
            }
            _ => Vec::new(),
        }
    }
}

impl<'a> Definition<'a> {
    /// The literal that is the same token as this one, if it is declared in `mode`.
    pub fn alias(self, mode: &str) -> Option<&'a str> {
        let Self::Token(TokenRole::Scanned, Some(pattern)) = self else { return None };
        pattern.literal_text().filter(|_| mode == MAIN_MODE && pattern.context.is_none())
    }
}

impl Rule {
    /// Whether it has operators that are ranked by their places.
    pub fn climbs(&self) -> bool {
        self.parameters.is_empty() && self.alternatives.iter().any(|one| one.operator.is_some())
    }
}

impl Word {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span }
    }
}

impl Symbol {
    pub fn word(&self) -> &Word {
        let (Self::Name(word) | Self::Literal(word)) = self;
        word
    }

    pub fn span(&self) -> Span {
        self.word().span
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(&name.text) } else { None }
    }

    /// As a token's kind is written: a name, or a literal in quotes.
    pub fn spelling(&self) -> String {
        match self {
            Self::Name(name) => name.text.clone(),
            Self::Literal(literal) => quoted(&literal.text),
        }
    }

    /// Whether it can be a token without a declaration.
    pub fn is_implicit(&self) -> bool {
        self.name().is_none_or(|name| predefined_names().any(|known| known == name))
    }
}

/// The tokens that need no declaration.
pub fn predefined_names() -> impl Iterator<Item = &'static str> {
    Predefined::NAMES.into_iter().map(|(name, _)| name).chain([NEVER])
}

impl From<Expr> for Alternative {
    fn from(body: Expr) -> Self {
        Self { span: body.span, body, precedence: None, kind: None, operator: None }
    }
}
