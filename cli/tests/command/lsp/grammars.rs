//! What the server does for grammars.

use serde_json::json;

use super::editor::Editor;
use crate::Folder;

const BASE: &str = r#"%fragment digit /[0-9]/ ;
%token COUNT /(?&digit)+/ ;
%name item "an item" ;

list : "[" first=item ** "," "]" ;
// A <b>number</b>, or [more](https://example.org).
item : COUNT ^ list -> Nested ;
"#;
const DIALECT: &str =
    "%extends \"../base é.xebnf\" ;\nitem : %super ^ extra ;\nextra : \"x\" ID ;\n";
const SIBLING: &str = "%extends \"base é.xebnf\" ;\n%start extra ;\nextra : item item ;\n";

fn family() -> Editor {
    let folder =
        Folder::new().with("base é.xebnf", format!("\u{feff}{}", BASE.replace('\n', "\r\n")));
    let mut editor =
        Editor::new(folder.with("a b/dialect.xebnf", DIALECT).with("sibling.xebnf", SIBLING));
    editor.open("a b/dialect.xebnf", DIALECT);
    editor
}

fn opened(name: &str, text: &str) -> Editor {
    let mut editor = Editor::new(Folder::new());
    editor.open(name, text);
    editor
}

#[test]
fn diagnostics_follow_the_typing_and_have_fixes() {
    let mut editor = opened("g.ebnf", "/* 😀 */ list : iten* ;\r\nitem : ID ;\r\n");
    let found = editor.until_marked("g.ebnf", &["iten"]);
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("undefined-name"), &json!(1)));
    assert_eq!(editor.fix("g.ebnf", &found[0]), "write `item`");
    editor.until_marked("g.ebnf", &[]);
    assert_eq!(editor.text("g.ebnf"), "/* 😀 */ list : item* ;\r\nitem : ID ;\r\n");
}

#[test]
fn a_conflict_has_its_example_and_its_readings() {
    let mut editor = opened("g.ebnf", "%engine lr ;\ns : \"if\" s [ \"else\" s ] | ID ;\n");
    let found = editor.diagnostics("g.ebnf");
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.contains(r#"example: "if" "if" ID • "else""#), "{message}");
    assert!(message.contains(r#"left over: "if" s( "if" ID ) • "else" ID"#), "{message}");
    assert_eq!(editor.fix("g.ebnf", &found[0]), "add `%greedy \"else\" ;`");
    editor.until_marked("g.ebnf", &[]);
}

#[test]
fn an_unsaved_base_counts_until_it_is_closed() {
    let mut editor = family();
    editor.until_marked("a b/dialect.xebnf", &[]);
    editor.open("base é.xebnf", &BASE.replace("item", "entry"));
    while editor.diagnostics("a b/dialect.xebnf").is_empty() {}
    editor.close("base é.xebnf");
    editor.until_marked("a b/dialect.xebnf", &[]);
}

#[test]
fn a_fault_of_a_closed_base_is_shown_there_until_it_is_mended_on_the_disk() {
    let folder = Folder::new().with("base.ebnf", "\u{feff}s : nope ;");
    let mut editor = Editor::new(folder);
    editor.open("g.ebnf", "%extends \"base.ebnf\" ;");
    editor.until_marked("base.ebnf", &["nope"]);
    std::fs::write(editor.folder.path("base.ebnf"), "s : ID ;").unwrap();
    let changes = json!({ "changes": [{ "uri": editor.uri("base.ebnf"), "type": 2 }] });
    editor.notify("workspace/didChangeWatchedFiles", changes);
    editor.until_marked("base.ebnf", &[]);
}

#[test]
fn definitions_and_references_go_across_extends() {
    let (mut editor, own) = (family(), "a b/dialect.xebnf");
    assert_eq!(editor.places("definition", own, "^ ex|tra"), ["a b/dialect.xebnf:3:extra"]);
    assert_eq!(
        editor.places("definition", own, "|item"),
        ["a b/dialect.xebnf:2:item", "base é.xebnf:7:item"]
    );
    assert_eq!(editor.places("references", own, "extra| :").len(), 2);
    let uses = ["3", "5", "7"].map(|line| format!("base é.xebnf:{line}:item"));
    assert_eq!(editor.places("references", own, "|item")[1..4], uses);
    assert_eq!(editor.places("references", own, "|item")[4..], ["sibling.xebnf:3:item"; 2]);
    let others = editor.ask_at(
        "references",
        own,
        "|extra :",
        json!({ "context": { "includeDeclaration": false } }),
    );
    assert_eq!(others.unwrap().as_array().unwrap().len(), 1);
}

#[test]
fn a_rename_reaches_bases_dialects_regexes_and_broken_rules() {
    let (mut editor, own, base) = (family(), "a b/dialect.xebnf", "base é.xebnf");
    editor.replace(own, "\"x\" ID", "( item ID");
    editor.rename(own, "|item :", "entry").unwrap();
    assert_eq!(editor.text(own), DIALECT.replace("\"x\"", "( item").replace("item", "entry"));
    assert_eq!(editor.text("sibling.xebnf"), SIBLING.replace("item", "entry"));
    editor.rename(base, "(?&|digit)", "figure").unwrap();
    let renamed = BASE.replace("item ", "entry ").replace("digit", "figure");
    assert_eq!(editor.text(base), renamed.replace('\n', "\r\n"));

    assert_eq!(
        editor.rename(own, "|entry :", "list").unwrap_err(),
        "the grammar already has a `list`"
    );
    assert_eq!(editor.rename(own, "|entry :", "a b").unwrap_err(), "`a b` is no name");
    assert_eq!(editor.rename(own, "|ID", "NAME").unwrap_err(), "`ID` is built in");
}

#[test]
fn words_of_the_notation_labels_and_parameters_are_not_rules() {
    let text = "%start in in in ;\n%greedy \"a\" in in ;\nin : in=pair<in> | \"a\" ;\npair<in> : in in ;\n%mode in { %token \"a\" ; }\n";
    let mut editor = opened("g.ebnf", text);
    editor.rename("g.ebnf", "|in :", "s").unwrap();
    editor.rename("g.ebnf", "pair<|in> :", "x").unwrap();
    editor.rename("g.ebnf", "%mode |in", "m").unwrap();
    let renamed = "%start s in m ;\n%greedy \"a\" in s ;\ns : in=pair<s> | \"a\" ;\npair<x> : x x ;\n%mode m { %token \"a\" ; }\n";
    assert_eq!(editor.text("g.ebnf"), renamed);
}

#[test]
fn hover_shows_the_comment_as_text_the_first_set_and_a_shortest_text() {
    let mut editor = opened("g.xebnf", &format!("{BASE}broken : ( ;\nfence : \"```\" ;\n"));
    let mut hover = |place| {
        editor.ask_at("hover", "g.xebnf", place, json!({})).unwrap()["contents"]["value"].take()
    };
    let shown = "```xebnf\nitem : COUNT ^ list -> Nested ;\n```\n\n\
                 A \\<b\\>number\\<\\/b\\>\\, or \\[more\\]\\(https\\:\\/\\/example\\.org\\)\\.\n\n\
                 Begins with one of\n\n```\nCOUNT \"[\"\n```\n\nA shortest text\n\n```\nCOUNT\n```";
    assert_eq!(hover("=|item"), shown);
    assert!(hover("|fence").as_str().unwrap().starts_with("````xebnf\nfence : \"```\" ;\n````"));
}

#[test]
fn completion_offers_what_fits_the_place() {
    let (mut editor, own) = (family(), "a b/dialect.xebnf");
    editor.replace(own, "extra : \"x\" ID ;", "%gr\n%token T d ;\n// it\npair<p> : li");
    let mut has = |place, label: &str| editor.completions(own, place).contains(&label.into());
    assert!(
        has(": li|", "list")
            && has(": li|", "COUNT")
            && has(": li|", "p")
            && has(": li|", "NUMBER")
    );
    assert!(has("%gr|", "%greedy") && has("T d|", "digit") && has("T d|", "identifier"));
    assert!(!has("T d|", "list") && !has(": li|", "digit") && !has("// it|", "item"));
}

#[test]
fn the_outline_the_colours_and_the_folds_of_a_grammar_with_an_error() {
    let text = "%mode m {\n  %skip S /(?&f)/ ;\n}\nr : x=S ) r -> K ; // c\n";
    let mut editor = opened("g.ebnf", text);
    assert_eq!(editor.outline("g.ebnf"), "m(S) r(K)");
    let colours = "%mode:keyword m:namespace %skip:keyword S:enumMember.1 /(?&:regexp f:macro )/:regexp \
                   r:function ::operator x:property =:operator S:enumMember.1 r:function ->:operator K:type // c:comment";
    assert_eq!(editor.colours("g.ebnf").join(" "), colours);
    assert_eq!(editor.folds("g.ebnf"), [[1, 2]]);
}

#[test]
fn formatting_keeps_the_line_breaks_and_leaves_a_broken_rule() {
    for (text, laid_out) in [
        ("a:b  ;\r\nb:ID;", "a : b ;\r\nb : ID ;\r\n"),
        ("a:b  ;\n\nx:(  ;\n\nb:ID;\n", "a : b ;\n\nx:(  ;\n\nb : ID ;\n"),
    ] {
        let mut editor = opened("g.ebnf", text);
        let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
        let edits = editor.ask("formatting", "g.ebnf", options).unwrap();
        editor.apply("g.ebnf", &edits);
        assert_eq!(editor.text("g.ebnf"), laid_out);
    }
}

#[test]
fn other_notations_have_diagnostics_definitions_and_an_outline() {
    for (name, text) in [
        ("G.g4", "grammar G;\nlist : item nope ;\nitem : 'a' ;\n"),
        ("g.y", "%%\nlist : item nope ;\nitem : 'a' ;\n"),
        ("g.ebnf", "\nlist ::= item nope\nitem ::= 'a'\n"),
    ] {
        let mut editor = opened(name, text);
        editor.until_marked(name, &["nope"]);
        assert_eq!(editor.places("definition", name, "|item nope"), [format!("{name}:3:item")]);
        assert_eq!(editor.outline(name), "list item");
        assert!(editor.colours(name).contains(&"item:function".into()));
        assert!(editor.rename(name, "|item nope", "x").unwrap_err().contains("own notations"));
    }
}

#[test]
fn a_new_buffer_is_known_by_its_language() {
    let mut editor = Editor::new(Folder::new());
    editor.open_as("untitled:1", "xebnf", "s : nope ;");
    editor.until_marked("untitled:1", &["nope"]);
}

/// Its LR automaton must remember the last 17 tokens.
#[test]
fn a_slow_compile_blocks_no_request_and_gives_way_to_the_next_edit() {
    let mut editor =
        opened("g.ebnf", "%engine lr ;\ns : ( \"a\" | \"b\" )* \"a\" ( \"a\" | \"b\" )<16,16> ;\n");
    assert_eq!(editor.outline("g.ebnf"), "s");
    editor.replace("g.ebnf", "<16,16>", " nope");
    editor.until_marked("g.ebnf", &["nope"]);
    assert!(
        editor.unread.iter().all(|message| message["params"]["version"] != 1),
        "{:?}",
        editor.unread
    );
}
