use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("go"));

fn statements(accepted: bool, texts: &[&str]) {
    let texts: Vec<_> =
        texts.iter().map(|text| format!("package p\nfunc f() {{ {text} }}")).collect();
    verdicts(&PARSER, accepted, &Vec::from_iter(texts.iter().map(String::as_str)));
}

#[test]
fn odd_but_valid_statements_are_accepted() {
    statements(
        true,
        &[
            "if a == (T{}) {}",
            "for range map[a]b{} {}",
            "switch a := b; c := d.(type) {}",
            "var a chan<- <-chan func() (b, c d)",
            "type A[P *B,] [C * D]E",
            "type A interface { ~int | B[C]; d() }",
            "a = b[c, d](e...)[:f:g]",
            "a /* one\n two */ b()",
            "a:",
            "a = 0x_1p-2i + '\\'' + `\n`",
        ],
    );
}

#[test]
fn faults_are_rejected() {
    statements(
        false,
        &[
            "if a == T{} {}",
            "if a\n{}",
            "a(b\n)",
            "if a {}\nelse {}",
            "a = b\n.c",
            "var a func(b c, d)",
        ],
    );
}
