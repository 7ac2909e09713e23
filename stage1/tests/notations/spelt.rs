//! Specifications that are written by characters accept every text of their languages.

use super::*;

fn spec(text: &str) -> Grammar<'_> {
    Grammar(text, Notation::Ebnf)
}

#[test]
fn a_literal_gives_way_to_its_letters() {
    let value = spec("value ::= name | 'true' | '\"' [^\"]* '\"'\nname ::= [a-z]+");
    value.judges(&["\"it is true\"", "truest", "untrue"], &["tr ue"]);
    assert_eq!(value.tree("true"), r#"(value "true")"#);
    spec(r#"s = "abc" | "ab", "cd" ;"#).judges(&["abc", "abcd", "ab cd"], &["ab c"]);
}

#[test]
fn glr_is_chosen_only_where_it_is_needed() {
    for (text, engine) in [
        (r#"s = "<", "a" | "<=", "a" ;"#, Engine::Ll),
        (r#"s = "if", s | "if", s, "else", s | "x" ;"#, Engine::Ll),
        (r#"s = "<", "=" | "<=", "a" ;"#, Engine::Glr),
        (r#"s = a, "x", "y" | b, "x", "z" ; a = "n" ; b = "n" ;"#, Engine::Glr),
        (r#"s = s | "x" ;"#, Engine::Glr),
    ] {
        let chosen = spec(text).compiled().parser().engine();
        assert_eq!(chosen == Engine::Glr, engine == Engine::Glr, "{text}");
    }
}

#[test]
fn conflicts_are_settled_as_they_would_be_without_it() {
    let dangling = spec(r#"s = "if", s, "else", s | "if", s | "(", { "e" | "l" | "s" }, ")" ;"#);
    assert_eq!(
        dangling.tree("if if (else) else ()"),
        r#"(s "if" (s "if" (s "(" "e" "l" "s" "e" ")") "else" (s "(" ")")))"#
    );
}

#[test]
fn white_space_is_skipped_where_no_rule_takes_it() {
    spec(r#"s = "a", "=", '"', { "a" | " " }, '"' ;"#).judges(&["a = \"a a\""], &[]);
    spec("s ::= '<' name S name '>'\nname ::= [a-z]+\nS ::= ' '+").judges(&["<a  b>"], &["< a b>"]);
    let list = spec("list ::= number+\nnumber ::= '-'? digit+ ('.' digit+)?\ndigit ::= [0-9]");
    list.judges(&["1.5 -2"], &["- 2", "1 .5"]);
    assert_eq!(
        list.tree("12 3"),
        r#"(list (number (digit "1") (digit "2")) (number (digit "3")))"#
    );
    assert!(list.under(Some(Engine::Ll)).is_ok());
}

#[test]
fn an_exception_leaves_what_a_regex_for_each_side_does() {
    for (written, [kept, taken]) in [
        ("[abc]+ - ('ab' | 'abc')", ["[abc]+", "ab|abc"]),
        ("'a' ([abc]* - ([abc]* 'bcb' [abc]*))", ["a[abc]*", "a.*bcb.*"]),
        ("('a' | 'bc')+ - ([abc] [abc])* - 'a'", ["(a|bc)+", "(..)*|a"]),
    ] {
        let [kept, taken] =
            [kept, taken].map(|it| regex::Regex::new(&format!("^({it})$")).unwrap());
        for grammar in [format!("s ::= {written}"), format!("s ::= T\n<?TOKENS?>\nT ::= {written}")]
        {
            let parser = spec(&grammar).compiled().into_parser();
            for text in texts(&["a", "b", "c"], 5) {
                let tree = parser.options().recovery(xebnf::Recovery::None).parse(&text);
                assert_eq!(
                    tree.errors().is_empty(),
                    kept.is_match(&text) && !taken.is_match(&text),
                    "{text} in {grammar}"
                );
            }
        }
    }
    spec("s ::= Word ':' (Word - 'if')\n<?TOKENS?>\nWord ::= [a-z]+")
        .judges(&["if : a", "a : iff"], &["a : if"]);
    assert_eq!(spec("s ::= p - 'a'\np ::= '(' p ')' | 'a'").faults(), ["1:7 unsupported"]);
}

#[test]
fn a_token_may_nest_be_empty_or_need_the_end() {
    let text = "s ::= Sign Word+\nBlank ::= ' ' | Note /* ws: definition */\n<?TOKENS?>\nSign ::= '-'*\n\
                Word ::= [a-z]+ & ( ' ' | $ )\nNote ::= '(' ( Note | [a-z] )* ')'";
    spec(text).judges(&["a (b(c(d))e) f", "--a"], &["a (b(c) d", "a(b)"]);
}

#[test]
fn a_context_that_reaches_past_its_token_gets_a_warning() {
    let with = |token| format!("s ::= T 'c'\n<?TOKENS?>\nT ::= {token}\nA ::= 'a' & 'b'");
    assert_eq!(spec(&with("A")).faults(), ["3:7 ignored"]);
    assert_eq!(spec(&with("A [a-c]")).faults(), [""; 0]);
}

#[test]
fn a_conflict_suggests_glr() {
    let list = spec("s ::= list ',' 'x'\nlist ::= 'x' (',' 'x')*");
    assert!(list.compiled().warnings().to_string().contains("`--engine glr`"));
    assert_eq!(
        outcome(&list.under(Some(Engine::Glr)).unwrap(), "x,x"),
        r#"(s (list "x") "," "x")"#
    );
}

#[test]
fn brackets_are_an_option_around_a_name_or_a_literal() {
    let call = spec("call ::= [a-f] ['(' [args [',']] ')']\nargs ::= [0-9'] | ['-'] '.'");
    call.judges(&["f", "f()", "a(',)", "f(-.)", "f(.)"], &["f(a)", "f("]);
}

#[test]
fn other_spellings_are_read() {
    for text in [
        "s -> 'a' s | ε",
        "s → 'a' s | ε",
        "<s> ::= 'a' <s> | <e>\n<e> ::= /* empty */",
        "s = 'a', s | e ; e = (* nothing *) ;",
    ] {
        spec(text).judges(&["", "aa"], &["b"]);
    }
    spec(r#"s = firstpart ; first part = "a"-"z" ;"#).judges(&["q"], &["1"]);
    spec(r"s ::= [\d\s]+ [\w]").judges(&["1 2_"], &["d_"]);
    spec("s ::= item\nitem ::= item^token | '(' ')'\n<?TOKENS?>\nitem ::= [a-z]+")
        .judges(&["ab", "()"], &[]);
}
