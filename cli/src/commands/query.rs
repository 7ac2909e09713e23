//! `xebnf query`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use encoding_rs::{Encoding, UTF_8};
use serde_json::{Value, json};
use xebnf::image::quoted;
use xebnf::{LineIndex, Parser, Tree};
use xebnf_query::{Capture, Matches};

use super::TextOrJson;
use crate::batch::{Inputs, Manner, Verdict};
use crate::grammar::{GrammarArguments, Ready};
use crate::input::{self, Text};
use crate::outcome::{Failure, Outcome, Status};
use crate::{console, print};

const MAX_QUERY: usize = 16 << 20;

/// How many characters of a capture a line of text shows.
const MAX_SHOWN: usize = 200;

/// Find patterns in files or folders, and print what they capture
#[derive(Args)]
#[command(
    after_help = "Example:\n  echo '(call function: (NAME) @f)' | xebnf query lua.xebnf - src"
)]
pub struct Query {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Patterns in the syntax of tree-sitter; `-` is standard input
    #[arg(value_name = "QUERY-FILE")]
    query: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
    /// A line for each capture, or an object for each input
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// How many captures one pattern may try at one node [default: 10000000]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,
}

impl Query {
    pub fn run(self) -> Outcome {
        let others = [&self.inputs.paths[..], std::slice::from_ref(&self.query)].concat();
        let ready = self.grammar.ready_for(&others, self.deny_warnings)?;
        let Some(query) = self.query(&ready)? else { return Ok(Status::Faulty) };
        // A wrong `--start` is reported once, not for each file.
        drop(self.inputs.options(ready.parser(), &self.grammar)?);
        let manner = Manner { is_serial: false, is_json: self.format == TextOrJson::Json };
        self.inputs.each(manner, |path, out| self.file(ready.parser(), &query, path, out))
    }

    /// Reads the query, and reports its faults. There is none if one of them is an error.
    fn query(&self, ready: &Ready) -> Result<Option<xebnf_query::Query>, Failure> {
        let (name, bytes) = (input::name(&self.query), input::read(&self.query, MAX_QUERY)?);
        let encoding = match (Encoding::for_bom(&bytes), self.grammar.encoding) {
            (Some((marked, _)), _) => marked,
            (_, Some(input::Encoding::Named(named))) if str::from_utf8(&bytes).is_err() => named,
            _ => UTF_8,
        };
        let text = input::decode(&bytes, encoding).map_err(|fault| fault.failure(&name))?;
        let read = match ready.description() {
            Some(grammar) => xebnf_query::Query::with_grammar(ready.parser(), grammar, &text),
            None => xebnf_query::Query::new(ready.parser(), &text),
        };
        let color = console::color();
        let query = read.inspect_err(|errors| console::report(&errors.draw(&name, &text, color)));
        let warnings = query.iter().flat_map(|query| query.warnings());
        let draw = if self.deny_warnings { xebnf::Error::draw } else { xebnf::Error::draw_warning };
        console::report(
            &Vec::from_iter(warnings.map(|it| draw(it, &name, &text, color))).join("\n\n"),
        );
        Ok(query.ok().filter(|query| !self.deny_warnings || query.warnings().is_empty()))
    }

    fn file(
        &self,
        parser: &Parser,
        query: &xebnf_query::Query,
        path: &Path,
        out: &mut dyn Write,
    ) -> Result<Verdict, Failure> {
        let (name, is_json) = (input::name(path), self.format == TextOrJson::Json);
        let text = match input::text(path, self.grammar.encoding) {
            Ok(Ok(text)) => text,
            Ok(Err(fault)) => {
                if is_json {
                    print::json_without(&path.to_string_lossy(), "matches", &fault, out)?;
                }
                return Ok((&fault.failure(&name)).into());
            }
            Err(failure) => return Ok((&failure).into()),
        };
        let options = self.inputs.options(parser, &self.grammar)?;
        let tree = match &text {
            Text::Decoded(text) => options.parse(text),
            Text::Bytes(bytes) => options.parse_bytes(bytes),
        };
        let search = self.limit.into_iter().fold(query.search(tree.root()), |it, n| it.limit(n));
        let (found, mut verdict) =
            (search.run(), Verdict::of(&tree, &name, &self.grammar, is_json));
        match &found {
            _ if is_json => json(&path.to_string_lossy(), &tree, &found, out)?,
            Ok(matches) => lines(&name, &tree, matches, out)?,
            Err(error) => {
                let drawn = error.draw(&name, tree.text(), console::color());
                verdict.errors.push(format!("{drawn}\nhelp: `--limit` raises the limit"));
            }
        }
        if found.is_err() {
            verdict.status = Status::Faulty;
        }
        Ok(verdict)
    }
}

/// A line for each capture, match after match.
fn lines(file: &str, tree: &Tree<'_>, all: &Matches<'_>, out: &mut dyn Write) -> io::Result<()> {
    let lines = LineIndex::new(tree.text());
    for capture in all.iter().flat_map(|found| found.captures()) {
        let ((line, column), text) = (lines.position(capture.span().start), capture.text());
        let cut = text.char_indices().nth(MAX_SHOWN).map(|(offset, _)| offset);
        let (shown, more) = cut.map_or((text, ""), |cut| (&text[..cut], "…"));
        writeln!(out, "{file}:{line}:{column}: @{} {}{more}", capture.name(), quoted(shown))?;
    }
    Ok(())
}

/// One line: the file, its matches and its errors.
fn json(
    file: &str,
    tree: &Tree<'_>,
    found: &Result<Matches<'_>, xebnf::Error>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let lines = LineIndex::new(tree.text());
    let capture = |capture: Capture<'_, '_>| {
        let span = capture.span();
        let ((line, column), end) = (lines.position(span.start), lines.position(span.end));
        json!({
            "name": capture.name(), "kind": tree.parser().kind_name(capture.kind()),
            "start": span.start, "end": span.end,
            "line": line, "column": column, "end_line": end.0, "end_column": end.1,
            "text": capture.text(),
        })
    };
    write!(out, "{{\"file\":{},\"matches\":", quoted(file))?;
    if let Ok(matches) = found {
        out.write_all(b"[")?;
        for (index, one) in matches.iter().enumerate() {
            let (comma, captures) = (if index > 0 { "," } else { "" }, one.captures().map(capture));
            let one = json!({ "pattern": one.pattern(), "captures": Value::from_iter(captures) });
            write!(out, "{comma}{one}")?;
        }
    }
    out.write_all(if found.is_ok() { b"]" } else { b"null" })?;
    print::json_errors(tree, found.as_ref().err(), out)
}
