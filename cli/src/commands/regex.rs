//! `xebnf regex`.

use std::io::{self, Write};

use clap::Args;
use serde_json::json;
use xebnf::image::quoted;
use xebnf_compiler::internals::study::Study;
use xebnf_util::prose::counted;
use xebnf_workbench::table::{character, table};

use super::TextJsonOrDot as Format;
use crate::console;
use crate::outcome::{Outcome, Status};

/// A set of characters is cut after this many ranges.
const MOST_RANGES: usize = 5;

/// Show a pattern's positions, followpos table and automaton, and which words match
#[derive(Args)]
#[command(after_help = "Example:\n  xebnf regex '(a|b)*abb' abb abba")]
pub struct Regex {
    /// A regex, without slashes
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// Each must match as a whole; put `--` before those that start with a hyphen
    #[arg(value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
    /// How to print it; `dot` is the automaton alone, for Graphviz
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

impl Regex {
    pub fn run(self) -> Outcome {
        let study = Study::of(&self.pattern)?;
        let mut out = console::results();
        match self.format {
            Format::Text => text(&study, &self.words, &mut out)?,
            Format::Json => json(&study, &self.words, &mut out)?,
            Format::Dot => dot(&study, &mut out)?,
        }
        out.flush()?;
        Ok(Status::Fine)
    }
}

fn text(study: &Study, words: &[String], out: &mut impl Write) -> io::Result<()> {
    let yes_or_no = |fact| if fact { "yes" } else { "no" }.to_owned();
    let nodes = study.nodes.iter().map(|node| {
        let text = "  ".repeat(node.depth) + &shown(&node.text);
        vec![text, yes_or_no(node.nullable), set(&node.firstpos), set(&node.lastpos)]
    });
    table(&["node", "nullable", "firstpos", "lastpos"], nodes, out)?;
    writeln!(out)?;

    let positions = study.positions.iter().zip(1_u32..);
    let positions =
        positions.map(|((text, follow), n)| vec![n.to_string(), shown(text), set(follow)]);
    table(&["position", "written", "followpos"], positions, out)?;
    writeln!(out)?;

    let letters: Vec<_> = study.letters.iter().map(|ranges| class(ranges.clone())).collect();
    let mut heads = vec!["state", "positions", "accepts"];
    heads.extend(letters.iter().map(String::as_str));
    let states = study.states.iter().enumerate().map(|(number, state)| {
        let mut targets = vec!["-".to_owned(); letters.len()];
        state.moves.iter().for_each(|&(letter, target)| targets[letter] = target.to_string());
        [vec![number.to_string(), set(&state.positions), yes_or_no(state.accepts)], targets]
            .concat()
    });
    table(&heads, states, out)?;
    let count = counted(study.states.len(), "state");
    writeln!(out, "{count}, and {} after minimising", study.minimal_states)?;

    if !words.is_empty() {
        writeln!(out)?;
        let words = words.iter().map(|word| vec![quoted(word), yes_or_no(study.matches(word))]);
        table(&["word", "matches"], words, out)?;
    }
    Ok(())
}

fn json(study: &Study, words: &[String], out: &mut impl Write) -> io::Result<()> {
    let nodes = study.nodes.iter().map(|node| {
        json!({
            "text": node.text, "depth": node.depth, "nullable": node.nullable,
            "firstpos": node.firstpos, "lastpos": node.lastpos,
        })
    });
    let object = json!({
        "followpos": Vec::from_iter(study.positions.iter().map(|position| &position.1)),
        "states": Vec::from_iter(study.states.iter().map(|state| &state.positions)),
        "matches": Vec::from_iter(words.iter().map(|word| study.matches(word))),
        "positions": Vec::from_iter(study.positions.iter().map(|position| &position.0)),
        "nodes": Vec::from_iter(nodes),
    });
    writeln!(out, "{object}")
}

fn dot(study: &Study, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph regex {{\n  rankdir=LR;\n  start [shape=point];\n  start -> 0;")?;
    for (number, state) in study.states.iter().enumerate() {
        let shape = if state.accepts { "doublecircle" } else { "circle" };
        writeln!(
            out,
            "  {number} [shape={shape}, label=\"{number}\\n{}\"];",
            set(&state.positions)
        )?;
        let mut moves = state.moves.clone();
        moves.sort_by_key(|&(_, target)| target);
        for moves in moves.chunk_by(|a, b| a.1 == b.1) {
            let ranges = moves.iter().flat_map(|&(letter, _)| &study.letters[letter]);
            let label = quoted(&class(ranges.copied().collect()));
            writeln!(out, "  {number} -> {} [label={label}];", moves[0].1)?;
        }
    }
    writeln!(out, "}}")
}

fn set(positions: &[u32]) -> String {
    format!("{{{}}}", Vec::from_iter(positions.iter().map(u32::to_string)).join(","))
}

/// A piece of the pattern, with whatever would be invisible or break the line spelt out.
fn shown(text: &str) -> String {
    let spell = |c: char| if c.is_control() { character(c) } else { c.to_string() };
    match text {
        "" => "ε".to_owned(),
        " " => character(' '),
        _ => text.chars().map(spell).collect(),
    }
}

/// Disjoint `ranges` as a character or a class; negated, if they hold the first and last character.
fn class(mut ranges: Vec<(char, char)>) -> String {
    ranges.sort();
    let gap = |last: char, first: char| {
        let mut between = last..first;
        let start = between.nth(1)?;
        Some((start, between.next_back().unwrap_or(start)))
    };
    let runs = ranges.chunk_by(|a, b| gap(a.1, b.0).is_none());
    let ranges: Vec<_> = runs.map(|run| (run[0].0, run[run.len() - 1].1)).collect();
    let (sign, ranges) = match ranges[..] {
        [(first, last)] if first == last => return character(first),
        [('\0', _), .., (_, char::MAX)] => {
            ("^", ranges.windows(2).filter_map(|pair| gap(pair[0].1, pair[1].0)).collect())
        }
        _ => ("", ranges),
    };
    let listed = ranges.iter().take(MOST_RANGES).map(|&(first, last)| match first == last {
        true => character(first),
        false => format!("{}-{}", character(first), character(last)),
    });
    let cut = if ranges.len() > MOST_RANGES { "…" } else { "" };
    format!("[{sign}{}{cut}]", listed.collect::<String>())
}
