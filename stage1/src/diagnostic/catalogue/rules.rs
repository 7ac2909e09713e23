//! Rules that lead back to themselves, or that repeat what can be empty.

use crate::base::source::Span;
use crate::diagnostic::{Code, Fault, Severity};
use crate::grammar::{ExprId, Grammar, Shape};
use xebnf::image::RuleId;
use xebnf_util::prose::in_thousands;

/// The most steps of a cycle that a message shows.
const SHOWN_STEPS: usize = 8;

fn owner(grammar: &Grammar, expr: ExprId) -> &str {
    &grammar[grammar[expr].rule].name
}

/// Points at each of `uses`, the names that make up a cycle, and says what its rule does with it.
fn with_cycle(mut fault: Fault, grammar: &Grammar, uses: &[ExprId], verb: &str) -> Fault {
    let steps = uses.iter().zip(uses.iter().cycle().skip(1)).take(SHOWN_STEPS);
    fault.places.extend(steps.map(|(&expr, &next)| {
        let (from, to) = (owner(grammar, expr), owner(grammar, next));
        (grammar[expr].span, format!("`{from}` {verb} `{to}`"))
    }));
    let mut names: Vec<_> = uses.iter().take(SHOWN_STEPS).map(|&e| owner(grammar, e)).collect();
    names.extend((uses.len() > SHOWN_STEPS).then_some("…"));
    names.push(names[0]);
    fault.note("cycle", names.join(" → "))
}

pub(crate) fn endless(grammar: &Grammar, uses: &[ExprId]) -> Fault {
    let rule = &grammar[grammar[uses[0]].rule];
    let message = format!("`{}` never ends: no finite text matches it", rule.name);
    let help = "add an alternative that does not lead back, or make one step of the cycle optional";
    with_cycle(Fault::new(Code::EndlessRule, message, rule.span, help), grammar, uses, "needs")
}

pub(crate) fn cyclic(grammar: &Grammar, uses: &[ExprId]) -> Fault {
    let rule = &grammar[grammar[uses[0]].rule];
    let message = format!("`{}` can derive itself and nothing else", rule.name);
    let help = "one text would have trees without end: remove a step of the cycle, or make it take a token";
    let fault = Fault::new(Code::CyclicRule, message, rule.span, help);
    with_cycle(fault, grammar, uses, "can be just")
}

pub(crate) fn left_recursion(grammar: &Grammar, uses: &[ExprId]) -> Fault {
    let rule = &grammar[grammar[uses[0]].rule];
    let name = &rule.name;
    let how = match uses {
        [_] => "but not as the first element of one of its own alternatives",
        _ => "through other rules",
    };
    let help = format!(
        "`ll` follows only direct left recursion, as in `{name} : {name} \"+\" …`; \
         write it so or as a loop, or use the engine `lr`"
    );
    let message = format!("`{name}` can begin with itself, {how}");
    let fault = Fault::new(Code::LeftRecursion, message, rule.span, help);
    with_cycle(fault, grammar, uses, "can begin with")
}

fn with_empty(fault: Fault, grammar: &Grammar, body: ExprId) -> Fault {
    match grammar[grammar.unlabelled(body)].shape {
        Shape::Rule(rule) => fault.also(grammar[rule].span, "this rule can be empty"),
        _ => fault,
    }
}

pub(crate) fn needless_option(grammar: &Grammar, span: Span, body: ExprId) -> Fault {
    let help = match grammar[body].shape {
        Shape::List { .. } => {
            "write the list with `++` and no option, or make its item take a token"
        }
        _ => "remove the option, or make what it holds take a token",
    };
    let message = "this option holds what can be empty already";
    with_empty(Fault::new(Code::NeedlessOption, message, span, help), grammar, body)
}

pub(crate) fn needless_last_separator(grammar: &Grammar, span: Span, item: ExprId) -> Fault {
    let message = "this list can end in a separator already, since its item can be empty";
    let help = "remove the `?` from the list's operator, or make its item take a token";
    with_empty(Fault::new(Code::NeedlessOption, message, span, help), grammar, item)
}

pub(crate) fn empty_repeat(grammar: &Grammar, span: Span, body: ExprId) -> Fault {
    let help = "make each round take a token, and write `*` if there may be none";
    let message = "this repeats what can be empty";
    with_empty(Fault::new(Code::EmptyRepeat, message, span, help), grammar, body)
}

pub(crate) fn too_many_empty_nodes(rule: &str, limit: u64, span: Span) -> Fault {
    let limit = in_thousands(limit);
    let message = format!("an empty match in `{rule}` is past the limit of {limit} nodes");
    let help = "each match of a rule is a node: make the rules that it multiplies take a token";
    Fault::new(Code::Limit, message, span, help)
}

const UNSETTLE: &str = "wherever it could, a conflict is settled against it: remove it, or tell the \
                        two readings apart by a token";

pub(crate) fn dead_rule(grammar: &Grammar, rule: RuleId) -> Fault {
    let message = format!("`{}` can never match", grammar[rule].name);
    Fault::new(Code::NeverMatches, message, grammar[rule].span, UNSETTLE)
}

pub(crate) fn dead_part(grammar: &Grammar, part: ExprId) -> Fault {
    let rule = &grammar[grammar[part].rule];
    let is_alternative = rule.alternatives.iter().any(|one| one.body == part);
    let what = if is_alternative { "alternative" } else { "part" };
    let message = format!("this {what} of `{}` can never match", rule.name);
    Fault::new(Code::NeverMatches, message, grammar[part].span, UNSETTLE)
}

/// An endless rule of a yacc file.
pub(crate) fn left_out(name: &str, span: Span) -> Fault {
    let message = format!("`{name}` never ends: no finite text matches it");
    let help =
        "as in yacc, every alternative that needs it is left out; add one that does not lead back";
    Fault { severity: Severity::Warning, ..Fault::new(Code::EndlessRule, message, span, help) }
}
