//! What settled conflicts leave without a match.

use xebnf_compiler::{Code, Description, Engine, Notation};

use crate::{check, diagnostics};

/// Each as the text that it points at, up to the next blank, and its message.
fn dead(grammar: &str, engine: Engine) -> Vec<String> {
    let all = diagnostics(grammar, engine);
    let dead = all.iter().filter(|it| it.code() == Code::NeverMatches);
    let word = |column: usize| grammar[column - 1..].split(' ').next().unwrap();
    dead.map(|it| format!("{}: {}", word(it.column()), it.message())).collect()
}

#[test]
fn lr_names_the_cause_and_not_its_echoes() {
    let allow = |rules| format!("%allow reduce-reduce shift-reduce ; {rules}");
    for (rules, expected) in [
        (r#"e : "(" x ")" | "(" p ")" "=>" ID ; x : ID ; p : ID ;"#, "p: `p` can never match"),
        (
            r#"e : "(" x ")" | '(' p ")" "=>" ID | "[" p ; x : ID ; p : ID ;"#,
            "'(': this alternative of `e` can never match",
        ),
        (
            r#"s : a "x" | a "y" | "a" "x" "z" ; a : "a" ;"#,
            "a: this alternative of `s` can never match",
        ),
        (r#"s : l [ "," ] ; l : ID ++ "," ;"#, r#"",": this part of `s` can never match"#),
        (
            r#"%left "b" ; %left "a" ; s : p "b" | "a" "b" "c" ; p : "a" ;"#,
            r#""a": this alternative of `s` can never match"#,
        ),
        (r#"s : l _e ; l : ID+ ; _e : ID | "!" ;"#, "ID: this alternative of `_e` can never match"),
    ] {
        for engine in [Engine::Lalr, Engine::Lr] {
            assert_eq!(dead(&allow(rules), engine), [expected], "{rules}");
        }
    }
}

#[test]
fn ll_finds_arms_that_are_outrun_and_tokens_that_a_loop_takes() {
    let allow = |rules| format!("%allow choice-conflict greedy-conflict empty-choices ; {rules}");
    for (rules, expected) in [
        (r#"s : ID "=" | 'x' | "x" "y" ;"#, r#""x": this alternative of `s` can never match"#),
        (r#"s : "x" ( a | b ) ; a : () ; b : () ;"#, "b: this part of `s` can never match"),
        (r#"s : l ID ; l : ID+ ;"#, "s: `s` can never match"),
        (r#"s : ID ++ "," [ "," ] ;"#, "[: this part of `s` can never match"),
    ] {
        assert_eq!(dead(&allow(rules), Engine::Ll), [expected], "{rules}");
    }
}

#[test]
fn what_still_matches_somewhere_is_not_reported() {
    for grammar in [
        r#"%greedy "else" ; s : "if" s [ "else" s ] | "x" ;"#,
        r#"%allow reduce-reduce in a ; s : "x" ( a | b ) ; a : ID ; b : ID ;"#,
        r#"%greedy "a" ; s : [ "a" ] "a" ;"#,
        r#"%left "+" ; %left "*" ; e : e "+" e | e "*" e | ID ;"#,
        r#"%allow reduce-reduce choice-conflict never-matches ; s : a | b ; a : ID ; b : ID ;"#,
    ] {
        for engine in [Engine::Ll, Engine::Lr] {
            assert_eq!(dead(grammar, engine), [""; 0], "{grammar}");
        }
    }
}

#[test]
fn a_group_outlives_a_member_that_it_can_leave_out() {
    let grammar = r#"%allow reduce-reduce shift-reduce ; s : "c" ( e+ & e & "d" ) ; e : "e"? ;"#;
    let all = check(&Description::from_text(grammar, Notation::Xebnf).unwrap(), Some(Engine::Lr));
    let dead = all.iter().filter(|it| it.code() == Code::NeverMatches);
    assert_eq!(Vec::from_iter(dead.map(|it| it.message())), ["this part of `s` can never match"]);
}
