//! Without a conflict, every engine gives the one tree that a word has, or its exact first error.

use xebnf_compiler::{Code, Compiled, Engine, Notation, parser_from_text};

use crate::model::Grammar;
use crate::{brute, compare, compiled, seeds};

#[test]
fn every_engine_agrees_with_brute_force() {
    let engines = [Engine::Ll, Engine::Lalr, Engine::Lr];
    let mut tried = [0; 3];
    for mut rng in seeds(250) {
        let grammar = Grammar::random(&mut rng);
        let is_clean = |compiled: &Compiled| {
            compiled
                .warnings()
                .iter()
                .all(|warning| matches!(warning.code(), Code::UnreachableRule | Code::BarInXebnf))
        };
        let all = engines.map(|engine| compiled(&grammar.text, engine).ok().filter(is_clean));
        assert!(
            all[1].is_none() || all[2].is_some(),
            "lalr takes what lr does not:\n{}",
            grammar.text
        );
        tried.iter_mut().zip(&all).for_each(|(count, one)| *count += usize::from(one.is_some()));
        let general = all[2].as_ref().map(|_| compiled(&grammar.text, Engine::Glr).unwrap());
        let parsers: Vec<_> = all.iter().flatten().chain(&general).map(Compiled::parser).collect();
        if !parsers.is_empty() {
            compare(&mut rng, &grammar.text, &parsers, |word| brute::judge(&grammar, word));
        }
    }
    assert!(tried.iter().all(|&count| count > 20), "{tried:?}");
}

/// LL hands such a run on from state to state.
#[test]
fn a_long_run_of_options_keeps_its_trees_and_expected_sets() {
    let options: String = (0..150).map(|index| format!("\"k{index}\"? ")).collect();
    for engine in [Engine::Ll, Engine::Lr] {
        let parser =
            compiled(&format!("s : t \"end\" ;  t : {options};"), engine).unwrap().into_parser();
        assert_eq!(
            parser.parse("k0 k100 k149 end").to_sexp(),
            r#"(s (t "k0" "k100" "k149") "end")"#
        );
        assert_eq!(parser.parse("end").to_sexp(), r#"(s (t) "end")"#);
        assert_eq!(parser.parse("k9 k9 end").errors()[0].expected().count(), 141);
    }
}

#[test]
fn a_label_does_not_reach_another_alternative_of_its_kind() {
    for (grammar, word, tree) in [
        (r#"s : "u" _p ^ "l" x="a" ;  _p : "a" [ "." _p ] ;"#, "ua.a", r#"(s "u" "a" "." "a")"#),
        (r#"s : ( "a" & "b" ) ^ "h" x="b" ;"#, "ab", r#"(s "a" "b")"#),
    ] {
        for engine in [Engine::Ll, Engine::Lr] {
            assert_eq!(compiled(grammar, engine).unwrap().parser().parse(word).to_sexp(), tree);
        }
    }
}

#[test]
fn the_arm_that_was_taken_lends_its_precedence() {
    for rules in [
        r#"e : e ( "+" e ^ "*" e ) ^ "a" ;"#,
        r#"e : _b ^ "a" ;  _b : e "+" e ^ e "*" e ;"#,
        r#"e : e ( "!" "+" ^ "+" ^ "*" ) e ^ "a" ;"#,
    ] {
        let grammar = format!(r#"%left "!" "+" ;  %left "*" ;  {rules}"#);
        let parser = compiled(&grammar, Engine::Lr).unwrap().into_parser();
        let tree = |word| parser.parse(word).to_sexp().replace(r#"(e "a")"#, "a").replace('"', "");
        assert_eq!(["a+a*a", "a*a+a"].map(tree), ["(e a + (e a * a))", "(e (e a * a) + a)"]);
    }
}

#[test]
fn a_separator_that_can_be_empty_and_can_follow_the_list_is_a_conflict() {
    for list in [r#""a" ++ [ "d" ]"#, r#""a" ** "d"*"#, r#""a" ++ ( "d" ^ () )"#, r#""a" ++ _d"#] {
        let grammar = format!(r#"%allow unreachable-rule ;  s : ( {list} ) "d" ;  _d : "d"? ;"#);
        let warnings = compiled(&grammar, Engine::Ll).unwrap().warnings().clone();
        assert!(warnings.iter().any(|it| it.code() == Code::GreedyConflict), "{grammar}");
    }
    let parser = parser_from_text(r#"s : "a" ++ [ "d" ] "d" ;"#, Notation::Ebnf).unwrap();
    assert_eq!(parser.parse("a d a a d").to_sexp(), r#"(s "a" "d" "a" "a" "d")"#);
}
