//! A client. It keeps its own texts, and counts its positions without the product's help.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::Folder;

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    pub folder: Folder,
    pub server: Child,
    input: ChildStdin,
    messages: Receiver<Value>,
    /// What has come, and has not been asked for.
    pub unread: Vec<Value>,
    pub offer: Value,
    /// By name, with its version.
    open: HashMap<String, (String, i64)>,
    ids: i64,
}

impl Editor {
    pub fn new(folder: Folder) -> Self {
        let nests = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
        Self::with(folder, json!({ "textDocument": nests }))
    }

    pub fn with(folder: Folder, capabilities: Value) -> Self {
        let mut editor = Self::uninitialized(folder);
        let params = json!({ "rootUri": editor.uri(""), "capabilities": capabilities });
        editor.offer = editor.request("initialize", params).unwrap()["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialized(folder: Folder) -> Self {
        let mut server =
            folder.command("lsp").stderr(std::process::Stdio::inherit()).spawn().unwrap();
        let (input, mut output) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length = std::mem::take(&mut header)
                    .trim()
                    .strip_prefix("Content-Length: ")
                    .unwrap()
                    .parse::<usize>();
                let mut body = vec![0; 2 + length.unwrap()];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
            }
        });
        let (unread, offer, open, ids) = Default::default();
        Self { folder, server, input, messages, unread, offer, open, ids }
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.into();
        }
        let folder = self.folder.0.path().canonicalize().unwrap();
        url::Url::from_file_path(folder.join(name)).unwrap().into()
    }

    fn name(&self, uri: &str) -> String {
        let Ok(path) = url::Url::parse(uri).unwrap().to_file_path() else { return uri.into() };
        let folder = url::Url::parse(&self.uri("")).unwrap().to_file_path().unwrap();
        path.strip_prefix(folder).unwrap_or(&path).to_str().unwrap().replace('\\', "/")
    }

    pub fn text(&self, name: &str) -> String {
        let saved =
            || std::fs::read_to_string(self.folder.path(name)).unwrap().replace('\u{feff}', "");
        self.open.get(name).map_or_else(saved, |open| open.0.clone())
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.input.write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// The first message that `is_wanted`.
    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            let next = self.messages.recv_timeout(PATIENCE);
            self.unread
                .push(next.unwrap_or_else(|error| panic!("{error}, after {:#?}", self.unread)));
        }
    }

    pub fn begin_request(&mut self, method: &str, params: Value) -> i64 {
        self.ids += 1;
        self.send(json!({ "jsonrpc": "2.0", "id": self.ids, "method": method, "params": params }));
        self.ids
    }

    pub fn answer(&mut self, id: i64) -> Result<Value, Value> {
        let mut answer = self.wait(|it| it["id"] == id && it.get("method").is_none());
        if answer.get("error").is_some() {
            Err(answer["error"].take())
        } else {
            Ok(answer["result"].take())
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin_request(method, params);
        self.answer(id)
    }

    /// A request about a document.
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Result<Value, Value> {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The same with the cursor at the `|` of `place`, which is otherwise a piece of the text.
    pub fn ask_at(
        &mut self,
        method: &str,
        name: &str,
        place: &str,
        mut params: Value,
    ) -> Result<Value, Value> {
        let text = self.text(name);
        let offset = text.find(&place.replacen('|', "", 1)).unwrap() + place.find('|').unwrap();
        params["position"] = self.position(&text, offset);
        self.ask(method, name, params)
    }

    fn width(&self, text: &str) -> usize {
        match self.offer["positionEncoding"].as_str().unwrap() {
            "utf-8" => text.len(),
            "utf-16" => text.encode_utf16().count(),
            _ => text.chars().count(),
        }
    }

    fn line_starts(text: &str) -> Vec<usize> {
        let breaks =
            text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
        [0].into_iter().chain(breaks.map(|(at, _)| at + 1)).collect()
    }

    pub fn position(&self, text: &str, offset: usize) -> Value {
        let starts = Self::line_starts(text);
        let line = starts.partition_point(|&start| start <= offset) - 1;
        json!({ "line": line, "character": self.width(&text[starts[line]..offset]) })
    }

    pub fn range(&self, text: &str, span: Range<usize>) -> Value {
        json!({ "start": self.position(text, span.start), "end": self.position(text, span.end) })
    }

    /// Panics unless the position is one of the text.
    fn offset(&self, text: &str, position: &Value) -> usize {
        let start = Self::line_starts(text)[position["line"].as_u64().unwrap() as usize];
        let end = text[start..].find(['\n', '\r']).map_or(text.len(), |end| start + end);
        let offsets = Vec::from_iter((start..=end).filter(|&at| text.is_char_boundary(at)));
        let column = position["character"].as_u64().unwrap() as usize;
        offsets[offsets.binary_search_by_key(&column, |&at| self.width(&text[start..at])).unwrap()]
    }

    pub fn span(&self, text: &str, range: &Value) -> Range<usize> {
        self.offset(text, &range["start"])..self.offset(text, &range["end"])
    }

    pub fn at(&self, name: &str, range: &Value) -> String {
        let text = self.text(name);
        text[self.span(&text, range)].into()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open_as(name, "", text);
    }

    pub fn open_as(&mut self, name: &str, language: &str, text: &str) {
        self.open.insert(name.into(), (text.into(), 1));
        let item =
            json!({ "uri": self.uri(name), "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn close(&mut self, name: &str) {
        self.open.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    pub fn edit(&mut self, name: &str, span: Range<usize>, new: &str) {
        let change = json!({ "range": self.range(&self.text(name), span.clone()), "text": new });
        let (uri, (text, version)) = (self.uri(name), self.open.get_mut(name).unwrap());
        text.replace_range(span, new);
        *version += 1;
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.edit(name, start..start + old.len(), new);
    }

    /// Makes the edits of a list, or of a workspace edit, for which it opens the files.
    pub fn apply(&mut self, name: &str, edits: &Value) {
        for (uri, edits) in edits["changes"].as_object().into_iter().flatten() {
            self.apply(&self.name(uri), edits);
        }
        let Some(edits) = edits.as_array() else { return };
        let text = self.text(name);
        if !self.open.contains_key(name) {
            self.open(name, &text);
        }
        let mut edits =
            Vec::from_iter(edits.iter().map(|it| (self.span(&text, &it["range"]), &it["newText"])));
        edits.sort_by_key(|edit| edit.0.start);
        for (span, new) in edits.into_iter().rev() {
            self.edit(name, span, new.as_str().unwrap());
        }
    }

    /// The next diagnostics for the file's present version.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(name), json!(self.open.get(name).map(|open| open.1)));
        let mut message =
            self.wait(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        std::mem::take(message["params"]["diagnostics"].as_array_mut().unwrap())
    }

    /// Waits for diagnostics that are at these pieces of the text.
    pub fn until_marked(&mut self, name: &str, marked: &[&str]) -> Vec<Value> {
        loop {
            let all = self.diagnostics(name);
            let found = Vec::from_iter(all.iter().map(|it| self.at(name, &it["range"])));
            if found == marked {
                return all;
            }
            eprintln!("{name} has {found:?} marked: {all:?}");
        }
    }

    /// Applies the first fix of a diagnostic, and gives its title.
    pub fn fix(&mut self, name: &str, diagnostic: &Value) -> Value {
        let params =
            json!({ "range": diagnostic["range"], "context": { "diagnostics": [diagnostic] } });
        let mut actions = self.ask("codeAction", name, params).unwrap();
        self.apply(name, &actions[0]["edit"]);
        actions[0]["title"].take()
    }

    /// Each place that a request gives, as `file:line:text`, with lines from 1.
    pub fn places(&mut self, method: &str, name: &str, place: &str) -> Vec<String> {
        let found = self
            .ask_at(method, name, place, json!({ "context": { "includeDeclaration": true } }))
            .unwrap();
        let shown = |it: &Value| {
            let (file, line) = (
                self.name(it["uri"].as_str().unwrap()),
                it["range"]["start"]["line"].as_u64().unwrap(),
            );
            format!("{file}:{}:{}", line + 1, self.at(&file, &it["range"]))
        };
        found.as_array().unwrap().iter().map(shown).collect()
    }

    /// Gives the message of a refusal.
    pub fn rename(&mut self, name: &str, place: &str, new: &str) -> Result<(), String> {
        let edit = self.ask_at("rename", name, place, json!({ "newName": new }));
        edit.map(|edit| self.apply(name, &edit))
            .map_err(|error| error["message"].as_str().unwrap().into())
    }

    pub fn completions(&mut self, name: &str, place: &str) -> Vec<String> {
        let items = self.ask_at("completion", name, place, json!({})).unwrap();
        items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().into()).collect()
    }

    /// Each semantic token, as `text:type`, with a `.` and a digit for any modifiers.
    pub fn colours(&mut self, name: &str) -> Vec<String> {
        let tokens = self.ask("semanticTokens/full", name, json!({})).unwrap();
        self.decode(name, &tokens)
    }

    pub fn decode(&self, name: &str, tokens: &Value) -> Vec<String> {
        let data: Vec<u64> = serde_json::from_value(tokens["data"].clone()).unwrap();
        let (text, mut line, mut column) = (self.text(name), 0, 0);
        let token = |it: &[u64]| {
            (line, column) = (line + it[0], it[1] + if it[0] == 0 { column } else { 0 });
            let [start, end] =
                [column, column + it[2]].map(|at| json!({ "line": line, "character": at }));
            let span = self.span(&text, &json!({ "start": start, "end": end }));
            let sort = self.offer["semanticTokensProvider"]["legend"]["tokenTypes"][it[3] as usize]
                .as_str()
                .unwrap();
            format!(
                "{}:{sort}{}",
                &text[span],
                if it[4] > 0 { format!(".{}", it[4]) } else { String::new() }
            )
        };
        data.chunks(5).map(token).collect()
    }

    /// As `outer(inner other)`.
    pub fn outline(&mut self, name: &str) -> String {
        fn shown(symbols: &Value) -> String {
            let one = |it: &Value| match it.get("children") {
                Some(children) => format!("{}({})", it["name"].as_str().unwrap(), shown(children)),
                None => it["name"].as_str().unwrap().into(),
            };
            Vec::from_iter(symbols.as_array().unwrap().iter().map(one)).join(" ")
        }
        shown(&self.ask("documentSymbol", name, json!({})).unwrap())
    }

    /// The first and the last line of each fold, from 1.
    pub fn folds(&mut self, name: &str) -> Vec<[u64; 2]> {
        let folds = self.ask("foldingRange", name, json!({})).unwrap();
        let lines = |it: &Value| ["startLine", "endLine"].map(|key| it[key].as_u64().unwrap() + 1);
        folds.as_array().unwrap().iter().map(lines).collect()
    }

    /// The texts of the selection ranges at an offset, from the inside out.
    pub fn selections(&mut self, name: &str, offset: usize) -> Vec<String> {
        let positions = json!({ "positions": [self.position(&self.text(name), offset)] });
        let ranges = self.ask("selectionRange", name, positions).unwrap();
        let all = std::iter::successors(ranges.get(0), |it| it.get("parent"));
        all.map(|it| self.at(name, &it["range"])).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
