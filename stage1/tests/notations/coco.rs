//! Coco/R and Coco/LR.

use xebnf_compiler::{Code, Engine, Notation};

use crate::Grammar;

const PASCAL: Grammar<'_> = Grammar(include_str!("samples/Pascal.atg"), Notation::Coco);

fn file(scanner: &str, productions: &str) -> String {
    format!("COMPILER S\n{scanner}\nPRODUCTIONS\n{productions}\nEND S.")
}

#[track_caller]
fn judges(scanner: &str, productions: &str, accepted: &[&str], rejected: &[&str]) {
    Grammar(&file(scanner, productions), Notation::Coco).judges(accepted, rejected);
}

#[test]
fn pascal_parses_alike_under_ll_and_lalr() {
    let parsers = [Engine::Ll, Engine::Lalr].map(|e| PASCAL.under(Some(e)).unwrap().into_parser());
    let sieve = include_str!("samples/sieve.pas");
    for program in [sieve, "program p; begin end.", "program p; begin x := 1. end."] {
        let [ll, lalr] =
            parsers.each_ref().map(|p| p.parse(program).into_result().unwrap().to_sexp());
        assert_eq!(ll, lalr);
    }
    assert_eq!(
        parsers[0].parse("program p; begin end.").to_sexp(),
        r#"(Pascal "program" "p" ";" (Block (Compound "begin" (Statement) "end")) ".")"#
    );
    for parser in parsers {
        let broken = sieve.replace("step * 2", "step * * 2");
        let tree = parser.parse(&broken);
        assert_eq!(
            tree.errors().iter().map(|e| (e.line(), e.column())).collect::<Vec<_>>(),
            [(10, 15)]
        );
    }
}

#[test]
fn each_kind_of_thing_passed_over_gets_one_warning() {
    let compiled = PASCAL.compiled();
    let ignored = compiled.warnings().iter().filter(|warning| warning.code() == Code::Ignored);
    let subjects: Vec<_> = ignored.map(|w| w.message().split(' ').next().unwrap()).collect();
    assert_eq!(subjects, ["host", "attributes", "`SYNC`", "actions", "resolvers"]);
}

#[test]
fn only_the_blank_is_skipped_unasked() {
    judges("", "S = 'a' 'b'.", &["a  b"], &["a\tb", "ab\n"]);
    judges("IGNORE '\\t' IGNORE '\\n'", "S = 'a' 'b'.", &["a\t b\n", "a\rb"], &["a\x0cb"]);
    judges("PRAGMAS option = '$' 'x'. (. on(); .)", "S = 'a'.", &["$x a$x"], &["$a"]);
}

#[test]
fn a_comment_to_the_end_of_the_line_leaves_the_line_break() {
    let scanner = "CHARACTERS lf = '\\n'. COMMENTS FROM \"--\" TO lf";
    judges(scanner, "S = 'a' 'b'.", &["ab-- x"], &["a-- b", "a-- x\nb"]);
    judges(&format!("{scanner} IGNORE lf"), "S = 'a' 'b'.", &["a-- x\nb", "a--\r\nb-- x"], &[]);
}

#[test]
fn ll_conflicts_are_warnings_and_the_first_alternative_wins() {
    let text = file("", "S = 'a' 'b' | 'a' 'c'.");
    let compiled = Grammar(&text, Notation::Coco).under(Some(Engine::Ll)).unwrap();
    assert_eq!(compiled.warnings()[0].code(), Code::ChoiceConflict);
    assert_eq!(["ab", "ac"].map(|text| compiled.parser().parse(text).errors().len()), [0, 1]);
}

#[test]
fn any_is_each_token_that_is_no_alternative_to_it() {
    let block = "S = '{' { ';' | S | ANY } '}'.";
    judges("TOKENS word = 'w' {'w'}.", block, &["{ ww ; { ? } é }"], &["{ { }", "{ } }"]);
    judges("", "S = ['a'] ANY 'b'.", &["abb", "bb", "?b"], &["aab", "ab"]);
    judges("", "S = ( {ANY} 'h' | 'i' ) 'x'.", &["xxhx", "ix"], &["xihx"]);
    assert_eq!(Grammar(&file("", block), Notation::Coco).faults(), [""; 0]);
}

#[test]
fn a_context_is_matched_and_left_unread() {
    let scanner = "CHARACTERS d = '0'..'9'. TOKENS n = d | d CONTEXT (\"..\"). f = d '.' {d}.";
    judges(scanner, "S = n \"..\" n | f.", &["1..2", "1 .. 2", "1."], &["1.. ", "1"]);
}

#[test]
fn ignoring_case_covers_sets_and_what_is_taken_from_them() {
    let scanner = "IGNORECASE CHARACTERS l = 'a'..'z' - 'x'. TOKENS w = l {l} \"0e\".";
    judges(scanner, "S = w \"End\".", &["aB0E eND"], &["aX0e end", "ax0e end"]);
}

#[test]
fn the_words_for_recovery_and_resolvers_may_be_names() {
    let scanner = "TOKENS IF = \"if\". SYNC = \"sync\".";
    judges(scanner, "S = IF ( SYNC | WEAK ). WEAK = \"IF\".", &["if sync", "if IF"], &["if"]);
}

#[test]
fn the_versions_for_pascal_and_modula_are_read() {
    let text = r#"$CN (* a COMPILER for paths *)
        COMPILER S $X
        VAR n : INTEGER; (* counts TOKENS *)
        IGNORE CASE
        CHARACTERS back = "\" . letter = 'a' .. 'z' - "'". eol = CHR(13) .
        IGNORE CHR(9) .. CHR(13)
        TOKENS path = letter { letter | back } .
        NAMES semicolon = ";" .
        COMMENTS FROM '--' TO eol
        PRODUCTIONS (* one (* only *) *) S <VAR n : INTEGER> = path ';' 'end' .
        END S."#;
    Grammar(text, Notation::Coco).judges(&["A\\b; -- c\n\tEND"], &["\\a; end"]);
}

#[test]
fn a_token_without_a_pattern_is_extern() {
    let text = file("TOKENS ident \"if\"", "S = \"if\" ident.");
    let ours = Grammar(&text, Notation::Coco).ours();
    assert_eq!(ours, r#"%skip WHITESPACE / +/ ; %extern ident ; %token "if" ; S : "if" ident ;"#);
}

#[test]
fn a_mistake_is_reported_at_its_place() {
    for (text, fault) in [
        (file("TOKENS a = letter.", "S = a."), "2:12 undefined-name"),
        (file("CHARACTERS a = 'a'. a = 'b'.", "S = ."), "2:21 duplicate-name"),
        (file("CHARACTERS a = 'z'..'a'.", "S = ."), "2:16 syntax"),
        (file("CHARACTERS a = 'a' - 'a'. TOKENS t = a.", "S = t."), "2:38 bad-pattern"),
        (file("TOKENS t = { 'a' CONTEXT ('b') } 'c'.", "S = t."), "2:14 unsupported"),
        (file("COMMENTS FROM 'a' | 'b' TO 'c'", "S = ."), "2:15 syntax"),
        (file("", "S = '\\q'."), "4:5 syntax"),
        (file("", "S = 'a'"), "5:1 syntax"),
        (file("", &format!("S = {}.", "ANY ".repeat(50_000))), "4:41 limit"),
        (file("", "T = 'a'."), "1:10 undefined-name"),
        (file("", "S = 'a'.").replace("END S", "END T"), "5:5 syntax"),
        (file("", &format!("S = {}'a'{}.", "(".repeat(9999), ")".repeat(9999))), "4:106 limit"),
    ] {
        let faults = Grammar(&text, Notation::Coco).faults();
        assert_eq!(faults.first().map(String::as_str), Some(fault), "{text}");
    }
}

#[test]
fn verdicts_are_those_of_cocos_parsers() {
    let judges = |body: &str, accepted: &[&str], rejected: &[&str]| {
        Grammar(&format!("COMPILER S\n{body}\nEND S."), Notation::Coco).judges(accepted, rejected);
    };
    let lines = |ignore| {
        format!(
            r##"CHARACTERS l = 'a'..'z'. TOKENS id = l {{l}}. eol = '\n'.
            COMMENTS FROM "#" TO '\n' {ignore} PRODUCTIONS S = {{id eol | "!" '\n'}}."##
        )
    };
    for ignore in ["", r"IGNORE '\r'"] {
        judges(
            &lines(ignore),
            &["a #x\nb\n", "a\rb\r\n", "a \r!\r", "a #x\r\n"],
            &["a #x\n\n", "a\r\r"],
        );
    }
    let surrogates =
        r"CHARACTERS hi = '\ud800'..'\udbff'. TOKENS id = 'a' ['\udc00'] | hi. no = hi.";
    judges(&format!("{surrogates} PRODUCTIONS S = id | no."), &["a"], &["b"]);
    let quotes = r#"CHARACTERS stop = "\" \\". plain = ANY - stop. TOKENS word = plain {plain}."#;
    judges(&format!("{quotes} PRODUCTIONS S = word."), &["ab"], &["a\"", "a\\"]);
    for attributes in ["1 < 2", "i<n", "List<int> x", "Map<A, List<B>> m, p->x", "1 << 2"] {
        judges(
            &format!(r#"PRODUCTIONS S = A<{attributes}> A<b>. A<bool b> = "a"."#),
            &["aa"],
            &["a"],
        );
    }
    judges(r#"void f(int (* p)(int)) {} PRODUCTIONS S = "a" (. /* (char *) */ .)."#, &["a"], &[]);
    let comments = r#"TOKENS doc = "///". COMMENTS FROM "/*" TO "*/" COMMENTS FROM "//" TO '\n'"#;
    judges(
        &format!(r#"{comments} PRODUCTIONS S = "a" ["/**" "a" | doc "a"]."#),
        &["a /** b */", "a ///"],
        &["a /** a"],
    );
}
