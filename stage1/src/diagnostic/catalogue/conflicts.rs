//! Places where the next token does not say what to do: what all engines share, and `ll`'s own.

use xebnf::image::{RuleId, TokenId};
use xebnf_util::prose::listed;

use super::names::shown;
use crate::base::source::Span;
use crate::base::token_set::TokenSet;
use crate::diagnostic::{Code, Fault};
use crate::grammar::Grammar;
use crate::grammar::{CUT, Text};

/// The most tokens that a sentence lists.
const SHOWN_TOKENS: usize = 5;
/// The most tokens that a suggested `%greedy` lists.
const SUGGESTED_TOKENS: usize = 16;
/// The most tokens that a reading shows of a text after the conflict.
const SHOWN_AFTER: usize = 30;

/// Several ways to go on from one place.
pub(crate) struct Clash<'g> {
    pub grammar: &'g Grammar,
    pub rule: RuleId,
    /// A shortest text that leads to the place, if one was found.
    pub before: Option<Text>,
    /// The one of `tokens` that the example shows.
    pub token: TokenId,
    pub tokens: TokenSet,
    /// The way that is taken comes first. Never empty.
    pub sides: Vec<Side>,
    /// The texts of the first two sides complete one and the same sentence.
    pub is_ambiguous: bool,
    /// The engine is `glr`, or `%split` would make it so.
    pub can_split: bool,
}

pub(crate) struct Side {
    pub span: Span,
    /// A shortest text of it that begins with the token.
    pub text: Option<Text>,
    pub group: Group,
    /// What the group is called; maybe empty.
    pub name: String,
    /// What comes after `text`, outside the group.
    pub rest: Text,
    /// What leads to this side, if that differs from the clash's.
    pub before: Option<Text>,
}

impl Side {
    pub fn new(span: Span, text: Option<Text>) -> Self {
        let (name, rest) = Default::default();
        Self { span, text, group: Group::Unmarked, name, rest, before: None }
    }
}

/// How a reading groups the last so many tokens before the place.
#[derive(Clone, Copy)]
pub(crate) enum Group {
    Unmarked,
    /// With the side's own text.
    Open(usize),
    /// On their own.
    Closed(usize),
}

fn kinds<'g>(grammar: &'g Grammar, tokens: &[TokenId]) -> Vec<&'g str> {
    tokens.iter().map(|&token| grammar[token].info.name.as_str()).collect()
}

/// A text after the place of a conflict. Its far end is the least telling.
fn beginning<'g>(grammar: &'g Grammar, text: &Text) -> Vec<&'g str> {
    let mut words = kinds(grammar, &text.tokens()[..text.len().min(SHOWN_AFTER)]);
    words.extend((text.len() > SHOWN_AFTER).then_some("…"));
    words
}

/// A text before the place of a conflict. Its beginning is the least telling.
fn ending<'g>(grammar: &'g Grammar, text: &Text) -> Vec<&'g str> {
    let cut = (text.len() > text.ending().len()).then_some("…");
    cut.into_iter().chain(kinds(grammar, text.ending())).collect()
}

/// Adds the example in which `next` comes after `before`.
pub(super) fn with_example(
    mut fault: Fault,
    grammar: &Grammar,
    before: &Text,
    next: &[TokenId],
) -> Fault {
    let all = kinds(grammar, &[before.tokens(), next].concat());
    fault.example = Some(all.into_iter().take(CUT).map(str::to_owned).collect());
    fault.note(
        "example",
        [ending(grammar, before), vec!["•"], kinds(grammar, next)].concat().join(" "),
    )
}

pub(super) fn any_of(grammar: &Grammar, tokens: &TokenSet) -> String {
    let named = tokens.iter().take(SHOWN_TOKENS).map(|token| shown(&grammar[token].info.name));
    let more =
        (tokens.len() > SHOWN_TOKENS).then(|| format!("{} more", tokens.len() - SHOWN_TOKENS));
    listed(&named.chain(more).collect::<Vec<_>>(), "or")
}

impl Clash<'_> {
    pub(super) fn rule(&self) -> &str {
        &self.grammar[self.rule].name
    }

    pub(super) fn listed(&self) -> String {
        any_of(self.grammar, &self.tokens)
    }

    pub(super) fn taken_or_left(&self) -> String {
        format!("{} can be taken in `{}` or left for what follows", self.listed(), self.rule())
    }

    /// What says that taking the tokens now is meant. `code` is that of the conflict.
    pub(super) fn greedy_declaration(&self, code: Code) -> String {
        if self.tokens.len() > SUGGESTED_TOKENS {
            return format!("%allow {code} in {} ;", self.rule());
        }
        format!(
            "%greedy {} ;",
            kinds(self.grammar, &self.tokens.iter().collect::<Vec<_>>()).join(" ")
        )
    }

    fn split_declaration(&self) -> Option<String> {
        let tokens = kinds(self.grammar, &self.tokens.iter().collect::<Vec<_>>());
        (self.can_split && tokens.len() <= SUGGESTED_TOKENS)
            .then(|| format!("%split {} in {} ;", tokens.join(" "), self.rule()))
    }

    /// Unless one sentence has both readings, the text that follows may well decide between them. The
    /// other ways out refuse the texts of one side, so this one comes first.
    pub(super) fn or_split(&self, mut fault: Fault) -> Fault {
        if self.is_ambiguous {
            return fault;
        }
        let declaration = self.split_declaration();
        let cure = declaration
            .as_ref()
            .map_or("use the engine `glr`".into(), |it| format!("write `{it}`"));
        fault.help = format!("{cure} to let the text that follows decide;\nor: {}", fault.help);
        let others = std::mem::take(&mut fault.fixes);
        fault = declaration.iter().fold(fault, |fault, declaration| fault.declare(declaration));
        fault.fixes.extend(others);
        fault
    }

    pub(super) fn greedy_help(&self, code: Code) -> String {
        format!(
            "it is taken now; write `{}` if that is what you mean",
            self.greedy_declaration(code)
        )
    }

    /// What to say under `ll` if one of the tokens has a precedence.
    fn idle_precedence(&self) -> Option<String> {
        let token = self.tokens.iter().find(|&token| self.grammar[token].precedence.is_some())?;
        let token = shown(&self.grammar[token].info.name);
        Some(format!("{token} has a precedence, which has no effect under `ll`"))
    }

    /// Each of `sides` is a remark and a reading's title; the second serves all further sides.
    pub(super) fn fault(
        &self,
        code: Code,
        message: String,
        help: String,
        sides: [Words; 2],
    ) -> Fault {
        let mut fault = Fault::new(code, message, self.sides[0].span, help).remark(sides[0].0);
        for side in self.sides[1..].iter().filter(|side| side.span != self.sides[0].span) {
            fault = fault.also(side.span, sides[1].0);
        }
        let Some(before) = &self.before else { return fault };
        fault = with_example(fault, self.grammar, before, &[self.token]);
        let readings: Vec<_> = self.sides.iter().take(2).filter_map(|s| self.reading(s)).collect();
        let [first, second] = &readings[..] else { return fault };
        if first == second {
            let both = self.is_ambiguous.then(|| ("both ways", first.clone()));
            fault.notes.extend(both);
        } else {
            fault.notes.extend(sides.map(|(_, title)| title).into_iter().zip(readings));
        }
        if self.is_ambiguous {
            fault =
                fault.note("note", "the grammar is ambiguous: this one sentence has both readings");
        }
        fault
    }

    fn reading(&self, side: &Side) -> Option<String> {
        let lead = side.before.as_ref().or(self.before.as_ref())?;
        let before = ending(self.grammar, lead);
        let [after, rest] =
            [side.text.as_ref()?, &side.rest].map(|text| beginning(self.grammar, text));
        let split = |count: usize| before.split_at(before.len().saturating_sub(count));
        let opener = format!("{}(", side.name);
        let open = [opener.as_str()];
        let parts: &[&[&str]] = match side.group {
            Group::Unmarked => &[&before, &["•"], &after],
            Group::Open(count) => &[split(count).0, &open, split(count).1, &["•"], &after, &[")"]],
            Group::Closed(count) => &[split(count).0, &open, split(count).1, &[")", "•"], &after],
        };
        Some([parts.concat(), rest].concat().join(" "))
    }
}

pub(super) type Words = (&'static str, &'static str);

const ALIKE: [Words; 2] = [("this can", "one way"), ("and so can this", "another")];

pub(crate) fn choice(clash: &Clash) -> Fault {
    let (rule, tokens) = (clash.rule(), clash.listed());
    let message = format!("more than one alternative in `{rule}` can start with {tokens}");
    let help = format!(
        "move what they share in front of the choice, or use the engine `lr`; \
         with `%allow choice-conflict in {rule} ;` the earlier one always wins"
    );
    let mut fault = clash.fault(Code::ChoiceConflict, message, help, ALIKE);
    fault.notes.extend(clash.idle_precedence().map(|idle| ("note", idle)));
    fault
}

pub(crate) fn members(clash: &Clash) -> Fault {
    let message =
        format!("more than one member of an any-order group can start with {}", clash.listed());
    let help = "under `ll` a member must be known by its first token: give each its own, or use the engine `lr`";
    clash.fault(Code::MemberConflict, message, help.to_owned(), ALIKE)
}

pub(crate) fn members_left(clash: &Clash) -> Fault {
    let message =
        format!("{} does not tell two members of an any-order group apart", clash.listed());
    let help = "tell them apart by an earlier token, or merge them";
    clash.or_split(clash.fault(Code::MemberConflict, message, help.to_owned(), ALIKE))
}

pub(crate) fn group_and_alternative(clash: &Clash) -> Fault {
    let tokens = clash.listed();
    let message = format!("an any-order group and another alternative can start with {tokens}");
    let help = "a group must be known by its first token: put a token in front of it";
    clash.or_split(clash.fault(Code::MemberConflict, message, help.to_owned(), ALIKE))
}

pub(crate) fn greedy(clash: &Clash) -> Fault {
    let again = clash.sides.get(1).is_some_and(|side| side.span == clash.sides[0].span);
    let taken = if again { "taken here now, and not here later" } else { "taken here" };
    let sides = [(taken, "taken now"), ("could be left for this", "left over")];
    let help = match clash.idle_precedence() {
        Some(idle) => format!("{idle}: it is always taken now; use the engine `lr`"),
        None => clash.greedy_help(Code::GreedyConflict),
    };
    let fault = clash.fault(Code::GreedyConflict, clash.taken_or_left(), help, sides);
    if clash.idle_precedence().is_some() {
        fault
    } else {
        fault.declare(&clash.greedy_declaration(Code::GreedyConflict))
    }
}

/// A conflict that is no fault, but still speaks against `ll`.
pub(crate) fn settled(fault: Fault) -> Fault {
    fault.note(
        "note",
        "a declaration settles this, but `ll` is preferred only with no conflict at all",
    )
}

pub(crate) fn empty_choices(grammar: &Grammar, before: &Text, winner: Span, loser: Span) -> Fault {
    let help = "the first wins; make the others take a token";
    let fault =
        Fault::new(Code::EmptyChoices, "more than one alternative can be empty", winner, help);
    with_example(fault.remark("this can").also(loser, "and so can this"), grammar, before, &[])
}

pub(crate) fn soft(clash: &Clash, name: TokenId) -> Fault {
    let (keywords, name) = (clash.listed(), shown(&clash.grammar[name].info.name));
    let message = format!("the soft keyword {keywords} can be taken where {name} can too");
    let text = clash.grammar[clash.token].info.literal.as_deref().unwrap_or_default();
    let help = format!(
        "it is always the keyword here; say what follows the keyword, as in \
         `%token KEYWORD {} before /…/ ;`, or write `%allow soft-conflict in {} ;`",
        xebnf::image::quoted(text),
        clash.rule(),
    );
    let sides = [("the keyword wins", "as a keyword"), ("over the name", "as a name")];
    clash.or_split(clash.fault(Code::SoftConflict, message, help, sides))
}
