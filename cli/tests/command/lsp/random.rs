//! Random edits and requests end with no panic, and with the text that the client has.

use fastrand::Rng;
use serde_json::{Value, json};

use super::editor::Editor;
use super::shipped;

const METHODS: [&str; 13] = [
    "codeAction",
    "completion",
    "definition",
    "documentSymbol",
    "foldingRange",
    "formatting",
    "hover",
    "prepareRename",
    "references",
    "rename",
    "selectionRange",
    "semanticTokens/full",
    "semanticTokens/range",
];
const NOISE: [&str; 16] = [
    "", " ", "\n", "\r\n", "\r", "😀", "é", "\"", "(", ")", ";", "a", "--[[", "/*", "end",
    "\u{feff}",
];
const FILES: [(&str, &str); 4] = [
    (
        "a.lua",
        "-- é\r\nlocal a = { 1, '😀' }\r\nlocal function f(b)\r\n  return a[b], f\r\nend\r\n",
    ),
    (
        "g.xebnf",
        "%fragment d /[0-9]/ ;\n%token N /(?&d)+/ ;\n// 😀\ns : x=p<N> ^ \"é\" s -> K ;\np<t> : t+ ;\n",
    ),
    ("G.g4", "grammar G;\n// 😀\ns : x=N | 'é' s # K\n ;\nN : [0-9]+ ;\n"),
    ("g.y", "%token N\n%%\n/* 😀 */ s : N { f(); } | '+' s ;\n"),
];

fn offset(rng: &mut Rng, text: &str) -> usize {
    let is_place = |&at: &usize| {
        text.is_char_boundary(at) && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
    };
    rng.choice(Vec::from_iter((0..=text.len()).filter(is_place))).unwrap()
}

/// Each range of an answer is a part of the text.
fn check(editor: &Editor, text: &str, answer: &Value) {
    match answer {
        Value::Object(range) if range.contains_key("start") => _ = &text[editor.span(text, answer)],
        Value::Object(fields) => fields.values().for_each(|it| check(editor, text, it)),
        Value::Array(items) => items.iter().for_each(|it| check(editor, text, it)),
        _ => {}
    }
}

#[test]
fn random_edits_and_requests() {
    let rounds = std::env::var("XEBNF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for (seed, encoding) in (0..).zip(["utf-16", "utf-8", "utf-32"]) {
        let capabilities = json!({ "general": { "positionEncodings": [encoding] } });
        let (mut editor, rng) =
            (Editor::with(shipped("lua", "lua"), capabilities), &mut Rng::with_seed(seed));
        FILES.iter().for_each(|(name, text)| editor.open(name, text));
        editor.diagnostics("a.lua");
        for _ in 0..50 * rounds {
            let (name, first) = FILES[rng.usize(..FILES.len())];
            let text = editor.text(name);
            let (start, end) = (offset(rng, &text), offset(rng, &text));
            match rng.u8(..10) {
                0 => editor.edit(name, 0..text.len(), first),
                _ => editor.edit(
                    name,
                    start..if end > start && end < start + 12 { end } else { start },
                    rng.choice(NOISE).unwrap(),
                ),
            }
            let (text, method) = (editor.text(name), rng.choice(METHODS).unwrap());
            let at = offset(rng, &text);
            let (position, range) =
                (editor.position(&text, at), editor.range(&text, at..text.len()));
            let params = json!({
                "position": position, "positions": [position], "range": range, "newName": "z",
                "context": { "diagnostics": [], "includeDeclaration": true, "triggerKind": 1 },
                "options": { "tabSize": 4, "insertSpaces": true },
            });
            match editor.ask(method, name, params) {
                Ok(tokens) if method.starts_with("semantic") => _ = editor.decode(name, &tokens),
                Ok(answer) => check(&editor, &text, &answer),
                Err(refusal) => assert_eq!(refusal["code"], -32803, "{method} in {text:?}"),
            }
            editor.unread.clear();
        }
        // A fresh document of the client's text has the same tokens, at the same places.
        for (name, _) in FILES {
            let (text, edited) = (editor.text(name), editor.colours(name));
            assert_eq!(editor.selections(name, 0).last(), Some(&text));
            editor.close(name);
            editor.open(name, &text);
            assert_eq!(editor.colours(name), edited);
        }
    }
}
