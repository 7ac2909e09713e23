use super::{checked, codes, note, only, places};

#[test]
fn alternatives_that_start_alike_are_one_fault_with_both_readings() {
    let grammar = r#"s : "(" t ;  t : "a" "b" ^ "x" ^ u "c" ^ "a" ;  u : "z" ^ "a" "a" ;"#;
    let checked = checked(grammar);
    assert_eq!(checked.codes(), ["choice-conflict"]);
    let fault = &checked.faults[0];
    assert_eq!(places(grammar, fault), [r#""a" "b""#, r#"u "c""#, r#""a""#]);
    assert_eq!(fault.example.as_deref().unwrap(), [r#""(""#, r#""a""#]);
    assert_eq!(note(fault, "one way"), r#""(" • "a" "b""#);
    assert_eq!(note(fault, "another"), r#""(" • "a" "a" "c""#);
}

#[test]
fn a_greedy_example_leads_to_where_the_token_can_really_follow() {
    for (grammar, example) in [
        (r#"s : "if" s [ "else" s ] ^ "x" ;"#, r#""if" "if" "x" • "else""#),
        (r#"e : e "+" e ^ "1" ;"#, r#""1" "+" "1" • "+""#),
        (r#"s : x ^ "(" "(" x "a" ;  x : "b" "a"* ;"#, r#""(" "(" "b" • "a""#),
        (r#"s : ( "a" ^ () ) "a" ;"#, r#"• "a""#),
        (r#"s : "a"<2,3> "a" ;"#, r#""a" "a" • "a""#),
        (r#"s : "a" ++ "," "," ;"#, r#""a" • ",""#),
        (r#"s : "a" ++? "," "a" ;"#, r#""a" "," • "a""#),
        (r#"s : ( "a" | "b" ) "a" ;"#, r#""b" • "a""#),
        (r#"s : ( "a"+ & "b" ) "a" ;"#, r#""a" "b" • "a""#),
        (r#"s : ( [ "a" ] & "b" ) "a" ;"#, r#""b" • "a""#),
    ] {
        assert_eq!(note(&only(grammar, "greedy-conflict"), "example"), example);
    }
}

#[test]
fn a_greedy_conflict_shows_how_each_reading_groups() {
    let fault = only(r#"e : e "+" e ^ "1" ;"#, "greedy-conflict");
    assert_eq!(note(&fault, "taken now"), r#""1" "+" ( "1" • "+" "1" )"#);
    assert_eq!(note(&fault, "left over"), r#"( "1" "+" "1" ) • "+" "1""#);
}

#[test]
fn a_counted_left_recursion_also_ends_its_tail() {
    only(r#"s : s<2> ^ "z" ;"#, "greedy-conflict");
}

#[test]
fn the_operators_of_one_rule_are_one_greedy_conflict() {
    let help = only(r#"e : e "+" e ^ e "*" e ^ ID ;"#, "greedy-conflict").help;
    assert!(help.contains(r#"`%greedy "+" "*" ;`"#), "{help}");
}

#[test]
fn these_have_no_conflict() {
    for grammar in [
        r#"e : l=e "+" t ^ all=( e "-" t ) ^ t ;  t : t "*" ID ^ ID ;"#,
        r#"l : l "a" ^ () ;"#,
        r#"s : { "a" & "b" } ;"#,
        r#"s : "a"<3> "a" ;"#,
        r#"s : "a" ++ "," "a" ;"#,
        r#"s : { "a" } & "b" ;"#,
    ] {
        let checked = checked(grammar);
        assert_eq!((checked.codes(), checked.has_conflict), (vec![], false), "{grammar}");
    }
}

#[test]
fn a_silenced_conflict_still_counts() {
    for grammar in [
        r#"%greedy "a" ;  s : "a"? "a" ;"#,
        r#"%allow greedy-conflict ;  s : "a"? "a" ;"#,
        r#"%allow choice-conflict in s ;  s : "a" ^ "a" ;"#,
        r#"%allow empty-choices ;  s : "a"? ^ "b"? ;"#,
    ] {
        let checked = checked(grammar);
        assert_eq!((checked.codes(), checked.has_conflict), (vec![], true), "{grammar}");
    }
}

#[test]
fn greedy_is_narrowed_to_the_rule_that_decides_or_has_the_token() {
    let narrowed = |rule| format!(r#"%greedy "a" in {rule} ;  s : x "a" ;  x : y? ;  y : "a" ;"#);
    assert_eq!([codes(&narrowed("x")), codes(&narrowed("y"))], [[""; 0]; 2]);
    only(&narrowed("s"), "greedy-conflict");
}

#[test]
fn left_recursion_shows_its_cycle_and_causes_no_conflict() {
    for (grammar, cycle) in [
        (r#"a : [ b ] "x" ;  b : a "z" ;"#, "a → b → a"),
        (r#"a : "b"? a "x" ^ "y" ;"#, "a → a"),
        (r#"a : ( a "x" ) "z" ^ "y" ;"#, "a → a"),
        (r#"a : a a "x" ^ () ;"#, "a → a"),
    ] {
        assert_eq!(note(&only(grammar, "left-recursion"), "cycle"), cycle);
    }
}

#[test]
fn tails_that_start_alike_conflict_after_the_rule() {
    let fault = only(r#"e : e "." ID ^ e "." "*" ^ ID ;"#, "choice-conflict");
    assert_eq!(note(&fault, "example"), r#"ID • ".""#);
}

#[test]
fn several_empty_alternatives_are_one_warning() {
    only(r#"s : "a"? ^ "b"* ^ () ;"#, "empty-choices");
}

#[test]
fn a_group_must_be_known_by_its_first_token() {
    only(r#"%allow choice-conflict ;  s : ( "a" & "b" ) ^ "b" "c" ;"#, "member-conflict");
    only(r#"s : "b" "c" ^ g ;  g : "a" & "b" ;"#, "member-conflict");
    only(r#"s : g "x" ^ g "y" ;  g : "a" & "b" ;"#, "choice-conflict");
}
