//! yacc and Bison. The numbers of states and conflicts are those that Bison 3.8 reports.

use xebnf_compiler::{Engine, Notation};

use crate::Grammar;

fn yacc(text: &str) -> Grammar<'_> {
    Grammar(text, Notation::Yacc)
}

const CALC: Grammar<'_> = Grammar(include_str!("samples/calc.y"), Notation::Yacc);

#[test]
fn a_file_runs_as_it_is() {
    let accepted = ["", "1 + 2 <= -3;", "if (1) if (2) 3; else { 4; (5); }"];
    CALC.judges(&accepted, &["1 < 2 < 3;", "number;", "error;", "else 1;"]);
    assert_eq!(
        CALC.tree("if (1) 2;"),
        r#"(input (lines (lines) (statement (if_statement "if" "(" condition=(exp "1") ")" (statement (exp "2") ";")))))"#
    );
}

#[test]
fn each_kind_of_thing_passed_over_gets_one_warning() {
    assert_eq!(
        CALC.faults(),
        ["1:1", "5:1", "7:8", "22:33", "24:57"].map(|at| format!("{at} ignored"))
    );
    assert_eq!(yacc("%%\ns : 'a' ;").faults(), [""; 0]);
    assert_eq!(
        yacc("%glr-parser\n%%\ns : 'a' %dprec 1 %merge <f> ;").faults(),
        ["1:1 ignored", "3:9 ignored"]
    );
}

#[test]
fn an_action_in_the_middle_is_an_empty_rule() {
    let counts = |text| {
        let compiled = yacc(text).compiled();
        (compiled.states().unwrap(), compiled.conflicts().unwrap().shift_reduce)
    };
    assert_eq!(counts("%%\ns : 'a' 'b' 'c' | 'a' 'b' 'd' {} ;"), (6, 0));
    assert_eq!(counts("%%\ns : 'a' {} 'b' 'c' | 'a' 'b' 'd' ;"), (8, 1));
    assert_eq!(counts("%%\ns : 'a' {} {} %prec 'a' ;"), (4, 0));
    assert_eq!(yacc("%%\ns : 'a' <int>{}[m] 'b' ;").tree("ab"), r#"(s "a" "b")"#);
}

#[test]
fn conflicts_are_warnings_unless_just_so_many_are_expected() {
    let faults =
        |head| yacc(&format!("{head}\n%%\ne : e '+' e | a | b ; a : 'x' ; b : 'x'")).faults();
    let has = |head, code| faults(head).iter().any(|fault| fault.ends_with(code));
    assert!(has("", "shift-reduce") && has("", "reduce-reduce"));
    assert!(has("%expect 2", "shift-reduce") && has("%expect 1", "reduce-reduce"));
    assert_eq!(faults("%expect 1 %expect-rr 0x2"), ["3:33 never-matches"]);
    assert_eq!(yacc("%%\ne : a | b ; a : 'x' ; b : 'x'").tree("x"), r#"(e (a "x"))"#);
}

#[test]
fn an_alias_spells_a_token_or_describes_it() {
    let ours = |token| yacc(&format!("%token {token}\n%%\ns : T")).ours();
    let is =
        |token, declared| assert_eq!(ours(token), format!("%engine lalr ; {declared} s : T ;"));
    is(r#"T 300 "then""#, r#"%token T "then" ;"#);
    is(r#"T "'then'""#, r#"%token T "then" ;"#);
    is("T UNUSED", "%extern T ;");
    is(r#"T "a type name""#, r#"%extern T ; %name T "a type name" ;"#);
    is(r#"T _("type")"#, r#"%extern T ; %name T "type" ;"#);
    is(r#"<int> T "number""#, r#"%extern T ; %name T "number" ;"#);
}

#[test]
fn a_character_and_a_string_are_two_tokens() {
    let compiled = yacc("%token PLUS \"+\"\n%%\ns : '+' | PLUS ;").compiled();
    assert_eq!((compiled.states(), compiled.conflicts().unwrap().reduce_reduce), (Some(4), 0));
}

#[test]
fn a_line_break_can_be_a_token() {
    yacc("%%\ns : | s NUMBER '\\n'").judges(&["1\n 2\n"], &["1 2\n", "1"]);
}

#[test]
fn the_end_of_the_text_may_end_a_production() {
    let lines = yacc("%token END 0\n%%\ns : 'a' eol ; eol : ';' | END ;");
    lines.judges(&["a", "a;"], &["a;;"]);
    yacc("%%\ns : | s 'a' eol ; eol : ';' | YYEOF ;").judges(&["a;a", "a;a;"], &["aa"]);
    assert_eq!(
        yacc("%%\ns : | s EOF eol ; eol : ';' | YYEOF ; EOF : 'a' ;").faults(),
        ["2:31 ignored"]
    );
}

#[test]
fn settings_that_change_the_parser_are_kept() {
    let engine = |head| yacc(&format!("{head}\n%%\ns : 'a'")).compiled().parser().engine();
    assert_eq!([engine(""), engine("%define lr.type ielr")], [Engine::Lalr, Engine::Lr]);
    let sums =
        |head| yacc(&format!("{head} %left '+'\n%%\ne : e '+' e | 'x'")).compiled().conflicts();
    assert_eq!(["", "%no-default-prec"].map(|head| sums(head).unwrap().shift_reduce), [0, 1]);
    let among_rules = yacc("%%\na : 'a' ; %start b a b ; %token B \"b\" ; b : B = { old(); }");
    assert_eq!(among_rules.tree("b"), r#"(b "b")"#);
}

#[test]
fn names_that_differ_stay_different() {
    assert_eq!(
        yacc("%%\na-b : a_b .c ; a_b : 'x' ; .c : 'y'").tree("xy"),
        r#"(a_b_2 (a_b "x") (c "y"))"#
    );
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    for (text, fault) in [
        ("%tokn A\n%%\ns : 'a'", "1:1 syntax"),
        ("%token A\ns : A ;", "2:1 syntax"),
        ("%%\ns : 'a' { f( ;\n", "3:1 syntax"),
        ("%%\ns : '\\q'", "2:5 syntax"),
        ("%%\ns : 'a' %empty", "2:9 syntax"),
        ("%%\ns : 'a' %prec 'a' %prec 'b'", "2:19 syntax"),
        ("%%\ns : t", "2:5 undefined-name"),
        ("%token s\n%%\ns : 'a'", "3:1 duplicate-name"),
    ] {
        assert_eq!(yacc(text).faults().first().map(String::as_str), Some(fault), "{text}");
    }
}

#[test]
fn verdicts_are_those_of_bisons_parsers() {
    let judges =
        |text, accepted, rejected| Grammar(text, Notation::Yacc).judges(accepted, rejected);
    judges("%%\ns : 'a' ;\n%%", &["a"], &[]);
    judges("%%\ns : 'a' t 'c' ; t : %empty | {} 'c' ;", &["ac"], &["acc"]);
    judges("%%\ns : a 'x' | b 'x' 'y' ; a : 'q' ; b : 'k' ; a : 'k' ;", &["kxy"], &["kx"]);
    judges("%left END 0\n%%\ns : 'n' END ;", &["n"], &["nn"]);
    judges("%%\nlist : item | list item ; item : %empty | 'a' ';' ;", &["", "a;a;"], &["a"]);
    judges("%%\ns : 'a' loop | b 'x' ; b : 'a' ; loop : 'x' loop ;", &["ax"], &["axx"]);
}

#[test]
fn cyclic_and_endless_rules_are_warnings_unless_the_start_never_ends() {
    let severity = |text| {
        let all = Grammar(text, Notation::Yacc)
            .under(None)
            .map_or_else(|all| all, |it| it.warnings().clone());
        format!("{} {}", all[0].severity(), all[0].code())
    };
    assert_eq!(severity("%%\ns : s | 'a' ;"), "warning cyclic-rule");
    assert_eq!(severity("%%\ns : 'a' | t ; t : 'a' t ;"), "warning endless-rule");
    assert_eq!(severity("%%\ns : 'a' s ;"), "error endless-rule");
    assert!(Grammar("%%\ns : s | 'a' ;", Notation::Yacc).under(Some(xebnf::Engine::Ll)).is_err());
}

#[test]
fn a_token_is_spelt_by_its_alias_or_its_number_where_that_is_plain() {
    let spelling = |declarations: &str| {
        let compiled = Grammar(&format!("{declarations}\n%%\ns : T ;"), Notation::Yacc).compiled();
        let tokens = &compiled.parser().image().tokens;
        tokens.iter().find(|token| token.name == "T").unwrap().literal.clone().unwrap_or_default()
    };
    for (declarations, expected) in [
        (r#"%token <word> T "INT""#, "INT"),
        (r#"%token <word> C "CAST" T "NAME""#, "NAME"),
        (r#"%token <word> I "if" T "int""#, "int"),
        (r#"%token <int> T "int""#, ""),
        (r#"%token <text> T "NAME""#, ""),
        (r#"%token <word> I "IF" T "IDENTIFIER""#, ""),
        ("%token T 43", "+"),
        ("%left T 0x2b", "+"),
        (r#"%token T 43 "plus""#, "+"),
        ("%token A 1 T 43", ""),
        ("%token T 100", ""),
    ] {
        assert_eq!(spelling(declarations), expected, "{declarations}");
    }
}

#[test]
fn an_order_that_rules_cannot_have_is_not_converted_in_silence() {
    let grammar =
        Grammar("%%\ns : a 'x' | b 'x' 'y' ; a : 'q' ; b : 'k' ; a : 'k' ;", Notation::Yacc);
    assert_eq!(grammar.convert(false, false).unwrap_err()[0].code().name(), "unsupported");
    assert!(grammar.convert(false, true).is_ok());
}
