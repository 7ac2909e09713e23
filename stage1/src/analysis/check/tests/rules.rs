use super::{codes, note, only, places};

#[test]
fn rules_that_need_each_other_are_one_fault() {
    let fault = only(r#"s : x ;  x : "x" y ;  y : "y" x ;"#, "endless-rule");
    assert_eq!(note(&fault, "cycle"), "x → y → x");
}

#[test]
fn only_a_rule_that_is_endless_by_its_own_fault_is_reported() {
    let fault = only(r#"list : item ^ list item ;  item : "x" item ;"#, "endless-rule");
    assert_eq!(note(&fault, "cycle"), "item → item");
    assert_eq!(codes(r#"a : a b ;  b : "x" b ;"#), ["endless-rule", "endless-rule"]);
    assert_eq!(codes("a : a ;"), ["endless-rule"]);
}

#[test]
fn a_rule_derives_itself_through_whatever_can_be_empty() {
    for body in [r#""b"? a"#, r#"a "b"*"#, "a+", r#"a ++ ",""#, r#"( a & "b"* )"#, r#"( a | "b" )"#]
    {
        only(&format!(r#"a : {body} ^ "y" ;"#), "cyclic-rule");
    }
    let fault = only(r#"s : a "x" ;  a : b ^ "y" ;  b : a ;"#, "cyclic-rule");
    assert_eq!(note(&fault, "cycle"), "a → b → a");
}

#[test]
fn an_option_around_what_can_be_empty_is_needless() {
    let grammar = r#"s : "a" [ e ] ;  e : "c"? ;"#;
    assert_eq!(places(grammar, &only(grammar, "needless-option")), ["[ e ]", "e"]);
    assert_eq!(codes(&format!("%allow needless-option in s ; {grammar}")), [""; 0]);
    only(&format!("%allow needless-option in e ; {grammar}"), "needless-option");
}

#[test]
fn a_loop_around_what_can_be_empty_is_one_fault() {
    for body in ["e*", "{ e }", "e<0,3>", r#"( "z" & e+ )"#] {
        only(&format!(r#"s : {body} ;  e : "c"? ;"#), "empty-repeat");
    }
    assert_eq!(codes(r#"s : {[ "a" ]} [ "b" ] ++ "," ;"#), [""; 0]);
}

#[test]
fn members_that_start_alike_are_one_fault() {
    let grammar = r#"s : "(" ( [ "a" ] & "b" & x ) ;  x : "a" "c" ;"#;
    let fault = only(grammar, "member-conflict");
    assert_eq!(places(grammar, &fault), [r#"[ "a" ]"#, "x"]);
    assert_eq!(note(&fault, "example"), r#""(" • "a""#);
}

#[test]
fn a_soft_keyword_conflicts_with_a_name_at_the_same_place() {
    for (body, example) in [
        (r#""type" ID ^ ID"#, r#"• "type""#),
        (r#""(" [ "type" ] ID"#, r#""(" • "type""#),
        (r#"ID+ "type""#, r#"ID • "type""#),
        (r#""type" & ID"#, r#"• "type""#),
        (r#"s "type" ^ s ID ^ "1""#, r#""1" • "type""#),
    ] {
        let fault = only(&format!(r#"%soft "type" ;  s : {body} ;"#), "soft-conflict");
        assert_eq!(note(&fault, "example"), example);
    }
}

#[test]
fn a_soft_keyword_that_is_told_apart_has_no_conflict() {
    for grammar in [
        r#"%soft "type" ;  s : "type" ID ;"#,
        r#"%soft "type" ;  s : "type" ^ NUMBER ;"#,
        r#"%soft "type" ;  s : "1" x "type" ^ "2" x ID ;  x : "-" "-"? ;"#,
        r#"%token T "type" before / [a-z]/ ;  %soft T ;  s : T ID ^ ID ;"#,
        r#"%soft "type" ;  %allow soft-conflict in s ;  s : "type" ^ ID ;"#,
        r#"s : "type" ^ ID ;"#,
        r#"%allow shadowed-token ;  s : ID ^ WORD ;"#,
    ] {
        assert_eq!(codes(grammar), [""; 0], "{grammar}");
    }
}
