//! Grammars on which a pass that recursed, or that took one round a rule, would never finish.

use super::{Checked, checked, leaf, list, note};
use crate::ast::Term;

const RULES: usize = 20_000;

fn chain(link: impl Fn(Term) -> Term, last: Term) -> Checked {
    let name = |index| leaf("Id", format!("r{index}"));
    let links = (0..RULES).map(|index| list("Rule", [name(index), link(name(index + 1))]));
    let rules: Vec<_> = links.chain([list("Rule", [name(RULES), last])]).collect();
    Checked::of(&list("Parser", rules))
}

#[test]
fn a_conflict_at_the_end_of_a_chain_has_a_cut_example() {
    let last = list("Alt", [leaf("Lit", "b"), leaf("Lit", "b")]);
    let checked = chain(|next| list("Seq", [leaf("Lit", "a"), next]), last);
    assert_eq!(checked.codes(), ["choice-conflict"]);
    assert_eq!(checked.faults[0].example.as_ref().unwrap().len(), 100);
    assert!(note(&checked.faults[0], "example").starts_with(r#"… "a" "a""#));
}

#[test]
fn a_long_cycle_is_one_short_message() {
    let checked = chain(|next| next, leaf("Id", "r0"));
    assert_eq!(checked.codes(), ["endless-rule"]);
    assert!(note(&checked.faults[0], "cycle").ends_with("r7 → … → r0"));
}

#[test]
fn rules_that_double_are_fine_unless_they_are_empty() {
    let doubling = |levels: usize, last: &str| {
        let rules: String = (0..levels).map(|i| format!("r{i} : r{0} r{0} ;", i + 1)).collect();
        checked(&format!("{rules} r{levels} : {last} ;")).codes()
    };
    assert_eq!([doubling(200, "'a'"), doubling(18, "()")], [[""; 0]; 2]);
    assert_eq!([doubling(19, "()"), doubling(200, "()")], [["limit"]; 2]);
}

#[test]
fn every_one_of_many_undefined_names_is_reported() {
    let misspelt = |next: Term| leaf("Id", format!("{}x", next.leaf("Id").unwrap()));
    let checked = chain(|next| list("Seq", [misspelt(next.clone()), next]), leaf("Lit", "a"));
    assert_eq!(checked.codes(), ["undefined-name"; RULES]);
    assert!(checked.faults[0].help.starts_with("did you mean `r1`?"));
}
