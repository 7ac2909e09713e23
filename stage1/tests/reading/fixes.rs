//! What a diagnostic gives a tool: exact places, related ones and fixes.

use xebnf_compiler::{Code, Description, Notation};

use crate::diagnose;

/// The text after the first fix of its first diagnostic.
fn fixed(text: &str) -> String {
    let (diagnostics, mut text) = (diagnose(text, Notation::Ebnf), text.to_owned());
    for edit in diagnostics[0].fixes().next().unwrap().edits.iter().rev() {
        text.replace_range(edit.location.span.clone(), &edit.text);
    }
    text
}

#[test]
fn a_fix_leaves_nothing_to_report() {
    for (before, after) in [
        ("s : itme ; item : ID ;", "s : item ; item : ID ;"),
        ("s : t\nt : ID ;", "s : t ;\nt : ID ;"),
        ("%allow shift-reduse ; s : ID ;", "%allow shift-reduce ; s : ID ;"),
        (
            "s : 'if' s [ 'else' s ] | ID ;\r\n",
            "s : 'if' s [ 'else' s ] | ID ;\r\n%greedy \"else\" ;\r\n",
        ),
    ] {
        assert_eq!(fixed(before), after);
        assert!(diagnose(after, Notation::Ebnf).is_empty(), "{after}");
    }
}

#[test]
fn spans_count_the_text_as_it_was_given() {
    let text = "\u{feff}// é\r\ns : ID ;\r\n\r\ns : NUMBER ;\r\n";
    let diagnostics = diagnose(text, Notation::Ebnf);
    let own = diagnostics[0].location();
    assert_eq!(
        (own.span, own.line, own.column, own.end_line, own.end_column),
        (22..23, 4, 1, 4, 2)
    );
    assert_eq!(
        Vec::from_iter(diagnostics[0].related().map(|it| (it.location.span, it.location.line))),
        [(10..11, 2)]
    );
}

#[test]
fn the_analysis_survives_a_syntax_error_and_reads_through_the_provider() {
    let provider = |path: &std::path::Path| {
        Ok(Vec::from(match path.to_str() {
            Some("unsaved.ebnf") => "%extends 'base.ebnf' ;\nt : ( ;\nu : missing ;",
            _ => "s : t u ;",
        }))
    };
    let description = Description::partial("unsaved.ebnf".as_ref(), None, None, &provider);
    let (analysis, faults) = description.analysis();
    assert_eq!(
        Vec::from_iter(analysis.unwrap().grammar.rules.iter().map(|rule| &*rule.name)),
        ["s", "t", "u"]
    );
    assert_eq!(
        Vec::from_iter(faults.iter().map(|fault| fault.code)),
        [Code::Syntax, Code::UndefinedName]
    );
}
