//! ANTLR's grammars.

use super::*;

const MARKUP: Grammar<'_> = Grammar(include_str!("samples/Markup.g4"), Notation::Antlr);

fn compiled(rules: &str) -> Compiled {
    Grammar(&format!("grammar g;\n{rules}"), Notation::Antlr).compiled()
}

#[test]
fn a_grammar_gives_antlrs_trees() {
    let markup = MARKUP.compiled();
    for (text, tree) in [
        ("PRINT a, [[b]] ;", r#"(Print "PRINT" values=(sum "a") "," values=(sum "[[b]]") ";")"#),
        (
            "print -a^b^c;",
            r#"(Print "print" values=(sum "-" (sum (sum "a") "^" (sum (sum "b") "^" (sum "c")))) ";")"#,
        ),
        ("<< a << >> skip + >> ; # end", r#"(Raw "<<" "a" "<<" ">>") (Skip "skip" "+" ">>" ";")"#),
        (
            "(* a (* b (* c *) *) *) print \"a\\\"\";",
            r#"(Print "print" values=(sum "\"a\\\"\"") ";")"#,
        ),
    ] {
        assert_eq!(outcome(&markup, text), format!("(page {tree})"));
    }
    assert_eq!(MARKUP.faults(), ["3:35 ignored", "5:1 ignored", "7:1 ignored", "9:50 ignored"]);
}

#[test]
fn a_lexer_may_have_modes_and_any_commands() {
    let lexer = "lexer grammar L;
        A : 'a' ;  OPEN : '(' -> pushMode(M), pushMode(N) ;  QUOTE : '\"' -> more, pushMode(S) ;
        REMARK : '!' -> more, mode(R) ;  LINE : '\\n' -> skip ;  GO : 'g' -> mode(AFTER) ;
        mode M;  B : 'b' -> popMode ;
        mode N;  C : 'c' -> popMode ;  BOTH : ')' -> popMode, popMode, type(B) ;
        mode S;  TEXT : '\"' -> popMode ;  PART : . -> more ;
        mode R;  END : '\\n' -> channel(HIDDEN), mode(DEFAULT_MODE) ;  REST : . -> more ;
        mode AFTER;  STOP : '\\n' -> mode(DEFAULT_MODE) ;  OTHER : -> mode(DEFAULT_MODE), skip ;";
    let parser = "parser grammar P; options { tokenVocab = L; } s : ('a' | '(' C? B | TEXT | 'g' STOP?)* EOF ;";
    let compiled = compile_files(&[("P.g4", parser), ("L.g4", lexer)], None).unwrap();
    for (text, tree) in [
        ("(cba()a", r#"(s "(" "c" "b" "a" "(" ")" "a")"#),
        ("\"a(\"a!a(\na", r#"(s "\"a(\"" "a" "a")"#),
        ("g\nga\ng!a\n", r#"(s "g" "\n" "g" "a" "g")"#),
        ("a\"a", "!"),
        ("g?", "!"),
    ] {
        assert_eq!(outcome(&compiled, text), tree);
    }
    let tree = compiled.parser().parse("a!b\n");
    assert_eq!(
        Vec::from_iter(tree.leaves().map(|leaf| (leaf.name(), leaf.text()))),
        [("A", "a"), ("END", "!b\n")]
    );
}

#[test]
fn a_label_may_have_a_tokens_name() {
    let compiled = compiled("s : N=N # N | M # M ; N : '1' ; M : N N ;");
    assert_eq!(["1", "11"].map(|text| outcome(&compiled, text)), [r#"(N N="1")"#, r#"(M "11")"#]);
}

#[test]
fn a_rule_in_parentheses_is_no_operand() {
    for (operator, text, tree) in [
        ("e '*' (e)", "n*n+n", r#"(e (e "n") "*" (e (e "n") "+" (e "n")))"#),
        ("('-' e)", "-n+n", r#"(e "-" (e (e "n") "+" (e "n")))"#),
        ("'-' e", "-n+n", r#"(e (e "-" (e "n")) "+" (e "n"))"#),
    ] {
        assert_eq!(outcome(&compiled(&format!("e : {operator} | e '+' e | 'n' ;")), text), tree);
    }
}

#[test]
fn an_imported_rule_gives_way() {
    let files = [
        ("A.g4", "grammar A; import B; s : t u EOF ; t : 'x' ; N : [0-4] ;"),
        ("B.g4", "grammar B; import A; t : 'y' ; u : N | M ; N : [0-9] ; M : [0-9] ;"),
    ];
    let compiled = compile_files(&files, None).unwrap();
    assert_eq!(["x7", "y1"].map(|text| outcome(&compiled, text)), [r#"(s (t "x") (u "7"))"#, "!"]);
    assert_eq!(listed(&compile_files(&files[..1], None).unwrap_err()), ["1:19 unreadable"]);
}

#[test]
fn the_start_ends_in_eof_unless_another_is_named() {
    let text = "grammar g; line : 'a' ('\\n' | EOF) ; other : 'b' ; file : line+ EOF ;";
    let description = Description::from_text(text, Notation::Antlr).unwrap();
    let tree = |description, text| outcome(&compile(&description, &Options::new()).unwrap(), text);
    assert_eq!(tree(description.with_start("other").unwrap(), "b"), r#"(other "b")"#);
    assert!(
        description.with_start("others").unwrap_err().to_string().contains("did you mean `other`?")
    );
    assert_eq!(tree(description, "a\na"), r#"(file (line "a" "\n") (line "a"))"#);
}

/// The `regex` crate prefers as ANTLR's lexer does, once a lazy loop has been passed.
#[test]
fn lazy_loops_end_where_a_backtracking_regex_does() {
    for (pattern, regex) in [
        ("'a' .*? 'bc'", "a.*?bc"),
        ("'a' ('bc' | .)*? 'c'", "a(bc|.)*?c"),
        ("'a' (. | 'bc')*? 'c'", "a(.|bc)*?c"),
        ("'a' 'b'?? [bc]+? ('a' | EOF)", "ab??[bc]+?(a|$)"),
        ("'a' .*? 'b'+ .*? 'c' 'c'?", "a.*?b+.*?cc?"),
    ] {
        let (compiled, regex) = (
            compiled(&format!("s : . * EOF ; T : {pattern} ; C : . ;")),
            regex::Regex::new(&format!("^{regex}")).unwrap(),
        );
        for text in texts(&["a", "b", "c"], 5).iter().map(|rest| format!("a{rest}")) {
            let first = compiled.parser().tokens(&text).next().unwrap();
            assert_eq!(
                (first.name() == "T").then(|| first.text()),
                regex.find(&text).map(|found| found.as_str()),
                "{pattern} on {text}"
            );
        }
    }
}

#[test]
fn a_rule_that_calls_itself_counts_to_any_depth() {
    let compiled = compiled(
        "s : (T | '[' | '=' | ']')* EOF ; T : '[' INNER ']' ; fragment INNER : '=' INNER '=' | '[' .*? ']' ;",
    );
    for level in [0, 1, 2, 3, 40] {
        let (fence, longer) = ("=".repeat(level), "=".repeat(level + 1));
        let token = format!("[{fence}[ ]{longer}] ]{fence}]");
        assert_eq!(outcome(&compiled, &format!("{token}]")), format!(r#"(s "{token}" "]")"#));
    }
    assert_eq!(outcome(&compiled, "[===[]==]"), r#"(s "[" "=" "=" "=" "[" "]" "=" "=" "]")"#);
}

#[test]
fn a_token_that_nests_without_end_is_refused() {
    let text = "(*".repeat(3_000);
    let markup = MARKUP.compiled();
    let tree = markup.parser().options().recovery(xebnf::Recovery::None).parse(&text);
    assert!(tree.errors()[0].message().contains("`COMMENT` that begins here nests too deeply"));
}

#[test]
fn faults_are_reported_at_their_places() {
    for (rules, fault) in [
        ("s : A ; A : B ;", "2:13 undefined-name"),
        ("s : t ;", "2:5 undefined-name"),
        ("s : A ;", "2:5 ignored"),
        ("s : {p()}? 'a' ;", "2:5 ignored"),
        ("s : A ; fragment A : 'a' ;", "2:5 ignored"),
        ("s : A ; A : 'a' -> skip ;", "2:5 ignored"),
        ("s : A B ; A : [a-z] ; B : 'b' ;", "2:23 ignored"),
        ("s : s '^'<assoc=right> s | 'a' ;", "2:11 ignored"),
        ("s : <assoc=rigth> s '^' s | 'a' ;", "2:6 ignored"),
        ("options { caseInsensitve = true; } s : 'a' ;", "2:11 ignored"),
        ("s : A ; A : A 'a' | 'a' ;", "2:13 unsupported"),
        ("s : A ; A : 'a' -> skipp ;", "2:20 undefined-name"),
        ("s : A ; A : 'a' -> skip | 'b' ;", "2:20 syntax"),
        ("s : A ; A : 'a' -> mode(M) ;", "2:25 undefined-name"),
        ("s : A ; A : [\\p{Nope}] ;", "2:13 unsupported"),
        ("s : A ; A : '\\q' ;", "2:13 syntax"),
        ("s : A ; A : ~'ab' ;", "2:13 syntax"),
        ("s : 'a'..'z' ;", "2:5 syntax"),
        ("s : 'a' ", "2:9 syntax"),
    ] {
        assert_eq!(
            Grammar(&format!("grammar g;\n{rules}"), Notation::Antlr).faults(),
            [fault],
            "{rules}"
        );
    }
}

#[test]
fn a_file_of_ours_replaces_what_needs_code() {
    let base = "grammar B; s : (word | N)* EOF ; word : {isWord()}? W ; W : [a-z] ; N : [0-9] ; M : '#' -> type(N) ;";
    let ours = "%extends \"B.g4\" ; %allow ignored ; %token N /[0-4]/ ; word : W W ;";
    let compiled = compile_files(&[("a.ebnf", ours), ("B.g4", base)], None).unwrap();
    assert!(compiled.warnings().is_empty());
    assert_eq!(
        ["ab1", "7", "#"].map(|text| outcome(&compiled, text)),
        [r#"(s (word "a" "b") "1")"#, "!", "!"]
    );
}

#[test]
fn convert_keeps_the_trees_or_says_what_it_cannot_write() {
    let text = "grammar g; s : e EOF ; e : <assoc=right> l=e '^' r=e | e '*' e | e '!' | e '+' e | '-' e | N ;
                N : [0-9] ; C : '/*' .*? ('*/' | EOF) -> skip ;";
    let original = Grammar(text, Notation::Antlr);
    let converted = Grammar(&original.convert(true, false).unwrap(), Notation::Xebnf).compiled();
    let original = original.compiled();
    for text in texts(&["1^", "1*", "1!+", "1+", "-", "/**/"], 4) {
        let text = text + "2";
        assert_eq!(outcome(&converted, &text), outcome(&original, &text));
    }
    let refusals = MARKUP.convert(true, false).unwrap_err().to_string();
    assert!(
        refusals.contains("calls itself") && refusals.contains("`TEXT` has several patterns"),
        "{refusals}"
    );
}
