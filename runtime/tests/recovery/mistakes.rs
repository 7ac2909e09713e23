//! Mistakes as people make them: each costs one error, and is mended where it was made.

use super::*;

/// The tokens of the repaired tree, with `+` before those that are inserted and `-` before what is skipped.
fn mended(parser: &Parser, text: &str) -> String {
    let tree = parse(parser, Recovery::Repair, text);
    assert_eq!(
        (tree.errors().len(), tree.is_repaired()),
        (1, true),
        "{text}\n{:#?}",
        tree.errors()
    );
    let word = |leaf: xebnf::Node<'_>| match leaf.parent().is_some_and(|parent| parent.is_error()) {
        _ if leaf.is_missing() => format!("+{}", leaf.name().trim_matches('"')),
        true => format!("-{}", leaf.text()),
        false => leaf.text().to_owned(),
    };
    let words = tree.root().descendants().filter(|node| node.is_token()).map(word);
    Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
}

#[track_caller]
fn each_is_mended(language: &str, cases: &[(&str, &str)]) {
    let parser = parser_of(language);
    for (text, piece) in cases {
        let mended = mended(&parser, text);
        assert!(mended.contains(piece), "{text}\nbecomes {mended}");
    }
}

#[test]
fn in_lua() {
    each_is_mended(
        "lua",
        &[
            ("print(f(g(\nx = 1\nx = 2\n", "g ( +) +) +) x = 1"),
            (
                "function a()\n  if x then\n    y = 1\nend\n\nfunction b()\nend\n",
                "y = 1 +end end function",
            ),
            ("function a()\n  y = 1\n\nfunction b()\nend\n", "y = 1 +end function b"),
            ("do\n  if x then\n  y = 1\n  z = 2\nend\n", "then +end y"),
            ("function f(x)\n  retrun x\nend\n", "-retrun +return x end"),
            ("f('a, b)\ng(c)\n", "+STRING ) g"),
            ("x = [[a\nb c\ny = 1\nz = 2\n", "y = 1 z = 2"),
        ],
    );
}

#[test]
fn in_python() {
    each_is_mended(
        "python",
        &[
            ("x = f(1\nif a:\n    b = 1\nh = 4\n", "1 +) if a"),
            ("def f(a:\n    return a\nb = 1\n", "a +) : return"),
            ("fro a in b:\n    c = 1\n", "-fro +for a"),
            ("if a:\n    b = 1\n  else:\n    b = 2\n", "1 - else :"),
            (
                "def f():\n    \"\"\"One.\n    Two words.\n    return 1\ndef g():\n    \"\"\"Its own.\"\"\"\n",
                "+STRING return 1 def g",
            ),
        ],
    );
}

#[test]
fn in_javascript() {
    each_is_mended(
        "javascript",
        &[
            ("function a () {\n  if (b) {\n    c()\n}\nfunction get () {}\n", "+} } function get"),
            ("function a () {\n  if (b)\n    c()\n  }\n  d()\n}\n", "( b ) +{ c"),
            ("a = { b true, get: function () {} }\n", "b +: true"),
            ("a()\n<<<<<<< HEAD\nb(`c`)\nd()\n", "b ( ` c ` ) d"),
        ],
    );
}

#[test]
fn a_last_comma_is_one_too_many() {
    for parser in parsers(&language("json")) {
        assert_eq!(mended(&parser, r#"{"a": 1,}"#), r#"{ "a" : 1 -, }"#);
    }
}

#[test]
fn what_a_listener_has_heard_stays() {
    struct Deaf;
    impl xebnf::Listener for Deaf {}
    let tree = parser_of("json").options().listener(&mut Deaf).parse("[1,]").to_sexp();
    assert!(tree.contains("MISSING") && !tree.contains("ERROR"), "{tree}");
}

#[test]
fn a_mistake_on_the_next_line_is_another_error() {
    let grammar = r#"file : ( ID "=" "[" NUMBER ** "," "]" ";" ^ "section" ID "{" "}" )* ;"#;
    for parser in parsers(grammar) {
        let tree = parse(&parser, Recovery::Repair, "a = [1, 2;\nsectoin b { }");
        let repairs =
            tree.errors().iter().map(|error| (error.line(), String::from_iter(error.inserted())));
        assert_eq!(Vec::from_iter(repairs), [(1, r#""]""#.into()), (2, r#""section""#.into())]);
    }
}

#[test]
fn a_mistake_gets_the_same_repair_after_many_others() {
    let (parser, mistake) = (parser_of("lua"), "print(f(g(\nx = 1\nx = 2\n");
    let text = "f(a b c d e)\n".repeat(100) + &"x = 1\n".repeat(5_000) + mistake;
    let tree = parse(&parser, Recovery::Repair, &text);
    assert_eq!(String::from_iter(tree.errors().last().unwrap().inserted()), r#"")"")"")""#);
}

#[test]
fn giving_up_on_junk_shows_in_the_tree() {
    let parser = parser_of("json");
    assert!(parse(&parser, Recovery::Repair, &"[{: ".repeat(20_000)).gave_up());
    assert!(!parse(&parser, Recovery::Repair, "[{: ").gave_up());
}
