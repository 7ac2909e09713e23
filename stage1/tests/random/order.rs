//! `glr` gives the first tree in the grammar's order, or the exact first error, for any grammar.

use std::collections::HashMap;

use fastrand::Rng;
use xebnf::Parser;
use xebnf_compiler::{Code, Engine};

use crate::brute::{self, Chart, Children};
use crate::model::{Form, Grammar, Group};
use crate::{Verdict, compiled, seeds, verdict};

/// A derivation: its decisions from left to right, and the children that it yields.
type Derivation = (Vec<usize>, Children);
type Span = (usize, usize);

/// Finds first derivations by trying every way to cut a span.
struct Judge<'c> {
    chart: &'c Chart<'c>,
    known: HashMap<(usize, Span, u32), Option<Derivation>>,
}

/// The span of the rule that is being matched, and the rules that are open over just that, a bit each.
type Around = (Span, u32);

fn then(one: Derivation, next: Derivation) -> Derivation {
    ([one.0, next.0].concat(), [one.1, next.1].concat())
}

fn deciding(decision: usize, derivation: Derivation) -> Derivation {
    then((vec![decision], Vec::new()), derivation)
}

impl Judge<'_> {
    fn first(
        &mut self,
        form: &Form,
        span @ (start, end): Span,
        around: Around,
    ) -> Option<Derivation> {
        match form {
            _ if !self.chart.matches(form, start, end) => None,
            Form::Token(letter) => Some((Vec::new(), vec![(None, format!("\"{letter}\""))])),
            Form::Rule(rule) => self.rule(*rule, span, if span == around.0 { around.1 } else { 0 }),
            Form::Then(forms) => (start..=end)
                .filter_map(|middle| {
                    self.chart.matches(&forms[1], middle, end).then_some(())?;
                    Some(then(
                        self.first(&forms[0], (start, middle), around)?,
                        self.first(&forms[1], (middle, end), around)?,
                    ))
                })
                .min(),
            Form::Any(forms) => forms
                .iter()
                .enumerate()
                .find_map(|(index, form)| Some(deciding(index, self.first(form, span, around)?))),
            Form::Star(body) if start < end => {
                let round = Form::Then([Form::NotEmpty(body.clone()), form.clone()].into());
                Some(deciding(0, self.first(&round, span, around)?))
            }
            Form::Star(_) => Some((vec![1], Vec::new())),
            Form::Empty | Form::IfNullable(_) | Form::Guard(_) => Some(Derivation::default()),
            Form::NotEmpty(form) => self.first(form, span, around),
            Form::List(list) => self.first(&list.1, span, around),
            Form::Group(group) => self.members(&group.0, 0, span, around),
            Form::Label(label, form) => {
                let (decisions, children) = self.first(form, span, around)?;
                Some((
                    decisions,
                    children
                        .into_iter()
                        .map(|(inner, child)| (inner.or(Some(*label)), child))
                        .collect(),
                ))
            }
        }
    }

    fn rule(&mut self, rule: usize, span: Span, open: u32) -> Option<Derivation> {
        if let Some(known) = self.known.get(&(rule, span, open)) {
            return known.clone();
        }
        let alternatives = self.chart.grammar.rules[rule].iter().enumerate();
        let first =
            alternatives.filter(|_| open >> rule & 1 == 0).find_map(|(index, alternative)| {
                let (decisions, children) =
                    deciding(index, self.first(&alternative.form, span, (span, open | 1 << rule))?);
                Some((
                    decisions,
                    alternative
                        .kind
                        .as_ref()
                        .map_or(children.clone(), |kind| brute::node(kind, &children)),
                ))
            });
        self.known.insert((rule, span, open), first.clone());
        first
    }

    /// The rest of a group, once the members in the mask `seen` have come.
    fn members(
        &mut self,
        group: &Group,
        seen: usize,
        (start, end): Span,
        around: Around,
    ) -> Option<Derivation> {
        let members = || group.members.iter().enumerate();
        if start == end {
            let may_lack = |(index, (form, mark)): (usize, &(Form, &str))| {
                seen >> index & 1 == 1 || self.chart.is_nullable(form) || group.all && *mark == "*"
            };
            let is_complete =
                if group.all { members().all(may_lack) } else { members().any(may_lack) };
            return is_complete.then(|| (vec![usize::MAX], Vec::new()));
        }
        let open =
            members().filter(|(index, member)| seen >> index & 1 == 0 || !member.1.is_empty());
        let cuts = open.flat_map(|(index, member)| {
            (start + 1..=end).map(move |middle| (index, &member.0, middle))
        });
        let derivations = cuts.filter_map(|(index, form, middle)| {
            let own = deciding(index, self.first(form, (start, middle), around)?);
            Some(then(own, self.members(group, seen | 1 << index, (middle, end), around)?))
        });
        derivations.min()
    }
}

fn judge(grammar: &Grammar, word: &str) -> Verdict {
    brute::judge_by(grammar, word, |chart| {
        let first = Judge { chart, known: HashMap::new() }.rule(0, (0, chart.word.len()), 0);
        first.unwrap().1.remove(0).1
    })
}

/// Holds `parser` to the judge on words that grow by a letter that can come, with a wrong one beside each.
/// Counts the ambiguous ones, unless a word has more readings than the limit of steps allows.
fn compare(rng: &mut Rng, grammar: &Grammar, parser: &Parser, gaps: &[&str]) -> Option<usize> {
    let mut ambiguous = 0;
    for _ in 0..3 {
        let mut word = String::new();
        for _ in 0..7 {
            let gap = gaps[rng.usize(..gaps.len())];
            for word in [format!("{word}{gap}"), format!("{word}{gap}{}", rng.char('a'..='c'))] {
                let (tree, mut ignore) = (parser.parse(&word), |_: &xebnf::Step<'_>| ());
                if tree.errors().iter().any(|it| it.message().contains("is too ambiguous")) {
                    return None;
                }
                let right = judge(grammar, &word);
                // This time decisions are remembered. A trace keeps the parse out of blocks.
                assert_eq!(verdict(parser, &word), right, "{word:?} of\n{}", grammar.text);
                let traced = parser.options().trace(&mut ignore).parse(&word);
                assert_eq!(tree.errors().is_empty(), matches!(right, Verdict::Tree(_)));
                assert!(
                    tree.errors().iter().all(|it| it.kind() != xebnf::ErrorKind::Limit),
                    "{word:?} of\n{}",
                    grammar.text
                );
                if let Verdict::Tree(right) = right {
                    for tree in [&tree, &traced] {
                        assert_eq!(tree.to_sexp(), right, "{word:?} of\n{}", grammar.text);
                    }
                }
                ambiguous += usize::from(!tree.ambiguities().is_empty());
            }
            let Verdict::Error(_, next) = verdict(parser, &format!("{word}?")) else {
                panic!("took a `?`")
            };
            let Some(next) =
                rng.choice(Vec::from_iter(next.chars().filter(|&letter| letter != '$')))
            else {
                break;
            };
            word.extend([gap, &next.to_string()]);
        }
    }
    Some(ambiguous)
}

type Make = fn(&mut Rng, &str, bool) -> Grammar;

fn agrees(count: u64, make: Make, engine: Engine, gaps: &[&str]) -> [usize; 2] {
    let [mut tried, mut ambiguous, mut past_limit] = [0; 3];
    for mut rng in seeds(count) {
        let letters = if engine == Engine::Glr { &"abc"[..rng.usize(1..=3)] } else { "abc" };
        let mut grammar = make(&mut rng, letters, gaps.len() > 1);
        grammar.text += if rng.u8(..8) == 0 { "" } else { "%allow ambiguous ;\n" };
        let compiled = match compiled(&grammar.text, engine) {
            Ok(compiled) => compiled,
            Err(faults) => {
                let is_fair = |code| {
                    matches!(code, Code::EndlessRule | Code::LabelConflict) || engine != Engine::Glr
                };
                assert!(faults.iter().any(|it| is_fair(it.code())), "{faults}\n{}", grammar.text);
                continue;
            }
        };
        // The judge does not know which hidden rules are written in place, and so can't hold themselves.
        let is_unjudged = |code: Code| {
            code.is_conflict() || code == Code::CyclicRule && grammar.text.contains("_r")
        };
        if !compiled.warnings().iter().any(|warning| is_unjudged(warning.code())) {
            tried += 1;
            match compare(&mut rng, &grammar, compiled.parser(), gaps) {
                Some(count) => ambiguous += count,
                None => past_limit += 1,
            }
        }
    }
    assert!(past_limit <= tried / 1000, "{past_limit} of {tried} grammars passed the limit");
    [tried, ambiguous]
}

#[test]
fn glr_gives_the_first_tree_or_the_first_error() {
    let [tried, ambiguous] = agrees(40, Grammar::with, Engine::Glr, &[""]);
    assert!(tried > 15 && ambiguous > 30, "{tried} grammars, {ambiguous} ambiguous words");
}

#[test]
fn glr_makes_no_empty_round_of_empty_rules() {
    for gaps in [&[""][..], &["", " ", "\n"]] {
        let [tried, ambiguous] = agrees(15, Grammar::of_empty_rules, Engine::Glr, gaps);
        assert!(tried > 5 && ambiguous > 10, "{tried} grammars, {ambiguous} ambiguous words");
    }
}

#[test]
fn guards_hold_under_glr() {
    let [tried, ambiguous] = agrees(25, Grammar::with, Engine::Glr, &["", "", " ", "\n"]);
    assert!(tried > 8 && ambiguous > 10, "{tried} grammars, {ambiguous} ambiguous words");
}

#[test]
fn guards_hold_under_lr() {
    let [tried, ambiguous] = agrees(300, Grammar::with, Engine::Lr, &["", "", " ", "\n"]);
    assert!(tried > 20 && ambiguous == 0, "{tried} grammars");
}

#[test]
fn a_rule_does_not_hold_just_itself_through_a_group() {
    let compiled = compiled(r#"s : ( s | "a"* ) ^ "a" -> One ;"#, Engine::Glr).unwrap();
    assert_eq!(verdict(compiled.parser(), "aa"), Verdict::Tree(r#"(s (s "a") "a")"#.into()));
}

#[test]
fn a_repair_can_go_back_into_a_split_that_failed() {
    let grammar = r#"
        s : t+ ^ "a"? "b"? s s s ("b"*)* "b" ** ("b" ++ "b") ;
        t : "b" "a" ^ t ("b" ^ "b") "a"+ ^ (t*)? ("a" ++ t)* ;"#;
    let compiled = compiled(grammar, Engine::Glr).unwrap();
    let tree = compiled.parser().parse("baaac");
    assert_eq!(Vec::from_iter(tree.errors().iter().map(|error| error.span().start)), [4]);
}

#[test]
fn a_token_that_only_leads_round_a_cycle_is_a_syntax_error() {
    let grammar = r#"s : t ^ "a" "a" "a" ^ s %sameline t "a" ; t : %adjacent? s ;"#;
    let compiled = compiled(grammar, Engine::Glr).unwrap();
    assert_eq!(verdict(compiled.parser(), "\na a a\na"), Verdict::Error(7, "$a".into()));
}

#[test]
fn a_split_that_fails_takes_no_member_twice() {
    let grammar = r#"
        s : ( "c"* & "c" ) ^ s ( "a" & "c"* ) _t "b" "b" -> Long ^ s ( "b" ^ "a" ) ;
        _t : "c"* ^ ( _t ^ "b" ) s? s ;"#;
    let compiled = compiled(grammar, Engine::Glr).unwrap();
    assert_eq!(verdict(compiled.parser(), "caaca"), Verdict::Error(5, "abc".into()));
}

#[test]
fn readings_of_a_cycle_come_to_an_order_after_a_repair() {
    let grammar = r#"s : "b"+ t? s? ; t : "b" "a" %adjacent ^ t ( "b" ** ( t? ) ) ^ ( t ^ s ) ;"#;
    let compiled = compiled(grammar, Engine::Glr).unwrap();
    let tree = compiled.parser().parse("bba\nb\nbb ");
    assert_eq!(Vec::from_iter(tree.errors().iter().map(|error| error.span().start)), [4]);
}

#[test]
fn left_recursion_that_a_guard_leaves_no_way_out_of_is_a_syntax_error() {
    let grammar = r#"
        s : ( s* & ( ( s ^ %not( "a" ) ) ** ( "a"<2,> ) )+ & ( %not( "a" ) _t "a" )+ ) _t _t<2,2> ;
        _t : %adjacent ^ "a" ;"#;
    let compiled = compiled(grammar, Engine::Glr).unwrap();
    assert_eq!(verdict(compiled.parser(), "\na"), Verdict::Error(1, String::new()));
}

#[test]
fn a_label_that_depends_on_a_child_being_empty_is_refused() {
    let faults = compiled(r#"s : t* last=t? ; t : "a"? ;"#, Engine::Glr).unwrap_err();
    assert!(faults.iter().any(|fault| fault.code() == Code::LabelConflict), "{faults}");
    assert!(compiled(r#"s : t* last=t? ; t : "a" ;"#, Engine::Glr).is_ok());
}

#[test]
fn a_loop_makes_no_empty_round_of_a_child_that_comes_anyway() {
    for (body, tree) in [("t* t", "(t)"), ("t+ t", "(t) (t)"), ("( t u )* t", "(t)")] {
        let grammar = format!(r#"s : "b" {body} ; t : "a"? ; u : "c"? ;"#);
        let compiled = compiled(&grammar, Engine::Glr).unwrap();
        assert_eq!(verdict(compiled.parser(), "b"), Verdict::Tree(format!(r#"(s "b" {tree})"#)));
    }
}

#[test]
fn a_group_has_no_empty_member_of_a_child_that_comes_anyway() {
    let compiled = compiled(r#"s : ( t | u ) t ; t : "a"? ; u : t "b" ;"#, Engine::Glr).unwrap();
    assert_eq!(verdict(compiled.parser(), "b"), Verdict::Tree(r#"(s (u (t) "b") (t))"#.into()));
}
