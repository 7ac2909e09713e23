//! The codes by which `%allow` and the manual know diagnostics.

use std::fmt;

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $meaning:literal,)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = $meaning] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code as messages and `%allow` write it, such as `shift-reduce`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The severity that it has unless the grammar or the options say otherwise.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$variant => Severity::$severity,)*
                }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error "The text is not a grammar.",
    UndefinedName "undefined-name" Error "A name is used but not defined.",
    DuplicateName "duplicate-name" Error "A name is defined twice.",
    BadPattern "bad-pattern" Error "A token's pattern is not valid.",
    Limit "limit" Error "The grammar is past one of the limits.",
    EndlessRule "endless-rule" Error "A rule derives no finite sentence.",
    CyclicRule "cyclic-rule" Error "A rule derives itself and nothing else.",
    EmptyToken "empty-token" Error "A token matches the empty text.",
    LeftRecursion "left-recursion" Error "Indirect or hidden left recursion, under `ll`.",
    MemberConflict "member-conflict" Error "Members of an any-order group can't be told apart.",
    LabelConflict "label-conflict" Error "A child could be labelled in two ways.",
    ChoiceConflict "choice-conflict" Error "Two alternatives start alike, under `ll`.",
    ReduceReduce "reduce-reduce" Error "Two productions can end at the same place.",
    EndlessEmpty "endless-empty" Error "A conflict is settled so that nothing is matched for ever.",
    Unsupported "unsupported" Error "A notation says something that can't be expressed.",
    Unreadable "unreadable" Error "A file can't be read, or is of no known notation.",
    GreedyConflict "greedy-conflict" Warning "A token can be taken now or later, under `ll`.",
    ShiftReduce "shift-reduce" Warning "A token can be taken now or after a rule's end.",
    EmptyChoices "empty-choices" Warning "Several alternatives can be empty, under `ll`.",
    NeedlessOption "needless-option" Warning "An option around what can be empty.",
    EmptyRepeat "empty-repeat" Warning "A loop around what can be empty.",
    SoftConflict "soft-conflict" Warning "A soft keyword and a name can both be taken.",
    UnreachableRule "unreachable-rule" Warning "No start rule leads to a rule.",
    UnusedToken "unused-token" Warning "No rule uses a token.",
    ShadowedToken "shadowed-token" Warning "Other tokens win wherever a token matches.",
    MarkerScope "marker-scope" Warning "A `+` or `*` covers only the end of an any-order member.",
    BarInXebnf "bar-in-xebnf" Warning "An XEBNF `|` that probably means \"exactly one\".",
    Ignored "ignored" Warning "Something that only another tool needs is passed over.",
    NeverMatches "never-matches" Warning "Conflicts are settled so that a rule or a part of one never matches.",
    TokenConflict "token-conflict" Warning "A token wins in a text where another is surely meant.",
    HiddenLineBreak "hidden-line-break" Warning "A token or `%layout` does not get the line breaks that it needs.",
    DoubtfulPattern "doubtful-pattern" Warning "A pattern does not mean what it seems to.",
    BaseConflict "base-conflict" Warning "One base replaces a definition of another.",
    MovedPrecedence "moved-precedence" Warning "A line of precedence takes an inherited token off its level.",
    Ambiguous "ambiguous" Warning "A sentence has two trees, under `glr`.",
    Guess "guess" Warning "Another tool's notation leaves something open. It is only ever shown as a note.",
}

impl Code {
    /// Whether it is about a choice that the next token does not decide.
    pub fn is_conflict(self) -> bool {
        use Code::*;
        matches!(self, ChoiceConflict | GreedyConflict | EmptyChoices | ShiftReduce | ReduceReduce)
    }

    /// The code with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Whether a diagnostic stops the grammar from compiling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It doesn't.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Error { "error" } else { "warning" })
    }
}
