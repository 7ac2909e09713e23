//! `query`.

use serde_json::json;

use crate::Folder;

fn folder() -> Folder {
    Folder::new().with("q.scm", "(list item: (NUMBER) @n)").with("a.txt", "[\"é\", 1,\n [2]]")
}

#[test]
fn folders_are_searched_in_order_whatever_is_wrong_with_a_file() {
    let name = |number| format!("in/{number:03}.txt");
    let folder = (0..100).fold(folder(), |it, n| it.with(&name(n), format!("[{n}]")));
    let folder = folder.with(&name(7), "[7").with(&name(8), b"[\xff]").with("in/skipped.md", "[0]");
    let run = folder.run("query list.ebnf q.scm in --extension txt");
    let line = |n| format!("{}:1:2: @n \"{n}\"\n", name(n));
    assert_eq!(run.out, String::from_iter((0..100).filter(|&n| n != 8).map(line)));
    run.fails(1, "2 of 100 files failed");
    assert!(run.err.contains("007.txt:1:3") && run.err.contains("008.txt:1:2"), "{}", run.err);
    assert_eq!(
        folder.run("query list.ebnf q.scm in/008.txt --format json").json()["matches"],
        json!(null)
    );
}

#[test]
fn columns_count_characters_and_an_image_will_do() {
    let folder = folder();
    folder.run("compile list.ebnf -o list.parser").prints("");
    folder
        .run("query list.parser q.scm a.txt")
        .prints("a.txt:1:7: @n \"1\"\na.txt:2:3: @n \"2\"\n");
}

#[test]
fn a_query_may_be_saved_with_a_mark_and_carriage_returns_or_as_utf_16() {
    let query = "\u{feff}; numbers\r\n(list\r\n  item: (NUMBER) @n)\r\n";
    let wide = Vec::from_iter(query.encode_utf16().flat_map(u16::to_le_bytes));
    let folder = folder().with("marked.scm", query).with("wide.scm", wide);
    let clean = folder.run("query list.ebnf q.scm a.txt").out;
    folder.run("query list.ebnf marked.scm a.txt").prints(&clean);
    folder.run("query list.ebnf wide.scm a.txt").prints(&clean);
}

#[test]
fn a_long_text_is_cut_in_lines_and_whole_in_json() {
    let text = format!("[{}1]", "1,".repeat(200));
    let folder = folder().with("q.scm", "(list) @l").with("a.txt", &text);
    folder
        .run("query list.ebnf q.scm a.txt")
        .prints(&format!("a.txt:1:1: @l \"{}\"…\n", &text[..200]));
    let json = folder.run("query list.ebnf q.scm a.txt --format json").json();
    assert_eq!(json["matches"][0]["captures"][0]["text"], text);
}

#[test]
fn warnings_stop_it_only_if_they_are_denied() {
    let folder = folder().with("q.scm", "(list item: [\"[\" (STRING)] @s)");
    let run = folder.run("query list.ebnf q.scm a.txt");
    run.fails(0, "warning: the `item` of `list` is never `\"[\"`");
    assert_eq!(run.out, "a.txt:1:2: @s \"\\\"é\\\"\"\n");
    let run = folder.run("query list.ebnf q.scm a.txt --deny-warnings");
    run.fails(1, "error: the `item`");
    assert_eq!(run.out, "");
}

#[test]
fn a_search_past_the_limit_is_an_error_of_its_file() {
    let folder =
        folder().with("q.scm", "(list _ @a _ @b)").with("a.txt", format!("[{}1]", "1,".repeat(50)));
    folder.run("query list.ebnf q.scm a.txt --limit 100").fails(1, "in too many ways");
    let run = folder.run("query list.ebnf q.scm a.txt --limit 100 --format json");
    assert_eq!(
        (run.status, &run.json()["matches"], &run.json()["errors"][0]["line"]),
        (1, &json!(null), &json!(1))
    );
    assert_eq!(folder.run("query list.ebnf q.scm a.txt").status, 0);
}

#[test]
fn a_wrong_call_has_status_2() {
    let folder = folder();
    folder.run("query list.ebnf none.scm a.txt").fails(2, "can't read `none.scm`");
    folder.run("query list.ebnf - -").fails(2, "given twice");
    folder.run("query list.ebnf q.scm").fails(2, "<INPUT>");
}
