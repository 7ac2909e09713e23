//! Sets and productions.

use std::io;

use crate::workings::{Production, RuleSets};
use serde_json::{Value, json};
use xebnf::Engine;
use xebnf::image::{Image, RuleInfo};

use super::{Format, Page};
use crate::table::table;

pub fn sets(all: &[RuleSets], page: &mut Page<'_>) -> io::Result<()> {
    if page.format == Format::Json {
        let entry = |sets: &RuleSets| {
            let RuleSets { rule, nullable, first, follow } = sets;
            (rule.clone(), json!({ "nullable": nullable, "first": first, "follow": follow }))
        };
        return page.line(Value::Object(all.iter().map(entry).collect()));
    }
    let rows = all.iter().map(|RuleSets { rule, nullable, first, follow }| {
        vec![
            rule.clone(),
            if *nullable { "yes" } else { "no" }.into(),
            first.join(" "),
            follow.join(" "),
        ]
    });
    table(&["rule", "nullable", "first", "follow"], rows, page.out)
}

/// An image has kept only these.
pub fn first_sets(image: &Image, page: &mut Page<'_>) -> io::Result<()> {
    let first = |rule: &RuleInfo| {
        let tokens =
            image.sets[rule.first.index()].iter().filter_map(|&t| image.tokens.get(t as usize));
        tokens.map(|token| &*token.name).collect::<Vec<_>>()
    };
    if page.format == Format::Json {
        let entry = |rule: &RuleInfo| {
            (rule.name.clone(), json!({ "nullable": null, "first": first(rule), "follow": null }))
        };
        return page.line(Value::Object(image.rules.iter().map(entry).collect()));
    }
    table(
        &["rule", "first"],
        image.rules.iter().map(|rule| vec![rule.name.clone(), first(rule).join(" ")]),
        page.out,
    )
}

pub fn productions(engine: Engine, all: &[Production], page: &mut Page<'_>) -> io::Result<()> {
    if page.format == Format::Json {
        return page.line(json!({ "engine": engine.name(), "productions": as_json(all) }));
    }
    let width = all.len().to_string().len();
    (1..)
        .zip(all)
        .try_for_each(|(number, one)| page.line(format_args!("{number:width$}  {}", written(one))))
}

pub fn as_json(all: &[Production]) -> Value {
    let one = |(number, Production { rule, body, kind }): (usize, &Production)| json!({ "number": number, "rule": rule, "body": body, "kind": kind });
    (1..).zip(all).map(one).collect()
}

pub fn written(Production { rule, body, kind }: &Production) -> String {
    match kind.as_ref().filter(|&kind| kind != rule.trim_end_matches('\'')) {
        Some(kind) => format!("{rule} : {body} -> {kind}"),
        None => format!("{rule} : {body}"),
    }
}
