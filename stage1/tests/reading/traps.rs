//! Patterns that would silently scan a text in a way that nobody means.

use xebnf_compiler::{Description, Notation, Options, compile};

/// Compiles a grammar that must have no warning.
fn parser(grammar: &str) -> xebnf::Parser {
    let description = Description::from_text(grammar, Notation::Ebnf).unwrap();
    compile(&description, &Options::new().deny_warnings(true)).unwrap().into_parser()
}

/// Each warning as its code and its example.
fn warnings(grammar: &str) -> Vec<String> {
    let description = Description::from_text(grammar, Notation::Ebnf).unwrap();
    let compiled = compile(&description, &Options::new()).unwrap();
    let shown = |warning: &xebnf_compiler::Diagnostic| {
        let drawn = warning.to_string();
        let example = drawn.lines().find_map(|line| line.split_once("example: "));
        format!("{} {}", warning.code(), example.unwrap_or_default().1).trim().to_owned()
    };
    compiled.warnings().iter().map(shown).collect()
}

const OUTLINE: &str = "%layout NL IN OUT ; doc : item* ; item : ID NL [ IN item+ OUT ] ;";

#[test]
fn each_trap_is_shown_with_a_text() {
    let layout = |skips: &str| format!("{OUTLINE} {skips}");
    for (grammar, expected) in [
        (
            r#"%token F identifier before /\s*\(/ ; s : ( "if" | F ) "(" ;"#,
            r#"token-conflict "if(""#,
        ),
        (
            r#"%token L identifier before / +:/ ; s : ( "default" | L ) ":" ;"#,
            r#"token-conflict "default :""#,
        ),
        (
            r#"%token LT "<" before /[^;]*>/ ; s : ID ( LT ID ">" | "<<" ID ">" ID ) ;"#,
            r#"token-conflict "<<a>""#,
        ),
        (
            r#"%token M "match" before /[^:]*:/ ; s : ( M ID | ID ) ":" ;"#,
            r#"token-conflict "matcha:""#,
        ),
        (r#"s : ( "not" | "not in" | ID )* ;"#, r#"token-conflict "not inx""#),
        (r#"s : "!" ID | ID "!is" ID ;"#, r#"token-conflict "!isx""#),
        (r#"s : "not" "instance" | "not in" ;"#, r#"token-conflict "not instance""#),
        (
            r#"%skip D between("/**", "*/") ; %skip C between("/*", "*/") ; s : ID ;"#,
            r#"token-conflict "/**/""#,
        ),
        (
            r#"%skip D nested("(**", "*)") ; %skip C nested("(*", "*)") ; s : ID ;"#,
            r#"token-conflict "(**)""#,
        ),
        (
            r#"%skip D between("/**", "*/") ; %skip C block_comment ; s : ID ;"#,
            r#"token-conflict "/**/""#,
        ),
        (r#"%token NL /\r?\n/ ; %skip W /\s+/ ; s : ID ++ NL ;"#, r#"hidden-line-break " \n""#),
        (r#"%skip C /#.*\n/ ; s : ID ++ "\n" ;"#, r##"hidden-line-break "# x\n""##),
        (&layout(r"%skip W /[ \t]+/ ;"), r#"hidden-line-break "\n""#),
        (
            &layout(r#"%skip W whitespace ; %skip C between("--", "\n") ;"#),
            r#"hidden-line-break "-- x\n""#,
        ),
        (&layout(r"%skip W /(\s|#[^\n]*)+/ ;"), r##"hidden-line-break "# x\n""##),
        (
            r"%fragment d /[0-9]/ ; %token T /[a-z(?&d)]+/ ; s : T ;",
            r#"doubtful-pattern the class matches "?""#,
        ),
        (r"%token T /[^(?&whitespace)]+/ ; s : T ;", r#"doubtful-pattern the class matches "?""#),
        (r#"%ignorecase ; %token N "not" before /\s+null/ ; s : N "null" ;"#, "doubtful-pattern"),
        (
            r#"%ignorecase ; %token S between("<a>", "</a>") ; s : S ;"#,
            r#"doubtful-pattern it does not match "<A>""#,
        ),
        (r"%token N identifier ; %token S /(?i)select/ ; s : S N ;", "shadowed-token"),
        (r"%token N identifier ; %token K /(?i)key/ ; s : K N ;", "shadowed-token"),
    ] {
        assert_eq!(warnings(grammar), [expected], "{grammar}");
    }
}

#[test]
fn the_cures_and_the_near_misses_have_no_warning() {
    for grammar in [
        r#"%token K identifier before /:/ ; s : ( K ":" "true" ";" )* ;"#,
        r#"%token IF "if" before /\s*\(/ ; %token F identifier before /\s*\(/ ; s : ( IF | F ) "(" ;"#,
        r#"%token NI "not in" not before /\w/ ; s : ( "not" | NI | ID )* ;"#,
        r#"s : ID "not in" ID | "@media" ID ;"#,
        r#"%skip E "/**/" ; %skip D between("/**", "*/") ; %skip C between("/*", "*/") ; s : ID ;"#,
        r#"%token NL /\r?\n/ ; %skip W /[ \t]+|\\\n|\n[ \t]+/ ; %skip C block_comment ; s : ID ++ NL ;"#,
        r"%token T /[(?&x)]+/ ; s : T ;",
        r#"%ignorecase ; %token N "not" before /(?i)\s+null/ ; %skip W whitespace ; %skip C nested("(*", "*)") ; s : N "null" ;"#,
        r#"%ignorecase ; %token N "new" before /(?-i) [A-Z]/ ; s : N ID ;"#,
    ] {
        assert_eq!(warnings(grammar), [""; 0], "{grammar}");
    }
}

#[test]
fn a_choice_of_hundreds_of_ranges_builds_as_one_class() {
    let ranges: Vec<_> = (0..700)
        .map(|at| format!(r"\u{{{:x}}}-\u{{{:x}}}", 0x100 + 4 * at, 0x101 + 4 * at))
        .collect();
    let keywords: String = (0..400).map(|index| format!(r#"| "word{index}" "#)).collect();
    let grammar = |letter: String| {
        format!("%fragment l /{letter}/ ; %token N /(?&l)((?&l)|[0-9])*/ ; s : ( N {keywords} )* ;")
    };
    let [choice, class] =
        [format!("[a-z]|[{}]", ranges.join("]|[")), format!("[a-z{}]", ranges.concat())]
            .map(|letter| parser(&grammar(letter)));
    assert!(choice.image() == class.image());
}

#[test]
fn a_line_that_is_joined_in_column_0_has_the_indentation_of_the_next() {
    let grammar = format!(r"{OUTLINE} %skip W whitespace ; %skip JOIN /\\\r?\n/ ;");
    let parser = parser(&grammar);
    let nested = parser.parse("a\n  b\n").to_sexp();
    for text in ["a\n\\\n  b\n", "a\n\\\r\n\\\r\n  b\n", "a\n  \\\nb\n", "a\n\\\n  \\\n    b\n"] {
        assert_eq!(parser.parse(text).to_sexp(), nested, "{text:?}");
    }
}
