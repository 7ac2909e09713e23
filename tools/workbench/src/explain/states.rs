//! An engine's states, one after the other or as a table.

use std::collections::HashMap;
use std::io;

use crate::workings::{Action, Item, Production, State};
use serde_json::{Map, Value, json};
use xebnf::Engine;

use super::{Format, Page, rules};
use crate::table;

/// A table with more symbols has a line for each state instead of a grid.
const MOST_COLUMNS: usize = 24;

pub struct Automaton {
    pub engine: Engine,
    pub states: Vec<State>,
    /// An image has none.
    pub productions: Vec<Production>,
}

impl Automaton {
    /// An action in words.
    fn said(&self, action: &Action) -> String {
        let mut words = vec![action.does.clone()];
        words.extend(action.state.map(|state| state.to_string()));
        words.extend(
            action
                .production
                .map(|n| format!("{n} ({})", rules::written(&self.productions[n - 1]))),
        );
        words.extend(action.lost_to.map(|reason| format!("[lost to {reason}]")));
        words.join(" ")
    }

    /// The symbols of neighbouring actions that are alike, and what those do.
    fn grouped<'s>(&self, state: &'s State) -> impl Iterator<Item = (String, &'s Action)> {
        let effect =
            |action: &'s Action| (&action.does, action.state, action.production, action.lost_to);
        let (mut groups, mut places) = (Vec::<Vec<&Action>>::new(), HashMap::new());
        for action in &state.actions {
            let place = *places.entry(effect(action)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(action);
        }
        groups
            .into_iter()
            .map(|alike| (Vec::from_iter(alike.iter().map(|a| &*a.on)).join(" "), alike[0]))
    }

    /// The states are written one by one, since those of a large grammar take gigabytes as values.
    fn json(
        &self,
        key: &str,
        page: &mut Page<'_>,
        value: impl Fn(&State) -> Value,
    ) -> io::Result<()> {
        let productions = rules::as_json(&self.productions);
        write!(
            page.out,
            "{{\"engine\":\"{}\",\"productions\":{productions},\"{key}\":[",
            self.engine
        )?;
        for (index, state) in self.states.iter().enumerate() {
            write!(page.out, "{}{}", if index == 0 { "" } else { "," }, value(state))?;
        }
        page.line("]}")
    }
}

fn name(state: &State) -> Value {
    state.name.parse::<u64>().map_or_else(|_| json!(state.name), Value::from)
}

fn item_line(Item { text, lookaheads, kernel }: &Item) -> String {
    let lookaheads =
        lookaheads.as_ref().map_or(String::new(), |tokens| format!("  {{{}}}", tokens.join(" ")));
    format!("{}{text}{lookaheads}", if *kernel { "" } else { "+ " })
}

pub fn list(automaton: &Automaton, page: &mut Page<'_>) -> io::Result<()> {
    match page.format {
        Format::Json => automaton.json("states", page, |state| {
            let item = |item: &Item| json!({ "item": item.text, "kernel": item.kernel, "lookaheads": item.lookaheads });
            let action = |Action { on, does, state, production, lost_to }: &Action| {
                json!({ "on": on, "does": does, "state": state, "production": production, "lost_to": lost_to })
            };
            json!({
                "state": name(state), "items": Value::from_iter(state.items.iter().map(item)),
                "actions": Value::from_iter(state.actions.iter().map(action)), "guides": state.guides,
            })
        }),
        Format::Dot => page.graph("states", |page| {
            for (index, state) in automaton.states.iter().enumerate() {
                // Only LL's decisions have no numbers, and nothing leads to those.
                let id = state.name.parse().unwrap_or(index);
                let mut text = format!("{}\n", state.name);
                text.extend(state.items.iter().filter(|item| item.kernel).map(|item| item_line(item) + "\n"));
                for (on, action) in automaton.grouped(state) {
                    match action.state.filter(|_| action.lost_to.is_none()) {
                        Some(target) => page.edge(id, target, &on)?,
                        None => text += &format!("{on}: {}\n", cell(action)),
                    }
                }
                page.node(id, &text, "")?;
            }
            Ok(())
        }),
        Format::Text => automaton.states.iter().enumerate().try_for_each(|(index, state)| {
            page.line(format_args!("{}state {}", if index == 0 { "" } else { "\n" }, state.name))?;
            state.items.iter().try_for_each(|item| page.line(format_args!("  {}", item_line(item))))?;
            for (on, action) in automaton.grouped(state) {
                page.line(format_args!("    on {on}: {}", automaton.said(action)))?;
            }
            match &state.guides[..] {
                [] => Ok(()),
                guides => page.line(format_args!("    guides {}", guides.join(" "))),
            }
        }),
    }
}

/// An action in brief.
fn cell(action: &Action) -> String {
    let number =
        action.state.or(action.production).map_or(String::new(), |number| number.to_string());
    let letters = match &*action.does {
        "predict" => "",
        "shift" => "s",
        "reduce" => "r",
        "goto" => "g",
        "shift-reduce" => "sr",
        "goto-reduce" => "gr",
        words => return format!("{words} {number}").trim_end().into(),
    };
    format!("{letters}{number}")
}

/// Each symbol's cell: the winner, and after a `/` each action that a conflict leaves over.
fn cells(state: &State) -> Map<String, Value> {
    let mut cells = Map::new();
    for action in state.actions.iter().filter(|action| action.lost_to != Some("precedence")) {
        let earlier = cells
            .get(&action.on)
            .and_then(Value::as_str)
            .map_or(String::new(), |c| format!("{c}/"));
        cells.insert(action.on.clone(), (earlier + &cell(action)).into());
    }
    cells
}

pub fn table(automaton: &Automaton, page: &mut Page<'_>) -> io::Result<()> {
    if page.format == Format::Json {
        return automaton.json(
            "rows",
            page,
            |state| json!({ "row": name(state), "cells": cells(state) }),
        );
    }
    let mut symbols = Map::new();
    for is_rule in [false, true] {
        let actions = automaton.states.iter().flat_map(|state| &state.actions);
        for action in actions.filter(|action| action.does.starts_with("goto") == is_rule) {
            symbols.entry(&*action.on).or_insert(Value::Null);
        }
    }
    let text = |cell: &Value| cell.as_str().unwrap_or_default().to_owned();
    if symbols.len() <= MOST_COLUMNS && !automaton.productions.is_empty() {
        let heads: Vec<_> = std::iter::once("").chain(symbols.keys().map(String::as_str)).collect();
        let rows = automaton.states.iter().map(|state| {
            let cells = cells(state);
            let row = symbols.keys().map(|symbol| cells.get(symbol).map_or(".".into(), text));
            std::iter::once(state.name.clone()).chain(row).collect()
        });
        table::table(&heads, rows, page.out)?;
    } else {
        for state in &automaton.states {
            let cells: Vec<_> = cells(state)
                .iter()
                .map(|(symbol, cell)| format!("{symbol} {}", text(cell)))
                .collect();
            page.line(format_args!("{}: {}", state.name, cells.join("; ")))?;
        }
    }
    if !automaton.productions.is_empty() {
        page.line("")?;
    }
    rules::productions(automaton.engine, &automaton.productions, page)
}
