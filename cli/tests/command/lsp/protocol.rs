//! A server from its start to its exit, and messages that are wrong.

use serde_json::{Value, json};

use super::editor::Editor;
use crate::Folder;

fn code(answer: Result<Value, Value>) -> i64 {
    answer.unwrap_err()["code"].as_i64().unwrap()
}

#[test]
fn requests_have_their_time() {
    let mut editor = Editor::uninitialized(Folder::new());
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    assert_eq!(code(editor.request("initialize", json!([]))), -32602);
    editor.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(code(editor.request("initialize", json!({ "capabilities": {} }))), -32600);
    assert_eq!(editor.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(editor.ask("hover", "g.ebnf", json!({}))), -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::new(Folder::new());
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_malformed_message_gets_an_error_and_ends_nothing() {
    let mut editor = Editor::new(Folder::new());
    editor.open("g.ebnf", "s : ID ;");
    for (frame, id, error) in [
        (&b"Content-Length: 2\r\n\r\n{]"[..], Value::Null, -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", Value::Null, -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}", Value::Null, -32700),
        (b"Content-Length: 3\r\n\r\n{\"id\":7}", Value::Null, -32700),
        (b"content-length: 2\r\nContent-Type: text\r\n\r\n[]", Value::Null, -32600),
        (b"Content-Length: 21\r\n\r\n{\"id\":\"x\",\"method\":1}", json!("x"), -32600),
        (b"Content-Length: 23\r\n\r\n{\"id\":1.5,\"method\":\"a\"}", json!(1.5), -32600),
    ] {
        editor.write(frame);
        let answer = editor.wait(|it| it.get("error").is_some());
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&id, &json!(error)));
        assert_eq!(editor.outline("g.ebnf"), "s");
    }
    assert_eq!(code(editor.request("$/unknown", json!({}))), -32601);
    assert_eq!(code(editor.ask("hover", "g.ebnf", json!({ "position": { "line": -1 } }))), -32602);
    let far = json!({ "position": { "line": u32::MAX, "character": u32::MAX } });
    assert_eq!(editor.ask("hover", "g.ebnf", far.clone()), Ok(Value::Null));
    assert_eq!(editor.ask("hover", "never opened.ebnf", far), Ok(Value::Null));
    editor.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    editor.wait(|it| it["method"] == "window/logMessage");
    assert_eq!(editor.outline("g.ebnf"), "s");
}

#[test]
fn the_encoding_is_the_first_that_both_know() {
    for (offered, chosen, column) in [
        (json!(null), "utf-16", 15),
        (json!(["latin1", "utf-8", "utf-16"]), "utf-8", 20),
        (json!(["utf-32"]), "utf-32", 14),
    ] {
        let mut editor =
            Editor::with(Folder::new(), json!({ "general": { "positionEncodings": offered } }));
        assert_eq!(editor.offer["positionEncoding"], chosen);
        editor.open("g.ebnf", "\u{feff}s : \"😀\" \"é\"  nope ;");
        assert_eq!(editor.diagnostics("g.ebnf")[0]["range"]["start"]["character"], column);
    }
}

#[test]
fn a_client_gets_only_what_it_says_it_can_read() {
    let plain = json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } });
    let mut editor = Editor::with(Folder::new(), plain);
    editor.open("g.ebnf", "// *A*\n%token A \"a\" ;\ns : A -> K ;");
    let hover = editor.ask_at("hover", "g.ebnf", ": |A", json!({})).unwrap();
    assert_eq!(
        hover["contents"],
        json!({ "kind": "plaintext", "value": "%token A \"a\" ;\n\n*A*" })
    );
    assert_eq!(editor.ask("documentSymbol", "g.ebnf", json!({})).unwrap()[2]["containerName"], "s");
    assert!(editor.unread.iter().all(|message| message.get("id").is_none()));
}

#[test]
fn a_client_that_can_is_asked_to_watch_files_and_to_colour_anew() {
    let able = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true }, "semanticTokens": { "refreshSupport": true } });
    let folder = Folder::new()
        .with("xebnf.toml", "language.l = { grammar = 'list.ebnf', extensions = ['l'] }");
    let mut editor = Editor::with(folder, json!({ "workspace": able }));
    let watchers = editor.wait(|it| it["method"] == "client/registerCapability").to_string();
    assert!(watchers.contains("**/xebnf.toml") && watchers.contains("xebnf,"), "{watchers}");
    editor.open("a.l", "[1]");
    editor.wait(|it| it["method"] == "workspace/semanticTokens/refresh");
}

#[test]
fn a_request_that_waits_for_a_first_compile_can_be_cancelled() {
    let slow = "%engine lr ;\ns : ( \"a\" | \"b\" )* \"a\" ( \"a\" | \"b\" )<16,16> ;\n";
    let folder =
        Folder::new().with("xebnf.toml", "language.s = { grammar = 's.ebnf', extensions = ['s'] }");
    let mut editor = Editor::new(folder.with("s.ebnf", slow));
    editor.open("a.s", "a");
    let params = json!({ "textDocument": { "uri": editor.uri("a.s") } });
    let [cancelled, outdated] =
        [(); 2].map(|()| editor.begin_request("textDocument/foldingRange", params.clone()));
    editor.notify("$/cancelRequest", json!({ "id": cancelled }));
    editor.replace("a.s", "a", "b");
    assert_eq!([code(editor.answer(cancelled)), code(editor.answer(outdated))], [-32800, -32801]);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_under_two_names_has_two_buffers() {
    let folder = Folder::new().with("real/g.ebnf", "");
    std::os::unix::fs::symlink(folder.path("real"), folder.path("link")).unwrap();
    let mut editor = Editor::new(folder);
    editor.open("real/g.ebnf", "a : ID ;");
    editor.open("link/g.ebnf", "b : ID ;");
    assert_eq!(editor.outline("link/g.ebnf"), "b");
    editor.close("link/g.ebnf");
    assert_eq!(editor.outline("real/g.ebnf"), "a");
}
