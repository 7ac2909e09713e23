use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("javascript"));

#[test]
fn a_line_break_ends_a_statement_only_where_it_must() {
    let statements = |text| {
        PARSER
            .parse(text)
            .into_result()
            .unwrap()
            .root()
            .children()
            .filter(|it| !it.is_token())
            .count()
    };
    for text in [
        "return\n-x",
        "a\n++b",
        "a /*\n*/ b",
        "async\nfunction f() {}",
        "do ; while (a) b",
        "break\na",
    ] {
        assert_eq!(statements(text), 2, "{text}");
    }
    for text in ["a\n(b)", "a\n/b/g", "a\n`b`", "a\n[b]", "let\na", "if (a) b\nelse c"] {
        assert_eq!(statements(text), 1, "{text}");
    }
}

#[test]
fn odd_but_valid_texts_are_accepted() {
    verdicts(
        &PARSER,
        true,
        &[
            "#!/bin/node\n",
            "({ a = 1, ...b }, [, c], ...d) => {}",
            "for (let of of of) ; for (let in a) ; for (async.b of c) ;",
            "class A { static; static static() {} get; #a = 1; static {} async *[b]() { #a in c } }",
            "a?.b?.[c]?.(d) ? .5 : e ?.5:1",
            "if (a) /b/.c; else {} /d/.e",
            "new new a.b()`c`()()",
            "export * as default from 'a'; import.meta.b; import('c')",
            "a.class.if = { new: 1n, function() {} }",
        ],
    );
}

#[test]
fn faults_are_rejected() {
    verdicts(
        &PARSER,
        false,
        &[
            "({ a = 1 })",
            "(a + b) => c",
            "a\n=> b",
            "throw\na",
            "a b",
            "for (a\nb\nc) ;",
            "function () {}",
            "[a + b] = c",
            "if (a)\nelse b",
            "3in a",
        ],
    );
}
