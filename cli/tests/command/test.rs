//! `xebnf test`.

use std::fs;

use crate::Folder;

fn case(head: &str, input: &str, expected: &str) -> String {
    format!("===\n{head}\n===\n\n{input}\n\n---\n\n{expected}\n\n")
}

/// The alternatives of `grammar` that `inputs` don't reach, under each engine that is named.
#[track_caller]
fn unreached(engines: &[&str], grammar: &str, inputs: &[&str], expected: &[&str]) {
    let cases: String = inputs.iter().map(|input| case("n", input, "")).collect();
    let folder = Folder::new().with("g.xebnf", grammar).with("c/a.txt", cases);
    for engine in engines {
        let run = folder.run(&format!("test g.xebnf c --update --engine {engine}"));
        assert_eq!(run.status, 0, "{run:#?}");
        let lines = run.out.lines().filter(|line| line.starts_with("unreached"));
        assert_eq!(Vec::from_iter(lines.map(|line| line.split_once(": ").unwrap().1)), expected);
    }
}

#[test]
fn each_language_passes_its_corpus_which_reaches_each_alternative() {
    let languages = fs::read_dir(format!("{}/grammars/languages", crate::ROOT)).unwrap();
    let grammars = languages
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("xebnf".as_ref()));
    let folder = Folder::new();
    for grammar in grammars {
        let corpus = grammar.with_file_name("corpus").join(grammar.file_name().unwrap());
        let mut command = folder.command("test --deny-unreached");
        let done = command.arg(&grammar).arg(corpus.with_extension("txt")).output().unwrap();
        assert!(
            done.status.success(),
            "{}",
            String::from_utf8_lossy(&[done.stdout, done.stderr].concat())
        );
    }
}

#[test]
fn a_tree_may_be_laid_out_in_any_way_but_a_token_may_not() {
    let spread = case("spread", "[\"a  b\"]", "( list \"[\"\n  item = \"\\\"a  b\\\"\" \"]\" )");
    let folder = Folder::new().with("c/a", &spread).with("d/a", spread.replacen("a  b", "a b", 1));
    assert_eq!(folder.run("test list.ebnf c").status, 0);
    let run = folder.run("test list.ebnf d");
    assert_eq!(run.status, 1);
    assert!(run.out.starts_with("failed d/a:2: spread\n--- expected\n+++ found\n"), "{run:#?}");
    assert!(run.out.contains("\n+(list \"[\" item=\"\\\"a b\\\"\" \"]\")\n"), "{run:#?}");
}

#[test]
fn update_changes_only_what_is_wrong_and_keeps_line_breaks() {
    let right = case("right", "[]", "(list\n\"[\"   \"]\")");
    let before = [&*right, &case("wrong", "[1 2]", "(x)"), "===\nnew\n===\n[]\n---"].concat();
    let error = "(list \"[\" item=\"1\" (MISSING \",\") item=\"2\" \"]\")\nerror 1:4: expected `,` or `]`, found `2`; try inserting `,`";
    let after =
        [&*right, &case("wrong", "[1 2]", error), "===\nnew\n===\n[]\n---\n\n(list \"[\" \"]\")\n"]
            .concat();
    for line_break in ["\n", "\r\n"] {
        let folder = Folder::new().with("c/a.txt", before.replace('\n', line_break));
        assert!(folder.run("test list.ebnf c --update").out.ends_with("1 passed, 2 updated\n"));
        assert_eq!(
            fs::read_to_string(folder.path("c/a.txt")).unwrap(),
            after.replace('\n', line_break)
        );
        assert!(folder.run("test list.ebnf c").out.ends_with("\n3 passed\n"));
    }
}

#[test]
fn attributes_skip_a_case_demand_an_error_and_choose_the_start() {
    let cases = [
        case("skipped\n:skip", "?", "?"),
        case("any error\n:error", "b", ""),
        case("other start\n:start(t)", "b", "(t \"b\")"),
        case("no error\n:error", "a", ""),
    ];
    let folder =
        Folder::new().with("g.ebnf", "%start s t ; s : 'a' ; t : 'b' ;").with("c", cases.concat());
    let run = folder.run("test g.ebnf c --update");
    assert_eq!(run.status, 1);
    assert!(run.out.contains("no error\nit is marked `:error`, but its input parses\n"));
    assert!(run.out.ends_with("1 of 2 alternatives reached\n2 passed, 1 failed, 1 skipped\n"));
    folder.run("test g.ebnf c --filter other").prints("1 passed, 1 skipped\n");
}

#[test]
fn an_input_may_hold_rules_of_its_own() {
    let folder = Folder::new().with("g.ebnf", "s : ( '===' | '---' | ID )* ;");
    let tree = "(s \"===\" \"a\" \"===\" \"---\")";
    let folder = folder.with("c/a", format!("===|\nn\n===|\n===\na\n===\n---\n---|\n{tree}"));
    let folder = folder.with("c/b", "===\nn\n===\n---\n-----\n(s \"---\")");
    assert!(folder.run("test g.ebnf c").out.ends_with("\n2 passed\n"));
}

#[test]
fn a_malformed_file_is_an_error_at_its_line() {
    for (text, saying) in [
        ("\nhello", "c:2: a case begins"),
        ("===\nn\n===\n[]", "c:2: `n` has no line of `---`"),
        ("===\nn\n:eror\n===\n[]\n---", "c:3: `:eror` is not"),
    ] {
        Folder::new().with("c", text).run("test list.ebnf c").fails(1, saying);
    }
    Folder::new().with("c", "").run("test list.ebnf c").fails(2, "no case");
    Folder::new().run("test list.ebnf c").fails(2, "can't read `c`");
}

#[test]
fn an_image_is_tested_without_coverage() {
    let folder = Folder::new().with("c", case("n", "[]", "(list \"[\" \"]\")"));
    folder.run("compile list.ebnf -o list.parser").prints("");
    folder.run("test list.parser c").prints("1 passed\n");
    assert_eq!(folder.run("test list.ebnf c --deny-unreached").status, 1);
}

#[test]
fn coverage_sees_what_the_tree_does_not_show() {
    let both = ["ll", "lr"];
    unreached(&both, "_s : 'a' _s ^ 'b' _s ^ 'c' ^ () ;", &["a a"], &["_s : 'b' _s", "_s : 'c'"]);
    unreached(&both, "_e : _e '+' ID -> Add ^ _e '-' ID ^ ID ;", &["a + b"], &["_e : _e '-' ID"]);
    unreached(
        &both,
        "s : ( 'a' ^ 'b' ( 'c' ^ 'd' ) ) ++? ',' ;",
        &["a,"],
        &["s : 'b' ( 'c' ^ 'd' )"],
    );
    unreached(
        &both,
        "s : ( 'a' | 'b' | 'c' ) & [ 'd' ^ 'e' ] ;",
        &["e c a"],
        &["s : 'b'", "s : 'd'"],
    );
    unreached(&both, "s : ( 'a' ^ 'b' ^ 'c' )<2> ;", &["c a", "b"], &["s : 'b'"]);
    unreached(
        &["lr"],
        "s : _x 'a' ^ _y 'b' ; _x : ID ; _y : ID ;",
        &["n b"],
        &["s : _x 'a'", "_x : ID"],
    );
}

#[test]
fn coverage_follows_a_long_hidden_list() {
    let input = "a ".repeat(5000) + "b";
    unreached(&["ll"], "s : _l ; _l : 'a' _l ^ 'b' ^ 'c' ;", &[&input], &["_l : 'c'"]);
}
