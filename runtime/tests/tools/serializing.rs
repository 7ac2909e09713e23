//! Trees and errors with `serde`.

use serde_json::{json, to_value};

use super::*;

const LISTS: &str = r#"list : "[" item=( ID ^ list )* "]" ;"#;

#[test]
fn a_tree_is_a_list_of_nodes_with_its_errors() {
    let tree = parser(LISTS).parse("[[a]");
    let node = |kind, label: Option<&str>, parent: Option<u8>, start, end, text: Option<&str>| {
        json!({ "kind": kind, "label": label, "parent": parent, "start": start, "end": end,
                "text": text, "missing": text == Some("") })
    };
    let nodes = json!([
        node("list", None, None, 0, 4, None),
        node("\"[\"", None, Some(0), 0, 1, Some("[")),
        node("list", Some("item"), Some(0), 1, 4, None),
        node("\"[\"", None, Some(2), 1, 2, Some("[")),
        node("ID", Some("item"), Some(2), 2, 3, Some("a")),
        node("\"]\"", None, Some(2), 3, 4, Some("]")),
        node("\"]\"", None, Some(0), 4, 4, Some("")),
    ]);
    let value = to_value(&tree).unwrap();
    assert_eq!((&value["nodes"], &value["more_errors"]), (&nodes, &json!(false)));
    let error = &value["errors"][0];
    let fields = ["kind", "start", "column", "found", "inserted", "edits"].map(|key| &error[key]);
    let edit = json!({ "start": 4, "end": 4, "text": " ]" });
    assert_eq!(json!(fields), json!(["incomplete", 4, 5, null, ["\"]\""], [edit]]));
    assert_eq!(to_value(tree.into_result().unwrap_err()).unwrap()["errors"], value["errors"]);
}

#[test]
fn depth_costs_no_stack() {
    let text = "[".repeat(10_000) + &"]".repeat(10_000);
    let shown = serde_json::to_string(&parser(LISTS).parse(&text)).unwrap();
    assert_eq!(shown.matches("\"list\"").count(), 10_000);
}
