//! `xebnf check`.

use clap::Args;
use serde_json::{Value, json};
use xebnf::Parser;
use xebnf::image::TokenRole;
use xebnf_compiler::{Compiled, Description, Diagnostic, Location};
use xebnf_util::prose::counted;

use super::TextOrJson;
use crate::console;
use crate::grammar::{GrammarArguments, Ready};
use crate::outcome::{Failure, Outcome, Status};

/// How many reasons against the other engine are drawn.
const MAX_REASONS: usize = 10;

/// Report a grammar's problems, and the engine that it gets
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf check lang.xebnf --deny-warnings")]
pub struct Check {
    #[command(flatten)]
    grammar: GrammarArguments,
    /// Make every warning an error
    #[arg(long)]
    deny_warnings: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// Also say what ruled the other engine out, and what was guessed in another tool's notation
    #[arg(short, long)]
    verbose: bool,
}

impl Check {
    pub fn run(self) -> Outcome {
        let result = self.grammar.ready(self.deny_warnings);
        match self.format {
            TextOrJson::Text => self.text(&result?),
            TextOrJson::Json => self.json(result),
        }
    }

    fn text(&self, ready: &Ready) -> Outcome {
        ready.report_warnings();
        let (parser, compiled) = (ready.parser(), compiled(ready));
        let mut facts = vec![
            format!("engine {}", parser.engine()),
            counted(parser.image().rules.len(), "rule"),
            counted(token_count(parser), "token"),
        ];
        if let Some((states, fused)) = compiled.and_then(|c| c.states().zip(c.fused_states())) {
            facts.push(format!("{} ({fused} once fused)", counted(states, "state")));
        }
        let warnings = compiled.map_or(0, |compiled| compiled.warnings().len());
        facts.extend((warnings > 0).then(|| counted(warnings, "warning")));
        console::print(format!("{}: {}\n", self.grammar.name(), facts.join(", ")))?;
        if let Some(compiled) = compiled.filter(|_| self.verbose) {
            console::print(reasons(compiled))?;
            for guess in guesses(ready) {
                console::print(format!("\n{}\n", guess.draw_as_note(false)))?;
            }
        }
        Ok(Status::Fine)
    }

    fn json(&self, result: Result<Ready, Failure>) -> Outcome {
        let list = |found: &[Diagnostic]| found.iter().map(diagnostic).collect::<Value>();
        let parser = result.as_ref().ok().map(Ready::parser);
        let compiled = result.as_ref().ok().and_then(compiled);
        let diagnostics = match &result {
            Err(Failure::Grammar(found)) => list(found),
            Err(Failure::Faulty(message)) => json!([{
                "severity": "error", "code": "syntax", "message": message,
                "file": self.grammar.name(), "line": 1, "column": 1, "example": null, "help": "",
                "end_line": 1, "end_column": 1, "start": 0, "end": 0, "related": [], "fixes": [],
            }]),
            Err(_) => return result.map(|_| Status::Fine),
            Ok(_) => list(compiled.map_or(&[], |compiled| compiled.warnings())),
        };
        let mut report = json!({
            "engine": parser.map(|parser| parser.engine().name()),
            "rules": parser.map(|parser| parser.image().rules.len()),
            "tokens": parser.map(token_count),
            "states": compiled.and_then(Compiled::states),
            "fused_states": compiled.and_then(Compiled::fused_states),
            "conflicts": compiled.and_then(Compiled::conflicts).map(|counts| {
                json!({ "shift_reduce": counts.shift_reduce, "reduce_reduce": counts.reduce_reduce })
            }),
            "diagnostics": diagnostics,
        });
        if self.verbose {
            report["ruled_out"] = list(compiled.map_or(&[], |compiled| compiled.ruled_out()));
            report["guesses"] = list(&result.as_ref().map(guesses).unwrap_or_default());
        }
        console::print(format!("{report}\n"))?;
        Ok(match result {
            Err(failure) if failure.status() == Status::Misuse => failure.report(),
            Err(failure) => failure.status(),
            Ok(_) => Status::Fine,
        })
    }
}

fn compiled(ready: &Ready) -> Option<&Compiled> {
    match ready {
        Ready::Compiled(compiled, _) => Some(compiled),
        Ready::Image(..) => None,
    }
}

fn guesses(ready: &Ready) -> Vec<Diagnostic> {
    ready.description().into_iter().flat_map(Description::guesses).collect()
}

/// The tokens that rules can name: neither trivia nor those that every grammar has.
fn token_count(parser: &Parser) -> usize {
    let roles = parser.image().tokens.iter().map(|token| token.role);
    roles.filter(|r| !matches!(r, TokenRole::End | TokenRole::Invalid | TokenRole::Trivia)).count()
}

fn reasons(compiled: &Compiled) -> String {
    let reasons = compiled.ruled_out();
    let is_ll = compiled.parser().engine() == xebnf::Engine::Ll;
    if reasons.is_empty() {
        return "no other engine was tried: this one was asked for, or is the first choice\n"
            .into();
    }
    let mut text = format!("\n{} was ruled out by:\n", if is_ll { "lr" } else { "ll" });
    for reason in reasons.iter().take(MAX_REASONS) {
        text += &format!("\n{}\n", reason.draw_as_note(false));
    }
    if reasons.len() > MAX_REASONS {
        text += &format!("\n… and {} more\n", reasons.len() - MAX_REASONS);
    }
    text
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let location = diagnostic.location();
    let related = diagnostic.related().map(|it| located(&it.location, "message", it.message));
    let fixes = diagnostic.fixes().map(|fix| {
        let edits = fix.edits.iter().map(|edit| located(&edit.location, "text", &edit.text));
        json!({ "title": fix.title, "edits": Value::from_iter(edits) })
    });
    json!({
        "severity": diagnostic.severity().to_string(),
        "code": diagnostic.code().name(),
        "message": diagnostic.message(),
        "file": location.file.to_string_lossy(),
        "line": location.line,
        "column": location.column,
        "example": diagnostic.example(),
        "help": diagnostic.help(),
        "end_line": location.end_line,
        "end_column": location.end_column,
        "start": location.span.start,
        "end": location.span.end,
        "related": Value::from_iter(related),
        "fixes": Value::from_iter(fixes),
    })
}

/// The fields of `location`, and one more.
fn located(location: &Location<'_>, key: &str, text: &str) -> Value {
    json!({
        "file": location.file.to_string_lossy(),
        "line": location.line,
        "column": location.column,
        "end_line": location.end_line,
        "end_column": location.end_column,
        "start": location.span.start,
        "end": location.span.end,
        key: text,
    })
}
