//! The language server, as an editor meets it: the real command, over its pipes and by the wall clock.

use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use peers::Work;
use serde_json::{Value, json};
use url::Url;

use super::build::{ROOT, cargo, timed};
use crate::options::Options;
use crate::table::{Table, figure};
use crate::{Language, Ours, generate};

const EDITS: usize = 10_000;

/// A server with one open document.
struct Session {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: i64,
}

pub(crate) fn run(ours: &dyn Ours, options: &Options) -> Result<()> {
    cargo(Path::new(ROOT), &["build", "--release", "--package", "xebnf-cli"])?;
    let (program, languages) = (
        Path::new(ROOT).join("target/release/xebnf"),
        Path::new(ROOT).join("grammars/languages").canonicalize()?,
    );
    let mut table = Table::new(
        "From a keystroke to its diagnostics",
        ["server (ms)", "from nothing (ms)", "ratio"],
    );
    let mut row = |name: &str, turn: &mut dyn FnMut() -> Result<[f64; 2]>| -> Result<()> {
        let mut turns = (0..options.rounds.get()).map(|_| turn()).collect::<Result<Vec<_>>>()?;
        turns.sort_by(|one, other| (one[0] / one[1]).total_cmp(&(other[0] / other[1])));
        let [served, fresh] = turns[turns.len() / 2];
        table.row(name, [served * 1e3, fresh * 1e3, served / fresh].map(figure));
        Ok(())
    };

    let (text, parser) =
        (generate::repeated(Language::Lua, 100_000, 10), &ours.parsers(Language::Lua)?[0]);
    let locals = text.lines().enumerate().filter(|(_, line)| line.starts_with("  local "));
    let lines = Vec::from_iter(locals.map(|(number, _)| number));
    let mut lua = Session::open(&program, languages.join("typed.lua"), &text)?;
    for (name, typed, errors) in
        [("a letter in 1 MB of Lua", "x", 0), ("a stray `]` there", "]", 1)]
    {
        row(name, &mut || {
            let served = lua.type_and_delete([lines[lines.len() / 2], 8], typed, errors)?;
            let start = Instant::now();
            parser.run(&text, Work::Parse).context("the text has an error")?;
            Ok([served, start.elapsed().as_secs_f64()])
        })?;
    }

    let path = languages.join("python.xebnf");
    let grammar = std::fs::read_to_string(&path)?;
    let (line, rule) =
        grammar.lines().enumerate().find(|it| it.1.contains("\"pass\"")).context("no `pass`")?;
    let place = [line, rule.find("pass").unwrap_or_default()];
    let mut python = Session::open(&program, path.clone(), &grammar)?;
    row("a letter in Python's grammar", &mut || {
        Ok([
            python.type_and_delete(place, "x", 0)?,
            timed(Command::new(&program).arg("check").arg(&path))?,
        ])
    })?;
    println!("{table}");

    let mut table =
        Table::new("The server's resident memory (MiB)", ["after 1,000 edits", "after 10,000"]);
    let mut small = Session::open(
        &program,
        languages.join("typed.xebnf"),
        &std::fs::read_to_string(languages.join("json.xebnf"))?,
    )?;
    let places = Vec::from_iter(lines.iter().map(|&line| [line, 8]));
    for (name, session, places) in
        [("1 MB of Lua", &mut lua, &places[..]), ("JSON's grammar", &mut small, &[[1, 0]])]
    {
        let mut resident = Vec::new();
        for pair in 1..=EDITS / 2 {
            let (typed, errors) = if pair % 10 == 0 { ("]", 1) } else { (" ", 0) };
            session.type_and_delete(places[pair * 7 % places.len()], typed, errors)?;
            if [EDITS / 20, EDITS / 2].contains(&pair) {
                resident.push(session.resident().map_or("not known".into(), figure));
            }
        }
        table.row(name, resident);
    }
    println!("{table}");
    Ok(())
}

impl Session {
    fn open(program: &Path, path: PathBuf, text: &str) -> Result<Self> {
        let mut server = Command::new(program)
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).context("no pipes")?;
        let uri = Url::from_file_path(&path).ok().context("the path is not absolute")?.to_string();
        let item = json!({ "uri": uri, "languageId": "", "version": 0, "text": text });
        let mut session = Self { server, input, output: BufReader::new(output), uri, version: 0 };
        let initialize = Request::new(1.into(), "initialize".into(), json!({ "capabilities": {} }));
        Message::from(initialize).write(&mut session.input)?;
        session.tell("textDocument/didOpen", json!({ "textDocument": item }), 0)?;
        // The project's other grammars are still being compiled.
        std::thread::sleep(std::time::Duration::from_secs(1));
        Ok(session)
    }

    /// Gives the seconds until the document has its diagnostics, of which there must be as many as `errors`.
    fn tell(&mut self, method: &str, params: Value, errors: usize) -> Result<f64> {
        let start = Instant::now();
        Message::from(Notification::new(method.into(), params)).write(&mut self.input)?;
        loop {
            let message = Message::read(&mut self.output)?.context("the server has left")?;
            if let Message::Notification(Notification { params, .. }) = message
                && params["uri"] == self.uri
                && params["version"] == self.version
            {
                let found = &params["diagnostics"];
                ensure!(found.as_array().map(Vec::len) == Some(errors), "the server finds {found}");
                return Ok(start.elapsed().as_secs_f64());
            }
        }
    }

    /// Gives the seconds for typing one character at a line and a column.
    fn type_and_delete(
        &mut self,
        [line, column]: [usize; 2],
        typed: &str,
        errors: usize,
    ) -> Result<f64> {
        let mut edit = |end: usize, text: &str, errors| {
            self.version += 1;
            let [start, end] = [column, end].map(|at| json!({ "line": line, "character": at }));
            let params = json!({
                "textDocument": { "uri": self.uri, "version": self.version },
                "contentChanges": [{ "range": { "start": start, "end": end }, "text": text }],
            });
            self.tell("textDocument/didChange", params, errors)
        };
        let seconds = edit(column, typed, errors)?;
        edit(column + 1, "", 0).map(|_| seconds)
    }

    /// In MiB. Only Linux tells.
    fn resident(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
        Some(line.trim().strip_suffix(" kB")?.parse::<f64>().ok()? / 1024.0)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
