use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("java"));

fn statements(accepted: bool, texts: &[&str]) {
    let texts: Vec<_> =
        texts.iter().map(|text| format!("class A {{ void f() {{ {text} }} }}")).collect();
    verdicts(&PARSER, accepted, &Vec::from_iter(texts.iter().map(String::as_str)));
}

#[test]
fn odd_but_valid_statements_are_accepted() {
    statements(
        true,
        &[
            "a = (int) -b; e = (C & D) () -> {};",
            "A<B<C<D>>> e = f >>> g;",
            "a.<B>c(d < e, f > g);",
            "a = int[]::new; b = C<D>[]::new; e = F.super::g;",
            "java.util.@A List<@B ? extends @C D @E []> f = new @G H<>() {};",
            "a = (@B C) d; e = f instanceof final @G H i && j;",
            "a = new int @B [1] @C [];",
            "record a(int b) {} record = 1; record.c();",
            "sealed.a(); non = sealed - 1;",
            "a = switch (b) { case c ? d : e -> f; default -> throw g; };",
            "switch (a) { case 1: default: int b; }",
            "try (a; var b = c;) {} catch (final D | E f) {}",
            "a = \"\"\"\n  \"\" \\\n\"\"\" + '\\u0041' + 0x1.8p1f;",
            "a.new B().c.super.d();",
        ],
    );
}

#[test]
fn a_contextual_keyword_wins_where_a_name_would_fit_too() {
    let tree = PARSER.parse("class A { record B() {} void c() { yield d; } }").to_sexp();
    assert!(tree.contains("(record ") && tree.contains("(Yield "), "{tree}");
}

#[test]
fn a_repair_that_looks_back_into_a_long_split_keeps_its_winning_reading() {
    // Each statement could declare a variable, and begins before the one above it is decided.
    let lines = "yield a;;\n".repeat(40);
    for end in ["yield", "yield a b;", "retrun a b;"] {
        let text = format!("class A {{ void f() {{\n{lines}{end}\n}} }}");
        let tree = PARSER.parse(&text);
        assert_eq!(Vec::from_iter(tree.errors().iter().map(|error| error.line() > 41)), [true]);
        let yields = tree.root().descendants().filter(|node| node.text() == "yield a;");
        assert_eq!(Vec::from_iter(yields.map(|node| node.name())), ["Yield"; 40], "{end}");
    }
}

#[test]
fn faults_are_rejected() {
    statements(
        false,
        &[
            "a + b;",
            "a < b;",
            "int a = (b) ;;)",
            "goto a;",
            "if (a) int b;",
            "a = new int[];",
            "a = 1_;",
            "(a, int b) -> c;",
        ],
    );
}
