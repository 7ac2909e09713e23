//! The scanner's automaton, whose edges are bytes of UTF-8.

use std::collections::{BTreeMap, HashSet};
use std::io;

use serde_json::{Value, json};
use xebnf::image::{Edge, Image, ModeAction, ModeId, PatternId, ScanState, ScanStateId};

use super::{Format, Page};
use crate::table::character;

pub fn show(image: &Image, page: &mut Page<'_>) -> io::Result<()> {
    let (starts, contexts) = (starts(image), in_contexts(image));
    let accepts =
        |number: usize, state: &ScanState| match contexts.contains(&ScanStateId::new(number)) {
            true => state.accepts.iter().take(1).map(|_| "(a context)".into()).collect(),
            false => state.accepts.iter().map(|&id| pattern(image, id)).collect::<Vec<String>>(),
        };
    let mut states = image.scanner.states.iter().enumerate();
    match page.format {
        Format::Json => {
            let edge = |edge: &Edge| json!({ "first": edge.first, "last": edge.last, "state": edge.target.0 });
            let states = states.map(|(number, state)| {
                let edges = Value::from_iter(state.edges.iter().map(edge));
                json!({ "state": number, "accepts": accepts(number, state), "edges": edges })
            });
            let starts =
                starts.iter().map(|(name, state)| json!({ "name": name, "state": state.0 }));
            page.line(
                json!({ "starts": Value::from_iter(starts), "states": Value::from_iter(states) }),
            )
        }
        Format::Dot => page.graph("scanner", |page| {
            for (index, (name, state)) in starts.iter().enumerate() {
                page.node(format_args!("start{index}"), name, ", shape=plaintext")?;
                page.edge(format_args!("start{index}"), state.0, "")?;
            }
            states.try_for_each(|(number, state)| {
                let text = [vec![number.to_string()], accepts(number, state)].concat().join(" ");
                let rings = if state.accepts.is_empty() { "" } else { ", peripheries=2" };
                page.node(number, &text, &format!(", shape=ellipse{rings}"))?;
                moves(state).try_for_each(|(target, bytes)| page.edge(number, target.0, &bytes))
            })
        }),
        Format::Text => {
            starts.iter().try_for_each(|(name, state)| {
                page.line(format_args!("{name} starts in {}", state.0))
            })?;
            states.try_for_each(|(number, state)| {
                let verb = if state.accepts.is_empty() { "" } else { " accepts " };
                page.line(format_args!(
                    "state {number}{verb}{}",
                    accepts(number, state).join(", ")
                ))?;
                moves(state).try_for_each(|(target, bytes)| {
                    page.line(format_args!("  {bytes} -> {}", target.0))
                })
            })
        }
    }
}

fn starts(image: &Image) -> Vec<(String, ScanStateId)> {
    let mut starts = Vec::new();
    for mode in &image.scanner.modes {
        starts.push((format!("mode {}", mode.name), mode.start));
        if mode.line_start != mode.start {
            starts.push((format!("mode {}, on a new line,", mode.name), mode.line_start));
        }
    }
    starts.extend(image.scanner.patterns.iter().filter_map(|pattern| {
        Some((
            format!("the context of {}", image.tokens[pattern.token.index()].name),
            pattern.context?.start,
        ))
    }));
    starts
}

/// The states that no mode leads to.
fn in_contexts(image: &Image) -> HashSet<ScanStateId> {
    let scanner = &image.scanner;
    let mut left: HashSet<_> = (0..scanner.states.len()).map(ScanStateId::new).collect();
    let mut pending: Vec<_> =
        scanner.modes.iter().flat_map(|mode| [mode.start, mode.line_start]).collect();
    while let Some(state) = pending.pop() {
        if left.remove(&state) {
            pending.extend(scanner.states[state.index()].edges.iter().map(|edge| edge.target));
        }
    }
    left
}

fn pattern(image: &Image, id: PatternId) -> String {
    let pattern = &image.scanner.patterns[id.index()];
    let mode = |mode: ModeId| &image.scanner.modes[mode.index()].name;
    let change = |change: &ModeAction| match *change {
        ModeAction::Pop => Some(" -> pop".into()),
        ModeAction::Push(to) => Some(format!(" -> push({})", mode(to))),
        ModeAction::Switch(to) => Some(format!(" -> switch({})", mode(to))),
        ModeAction::Stay | ModeAction::Chain(_) | ModeAction::More(_) => None,
    };
    let more = matches!(pattern.action, ModeAction::More(_)).then(|| " -> more".into());
    let action: String =
        more.into_iter().chain(image.changes(&pattern.action).iter().filter_map(change)).collect();
    let opener = if pattern.delimited.is_some() { "the opener of " } else { "" };
    let context =
        if pattern.context.is_some() || pattern.line_end { " in its context" } else { "" };
    format!("{opener}{}{context}{action}", image.tokens[pattern.token.index()].name)
}

/// Each target, with the class of the bytes that lead there.
fn moves(state: &ScanState) -> impl Iterator<Item = (ScanStateId, String)> {
    let byte = |byte: u8| {
        if byte.is_ascii_graphic() { character(byte.into()) } else { format!("\\x{byte:02x}") }
    };
    let mut classes = BTreeMap::<_, String>::new();
    for &Edge { first, last, target } in &state.edges {
        let range =
            if first == last { byte(first) } else { format!("{}-{}", byte(first), byte(last)) };
        classes.entry(target).or_default().push_str(&range);
    }
    classes.into_iter().map(|(target, class)| (target, format!("[{class}]")))
}
