//! The scanners of flex and grmtools, beside a yacc grammar.

use super::*;

const WORDS: &str = "%token LET \"let\" NAME NUM TEXT\n%left '+' '-'\n%right '^'\n%%\n\
                     s : \"let\" NAME '=' e ;\ne : NUM | TEXT | e '+' e | e '^' e ;";

fn with_scanner(grammar: &str, scanner: &str) -> Compiled {
    compile_files(&[("p.y", grammar), ("p.l", scanner)], Some("p.l")).unwrap()
}

/// The tokens of a text, for a grammar that takes `A`, `B` and `'c'` in any order.
fn scanned(scanner: &str, text: &str) -> String {
    let compiled = with_scanner("%token A B\n%%\ns : | s A | s B | s 'c' ;", scanner);
    let tokens = compiled.parser().tokens(text).filter(|token| !token.is_trivia());
    Vec::from_iter(tokens.map(|token| format!("{}:{}", token.name(), token.text()))).join(" ")
}

#[test]
fn a_flex_file_gives_the_tokens() {
    let files = [
        ("a.ebnf", "%extends \"p.l\" ; %extends \"p.y\" ;"),
        ("p.y", WORDS),
        ("p.l", include_str!("samples/words.l")),
    ];
    for compiled in [compile_files(&files, None).unwrap(), with_scanner(WORDS, files[2].1)] {
        let tree = r#"(s "let" "lets" "=" (e (e "0x1f") "+" (e (e "\"a\\\" b\"") "**" (e "2"))))"#;
        assert_eq!(outcome(&compiled, "let lets = 0x1f /* a /* b */ */ + \"a\\\" b\" ** 2"), tree);
        assert_eq!(
            ["let let = 1", "let a = 1 ^ 2", "let a = 1 ?"].map(|text| outcome(&compiled, text)),
            ["!"; 3]
        );
    }
}

#[test]
fn rules_are_ranked_by_length_and_then_by_order() {
    for (rules, text, tokens) in [
        ("%%\n[a-z]+ return A;\nif return B;", "if", "A:if"),
        ("%%\nif return B;\n[a-z]+ return A;", "if iff", "B:if A:iff"),
        ("%%\n^a return A;\na/b return B;\na$ return 'c';\nb ;", "aaba\na", "A:a B:a \"c\":a A:a"),
        ("%option caseless\n%%\nab return A;\n[^a ] return B;", "aB Ab x", "A:aB A:Ab B:x"),
        ("L [a-c]{-}[b]\n%%\n{L}{2,3}\"+\"? return A;\n(?i:x)* return B;", "aca+Xx", "A:aca+ B:Xx"),
        (
            "%%\n[a-z\\200-\\377]+ return A;\n\\xE2\\x86\\x92\\x2e return B;",
            "größe →.",
            "A:größe B:→.",
        ),
        (
            "%s M\n%x N\n%%\nm BEGIN M;\n<M>n BEGIN N;\n<*>b return B;\na return A;",
            "amanab",
            "A:a A:a B:b",
        ),
        (
            "%%\na { clear_error(); return A; }\nb { n = f(error_sink()); return B; }",
            "ab",
            "A:a B:b",
        ),
        ("%%\na*(ab)? \"AA\"\nb \"BB\"", "aab", "AA:aa BB:b"),
        ("%%\na yymore();\nb return B;", "aab", "B:aab"),
        ("%%\na return yy::parser::make_A(at);\nb { return (token::B); }", "ab", "A:a B:b"),
        (
            "%%\na { if (bad) { yyerror(\"}\"); return 0; } return A; }\nb exit(1);",
            "ab",
            "A:a UNEXPECTED:b",
        ),
    ] {
        assert_eq!(scanned(rules, text), tokens, "{rules}");
    }
}

#[test]
fn an_action_that_needs_code_makes_its_tokens_extern() {
    for (action, reason) in [
        ("{ if (known) return A; else return B; }", "its `return` depends on a condition"),
        ("{ yyless(1); return A; }", "it uses `yyless`"),
        ("{ while (input() != 0) { if (end) yyerror(); } return A; }", "it uses `input`"),
        ("{ comment(); return A; }", "it uses `comment`"),
        ("return lookup(yytext);", "it works out which token to return"),
        ("{ BEGIN(saved); return A; }", "its `BEGIN` takes a value"),
    ] {
        let scanner =
            format!("%%\nb return B;\na {action}\n%%\nvoid comment(void) {{ unput('a'); }}");
        let compiled = with_scanner("%token A B\n%%\ns : A B ;", &scanner);
        let warning = compiled
            .warnings()
            .iter()
            .find(|warning| warning.message().ends_with(reason))
            .expect(action);
        assert_eq!((warning.line(), warning.column()), (3, 1));
        assert!(
            compiled.parser().parse("ab").errors()[0].message().contains("%extern"),
            "{action}"
        );
    }
}

#[test]
fn a_token_that_is_lost_gets_a_warning() {
    for (scanner, warnings) in [
        ("%%\na return A;\nb { yyerror(\"old\"); return A; }", &["3:1 ignored"][..]),
        ("%%\na return A;\nb { yyerror(\"bad\"); return BAD; }", &[]),
        ("%%\na return AA;", &["3:5 ignored"]),
    ] {
        assert_eq!(listed(with_scanner("%token A\n%%\ns : A ;", scanner).warnings()), warnings);
    }
}

#[test]
fn a_text_cannot_end_in_a_condition_that_reports_its_end() {
    let rules =
        "%x C\n%%\na return A;\n\"/*\" BEGIN(C);\n<C>\"*/\" BEGIN(0);\n<C>.|\\n ;\n<C><<EOF>> ";
    for (action, unclosed) in
        [("{ yyerror(\"open\"); yyterminate(); }", "!"), ("yyterminate();", r#"(s "a")"#)]
    {
        let compiled = with_scanner("%token A\n%%\ns : A ;", &format!("{rules}{action}"));
        assert_eq!(outcome(&compiled, "/* a */ a /**/"), r#"(s "a")"#);
        assert_eq!(["a /*", "a /* a"].map(|text| outcome(&compiled, text)), [unclosed; 2]);
    }
}

#[test]
fn a_file_of_ours_gives_such_a_token_a_pattern() {
    let ours = "%extends \"p.y\" ; %allow ignored ; %token A /a+/ ;";
    let files = [
        ("a.ebnf", ours),
        ("p.y", "%token A B\n%%\ns : A B ;"),
        ("p.l", "%%\nb return B;\na+ return kind();"),
    ];
    let compiled = compile_files(&files, Some("p.l")).unwrap();
    assert_eq!(
        (outcome(&compiled, "aa b"), compiled.warnings().len()),
        (r#"(s "aa" "b")"#.into(), 0)
    );
}

#[test]
fn grmtools_has_typed_rules_and_regexes() {
    let grammar = "%grmtools{yacckind: Grmtools}\n%start Sum\n%avoid_insert \"INT\"\n%left \"+\"\n%%\n\
                   Sum -> Result<Box<a::B<'input>>, ()>: Sum '+' Sum { f::<'a>({'}'}) } | 'INT' { Ok(1) } ;";
    let compiled = with_scanner(grammar, include_str!("samples/typed.l"));
    assert_eq!(
        outcome(&compiled, "1 --[a] + 2 -- + 4\n/* /* */ + */ + 3"),
        r#"(Sum (Sum (Sum "1") "+" (Sum "2")) "+" (Sum "3"))"#
    );
    assert_eq!(outcome(&compiled, "INT"), "!");
}

#[test]
fn a_faulty_scanner_is_reported_at_its_rule() {
    for (scanner, fault) in [
        ("%%\n{nope} ;", "2:1 bad-pattern"),
        ("%%\n(a ;", "2:1 bad-pattern"),
        ("%%\n[z-a] ;", "2:1 bad-pattern"),
        ("A {A}a\n%%\n{A} ;", "3:1 limit"),
        ("%%\n<M>a ;", "2:1 undefined-name"),
        ("%%\na { return A;", "2:14 syntax"),
        ("%%\n(a \"A\"", "2:1 bad-pattern"),
    ] {
        let errors =
            compile_files(&[("p.y", "%%\ns : 'a' ;"), ("p.l", scanner)], Some("p.l")).unwrap_err();
        assert_eq!(listed(&errors), [fault], "{scanner}");
    }
}
