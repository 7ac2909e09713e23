//! The catalogue of faults in the notations of other tools and of specifications.

use super::names::unknown;
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};

/// A kind of thing that a reader passes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Passed {
    Code,
    Action,
    Attributes,
    Types,
    Setting,
    Glr,
    Choosing,
    ErrorToken,
    Recovery,
    Resolver,
    End,
    Lexical,
    Predicate,
    Undefined,
    Unseen,
    Beaten,
    Unreturned,
    Associativity,
    LastContext,
}

/// `span` is the first of `count` places.
pub(crate) fn ignored(what: Passed, span: Span, count: usize) -> Fault {
    const IN_RUST: &str = "a grammar holds no code here: walk the tree in Rust, or write a reducer";
    const RECOVERS: &str = "the parser recovers from errors without it";
    let (message, help) = match what {
        Passed::Code => ("host code is passed over", IN_RUST),
        Passed::Action => ("actions are passed over", IN_RUST),
        Passed::Attributes => ("attributes are passed over", IN_RUST),
        Passed::Types => ("the types of values are passed over", IN_RUST),
        Passed::Setting => {
            ("settings for generated code are passed over", "they don't change the language")
        }
        Passed::Glr => (
            "what only a GLR parser needs is passed over",
            "conflicts are settled as in yacc, so some sentences may be rejected; `--engine glr` follows all readings",
        ),
        Passed::Choosing => (
            "`%dprec` and `%merge` are passed over, so trees may differ from Bison's",
            "with `--engine glr`, a text that has several trees gets the one with the earlier productions",
        ),
        Passed::ErrorToken => ("`error` is a token that never comes", RECOVERS),
        Passed::Recovery => ("`SYNC` and `WEAK` are passed over", RECOVERS),
        Passed::Resolver => (
            "resolvers are passed over",
            "`lr` settles many of their conflicts, and `--engine glr` follows all readings of the rest",
        ),
        Passed::End => (
            "the end of the text is a token that never comes here, since `EOF` means something else",
            "give the grammar's own `EOF` another name",
        ),
        Passed::Predicate => (
            "predicates count as true, so more texts may be accepted, or other trees made",
            "extend the file, and replace the rule, or make the token `%extern`",
        ),
        Passed::Undefined => (
            "a token that no lexer rule defines never comes",
            "give it a rule, or extend the file and declare it there",
        ),
        Passed::Unseen => (
            "this token never comes, since its rule is a fragment, is hidden, or makes another token",
            "take it out of the parser's rules, or let a lexer rule hand it on",
        ),
        Passed::Beaten => (
            "this token never comes, since an earlier rule matches its text",
            "put a keyword's rule before the rule for names",
        ),
        Passed::Unreturned => (
            "a token that no rule of the scanner returns never comes",
            "give it a rule, and spell it there as here",
        ),
        Passed::Associativity => (
            "this `assoc` is passed over, as ANTLR 4 does",
            "write `<assoc=right>` before the alternative's first element",
        ),
        Passed::LastContext => (
            "a context inside this token is not checked past the token's end",
            "move it to the end of one of the token's own alternatives",
        ),
        Passed::Lexical => (
            "another scanner's options are passed over",
            "the longest match wins, a literal beats a pattern, and white space may part any tokens",
        ),
    };
    let fault = Fault::new(Code::Ignored, message, span, help);
    match count {
        1 => fault,
        _ => fault.remark(format!("here, and {} more", count - 1)),
    }
}

fn wrong(span: Span, message: &str, help: &str) -> Fault {
    Fault::new(Code::Syntax, message, span, help)
}

fn unsupported(span: Span, message: &str, help: &str) -> Fault {
    Fault::new(Code::Unsupported, message, span, help)
}

pub(crate) fn syntax(message: &str, span: Span, opener: Option<Span>, help: &str) -> Fault {
    opener.into_iter().fold(wrong(span, message, help), |f, at| f.also(at, "this is still open"))
}

pub(crate) fn missing_terminator(span: Span, rule: Span) -> Fault {
    wrong(span, "missing `;` or `.`", "end this rule as the others are ended").also(rule, "")
}

pub(crate) fn bad_escape(span: Span) -> Fault {
    let help = r"write `\\` for a backslash; the escapes are those of C";
    wrong(span, "a backslash in this literal starts no escape", help)
}

pub(crate) fn no_character(span: Span) -> Fault {
    wrong(span, "this number is no character", "give a Unicode scalar value, up to 10FFFF")
}

pub(crate) fn bad_range(span: Span) -> Fault {
    wrong(span, "this is no range", "a range runs from one character to a later one")
}

pub(crate) fn empty_set(span: Span) -> Fault {
    Fault::new(Code::BadPattern, "no character is in this set", span, "add one, or remove the set")
}

pub(crate) fn only_in_tokens(span: Span) -> Fault {
    unsupported(span, "only a token can say this", "declare a token for it, and use its name")
}

pub(crate) fn only_in_productions(span: Span) -> Fault {
    wrong(span, "this can't stand inside a token", "a token is made of literals and sets")
}

pub(crate) fn inner_context(span: Span) -> Fault {
    let help = "move it to the end of one of the token's own alternatives";
    unsupported(span, "a context inside a token can only be a choice of literals and classes", help)
}

pub(crate) fn exception(span: Span) -> Fault {
    let message =
        "an exception needs rules on both sides that are made of characters and do not nest";
    unsupported(span, message, "write out what is left, or extend the file and replace this rule")
}

pub(crate) fn exception_too_large(span: Span) -> Fault {
    let help = "take away less, or extend the file and replace this rule";
    Fault::new(Code::Limit, "what this exception leaves is too large to write out", span, help)
}

pub(crate) fn no_characters_in_token(span: Span) -> Fault {
    let help = "say which characters it matches";
    unsupported(
        span,
        "a token can't be made of prose, and its context can name the end only beside single characters",
        help,
    )
}

pub(crate) fn shortest_match(span: Span) -> Fault {
    let help = "exclude the closer from what the token repeats";
    unsupported(span, "a token always takes its longest match", help)
}

pub(crate) fn unknown_directive(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let help = nearest.map_or("remove it".into(), |nearest| format!("did you mean `{nearest}`?"));
    wrong(span, &format!("`{name}` is no declaration of yacc or Bison"), &help)
}

pub(crate) fn stray_number(span: Span) -> Fault {
    wrong(span, "this number belongs to no token", "write it directly after the token's name")
}

pub(crate) fn second_prec(span: Span, earlier: Span) -> Fault {
    wrong(span, "a production can have only one `%prec`", "keep one").also(earlier, "also here")
}

pub(crate) fn not_empty(span: Span) -> Fault {
    wrong(span, "`%empty` stands in a production that is not empty", "remove it")
}

pub(crate) fn other_name(span: Span, title: Span) -> Fault {
    let message = "the name after `END` is not the one after `COMPILER`";
    wrong(span, message, "give the start rule's name in both places").also(title, "")
}

pub(crate) fn literal_with_pattern(span: Span) -> Fault {
    wrong(span, "a literal can't be given a pattern", "give the token a name")
}

pub(crate) fn structured_delimiter(span: Span) -> Fault {
    let help = "write a literal or a set of one character, or make the comment a pragma";
    wrong(span, "a comment's bracket must be one fixed text", help)
}

pub(crate) fn undefined_set(name: &str, span: Span, nearest: Option<&str>) -> Fault {
    let otherwise = "define it under `CHARACTERS`, before it is used; a token can't use another";
    unknown(format!("the set `{name}` is not defined"), span, nearest, otherwise)
}

/// What a token of a yacc file is taken to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Guess {
    Spelling,
    Description,
    Number,
    Predefined,
}

/// `tokens` is not empty, and has each as it is to be listed.
pub(crate) fn guessed_tokens(guess: Guess, tokens: &[(String, Span)]) -> Fault {
    let message = match guess {
        Guess::Spelling => "these aliases are taken for their tokens' spellings",
        Guess::Description => {
            "these aliases are taken for descriptions, so their tokens are `%extern`"
        }
        Guess::Number => "these tokens' numbers are taken for the codes of their characters",
        Guess::Predefined => {
            "these tokens are taken to match what the predefined ones of their names do"
        }
    };
    let rows =
        tokens.chunks(4).map(|row| Vec::from_iter(row.iter().map(|token| &*token.0)).join(", "));
    Fault::new(Code::Guess, message, tokens[0].1, "extend the file, and give the token a pattern")
        .note("tokens", Vec::from_iter(rows).join(",\n"))
}

pub(crate) fn guessed_start(name: &str, span: Span) -> Fault {
    let message = format!(
        "`{name}` is taken for the start, since it leads to the first rule and no rule uses it"
    );
    Fault::new(Code::Guess, message, span, "extend the file, and write `%start`")
}

pub(crate) fn guessed_escapes(has_escapes: bool, span: Span) -> Fault {
    let message = match has_escapes {
        true => "backslashes are taken to start C's escapes",
        false => "backslashes are taken for ordinary characters",
    };
    Fault::new(Code::Guess, message, span, "write `#x5C` for a backslash")
}

pub(crate) fn opens_comment(literal: &str, span: Span, comment: Span) -> Fault {
    let message = format!("the token {} can never win", xebnf::image::quoted(literal));
    Fault::new(
        Code::ShadowedToken,
        message,
        span,
        "Coco/R looks for comments before tokens: spell one of them otherwise",
    )
    .also(comment, "it opens this comment")
}

pub(crate) fn guessed_option(span: Span) -> Fault {
    let message = "brackets that hold a defined name or a whole literal are taken for an option";
    Fault::new(Code::Guess, message, span, "for a class, write its first character as `#xN`")
}

pub(crate) fn misspelt_option(nearest: &str, span: Span) -> Fault {
    let help = format!("did you mean `{nearest}`?");
    Fault::new(Code::Ignored, "ANTLR has no such option", span, help)
}

/// `ending` rules end in `EOF`.
pub(crate) fn guessed_antlr_start(name: &str, ending: usize, span: Span) -> Fault {
    let reason = match ending {
        0 => "no rule ends in `EOF`",
        1 => "it alone ends in `EOF`",
        _ => "of the rules that end in `EOF` it leads to the most",
    };
    let message = format!("`{name}` is taken for the start, since {reason}");
    Fault::new(Code::Guess, message, span, "name another with `--start`, or `Builder::start`")
}

pub(crate) fn bad_antlr_escape(span: Span) -> Fault {
    let help =
        r"the escapes are `\n`, `\r`, `\t`, `\b`, `\f`, `\uXXXX`, `\u{X…}`, and in sets `\p{…}`";
    wrong(span, "a backslash here starts no escape", help)
}

pub(crate) fn unknown_property(name: &str, span: Span) -> Fault {
    let help = "name a category, a script or a binary property; write a block as a range";
    unsupported(span, &format!("the Unicode property `{name}` is not known"), help)
}

pub(crate) fn only_in_lexer_rules(span: Span) -> Fault {
    wrong(
        span,
        "only a lexer rule can say this",
        "move it to a rule whose name begins with a capital",
    )
}

pub(crate) fn only_in_parser_rules(span: Span) -> Fault {
    wrong(
        span,
        "only a parser rule can say this",
        "a lexer rule is made of literals, sets and other lexer rules",
    )
}

pub(crate) fn inner_kind(span: Span) -> Fault {
    wrong(
        span,
        "only a rule's own alternative can have a `#` label",
        "move these alternatives to a rule of their own",
    )
}

pub(crate) fn inner_command(span: Span) -> Fault {
    wrong(
        span,
        "commands can only end a rule that has one alternative",
        "put the alternatives in parentheses, and the commands after those",
    )
}

pub(crate) fn unknown_command(span: Span, nearest: Option<&str>) -> Fault {
    let all = "the commands are `skip`, `more`, `popMode`, `pushMode(M)`, `mode(M)`, `type(T)` and `channel(C)`";
    unknown("this is no lexer command".into(), span, nearest, all)
}

pub(crate) fn not_a_set(span: Span) -> Fault {
    wrong(
        span,
        "`~` takes only single tokens in a parser rule, and single characters in a lexer rule",
        "list them with `|`",
    )
}

pub(crate) fn token_begins_with_itself(span: Span) -> Fault {
    unsupported(
        span,
        "a part of this token leads back to itself before it has read anything",
        "write the repetition with `*` or `+`",
    )
}
