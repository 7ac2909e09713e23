//! Each check of an image refuses the damage that it is for.

use std::collections::BTreeSet;

use xebnf::Parser;
use xebnf::image::general::{Act, General};
use xebnf::image::*;
use xebnf_compiler::{Notation, parser_from_text};

const GRAMMAR: &str =
    r#"%engine ll ;  %layout NL IN OUT ;  s : x="a" ( "b" & "c" ) NL [ IN s OUT ] ;"#;
const FAR: u32 = 60_000;

type Damage = fn(&mut Image);

const CASES: &[(&str, Damage)] = &[
    ("too many tokens", |it| it.tokens.resize(1 << 16, it.tokens[3].clone())),
    ("a fixed token is missing", |it| it.tokens.swap(0, 1)),
    ("a fixed token stands twice", |it| it.tokens[3].role = TokenRole::End),
    ("no error node", |it| it.nodes.clear()),
    ("a hidden node before a visible one", |it| it.nodes.push(it.nodes[0].clone())),
    ("too many labels", |it| it.labels.resize(1 << 16, String::new())),
    ("a bad set of kinds", |it| it.sets.push(vec![1, 1])),
    ("a node of no rule", |it| it.nodes[1].rule = Some(RuleId(FAR))),
    ("a bad labelling", |it| it.nodes[1].labelling.push(LabelStep::Fork(vec![FAR]))),
    ("a bad rule", |it| it.rules[0].first = SetId(FAR)),
    ("a bad start", |it| it.starts.clear()),
    ("too many scanner states", |it| it.scanner.states.resize((1 << 16) + 1, ScanState::default())),
    ("a bad scanner edge", |it| first_edge(it).target = ScanStateId(FAR as u16)),
    ("an unknown pattern", |it| it.scanner.states[0].accepts.push(PatternId(FAR))),
    ("a pattern for no token", |it| it.scanner.patterns[0].token = TokenId::EOF),
    ("a bad context", |it| {
        it.scanner.patterns[0].context =
            Some(Context { start: ScanStateId(FAR as u16), negated: false, line_end: false });
    }),
    ("an unknown mode", |it| it.scanner.patterns[0].action = ModeAction::Push(ModeId(9))),
    ("a bad chain", |it| it.chains.push(vec![ModeAction::Chain(ChainId(0))])),
    ("a bad fallback", |it| it.fallbacks.push((ModeId(0), ChainId(9)))),
    ("a bad mode", |it| it.scanner.modes[0].start = ScanStateId(FAR as u16)),
    ("a bad layout", |it| it.scanner.layout.as_mut().unwrap().indent = TokenId::EOF),
    ("a token that ends inside a character", |it| {
        let edge = Edge { first: 0xc3, last: 0xc3, ..*first_edge(it) };
        it.scanner.states[it.scanner.modes[0].start.index()].edges = vec![edge];
    }),
    ("no rejecting action", |it| it.tables.actions[0].push(Op::Return)),
    ("a malformed action", |it| it.tables.actions.push(vec![Op::Shift])),
    ("an action with a bad index", |it| it.tables.actions.push(vec![Op::Go(StateId(FAR))])),
    ("a bad row", |it| it.tables.rows[0].default = ActionId(FAR)),
    ("a state without a row", |it| it.tables.states[0].row = RowId(FAR)),
    ("a bad goto", |it| it.tables.states[0].gotos.push((NonterminalId(0), ActionId(FAR)))),
    ("a bad exit", |it| it.tables.states[0].exits[0].action = ActionId(FAR)),
    ("an unknown resume", |it| it.tables.states[0].resume = Some(ResumeId(FAR))),
    ("an unknown rule", |it| it.tables.states[0].expected_rules.push(RuleId(FAR))),
    ("a bad group", |it| it.tables.groups[0].members.resize(65, None)),
    ("a bad resume", |it| it.tables.resumes[0].outer = Some(ResumeId(0))),
    ("a bad completion", |it| {
        it.tables.completions[0] = Completion::Both(CompletionId(0), CompletionId(0))
    }),
];

const SPLITTING: &str = r#"%engine glr ;  %soft "k" ;  %insert END after ID ;  s : ( a "x" "y" ^ b "x" ) END ;  a : ID ;  b : ID ^ "k" ;"#;

const SPLITTING_CASES: &[(&str, Damage)] = &[
    ("an action with a bad index", |it| it.choices[0][0] = ActionId(FAR)),
    ("a bad insertion", |it| it.insertions[0].token = TokenId(FAR as u16)),
    ("tables of another engine", |it| it.engine = Engine::Lr),
    ("a bad state for `glr`", |it| general(it).states[0].row = FAR),
    ("a bad row for `glr`", |it| general(it).moves.clear()),
    ("a bad move", |it| {
        general(it)
            .moves
            .iter_mut()
            .flatten()
            .for_each(|one| one.act = Act::Pass(TransitionId(FAR)))
    }),
    ("a bad transition", |it| general(it).transitions[0].target = GeneralStateId(FAR)),
    ("a bad thread", |it| general(it).lists.push(vec![FAR])),
    ("a bad soft token", |it| general(it).soft[0].rivals.push(TokenId(FAR as u16))),
];

fn general(image: &mut Image) -> &mut General {
    image.general.as_mut().unwrap()
}

fn first_edge(image: &mut Image) -> &mut Edge {
    &mut image.scanner.states[image.scanner.modes[0].start.index()].edges[0]
}

#[test]
fn each_damage_is_named() {
    for (grammar, cases) in [(GRAMMAR, CASES), (SPLITTING, SPLITTING_CASES)] {
        let parser = parser_from_text(grammar, Notation::Xebnf).unwrap();
        for (fault, damage) in cases {
            let mut image = parser.image().clone();
            damage(&mut image);
            let error = Parser::from_bytes(&encode(&image)).unwrap_err().to_string();
            assert!(error.contains(&format!("(it has {fault})")), "{fault}: {error}");
        }
    }
}

#[test]
fn every_refusal_has_a_case() {
    let checks = [
        include_str!("../../../runtime/src/image/validate/mod.rs"),
        include_str!("../../../runtime/src/image/validate/general.rs"),
    ];
    let refusals = checks.into_iter().flat_map(|text| text.split('"').skip(1).step_by(2));
    assert_eq!(
        BTreeSet::from_iter(refusals),
        CASES.iter().chain(SPLITTING_CASES).map(|case| case.0).collect()
    );
}
