use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("toml"));

#[test]
fn odd_but_valid_texts_are_accepted() {
    verdicts(
        &PARSER,
        true,
        &[
            "",
            "\u{feff}a = 1\r\n",
            "1979-05-27 = -inf",
            "- = +0.0e-0_1",
            "'' = 0xdead_beef",
            "[[ a . 'b' ]]",
            "[1.true]",
            "a = [ # c\n\n 1\n,\n]",
            r#"a = """"b""""""#,
            "a = \"\"\"b\\ \n c\"\"\"",
            r#"a = "\U0010FFFF""#,
            "a = 23:59:60.5",
        ],
    );
}

#[test]
fn faults_are_rejected() {
    verdicts(
        &PARSER,
        false,
        &[
            "a =\n1",
            "a = 1 b = 2",
            "a = b",
            "a = 01",
            "a = 1.",
            "a = 1__0",
            "a = truer",
            "a = [,]",
            "a = {b = 1,}",
            "a = {\n}",
            "[ [a]]",
            "[[a] ]",
            "[a]]",
            "'''a''' = 1",
            r#"a = "\ud800""#,
            r#"a = """b"""""""#,
            "a = 1979-13-01",
            "a = 24:00:00",
            "a = 1\rb = 2",
            "# \u{7f}",
        ],
    );
}
