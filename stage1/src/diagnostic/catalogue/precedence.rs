//! Operators that lack a precedence, and the lines that would give them one.

use crate::base::collections::grouped;
use xebnf::image::{RuleId, TokenId};

use super::conflicts::{Clash, any_of};
use super::lr::{TAKE_OR_END, renamed};
use super::names::shown;
use crate::base::source::Span;
use crate::base::token_set::TokenSet;
use crate::diagnostic::{Change, Code, Fault};
use crate::grammar::Grammar;

/// What the conflicts about one kind of operand need.
#[derive(Default)]
pub(crate) struct Missing {
    /// The operators that have no precedence.
    pub tokens: Vec<(TokenId, Role)>,
    /// Those that have a level, but no side for a tie.
    pub tied: TokenSet,
    /// Rules that keep an operator's precedence from its alternative, and where one is used.
    pub hiders: Vec<RuleId>,
    pub hidden_at: Option<Span>,
    /// Alternatives that have no token to take a precedence from.
    pub bare: Vec<Span>,
    /// An infix operator that is a prefix too.
    pub also_prefix: Option<TokenId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Prefix,
    /// It ends a longer beginning, as `else` does.
    Opener,
    Infix,
    Postfix,
}

/// The levels that most languages agree on, from the loosest. They only order a suggestion.
const USUAL: [(&str, &str); 18] = [
    ("left", "; ,"),
    ("right", OTHER_WORDS),
    ("right", "= := += -= *= /= %= &= |= ^= <<= >>= <- -> =>"),
    ("right", "? :"),
    ("left", "|| or ??"),
    ("left", "&& and"),
    ("right", "not"),
    ("left", "|"),
    ("left", "xor"),
    ("left", "&"),
    ("left", "== != === !== <> ~= < <= > >= in is instanceof"),
    ("left", OTHER_INFIXES),
    ("left", "<< >> >>>"),
    ("left", "+ -"),
    ("left", "* / % // div mod"),
    ("right", OTHER_PREFIXES),
    ("right", "** ^"),
    ("left", OTHER_POSTFIXES),
];
/// A keyword before an operand, such as `else`, reaches as far to the right as it can.
const OTHER_WORDS: &str = "word…";
const OTHER_INFIXES: &str = "…infix…";
const OTHER_PREFIXES: &str = "prefix…";
const OTHER_POSTFIXES: &str = "…postfix";
/// The name that is suggested for `%prec`.
const JOIN: &str = "JOIN";

fn headline(clash: &Clash, missing: &Missing) -> String {
    let (grammar, rule) = (clash.grammar, clash.rule());
    let lacking: TokenSet =
        missing.tokens.iter().map(|own| own.0).chain(missing.tied.iter()).collect();
    match missing.hiders.first() {
        Some(&hider) => {
            format!("`{}` hides the operators of `{rule}` from precedence", grammar[hider].name)
        }
        None if missing.bare.is_empty() => {
            format!("nothing says how tightly {} binds in `{rule}`", any_of(grammar, &lacking))
        }
        None => {
            format!("nothing says how tightly an alternative with no operator binds in `{rule}`")
        }
    }
}

pub(crate) fn operators(clash: &Clash, missing: &Missing) -> Fault {
    let grammar = clash.grammar;
    let mut steps = Vec::new();
    if !missing.hiders.is_empty() {
        let hiders = &missing.hiders;
        let is_marked = |rule: &RuleId| {
            let mut kinds = grammar[*rule].alternatives.iter().filter_map(|one| one.kind);
            grammar[*rule].hidden || kinds.any(|kind| grammar[kind].name != grammar[*rule].name)
        };
        steps.push(match hiders.iter().any(is_marked) {
            true => "a rule with `->`, `%prec` or recursion lends no precedence: \
                 write its tokens in place"
                .into(),
            false => format!("a visible rule lends no precedence: {}", renamed(grammar, hiders)),
        });
    }
    if !missing.tied.is_empty() {
        let tied: Vec<_> =
            missing.tied.iter().map(|token| grammar[token].info.name.as_str()).collect();
        steps.push(format!(
            "declare {} with `%left`, `%right` or `%nonassoc`, which settle a tie",
            in_rows(&tied)
        ));
    }
    if !missing.bare.is_empty() {
        steps.push(format!("write `%prec {JOIN}` after an alternative that has no operator"));
    }
    let lines = lines(grammar, missing);
    if !lines.is_empty() {
        let has_some = grammar.tokens.iter().any(|token| token.precedence.is_some());
        let place = if has_some { "add to the levels" } else { "declare levels" };
        steps.push(format!(
            "{place}, where a later line binds tighter; for example\n{}",
            lines.join("\n")
        ));
    }
    let mut fault = clash.fault(
        Code::ShiftReduce,
        headline(clash, missing),
        steps.join(";\nthen "),
        TAKE_OR_END,
    );
    if let Some(span) = missing.hidden_at.filter(|&span| span != fault.span()) {
        fault = fault.also(span, "this lends no precedence");
    }
    let shown = fault.places.clone();
    for &span in missing.bare.iter().filter(|&&span| shown.iter().all(|place| place.0 != span)) {
        fault = fault.also(span, "this has no operator");
    }
    if let Some(token) = missing.also_prefix.filter(|&token| grammar[token].precedence.is_none()) {
        let name = &grammar[token].info.name;
        fault.help += &format!(
            "\n{name} is a prefix too; `%prec` can give that alternative a level of its own"
        );
    }
    fault
}

fn lines(grammar: &Grammar, missing: &Missing) -> Vec<String> {
    let level =
        |text: &str| USUAL.iter().position(|level| level.1.split(' ').any(|own| own == text));
    let literal = |token: TokenId| grammar[token].info.literal.as_deref().unwrap_or_default();
    let has_bits =
        missing.tokens.iter().any(|&(token, role)| literal(token) == "&" && role == Role::Infix);
    let mut levels = Vec::new();
    for &(token, role) in &missing.tokens {
        let text = literal(token).to_lowercase();
        let found = match (role, text.as_str()) {
            (Role::Infix, "^") if has_bits => level("xor"),
            (Role::Infix, _) => level(&text).or(level(OTHER_INFIXES)),
            (Role::Postfix, "?") | (Role::Prefix, "not") => level(&text),
            (Role::Postfix, _) => level(OTHER_POSTFIXES),
            (Role::Opener, _) => level(OTHER_WORDS),
            (Role::Prefix, _) if text.starts_with(char::is_alphabetic) => level(OTHER_WORDS),
            (Role::Prefix, _) => level(OTHER_PREFIXES),
        };
        levels.push((found, &*grammar[token].info.name));
    }
    if !missing.bare.is_empty() {
        levels.push((level(OTHER_POSTFIXES), JOIN));
    }
    let line = |(level, names): (Option<usize>, Vec<&str>)| {
        Some(format!("%{} {} ;", USUAL[level?].0, in_rows(&names)))
    };
    grouped(levels).into_iter().filter_map(line).collect()
}

/// The symbols of one declaration, on as many lines as keep each readable.
fn in_rows(names: &[&str]) -> String {
    const WIDTH: usize = 90;
    let (mut text, mut row_start) = (String::new(), 0);
    for name in names {
        if text.len() - row_start > WIDTH {
            text += "\n   ";
            row_start = text.len();
        }
        text.extend([if text.is_empty() { "" } else { " " }, name]);
    }
    text
}

pub(crate) fn no_level(symbol: &str, span: Span) -> Fault {
    let help = "after `%prec`, name a token that another line of precedence has";
    Fault::new(Code::UndefinedName, format!("{} has no level to join", shown(symbol)), span, help)
}

pub(crate) fn other_side(span: Span, side: &str, level: Span) -> Fault {
    let message = "this line joins a level of another associativity";
    let help =
        format!("write `%{side}`, or name all of the level's tokens to change it for them all");
    Fault::new(Code::Syntax, message, span, help).also(level, "the level")
}

/// `line` is the declaration without its `;`, and `last` its last symbol.
pub(crate) fn moved(
    [(moved, span), (passed, old)]: [(String, Span); 2],
    line: &str,
    last: Span,
) -> Fault {
    let message = format!("this line lifts {} above {}", shown(&moved), shown(&passed));
    let help = format!(
        "a new line binds tighter than all that are inherited; to keep the level, write\n\
         `{line} %prec {moved} ;`"
    );
    Fault::new(Code::MovedPrecedence, message, span, help)
        .also(old, "this stays below")
        .fix("keep the level", Change::Insert(last.file, last.end, format!(" %prec {moved}")))
}
