use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("python"));

#[test]
fn match_is_a_name_unless_it_begins_a_statement_that_ends_in_a_colon() {
    let is_statement = |text: &str| {
        let tree = PARSER.parse(text);
        assert!(tree.errors().is_empty(), "{text}: {}", tree.errors()[0]);
        tree.to_sexp().contains("(Match ")
    };
    let subjects = [
        " x:",
        "(x):",
        " (x):  # why: (",
        " (a,  # )\n  [b,\n c]\n):",
        " -x:",
        " *a, b:",
        "[x]:",
        " \\\n x:",
        "'''it's\n(''':",
        " f('', \")\")[1:]:",
        " x :\r",
        " ((((((((x)))))))):",
        " match:",
    ];
    for subject in subjects {
        assert!(is_statement(&format!("match{subject}\n  case case: pass\n")), "{subject}");
    }
    let others = [
        "match = 1",
        "match(x)",
        "match [x]",
        "match: int = 1",
        "match(x)  # so:",
        "match(x)\nif y:\n  case = 1",
        "match[a:\n  b]",
        "match = {1:\n  2}",
        "match('''a:\n''')",
        "if match (x):\n  pass",
        "matches(x)",
        "case = match",
    ];
    for text in others {
        assert!(!is_statement(text), "{text}");
    }
}

#[test]
fn odd_but_valid_texts_are_accepted() {
    verdicts(
        &PARSER,
        true,
        &[
            "",
            "# only\n",
            "a; b;",
            "if a:\r\n\tb\r\n\x0c\n  # c\n\td",
            "a = \\\n  b",
            "größe = 1if x else 0_0",
            "x = 0XF_F, 1_0.e-1_0, .5J, 09.5",
            r#"x = Rb'\'' B"a""#,
            "x = '''a''b''' f'{a!r}' ''",
            "a[*b, c:=1, ::]",
            "def f(a, b=1, /, c=2, *d: *T, e, f=3, **g,): ...",
            "lambda a, /, *, b=1, **c: 0",
            "f(a, *b, c=1, *d, **e, f=2,)",
            "with (a as b, c,): pass",
            "with (a, b) as c, (d): pass",
            "with (yield): pass",
            "from ... import (a as b,)",
            "for *a, in *b, c: pass",
            "del (a), [b], c.d,",
            "(a): int = yield",
            "-a ** -b",
            "a is not b not in c",
        ],
    );
}

#[test]
fn faults_are_rejected() {
    verdicts(
        &PARSER,
        false,
        &[
            " a",
            "if a:\nb",
            "if a:\n    b\n  c",
            "if a:\n\tb\n        c",
            "a;;",
            "a = 'b\n'",
            "a = 09",
            "a = 1_",
            "'a' b'b'",
            "a + not b",
            "a + lambda: b",
            "a := 1",
            "(*a)",
            "[*a for a in b]",
            "f(a for a in b, c)",
            "f(a=1, b)",
            "f(**a, *b)",
            "def f(a=1, b): pass",
            "def f(/): pass",
            "def f(*): pass",
            "def f(*, **a): pass",
            "lambda a=1, /, b: 0",
            "f() = 1",
            "a, b += 1",
            "for a + b in c: pass",
            "del *a",
            "try: a\nelse: b",
            "try: a\nexcept b: c\nexcept* d: e",
            "from a import b,",
            "class A(b for b in c): pass",
            "match a:\n  pass",
            "match a:\n  case 1 + 2: pass",
            "match a:\n  case {b: c}: pass",
            "match a:\n  case A(b=1, c): pass",
        ],
    );
}
