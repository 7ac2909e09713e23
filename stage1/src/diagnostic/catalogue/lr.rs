//! The conflicts of `lalr` and `lr`.

use xebnf::image::{LabelId, RuleId, TokenId};
use xebnf_util::prose::listed;

use super::conflicts::{Clash, Words, with_example};
use super::names::shown;
use crate::base::source::Span;
use crate::diagnostic::{Code, Fault};
use crate::grammar::Text;
use crate::grammar::{ExprId, Grammar};

/// More places with the same conflict.
pub(crate) struct Others {
    /// Each with the index of the side that it is like.
    pub places: Vec<(Span, usize)>,
    /// How many are left out.
    pub more: usize,
}

pub(super) const TAKE_OR_END: [Words; 2] =
    [("taken here", "taken now"), ("although this could end first", "left over")];
const BOTH_END: [Words; 2] = [("this can end", "one way"), ("and so can this", "another")];

pub(super) fn renamed(grammar: &Grammar, rules: &[RuleId]) -> String {
    let each = rules.iter().map(|&rule| format!("`{0}` to `_{0}`", grammar[rule].name));
    format!("rename {}", listed(&each.collect::<Vec<_>>(), "and"))
}

/// Adds to `help` the way out that hides the rules `hide`, if there are any.
fn or_hide(grammar: &Grammar, hide: &[RuleId], help: String) -> String {
    if hide.is_empty() {
        return help;
    }
    let renamed = renamed(grammar, hide);
    format!("{help};\nor, if a later token decides, {renamed}: a hidden rule need not end first")
}

fn allow(clash: &Clash) -> String {
    format!("`%allow reduce-reduce in {} ;`", clash.rule())
}

fn with_others(mut fault: Fault, Others { places, more }: Others, remarks: [&str; 2]) -> Fault {
    fault.places.extend(places.into_iter().map(|(span, side)| (span, remarks[side].into())));
    if more > 0 {
        fault.notes.insert(
            0,
            (
                "note",
                format!("the same conflict is at {} places in all", fault.places.len() + more),
            ),
        );
    }
    fault
}

pub(crate) fn shift_reduce(clash: &Clash, ended: RuleId, hide: &[RuleId], others: Others) -> Fault {
    let mut message = clash.taken_or_left();
    if ended != clash.rule {
        message += &format!(" `{}`", clash.grammar[ended].name);
    }
    let first = &clash.grammar[clash.token].info.name;
    let help = format!(
        "{};\nto let `{}` end instead, write `%prec END` after its alternative, and `%precedence {first} ; %precedence END ;`",
        clash.greedy_help(Code::ShiftReduce),
        clash.grammar[ended].name,
    );
    let fault =
        clash.fault(Code::ShiftReduce, message, or_hide(clash.grammar, hide, help), TAKE_OR_END);
    let fault = clash.or_split(fault.declare(&clash.greedy_declaration(Code::ShiftReduce)));
    with_others(fault, others, ["taken here too", "this could end too"])
}

/// `sentence` has both readings.
pub(crate) fn ambiguous(clash: &Clash, sentence: &Text) -> Fault {
    let message = format!("a sentence has two trees, which part before {}", clash.listed());
    let help = format!(
        "the one that is written first wins; write `%allow ambiguous in {} ;` if that is what you mean",
        clash.rule()
    );
    let sides = [("this is one reading", "one way"), ("and this another", "another")];
    let mut fault = clash.fault(Code::Ambiguous, message, help, sides);
    fault.notes.retain(|note| note.0 != "note");
    fault.example = Some(
        sentence.tokens().iter().map(|&token| clash.grammar[token].info.name.clone()).collect(),
    );
    fault.declare(&format!("%allow ambiguous in {} ;", clash.rule()))
}

fn both_end(clash: &Clash, loser: RuleId) -> String {
    match (clash.rule(), &clash.grammar[loser].name, clash.listed()) {
        (rule, _, tokens) if loser == clash.rule => {
            format!("two alternatives of `{rule}` can end before {tokens}")
        }
        (one, other, tokens) => format!("both `{one}` and `{other}` can end before {tokens}"),
    }
}

pub(crate) fn reduce_reduce(
    clash: &Clash,
    loser: RuleId,
    hide: &[RuleId],
    others: Others,
) -> Fault {
    let change = match clash.is_ambiguous {
        true => "leave what both match to just one of them",
        false => "make them one, or tell them apart by a token",
    };
    let help = format!("{change};\nwith {} the earlier one always wins", allow(clash));
    let help = or_hide(clash.grammar, hide, help);
    with_others(
        clash.or_split(clash.fault(Code::ReduceReduce, both_end(clash, loser), help, BOTH_END)),
        others,
        ["this can end too"; 2],
    )
}

pub(crate) fn merged(clash: &Clash, loser: RuleId) -> Fault {
    let help = "`lalr` merges the places of these two readings, and `lr` keeps them apart: write `%engine lr ;`";
    clash.fault(Code::ReduceReduce, both_end(clash, loser), help.into(), BOTH_END)
}

/// `later` is where the rule is named that could begin at the later place.
pub(crate) fn two_beginnings(clash: &Clash, later: Option<Span>, hide: &[RuleId]) -> Fault {
    let (rule, tokens) = (clash.rule(), clash.listed());
    let message = format!("`{rule}` could have begun at two places when it ends before {tokens}");
    let help = format!(
        "leave what can stand both in `{rule}` and before it to one of the two, or put a token between;\n\
         with {} the longer match wins",
        allow(clash),
    );
    let sides = [("this can begin early or late", "one way"), ("", "another")];
    let fault = clash.or_split(clash.fault(
        Code::ReduceReduce,
        message,
        or_hide(clash.grammar, hide, help),
        sides,
    ));
    later
        .into_iter()
        .fold(fault, |fault, span| fault.also(span, "what comes before this could be part of it"))
}

pub(crate) fn crowded(grammar: &Grammar, rule: RuleId) -> Fault {
    let name = &grammar[rule].name;
    let message = format!("`{name}` could have begun at more places than the parser tells apart");
    let help = format!(
        "leave what can stand both in `{name}` and before it to one of the two, or put a token between; the engine `glr` has no such limit"
    );
    Fault::new(Code::ReduceReduce, message, grammar[rule].span, help)
}

/// The places are the empty alternative, and a use of its rule.
pub(crate) fn endless(
    grammar: &Grammar,
    rule: RuleId,
    places: [Option<Span>; 2],
    before: Option<Text>,
    token: TokenId,
) -> Fault {
    let (name, next) = (&grammar[rule].name, shown(&grammar[token].info.name));
    let message = format!("before {next} the parser would match an empty `{name}` for ever");
    let help = format!(
        "a conflict is settled in favour of the empty `{name}`, which leads back to the same conflict;\n\
         make `{name}` take a token, or remove the precedence or `%allow` that lets it win"
    );
    let mut fault =
        Fault::new(Code::EndlessEmpty, message, places[0].unwrap_or(grammar[rule].span), help)
            .remark("this matches nothing");
    fault.places.extend(places[1].map(|span| (span, "and is then wanted again here".into())));
    before.into_iter().fold(fault, |fault, before| with_example(fault, grammar, &before, &[token]))
}

pub(crate) fn label_conflict(grammar: &Grammar, ways: [(ExprId, Option<LabelId>); 2]) -> Fault {
    let [first, second] = ways.map(|(_, label)| match label {
        Some(label) => format!("be labelled `{}`", grammar.labels[label.index()]),
        None => "have no label".into(),
    });
    let help = "give both the same label, or put a token between them that tells them apart";
    Fault::new(
        Code::LabelConflict,
        format!("the same child could {first} or {second}"),
        grammar[ways[0].0].span,
        help,
    )
    .remark(format!("here it would {first}"))
    .also(grammar[ways[1].0].span, format!("here it would {second}"))
}

/// The parser tells the two ways apart, but the kinds of the children do not.
pub(crate) fn labels_alike(grammar: &Grammar, ways: [(ExprId, Option<LabelId>); 2]) -> Fault {
    let help = "a label is found by the kinds of a node's children, which are the same both ways;\n\
                give both the same label, or give one of them a rule or a `-> Kind` of its own";
    Fault { help: help.into(), ..label_conflict(grammar, ways) }
}
