//! The hints that say why a token was refused.

use super::*;

#[test]
fn the_cause_is_named() {
    let pairs = r#"%token K /[a-z]+/ ; %token V /[a-z0-9]+/ ; a : K "=" V ;"#;
    let quoted = r#"%token '"' -> push(s) ; %mode s { %token T /[^"]+/ ; } a : '"' T '"' ;"#;
    let tight = "%skip C hash_comment ; a : ID* ;";
    let group = r#"a : "{" ( "id" NUMBER & [ "title" STRING ] ) "}" ;"#;
    for (grammar, text, hints) in [
        (pairs, "a=b", "`b` was read as K"),
        ("a : ID NUMBER ;", "a b", "try replacing `b` with NUMBER"),
        (quoted, r#""a b""#, "`\"` is no token in mode `s`"),
        (tight, "a b", "white space is not skipped here"),
        (tight, "a\r\nb", "a line break is not skipped here"),
        (r#"a : "(" ID ** "," ")" ;"#, "(a,)", "try removing `,` at 1:3"),
        (group, "{ }", "`id` is missing"),
        (group, "{ id 1 id 2 }", "`id` may come only once; try removing `id 2`"),
        (
            r#"a : "{" ( "x" & "y" & "z" ) "}" ;"#,
            "{ y }",
            "`x` and `z` are missing; try inserting `x z`",
        ),
        (r#"a : ( "x" & "y" )+ "end" ")" ;"#, "x y )", "try inserting `end`"),
    ] {
        for parser in parsers(grammar) {
            let tree = parse(&parser, Recovery::Repair, text);
            let message = tree.errors()[0].message();
            assert_eq!(message.split_once("; ").map(|parts| parts.1), Some(hints), "{message}");
        }
    }
}

#[test]
fn a_stream_in_utf16_is_called_that() {
    struct Deaf;
    impl xebnf::Listener for Deaf {}

    let parser = parsers("a : ID* ;").remove(0);
    for (first, rest, message) in [
        (&b"\xff\xfea\0"[..], &b""[..], "1:1: the text is UTF-16, and must be UTF-8"),
        (b"\xfe", b"\xff\0a", "1:1: the text is UTF-16, and must be UTF-8"),
        (b"\xff", b"", "1:1: the text is not UTF-8 here"),
        (b"a", b"\xff\xfe", "1:2: the text is not UTF-8 here"),
    ] {
        let source = xebnf::Source::stream(std::io::Read::chain(first, rest));
        assert_eq!(parser.listen(source, &mut Deaf).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_token_that_looks_like_the_expected_one_is_told_apart() {
    let lines = r#"%skip W " " ; a : ID "\n" ;"#;
    for (grammar, text, headline) in [
        (
            r#"%token B "!" before /x/ ; a : B "x" ;"#,
            "! x",
            "`!` can come here, but only if text like `x` follows",
        ),
        (
            r#"%token B "!" not before /=/ ; a : B "=" ;"#,
            "!=",
            "`!` can come here, but not when `=` follows",
        ),
        (
            r#"%token N "no" before /$/ ; a : N ID ;"#,
            "no x",
            "`no` can come here, but only if the end of the line follows",
        ),
        (
            r#"%token H /^#/ ; %name H "`#`" ; a : ID H ;"#,
            "a #",
            "`#` can come here, but only at the start of a line",
        ),
        (
            r#"%token B "!" before /x/ ; a : "!" ID ^ "?" B ID ;"#,
            "!x",
            "`!` can come here, but what follows makes this one the token B",
        ),
        (lines, "a\r\n", r"expected the end of the line as `\n`, found `\r`"),
        (
            r#"%layout N I D ; %skip W /[ \n]/ ; a : ID N ;"#,
            "a\r\n",
            r"expected the end of the line, but `\r` is neither a token nor skipped",
        ),
        (
            r#"%token S /"[^"\t\x01]*"/ ; a : S ;"#,
            "\"\t\"",
            "the string that this `\"` opens cannot hold a raw tab",
        ),
        (
            r#"%token S /"[^"\t\x01]*"/ ; a : S ;"#,
            "\"\x01\"",
            "the string that this `\"` opens cannot hold the raw character U+0001",
        ),
    ] {
        for parser in parsers(grammar) {
            let tree = parse(&parser, Recovery::Repair, text);
            assert_eq!(tree.errors()[0].message().split("; ").next(), Some(headline));
        }
    }
}

#[test]
fn a_tie_under_nonassoc_is_a_chain() {
    let grammar =
        r#"%engine lr ; %nonassoc "==" "<" ; %left "+" ; e : e ( "==" ^ "<" ^ "+" ) e ^ ID ;"#;
    let parser = parsers(grammar).remove(0);
    let says_so = |text| parser.parse(text).errors()[0].message().contains("can't be chained");
    assert_eq!(["a == b == c", "a < b + c == d", "a == == b"].map(says_so), [true, true, false]);
}

#[test]
fn all_extern_tokens_are_named_at_once() {
    let parser = parsers("%extern A B C ; s : A B C ;").remove(0);
    assert!(parser.parse("").errors()[0].message().contains("tokens A, B and C need a recogniser"));
}
