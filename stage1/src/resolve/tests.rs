use xebnf::image::{ModeAction, ModeId, TokenId, TokenRole};

use crate::analysis::check::tests::{Checked, checked, codes, leaf, list, only, places};
use crate::ast::Term;
use crate::base::source::Span;
use crate::grammar::{Grammar, Shape};

fn token_names(grammar: &Grammar) -> Vec<&str> {
    grammar.tokens[3..].iter().map(|token| token.info.name.as_str()).collect()
}

#[test]
fn only_reachable_rules_add_tokens_and_a_named_literal_is_one_token() {
    let text = r#"%token PLUS "+" ;  s : ID "+" PLUS "-" TOKEN "x"<0> ;  lost : NUMBER "kept" ;"#;
    let (grammar, lexicon) = checked(text).resolved.unwrap();
    assert_eq!(token_names(&grammar), ["PLUS", "ID", r#""-""#, "TOKEN", "WHITESPACE"]);
    assert_eq!(grammar[TokenId(6)].info.role, TokenRole::Never);
    assert_eq!((grammar.rules.len(), lexicon.default_space), (1, Some(TokenId(7))));
}

#[test]
fn literals_that_differ_in_case_are_one_token_if_case_is_ignored() {
    let (grammar, _) = checked(r#"s : "if" "IF" ;  %ignorecase ;  %skip none ;"#).resolved.unwrap();
    assert_eq!(token_names(&grammar), [r#""if""#]);
}

#[test]
fn a_token_has_an_action_of_its_own_in_each_mode() {
    let text = r#"%start s in inner ;  %token "(" -> push(inner) ;
        %mode inner { %token "(" ;  %token ")" -> pop ;  %token CLOSE "]" ; }
        s : "(" ")" CLOSE "]" ;"#;
    let (grammar, lexicon) = checked(text).resolved.unwrap();
    let entries = |mode: usize| -> Vec<_> {
        let entries = lexicon.modes[mode].entries.iter();
        entries.map(|entry| (grammar[entry.token].info.name.as_str(), entry.action)).collect()
    };
    let (stay, push) = (ModeAction::Stay, ModeAction::Push(ModeId(1)));
    assert_eq!(entries(0), [(r#""(""#, push), (r#"")""#, stay), (r#""]""#, stay)]);
    assert_eq!(entries(1), [(r#""(""#, stay), (r#"")""#, ModeAction::Pop), ("CLOSE", stay)]);
    assert_eq!(grammar.starts[0].1, ModeId(1));
}

#[test]
fn a_label_on_a_list_names_only_its_items() {
    let (grammar, _) = checked(r#"s : item=ID ++ "," ;"#).resolved.unwrap();
    let Shape::List { item, separator, .. } = grammar.exprs.last().unwrap().shape else { panic!() };
    assert!(matches!(grammar[item].shape, Shape::Label(..)));
    assert!(matches!(grammar[separator].shape, Shape::Token(_)));
}

#[test]
fn a_misspelt_name_is_one_fault_that_suggests_the_nearest() {
    for (text, meant) in [
        (r#"%token T "t" ;  s : item item ;  items : x ;  x : T ;"#, "items"),
        ("%token NAME /[a-z]+/ ;  s : NAEM ;", "NAME"),
        ("s : number ;", "NUMBER"),
        (r#"%start pgae ;  page : "a" ;"#, "page"),
        (r#"%token "a" -> push(txt) ;  %mode text { }  s : "a" ;"#, "text"),
        (r#"%allow shift-reduc ;  s : "a" ;"#, "shift-reduce"),
        (r#"%right NEG ;  s : "a" %prec NEG ^ "b" %prec NGE ;"#, "NEG"),
    ] {
        let help = only(text, "undefined-name").help;
        assert!(help.starts_with(&format!("did you mean `{meant}`?")), "{help}");
    }
    assert!(only("s : HEREDOC ;", "undefined-name").help.contains("`%extern HEREDOC ;`"));
}

#[test]
fn every_declaration_checks_its_names() {
    for declaration in [
        "%start ID ;",
        "%start s in nowhere ;",
        "%token LOST ;",
        "%soft LOST ;",
        "%soft s ;",
        "%left LOST ;",
        "%engine earley ;",
        r#"%name lost "x" ;"#,
        "%greedy ID in lost ;",
        "%layout A B C except LOST ID ;",
        "%skip ID /x/ ;",
        "%fragment f /x/ ;  %allow unreachable-rule in t ;  t : f ;",
    ] {
        only(&format!("s : ID ;  {declaration}"), "undefined-name");
    }
}

#[test]
fn nothing_is_defined_twice() {
    for text in [
        r#"s : "a" ;  s : t ;  t : "b" ;"#,
        "%token A /a/ ;  %token A /b/ ;  s : A ;",
        r#"%extern A ;  s : A ;  A : "a" ;"#,
        r#"%token A "a" ;  %token "a" -> pop ;  s : A ;"#,
        r#"%left "a" ;  %right "a" ;  s : "a" ;"#,
        r#"%engine ll ;  %engine lr ;  s : "a" ;"#,
        r#"%start s s ;  s : "a" ;"#,
        r#"s : t -> t ;  t : "a" ;"#,
        "s : ID -> ID ;",
    ] {
        only(text, "duplicate-name");
    }
    assert_eq!(codes(r#"s : "a" -> K ^ "b" -> K ^ "c" -> s ;"#), [""; 0]);
}

#[test]
fn faults_of_every_pass_come_in_one_run() {
    let text =
        r#"%token T /t/ ;  s : missing loop ^ "a" ^ "a" ;  loop : "b" loop ;  lost : gone ;"#;
    let (names, unused) = (["undefined-name"; 2], ["unreachable-rule", "unused-token"]);
    assert_eq!(codes(text), [names, unused, ["endless-rule", "choice-conflict"]].concat());
}

#[test]
fn what_is_not_used_is_a_warning_that_can_be_allowed() {
    let text = r#"%allow unreachable-rule in a ;  s : ID ;  a : ID ;  b : ID ;"#;
    assert_eq!(places(text, &only(text, "unreachable-rule")), ["b"]);
    only("%extern X ;  s : ID ;", "unused-token");
    only(r#"%greedy "esle" ;  s : ID ;"#, "unused-token");
    assert_eq!(codes("%allow unused-token ;  %extern X ;  %soft 'y' ;  s : ID ;"), [""; 0]);
}

#[test]
fn limits_hold_from_just_over() {
    let group = |count| (0..count).map(|i| format!("'m{i}'")).collect::<Vec<_>>().join(" & ");
    for (under, over) in [
        (group(64), group(65)),
        ("ID<1000>".to_owned(), "ID<1001>".to_owned()),
        ("ID<1,1000>".to_owned(), "ID<1,99999999999999999999999>".to_owned()),
        ("ID<1000><999>".to_owned(), "ID<1000><999> ID".to_owned()),
    ] {
        assert_eq!(codes(&format!("s : {under} ;")), [""; 0]);
        assert_eq!(codes(&format!("s : {over} ;")), ["limit"]);
    }
    only(&format!("s : ID{} ;", "<1000>".repeat(20)), "limit");
}

#[test]
fn tokens_must_fit_their_ids() {
    let with_tokens = |count: usize| {
        let names = (4..count).map(|index| leaf("Id", format!("T{index}")));
        let rule = list("Rule", [leaf("Id", "s"), list("Seq", [])]);
        Checked::of(&list("Parser", [list("Never", names.collect::<Vec<_>>()), rule])).codes()
    };
    assert_eq!([with_tokens(65_535), with_tokens(65_536)], [vec![], vec!["limit"]]);
}

#[test]
fn a_malformed_description_is_a_syntax_error() {
    let (name, text) = (leaf("Id", "s"), Term::new_text("1", Span::default()));
    let rule = |body| list("Rule", [name.clone(), body]);
    let kind = list("Kind", [name.clone(), name.clone()]);
    let mut items = vec![text.clone(), rule(text.clone()), rule(list("Opt", [kind]))];
    for head in ["Rule", "Token", "Layout", "Mode", "Start", "Allow", "Name", "What"] {
        items.push(list(head, [text.clone()]));
    }
    for head in ["Id", "Alt", "And", "Opt", "Count", "Label", "SomeSep", "SomeRecur", "What"] {
        items.push(rule(list(head, [])));
    }
    for item in items {
        assert_eq!(Checked::of(&list("Parser", [item.clone()])).codes(), ["syntax"], "{item:?}");
    }
    assert_eq!(Checked::of(&list("Parser", [])).codes(), ["syntax"]);
    assert_eq!(Checked::of(&text).codes(), ["syntax"]);
}
