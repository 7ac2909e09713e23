use std::sync::LazyLock;

use super::*;

static PARSER: LazyLock<Parser> = LazyLock::new(|| language("template"));

#[test]
fn faults_are_rejected() {
    verdicts(
        &PARSER,
        false,
        &[
            "{{",
            "{{ }}",
            "{{ a b }}",
            r#"{{ "a }}"#,
            r#"{{ "{{ a" }}"#,
            "{{#if a}}",
            "{{#if a}}{{/for}}",
            "{{#else}}",
            "{{! open",
        ],
    );
}
