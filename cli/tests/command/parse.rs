//! `parse` and `tokens`.

use serde_json::json;

use crate::Folder;

#[test]
fn json_holds_the_tree_and_the_errors() {
    let run = Folder::new().pipe("[1", "parse list.ebnf - --format json");
    let tree = json!({"kind": "list", "start": 0, "end": 2, "children": [
        {"kind": "\"[\"", "start": 0, "end": 1, "text": "["},
        {"kind": "NUMBER", "label": "item", "start": 1, "end": 2, "text": "1"},
        {"kind": "\"]\"", "start": 2, "end": 2, "text": "", "missing": true},
    ]});
    assert_eq!((run.status, &run.json()["tree"]), (1, &tree));
    let error = &run.json()["errors"][0];
    assert_eq!(
        json!([error["column"], error["found"], error["inserted"]]),
        json!([3, null, ["\"]\""]])
    );
}

#[test]
fn a_deep_tree_prints_in_linear_space() {
    let depth = 20_000;
    let folder = Folder::new().with("deep", "[".repeat(depth) + &"]".repeat(depth));
    for format in ["tree", "sexp", "json"] {
        let run = folder.run(&format!("parse list.ebnf deep --format {format}"));
        assert_eq!(run.status, 0);
        assert!((10 * depth..400 * depth).contains(&run.out.len()), "{format}");
    }
}

#[test]
fn a_folder_is_printed_in_order() {
    let mut folder = Folder::new().with("in/.hidden.x", "?").with("in/notes.txt", "?");
    let mut expected = String::new();
    for number in 100..200 {
        folder = folder.with(&format!("in/{}/{number}.x", number / 10), format!("[{number}]"));
        expected += &format!("(list \"[\" item=\"{number}\" \"]\")\n");
    }
    folder.run("parse list.ebnf in --extension x --format sexp").prints(&expected);
    folder.run("parse list.ebnf in --format none").fails(1, "1 of 101 files failed");
    folder.run("parse list.ebnf in --extension y").fails(2, "no file that fits `--extension y`");
}

#[test]
fn one_unreadable_file_does_not_stop_the_rest() {
    let run = Folder::new().with("b", "[]").run("parse list.ebnf a b --format sexp");
    run.fails(2, "can't read `a`");
    assert_eq!(run.out, "(list \"[\" \"]\")\n");
}

#[test]
fn inputs_are_decoded() {
    let folder = Folder::new();
    let sexp = "(list \"[\" item=\"\\\"é\\\"\" \"]\")\n";
    let utf16: Vec<u8> = "\u{feff}[\"é\"]".encode_utf16().flat_map(u16::to_be_bytes).collect();
    folder.pipe(utf16, "parse list.ebnf - --format sexp").prints(sexp);
    let latin1 = b"[\n\"\xe9\"]";
    folder.pipe(latin1, "parse list.ebnf -").fails(1, "<stdin>:2:2: the byte 0xE9");
    folder.pipe(latin1, "parse list.ebnf - --format sexp --encoding latin-1").prints(sexp);
    folder.pipe(latin1, "parse list.ebnf - --format none --encoding bytes").prints("");
    folder.pipe(latin1, "parse list.ebnf - --encoding klingon").fails(2, "latin1");
}

#[test]
fn start_picks_an_entry_point() {
    let folder = Folder::new().with("a.ebnf", "%start a b ; a : ID ; b : NUMBER ;");
    folder.pipe("1", "parse a.ebnf - --start b --format sexp").prints("(b \"1\")\n");
    folder.pipe("1", "parse a.ebnf - --start c").fails(2, "`c`");
}

#[test]
fn recovery_none_stops_at_the_first_error() {
    let count = |recovery| {
        let arguments = format!("parse list.ebnf - --format json --recovery {recovery}");
        Folder::new().pipe("[1 2, 3, 4, 5 6]", &arguments).json()["errors"]
            .as_array()
            .unwrap()
            .len()
    };
    assert_eq!(["repair", "resync", "none"].map(count), [2, 2, 1]);
}

#[test]
fn the_trace_goes_to_standard_error() {
    let run = Folder::new().pipe("[7]", "parse list.ebnf - --trace --format none");
    assert!(run.out.is_empty() && run.err.lines().count() >= 3, "{run:#?}");
    for (engine, step) in [("ll", "match NUMBER"), ("lr", "shift NUMBER")] {
        let run =
            Folder::new().pipe("[\n 7]", &format!("parse list.ebnf - --trace --engine {engine}"));
        assert!(
            run.err.lines().any(|line| line.starts_with("2:2 ") && line.contains(step)),
            "{run:#?}"
        );
    }
}

#[test]
fn tokens_fails_where_none_matches() {
    let run = Folder::new().pipe("1 ?", "tokens list.ebnf - --no-trivia");
    run.fails(1, "<stdin>:1:3: no token matches");
    assert_eq!(run.out, "1:1\tNUMBER\t\"1\"\n1:3\tINVALID\t\"?\"\n");
}

#[test]
fn an_extern_token_can_be_given_a_spelling() {
    let folder = Folder::new().with("g.ebnf", "%extern X ; s : X ;");
    folder.pipe("x", "parse g.ebnf -").fails(1, "`%extends \"g.ebnf\" ; %token NAME /…/ ;`");
    let folder = folder.with("try.ebnf", "%extends 'g.ebnf' ; %token X /x/ ;");
    folder.pipe("x", "parse try.ebnf - --format sexp").prints("(s \"x\")\n");
}
