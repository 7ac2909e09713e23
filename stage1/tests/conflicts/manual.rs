//! Runs the grammars of `docs/conflicts.md`.
//!
//! Under a heading that is a code, the first grammar gets just that diagnostic and the others get
//! none. A `text` block is what the grammar before it gets.

use xebnf_compiler::{Code, Description, Notation};

use crate::{check, codes};

const CONFLICTS: [Code; 12] = [
    Code::Ambiguous,
    Code::NeverMatches,
    Code::LeftRecursion,
    Code::MemberConflict,
    Code::LabelConflict,
    Code::ChoiceConflict,
    Code::ReduceReduce,
    Code::EndlessEmpty,
    Code::GreedyConflict,
    Code::ShiftReduce,
    Code::EmptyChoices,
    Code::SoftConflict,
];

#[test]
fn each_code_has_a_failing_and_a_mended_grammar() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/conflicts.md"))
            .unwrap();
    let (mut code, mut shown) = (None, Vec::new());
    for section in page.split("\n#").skip(1) {
        let heading = section.lines().next().unwrap();
        if heading.starts_with("# ") {
            code = Code::from_name(heading.trim_matches(['#', ' ', '`']));
        }
        let (mut grammars, mut drawn) = (0, String::new());
        for block in section.split("```").skip(1).step_by(2) {
            let notation = match block.split_once('\n').unwrap() {
                ("text", text) => {
                    let lines =
                        drawn.lines().map(|line| line.replace("<grammar>", "lang.ebnf") + "\n");
                    assert_eq!(lines.collect::<String>(), text);
                    continue;
                }
                ("xebnf", _) => Notation::Xebnf,
                _ => Notation::Ebnf,
            };
            let grammar = block.split_once('\n').unwrap().1;
            let found = check(&Description::from_text(grammar, notation).unwrap(), None);
            let expected = code.filter(|_| grammars == 0).map(Code::name);
            assert_eq!(codes(&found), Vec::from_iter(expected), "{grammar}{found}");
            (grammars, drawn) = (grammars + 1, found.to_string());
        }
        assert_ne!(grammars, 1, "{heading}");
        shown.extend(code.filter(|_| grammars > 1));
    }
    for code in CONFLICTS {
        assert!(shown.contains(&code), "{code}");
    }
}
